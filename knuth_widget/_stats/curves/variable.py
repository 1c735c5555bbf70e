"""Bins of variable width, whose edges are chosen from a lattice.

With a uniform prior on the C(G − 1, M − 1) choices of edges among G cells, the score splits by
bin. So one dynamic programme sums it over all choices, and another finds the best one.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.curve import SpanCurve
from knuth_widget._stats.grids.lattice import CELLS, lattice
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.transform import LINEAR, Transform

# Logarithms of terms are raised to this, so that a product of two terms does not underflow.
LOG_FLOOR = -345.0
# A sum above this is e^45 times any raised term, and so is exact in spite of them.
SMALLEST_EXACT_SUM = math.exp(-300)


class Cuts:
    """Every way to cut a lattice into bins, for one set of values or for several that share them.

    `counts` has a row for each set, with its count in each cell. A bar is flat on the axis that it
    is drawn on, so its width is taken there.
    """

    def __init__(self, edges: Floats, counts: Array, transform: Transform = LINEAR) -> None:
        self._edges, self._drawn, self.cells = edges, transform.forward(edges), len(edges) - 1
        self._below = np.pad(np.cumsum(counts, axis=1), [(0, 0), (1, 0)])
        # For M bins, at index M − 1: the edge before each lattice edge, on the best way to it.
        self._before: list[Ints] = []
        self._best_so_far = np.zeros(1)

    def log_posterior(self, last: int) -> Floats:
        """For M = 1 to `last`, summed over all edges. The sets' own terms add."""
        ms, cells = np.arange(1, last + 1), self.cells
        choices = gammaln(cells) - gammaln(ms) - gammaln(cells - ms + 1)
        sums = np.fromiter(_log_sums(self._bin_scores), np.float64, last)
        first, *others = self._below[:, -1].tolist()
        rest = sum(posterior.log_posterior(n, ms, 0, 0) for n in others)
        return posterior.log_posterior(first, ms, sums, -choices) + rest

    def best(self, ms: Ints) -> tuple[Floats, Array]:
        """For each M, end to end: its most probable left edges, and each set's counts in them."""
        most = int(ms.max())
        while (done := len(self._before)) < most:
            reached = self._best_so_far
            ways = self._bin_scores[done + 1 :, done : done + len(reached)] + reached
            before = ways.argmax(axis=1)
            self._best_so_far = ways[np.arange(len(ways)), before]
            self._before.append(before + done)
        # A column for each M, traced back from the last edge. Past its M bins it stays there.
        is_bin = np.arange(most)[:, None] < ms
        paths = np.full((most + 1, len(ms)), self.cells, dtype=np.intp)
        for k in range(most, 0, -1):
            np.copyto(paths[k - 1], self._before[k - 1][paths[k] - k], where=is_bin[k - 1])
        lefts, rights = paths[:-1].T[is_bin.T], paths[1:].T[is_bin.T]
        return self._edges[lefts], self._below[:, rights] - self._below[:, lefts]

    @cached_property
    def _bin_scores(self) -> Floats:
        """What a bin from edge i to edge j adds to the score, at [j, i]; −∞ unless i < j."""
        edges = self._drawn
        is_bin = np.tri(len(edges), k=-1, dtype=bool)
        log_shares = np.log(np.subtract.outer(edges, edges)[is_bin])
        log_shares -= math.log(edges[-1] - edges[0])
        total = np.zeros(len(log_shares))
        for below in self._below:
            counts = np.subtract.outer(below, below)[is_bin]
            total += posterior.count_terms(counts, below[-1]) - counts * log_shares
        scores = np.full(is_bin.shape, -np.inf)
        scores[is_bin] = total
        return scores


class VariableCurve(SpanCurve):
    """The posterior of an M sums over all edges. Its histogram has the most probable ones."""

    is_variable = True

    def __init__(self, sample: Sample, span: Span | None = None, cells: int = CELLS) -> None:
        super().__init__(sample, span)
        self.lattice = lattice(sample, self.span, cells)

    @property
    def most_bins(self) -> int:
        return len(self.lattice) - 1

    def end_to_end(self, ms: Ints) -> tuple[Floats, Ints]:
        if ms.max() <= self.most_bins:
            lefts, (counts,) = self._cuts.best(ms)
            return lefts, counts
        even = super().end_to_end
        found = (self.end_to_end(m) if m[0] <= self.most_bins else even(m) for m in ms[:, None])
        each_lefts, each_counts = zip(*found, strict=True)
        return np.concatenate(each_lefts), np.concatenate(each_counts)

    def _scores(self, first: int, last: int) -> Iterator[Floats]:
        cells = self.most_bins
        yield self._cuts.log_posterior(min(last, cells))[first - 1 :]
        if last > cells:
            yield self.scores(np.arange(max(first, cells + 1), last + 1))

    @cached_property
    def _cuts(self) -> Cuts:
        return Cuts(self.lattice, self.sample.count(Bins(self.lattice))[None], self.span.transform)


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
