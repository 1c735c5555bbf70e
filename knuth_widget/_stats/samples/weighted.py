"""Values with sampling weights, which count for less than as many equal values would."""

import math
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._stats import counting
from knuth_widget._stats.samples.dither import dither
from knuth_widget._stats.samples.sample import HeldSample, Sample


class WeightedSample(Sample):
    """The weights are scaled to add up to Kish's effective size, (Σw)² / Σw², so counts are floats.

    `plain` is the same values without their weights.
    """

    def __init__(self, values: Floats, weights: Floats, plain: HeldSample) -> None:
        self.n, self.lo, self.hi, self._plain = len(values), plain.lo, plain.hi, plain
        # Ties go by weight, so that the order of the rows changes no draw of noise.
        order = np.lexsort([weights, values])
        shares = weights[order] / weights.max()
        self._values, self._weights = values[order], shares * (shares.sum() / (shares @ shares))
        self._before = np.concatenate([[0], np.cumsum(self._weights)])

    @property
    def size(self) -> float:
        return float(self._before[-1])

    def below(self, edges: Floats) -> Array:
        return self._before[counting.count_below_sorted(self._values, edges)]

    def variance_below(self, edges: Floats) -> Array:
        """The sum of the squared weights. Over all values it is `size`, as their own sum is."""
        return self._squares_before[self._values.searchsorted(edges)]

    @cached_property
    def _squares_before(self) -> Floats:
        return np.append(0, np.cumsum(self._weights**2))

    def at_ranks(self, ranks: Ints) -> Floats:
        """A rank counts weight, and stands for the middle of its unit of it."""
        return self._values[self._before[1:-1].searchsorted(ranks + 0.5)]

    def dithered(self, step: float, seed: int) -> "WeightedSample":
        noisy, _ = dither(self._values, np.ones(self.n, dtype=np.int64), step, seed)
        plain = HeldSample(noisy.copy(), None, *self._plain.noisy_ends(noisy))
        return WeightedSample(noisy, self._weights, plain)

    @property
    def tally(self) -> Tally:
        return self._plain.tally

    @cached_property
    def std(self) -> float:
        deviations = self._values - np.average(self._values, weights=self._weights)
        return math.sqrt(np.average(deviations**2, weights=self._weights))
