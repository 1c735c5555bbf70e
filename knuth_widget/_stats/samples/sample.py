"""A set of values that can be counted into bins."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._input.period import SAME_LENGTH, WRAP_ERROR_ULPS
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.samples.dither import dither
from knuth_widget._stats.samples.long_tails import LongTails
from knuth_widget._stats.samples.running_total import RunningTotal, tally_sorted
from knuth_widget._stats.samples.spread import Spread

# A batch of edges and its temporaries take a few MB, or about as much as a larger input.
BATCH_EDGES = 2**17
# Each count of unsorted values is a pass over them, so after a few it pays to sort.
QUESTIONS_BEFORE_SORTING = 2
# A *glance* looks at this many values, which is enough to see that they lie on no coarse grid.
GLANCE_VALUES = 256
# If those span less than this share of the range, there is a long tail. A Gaussian's span half.
LONG_TAIL_GLANCE_SHARE = 1 / 3
# A sweep of fewer edges than this is over before a shorter way could be set up. Measured.
FEWEST_EDGES_FOR_TAILS = 2**13


class Sample(ABC):
    """`n` values, binned between `lo` and `hi`."""

    n: int
    lo: float
    hi: float
    # The counts for M = 1, 2, …, while a caller that will ask for them again and again keeps them.
    counted: Sequence[Ints] = ()
    # The sampling weight, as the user gave it, that a count of one stands for.
    weight_unit = 1.0

    @abstractmethod
    def below(self, edges: Floats) -> Ints:
        """How many values are less than each edge. The edges lie within `lo` and `hi`."""

    @abstractmethod
    def at_ranks(self, ranks: Ints) -> Floats:
        """The values at these places in sorted order, counted from zero."""

    @abstractmethod
    def dithered(self, step: float, seed: int, spread: Spread | None = None) -> "Sample":
        """With noise of one step, or for the ties of `spread` over their own stretch."""

    @property
    @abstractmethod
    def tally(self) -> Tally | None:
        """The distinct values and their multiplicities, or None if too many to keep."""

    @property
    @abstractmethod
    def std(self) -> float: ...

    @property
    def size(self) -> float:
        """The N of the formulas, which all counts add up to."""
        return self.n

    def only(self, is_kept: Mask, lo: float, hi: float) -> "Sample":
        """The rows of some of the values in `tally`, binned between new ends."""
        raise NotImplementedError

    def below_any(self, edges: Floats) -> Ints:
        """Like `below`, for edges that may lie anywhere."""
        below = self.below(edges.clip(self.lo, self.hi))
        below[edges > self.hi] = self.size
        return below

    def at_values(self, values: Floats) -> Ints:
        """The count at exactly each of these."""
        return self.below_any(np.nextafter(values, np.inf)) - self.below_any(values)

    def variance_below(self, edges: Floats) -> Array:
        """The variance of `below_any` as a Poisson count: itself, unless values have weights."""
        return self.below_any(edges)

    def counts(self, ms: Ints) -> Ints:
        """The bin counts of each M, end to end."""
        if ms.max() <= len(self.counted):
            return np.concatenate([self.counted[m - 1] for m in ms.tolist()])
        below = self.below(counting.left_edges(self.lo, self.hi, ms))
        return counting.bin_counts(below, ms, self.size)

    def equal_bins(self, m: int) -> Bins:
        return Bins.equal(self.lo, self.hi, m)

    def count(self, bins: Bins) -> Ints:
        """The count in each of `bins`, which cover every value unless they were given."""
        if bins.is_even and (bins.lo, bins.hi) == (self.lo, self.hi):
            return self.counts(np.array([len(bins)]))
        return in_bins(bins, self.below_any, self.size)

    def variances(self, bins: Bins) -> Floats | None:
        """Each bin's sum of squared sampling weights, if there are any."""
        return None

    def std_factors(self, lefts: Floats, ms: Ints, counts: Array) -> Floats:
        """`errors.std_factors` for the left edges and the counts of each M, end to end."""
        return np.ones(len(counts))

    def sweep(self, first: int, last: int) -> Iterator[tuple[Ints, Ints]]:
        """Every M from `first` to `last` with its counts, in batches of bounded memory."""
        for ms in counting.batches(first, last, self._batch_edges):
            yield ms, self.counts(ms)

    def summed_terms(self, first: int, last: int) -> Iterator[tuple[Ints, Floats]]:
        """Like `sweep`, with each M's sum of `posterior.count_terms` in place of its counts."""
        for ms, counts in self.sweep(first, last):
            yield ms, np.add.reduceat(posterior.count_terms(counts, self.size), counting.starts(ms))

    @property
    def _batch_edges(self) -> int:
        return BATCH_EDGES


