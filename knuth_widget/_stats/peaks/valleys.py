"""The test for a valley, and so for the peaks on its two sides.

Every run of cells has a density, and error bars that widen as the run's share of the values
shrinks, since there are more short runs for chance to act on. A valley is a run whose upper bar is
below the lower bars of a run to its left and of a run to its right. Its strength is how far the
bars can be widened before that fails. No density with one peak has a valley.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from knuth_widget._arrays import Floats

# A run's error bars are wider by this many standard deviations for each factor of e by which its
# share is smaller. Tuned for power on the densities of benchmarks/peaks.py.
SHORT_RUN_SIGMAS = 0.7
# Shares below these widen the lower bar, and the upper one, no more. Only the tails are cut so
# finely, into a few cells each, so chance has few such runs to act on. Tuned with the above.
LEAST_RUN_SHARES = (1 / 80, 1 / 32)
# A valley is stronger by this much for each factor of e by which fewer values lie where the density
# could be level with it, as only there can chance make one. Tuned with the above.
LEVEL_SHARE_SIGMAS = 0.45
# Shares below this gain no more: a tail is full of short stretches that could be level. Tuned.
LEAST_LEVEL_SHARE = 0.04
# With one peak, the strength of the strongest valley is at most about normal, with this mean and
# deviation. Fitted to the worst of the one-peaked densities of benchmarks/peaks.py.
CHANCE_MEAN_SIGMAS = 0.73
CHANCE_DEVIATION_SIGMAS = 0.41
# Fewer values than this make no peak.
FEWEST_IN_PEAK = 3
# The search for the strongest valley converges in three or four rounds.
MOST_ROUNDS = 12
# Values that are one float apart can make a cell of no width. It is given this one.
NARROWEST_CELL = math.ulp(0.0)


@dataclass(frozen=True)
class Cells:
    """Counts between edges on the drawn axis. Without weights, a count is its own variance."""

    edges: Floats
    counts: Floats
    variances: Floats
    # The share by which any count may be off for another reason than chance.
    bias: float = 0.0


class Run(NamedTuple):
    """The cells between two edges."""

    start: int
    stop: int


class Valley(NamedTuple):
    floor: Run
    strength: float


def strength_needed(level: float) -> float:
    """What chance exceeds in a share of at most 1 − `level` of samples that have one peak."""
    return CHANCE_MEAN_SIGMAS + CHANCE_DEVIATION_SIGMAS * float(ndtri(level))


class Runs:
    """The density of every run, at [start, stop].

    It is held as its cube root, which is very nearly normal (Wilson and Hilferty, 1931).
    """

    def __init__(self, cells: Cells) -> None:
        self.edges, self.below = cells.edges, np.append(0, np.cumsum(cells.counts))
        self._total = float(self.below[-1])
        self._is_run = ~np.tri(len(self.edges), dtype=bool)
        counts, widths, variances = (
            np.abs(each - each[:, None])
            for each in (self.below, self.edges, np.append(0, np.cumsum(cells.variances)))
        )
        np.fill_diagonal(widths, 1)
        # What one value weighs. A run may lack heavy values by chance, so it is at least the mean.
        usual = cells.variances.sum() / self._total
        unit = np.maximum(variances / np.maximum(counts, usual), usual)
        self._can_peak = self._is_run & (counts >= FEWEST_IN_PEAK * unit)
        counts = np.maximum(counts, unit)
        self._root = np.cbrt(counts) / np.cbrt(widths.clip(NARROWEST_CELL))
        self._error = self._root / (3 * np.sqrt(counts / unit))
        under, over = (
            -SHORT_RUN_SIGMAS * np.log(np.maximum(counts / self._total, least)) * self._error
            + self._root * cells.bias / 3
            for least in LEAST_RUN_SHARES
        )
        self._low = np.where(self._can_peak, self._root - under, -np.inf)
        self._high = np.where(self._is_run, self._root + over, np.inf)

    @property
    def whole(self) -> Run:
        return Run(0, len(self.edges) - 1)

    def valleys(self, least: float) -> list[Valley]:
        """Those of at least this strength, from left to right.

        The strongest parts the cells in two, and each part is searched in turn.
        """
        found, parts = [], [self.whole]
        weakest = max(least + LEVEL_SHARE_SIGMAS * math.log(LEAST_LEVEL_SHARE), 0)
        while parts:
            part = parts.pop()
            if valley := self._strongest(part, weakest):
                found.append(valley)
                parts += [Run(part.start, valley.floor.start), Run(valley.floor.stop, part.stop)]
        return sorted(each for each in found if each.strength >= least)

    def highest(self, part: Run, sigmas: float) -> Run:
        """The run that is most surely dense."""
        low, _ = self._bars(part, sigmas)
        return _run_at(low.argmax(), low, part.start) if np.isfinite(low.max()) else part

    def summit(self, part: Run, sigmas: float, slack: float) -> tuple[float, float]:
        """The count below the top of a peak, and the top's width on the drawn axis.

        Both are averages over the runs that are nearly as sure to be dense as `highest`. A run's
        weight falls by e for each `slack` standard deviations by which it is short of that.
        """
        low, _ = self._bars(part, sigmas)
        inside = slice(part.start, part.stop + 1)
        below, edges = self.below[inside], self.edges[inside]
        if not np.isfinite(low.max()):
            return float(below[[0, -1]].mean()), float(edges[-1] - edges[0])
        error = self._error[_run_at(low.argmax(), low, part.start)]
        weights = np.exp((low - low.max()) / (slack * error))
        as_start, as_stop = (weights.sum(axis=axis) / weights.sum() for axis in (1, 0))
        return float((as_start + as_stop) @ below / 2), float((as_stop - as_start) @ edges)

    def lowest(self, part: Run, sigmas: float) -> Run:
        """The run that is most surely sparse."""
        _, high = self._bars(part, sigmas)
        return _run_at(high.argmin(), high, part.start)

    def surely(self, run: Run, sigmas: float) -> float:
        """The lower bar of a run, by which `highest` ranks them."""
        return float(self._low[run] - sigmas * self._error[run])

    def is_level(self, sigmas: float) -> bool:
        """Whether one height lies within the error bars of every run."""
        low, high = self._bars(self.whole, sigmas)
        return bool(low.max() <= high.min())

    def _bars(self, part: Run, sigmas: float) -> tuple[Floats, Floats]:
        inside = (slice(part.start, part.stop + 1),) * 2
        reach = sigmas * self._error[inside]
        return self._low[inside] - reach, self._high[inside] + reach

    def _strongest(self, part: Run, sigmas: float) -> Valley | None:
        """Widen the bars until the best valley just closes, and look again for a better one."""
        best = None
        for _ in range(MOST_ROUNDS):
            low, high = self._bars(part, sigmas)
            to_left = np.maximum.accumulate(low.max(axis=0))
            to_right = np.maximum.accumulate(low.max(axis=1)[::-1])[::-1]
            depths = np.minimum.outer(to_left, to_right) - high
            if not depths.max() > 0:
                break
            inside = (slice(part.start, part.stop + 1),) * 2
            floor = _run_at((depths / self._error[inside]).argmax(), depths, part.start)
            left = self.highest(Run(part.start, floor.start), sigmas)
            right = self.highest(Run(floor.stop, part.stop), sigmas)
            best = floor, left, right
            sigmas = min(self._apart(left, floor), self._apart(right, floor)) + 1e-6
        if best is None:
            return None
        share = max(self._level_share(part, *best), LEAST_LEVEL_SHARE)
        return Valley(best[0], sigmas - LEVEL_SHARE_SIGMAS * math.log(share))

    def _apart(self, top: Run, floor: Run) -> float:
        """The widening at which the bars of two runs meet."""
        return float((self._low[top] - self._high[floor]) / (self._error[top] + self._error[floor]))

    def _level_share(self, part: Run, floor: Run, left: Run, right: Run) -> float:
        """The share of the values that lie on the shelf, if the lesser peak were only a shelf.

        The shelf runs from where the greater peak falls below the lesser one's height, to where
        the density falls below the valley's. What is as high beyond the greater peak counts too,
        the more so the further that peak stands above the lesser.
        """
        is_right_lesser = self._root[right] < self._root[left]
        top, lesser = (left, right) if is_right_lesser else (right, left)
        inner = self._denser(part, self._root[lesser], top, floor)
        both = Run(left.start, right.stop)
        outer = self._denser(part, self._root[floor], both, None)
        before = self.below[inner.start] - self.below[outer.start]
        after = self.below[outer.stop] - self.below[inner.stop]
        near, far = (after, before) if is_right_lesser else (before, after)
        rise = (self._root[lesser] - self._root[floor]) / (self._root[top] - self._root[floor])
        return float(near + far * (1 - math.sqrt(np.clip(rise, 0, 1)))) / self._total

    def _denser(self, part: Run, root: float, seed: Run, bar: Run | None) -> Run:
        """The run through the middle of `seed` with most values in excess of the density root³."""
        if bar is not None:
            part = Run(part.start, bar.start) if seed < bar else Run(bar.stop, part.stop)
        with np.errstate(over="ignore"):  # A far edge may have an infinite deficit.
            excess = self.below - (root * np.cbrt(self.edges - self.edges[seed.start])) ** 3
        middle = (seed.start + seed.stop) // 2
        start = part.start + int(excess[part.start : middle + 1].argmin())
        return Run(start, middle + int(excess[middle : part.stop + 1].argmax()))


def _run_at(flat_index: np.intp, table: Floats, offset: int) -> Run:
    start, stop = divmod(int(flat_index), len(table))
    return Run(start + offset, stop + offset)
