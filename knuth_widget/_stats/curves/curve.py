"""The log posterior as a function of the number of bins, for edges that M alone decides."""

from collections.abc import Iterator, Sequence

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import BATCH_EDGES, Sample


class Curve:
    """The paper's equal bins. It is worked out as far as it has been asked for."""

    def __init__(self, sample: Sample, span: Span | None = None) -> None:
        self.sample = sample
        self.span = span or Span(sample.lo, sample.hi)
        self._known = np.zeros(0)

    @property
    def most_bins(self) -> int:
        """The largest M for which the edges keep their rule. Past it they are simply even."""
        return self.span.points

    def of(self, sample: Sample) -> "Curve":
        """The same kind of curve for other values."""
        return type(self)(sample, self.span)

    def up_to(self, last: int) -> Floats:
        """The values for M = 1 to `last`."""
        if last > len(self._known):
            self._known = np.concatenate([self._known, *self._scores(len(self._known) + 1, last)])
        return self._known[:last]

    def best(self, last: int) -> int:
        """The mode (equation 32). Of equally probable M, the smallest."""
        return int(self.up_to(last).argmax()) + 1

    def bins(self, m: int) -> Bins:
        return self.sample.equal_bins(m)

    def histogram(self, m: int) -> tuple[Bins, Ints]:
        """The bins for this M, and their counts."""
        return self.sample.equal_bins(m), self.sample.counts(np.array([m]))

    def histograms(self, ms: Sequence[int]) -> list[tuple[Bins, Ints]]:
        counts = np.split(self.sample.counts(np.array(ms)), np.cumsum(ms)[:-1])
        return list(zip(map(self.sample.equal_bins, ms), counts, strict=True))

    def end_to_end(self, ms: Ints) -> tuple[Floats, Ints]:
        """The left edges and the counts of many M at once. Each M's last edge is the span's."""
        return counting.left_edges(self.span.lo, self.span.hi, ms), self.sample.counts(ms)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        for ms, terms in self.sample.summed_terms(first, last):
            yield posterior.log_posterior(self.sample.size, ms, terms)


class SpanCurve(Curve):
    """Bins that are even on the span's axis, as nearly as its grid allows."""

    is_variable = False

    def __init__(self, sample: Sample, span: Span | None = None) -> None:
        super().__init__(sample, span)
        # Counting may be a pass over a billion values, so what the scores needed is kept.
        self._counts: dict[int, Ints] = {}

    def bins(self, m: int) -> Bins:
        return self.histogram(m)[0]

    def histogram(self, m: int) -> tuple[Bins, Ints]:
        return self.histograms([m])[0]

    def histograms(self, ms: Sequence[int]) -> list[tuple[Bins, Ints]]:
        edges, joined = self.end_to_end(np.array(ms))
        span, varies = self.span, self.is_variable
        lefts, counts = np.split(edges, np.cumsum(ms)[:-1]), np.split(joined, np.cumsum(ms)[:-1])
        return [
            (Bins(np.append(left, span.hi), transform=span.transform, is_variable=varies), count)
            for left, count in zip(lefts, counts, strict=True)
        ]

    def end_to_end(self, ms: Ints) -> tuple[Floats, Ints]:
        if new := [m for m in ms.tolist() if m not in self._counts]:
            self.scores(np.array(new))
        return self.span.left_edges(ms), np.concatenate([self._counts[m] for m in ms.tolist()])

    def scores(self, ms: Ints) -> Floats:
        """The log posterior of any few M, in one count."""
        sample, span, starts = self.sample, self.span, counting.starts(ms)
        edges = span.left_edges(ms)
        below = sample.below_any(edges)
        below[starts] = 0
        counts = counting.bin_counts(below, ms, sample.size)
        self._counts.update(zip(ms.tolist(), np.split(counts, starts[1:]), strict=True))
        log_shares = span.log_shares(edges, ms, as_drawn=self.is_variable)
        terms = np.add.reduceat(posterior.count_terms(counts, sample.size), starts)
        narrowness = -np.add.reduceat(counts * log_shares, starts)
        return posterior.log_posterior(sample.size, ms, terms, narrowness)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        return map(self.scores, counting.batches(first, last, BATCH_EDGES))
