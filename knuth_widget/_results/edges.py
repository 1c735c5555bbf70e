"""`knuth_bins`: edges that are ready for any histogram function."""

import math
import warnings
from typing import Any

import numpy as np

from knuth_widget._results.fit import fit
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins

# Findings that the edges already deal with.
_HANDLED = ("dropped", "rounded")
# A part-empty end bin dips by some standard deviations of its count. This many do not show, and
# this many more are as bad as a width that is wrong by a factor of e.
UNSEEN_DIP, DIP_PER_WIDTH = 1.5, 4.0


class BinningWarning(UserWarning):
    """The edges from `knuth_bins` should not be trusted. The message says why."""


def knuth_bins(
    data: Any,
    column: Any = None,
    *,
    max_bins: int | None = None,
    range: tuple[Any, Any] | None = None,
    weights: Any = None,
    resolution: Any = None,
    dither: bool = False,
    seed: int = 0,
) -> Any:
    """Optimal bin edges for `plt.hist`, `np.histogram` or seaborn. Takes the options of `fit`.

    The edges cover every value. Where rounding would show as a comb, each bin is a whole number
    of steps wide and the edges fall between grid points. One `BinningWarning` is issued if the
    data has a fault that no choice of edges mends.

    Examples
    --------
    >>> knuth_bins([1] * 300 + [2] * 500 + [3] * 200)
    array([0.5, 1.5, 2.5, 3.5])
    """
    result = fit(
        data,
        column,
        max_bins=max_bins,
        range=range,
        weights=weights,
        resolution=resolution,
        dither=dither,
        seed=seed,
    )
    analysis, sample = result._analysis, result._analysis.sample
    doubts = [
        each.message
        for each in result.diagnosis.findings
        if each.severity == "warning" and each.code not in _HANDLED
    ]
    if doubts:
        warnings.warn(" ".join(doubts), BinningWarning, stacklevel=2)
    lo, hi, m = sample.lo, sample.hi, result.best
    places = np.linspace(lo, hi, m + 1)
    if analysis.grid is not None and analysis.report.grid_shows:
        lo, hi, m = _aligned(analysis, seed)
        places = np.linspace(lo, hi, m + 1)
        if analysis.dropped.outside:
            # The end bins are cut short, or they would take in values that `range=` left out.
            halfway = np.array(_grid_points(analysis)) + np.array([-0.5, 0.5])
            places = places.clip(*(analysis.grid.anchor + halfway * analysis.grid.step))
    edges = analysis.scale.outward(places)
    # NumPy refuses bare numbers as the edges of an astropy Quantity.
    return edges * data.unit if hasattr(type(data), "to_value") else edges


def aligned_bins(analysis: Analysis, seed: int) -> Bins:
    """The raw values in the bins that `knuth_bins` gives for rounded data."""
    return _counted(analysis, *_aligned(analysis, seed))


def fine_bins(analysis: Analysis, m: int) -> Bins:
    """The raw values in about `m` bins that show no comb, whatever the grid."""
    sample, grid = analysis.sample, analysis.grid
    if grid is None or sample.tally is None or analysis.is_constant:
        return Bins.of(sample, m)
    first, last = grid.index(sample.tally[0][[0, -1]])
    steps = math.ceil((last - first + 1) / m)
    m = math.ceil((last - first + 1) / steps)
    lo = grid.anchor + (first - 0.5) * grid.step
    return _counted(analysis, lo, lo + m * steps * grid.step, m)


def _counted(analysis: Analysis, lo: float, hi: float, m: int) -> Bins:
    sample = analysis.sample
    below = sample.below(np.linspace(lo, hi, m + 1)[1:-1].clip(sample.lo, sample.hi))
    return Bins(lo, hi, np.diff(below, prepend=0, append=sample.n))


def _aligned(analysis: Analysis, seed: int) -> tuple[float, float, int]:
    """The dithered optimum with its width snapped to whole steps, as (lo, hi, M)."""
    grid, dithered = analysis.grid, analysis.dithered(seed)
    assert grid is not None
    best = dithered.best(analysis.dithered_max_bins)
    counts = dithered.sample.counts_of(best)
    first, last = _grid_points(analysis)
    points = last - first + 1
    wanted = (dithered.sample.hi - dithered.sample.lo) / best / grid.step
    narrowest = math.ceil(points / (analysis.given_max_bins or points))
    steps = _whole_width(wanted, points, narrowest, int(counts[[0, -1]].min()))
    m = math.ceil(points / steps)
    # Spare grid points make an end bin look low, so they go to the end that has fewer values.
    first -= round((m * steps - points) * (counts[-1] + 1) / (counts[0] + counts[-1] + 2))
    lo = grid.anchor + (first - 0.5) * grid.step
    return float(lo), float(lo + m * steps * grid.step), m


def _grid_points(analysis: Analysis) -> tuple[int, int]:
    """The first and last grid point that the data, or `range=`, takes in."""
    grid, sample = analysis.grid, analysis.sample
    assert grid is not None
    ends = np.array([sample.lo, sample.hi])
    first, last = grid.index(ends if sample.tally is None else sample.tally[0][[0, -1]])
    low, high = (ends - grid.anchor) / grid.step
    return int(min(first, math.ceil(low - 1e-6))), int(max(last, math.floor(high + 1e-6)))


def _whole_width(wanted: float, points: int, narrowest: int, end_count: int) -> int:
    """The steps in a bin: the nearest to `wanted`, unless that leaves a full end bin part empty."""

    def cost(steps: int) -> float:
        dip = (-points % steps) / steps * math.sqrt(end_count)
        return abs(math.log(steps / wanted)) + max(dip - UNSEEN_DIP, 0) / DIP_PER_WIDTH

    nearby = np.rint(wanted * np.geomspace(2 / 3, 3 / 2, 61)).clip(narrowest, points)
    return min(map(int, np.unique(nearby)), key=cost)
