"""The frequency table: the distinct values and their counts, which is all that a check looks at.

No check sees the order of the rows, so weights and chunks get the same findings as a plain column.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.counting import BLOCK, gaps_up_to
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.samples.running_total import RunningTotal

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
MIN_COUNT = 5  # Fewer repeats than this happen by accident, or by copying a row.
MOST_FAULTS = 3  # A column can have this many spikes or gaps that are faults. More are its nature.
SHORT_SCALE = 25  # With no more steps, as in years of school, each has a popularity of its own.
SAME_POINT_STEPS = 0.1  # Closer values differ by storage noise, as 4.366 and 4.367 do in sixtieths.
SAME_COMMON_POINT_STEPS = 1e-3  # Two that both recur are both meant, unless within float32's noise.
NEXT_STEPS = 1.5  # Values that are closer than this are next to each other: halfway to two steps.
ENOUGH_DISTINCT = 5000  # Evenness is judged on so many values, so that its cost is bounded.
LUMPY_ROWS = 3  # From this `dispersion`, rows come in groups that share a value. Tuned.
AT_MEAN_SIGMAS = 0.02  # A value this close to the others' mean is it: by chance, 1 in 60 would be.


@dataclass(frozen=True)
class Frequencies:
    values: Floats
    counts: Ints
    n: int
    grid: Grid | None
    # False where the values are only the middles of narrow bins, which then make the grid.
    is_exact: bool = True

    @classmethod
    def of(cls, analysis: Analysis) -> "Frequencies":
        """Chunks with too many distinct values to tally are seen through their finest histogram."""
        sample = analysis.sample
        if sample.tally is None:
            counts = sample.counts(np.array([DEFAULT_LIMIT]))
            width = (sample.hi - sample.lo) / DEFAULT_LIMIT
            filled, first = np.flatnonzero(counts), sample.lo + width / 2
            return cls(first + filled * width, counts[filled], sample.n, Grid(width, first), False)
        values, counts = sample.tally
        # A grid is dear to find, and if no two decimals are equal it is too fine to matter.
        is_continuous = len(values) == sample.n and values[len(values) // 2] % 1
        grid = None if is_continuous else analysis.found_grid
        if grid is not None:
            # On a grid, 7.4 and 7.399999999999999 are one value.
            close = gaps_up_to(values, SAME_POINT_STEPS * grid.step)
            gaps = values[close + 1] - values[close]
            is_rare = np.minimum(counts[close], counts[close + 1]) < 2 * MIN_COUNT
            close = close[is_rare | (gaps <= SAME_COMMON_POINT_STEPS * grid.step)]
            if len(close):
                firsts = np.delete(np.arange(len(values)), close + 1)
                values, counts = values[firsts], np.add.reduceat(counts, firsts)
        return cls(values, counts, sample.n, grid)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def step(self) -> float:
        """Zero for values on no grid."""
        return 0.0 if self.grid is None else self.grid.step

    @property
    def has_repeats(self) -> bool:
        return self.is_exact and len(self) < self.n

    @property
    def span(self) -> float:
        return float(self.values[-1]) - float(self.values[0])

    @cached_property
    def median(self) -> float:
        return self.quantile(0.5)

    @cached_property
    def iqr(self) -> float:
        return self.quantile(0.75) - self.quantile(0.25)

    def position(self, share: float) -> int:
        """Which distinct value is this quantile."""
        rank = min(max(int(share * self.n), 0), self.n - 1)
        return rank if self.n == len(self.values) else int(self._before.position(rank))

    def quantile(self, share: float) -> float:
        return float(self.values[self.position(share)])

    def before(self, positions: Any) -> Any:
        """How many values come before each of these distinct ones."""
        return positions if self.n == len(self.values) else self._before[positions]

    def below(self, places: Any) -> Any:
        """How many values are less than each place."""
        return self.before(self.values.searchsorted(places))

    def count_near(self, places: Floats, tolerance: float) -> Ints:
        return np.asarray(self.below(places + tolerance) - self.below(places - tolerance))

    def stretch(self, first: int, last: int) -> tuple[float, float]:
        """The ends that take in all that the distinct values at these positions stand for."""
        slack = 0 if self.is_exact else self.step / 2
        return float(self.values[first]) - slack, float(self.values[last]) + slack

    def part(self, start: int, stop: int) -> "Frequencies":
        if stop - start == len(self):
            return self
        n = int(self.before(stop) - self.before(start))
        values, counts = self.values[start:stop], self.counts[start:stop]
        return Frequencies(values, counts, n, self.grid, self.is_exact)

    def between(self, low: float, high: float) -> "Frequencies":
        """Both ends included."""
        return self.part(
            int(self.values.searchsorted(low)), int(self.values.searchsorted(high, "right"))
        )

    def without(self, gone: Sequence[float]) -> "Frequencies":
        if not gone:
            return self
        at = self.values.searchsorted(gone).clip(max=len(self) - 1)
        at = at[self.values[at] == gone]
        values, n = np.delete(self.values, at), self.n - int(self.counts[at].sum())
        ones = np.broadcast_to(np.int64(1), n)  # It takes no memory.
        counts = ones if n == len(values) else np.delete(self.counts, at)
        return replace(self, values=values, counts=counts, n=n)

    @cached_property
    def positive(self) -> "Frequencies":
        return self.part(int(self.values.searchsorted(0, "right")), len(self))

    @property
    def small_count(self) -> int:
        """Of positive values: how many are under a tenth of their median, or one step from 0."""
        return self.between(0, max(self.median / 10, (1 + SAME_POINT_STEPS) * self.step)).n

    @property
    def nears_zero(self) -> bool:
        """Whether positive values lead down to zero, as amounts of rain do and heights do not.

        Of an exponential 7% are small, and of a log-normal 1% once σ is 1. A sample too small to
        show that needs only to spread well below its median.
        """
        is_spread = self.n < 200 and self.quantile(0.05) <= self.median / 2
        return is_spread or 100 * self.small_count >= self.n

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
    def dispersion(self) -> float:
        """The counts' variance over their mean, which is how many rows come at a time.

        It is 1 for independent values, 20 for a school's mean that is on each of its 20 pupils'
        rows, and near 0 for a design with equal numbers at every step. Each grid point's count is
        compared with the mean of its neighbours', after the tallest few spikes are cut down.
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
        # The second difference of three Poisson counts has 6 times their variance.
        return float(np.square(np.diff(dense, 2)).sum() / (6 * dense[1:-1].sum()))

    @cached_property
    def is_catalogue(self) -> bool:
        """Whether the values are a scattered few that recur, as a menu's prices or codes are."""
        is_scattered = self.is_exact and len(self) * self.step < self.iqr
        return self.n >= 2 * len(self) and is_scattered and self.dispersion >= LUMPY_ROWS

    @cached_property
    def _before(self) -> RunningTotal:
        return RunningTotal(self.counts)
