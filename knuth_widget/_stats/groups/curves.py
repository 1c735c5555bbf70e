"""The log posterior over M of groups that share their edges."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.variable import Cuts
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.groups.samples import Samples
from knuth_widget._stats.samples.sample import BATCH_EDGES

# Each batch of chunked groups is a pass over them, so it takes this many counts: 32 MB.
STREAMED_BATCH = 2**22


class SharedCurve:
    """Bins that are even on the span's axis, as nearly as its grid allows."""

    is_variable = False

    def __init__(self, samples: Samples, span: Span) -> None:
        self.samples, self.span = samples, span
        self.is_equal = span.transform.is_linear and span.grid is None
        self._known = np.zeros(0)
        # Counting chunks is a pass over them, so their counts are kept.
        self._counts: dict[int, Array] = {}

    def up_to(self, last: int) -> Floats:
        """For M = 1 to `last`, the sum of the groups' own log posteriors."""
        if last > (done := len(self._known)):
            self._known = np.concatenate([self._known, *self._scores(done + 1, last)])
        return self._known[:last]

    def histogram(self, m: int) -> tuple[Bins, Array]:
        lefts, counts = self.end_to_end(np.array([m]))
        if self.is_equal:
            return Bins.equal(self.span.lo, self.span.hi, m), counts
        edges = np.append(lefts, self.span.hi)
        return Bins(edges, transform=self.span.transform, is_variable=self.is_variable), counts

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
            pooled, sizes, starts = counts.sum(axis=0), self.samples.sizes, counting.starts(ms)
            narrowness = sizes.sum() * np.log(ms)
            if not self.is_equal:
                log_shares = span.log_shares(lefts, ms, as_drawn=self.is_variable)
                narrowness = -np.add.reduceat(pooled * log_shares, starts) * (ms > 1)
            terms = np.add.reduceat(posterior.count_terms(counts, sizes.sum()), starts, axis=1)
            each = (
                posterior.log_posterior(n, ms, own, 0) for n, own in zip(sizes, terms, strict=True)
            )
            yield sum(each, start=narrowness)


class SharedVariableCurve(SharedCurve):
    """The posterior sums over all edges from one lattice. Past its cells, bins are simply even."""

    is_variable = True

    def __init__(self, samples: Samples, span: Span, lattice: Floats) -> None:
        super().__init__(samples, span)
        self._lattice, self._cells, self.is_equal = lattice, len(lattice) - 1, False

    def end_to_end(self, ms: Ints) -> tuple[Floats, Array]:
        even = super().end_to_end
        if ms.max() <= self._cells:
            return self._cuts.best(ms)
        found = (self._cuts.best(m) if m[0] <= self._cells else even(m) for m in ms[:, None])
        lefts, counts = zip(*found, strict=True)
        return np.concatenate(lefts), np.hstack(counts)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        yield self._cuts.log_posterior(min(last, self._cells))[first - 1 :]
        yield from super()._scores(max(first, self._cells + 1), last)

    @cached_property
    def _cuts(self) -> Cuts:
        counts = self.samples.counts(self._lattice[:-1], np.array([self._cells]))
        return Cuts(self._lattice, counts, self.span.transform)
