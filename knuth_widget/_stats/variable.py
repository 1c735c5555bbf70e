"""Bins of variable width, whose edges are chosen from a lattice.

With a uniform prior on the C(G − 1, M − 1) choices of edges among G cells, the score splits by
bin. So one dynamic programme sums it over all choices, and another finds the best one.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curve import SpanCurve
from knuth_widget._stats.lattice import CELLS, lattice
from knuth_widget._stats.sample import Sample
from knuth_widget._stats.span import Span

# Terms are floored here, just above where float64 underflows ...
LOG_FLOOR = -345.0
# ... so a sum of them that is larger than this has lost nothing.
SMALLEST_EXACT_SUM = math.exp(-300)


class VariableCurve(SpanCurve):
    """The posterior of an M sums over all edges. Its histogram has the most probable ones."""

    def __init__(self, sample: Sample, span: Span | None = None, cells: int = CELLS) -> None:
        super().__init__(sample, span)
        self._edges = lattice(sample, self.span, cells)
        self._cells = len(self._edges) - 1
        # For M bins, at index M − 1: the edge before each lattice edge, on the best way to it.
        self._before: list[Ints] = []
        self._best_so_far = np.zeros(1)

    @property
    def most_bins(self) -> int:
        return self._cells

    def end_to_end(self, ms: Ints) -> tuple[Floats, Ints]:
        lefts, counts = zip(*map(self._chosen, ms.tolist()), strict=True)
        return np.concatenate(lefts), np.concatenate(counts)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        cells = self._cells
        ms = np.arange(first, min(last, cells) + 1)
        choices = gammaln(cells) - gammaln(ms) - gammaln(cells - ms + 1)
        sums = np.fromiter(_log_sums(self._bin_scores), np.float64, min(last, cells))[first - 1 :]
        yield posterior.log_posterior(self.sample.size, ms, sums, -choices)
        if last > cells:
            yield self.scores(np.arange(max(first, cells + 1), last + 1))

    @cached_property
    def _lattice(self) -> tuple[Floats, Ints]:
        """Its edges, and the count below each."""
        counts = self.sample.count(Bins(self._edges))
        return self._edges, np.concatenate([[0], np.cumsum(counts)])

    @cached_property
    def _bin_scores(self) -> Floats:
        """What a bin from edge i to edge j adds to the score, at [j, i]; −∞ unless i < j."""
        edges, below = self._lattice
        is_bin = np.tri(len(edges), k=-1, dtype=bool)
        counts, widths = (np.subtract.outer(each, each)[is_bin] for each in (below, edges))
        log_shares = np.log(widths) - math.log(edges[-1] - edges[0])
        scores = np.full(is_bin.shape, -np.inf)
        scores[is_bin] = posterior.count_terms(counts, self.sample.size) - counts * log_shares
        return scores

    def _chosen(self, m: int) -> tuple[Floats, Ints]:
        if m > self._cells:
            return super().end_to_end(np.array([m]))
        while (done := len(self._before)) < m:
            reached = self._best_so_far
            ways = self._bin_scores[done + 1 :, done : done + len(reached)] + reached
            before = ways.argmax(axis=1)
            self._best_so_far = ways[np.arange(len(ways)), before]
            self._before.append(before + done)
        path = [self._cells]
        for k in range(m, 0, -1):
            path.append(self._before[k - 1].item(path[-1] - k))
        chosen = np.array(path[::-1])
        edges, below = self._lattice[0][chosen], self._lattice[1][chosen]
        return edges[:-1], below[1:] - below[:-1]


def _log_sums(scores: Floats) -> Iterator[float]:
    """log Σ exp(total score) over all ways across the lattice in M bins, for M = 1, 2, ….

    Each step is a log-sum-exp over the whole matrix. Its exponentials are kept, and later steps
    are products with them, twenty times quicker, for as long as nothing underflows.
    """
    reached = scores[1:, 0]  # Over the edges from M on.
    kernel = sources = targets = np.zeros(0)
    while True:
        yield float(reached[-1])
        size = len(reached) - 1
        if len(kernel):
            change = reached[:-1] - sources[-size:]
            peak = change.max()
            sums = kernel[-size:, -size:] @ np.exp(np.maximum(change - peak, LOG_FLOOR))
            if sums.min() > SMALLEST_EXACT_SUM:
                reached = targets[-size:] + peak + np.log(sums)
                continue
        sources = reached[:-1]
        kernel = scores[-size:, -size - 1 : -1] + sources
        targets = kernel.max(axis=1)
        kernel -= targets[:, None]
        np.exp(np.maximum(kernel, LOG_FLOOR, out=kernel), out=kernel)
        reached = targets + np.log(kernel.sum(axis=1))
