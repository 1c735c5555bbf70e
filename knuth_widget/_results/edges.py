"""`knuth_bins`: edges that are ready for any histogram function."""

import warnings
from typing import Any

import numpy as np

from knuth_widget._diagnosis.diagnose import doubts
from knuth_widget._results.fit_options import FitOptions
from knuth_widget._results.histogram import outward_edges
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.picture import bins_to_draw, ready_bins


class BinningWarning(UserWarning):
    """The edges from `knuth_bins` should not be trusted. The message says why."""


def knuth_bins(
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
) -> Any:
    """Optimal bin edges for `plt.hist`, `np.histogram` or seaborn. Takes the options of `fit`.

    The edges cover every value, and show the shape whatever repeats. Rounded values get bins of
    whole steps, and heaps or copied rows get the bins that come closest to their spread values.
    Flags and levels get one bin a level, and times with a daily or weekly rhythm get whole days,
    weeks or months. One `BinningWarning` is issued if the data has a fault that no edges mend.

    With a `period` the edges cover one turn, and the warning says how to wrap any values outside.

    Examples
    --------
    >>> knuth_bins([1] * 300 + [2] * 500 + [3] * 200)
    array([0.5, 1.5, 2.5, 3.5])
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
    layout = analysis.possible(options.layout(analysis))
    bins = ready_bins(analysis, layout, options.seed, is_dithered=options.dither)
    if analysis.dropped.outside and bins_to_draw(analysis, options.seed, layout):
        # The end bins are cut short, or they would take in values that `range=` left out.
        bins = Bins(np.unique(bins.edges.clip(analysis.span.lo, analysis.span.hi)))
    if warned := doubts(analysis, layout) + _advice_to_wrap(analysis, bins):
        warnings.warn(" ".join(warned), BinningWarning, stacklevel=2)
    return analysis.ruler.domain.with_unit(outward_edges(analysis.ruler, bins))


def _advice_to_wrap(analysis: Analysis, bins: Bins) -> list[str]:
    """Other histogram functions know no period, and drop without a word what lies outside."""
    ends, ruler = analysis.column.unwrapped_ends, analysis.ruler
    if ends is None or analysis.period is None:
        return []
    if bins.lo <= ruler.position(ends[0]) and ruler.position(ends[1]) <= bins.hi:
        return []
    return [
        "Some values lie outside the turn that these edges cover. Wrap them before counting, as "
        "(x - edges[0]) % period + edges[0], or use fit(x, period=period).histogram()."
    ]
