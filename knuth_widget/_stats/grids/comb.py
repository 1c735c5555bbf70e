"""What a grid does to equal bins that take no notice of it."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from knuth_widget._arrays import Ints, Mask
from knuth_widget._stats import counting
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.grids.span import MOST_POINTS
from knuth_widget._stats.samples.sample import Sample

# A bar is an artefact once its extra or missing step is worth this many standard deviations of its
# count. Tuned by eye: smaller teeth look like noise.
VISIBLE_SIGMAS = 1.5
# A step at the end of a bar with under this share of the bar's mean count per step is all but
# empty, so the bar owes it nothing. Tuned.
LEAST_END_SHARE = 0.2
# A step is a heap if it holds this many times as much as either neighbour, and this many standard
# deviations more. Its bar is a real spike. Tuned on a wind direction of 0 for calm.
HEAP_RATIO = 1.5
HEAP_SIGMAS = 3.0
# Float error counts as a needle once it lifts the log posterior by this much: odds of about 7.
NEEDLE_NATS = 2.0
# With M bins, an edge that misses a grid point does so by 1/M of a step or more. Within this share
# of that distance it is on the point. Anything well inside 0 to ½ would do.
ON_A_POINT = 0.25
# How far a stored value may lie from its grid point, as a share of the step.
STORAGE_NOISE = 0.01
# Heaps are single values, so the median of this many neighbouring counts leaves them out.
NEIGHBOURS = 5


def false_bars(sample: Sample, grid: Grid, ms: Ints) -> tuple[Ints, Ints, Mask]:
    """For the equal bins of each M, end to end: the steps that each holds, and which are false.

    Between those comes the usual number of steps, one for each M. A false bar stands visibly
    above or below the rest only for the steps that it holds.
    """
    if sample.hi - sample.lo >= MOST_POINTS * grid.step:  # One step more is then nothing.
        nothing = np.zeros(ms.sum(), dtype=np.int64)
        return nothing, nothing[: len(ms)], nothing > 0
    edges, each_m = counting.left_edges(sample.lo, sample.hi, ms), np.repeat(ms, ms)
    first_inside = np.ceil((edges - grid.anchor) / grid.step - ON_A_POINT / each_m)
    if sample.tally is not None:
        # Where an edge is on a point, the stored value decides the side.
        values = sample.tally[0]
        under = values.searchsorted(edges)
        after = np.where(under > 0, grid.index(values[under - 1]) + 1, -np.inf)
        first_inside = np.maximum(first_inside, after)
    end = math.floor((sample.hi - grid.anchor) / grid.step + STORAGE_NOISE) + 1
    held = counting.bin_counts(first_inside, ms, end).astype(np.int64)
    usual = np.rint((end - first_inside[0]) / ms - STORAGE_NOISE).astype(np.int64)
    surplus, counts = held - np.repeat(usual, ms), sample.counts(ms)
    is_false = np.abs(surplus) * np.sqrt(counts) > VISIBLE_SIGMAS * np.maximum(held, 1)
    if sample.tally is not None and len(tall := np.flatnonzero(is_false & (surplus > 0))):
        ends = first_inside[tall] + np.outer([0, 1], held[tall] - 1)
        points, which = np.unique(ends, return_inverse=True)
        cuts = grid.anchor + np.add.outer([-1.5, -0.5, 0.5, 1.5], points) * grid.step
        before, own, after = np.diff(sample.below_any(cuts.ravel()).reshape(4, -1), axis=0)
        beside = np.maximum(before, after)
        is_heap = (own > HEAP_RATIO * beside) & (own - beside > HEAP_SIGMAS * np.sqrt(own + beside))
        which = which.reshape(2, -1)
        is_filled = own[which].min(axis=0) * held[tall] >= LEAST_END_SHARE * counts[tall]
        is_false[tall] = is_filled & ~is_heap[which].any(axis=0)
    return held, usual, is_false


def is_needle(sample: Sample, grid: Grid, m: int) -> bool:
    """Whether M bins owe their score to float error, which sends points on edges either way."""
    bins = sample.equal_bins(m)
    nudge = ON_A_POINT * grid.step
    one_way = (sample.count(Bins(bins.edges + each)) for each in (-nudge, nudge))
    return bins.score(sample.count(bins)) > max(map(bins.score, one_way)) + NEEDLE_NATS


def without_heaps(counts: Ints) -> Ints:
    """The counts of the distinct values, with none above the median of its neighbours."""
    windows = sliding_window_view(np.pad(counts, NEIGHBOURS // 2, mode="reflect"), NEIGHBOURS)
    tamed = np.array(counts)
    for block in counting.blocks(len(counts)):
        tamed[block] = np.minimum(counts[block], np.sort(windows[block])[:, NEIGHBOURS // 2])
    return tamed
