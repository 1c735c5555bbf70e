"""One histogram, with the posterior of its heights."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.options import checked_bool, credible_level
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._results.plotting import plot
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._wording import plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def outward_edges(analysis: Analysis, bins: Bins) -> Any:
    return analysis.ruler.outward(bins.edges) if bins.round_edges is None else bins.round_edges


def make_histogram(analysis: Analysis, bins: Bins, counts: Ints) -> "Histogram":
    ruler = analysis.ruler
    density, std = (frozen(ruler.outward_density(each)) for each in bins.heights(counts))
    edges = frozen(outward_edges(analysis, bins))
    return Histogram(edges, frozen(counts), density, std, bins, ruler, analysis.name)


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """The result of `Fit.histogram`.

    Attributes
    ----------
    edges
        M + 1 edges, of the data's kind. Bins are closed on the left, and the last on both sides.
    counts
        The number of values in each bin. With sampling weights they are fractions, and add up to
        the effective size.
    density
        The posterior mean height, (n_k + ½)/(N + M/2)/w_k (equation 44). For times
        it is per second.
    std
        The posterior standard deviation of each height (equation 46).
    """

    edges: Any
    counts: Ints
    density: Floats
    std: Floats
    _bins: Bins
    _ruler: Ruler
    _name: str

    def interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The low and high ends of each height's exact, central credible interval."""
        low, high = self._bins.interval(self.counts, credible_level(level))
        return self._ruler.outward_density(low), self._ruler.outward_density(high)

    def entropy(self) -> tuple[float, float]:
        """The posterior mean and standard deviation of the differential entropy, in nats.

        That is −Σ π_k log(π_k / w_k), for masses π_k in bins of width w_k.
        """
        mean, std = self._bins.entropy(self.counts)
        return mean + self._ruler.log_unit, std

    def plot(self, ax: "Axes | None" = None, *, counts: bool = False, **style: Any) -> "Axes":
        """Draw the heights and their standard deviations with Matplotlib, and return the axes.

        `counts` draws counts in place of the density. `style` goes to `Axes.stairs`, as `label`
        and `color` do. A fit with a log axis sets one, and draws heights per factor of ten.
        """
        shown = checked_bool("counts", counts)
        return plot(self._bins, self.counts, self._ruler, self._name, ax, shown, style)

    def __repr__(self) -> str:
        bins, describe = self._bins, self._ruler.describe
        noun = "effective value" if self.counts.dtype.kind == "f" else "value"
        return (
            f"<Histogram: {plural(round(self.counts.sum()), noun)} in "
            f"{plural(len(self.counts), 'bin')} from {describe(bins.lo)} to {describe(bins.hi)}>"
        )
