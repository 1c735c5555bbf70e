"""Counts equal bins once for a scene, whose curves, rival rules and tables all need them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import counting
from knuth_widget._stats.samples.sample import Sample


@contextmanager
def counted_ahead(sample: Sample) -> Iterator[None]:
    """As far as Stone's rule looks in any case. Chunks keep such counts by themselves."""
    if sample.tally is not None:
        ms = np.arange(1, min(math.isqrt(int(sample.size)) + 1, DEFAULT_LIMIT) + 1)
        below = sample.below(counting.left_edges(sample.lo, sample.hi, ms))
        counts = counting.bin_counts(below, ms, sample.size)
        sample.counted = [counts[a:b] for a, b in pairwise([0, *np.cumsum(ms).tolist()])]
    try:
        yield
    finally:
        sample.counted = ()
