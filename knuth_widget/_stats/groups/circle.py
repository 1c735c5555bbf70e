"""Where to cut a circle open, so that its values can be ranked."""

import math

import numpy as np

from knuth_widget._arrays import Array, Floats


def first_cell(counts: Array, ends: Floats, period: float) -> int:
    """The cell that follows the place opposite the mean direction. `ends` bound the cells.

    Ranks from there leave a peak at north whole, wherever the turn is said to start.
    """
    angles = (ends[:-1] + ends[1:]) * (math.pi / period)
    opposite = np.angle(-(counts @ np.exp(1j * angles)))
    return int(((angles - opposite) % math.tau).argmin())
