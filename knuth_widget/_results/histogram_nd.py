"""One histogram in several dimensions, with the posterior of its heights."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.options import checked_bool
from knuth_widget._results.heat_map import Side, plot_heat_map
from knuth_widget._stats import posterior
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.cost import describe_shape
from knuth_widget._wording import plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
    _sides: tuple[Side, ...]

    def plot(
        self, ax: "Axes | None" = None, *, counts: bool = False, colorbar: bool = True, **style: Any
    ) -> "Axes":
        """Draw a histogram of two dimensions as a heat map with Matplotlib, and return the axes.

        Colour gives the density, or with `counts` the number of points, and empty cells are blank.
        Its scale is logarithmic if a linear one would leave much of the data pale. `style` goes to
        `pcolormesh`, so `norm="linear"` or `norm="log"` settles that, and `cmap` sets the colours.
        Grey marks at the rim show the bins that are false for the rounding steps that they hold.
        """
        if self.counts.ndim != 2:
            raise ValueError(
                f"plot draws two dimensions, and this histogram has {self.counts.ndim}. "
                + (
                    "For one column, use kw.fit(x).histogram().plot()."
                    if self.counts.ndim == 1
                    else 'Fit two of the columns, as in kw.fit_nd(table, ["x", "y"]).'
                )
            )
        return plot_heat_map(
            self.counts,
            self._sides,
            ax,
            as_counts=checked_bool("counts", counts),
            colorbar=checked_bool("colorbar", colorbar),
            style=style,
        )

    def __repr__(self) -> str:
        return (
            f"<HistogramND: {plural(int(self.counts.sum()), 'point')} in "
            f"{describe_bins(self.counts.shape)}, {np.count_nonzero(self.counts):,} occupied>"
        )


def describe_bins(shape: Shape) -> str:
    return f"{describe_shape(shape)} {'bin' if shape == (1,) else 'bins'}"


def make_histogram_nd(analysis: PointsAnalysis, cloud: Cloud, shape: Shape) -> HistogramND:
    cells = math.prod(shape)
    if cells > MAX_CELLS:
        raise ValueError(
            f"A histogram of {describe_shape(shape)} bins has {cells:,} cells, and the limit "
            f"is {MAX_CELLS:,}. Ask for fewer with bins=, or fit fewer columns."
        )
    rulers, edges, per_width = analysis.rulers, [], []
    for ruler, (lo, hi), m in zip(rulers, cloud.ends(shape), shape, strict=True):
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
    each = zip(analysis.names, rulers, cloud.axes, shape, strict=True)
    sides = (
        Side(name, ruler, axis.ends(m), axis.stripes(m)[0] >= 0) for name, ruler, axis, m in each
    )
    return HistogramND(tuple(edges), frozen(counts), density, std, tuple(sides))
