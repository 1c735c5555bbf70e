"""Sums over the cells of a line of shapes: those that differ in one axis's M alone.

The other axes cut the points into columns, once for the whole line. A statistic is given as
`terms`, its value for each count from 0 to N, with zero for an empty cell.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting
from knuth_widget._stats.nd.cloud import Cloud, renumber

# A cumulative table of this many entries takes 16 MB. More columns are done in turns.
MAX_TABLE = 2**21
# A cell read from the table costs about as much as this many points compared in runs.
TABLE_COST = 2
# Runs are found in blocks of this many labels, which stay in the processor's cache.
RUN_BLOCK = 2**17


class Line:
    """The M from `first` to `last` along one axis."""

    def __init__(self, cloud: Cloud, axis: int, first: int, last: int) -> None:
        self.ms = np.arange(first, last + 1)
        self._cloud, self._index, self._axis = cloud, axis, cloud.axes[axis]
        self._bins = int(self.ms.sum())

    def sums(self, through: Sequence[int], terms: Floats) -> Floats:
        """Σ terms[n_k] for each M, with the other axes as in `through`."""
        across = [1 if i == self._index else m for i, m in enumerate(through)]
        columns, count = renumber(*self._cloud.cells(across))
        if TABLE_COST * count * self._bins < self._cloud.n * len(self.ms):
            return self.sums_by_table(columns, count, terms)
        return self.sums_by_runs(columns, terms)

    def sums_by_table(self, columns: Ints, count: int, terms: Floats) -> Floats:
        """One table of how many points of each column lie below each edge serves every M.

        The cost follows the number of cells, so this suits many points in few columns.
        """
        rows, height, spans, span_of_bin = self._layout
        by_span = np.zeros(spans.shape[1])
        most = max(1, MAX_TABLE // height)
        for first in range(0, count, most):
            width = min(most, count - first)
            entries = rows * width + columns
            if width < count:
                entries = entries[(columns >= first) & (columns < first + width)] - first
            table = np.bincount(entries, minlength=height * width).reshape(height, width)
            np.cumsum(table, axis=0, out=table)
            block = max(1, counting.BLOCK // width)
            for start in range(0, len(by_span), block):
                lower, upper = spans[:, start : start + block]
                counts = table.take(upper, axis=0)
                counts -= table.take(lower, axis=0)
                by_span[start : start + block] += np.einsum("ij->i", terms.take(counts))
        return np.add.reduceat(by_span.take(span_of_bin), counting.starts(self.ms))

    def sums_by_runs(self, columns: Ints, terms: Floats) -> Floats:
        """With points ordered by column and then along the axis, each cell is a run of them.

        The cost follows the number of points, so this suits shapes whose cells are mostly empty.
        """
        n = self._cloud.n
        # A point alone in its column is alone in its cell, whatever M is.
        (shared,) = (np.bincount(columns).take(columns) > 1).nonzero()
        sums = np.full(len(self.ms), (n - len(shared)) * terms[1])
        if not len(shared):
            return sums
        order = shared[(columns[shared].astype(np.int64) * n + self._axis.ranks[shared]).argsort()]
        in_order = columns[order]
        new_column = in_order[1:] != in_order[:-1]
        block = max(1, RUN_BLOCK // n)
        for start in range(0, len(self.ms), block):
            ms = self.ms[start : start + block]
            labels = self._axis.label_rows(ms[0], ms[-1]).take(order, axis=1)
            sums[start : start + block] += _sum_over_runs(labels, new_column, terms)
        return sums

    @cached_property
    def _layout(self) -> tuple[Ints, int, Ints, Ints]:
        """Each point's row of the table, the number of rows, and the rows that bound each bin.

        Edges with no value between them share a row, and bins with the same rows share a span.
        """
        sample, below = self._axis.sample, self._axis.below(self.ms)
        cuts = np.union1d(below, [sample.n]).astype(np.intp, copy=False)
        lower = cuts.searchsorted(below)
        upper = cuts.searchsorted(below + counting.bin_counts(below, self.ms, sample.n))
        pairs = np.where(lower == upper, 0, lower.astype(np.int64) * len(cuts) + upper)
        distinct, span_of_bin = np.unique(pairs, return_inverse=True)
        rows = np.repeat(np.arange(1, len(cuts)), np.diff(cuts)).take(self._axis.ranks)
        return rows, len(cuts), np.array(np.divmod(distinct, len(cuts)), np.intp), span_of_bin


def _sum_over_runs(labels: Array, new_column: Array, terms: Floats) -> Floats:
    is_first = np.ones(labels.size + 1, dtype=bool)
    by_row = is_first[:-1].reshape(labels.shape)
    np.not_equal(labels[:, 1:], labels[:, :-1], out=by_row[:, 1:])
    by_row[:, 1:] |= new_column
    (firsts,) = is_first.nonzero()
    row_starts = firsts.searchsorted(np.arange(0, labels.size, labels.shape[1]))
    return np.add.reduceat(terms.take(firsts[1:] - firsts[:-1]), row_starts)
