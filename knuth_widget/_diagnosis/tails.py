"""How likely a tail is to leave a gap as wide as one that it has.

Rank the values from the far end. In a tail that falls exponentially, the spacing after the j-th,
times j, has the same exponential distribution for every j (Rényi). In a power law that holds for
the logarithms. So a gap is judged against the spacings just inside it, on a scale between those
two that the tail itself sets, and an ordinary long tail is no surprise.
"""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.repeats import Repeats

# A gap is judged against this many values inside it, with at least so many distinct ...
WITNESSES, DISTINCT_WITNESSES = 40, 10
# ... but against no more than this share of its side, since a tail's law fails near the middle.
TAIL_SHARE = 0.6
# A tail is taken for a power law once its witnesses lie, on average, this far out in logarithms.
# For 2,000 values the figure is 0.14 for a Gaussian, 0.24 for an exponential and 0.38 for t(3).
POWER_LAW = 0.3
# No more distinct values than this are taken for strays, so the cost does not grow with the data.
MOST_FAR = 10_000


@dataclass(frozen=True)
class Surprise:
    """A gap as a multiple of the usual spacing, which rests on so many `witnesses`."""

    ratio: float
    witnesses: int

    @property
    def chance(self) -> float:
        return float((1 + self.ratio / self.witnesses) ** -self.witnesses)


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

    @classmethod
    def of(cls, repeats: Repeats, *, is_upper: bool) -> "Tail":
        middle = repeats.position(0.5)
        part = slice(None, middle, -1) if is_upper else slice(middle)
        values, counts = (each[part][:MOST_FAR] for each in (repeats.values, repeats.counts))
        size = repeats.n - repeats.before(middle + 1) if is_upper else repeats.before(middle)
        distances = np.abs(values - repeats.values[middle])
        return cls(distances, np.cumsum(counts), int(size), repeats.step)

    def surprise(self, far: int, *, is_bounded: bool = False) -> Surprise:
        """Of the gap between the first `far` distinct values and the rest.

        A tail that `is_bounded` cannot be a long one.
        """
        distances, ranks = self.distances, self.ranks
        if far >= len(ranks) - 1:
            return Surprise(0, 1)
        last = min(int(ranks.searchsorted(ranks[far - 1] + WITNESSES)) + 1, len(ranks) - 1)
        # Where every grid point is taken, repeats are the grid's. Elsewhere they are copies.
        is_full = distances[last - 1] - distances[last] < 1.5 * self.step
        last = last if is_full else max(last, far + DISTINCT_WITNESSES)
        inmost = int(ranks.searchsorted(ranks[far - 1] + TAIL_SHARE * (self.size - ranks[far - 1])))
        last = min(last, max(inmost, far + 1), len(ranks) - 1)
        rows = int(ranks[last - 1] - ranks[far - 1])
        nearest = max(distances[far - 1] - self.step, distances[far])
        # The values at the last grid point reach half a step further out.
        start = min(distances[last] + self.step / 2, distances[last - 1])
        logs = np.log(np.concatenate([[nearest], distances[far:last], [start]])) - np.log(start)
        heaviness = float(-np.diff(logs[1:]) @ (ranks[far:last] - ranks[far - 1])) / rows
        power = 1 if is_bounded else 1 - heaviness / POWER_LAW
        spacings = -np.diff(np.expm1(np.minimum(power * logs, 300)) if power > 1e-3 else logs)
        usual = float(spacings[1:] @ ranks[far:last]) / rows
        if not usual:
            return Surprise(0, 1)
        return Surprise(far * float(spacings[0]) / usual, rows if is_full else last - far)
