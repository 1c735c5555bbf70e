"""How likely a tail is to leave a gap as wide as one that it has.

Far enough out, nearly every tail follows a generalised Pareto law. Its shape ξ is 0 for an
exponential tail, below 0 for one that ends, and 1/α for a power law of index α. The values just
inside a gap, its witnesses, give a posterior over ξ and the scale, and the chance of the gap is
averaged over that. So an ordinary long tail is no surprise, and nor is much in a small sample.
"""

import math
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.profile.frequencies import SAME_POINT_STEPS, Frequencies

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
WITNESSES = 600  # A gap is judged against so many values inside it, which gives ξ to about 0.05.
DISTINCT_WITNESSES = 10  # At least so many of them are distinct.
TAIL_SHARE = 0.7  # They are at most this share of their side: the law fails near the middle. Tuned.
BOUND_WITNESSES = 25  # Near a bound, only the last few values say how dense they are. Tuned.
# The rounded top of a symmetric peak makes the fitted ξ too low. The error is larger for longer
# tails, and is read from the other side's length: the distance of its 1% quantile from the median,
# over that of its 20% quantile. It is interpolated between these, which were found by simulation.
OTHER_LENGTHS = (3.0, 4.2)  # A Gaussian's is 2.8, and that of t(3) is 4.6.
SHOULDERS = (0.12, 0.38)  # How much too low ξ is at each of them, if a whole side is fitted.
LEAST_SHAPE = -0.1  # The least ξ that is trusted beyond the witnesses, about a Gaussian's.
GREATEST_SHAPE = 1.2  # The greatest, a little over Cauchy's.
EVEN_SHARE = 0.7  # Witnesses fill a grid if this share of their inner spacings are the usual one.
MOST_FAR = 10_000  # No more distinct values are looked at, so that the cost is bounded.
# The values of ξ / scale that the posterior is summed over, in units of the furthest witness.
_BENDS = np.concatenate([[-0.97, -0.9, -0.75, -0.55, -0.3, 1e-6], np.geomspace(0.3, 1e5, 42)])


@dataclass(frozen=True)
class Tail:
    """One side's distinct values, furthest first."""

    # From the median.
    distances: Floats
    # How many values lie at each distance or beyond.
    ranks: Ints
    # All the values on this side.
    size: int
    step: float
    # How much of ξ the shoulder could hide.
    shoulder: float

    @classmethod
    def of(cls, table: Frequencies, *, is_upper: bool) -> "Tail":
        middle = table.position(0.5)
        part = slice(None, middle, -1) if is_upper else slice(middle)
        values, counts = (each[part][:MOST_FAR] for each in (table.values, table.counts))
        size = table.n - table.before(middle + 1) if is_upper else table.before(middle)
        shares = (each if is_upper else 1 - each for each in (0.01, 0.1, 0.2, 0.9))
        end, other, flank, own = (abs(table.quantile(each) - table.median) for each in shares)
        shoulder = float(np.interp(end / flank if flank else 0, OTHER_LENGTHS, SHOULDERS))
        # The long side of a skewed density has no shoulder.
        shoulder *= (other / own) ** 2 if other < own else 1
        distances = np.abs(values - table.values[middle])
        return cls(distances, np.cumsum(counts), int(size), table.step, shoulder)

    @np.errstate(over="ignore")  # A gap too wide for a float has no chance, as it should.
    def chance(self, far: int, *, is_bounded: bool = False) -> float:
        """Of the gap between the first `far` distinct values and the rest.

        A tail that `is_bounded` cannot be a long one, and is taken to be exponential.
        """
        distances, ranks = self.distances, self.ranks
        if far >= len(ranks) - 1:
            return 1
        last = self._inmost(far, BOUND_WITNESSES if is_bounded else WITNESSES)
        # The values at the last grid point reach half a step further out.
        start = min(distances[last] + self.step / 2, distances[last - 1])
        if distances[far] <= start:
            return 1
        excess = (distances[far:last] - start) / (distances[far] - start)
        gap = max(distances[far - 1] - self.step - distances[far], 0) / (distances[far] - start)
        copies = np.diff(ranks[far - 1 : last])
        rows = _rows_per_witness(distances[far : last + 1], copies, self.step)
        witnesses = max(len(copies), float(copies.sum()) / rows)
        beyond = max(far, float(ranks[far - 1]) / rows)
        weights = copies * (witnesses / copies.sum())
        # Each bend gives a scale on which the tail is exponential, and the rate integrates out.
        logs = np.log1p(np.multiply.outer(_BENDS, excess))
        scales = (logs @ weights + beyond * logs[:, 0]) / _BENDS / witnesses
        if is_bounded:
            spacings = float(beyond * gap / scales[np.abs(_BENDS).argmin()])
            return float((1 + spacings / witnesses) ** -witnesses)
        shapes = _BENDS * scales
        log_odds = -(logs @ weights) - witnesses * np.log(scales)
        posterior = np.exp(log_odds - log_odds.max()) * np.gradient(shapes)
        missed = self.shoulder * ranks[last - 1] / self.size
        ahead = (shapes + missed).clip(LEAST_SHAPE, GREATEST_SHAPE)
        # The scale where the gap starts. A tail that seems to end is not taken at its word.
        scales = np.maximum(scales + shapes + missed / 2, scales / 2)
        spacings = np.log1p(np.maximum(ahead * gap / scales, -1 + 1e-9)) / ahead
        chances = (1 + beyond * spacings / witnesses) ** -witnesses
        return float(chances @ posterior / posterior.sum())

    def _inmost(self, far: int, wanted: int) -> int:
        """The distinct value just inside the last witness."""
        ranks, outside = self.ranks, self.ranks[far - 1]
        last = max(int(ranks.searchsorted(outside + wanted)) + 1, far + DISTINCT_WITNESSES)
        inmost = int(ranks.searchsorted(outside + TAIL_SHARE * (self.size - outside)))
        return min(last, max(inmost, far + 1), len(ranks) - 1)


def _rows_per_witness(distances: Floats, copies: Ints, step: float) -> float:
    """Repeats on a full grid are the grid's, and so count. Other repeats are copies."""
    spacings = -np.diff(distances[(len(distances) - 1) // 2 :])
    # Values may keep to a coarser step than the column's, if there are enough to show it.
    usual = np.median(spacings) if len(spacings) >= DISTINCT_WITNESSES / 2 else step
    if np.mean(np.abs(spacings - usual) < SAME_POINT_STEPS * usual) < EVEN_SHARE:
        return math.inf
    bends = np.diff(np.sqrt(copies + 3 / 8), 2)
    return max(1.0, float(np.square(bends).mean()) / 1.5) if len(bends) > 2 else 1.0
