"""Counts sorted values with a long tail into equal bins, without visiting most empty bins.

The posterior needs only the counts that are not zero. In the *core*, where values outnumber edges,
each edge is looked up among the values. In the tails, each value is looked up among the edges.
Either way gives *cuts*: the places in sorted order at which one bin ends and the next begins.
"""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import counting

# Looking up a value of a tail takes about this many times as long as an edge of the core. Measured.
VALUE_COST = 1.25
# With more than this share of the plain sweep's work left, that is the quicker. Measured.
MOST_WORK_SHARE = 0.7
# The core's index has one cell for this many of the edges that it will be asked for. Measured.
EDGES_PER_CELL = 2
# A bin's number is worked out to within one, so the core reaches this many edges further.
SPARE_EDGES = 1


class LongTails:
    """For the equal bins between `lo` and `hi` of each M from `first` to `last`."""

    def __init__(self, values: Floats, lo: float, hi: float, first: int, last: int) -> None:
        self._values, self._lo, self._hi, self._first, self._last = values, lo, hi, first, last
        m, most = (first + last) / 2, min(last, (len(values) - 1) // 2)
        # The work for one M, if so many values at an end are left to its tail.
        spent, per_unit = VALUE_COST * np.arange(most + 1), m / (hi - lo)
        low = spent - (values[: most + 1] - lo) * per_unit
        high = spent + (values[::-1][: most + 1] - lo) * per_unit
        self._start, self._stop = int(low.argmin()), len(values) - int(high.argmin())
        self.is_quicker = low.min() + high.min() < MOST_WORK_SHARE * m

    def cuts(self) -> Iterator[Ints]:
        """In batches, a row for each M that rises from 0 to the number of values.

        A row's differences are the counts of the bins, among any number of zeros.
        """
        values, lo, hi, start, stop = self._values, self._lo, self._hi, self._start, self._stop
        ends = (values[[start, stop - 1]] - lo) / (hi - lo)
        share, all_ms = float(ends[1] - ends[0]), np.arange(self._first, self._last + 1)
        widest = (hi - lo) / self._first
        rows = max(counting.BLOCK // int(share * self._last + start + len(values) - stop + 1), 1)
        # Every row of a batch has as many edges as its last, and so may run past the core.
        first_edge = max(values[start] - (SPARE_EDGES + 2) * widest, lo)
        last_edge = min(values[stop - 1] + (share * rows + SPARE_EDGES + 3) * widest, hi)
        cells = int(share * all_ms.sum() / EDGES_PER_CELL) + 1
        index = counting.CellIndex(values, first_edge, last_edge, cells)
        tails = start + len(values) - stop
        for at in range(0, len(all_ms), rows):
            ms = all_ms[at : at + rows]
            column = ms[:, None].astype(np.float64)
            width = int(share * ms[-1]) + 2 * SPARE_EDGES + 2
            numbers = np.floor(ends[0] * column).clip(SPARE_EDGES) - SPARE_EDGES + np.arange(width)
            is_past = numbers >= column if (numbers[:, -1] >= ms).any() else None
            numbers *= (hi - lo) / column
            numbers += lo
            core = index.below(numbers.ravel()).reshape(numbers.shape)
            if is_past is not None:
                core[is_past] = len(values)
            cuts = np.empty((len(ms), width + tails + 2), np.intp)
            cuts[:, 0], cuts[:, -1] = 0, len(values)
            before, after = cuts[:, 1 : start + 1], cuts[:, start + width : -1]
            cuts[:, start + 1 : start + 1 + width] = core
            if start:
                np.maximum.accumulate(self._tail_cuts(column, 0, start + 1), axis=1, out=before)
                np.minimum(before, core[:, :1], out=before)
            after[:, 1:] = self._tail_cuts(column, stop - 1, len(values))
            np.maximum.accumulate(after, axis=1, out=after)
            yield cuts

    def _tail_cuts(self, ms: Floats, start: int, stop: int) -> Ints:
        """For the values after `start`: the place of each that begins a bin, and 0 for the rest."""
        x, lo, hi = self._values[start:stop], self._lo, self._hi
        # The nearest edge is worked out as `np.linspace` does, and the value compared with it.
        bins = (x - lo) / (hi - lo) * ms
        np.rint(bins, out=bins)
        edges = bins * ((hi - lo) / ms)
        edges += lo
        bins -= x < edges
        np.minimum(bins, ms - 1, out=bins)
        return np.asarray((bins[:, 1:] != bins[:, :-1]) * np.arange(start + 1, stop))
