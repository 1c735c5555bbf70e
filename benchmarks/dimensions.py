"""Times `fit_nd` beside plain NumPy loops, and checks nested sampling against enumeration.

    python -m benchmarks.dimensions [--samples 5] [--seeds 10] [--dynesty]

Times are CPU seconds. The loops are estimated from a random sample of their shapes.
"""

import argparse
import math
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from scipy.special import gammaln

import knuth_widget as kw
from knuth_widget._arrays import Floats
from knuth_widget._input.points import open_points
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.visited import VisitedShapes

T = TypeVar("T")

# Enough shapes to estimate a loop's time within a few percent.
SAMPLED_SHAPES = 1000
REPEATS = 3
PROBLEMS = ("gaussian", "correlated", "mixture", "uniform")
# The size of the paper's three-dimensional case, which has 63³ shapes.
PAPER_POINTS = 2000
DYNESTY_LIVE_POINTS = 500
# Its default ellipsoids can stall for minutes inside one step, so only a timer can end a run.
DYNESTY_SECONDS = 30


@dataclass(frozen=True)
class Estimate:
    """What a sampler found."""

    best: tuple[int, ...]
    evaluations: int
    log_evidence: float
    log_evidence_error: float
    mean_bins: tuple[float, ...]
    mean_bins_error: tuple[float, ...]


Sampler = Callable[[Floats, kw.FitND, int], Estimate]


def draw(problem: str, seed: int) -> Floats:
    rng = np.random.default_rng(seed)
    size = (PAPER_POINTS, 3)
    if problem == "uniform":
        return rng.random(size)
    if problem == "correlated":
        covariance = [[1, 0.8, 0.5], [0.8, 1, 0.6], [0.5, 0.6, 1]]
        return rng.multivariate_normal(np.zeros(3), covariance, PAPER_POINTS, method="cholesky")
    if problem == "mixture":
        centres = np.array([[0.0, 0, 0], [3, 3, 0], [0, 3, 4]])
        return rng.normal(rng.choice(centres, PAPER_POINTS), 0.6)
    return rng.standard_normal(size)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def loop_seconds(count: Callable[[Any], Floats], bounds: tuple[int, ...]) -> float:
    """How long it would take to bin the points afresh, and score them, for every shape."""
    shapes = np.random.default_rng(0).integers(np.array(bounds), size=(SAMPLED_SHAPES, len(bounds)))
    start = time.process_time()
    for shape in (shapes + 1).tolist():
        gammaln(count(shape) + 0.5).sum()
    return (time.process_time() - start) / SAMPLED_SHAPES * math.prod(bounds)