def in_bins(bins: Bins, below: Callable[[Floats], Array], total: Any) -> Array:
    """The sum in each bin, given the sum `below` any edges and the `total`."""
    if not bins.is_given:
        return np.diff(below(bins.edges[1:-1]), prepend=0, append=total)
    if bins.turn is None:
        return np.diff(below(np.append(bins.edges[:-1], np.nextafter(bins.hi, np.inf))))
    start, end = bins.turn
    turns = np.floor((bins.edges - start) / (end - start)).astype(np.int64)
    # Taking off a turn leaves float error, which must not move a value that lies on an edge.
    slack = (turns != 0) * WRAP_ERROR_ULPS * np.spacing(np.abs(bins.edges) + (end - start))
    sums = below(bins.edges - turns * (end - start) - slack) + turns * total
    if math.isclose(bins.hi - bins.lo, end - start, rel_tol=SAME_LENGTH):
        sums[-1] = sums[0] + total
    return np.asarray(np.diff(sums))


class HeldSample(Sample):
    """Values in memory, perhaps with frequencies. It owns the array and sorts it when needed."""

    def __init__(
        self, values: Floats, weights: Ints | None, lo: float, hi: float, *, is_sorted: bool = False
    ) -> None:
        self.lo, self.hi = lo, hi
        self._values, self._sorted, self._questions = values, is_sorted, 0
        # For weighted values, the total weight before each one.
        self._before: RunningTotal | None = None
        self.n = len(values)
        if weights is not None:
            order = slice(None) if is_sorted else values.argsort()
            self._values, self._sorted = values[order], True
            self._before = RunningTotal(weights[order])
            self.n = int(self._before[len(values)])

    def below(self, edges: Floats) -> Ints:
        self._questions += 1
        is_early = not self._sorted and self._questions <= QUESTIONS_BEFORE_SORTING
        if is_early and counting.suits_cells(len(self._values), len(edges)):
            return counting.count_below(self._values, edges, self.lo, self.hi)
        places = counting.count_below_sorted(self._in_order(), edges)
        return places if self._before is None else self._before[places]

    def summed_terms(self, first: int, last: int) -> Iterator[tuple[Ints, Floats]]:
        tails = None
        if last > len(self.counted) and last**2 - first**2 >= 2 * FEWEST_EDGES_FOR_TAILS:
            glanced = self.glance[-1] - self.glance[0]
            if self._sorted or glanced < LONG_TAIL_GLANCE_SHARE * (self.hi - self.lo):
                tails = LongTails(self._in_order(), self.lo, self.hi, first, last)
        if tails is None or not tails.is_quicker:
            yield from super().summed_terms(first, last)
            return
        sums = []
        for cuts in tails.cuts():
            below = cuts if self._before is None else self._before[cuts]
            sums.append(posterior.count_terms(below[:, 1:] - below[:, :-1], self.n).sum(axis=1))
        yield np.arange(first, last + 1), np.concatenate(sums)

    def at_ranks(self, ranks: Ints) -> Floats:
        if self._before is not None:
            ranks = self._before.position(ranks)
        return self._in_order()[ranks]

    def dithered(self, step: float, seed: int, spread: Spread | None = None) -> "HeldSample":
        values, weights = dither(*self.tally, step, seed, spread)
        return HeldSample(values, weights, *self.noisy_ends(values))

    def noisy_ends(self, noisy: Floats) -> tuple[float, float]:
        """The noise sets each end of a dithered copy, unless `range=` reaches past the data."""
        least, most = self.tally[0][[0, -1]]
        lo = min(float(noisy.min()), self.lo if self.lo < least else math.inf)
        hi = max(float(noisy.max()), self.hi if self.hi > most else -math.inf)
        return (lo, hi) if lo < hi else (self.lo, self.hi)

    def only(self, is_kept: Mask, lo: float, hi: float) -> "HeldSample":
        values, counts = self.tally
        return HeldSample(values[is_kept], counts[is_kept], lo, hi, is_sorted=True)

    def distinct(self) -> "HeldSample":
        """The same values, each counted once."""
        values = self.tally[0]
        if len(values) == self.n:
            return self
        return HeldSample(values, None, self.lo, self.hi, is_sorted=True)

    @cached_property
    def glance(self) -> Floats:
        """A few of the values, in order, at no cost that grows with the sample."""
        return np.sort(self._values[:: max(1, len(self._values) // GLANCE_VALUES)])

    @cached_property
    def tally(self) -> Tally:
        if self._before is None:
            values, counts = tally_sorted(self._in_order())
            if len(values) == self.n:
                return values, counts
        else:
            firsts = np.flatnonzero(np.append(True, self._values[1:] != self._values[:-1]))
            values, counts = self._values[firsts], np.add.reduceat(self._before.counts, firsts)
        # From here on each value is held once, with its weight, which frees the sorted copy.
        self._values, self._before = values, RunningTotal(counts)
        return values, counts

    @cached_property
    def std(self) -> float:
        values, counts = self.tally
        deviations = values - np.einsum("i,i", values, counts) / self.n
        return math.sqrt(np.einsum("i,i,i", deviations, deviations, counts) / self.n)

    @property
    def _batch_edges(self) -> int:
        return max(BATCH_EDGES, len(self._values) // 8)

    def _in_order(self) -> Floats:
        if not self._sorted:
            self._values.sort()
            self._sorted = True
        return self._values
