"""One histogram, with the posterior of its heights."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints, frozen
from knuth_widget._input.options import checked_bool, credible_level
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._results.figures.bars import Bars
from knuth_widget._results.figures.figure import draw
from knuth_widget._stats import errors
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.model import model_shares
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._wording import plural

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def outward_edges(ruler: Ruler, bins: Bins) -> Any:
    return ruler.outward(bins.edges) if bins.round_edges is None else bins.round_edges


def make_histogram(
    analysis: Analysis,
    bins: Bins,
    counts: Ints,
    sample: Sample | None = None,
    *,
    is_dithered: bool = False,
) -> "Histogram":
    """`sample` is what was counted, by default that of the analysis."""
    sample = sample or analysis.sample
    return histogram_of(Bars.of(analysis, bins, counts, sample, is_dithered=is_dithered))


def histogram_of(bars: Bars) -> "Histogram":
    ruler, heights = bars.ruler, bars.bins.heights(bars.counts, bars.variances)
    density, std = (frozen(ruler.outward_density(each)) for each in heights)
    return Histogram(
        frozen(outward_edges(ruler, bars.bins)), frozen(bars.counts), density, std, bars
    )


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """The result of `Fit.histogram`. `hist.Hist(h)` converts it, with `sums` and `variances`.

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
        The posterior standard deviation of each height (equation 46). With sampling weights it
        follows each bin's own weights.
    """

    edges: Any
    counts: Ints
    density: Floats
    std: Floats
    _bars: Bars

    @property
    def _bins(self) -> Bins:
        return self._bars.bins

    @property
    def sums(self) -> Floats:
        """Each bin's plain sum of sampling weights, Σw. Without those it is the count."""
        return frozen(self.counts.astype(np.float64) * self._bars.weight_unit)

    @property
    def variances(self) -> Floats:
        """The variance of each of `sums`: Σw². Without sampling weights it is the count."""
        scaled = self.counts if self._bars.variances is None else self._bars.variances
        with np.errstate(over="ignore"):
            return frozen(scaled * self._bars.weight_unit * self._bars.weight_unit)

    def interval(self, level: float = 0.95, *, counts: bool = False) -> tuple[Floats, Floats]:
        """The low and high ends of each height's exact, central credible interval.

        With `counts`, they are those of each count's Poisson (Garwood) interval.
        """
        bars, level = self._bars, credible_level(level)
        if checked_bool("counts", counts):
            return errors.count_interval(self.counts, bars.variances, level)
        low, high = bars.bins.interval(self.counts, level, bars.variances)
        return bars.ruler.outward_density(low), bars.ruler.outward_density(high)

    def entropy(self) -> tuple[float, float]:
        """The posterior mean and standard deviation of the differential entropy, in nats.

        That is −Σ π_k log(π_k / w_k), for masses π_k in bins of width w_k.
        """
        mean, std = self._bars.bins.entropy(self.counts)
        return mean + self._bars.ruler.log_unit, std

    def expected(self, model: Any) -> Floats:
        """The counts that a model predicts, integrated over each bin.

        `model` is a frozen SciPy distribution or a density function, of the values themselves on
        any axis. It is cut off at `range` as the values were, and wrapped around a `period`. For
        times, a distribution is one of seconds, and a function takes times and gives a density per
        second.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> h = kw.fit([0.1, 0.5, 0.7, 0.9], range=(0, 1)).histogram(2)
        >>> h.expected(lambda x: 2 * x)
        array([1., 3.])
        """
        bars = self._bars
        return bars.size * model_shares(model, bars.window, bars.bins.edges, bars.bins.transform)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        counts: bool = False,
        model: Any = None,
        residuals: bool = False,
        **style: Any,
    ) -> "Axes":
        """Draw the heights and their 68% error bars with Matplotlib, and return the axes.

        A fit with a log axis sets one, and draws heights per factor of ten. On polar axes, one with
        a `period` is a rose whose areas are true. A bar that is too tall or short for its bin's
        sake is hatched or outlined.

        Parameters
        ----------
        counts
            Draw counts, with Poisson intervals, in place of the density.
        model, residuals
            Draw what `expected` gives for a model, and in a panel below, how many standard
            deviations each count lies from that.
        style
            Goes to `Axes.stairs`, as `label` and `color` do.
        """
        as_counts, has_panel = checked_bool("counts", counts), checked_bool("residuals", residuals)
        if has_panel and model is None:
            raise ValueError("residuals=True needs a model to compare with. Pass model= too.")
        expected = None if model is None else self.expected(model)
        return draw(self._bars, ax, expected, style, as_counts=as_counts, has_panel=has_panel)

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """A row a bin: its `left` and `right` edge, `count` and `density`, with their intervals."""
        import pandas as pd

        columns: dict[str, Array] = {"left": self.edges[:-1], "right": self.edges[1:]}
        columns["count"] = self.counts
        columns["count_low"], columns["count_high"] = self.interval(level, counts=True)
        columns |= {"density": self.density, "std": self.std}
        columns["density_low"], columns["density_high"] = self.interval(level)
        if self._bars.variances is not None:
            columns |= {"sum": self.sums, "variance": self.variances}
        return pd.DataFrame(columns)

    def _to_boost_histogram_(self) -> Any:
        """What `hist.Hist` and `boost_histogram.Histogram` call. Times become seconds."""
        import boost_histogram as bh

        bins, ruler = self._bars.bins, self._bars.ruler
        edges, is_circle = ruler.numbers(bins.edges), self._bars.is_circle
        if not (np.diff(edges) > 0).all():
            raise ValueError(
                "These edges are too close for floats. Subtract the least value first."
            )
        # Values out of range are not kept, so underflow and overflow bins would be falsely zero.
        flow = {"underflow": False, "overflow": False}
        options: dict[str, Any] = {"circular": True} if is_circle else flow
        axis: Any = (
            bh.axis.Regular(len(bins), edges[0], edges[-1], **options)
            if bins.is_even
            else bh.axis.Variable(edges, **options)
        )
        axis.label = ruler.numbers_label(self._bars.name)
        converted = bh.Histogram(axis, storage=bh.storage.Weight())
        converted[...] = np.column_stack([self.sums, self.variances])
        return converted

    def __repr__(self) -> str:
        bins, describe = self._bars.bins, self._bars.ruler.describe
        noun = "effective value" if self.counts.dtype.kind == "f" else "value"
        outside = round(self._bars.size - self.counts.sum())
        return (
            f"<Histogram: {plural(round(self.counts.sum()), noun)} in "
            f"{plural(len(self.counts), 'bin')} from {describe(bins.lo)} to {describe(bins.hi)}"
            f"{f', and {outside:,} outside' if outside else ''}>"
        )
