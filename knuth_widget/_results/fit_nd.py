"""`fit_nd`, and the posterior over the shape of the histogram that it returns."""

from dataclasses import dataclass
from typing import Any

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Diagnosis
from knuth_widget._diagnosis.points import diagnose_points
from knuth_widget._input.options import MAX_HISTOGRAM_BINS, checked_bool, checked_seed, whole_number
from knuth_widget._input.points import open_points, per_axis
from knuth_widget._results.histogram_nd import HistogramND, describe_bins, make_histogram_nd
from knuth_widget._stats.nd.analysis import PointsAnalysis
from knuth_widget._stats.nd.cloud import Shape
from knuth_widget._stats.nd.cost import checked_method, choose_method, describe_shape
from knuth_widget._stats.nd.scores import Method
from knuth_widget._stats.nd.surface import Surface
from knuth_widget._wording import plural


def fit_nd(
    points: Any,
    columns: Any = None,
    *,
    max_bins: Any = None,
    method: str = "auto",
    range: Any = None,
    resolution: Any = None,
    dither: bool = False,
    seed: int = 0,
    exclude: Any = None,
) -> "FitND":
    """The posterior over the numbers of equal bins (M_1, …, M_D) along the axes of the points.

    It is that of `fit`, for the counts n_k of M = M_1 × … × M_D cells (Knuth,
    arXiv:physics/0605197, equation 60):

        log p = N log M + lnΓ(M/2) − M lnΓ(½) − lnΓ(N + M/2) + Σ lnΓ(n_k + ½).

    Parameters
    ----------
    points, columns
        An (N, D) array, a list of rows, or a table and the names of its columns, by default all
        that hold numbers or times. A row with a missing or infinite value is left out and counted.
    max_bins
        The largest M_i to try, for all axes or for each. By default it is 5 N^(1/3).
    method
        "exhaustive" evaluates every shape and is exact. "nested" samples them. "auto" is
        exhaustive unless that costs much more.
    range
        For each axis, (low, high) or None. Rows outside are left out and counted.
    resolution
        The step that the values were rounded to, for all axes or for each. Where it is None the
        step is found from the values.
    dither
        Whether to add uniform noise of one step to a copy of each axis that lies on a grid.
    seed
        The seed of that noise, and of nested sampling.
    exclude
        Values such as −999 whose rows are left out and counted: one list for all axes, a list or
        None for each, or a dict by the columns' names.

    Examples
    --------
    >>> corners = [(0.1, 0.2), (0.2, 0.1), (0.15, 0.3), (0.9, 0.8), (0.8, 0.95), (0.7, 0.9)]
    >>> fit_nd(corners, max_bins=2).best
    (2, 2)
    """
    dither, seed = checked_bool("dither", dither), checked_seed(seed)
    method = checked_method(method)
    clean = open_points(points, columns).read(range, exclude)
    analysis = PointsAnalysis(clean, max_bins, resolution)
    return make_fit_nd(analysis, seed if dither else None, method=method, search_seed=seed)


@dataclass(frozen=True, eq=False, repr=False)
class FitND:
    """The result of `fit_nd`. Tuples have one entry for each axis.

    Attributes
    ----------
    n
        The number of points that were binned.
    max_bins
        The largest M_i searched. The prior is uniform over the shapes up to here.
    best
        The most probable shape; for nested sampling, the most probable that it met.
    mean_bins, mean_bins_error
        The posterior mean of each M_i, and the standard error of that estimate.
    method
        "exhaustive" or "nested": the one that ran. An exhaustive search has errors of zero.
    evaluations
        The number of distinct shapes whose posterior was worked out.
    log_posterior
        Relative to one cell, with M_i at index M_i − 1. None for nested sampling.
    log_evidence, log_evidence_error
        The logarithm of that posterior's mean over the prior, and its standard error.
    """

    n: int
    max_bins: Shape
    best: Shape
    mean_bins: tuple[float, ...]
    mean_bins_error: tuple[float, ...]
    method: Method
    evaluations: int
    log_posterior: Floats | None
    log_evidence: float
    log_evidence_error: float
    _analysis: PointsAnalysis
    _surface: Surface
    _is_dithered: bool

    def histogram(self, bins: Any = None) -> HistogramND:
        """The histogram of any shape, by default the best. One number serves for every axis."""
        given = self.best if bins is None else per_axis("bins", bins, len(self.best))
        shape = tuple(whole_number("bins", m, 1, MAX_HISTOGRAM_BINS) for m in given)
        return make_histogram_nd(self._analysis, self._surface.cloud, shape)

    @property
    def diagnosis(self) -> Diagnosis:
        """What is wrong with the data as given. It never describes the dithered copy."""
        return diagnose_points(self._analysis)

    def __repr__(self) -> str:
        points = plural(self.n, "dithered point" if self._is_dithered else "point")
        return (
            f"<FitND: {describe_bins(self.best)} for {points}, "
            f"by {self.method} search up to {describe_shape(self.max_bins)}>"
        )


def make_fit_nd(
    analysis: PointsAnalysis, seed: int | None, method: str = "auto", search_seed: int = 0
) -> FitND:
    """The fit of the points as they are, or, given a seed, of a dithered copy."""
    # A search that is too large is refused here, before the slow ranking of the points.
    choose_method(method, analysis.n, analysis.max_bins)
    surface = analysis.surface(seed)
    found = surface.search(method, search_seed)
    return FitND(
        analysis.n,
        surface.cloud.max_bins,
        found.best,
        found.mean_bins,
        found.mean_bins_error,
        found.method,
        found.evaluations,
        found.log_posterior,
        found.log_evidence,
        found.log_evidence_error,
        analysis,
        surface,
        seed is not None and analysis.can_dither,
    )
