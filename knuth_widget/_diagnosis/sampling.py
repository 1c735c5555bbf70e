"""Samples and percentiles, which keep the checks of a long table quick."""

from functools import lru_cache

import numpy as np

from knuth_widget._arrays import Floats, Ints

SAMPLE_ROWS = 2000  # Enough to place a 99th percentile, and quick to sort.
FEWEST_ROWS = 20  # With fewer, nothing can be called usual, and no rule told from chance.


@lru_cache(maxsize=32)
def sample_of(size: int, most: int = SAMPLE_ROWS) -> Ints:
    """Ascending positions, the same in every run, that keep step with no cycle in the rows.

    They are shared, and must not be written to.
    """
    if size <= most:
        return np.arange(size)
    return np.sort(np.random.default_rng(0).choice(size, most, replace=False))


def percentile(values: Floats, share: float) -> float:
    """The finite value that `share` of them are at or below, rounding down. NaN if none is."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return np.nan
    place = int(share * (len(finite) - 1))
    return float(np.partition(finite, place)[place])
