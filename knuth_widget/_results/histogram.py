"""One histogram, with the posterior of its heights."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.options import credible_level
from knuth_widget._input.scale import Scale
from knuth_widget._stats import posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._wording import plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """The result of `Fit.histogram`.

    Attributes
    ----------
    edges
        M + 1 edges, of the data's kind. Bins are closed on the left, and the last on both sides.
    counts
        The number of values in each bin.
    density
        The posterior mean height, (M/V)(n_k + ½)/(N + M/2). For times it is per second.
    std
        The posterior standard deviation of each height.
    """

    edges: Any
    counts: Ints
    density: Floats
    std: Floats
    _bins: Bins
    _scale: Scale
    _name: str

    @classmethod
    def _of(cls, bins: Bins, scale: Scale, name: str) -> "Histogram":
        density, std = (frozen(scale.outward_density(each)) for each in bins.heights())
        edges = frozen(scale.outward(bins.edges))
        return cls(edges, frozen(bins.counts), density, std, bins, scale, name)

    def interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The low and high ends of each height's exact, central credible interval."""
        low, high = posterior.mass_interval(self.counts, credible_level(level))
        outward, width = self._scale.outward_density, self._bins.width
        return outward(low / width), outward(high / width)

    def entropy(self) -> tuple[float, float]:
        """The posterior mean and standard deviation of the differential entropy, in nats.

        That is −Σ π_k log(π_k / w), for masses π_k in bins of width w.
        """
        mean, std = posterior.mass_entropy(self.counts)
        return mean + math.log(self._bins.width) + self._scale.log_unit, std

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the heights and their standard deviations with Matplotlib, and return the axes."""
        from knuth_widget._results.plotting import plot

        return plot(self._bins, self._scale, self._name, ax)

    def __repr__(self) -> str:
        bins, describe = self._bins, self._scale.describe
        return (
            f"<Histogram: {plural(int(self.counts.sum()), 'value')} in "
            f"{plural(len(self.counts), 'bin')} from {describe(bins.lo)} to {describe(bins.hi)}>"
        )
