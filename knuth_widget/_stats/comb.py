"""What a grid does to equal bins that take no notice of it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from knuth_widget._arrays import Ints, Mask
from knuth_widget._input.scanning import Tally
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.grid import Grid
from knuth_widget._stats.sample import Sample

# A bar is an artefact once its extra or missing step is worth this many standard deviations.
VISIBLE_SIGMAS = 1.5
# Float error counts as a needle once it lifts the log posterior by this much.
NEEDLE_NATS = 2.0
# An edge that misses the grid points does so by 1/M of a step or more. This share of that is a hit.
ON_A_POINT = 0.25
# Heaps are single values, so the median of this many neighbouring counts leaves them out.
NEIGHBOURS = 5


def steps_held(bins: Bins, grid: Grid, tally: Tally | None) -> Ints:
    """How many grid points each bin takes in, as it was counted."""
    places = (bins.edges - grid.anchor) / grid.step
    first_inside = np.ceil(places - ON_A_POINT / len(bins))
    if tally is not None:
        # Where an edge is on a point, the stored value decides the side.
        under = tally[0].searchsorted(bins.edges)
        nearest = grid.index(tally[0][np.maximum(under - 1, 0)]) + 1
        first_inside = np.where(under > 0, np.maximum(first_inside, nearest), first_inside)
    first_inside[-1] = np.floor(places[-1] + ON_A_POINT / len(bins)) + 1
    return np.diff(first_inside).astype(np.int64)


def false_bars(held: Ints, counts: Ints) -> Mask:
    """The bars that stand visibly above or below the rest only for the steps that they hold."""
    usual = np.sort(held)[(len(held) - 1) // 2]
    return np.asarray(np.abs(held - usual) * np.sqrt(counts) > VISIBLE_SIGMAS * np.maximum(held, 1))


def is_needle(sample: Sample, grid: Grid, m: int) -> bool:
    """Whether M bins owe their score to float error, which sends points on edges either way."""
    bins = sample.equal_bins(m)
    nudge = ON_A_POINT * grid.step / m
    one_way = (sample.count(Bins(bins.edges + each)) for each in (-nudge, nudge))
    return bins.score(sample.count(bins)) > max(map(bins.score, one_way)) + NEEDLE_NATS


def without_heaps(counts: Ints) -> Ints:
    """The counts of the distinct values, with none above the median of its neighbours."""
    windows = sliding_window_view(np.pad(counts, NEIGHBOURS // 2, mode="reflect"), NEIGHBOURS)
    return np.minimum(counts, np.sort(windows)[:, NEIGHBOURS // 2])
