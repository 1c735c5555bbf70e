"""Whether values repeat by more than one even grid explains.

A *tower* is one value with a large share of the rows, such as zero rain. It is a fact. *Heaps* come
from the way of recording: round figures, two precisions, converted units, rows copied by a join.
Both are told from the counts of the distinct values alone, with no list of causes.
"""

import math
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.grids.grid import Grid, float32_step
from knuth_widget._stats.samples.spread import tie_dispersion

# A tower has at least this share of the rows,
TOWER_SHARE = 0.02
# and this many times as many as any value that is none.
TOWER_RATIO = 3
# This many allow for a floor, a ceiling and a code.
MOST_TOWERS = 3
# With no more distinct values than this, there is no shape for a repeat to stand out from.
FEWEST_FOR_SHAPE = 12
# Repeats matter once they add this share to the sampling variance of a count.
LEAST_ADDED_VARIANCE = 0.5
# A *tooth* is a point of the grid that tops both neighbours, or falls short of both, by this many
# standard deviations, which one point in 100,000 does by chance,
TOOTH_SIGMAS = 3.3
# and by this ratio, so that the slight unevenness of a census is none.
TOOTH_RATIO = 1.2
# Fewer teeth than this may each be a fact, such as a ceiling or a line narrower than the step.
FEWEST_TEETH = 3
# Where counts climb towards a point, it may top its neighbours by this power of their own climb.
# A Gaussian does by 1/3. With this, lines that are only a step wide are still no teeth.
CLIMB_POWER = 0.6
# Ties of up to this many rows are too small to be teeth, and are judged together.
SMALL_TIE = math.ceil(TOOTH_SIGMAS**2)


class Tower(NamedTuple):
    value: float
    # On the scale of the sample's counts.
    rows: float


def find_towers(counts: Ints) -> Ints:
    """The places in a tally of the values that each hold a large share, far above all others."""
    large = np.flatnonzero(counts >= max(TOWER_SHARE * counts.sum(), SMALL_TIE))
    if not len(large) or len(counts) <= FEWEST_FOR_SHAPE + MOST_TOWERS:
        return large[:0]
    # One that is next to a commoner value is only the next step of a falling count.
    beside = np.maximum(*(counts.take(large + k, mode="clip") for k in (-1, 1)))
    large = large[counts[large] >= beside]
    large = large[np.argsort(-counts[large], kind="stable")]
    others = np.delete(counts, large).max(initial=0)
    following = np.append(counts[large[1:]], 0).clip(min=others)
    stand_out = np.flatnonzero((counts[large] >= TOWER_RATIO * following)[:MOST_TOWERS])
    return np.sort(large[: stand_out.max(initial=-1) + 1])


def are_heaped(values: Floats, counts: Ints, grid: Grid | None) -> bool:
    """On one even grid, each point is about as common as the next. Heaps break that."""
    if len(values) <= FEWEST_FOR_SHAPE or tie_dispersion(counts) < 1 + LEAST_ADDED_VARIANCE:
        return False
    held = _at_each_point(values, counts, grid)
    tied = np.flatnonzero(held[2:-2] > 1) + 2
    least = LEAST_ADDED_VARIANCE * float(counts.sum())
    return _has_teeth(held, tied, least) or _has_copies(held, tied, least)


def _at_each_point(values: Floats, counts: Ints, grid: Grid | None) -> Floats:
    """The counts along the grid, with long gaps shortened and two empty points at each end."""
    if grid is not None:
        jumps = np.diff(grid.index(values))
    elif float32_step(values):
        jumps = np.rint(np.diff(values) / np.spacing(np.abs(values[1:]).astype(np.float32)))
        jumps = jumps.clip(min=1)
    else:
        jumps = np.full(len(values) - 1, np.inf)
    points = np.cumsum(np.append(2, np.fmin(jumps, 3)).astype(np.intp))
    return np.bincount(points, counts, points[-1] + 3).astype(np.float64, copy=False)


def _has_teeth(held: Floats, tied: Ints, least_variance: float) -> bool:
    large = tied[held[tied] > SMALL_TIE]
    # A dip lies between two large counts, and so just after one.
    at = np.union1d(large, large[large < len(held) - 3] + 1)
    near, far = (np.sort([held[at - k], held[at + k]], axis=0) for k in (1, 2))
    climb = ((near + 1) / (far + 1)) ** CLIMB_POWER
    expected = np.clip(held[at], near[0] * np.minimum(climb[0], 1), near[1] * climb[1].clip(min=1))
    less, more = np.sort([held[at], expected], axis=0)
    is_tooth = (more > TOOTH_RATIO * less) & (more - less > TOOTH_SIGMAS * np.sqrt(more + less))
    excess = (more - less)[is_tooth]
    return len(excess) >= FEWEST_TEETH and bool(excess @ excess > least_variance)


def _has_copies(held: Floats, tied: Ints, least_variance: float) -> bool:
    """On a grid, a row meets its like as often as a row one step away. Copies do far more often."""
    small = np.flatnonzero((held > 0) & (held <= SMALL_TIE))
    alike = held[tied] * (held[tied] - 1) * (held[tied] <= SMALL_TIE)
    beside = held[small] @ (held[small - 1] + held[small + 1])
    return bool(alike.sum() - beside > max(least_variance, TOOTH_SIGMAS * math.sqrt(alike @ alike)))
