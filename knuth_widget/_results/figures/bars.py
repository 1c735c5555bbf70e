"""What a figure of a histogram shows, before any of it is drawn."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.period import SAME_LENGTH
from knuth_widget._input.rulers.ruler import Axis, Ruler
from knuth_widget._stats import errors
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.artefacts import Dues, bar_dues
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.model import Window
from knuth_widget._stats.samples.sample import Sample


class Heights(NamedTuple):
    """In the units of the drawn axes."""

    bars: Array
    # The ends of the error bars.
    low: Floats
    high: Floats
    # What each bar would be without its artefact.
    due: Floats
    # The height that one more value would add, on average.
    per_count: Floats
    label: str


@dataclass(frozen=True, eq=False)
class Bars:
    bins: Bins
    counts: Array
    # Each bin's sum of squared weights, on the scale of the counts. None without sampling weights.
    variances: Floats | None
    # What the counts would add up to if the bins covered every value.
    size: float
    window: Window
    name: str
    dues: Dues
    # The sampling weight, as the user gave it, that one unit of `counts` stands for.
    weight_unit: float

    @classmethod
    def of(
        cls, analysis: Analysis, bins: Bins, counts: Array, sample: Sample, *, is_dithered: bool
    ) -> "Bars":
        """`sample` is what was counted: the analysis's own, a dithered copy, or one group."""
        return cls(
            bins,
            counts,
            sample.variances(bins),
            sample.size,
            Window.of(analysis.column, bins),
            analysis.name,
            bar_dues(analysis, bins, counts, is_dithered=is_dithered),
            sample.weight_unit,
        )

    @property
    def ruler(self) -> Ruler:
        return self.window.ruler

    @property
    def axis(self) -> Axis:
        return self.ruler.axis(self.bins.lo, self.bins.hi)

    @property
    def is_circle(self) -> bool:
        length = self.bins.hi - self.bins.lo
        return math.isclose(length, self.window.period or 0, rel_tol=SAME_LENGTH)

    def heights(self, *, as_counts: bool) -> Heights:
        bins, counts, axis = self.bins, self.counts, self.axis
        if as_counts:
            low, high = errors.count_interval(counts, self.variances)
            due = counts * self.dues.counts
            return Heights(counts, low, high, due, np.ones(len(bins)), "Count")
        is_linear = bins.transform.is_linear
        unit = axis.density(1) if is_linear else 1
        mean, std = (each * unit for each in bins.drawn_heights(counts, self.variances))
        per_count = unit / (counts.sum() or 1) / bins.drawn_widths
        label = axis.density_label if is_linear else "Share per factor of ten"
        low, due = np.maximum(mean - std, 0), mean * self.dues.density
        return Heights(mean, low, mean + std, due, per_count, label)

    def residuals(self, expected: Floats) -> Floats:
        """Pearson's: count less expected, over the model's own standard deviation.

        A value where the model allows none has an infinite one.
        """
        gap = self.counts - expected
        sigma = np.sqrt(expected * errors.mean_weights(self.counts, self.variances))
        with np.errstate(divide="ignore"):
            return np.divide(gap, sigma, out=np.zeros(len(gap)), where=gap != 0)
