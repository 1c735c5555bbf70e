"""The distinct values and their counts, which is all that the checks on values look at.

No check sees the order of the rows, so weights and chunks get the same findings as a plain column.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.counting import BLOCK, gaps_up_to
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.samples.running_total import RunningTotal

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
SAME_POINT_STEPS = 0.1  # Closer values differ by storage noise, as 4.366 and 4.367 do in sixtieths.
OFTEN_COUNT = 10  # Two values that each occur this often are both meant, unless closer still:
SAME_COMMON_POINT_STEPS = 1e-3  # about the noise of float32 on a grid of 10,000 steps.
NEXT_STEPS = 1.5  # Values that are closer than this are next to each other: halfway to two steps.
MOST_FAULTS = 3  # A column can have this many spikes that are faults. More are its nature. Tuned.
SHORT_SCALE = 25  # With no more steps, as in years of school, each has a popularity of its own.
ENOUGH_DISTINCT = 20_000  # Evenness is judged on so many values, so that its cost is bounded.
AT_MEAN_SIGMAS = 0.02  # A value this close to the others' mean is it: by chance, 1 in 60 would be.
ROUND_IN_MIDDLE = 4  # A round number's unit fits at most this often into the middle half.
ROUND_OVER_DISTANCE = 5  # It is this many times the stretch in question, so a hit is seldom luck.
SMALL_OF_MEDIAN = 0.1  # A positive value is small up to this share of the median.
# Values near zero if this share of them are small. An exponential has 7%, and a log-normal has 1%
# once σ is 1. Tuned.
NEARS_ZERO_SHARE = 0.01


@dataclass(frozen=True)
class ValueCounts:
    values: Floats
    counts: Ints
    n: int
    grid: Grid | None
    # False where the values are only the middles of narrow bins, which then make the grid.
    is_exact: bool = True

    @classmethod
    def of(cls, tally: Tally, n: int, grid: Grid | None) -> "ValueCounts":
        """On a grid, 7.4 and 7.399999999999999 are one value."""
        values, counts = tally
        if grid is not None:
            close = gaps_up_to(values, SAME_POINT_STEPS * grid.step)
            gaps = values[close + 1] - values[close]
            is_rare = np.minimum(counts[close], counts[close + 1]) < OFTEN_COUNT
            close = close[is_rare | (gaps <= SAME_COMMON_POINT_STEPS * grid.step)]
            if len(close):
                firsts = np.delete(np.arange(len(values)), close + 1)
                values, counts = values[firsts], np.add.reduceat(counts, firsts)
        return cls(values, counts, n, grid)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def step(self) -> float:
        """Zero for values on no grid."""
        return 0.0 if self.grid is None else self.grid.step

    @property
    def span(self) -> float:
        return float(self.values[-1] - self.values[0])

    @property
    def middle(self) -> float:
        """The width of the middle half of the values."""
        return self.quantile(0.75) - self.quantile(0.25)

    def stretch(self, first: float, last: float) -> tuple[float, float]:
        """The ends that take in every value that these two distinct ones stand for."""
        if not self.is_exact:
            return first - self.step / 2, last + self.step / 2
        return first, last

    def without(self, positions: Collection[int]) -> "ValueCounts":
        if not positions:
            return self
        gone = list(positions)
        n = self.n - int(self.counts[gone].sum())
        values = np.delete(self.values, gone)
        ones = np.broadcast_to(np.int64(1), n) if n == len(values) else None
        counts = np.delete(self.counts, gone) if ones is None else ones
        return replace(self, values=values, counts=counts, n=n)

    def without_values(self, values: Sequence[float]) -> "ValueCounts":
        at = self.values.searchsorted(values).clip(max=len(self) - 1)
        return self.without(at[self.values[at] == values].tolist())

    def part(self, start: int, stop: int) -> "ValueCounts":
        n = int(self.before(stop) - self.before(start))
        return replace(self, values=self.values[start:stop], counts=self.counts[start:stop], n=n)

    def count_at(self, places: Floats, tolerance: float) -> Ints:
        """The count of the value at each place, or zero where there is none."""
        nearest = np.minimum(self.values.searchsorted(places - tolerance), len(self.values) - 1)
        return np.where(np.abs(self.values[nearest] - places) <= tolerance, self.counts[nearest], 0)

    def before(self, positions: Any) -> Any:
        """How many values come before each of these distinct ones."""
        return positions if self.n == len(self) else self._before[positions]

    def position(self, share: float) -> int:
        """Which distinct value is this quantile."""
        return int(self.positions(np.array(share)))

    def positions(self, shares: Floats) -> Ints:
        ranks = np.minimum((shares * self.n).astype(np.int64), self.n - 1)
        return ranks if self.n == len(self) else self._before.position(ranks)

    def quantile(self, share: float) -> float:
        return float(self.values[self.position(share)])

    def has_round_number(self, low: float, high: float) -> bool:
        """Whether a number other than 0 lies between these, that is round for values so spread.

        It is a multiple of a unit that is 1 or 5 times a power of ten.
        """
        least = max(ROUND_OVER_DISTANCE * (high - low), self.middle / ROUND_IN_MIDDLE)
        if not 0 < least < np.finfo(np.float64).max / 10:
            return False
        unit = 10 ** math.ceil(math.log10(least) - 1e-6)
        unit = unit / 2 if unit / 2 >= least * (1 - 1e-6) else unit
        multiple = math.floor(high / unit + 1e-6)
        return bool(multiple != 0 and multiple >= low / unit - 1e-6)

    def has_mean(self, value: float) -> bool:
        """Whether this value is the mean of all the others."""
        total = squares = others = 0.0
        for start in range(0, len(self), BLOCK):
            offsets = self.values[start : start + BLOCK].astype(np.float64) - value
            weights = self.counts[start : start + BLOCK] * (offsets != 0)
            total, squares = total + offsets @ weights, squares + offsets**2 @ weights
            others += weights.sum()
        return bool(abs(total) <= AT_MEAN_SIGMAS * math.sqrt(squares * others))

    @cached_property
    def positive(self) -> "ValueCounts":
        return self.part(int(self.values.searchsorted(0, "right")), len(self))

    @property
    def small_count(self) -> int:
        """Of positive values: how many are small beside their median, or one step from 0."""
        small = max(SMALL_OF_MEDIAN * self.quantile(0.5), (1 + SAME_POINT_STEPS) * self.step)
        return int(self.before(self.values.searchsorted(small, "right")))

    @property
    def nears_zero(self) -> bool:
        """Whether positive values lead down to zero, as amounts of rain do and heights do not."""
        return self.small_count >= NEARS_ZERO_SHARE * self.n

    @cached_property
    def clump(self) -> float:
        """How many rows come at a time: 1 for independent values, 20 for a school's mean that is
        on each of its 20 pupils' rows, and near 0 for a design with equal numbers at every step.

        It is the squared difference of each grid point's count from the mean of its neighbours',
        over the 1.5 times the count that chance gives. The tallest few spikes are cut down first.
        """
        start = max(0, (len(self) - ENOUGH_DISTINCT) // 2)
        part = slice(start, start + ENOUGH_DISTINCT)
        counts = self.counts[part].astype(np.float64)
        if len(counts) <= 2 * MOST_FAULTS:
            return 1.0
        padded = np.pad(counts, 1, mode="reflect")
        beside = np.maximum(padded[:-2], padded[2:])
        spikes = np.argpartition(beside - counts, MOST_FAULTS)[:MOST_FAULTS]
        counts[spikes] = np.minimum(counts, beside)[spikes]
        # Any run of empty grid points differs from its neighbours as a run of two does.
        steps = np.full(len(counts) - 1, 3)
        if self.grid is not None:
            steps = np.rint(np.diff(self.values[part]) / self.step).clip(1, 3).astype(np.int64)
        dense = np.zeros(steps.sum() + 1)
        dense[np.append(0, np.cumsum(steps))] = counts
        return float(np.square(np.diff(dense, 2) / 2).sum() / (1.5 * dense[1:-1].sum()))

    @cached_property
    def _before(self) -> RunningTotal:
        return RunningTotal(self.counts)


@once
def repeats_of(analysis: Analysis) -> ValueCounts:
    """Chunks with too many distinct values to tally are seen through their finest histogram."""
    sample = analysis.sample
    if sample.tally is not None:
        return ValueCounts.of(sample.tally, sample.n, analysis.found_grid)
    counts = sample.counts(np.array([DEFAULT_LIMIT]))
    width = (sample.hi - sample.lo) / DEFAULT_LIMIT
    filled, first = np.flatnonzero(counts), sample.lo + width / 2
    return ValueCounts(first + filled * width, counts[filled], sample.n, Grid(width, first), False)
