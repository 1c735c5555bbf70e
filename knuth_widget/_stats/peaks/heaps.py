"""Values that are common for being round, and so must not count as peaks."""

import math
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.grids.grid import Grid

# Besides decimal and clock units, people round to dozens, weeks and their parts.
OTHER_ROUND_STEPS = (3, 4, 6, 7, 12, 15, 24, 30, 60)
# The spacings of this many of the sharpest spikes are tried too, which finds prices ending in .99.
SHARPEST_TRIED = 4
# Heaps are looked for among this many of the commonest values, and their neighbours. For speed.
MOST_EXAMINED = 512
# A spacing that fits more often than this between the examined values is not tried. For speed.
MOST_MULTIPLES = 10_000
# No one value counts for more standard deviations than this, so that a heaping takes several ...
MOST_SIGMAS_EACH = 3.0
# ... which together reach this many. Chance does so for one of 50 spacings about once in 100.
HEAPING_SIGMAS = 3.5
# A value this share of a spacing from a multiple is on it, but for the noise of its storage.
ON_A_MULTIPLE = 1e-4
# Where counts climb towards a value, it may top its neighbours by this power of their own climb.
# A Gaussian does by 1/3. Tuned so that the claw, rounded to its spikes' width, is not heaped.
CLIMB_POWER = 0.6
# A spike is cut down to this many standard deviations above its neighbours. Tuned.
SPIKE_SIGMAS = 1.0
# A lone spike with this share of the values dominates any picture of them, and stays a peak.
PEAK_SHARE = 0.1


class Spikes(NamedTuple):
    """Places in a tally, and the share of the count at each that its neighbours do not explain."""

    places: Ints
    excess: Floats


def heaping(values: Floats, counts: Ints, ruler: Ruler) -> Grid | None:
    """The coarsest grid whose points are clearly more common than the values beside them."""
    found = None
    while grid := _likeliest_heaping(values, counts, ruler):
        is_on = is_on_grid(values, grid)
        found, values, counts = grid, values[is_on], counts[is_on]
    return found


def is_on_grid(values: Floats, grid: Grid) -> Mask:
    return grid.distance(values) < ON_A_MULTIPLE


def spikes(counts: Ints) -> Spikes:
    """Single values that stand above both neighbours. The first and the last never do."""
    places = np.flatnonzero(counts[1:-1] > 2) + 1
    near, far = (
        np.maximum(counts.take(places - k, mode="clip"), counts.take(places + k, mode="clip"))
        for k in (1, 2)
    )
    expected = _expected(near, far)
    excess = counts[places] - expected - SPIKE_SIGMAS * np.sqrt(expected)
    is_large = excess >= PEAK_SHARE * counts.sum()
    is_cut = (excess > 0) & ~(is_large & (np.count_nonzero(is_large) == 1))
    return Spikes(places[is_cut], (excess / counts[places])[is_cut])


def _expected(near: Floats, far: Floats) -> Floats:
    """A value's count, going by those one and two places away."""
    return np.asarray(near * np.maximum(near / far, 1) ** CLIMB_POWER)


def _likeliest_heaping(values: Floats, counts: Ints, ruler: Ruler) -> Grid | None:
    if len(values) > MOST_EXAMINED:
        repeated = np.flatnonzero(counts > 1)
        common = repeated[np.argsort(counts[repeated])[-MOST_EXAMINED:]]
        examined = np.unique(np.add.outer(common, np.arange(-2, 3)).clip(0, len(values) - 1))
        values, counts = values[examined], counts[examined]
    if len(values) < 4:
        return None
    found, most = None, HEAPING_SIGMAS
    for grid in _spacings(values, counts, ruler):
        if (sigmas := _heaping_sigmas(is_on_grid(values, grid), counts)) >= most:
            found, most = grid, sigmas
    return found


def _spacings(values: Floats, counts: Ints, ruler: Ruler) -> list[Grid]:
    """Finest first, so that of two that hold the same values the coarser is the last."""
    zero, steps = ruler.round_periods()
    grids = [Grid(step, zero) for step in (*steps, *OTHER_ROUND_STEPS)]
    places, excess = spikes(counts)
    sharpest = values[places[np.argsort(-excess * np.sqrt(counts[places]))[:SHARPEST_TRIED]]]
    grids += [Grid(abs(each - sharpest[0]), sharpest[0]) for each in sharpest[1:]]
    longest = (values[-1] - values[0]) / 2
    shortest = max(np.diff(values).min(), longest / MOST_MULTIPLES)
    return sorted((each for each in grids if shortest < each.step <= longest), key=lambda g: g.step)


def _heaping_sigmas(is_on: Mask, counts: Ints) -> float:
    """How far the values on a grid outnumber the nearest ones off it, without the clearest."""
    on, off = np.flatnonzero(is_on), counts[~is_on]
    if len(on) < 3 or not len(off):
        return 0.0
    after = on - np.arange(len(on))
    near, far = (
        (off.take(after - k, mode="clip") + off.take(after + k - 1, mode="clip")) / 2
        for k in (1, 2)
    )
    # The root of a count has a variance of 1/4, and that of a mean of two has half as much.
    sigmas = (np.sqrt(counts[on]) - np.sqrt(_expected(near, far))) / math.sqrt(3 / 8)
    sigmas = sigmas.clip(-MOST_SIGMAS_EACH, MOST_SIGMAS_EACH)
    return float(sigmas.sum() - sigmas.max()) / math.sqrt(len(on) - 1)
