"""The counts of distinct values and their running total, in little memory when most are 1.

Millions of float32 values always have a few ties. A full int64 array for each of the counts and
their total would then take four times the memory of the data.
"""

from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.counting import BLOCK, blocks

# From this many distinct values memory matters more than the time of a look-up.
MANY_DISTINCT = 2**18
# Up to this many values, two counts can be added in 32 bits.
MOST_NARROW = 2**30
# With more than this share distinct, a copy of them would cost more than it frees.
IN_PLACE_SHARE = 0.25


class RunningTotal:
    """`total[i]` is how many values come before distinct value i."""

    def __init__(self, counts: Ints) -> None:
        self.counts = counts
        # Where it is set, only the values that repeat are listed, with the repeats before each.
        self._repeated: Ints | None = None
        if counts.itemsize < 8 and len(counts) >= MANY_DISTINCT:
            found = (np.flatnonzero(counts[each] > 1) + each.start for each in blocks(len(counts)))
            self._repeated = np.concatenate([each.astype(counts.dtype) for each in found])
            counts = counts[self._repeated]
            counts -= 1
        self._sums = np.zeros(len(counts) + 1, np.int64 if self._repeated is None else counts.dtype)
        np.cumsum(counts, dtype=self._sums.dtype, out=self._sums[1:])

    def __getitem__(self, positions: Any) -> Any:
        if self._repeated is None:
            return self._sums[positions]
        # A wider key would have NumPy convert the whole list.
        earlier = self._repeated.searchsorted(np.asarray(positions, self._repeated.dtype))
        return np.add(positions, self._sums[earlier], dtype=np.int64)

    def position(self, ranks: Any) -> Any:
        """Which distinct value has each of these places in sorted order, counted from zero."""
        if self._repeated is None:
            return self._sums.searchsorted(ranks, side="right") - 1
        found = np.zeros(np.shape(ranks), dtype=np.int64)
        for bit in reversed(range(len(self.counts).bit_length())):
            further = np.minimum(found + 2**bit, len(self.counts))
            found = np.where(self[further] <= ranks, further, found)
        return found


def tally_sorted(values: Floats) -> tuple[Floats, Ints]:
    """The distinct values and their counts. `values` may be overwritten."""
    n = len(values)
    is_first = np.ones(n + 1, dtype=bool)
    np.not_equal(values[1:], values[:-1], out=is_first[1:-1])
    size = int(np.count_nonzero(is_first)) - 1
    if size == n:
        return values, np.broadcast_to(np.int64(1), n)
    if size < MANY_DISTINCT or n > MOST_NARROW:
        firsts = np.flatnonzero(is_first)
        return values[firsts[:-1]], np.diff(firsts).astype(np.int64, copy=False)
    distinct = values[:size] if size > IN_PLACE_SHARE * n else np.empty(size)
    counts: Any = np.empty(size, dtype=np.int32)
    done = last = 0
    for start in range(1, n + 1, BLOCK):
        ends = np.flatnonzero(is_first[start : start + BLOCK]) + start
        if len(ends):
            distinct[done : done + len(ends)] = values[ends - 1]
            counts[done : done + len(ends)] = np.diff(ends, prepend=last)
            done, last = done + len(ends), ends[-1]
    return distinct, counts
