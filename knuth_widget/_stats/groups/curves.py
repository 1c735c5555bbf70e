"""The log posterior over M of groups that share their edges, and of the same values pooled."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.groups.samples import Samples
from knuth_widget._stats.sample import BATCH_EDGES
from knuth_widget._stats.span import Span
from knuth_widget._stats.variable import Cuts

# Each batch of chunked groups is a pass over them, so it takes this many counts: 32 MB.
STREAMED_BATCH = 2**22


class SharedCurve:
    """Bins that are even on the span's axis, as nearly as its grid allows."""

    def __init__(self, samples: Samples, span: Span) -> None:
        self.samples, self.span = samples, span
        self._is_equal = span.transform.is_linear and span.grid is None
        self._known = np.zeros((2, 0))
        # Counting chunks is a pass over them, so their counts are kept.
        self._counts: dict[int, Array] = {}

    def up_to(self, last: int) -> Floats:
        """Two rows, for M = 1 to `last`: with a density for each group, and with one for all."""
        if last > (done := self._known.shape[1]):
            self._known = np.hstack([self._known, *self._scores(done + 1, last)])
        return self._known[:, :last]

    def histogram(self, m: int) -> tuple[Bins, Array]:
        lefts, counts = self.end_to_end(np.array([m]))
        if self._is_equal:
            return Bins.equal(self.span.lo, self.span.hi, m), counts
        return Bins(np.append(lefts, self.span.hi), transform=self.span.transform), counts

    def end_to_end(self, ms: Ints) -> tuple[Floats, Array]:
        """The left edges of many M at once, and each group's counts."""
        lefts = self.span.left_edges(ms)
        if all(m in self._counts for m in ms.tolist()):
            return lefts, np.hstack([self._counts[m] for m in ms.tolist()])
        counts = self.samples.counts(lefts, ms)
        if self.samples.is_streamed:
            parts = np.split(counts, counting.starts(ms)[1:], axis=1)
            self._counts.update(zip(ms.tolist(), parts, strict=True))
        return lefts, counts

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        span, groups = self.span, len(self.samples.each)
        edges = STREAMED_BATCH // groups if self.samples.is_streamed else BATCH_EDGES // 4
        for ms in counting.batches(first, last, edges):
            lefts, counts = self.end_to_end(ms)
            starts, pooled = counting.starts(ms), counts.sum(axis=0)
            # The widths' term is linear in the counts, so it is the same for both rows.
            narrowness = self.samples.sizes.sum() * np.log(ms)
            if not self._is_equal:
                log_shares = np.log(counting.bin_counts(lefts, ms, span.hi))
                log_shares -= math.log(span.hi - span.lo)
                narrowness = -np.add.reduceat(pooled * log_shares, starts)
            apart = sum(_count_score(each, ms) for each in counts)
            yield np.array([apart, _count_score(pooled, ms)]) + narrowness * (ms > 1)


def _count_score(counts: Array, ms: Ints) -> Floats:
    n = counts[: ms[0]].sum()
    terms = np.add.reduceat(posterior.count_terms(counts, n), counting.starts(ms))
    return posterior.log_posterior(n, ms, terms, 0)


class SharedVariableCurve(SharedCurve):
    """Both rows sum over all edges from one lattice. Past its cells, bins are simply even."""

    def __init__(self, samples: Samples, span: Span, lattice: Floats) -> None:
        super().__init__(samples, span)
        self._lattice, self._cells, self._is_equal = lattice, len(lattice) - 1, False

    def end_to_end(self, ms: Ints) -> tuple[Floats, Array]:
        even = super().end_to_end
        found = (
            self._cuts[0].best(m) if m <= self._cells else even(np.array([m])) for m in ms.tolist()
        )
        lefts, counts = zip(*found, strict=True)
        return np.concatenate(lefts), np.hstack(counts)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        summed = [each.log_posterior(min(last, self._cells)) for each in self._cuts]
        yield np.array(summed)[:, first - 1 :]
        yield from super()._scores(max(first, self._cells + 1), last)

    @cached_property
    def _cuts(self) -> tuple[Cuts, Cuts]:
        counts = self.samples.counts(self._lattice[:-1], np.array([self._cells]))
        return Cuts(self._lattice, counts), Cuts(self._lattice, counts.sum(axis=0, keepdims=True))
