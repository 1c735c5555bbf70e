"""One histogram in several dimensions, with the posterior of its heights."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.scale import Scale
from knuth_widget._stats import posterior
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.cost import describe_shape
from knuth_widget._wording import plural

# Counts, heights and standard deviations take 240 MB at this size.
MAX_CELLS = 10_000_000


@dataclass(frozen=True, eq=False, repr=False)
class HistogramND:
    """The result of `FitND.histogram`.

    Attributes
    ----------
    edges
        For each axis, M_i + 1 edges of the data's kind. Bins are closed as in `np.histogramdd`.
    counts
        The number of points in each cell, with shape (M_1, …, M_D).
    density
        The posterior mean height, (M/V)(n_k + ½)/(N + M/2). An axis of times counts in seconds.
    std
        The posterior standard deviation of each height.
    """

    edges: tuple[Any, ...]
    counts: Ints
    density: Floats
    std: Floats

    @classmethod
    def _of(cls, cloud: Cloud, shape: Shape, scales: tuple[Scale, ...]) -> "HistogramND":
        cells = math.prod(shape)
        if cells > MAX_CELLS:
            raise ValueError(
                f"A histogram of {describe_shape(shape)} bins has {cells:,} cells, and the limit "
                f"is {MAX_CELLS:,}. Ask for fewer with bins=, or fit fewer columns."
            )
        edges, per_width = [], []
        for scale, lo, hi, m in zip(scales, cloud.lo, cloud.hi, shape, strict=True):
            edges.append(frozen(scale.outward(np.linspace(lo, hi, m + 1))))
            per_width.append(scale.outward_density(np.array(m / (hi - lo))))
        # Huge and tiny axes may cancel, so their powers of two are added before they are applied.
        fractions, powers = np.frexp(per_width)
        counts = cloud.counts(shape)
        with np.errstate(over="ignore"):
            density, std = (
                frozen(np.ldexp(mass * fractions.prod(), powers.sum(dtype=np.int32)))
                for mass in posterior.mass_moments(counts, cloud.n, cells)
            )
        return cls(tuple(edges), frozen(counts), density, std)

    def __repr__(self) -> str:
        return (
            f"<HistogramND: {plural(int(self.counts.sum()), 'point')} in "
            f"{describe_bins(self.counts.shape)}, {np.count_nonzero(self.counts):,} occupied>"
        )


def describe_bins(shape: Shape) -> str:
    return f"{describe_shape(shape)} {'bin' if shape == (1,) else 'bins'}"
