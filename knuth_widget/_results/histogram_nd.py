"""One histogram in several dimensions, with the posterior of its heights."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.ruler import Ruler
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

    def __repr__(self) -> str:
        return (
            f"<HistogramND: {plural(int(self.counts.sum()), 'point')} in "
            f"{describe_bins(self.counts.shape)}, {np.count_nonzero(self.counts):,} occupied>"
        )


def describe_bins(shape: Shape) -> str:
    return f"{describe_shape(shape)} {'bin' if shape == (1,) else 'bins'}"


def make_histogram_nd(cloud: Cloud, shape: Shape, rulers: tuple[Ruler, ...]) -> HistogramND:
    cells = math.prod(shape)
    if cells > MAX_CELLS:
        raise ValueError(
            f"A histogram of {describe_shape(shape)} bins has {cells:,} cells, and the limit "
            f"is {MAX_CELLS:,}. Ask for fewer with bins=, or fit fewer columns."
        )
    edges, per_width = [], []
    for ruler, lo, hi, m in zip(rulers, cloud.lo, cloud.hi, shape, strict=True):
        edges.append(frozen(ruler.outward(np.linspace(lo, hi, m + 1))))
        per_width.append(ruler.outward_density(np.array(m / (hi - lo))))
    # Huge and tiny axes may cancel, so their powers of two are added before they are applied.
    fractions, powers = np.frexp(per_width)
    counts = cloud.counts(shape)
    with np.errstate(over="ignore"):
        density, std = (
            frozen(np.ldexp(mass * fractions.prod(), powers.sum(dtype=np.int32)))
            for mass in posterior.mass_moments(counts, cloud.n, cells)
        )
    return HistogramND(tuple(edges), frozen(counts), density, std)
