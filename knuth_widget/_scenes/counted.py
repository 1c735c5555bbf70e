"""Counts equal bins once for a scene, whose curves, rival rules and tables all need them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import counting
from knuth_widget._stats.sample import HeldSample, Sample

# Few values then share a cell, and the index of cells still fits in the processor's cache.
EDGES_PER_CELL = 2
# An index takes a pass over the values, which is repaid only if they are few beside the edges.
MOST_VALUES_PER_EDGE = 4


@contextmanager
def counted_ahead(sample: Sample) -> Iterator[None]:
    """As far as Stone's rule looks in any case. Chunks keep such counts by themselves."""
    if sample.tally is not None:
        ms = np.arange(1, min(math.isqrt(int(sample.size)) + 1, DEFAULT_LIMIT) + 1)
        below = _below(sample, counting.left_edges(sample.lo, sample.hi, ms))
        counts = counting.bin_counts(below, ms, sample.size)
        sample.counted = [counts[a:b] for a, b in pairwise([0, *np.cumsum(ms).tolist()])]
    try:
        yield
    finally:
        sample.counted = ()


def _below(sample: Sample, edges: Floats) -> Ints:
    """`sample.below`, with each search begun in the edge's own cell, which saves most steps."""
    if type(sample) is not HeldSample or len(sample.tally[0]) > MOST_VALUES_PER_EDGE * len(edges):
        return sample.below(edges)
    (values, times), cells = sample.tally, len(edges) // EDGES_PER_CELL + 1

    def cell_of(x: Floats) -> Ints:
        return ((x - sample.lo) * (cells / (sample.hi - sample.lo))).astype(np.intp)

    held = np.bincount(cell_of(values), minlength=cells + 1)
    starts, window = counting.starts(held).take(cell_of(edges)), int(held.max())
    padded = np.append(values, np.full(window, np.inf))
    places = counting.search_in_lockstep(padded, edges, starts, window)
    if len(values) == sample.n:
        return places.astype(np.int64, copy=False)
    return np.append(0, np.cumsum(times, dtype=np.int64)).take(places)
