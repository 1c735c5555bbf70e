"""The density that a user passes as `pdf=`."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.model import Window, model_shares
from knuth_widget._wording import quote

# About two points to a pixel, so that steps look upright.
POINTS = 1000


def model_density(pdf: Any, analysis: Analysis, span: Span, places: Floats) -> Floats:
    """A function or a frozen SciPy distribution, at places on the ruler, per unit of z.

    Like the values, it is cut off at `range` and wrapped around a `period`, so that its area is
    that of the bars. A curve that is no density is drawn as it is.
    """
    heights, chosen = _heights(pdf, analysis.ruler, places), analysis.column.rows.value_filter
    if chosen.period is None and chosen.bounds == (None, None):
        return heights
    cells = Bins(np.r_[places[0], (places[:-1] + places[1:]) / 2, places[-1]])
    try:
        shares = model_shares(pdf, Window.of(analysis.column, cells), cells.edges, span.transform)
    except (TypeError, ValueError):
        return heights
    return np.divide(shares, cells.widths, out=np.zeros(len(places)), where=cells.widths > 0)


def _heights(pdf: Any, ruler: Ruler, places: Floats) -> Floats:
    function = getattr(pdf, "pdf", pdf)
    if not callable(function):
        raise TypeError(f"pdf must be a function or a frozen SciPy distribution, not {quote(pdf)}.")
    x = ruler.outward(places)
    try:
        density = function(x)
    except (TypeError, ValueError):  # It may take one number at a time.
        density = [function(each) for each in x]
    try:
        heights = np.broadcast_to(np.asarray(density, dtype=np.float64), len(places))
    except (TypeError, ValueError):
        raise ValueError(f"pdf must give one density for each x, not {quote(density)}.") from None
    if (heights < 0).any():
        raise ValueError(f"pdf gave the negative density {heights.min():g}.")
    return np.where(np.isnan(heights), 0, heights) / ruler.outward_density(np.ones(1))