def median_fit(points: Floats, **options: Any) -> tuple[kw.FitND, float]:
    runs = [timed(partial(kw.fit_nd, points, **options)) for _ in range(REPEATS)]
    return sorted(runs, key=lambda run: run[1])[REPEATS // 2]


def speed() -> None:
    print(f"Speed; each loop is estimated from {SAMPLED_SHAPES:,} random shapes")
    plane = np.random.default_rng(0).standard_normal((10_000, 2))
    x, y = plane.T
    for max_bins in (None, 200):
        fit, seconds = median_fit(plane, max_bins=max_bins, method="exhaustive")
        loop = loop_seconds(lambda shape: np.histogram2d(x, y, shape)[0], fit.max_bins)
        print(f"  {fit}\n    {seconds:.2f} s; histogram2d loop {loop:.1f} s, {loop / seconds:.0f}×")
    for problem, method in (
        ("gaussian", "nested"),
        ("uniform", "nested"),
        ("gaussian", "exhaustive"),
    ):
        space = draw(problem, 0)
        fit, seconds = median_fit(space, method=method)
        loop = loop_seconds(partial(_histogramdd, space), fit.max_bins)
        print(f"  {fit}, {problem}")
        print(f"    {seconds:.2f} s; histogramdd loop {loop:.0f} s, {seconds / loop:.2%} of it")
    fit, seconds = median_fit(np.random.default_rng(0).standard_normal((5000, 6)))
    print(f"  {fit}\n    {seconds:.2f} s, {fit.evaluations:,} evaluations")


def _histogramdd(points: Floats, shape: Any) -> Floats:
    return np.histogramdd(points, shape)[0]


def by_fit_nd(points: Floats, exact: kw.FitND, seed: int) -> Estimate:
    fit = kw.fit_nd(points, method="nested", seed=seed)
    evidence, mean = (fit.log_evidence, fit.log_evidence_error), fit.mean_bins
    return Estimate(fit.best, fit.evaluations, *evidence, mean, fit.mean_bins_error)


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise TimeoutError(f"stopped: a run took over {seconds} s")

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def by_dynesty(points: Floats, exact: kw.FitND, seed: int, **settings: str) -> Estimate:
    """dynesty's static sampler on the unit cube, with our own remembered evaluations."""
    visited, bounds = (
        VisitedShapes(PointsAnalysis(open_points(points).read(), exact.max_bins).raw.cloud),
        np.array(exact.max_bins),
    )
    known: dict[bytes, float] = {}

    def log_posterior(shape: Floats) -> float:
        key = shape.tobytes()
        if key not in known:
            known[key] = visited.look_up(shape.astype(np.int64)[None])[0]
        return known[key]

    with warnings.catch_warnings(), cpu_limit(DYNESTY_SECONDS):
        warnings.simplefilter("ignore")  # It warns of each plateau.
        sampler = import_module("dynesty").NestedSampler(
            log_posterior,
            lambda unit: np.floor(unit * bounds) + 1,
            len(bounds),
            nlive=DYNESTY_LIVE_POINTS,
            rstate=np.random.default_rng(seed),
            **settings,
        )
        sampler.run_nested(print_progress=False)
    results = sampler.results
    mean = tuple(results.importance_weights() @ results.samples)
    no_error = (math.nan,) * len(bounds)
    return Estimate(
        visited.best, len(visited), results.logz[-1], results.logzerr[-1], mean, no_error
    )


def accuracy(samplers: dict[str, Sampler], samples: int, seeds: int) -> None:
    print(f"\nAgainst enumeration; {samples} samples × {seeds} seeds of {PAPER_POINTS:,} points")
    print(
        f"  {'':20}{'mode':>7}{'shapes':>8}{'seconds':>9}"
        f"{'evidence: worst miss':>22}{'rms z':>7}{'max z':>7}"
        f"{'mean: worst miss':>18}{'rms z':>7}{'max z':>7}"
    )
    for problem in PROBLEMS:
        data = [draw(problem, sample) for sample in range(samples)]
        cases = [(points, kw.fit_nd(points, method="exhaustive")) for points in data]
        for name, sampler in samplers.items():
            try:
                row = _row(
                    [
                        (exact, *timed(partial(sampler, points, exact, seed)))
                        for points, exact in cases
                        for seed in range(seeds)
                    ]
                )
            except TimeoutError as error:
                row = f"    {error}"
            print(f"  {problem:12}{name:8}{row}", flush=True)


def _row(runs: list[tuple[kw.FitND, Estimate, float]]) -> str:
    hits = sum(found.best == exact.best for exact, found, _ in runs)
    shapes, seconds = np.mean([(found.evaluations, each) for _, found, each in runs], axis=0)
    row = f"{f'{hits}/{len(runs)}':>7}{shapes:8,.0f}{seconds:9.2f}"
    for field, width in (("log_evidence", 22), ("mean_bins", 18)):
        miss = np.abs([np.subtract(getattr(a, field), getattr(b, field)) for a, b, _ in runs])
        z = miss / np.array([getattr(found, f"{field}_error") for _, found, _ in runs])
        row += f"{miss.max():{width}.2g}{np.sqrt(np.mean(z**2)):7.2f}{z.max():7.2f}"
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description="Benchmarks of fit_nd.")
    parser.add_argument("--samples", type=int, default=5, help="data sets for each problem")
    parser.add_argument("--seeds", type=int, default=10, help="runs on each data set")
    parser.add_argument("--dynesty", action="store_true", help="compare with it; skip the loops")
    options = parser.parse_args()
    samplers: dict[str, Sampler] = {"fit_nd": by_fit_nd}
    if options.dynesty:
        samplers["dynesty"] = by_dynesty
        samplers["  rwalk"] = partial(by_dynesty, bound="single", sample="rwalk")
    else:
        speed()
    accuracy(samplers, options.samples, options.seeds)


if __name__ == "__main__":
    main()
