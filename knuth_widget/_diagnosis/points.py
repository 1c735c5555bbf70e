"""The checks on points: those of each axis alone, and those that need whole rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.bins import rounding
from knuth_widget._diagnosis.bins.search_checks import END_OF_SEARCH
from knuth_widget._diagnosis.diagnose import diagnose, observe
from knuth_widget._diagnosis.finding_rows import rows_for
from knuth_widget._diagnosis.findings import Diagnosis, Observation, in_order
from knuth_widget._diagnosis.values import sample_checks
from knuth_widget._input.column import Column
from knuth_widget._input.options import MAX_BINS
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import once
from knuth_widget._stats.choices.layout import SEED, grid_to_noise
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.cloud import Shape
from knuth_widget._stats.nd.cost import describe_shape
from knuth_widget._wording import percent, plural, printable

# Three bins are the fewest that can show a peak.
FEWEST_BINS = 3
# The usual least for a cell's expected count, as in the χ² test.
FEWEST_PER_CELL = 5
# With this share of the points alone in their cells, a shape is fitted to a few close pairs.
MOSTLY_ALONE = 0.5
# Each axis multiplies the cost of a search, so it is widened less than that of one column.
WIDER_BY = 2


@once
def diagnose_points(analysis: PointsAnalysis) -> Diagnosis:
    resolution = tuple(
        None if grid is None else ruler.outward_length(grid.step)
        for grid, ruler in zip(analysis.grids, analysis.rulers, strict=True)
    )
    if len(analysis.axes) == 1:
        alone = diagnose(analysis.axes[0])
        return replace(alone, resolution=resolution, _locate=alone.rows)
    # Every axis lacks the same rows, so the rows of `dropped` can be found from any of them.
    whole = [each for each in observe_points(analysis) if each.code == "dropped"]
    seen = [
        (axis.column, [*(each for each in observe(axis) if each.check.holds_for_axis), *whole])
        for axis in analysis.axes
    ]
    findings = tuple(each.finding for each in observe_points(analysis))
    asymptote = posterior.rounding_limit(analysis.multiplicities)
    is_rounded = asymptote > analysis.raw.any_search().log_mode
    return Diagnosis(resolution, asymptote, is_rounded, findings, _locate=partial(_rows, seen))


def _rows(seen: Sequence[tuple[Column, Sequence[Observation]]], code: str) -> Ints:
    """The rows that a finding of this code is about, on any axis."""
    return np.unique(np.concatenate([rows_for(*each, code) for each in seen]))


@once
def observe_points(analysis: PointsAnalysis) -> tuple[Observation, ...]:
    if len(analysis.axes) == 1:
        return observe(analysis.axes[0])
    found = analysis.raw.any_search()
    of_axes = [*_check_columns(analysis), *_check_rounding(analysis)]
    faulty = {index for index, each in of_axes if each.severity == "warning"}
    size = _check_size(analysis, found.best)
    seen = [*(_on_axis(analysis, *each) for each in of_axes), size, _check_dropped(analysis)]
    # With too few points the best shape is mostly chance, so one at the limit means nothing.
    if size is None or size.severity == "info" or _is_bounded_by_user(analysis):
        seen += _check_limits(analysis, found.best, faulty)
    return in_order(seen)


def _on_axis(analysis: PointsAnalysis, axis: int, seen: Observation) -> Observation:
    name = printable(analysis.names[axis])
    brief = seen.seen and f"{name}: {seen.seen}"
    return replace(seen, message=f"{name}: {seen.message}", seen=brief, places=(), columns=(axis,))


def _check_columns(analysis: PointsAnalysis) -> list[tuple[int, Observation]]:
    return [
        (index, seen)
        for index, axis in enumerate(analysis.axes)
        for seen in observe(axis)
        if seen.check.holds_for_axis
    ]


def _check_rounding(analysis: PointsAnalysis) -> list[tuple[int, Observation]]:
    """ρ for each axis, at the tallest cell of the dithered optimum."""
    steps = {
        index: axis.grid.step
        for index, axis in enumerate(analysis.axes)
        if axis.grid is not None and not (axis.is_constant or analysis.alignments[index])
    }
    if not steps:
        return []
    surface = analysis.dithered(SEED)
    cloud, best = surface.cloud, surface.any_search().best
    tallest = int(cloud.sparse_counts(best).max())
    seen = []
    for index, step in steps.items():
        lo, hi = cloud.ends(best)[index]
        rho = grid_to_noise(tallest, step, (hi - lo) / best[index])
        described = rounding.describe_grid(analysis.axes[index])
        seen.append((index, rounding.rounding_observation(described, rho, "Turn on Dither.")))
    return seen


def _check_dropped(analysis: PointsAnalysis) -> Observation | None:
    seen = sample_checks.check_dropped(analysis.dropped, analysis.n)
    if seen is None:
        return None
    return replace(seen, message=f"{seen.message} These are whole rows: one such value is enough.")


def _check_size(analysis: PointsAnalysis, best: Shape) -> Observation | None:
    n, dimensions = analysis.n, sum(not axis.is_constant for axis in analysis.axes)
    needed = FEWEST_PER_CELL * FEWEST_BINS**dimensions
    # In few dimensions, the least size for a single column is the larger of the two.
    if n < needed and needed > sample_checks.TOO_FEW:
        return Observation(
            "too_few",
            "warning",
            f"A sample of {plural(n, 'point')} is too small for {dimensions} dimensions: even "
            f"{FEWEST_BINS} bins along each axis need about {needed:,}. Fit fewer columns.",
        )
    alone = np.count_nonzero(analysis.raw.cloud.sparse_counts(best) == 1) / n
    if n >= sample_checks.TOO_FEW and alone >= MOSTLY_ALONE:
        coarse = math.ceil(n ** (1 / dimensions))
        return Observation(
            "too_few",
            "warning",
            f"At the best shape, {describe_shape(best)}, {percent(alone)} of the points are alone "
            f"in their cells, so it rests on a few close pairs. The sample is too small for cells "
            f"that fine in {dimensions} dimensions.",
            code_advice=f"Search coarser ones, with max_bins={coarse}.",
        )
    return sample_checks.check_size(analysis.axes[0])


def _is_bounded_by_user(analysis: PointsAnalysis) -> bool:
    return any(axis.given_max_bins for axis in analysis.axes)


def _check_limits(analysis: PointsAnalysis, best: Shape, faulty: set[int]) -> list[Observation]:
    """An axis with a fault of its own is left out, since that is why its peak runs away."""
    seen: list[Observation] = []
    bounds = analysis.max_bins
    for index, (axis, bound) in enumerate(zip(analysis.axes, bounds, strict=True)):
        is_aligned = analysis.alignments[index] is not None
        ended_by_grid = bound == axis.span.points if is_aligned else axis.grid_ends_search(bound)
        if best[index] < END_OF_SEARCH * bound or ended_by_grid or index in faulty:
            continue
        advice, how = "Narrow the range, or fit the logarithm of this column.", ""
        if bound < MAX_BINS:
            wider = (*bounds[:index], min(WIDER_BY * bound, MAX_BINS), *bounds[index + 1 :])
            advice, how = "A better one may lie beyond.", f"Search wider, with max_bins={wider}."
        message = (
            f"The best choice, {plural(best[index], 'bin')}, is at the end of the search "
            f"(1 to {bound:,})."
        )
        at_limit = Observation("at_limit", "warning", message, advice=advice, code_advice=how)
        seen.append(_on_axis(analysis, index, at_limit))
    return seen
