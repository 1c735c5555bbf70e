"""Bins that are a whole number of grid steps wide, with edges between grid points."""

import math

import numpy as np

from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.layout import UNSEEN_STEP_SIGMAS

# An end bin that reaches past the last grid point is too low. A dip of up to this many standard
# deviations of its count looks like noise. Chosen.
UNSEEN_DIP_SIGMAS = 1.5
# In choosing a width, a dip this much deeper costs as much as a width that is off by a factor of e.
DIP_SIGMAS_PER_LOG_WIDTH = 4.0
# Levels within this many steps get a bin for each step, occupied or not.
MOST_LEVEL_STEPS = 120
# Values closer than this share of the widest gap differ by float noise, and are one level.
SAME_LEVEL_SHARE = 1e-12
# A gap between two bars that is under this share of half a bar is not worth a bin.
SLIVER_SHARE = 0.02
# Bins that divide a turn evenly may be this many times wider or narrower than the best. Chosen.
NEAR_FACTOR = 2


def fine_bins(analysis: Analysis, m: int) -> Bins:
    """About `m` bins that show no comb, whatever the grid."""
    sample, grid = analysis.sample, analysis.grid
    if grid is None or sample.tally is None or analysis.is_constant:
        return sample.equal_bins(m)
    if analysis.period is not None:
        return analysis.raw.histogram(min(m, analysis.span.points))[0]
    first, last = grid.index(sample.tally[0][[0, -1]])
    steps = math.ceil((last - first + 1) / m)
    m = math.ceil((last - first + 1) / steps)
    lo = grid.anchor + (first - 0.5) * grid.step
    return Bins.equal(lo, lo + m * steps * grid.step, m)


def level_bins(analysis: Analysis) -> Bins:
    """One bar for each distinct value. A wide gap between two of them is one empty bin."""
    tally, grid = analysis.sample.tally, analysis.grid
    assert tally is not None
    if grid is not None and analysis.span.points <= MOST_LEVEL_STEPS:
        return Bins.equal(analysis.span.lo, analysis.span.hi, analysis.span.points)
    values = tally[0]
    if len(values) == 1:
        return analysis.sample.equal_bins(1)
    gaps = np.diff(values)
    half = float(gaps[gaps > SAME_LEVEL_SHARE * gaps.max()].min()) / 2
    edges = np.sort(np.concatenate([values - half, values + half]))
    return Bins(edges[np.append(True, np.diff(edges) > SLIVER_SHARE * half)])


def turn_bins(analysis: Analysis) -> Bins | None:
    """The most probable bins that cut a turn into equal numbers of steps.

    None where the best bins do that, or so nearly that it cannot be seen, or no such bins are near.
    """
    search, points = analysis.search(), analysis.span.points
    best, counts = search.best, search.curve.histogram(search.best)[1]
    if points % best == 0 or math.sqrt(counts.max()) * best / points < UNSEEN_STEP_SIGMAS:
        return None
    most = min(NEAR_FACTOR * best, analysis.given_max_bins or points)
    ms = [m for m in range(math.ceil(best / NEAR_FACTOR), most + 1) if points % m == 0]
    if not ms:
        return None
    scores = search.curve.up_to(ms[-1])
    return search.curve.histogram(max(ms, key=lambda m: scores[m - 1]))[0]


def aligned_bins(analysis: Analysis, seed: int) -> Bins:
    """The dithered optimum with its width snapped to whole steps."""
    grid, dithered = analysis.grid, analysis.search(seed)
    assert grid is not None
    best = dithered.best
    counts = dithered.curve.histogram(best)[1]
    first, last = analysis.grid_points
    points = last - first + 1
    wanted = (dithered.sample.hi - dithered.sample.lo) / best / grid.step
    narrowest = math.ceil(points / (analysis.given_max_bins or points))
    steps = _whole_width(wanted, points, narrowest, int(counts[[0, -1]].min()))
    m = math.ceil(points / steps)
    # Spare grid points make an end bin look low, so they go to the end that has fewer values.
    first -= round((m * steps - points) * (counts[-1] + 1) / (counts[0] + counts[-1] + 2))
    lo = grid.anchor + (first - 0.5) * grid.step
    return Bins.equal(lo, lo + m * steps * grid.step, m)


def _whole_width(wanted: float, points: int, narrowest: int, end_count: int) -> int:
    """The steps in a bin: the nearest to `wanted`, unless that leaves a full end bin part empty."""

    def cost(steps: int) -> float:
        dip = (-points % steps) / steps * math.sqrt(end_count)
        return (
            abs(math.log(steps / wanted))
            + max(dip - UNSEEN_DIP_SIGMAS, 0) / DIP_SIGMAS_PER_LOG_WIDTH
        )

    nearby = np.rint(wanted * np.geomspace(2 / 3, 3 / 2, 61)).clip(narrowest, points)
    return min(map(int, np.unique(nearby)), key=cost)
