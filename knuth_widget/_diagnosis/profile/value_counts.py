"""The distinct values and their counts, which is all that the checks on values look at.

No check sees the order of the rows, so weights and chunks get the same findings as a plain column.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.counting import gaps_up_to
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.samples.running_total import RunningTotal

# Values closer than this share of a step differ by storage noise alone, as 4.366 and 4.367 do
# on a grid of sixtieths. Two that each occur this often must be closer still.
SAME_POINT, OFTEN, SAME_COMMON_POINT = 0.1, 10, 1e-3
# A column can have this many spikes that are faults. With more, spikes are its nature.
MOST_FAULTS = 3
# On a scale of no more steps than this, such as years of school, each has a popularity of its own.
SHORT_SCALE = 25
# Enough neighbouring values to judge how evenly counts run, at no cost that grows with the sample.
ENOUGH_DISTINCT = 20_000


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
            close = gaps_up_to(values, SAME_POINT * grid.step)
            gaps = values[close + 1] - values[close]
            is_rare = np.minimum(counts[close], counts[close + 1]) < OFTEN
            close = close[is_rare | (gaps <= SAME_COMMON_POINT * grid.step)]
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
