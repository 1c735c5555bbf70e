"""A stretch of the ruler, and the edges that cut it evenly on some axis."""

import math
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import counting
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.transform import LINEAR, Transform

# A grid with more points than this leaves no mark on any bin, and float64 could not number them.
MOST_POINTS = 2**40


@dataclass(frozen=True)
class Span:
    """Given a `grid`, edges fall halfway between its points, so the counts show no comb."""

    lo: float
    hi: float
    transform: Transform = LINEAR
    grid: Grid | None = None

    @property
    def points(self) -> int:
        """How many grid points it holds, and so the most bins that can each hold one."""
        first, last = self._end_points()
        return min(last - first + 1, MOST_POINTS)

    def left_edges(self, ms: Ints) -> Floats:
        """All but the last edge for each M, end to end."""
        lo, hi = self.transform.forward(np.array([self.lo, self.hi]))
        edges: Floats = self.transform.inverse(counting.left_edges(lo, hi, ms))
        if self.points < MOST_POINTS:
            fits = np.repeat(ms <= self.points, ms)
            edges[fits] = self._between_points(edges[fits], ms[ms <= self.points])
        edges[counting.starts(ms)] = self.lo
        return edges

    def log_shares(self, lefts: Floats, ms: Ints, *, as_drawn: bool) -> Floats:
        """log(w_k / V) for the bins of each M, end to end."""
        forward = (self.transform if as_drawn else LINEAR).forward
        widths = counting.bin_counts(forward(lefts), ms, forward(self.hi))
        return np.asarray(np.log(widths) - math.log(forward(self.hi) - forward(self.lo)))

    def _end_points(self) -> tuple[int, int]:
        if self.grid is None or self.hi - self.lo >= MOST_POINTS * self.grid.step:
            return 0, MOST_POINTS
        low, high = ((end - self.grid.anchor) / self.grid.step for end in (self.lo, self.hi))
        return math.floor(low + 0.75), math.ceil(high - 0.75)

    def _between_points(self, edges: Floats, ms: Ints) -> Floats:
        """Move each edge between two grid points, and at least a step past the one before.

        Edge i needs i points below it. Its surplus over that may never fall, which running maxima
        enforce by pushing crowded edges up, and running minima by pushing them down.
        """
        assert self.grid is not None
        first, points = self._end_points()[0], self.points
        rank = np.arange(len(edges)) - np.repeat(counting.starts(ms), ms)
        below = np.floor((edges - self.grid.anchor) / self.grid.step).astype(np.int64) + 1 - first
        surplus = np.clip(below - rank, 0, np.repeat(points - ms.astype(np.int64), ms))
        # Each M's edges are offset above those of the M before, so that one running maximum or
        # minimum over all of them treats each M on its own.
        lift = np.repeat(np.arange(len(ms), dtype=np.int64) * points, ms)
        surplus += lift
        both = np.maximum.accumulate(surplus) + np.minimum.accumulate(surplus[::-1])[::-1]
        return np.asarray(
            self.grid.anchor + (first - 0.5 + rank + both // 2 - lift) * self.grid.step
        )
