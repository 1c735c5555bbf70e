"""Values with sampling weights, which count for less than as many equal values would."""

import math
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._stats import counting, errors
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.samples.dither import dither
from knuth_widget._stats.samples.sample import HeldSample, Sample, in_bins
from knuth_widget._stats.samples.spread import Spread


class WeightedSample(Sample):
    """The weights are scaled to add up to Kish's effective size, (Σw)² / Σw², so counts are floats.

    `plain` is the same values without their weights. A weight of 1 was `unit` to the user.
    """

    def __init__(
        self, values: Floats, weights: Floats, plain: HeldSample, unit: float = 1.0
    ) -> None:
        self.n, self.lo, self.hi, self.plain = len(values), plain.lo, plain.hi, plain
        # Ties go by weight, so that the order of the rows changes no draw of noise.
        order = np.lexsort([weights, values])
        shares = weights[order] / weights.max()
        self._values, self._weights = values[order], shares * (shares.sum() / (shares @ shares))
        self._before = np.concatenate([[0], np.cumsum(self._weights)])
        self.weight_unit = unit * float(weights.max() / self._weights.max())

    @property
    def size(self) -> float:
        return float(self._before[-1])

    def below(self, edges: Floats) -> Array:
        return self._before[counting.count_below_sorted(self._values, edges)]

    def variance_below(self, edges: Floats) -> Array:
        """The sum of the squared weights. Over all values it is `size`, as their own sum is."""
        return self._squares_before[self._values.searchsorted(edges)]

    def variances(self, bins: Bins) -> Floats:
        return in_bins(bins, self.variance_below, self._squares_before[-1]).astype(np.float64)

    def std_factors(self, lefts: Floats, ms: Ints, counts: Array) -> Floats:
        below = self.variance_below(lefts)
        below[counting.starts(ms)] = 0
        variances = counting.bin_counts(below, ms, self._squares_before[-1])
        return errors.std_factors(counts, variances.astype(np.float64), ms)

    @property
    def heaviest(self) -> tuple[float, float]:
        """The value with the largest weight, and that weight on the scale of the counts."""
        at = self._weights.argmax()
        return float(self._values[at]), float(self._weights[at])

    @cached_property
    def _squares_before(self) -> Array:
        # One large weight would leave float64 no digits for the squares that follow it.
        return np.append(0, np.cumsum(self._weights**2, dtype=np.longdouble))

    def at_ranks(self, ranks: Ints) -> Floats:
        """A rank counts weight, and stands for the middle of its unit of it."""
        return self._values[self._before[1:-1].searchsorted(ranks + 0.5)]

    def dithered(self, step: float, seed: int, spread: Spread | None = None) -> "WeightedSample":
        noisy, _ = dither(self._values, np.ones(self.n, dtype=np.int64), step, seed, spread)
        plain = HeldSample(noisy.copy(), None, *self.plain.noisy_ends(noisy))
        return WeightedSample(noisy, self._weights, plain, self.weight_unit)

    def only(self, is_kept: Mask, lo: float, hi: float) -> "WeightedSample":
        rows, plain = np.repeat(is_kept, self.tally[1]), self.plain.only(is_kept, lo, hi)
        return WeightedSample(self._values[rows], self._weights[rows], plain, self.weight_unit)

    @property
    def tally(self) -> Tally:
        return self.plain.tally

    @cached_property
    def std(self) -> float:
        deviations = self._values - np.average(self._values, weights=self._weights)
        return math.sqrt(np.average(deviations**2, weights=self._weights))
