"""Counts equal bins once for a scene, whose curves, rival rules and tables all need them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import counting
from knuth_widget._stats.sample import Sample


@contextmanager
def counted_ahead(sample: Sample) -> Iterator[None]:
    """As far as Stone's rule looks in any case. Chunks keep such counts by themselves."""
    last = 0 if sample.tally is None else min(math.isqrt(int(sample.size)), DEFAULT_LIMIT)
    sample.counted = [
        each
        for ms, counts in sample.sweep(1, last)
        for each in np.split(counts, counting.starts(ms)[1:])
    ]
    try:
        yield
    finally:
        sample.counted = ()
