"""The mode, mean and evidence of a grid of shapes that is too large to walk.

Runs of nested sampling find where the posterior lies, and scans fill in the shapes around its
peaks. Whatever has been evaluated is summed exactly and hidden from the next run, which therefore
looks for other peaks and estimates the rest of the sum.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from knuth_widget._progress import Progress
from knuth_widget._stats.nd.cloud import Cloud
from knuth_widget._stats.nd.sampler import LIVE_POINTS, Run, run_nested
from knuth_widget._stats.nd.scores import ShapeSearch
from knuth_widget._stats.nd.visited import VisitedShapes

# The first run finds the peaks, and the second estimates the posterior mass outside them.
USUAL_RUNS = 2
# Further runs, up to this many in all, are made only while each finds a better mode.
MOST_RUNS = 5
# A scan scores every M along one axis. Scans go through at least this many of the best shapes.
FEWEST_SCANNED = 8
# They also go through every shape whose log posterior is this close to the mode's. A flat density
# has thousands of those, and its mode is a lone spike among them.
SCANNED_NATS = 6.0
# Scans stop at this many shapes, which take about 40 MB.
MAX_SCANNED = 150_000
# They also stop at this many shapes times points, which take some seconds.
MAX_SCAN_WORK = 2e9
# Scans are chosen this many shapes at a time, so that they follow the mode as it moves.
SCAN_BATCH = 64
# A run may miss a region that holds less of the posterior than one live point stands for.
UNSEEN_SHARE = 1 / LIVE_POINTS


def nested_search(cloud: Cloud, seed: int) -> ShapeSearch:
    visited, bounds = VisitedShapes(cloud), np.array(cloud.max_bins)
    # The seed's second number keeps these draws apart from the dither's, which has the same seed.
    rng = np.random.default_rng([seed, len(bounds), 1])
    # The mode of a flat density may be one cell, which no slope leads to.
    visited.look_up(np.ones((1, len(bounds)), dtype=np.int64))
    with Progress("Nested sampling", 2 * USUAL_RUNS) as progress:

        def report(stage: int, share: float) -> None:
            progress.update(stage + share)

        for number in range(MOST_RUNS):
            known, best = len(visited), visited.best
            stage = 2 * min(number, USUAL_RUNS - 1)
            unknown = partial(visited.look_up, hidden=known)
            run = run_nested(unknown, bounds, rng, partial(report, stage))
            _scan_peaks(visited, partial(report, stage + 1))
            if number + 1 >= USUAL_RUNS and visited.best == best:
                break
    return _summary(visited, known, run)


def _scan_peaks(visited: VisitedShapes, report: Callable[[float], None]) -> None:
    """Scan every axis through the best shapes, until that brings up no new ones."""
    first, scanned = len(visited), set[int]()
    budget = min(MAX_SCANNED, MAX_SCAN_WORK / visited.cloud.n)
    values = np.zeros(0)
    while True:
        values = np.concatenate([values, visited.values[len(values) :]])
        floor = np.partition(values, -min(FEWEST_SCANNED, len(values)))[-FEWEST_SCANNED:][0]
        (high,) = (values >= min(floor, values.max() - SCANNED_NATS)).nonzero()
        ranked = high[np.argsort(-values[high], kind="stable")].tolist()
        batch = [entry for entry in ranked if entry not in scanned][:SCAN_BATCH]
        if not batch:
            return
        scanned.update(batch)
        for entry in batch:
            if len(visited) - first >= budget:
                return
            for axis in range(len(visited.cloud.axes)):
                visited.scan(visited.shapes[entry], axis)
            report(min((len(visited) - first) / budget, 1.0))


def _summary(visited: VisitedShapes, known: int, run: Run) -> ShapeSearch:
    """The first `known` shapes count exactly, and `run`, which came after them, for the others.

    Points that descend from different founders are close to independent, so the scatter among
    the founders' totals gives the errors.
    """
    log_weights = np.concatenate([visited.values[:known], run.log_weights])
    shapes = np.concatenate([visited.shapes[:known], run.shapes])
    weights = np.exp(log_weights - log_weights.max())
    total = weights.sum()
    weights /= total
    mean = weights @ shapes
    # What each sampled point adds to the log evidence, and to the mean along each axis.
    effects = np.column_stack([np.ones(len(shapes)), shapes - mean])[known:] * weights[known:, None]
    by_founder = np.zeros((LIVE_POINTS, effects.shape[1]))
    np.add.at(by_founder, run.founders, effects)
    scatter = math.sqrt(LIVE_POINTS) * by_founder.std(axis=0, ddof=1)
    # An unseen share would lie about one bin, or one standard deviation, from the mean.
    reach = np.maximum(
        np.sqrt(weights @ (shapes - mean) ** 2), np.array(visited.cloud.max_bins) > 1
    )
    errors = np.hypot(scatter, UNSEEN_SHARE * np.concatenate([[1], reach]))
    log_size = math.log(math.prod(visited.cloud.max_bins))
    return ShapeSearch(
        method="nested",
        best=visited.best,
        log_mode=max(visited.values),
        mean_bins=tuple(mean.tolist()),
        mean_bins_error=tuple(errors[1:].tolist()),
        log_evidence=float(log_weights.max() + math.log(total) - log_size),
        log_evidence_error=float(errors[0]),
        evaluations=len(visited),
    )
