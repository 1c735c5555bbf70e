"""The values with their ties spread, counted without any noise."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.samples.spread import Spread, mid_ranks, tie_dispersion

# Dispersion is measured in windows that each hold about this many ties,
WINDOW_TIES = 3
# and between these shares of the rows. In wider ones, the shape's own bends would count as lumps.
WINDOW_SHARES = (1 / 40, 1 / 20)
# The median of χ² with one degree of freedom.
CHI_SQUARED_MEDIAN = 0.455
# A few large ties would leave a picture of two or three bars. So the rows count for at least the
# number from which the paper finds its best M stable, or for as many as there are distinct values.
FEWEST_EFFECTIVE = 150
# Lumps with no more dispersion than this look like sampling noise.
UNSEEN_DISPERSION = 2
# Others are blurred over this many times n^(−1/3) of the rows, where n is what they count for.
BLUR_FACTOR = 1.5


class SmoothSample(Sample):
    """Its counts are divided by their `dispersion`, so a row that was copied is not fresh evidence.

    Spreading leaves nothing of heaps, whose dispersion is then 1. Of copies it leaves wider lumps.
    """

    def __init__(self, given: Sample, spread: Spread) -> None:
        self.given, self.spread, self.lo, self.hi = given, spread, given.lo, given.hi
        self.n = max(round(given.size / self.dispersion), 1)

    def rows_below(self, edges: Floats) -> Floats:
        """On the scale of the given counts. What was spread past an end is counted at that end."""
        spread = self.spread
        wrapped = spread.moved_below(np.array([self.lo]))[0] if spread.is_turn else 0
        rows = self.given.below_any(edges) + spread.moved_below(edges) - wrapped
        return np.where(edges <= self.lo, 0, np.where(edges > self.hi, self.given.size, rows))

    def rows_between(self, edges: Floats) -> Floats:
        """For edges that run from end to end."""
        rows = np.diff(self.rows_below(edges[1:-1]), prepend=0, append=self.given.size)
        return np.asarray(rows.clip(min=0))

    def below(self, edges: Floats) -> Ints:
        return np.rint(self.rows_below(edges) * (self.n / self.given.size)).astype(np.int64)

    def at_ranks(self, ranks: Ints) -> Floats:
        return self.given.at_ranks((ranks * (self.given.size / self.n)).astype(np.int64))

    @cached_property
    def dispersion(self) -> float:
        """The variance of a count over its mean, from how far it lies from its two neighbours'."""
        assert self.given.tally is not None
        values, counts = self.given.tally
        most = tie_dispersion(counts)
        share = np.clip(WINDOW_TIES * most / self.given.n, *WINDOW_SHARES)
        ranks = np.linspace(2 * share, 1 - 2 * share, round(4 / share))
        ranks = ranks + share * np.array([[-1.5], [0], [1.5]])
        low, middle, high = np.interp(ranks, mid_ranks(counts), values)
        edges = middle + np.outer([-1.5, -0.5, 0.5, 1.5], (high - low) / 3)
        before, own, after = np.diff(self.rows_below(edges.ravel()).reshape(4, -1), axis=0)
        chi_squared = (before - 2 * own + after) ** 2 / (before + 4 * own + after).clip(min=1)
        most = max(min(most, self.given.size / min(len(values), FEWEST_EFFECTIVE)), 1)
        return float(np.clip(np.median(chi_squared) / CHI_SQUARED_MEDIAN, 1, most))

    @cached_property
    def noise(self) -> Spread:
        """What dither adds. Its rows all count, so it must blur any lumps as wide bins would."""
        lumpiness = max(self.dispersion - UNSEEN_DISPERSION, 0) / self.given.size
        return replace(self.spread, blur=BLUR_FACTOR * lumpiness ** (1 / 3))

    @property
    def tally(self) -> None:
        return None

    @property
    def std(self) -> float:
        return self.given.std

    def dithered(self, step: float, seed: int, spread: Spread | None = None) -> Sample:
        return self
