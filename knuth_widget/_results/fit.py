"""`fit`, and the posterior over the number of bins that it returns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._diagnosis.bins.search_checks import applies
from knuth_widget._diagnosis.diagnose import diagnose
from knuth_widget._diagnosis.findings import Diagnosis
from knuth_widget._input.options import (
    MAX_HISTOGRAM_BINS,
    credible_level,
    whole_number,
)
from knuth_widget._input.rulers.positions import read_positions
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import Histogram, make_histogram
from knuth_widget._results.method import describe_method
from knuth_widget._results.peaks import Peaks, peaks_of
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.given_bins import given_bins
from knuth_widget._stats.choices.round_bins import round_bins
from knuth_widget._stats.curves.averaging import averaged_density
from knuth_widget._stats.curves.search import Search
from knuth_widget._stats.picture import Picture, picture, ready_bins
from knuth_widget._wording import plural


def fit(
    data: Any,
    column: Any = None,
    *,
    max_bins: int | None = None,
    range: tuple[Any, Any] | None = None,
    weights: Any = None,
    resolution: Any = None,
    dither: bool = False,
    seed: int = 0,
    scale: str = "linear",
    widths: str = "equal",
    exclude: Any = None,
    sampling_weights: Any = None,
    period: Any = None,
) -> "Fit":
    """The exact posterior over the number of bins M, for every M up to `max_bins`.

    For N values in equal bins with counts n_k (Knuth, arXiv:physics/0605197, equation 31),

        log p(M) = N log M + lnΓ(M/2) − M lnΓ(½) − lnΓ(N + M/2) + Σ lnΓ(n_k + ½).

    Parameters
    ----------
    data, column
        A column of numbers or times, or a table and the name of one of its columns.
        Missing and infinite values are left out and counted.
    max_bins
        The largest M to try, at most 10,000. By default it adapts to the data.
    range
        The ends of the histogram; either may be None. Values outside are left out and counted.
    weights
        How many times each value was seen, or the name of a column that says so.
    resolution
        The step that the values were rounded to. By default it is found from the values.
    dither, seed
        Whether to add noise to a copy of the values, and its seed. Each moves within the stretch
        that was rounded to it: one step, or more for a heap. Others are left as they are.
    scale
        "linear", "log" or "auto". A log axis takes zeros and negative values too.
    widths
        "equal", "variable" or "auto". Variable widths have edges from a lattice of 256 cells.
    exclude
        Values to set aside and count, such as [-999, 0].
    sampling_weights
        Survey or Monte Carlo weights, or the name of their column. Their scale does not matter.
    period
        The length of one turn, such as 360, 2π, 24 or "1 day". Values are wrapped into a turn,
        which starts at zero or at the low end of `range`. Dates become times of the day or week.

    Examples
    --------
    >>> fit([0.1, 0.2, 0.25, 0.3, 0.32, 0.4, 2.9], max_bins=4).best
    4
    """
    options = FitOptions(
        max_bins=max_bins,
        range=range,
        weights=weights,
        resolution=resolution,
        dither=dither,
        seed=seed,
        scale=scale,
        widths=widths,
        exclude=exclude,
        sampling_weights=sampling_weights,
        period=period,
    )
    analysis = options.analysis(options.source(data, column))
    search = options.search(analysis)
    if "auto" not in (scale, widths) or options.dither or analysis.shape is None:
        return make_fit(analysis, search, options.seed)
    drawn = picture(analysis, search.layout, options.seed)
    search = replace(search, max_bins=max(search.max_bins, len(drawn.bins)))
    return replace(make_fit(analysis, search, options.seed), best=len(drawn.bins), _picture=drawn)


def make_fit(analysis: Analysis, search: Search, seed: int = 0) -> "Fit":
    values = frozen(search.log_posterior.copy())
    return Fit(search.sample.n, search.max_bins, search.best, values, analysis, search, seed)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of `fit`.

    Attributes
    ----------
    n
        The number of values that were binned.
    max_bins
        The largest M searched. The prior is uniform from 1 to here.
    best
        The most probable M. After "auto", where repeats would mislead that, the M of `knuth_bins`.
    log_posterior
        The log posterior relative to one bin, with M at index M − 1.
    """

    n: int
    max_bins: int
    best: int
    log_posterior: Floats
    _analysis: Analysis
    _search: Search
    _seed: int
    # Where "auto" met repeats: what takes the place of the most probable bins.
    _picture: Picture | None = None

    @property
    def scale(self) -> str:
        """The axis that was used: "linear", "log", or "symlog" for zeros or negative values."""
        return self._search.curve.span.transform.name

    @property
    def widths(self) -> str:
        """What was used: "equal" (on that axis, as nearly as the grid allows) or "variable"."""
        return "variable" if self._search.layout.variable else "equal"

    @property
    def effective_size(self) -> float:
        """What the counts add up to: `n`, or with sampling weights (Σw)² / Σw²."""
        return float(self._search.sample.size)

    @property
    def probability(self) -> Floats:
        """The posterior normalised over 1..max_bins, with M at index M − 1."""
        return self._search.probability

    @property
    def mean_bins(self) -> float:
        """The posterior mean of M."""
        return float(self.probability @ np.arange(1, self.max_bins + 1))

    def credible_bins(self, level: float = 0.95) -> Ints:
        """The fewest M that together hold `level` of the posterior, in ascending order.

        The curve is jagged, so the set may have gaps.
        """
        return posterior.credible_set(self.probability, credible_level(level))

    def histogram(
        self, bins: int | str | None = None, *, width: Any = None, edges: Any = None
    ) -> Histogram:
        """The histogram with any number of bins, by default the best.

        "aligned" gives the values as they are in the bins of `knuth_bins`, which show no comb.
        Given a `width`, such as 500 or "1 week", the edges are its multiples on a linear axis, and
        `range` cuts the end bins short. Given `edges`, values outside them are not counted.
        """
        given = {"bins": bins, "width": width, "edges": edges}
        if len(named := [name for name, each in given.items() if each is not None]) > 1:
            raise ValueError(f"Give {named[0]} or {named[1]}, not both.")
        analysis, search = self._analysis, self._search
        if isinstance(bins, str) and bins == "aligned":
            chosen = ready_bins(analysis, search.layout, self._seed, is_dithered=search.is_dithered)
            return make_histogram(analysis, chosen, analysis.sample.count(chosen))
        sample = search.sample
        if width is None and edges is None:
            m = self.best if bins is None else whole_number("bins", bins, 1, MAX_HISTOGRAM_BINS)
            if self._picture and m == self.best:
                return self.histogram("aligned")
            chosen, counts = search.curve.histogram(m)
        else:
            chosen = (
                round_bins(analysis, width, sample.lo, sample.hi)
                if edges is None
                else given_bins(analysis, edges, search.curve.span.transform)
            )
            counts = sample.count(chosen)
        return make_histogram(analysis, chosen, counts, sample, is_dithered=search.is_dithered)

    def peaks(self, level: float = 0.95) -> Peaks:
        """The peaks that the data support, from left to right. They print as a sentence.

        Each has a `position`, the valleys `low` and `high`, and the `share` between those. There
        is always one, and a density with one peak gets a second in at most 1 − `level` of samples.
        They are counted on the fit's axis, and depend on no bins.

        Examples
        --------
        >>> import knuth_widget as kw
        >>> print(kw.fit(kw.datasets.old_faithful(), "waiting").peaks())
        Two peaks, near 54 and 80
        """
        return peaks_of(self._analysis, self._search.layout, credible_level(level))

    @property
    def method(self) -> str:
        """A sentence for a paper, on how the bins of `histogram()` were chosen.

        Examples
        --------
        >>> print(fit([0.1, 0.2, 0.25, 0.3, 0.32, 0.4, 2.9], max_bins=4).method)
        The 7 values are shown in 4 equal bins, the most probable number from 1 to 4 under the \
posterior of Knuth (2006, arXiv:physics/0605197).
        """
        return describe_method(self._analysis, self._search, self._picture, self._seed)

    @property
    def diagnosis(self) -> Diagnosis:
        """What is wrong with the data as given. It never describes the dithered copy."""
        whole, layout = diagnose(self._analysis.unweighted), self._search.layout
        kept = tuple(each for each in whole.findings if applies(each.code, layout))
        return whole if kept == whole.findings else replace(whole, findings=kept)

    @property
    def rules(self) -> dict[str, int]:
        """The M of the rules "scott", "freedman_diaconis", "sturges", "stone" and "akaike"."""
        return self._analysis.rules(self._search)

    def averaged(self, x: Any) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the density at `x`, averaged over M.

        Unlike one histogram's error bars, these include the uncertainty in M.
        """
        ruler = self._analysis.ruler
        mean, std = averaged_density(self._search, read_positions(x, ruler))
        return ruler.outward_density(mean), ruler.outward_density(std)

    def __repr__(self) -> str:
        dithered = "dithered " if self._search.is_dithered else ""
        noun = "variable bin" if self.widths == "variable" else "bin"
        axis = "" if self.scale == "linear" else f" on a {self.scale} axis"
        shown = f"{plural(self.best, noun)}{axis} for {plural(self.n, dithered + 'value')}"
        if self._picture:
            return f"<Fit: {shown}, chosen for the shape under their repeats>"
        chance = f"probability {self.probability[self.best - 1]:.2g} among 1 to {self.max_bins:,}"
        return f"<Fit: {shown}, {chance}>"
