"""The density that a user passes as `pdf=`."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import quote

# About two points to a pixel, so that steps look upright.
POINTS = 1000


def true_density(pdf: Any, ruler: Ruler, places: Floats) -> Floats:
    """A function or a frozen SciPy distribution, at places on the ruler, per unit of z."""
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
