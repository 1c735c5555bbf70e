"""The checks on points: those of each axis alone, and those that need whole rows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from knuth_widget._diagnosis import rounding, sample_checks
from knuth_widget._diagnosis.findings import Observation, Remedy, Report
from knuth_widget._input.options import MAX_BINS
from knuth_widget._stats import posterior
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.cloud import Shape
from knuth_widget._stats.nd.cost import describe_shape
from knuth_widget._wording import percent, plural, printable

# These faults of a column are the same whatever stands beside it.
AXIS_CODES = ("constant", "outliers", "point_mass", "heaped", "ties")
# Three bins are the fewest that can show a peak, and five points the usual least for a cell.
FEWEST_BINS, FEWEST_PER_CELL = 3, 5
# With this share of the points alone in their cells, a shape is fitted to a few close pairs.
MOSTLY_ALONE = 0.5
# Each axis multiplies the cost of a search, so it is widened less than that of one column.
WIDER_BY = 2


@dataclass(frozen=True)
class AxisObservation(Observation):
    """An observation whose message and places belong to one axis."""

    axis: int = 0


def diagnose(analysis: PointsAnalysis) -> Report:
    resolution = tuple(
        None if grid is None else scale.outward_length(grid.step)
        for grid, scale in zip(analysis.grids, analysis.scales, strict=True)
    )
    if len(analysis.axes) == 1:
        report = analysis.axes[0].report
        return replace(report, diagnosis=replace(report.diagnosis, resolution=resolution))
    found = analysis.raw.any_search()
    of_axes = [*_check_columns(analysis), *_check_rounding(analysis)]
    faulty = {each.axis for each in of_axes if each.severity == "warning"}
    size = _check_size(analysis, found.best)
    seen = [*of_axes, size, _check_dropped(analysis)]
    # A small sample's peak may lie anywhere.
    if size is None or size.severity == "info" or _is_bounded_by_user(analysis):
        seen += _check_limits(analysis, found.best, faulty)
    asymptote = posterior.rounding_limit(analysis.multiplicities)
    return Report.of(seen, resolution, asymptote, asymptote > found.log_mode)


def _on_axis(analysis: PointsAnalysis, axis: int, seen: Observation) -> AxisObservation:
    """Name the axis, and turn a remedy for one column into one that leaves the others alone."""
    remedy = seen.remedy
    if remedy is not None:
        options = dict(remedy.options)
        for name, given in analysis.options.items():
            if name in options:
                options[name] = (*given[:axis], options[name], *given[axis + 1 :])
        remedy = replace(remedy, options=options)
    message = f"{printable(analysis.names[axis])}: {seen.message}"
    return AxisObservation(seen.code, seen.severity, message, seen.places, remedy, axis=axis)


def _check_columns(analysis: PointsAnalysis) -> list[AxisObservation]:
    return [
        _on_axis(analysis, index, seen)
        for index, axis in enumerate(analysis.axes)
        for seen in axis.report.observations
        if seen.code in AXIS_CODES
    ]


def _check_rounding(analysis: PointsAnalysis) -> list[AxisObservation]:
    """ρ for each axis, at the tallest cell of the dithered optimum."""
    steps = {
        index: axis.grid.step
        for index, axis in enumerate(analysis.axes)
        if axis.grid is not None and not axis.is_constant
    }
    if not steps:
        return []
    surface = analysis.dithered(rounding.SEED)
    cloud, best = surface.cloud, surface.any_search().best
    tallest = int(cloud.sparse_counts(best).max())
    seen = []
    for index, step in steps.items():
        width = (cloud.hi[index] - cloud.lo[index]) / best[index]
        rho = rounding.grid_to_noise(tallest, step, width)
        described = analysis.scales[index].describe_step(step)
        seen.append(_on_axis(analysis, index, rounding.rounding_observation(described, rho)))
    return seen


def _check_dropped(analysis: PointsAnalysis) -> Observation | None:
    seen = sample_checks.check_dropped(analysis.dropped, analysis.n)
    if seen is None:
        return None
    return replace(seen, message=f"{seen.message} These are whole rows: one such value is enough.")


def _check_size(analysis: PointsAnalysis, best: Shape) -> Observation | None:
    n, dimensions = analysis.n, sum(not axis.is_constant for axis in analysis.axes)
    needed = FEWEST_PER_CELL * FEWEST_BINS**dimensions
    # In few dimensions the bar for a single column is the higher one.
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
            f"that fine in {dimensions} dimensions: search coarser ones, with max_bins={coarse}.",
            remedy=Remedy(f"Search to {coarse:,}", {"max_bins": coarse}),
        )
    return sample_checks.check_size(analysis.axes[0])


def _is_bounded_by_user(analysis: PointsAnalysis) -> bool:
    return any(axis.given_max_bins for axis in analysis.axes)


def _check_limits(analysis: PointsAnalysis, best: Shape, faulty: set[int]) -> list[Observation]:
    """An axis with a fault of its own is left out, since that is why its peak runs away."""
    seen: list[Observation] = []
    bounds = analysis.max_bins
    for index, (axis, bound) in enumerate(zip(analysis.axes, bounds, strict=True)):
        ended_by_grid = axis.grid_ends_search(bound)
        if best[index] < sample_checks.END_OF_SEARCH * bound or ended_by_grid or index in faulty:
            continue
        advice, remedy = "Narrow the range, or bin the logarithm.", None
        if bound < MAX_BINS:
            wider = (*bounds[:index], min(WIDER_BY * bound, MAX_BINS), *bounds[index + 1 :])
            advice = f"A better one may lie beyond: search wider, with max_bins={wider}."
            remedy = Remedy(f"Search to {describe_shape(wider)}", {"max_bins": wider})
        message = (
            f"The best choice, {plural(best[index], 'bin')}, is at the end of the search "
            f"(1 to {bound:,}). {advice}"
        )
        at_limit = Observation("at_limit", "warning", message, remedy=remedy)
        seen.append(_on_axis(analysis, index, at_limit))
    return seen
