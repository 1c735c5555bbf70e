"""Bins."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import posterior
from knuth_widget._stats.sample import Sample


@dataclass(frozen=True)
class Bins:
    """Counts in equal bins from `lo` to `hi`, on the internal scale."""

    lo: float
    hi: float
    counts: Ints

    @classmethod
    def of(cls, sample: Sample, m: int) -> "Bins":
        return cls(sample.lo, sample.hi, sample.counts_of(m))

    @property
    def width(self) -> float:
        return (self.hi - self.lo) / len(self.counts)

    @property
    def edges(self) -> Floats:
        return np.linspace(self.lo, self.hi, len(self.counts) + 1)

    def heights(self) -> tuple[Floats, Floats]:
        """The posterior mean and standard deviation of each bin's density."""
        mean, std = posterior.mass_moments(self.counts, int(self.counts.sum()), len(self.counts))
        return mean / self.width, std / self.width
