"""The log posterior over M of groups that share their edges, and each M's Bayes factors."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.variable import Cuts
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.groups.difference import (
    FEW_GROUPS,
    allowance_for_chance,
    count_score,
    is_sparse,
    lone_scores,
)
from knuth_widget._stats.groups.samples import Samples
from knuth_widget._stats.samples.sample import BATCH_EDGES

# Each batch of chunked groups is a pass over them, so it takes this many counts: 32 MB.
STREAMED_BATCH = 2**22


class SharedCurve:
    """Bins that are even on the span's axis, as nearly as its grid allows."""

    def __init__(self, samples: Samples, span: Span) -> None:
        self.samples, self.span = samples, span
        self._is_equal = span.transform.is_linear and span.grid is None
        self._has_many = len(samples.each) > FEW_GROUPS
        self._known = np.zeros((3, 0))
        # Counting chunks is a pass over them, so their counts are kept.
        self._counts: dict[int, Array] = {}

    def up_to(self, last: int) -> Floats:
        """Three rows, for M = 1 to `last`: the joint log posterior, and two log Bayes factors.

        The first is that every group has its own density, and the second that the groups differ
        only in that one of them does. Both are against one density for all.
        """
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
            pooled, sizes = counts.sum(axis=0), self.samples.sizes
            narrowness = sizes.sum() * np.log(ms)
            if not self._is_equal:
                log_shares = np.log(counting.bin_counts(lefts, ms, span.hi))
                log_shares -= math.log(span.hi - span.lo)
                narrowness = -np.add.reduceat(pooled * log_shares, counting.starts(ms)) * (ms > 1)
            # The widths' term is linear in the counts, so it drops out of every factor.
            own = np.array([count_score(each, ms) for each in counts])
            apart, shared = own.sum(axis=0), count_score(pooled, ms)
            each_differs = apart - shared - allowance_for_chance(pooled, sizes, ms)
            one_differs = each_differs
            if self._has_many:
                one_differs = lone_scores(counts, own, sizes, ms) - shared
            yield np.array([apart + narrowness, each_differs, one_differs])


class SharedVariableCurve(SharedCurve):
    """Both posteriors sum over all edges from one lattice. Past its cells, bins are simply even."""

    def __init__(self, samples: Samples, span: Span, lattice: Floats) -> None:
        super().__init__(samples, span)
        self._lattice, self._cells, self._is_equal = lattice, len(lattice) - 1, False

    def end_to_end(self, ms: Ints) -> tuple[Floats, Array]:
        even = super().end_to_end
        if ms.max() <= self._cells:
            return self._cuts[0].best(ms)
        found = (self._cuts[0].best(m) if m[0] <= self._cells else even(m) for m in ms[:, None])
        lefts, counts = zip(*found, strict=True)
        return np.concatenate(lefts), np.hstack(counts)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        ms, sizes = np.arange(1, min(last, self._cells) + 1), self.samples.sizes
        apart, shared = (each.log_posterior(len(ms)) for each in self._cuts)
        each_differs, even = apart - shared, SharedCurve(self.samples, self.span)
        if len(sparse := ms[is_sparse(sizes, ms)]):
            # Of all the edges that are summed over, the even and the best ones stand for the rest.
            best = self._cuts[1].best(sparse)[1][0]
            both = best, even.end_to_end(sparse)[1].sum(axis=0)
            allowances = [allowance_for_chance(pooled, sizes, sparse) for pooled in both]
            each_differs[sparse - 1] -= np.maximum(*allowances)
        # A programme for each group would take seconds, so a lone one is looked for in even bins.
        one_differs = even.up_to(len(ms))[2] if self._has_many else each_differs
        yield np.array([apart, each_differs, one_differs])[:, first - 1 :]
        yield from super()._scores(max(first, self._cells + 1), last)

    @cached_property
    def _cuts(self) -> tuple[Cuts, Cuts]:
        counts = self.samples.counts(self._lattice[:-1], np.array([self._cells]))
        return Cuts(self._lattice, counts), Cuts(self._lattice, counts.sum(axis=0, keepdims=True))
