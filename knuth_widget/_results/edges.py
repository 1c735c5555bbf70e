"""`knuth_bins`: edges that are ready for any histogram function."""

import warnings
from typing import Any

import numpy as np

from knuth_widget._diagnosis.diagnose import grid_shows, observe
from knuth_widget._input.column import open_source
from knuth_widget._input.options import checked_bool, checked_seed
from knuth_widget._stats.alignment import aligned_bins
from knuth_widget._stats.analysis import Analysis

# Findings that the edges already deal with.
_HANDLED = ("dropped", "rounded")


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
) -> Any:
    """Optimal bin edges for `plt.hist`, `np.histogram` or seaborn. Takes the options of `fit`.

    The edges cover every value. Where rounding would show as a comb, each bin is a whole number
    of steps wide and the edges fall between grid points. One `BinningWarning` is issued if the
    data has a fault that no choice of edges mends.

    Examples
    --------
    >>> knuth_bins([1] * 300 + [2] * 500 + [3] * 200)
    array([0.5, 1.5, 2.5, 3.5])
    """
    dither, seed = checked_bool("dither", dither), checked_seed(seed)
    analysis = Analysis(open_source(data, column, weights).read(range), max_bins, resolution)
    doubts = [
        each.message
        for each in observe(analysis)
        if each.severity == "warning" and each.code not in _HANDLED
    ]
    if doubts:
        warnings.warn(" ".join(doubts), BinningWarning, stacklevel=2)
    places = analysis.sample.equal_bins(analysis.search(seed if dither else None).best).edges
    if analysis.grid is not None and grid_shows(analysis):
        places = aligned_bins(analysis, seed).edges
        if analysis.dropped.outside:
            # The end bins are cut short, or they would take in values that `range=` left out.
            halfway = np.array(analysis.grid_points) + np.array([-0.5, 0.5])
            places = places.clip(*(analysis.grid.anchor + halfway * analysis.grid.step))
    edges = analysis.ruler.outward(places)
    # NumPy refuses bare numbers as the edges of an astropy Quantity.
    return edges * data.unit if hasattr(type(data), "to_value") else edges
