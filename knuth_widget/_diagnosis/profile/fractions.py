"""Shares of small counts, as 1 in 3 is. They pile up at simple fractions, with holes between."""

import numpy as np

from knuth_widget._diagnosis.profile.stray_codes import MIN_COUNT
from knuth_widget._diagnosis.profile.value_counts import ValueCounts

WHOLES = (1, 100)  # The top of a share, and of a percentage.
THIRDS_SHARE = 0.005  # At least this share of the values are thirds: nobody picks those as round.
THIRDS_RATIO = 3  # They are this many times as common as the steps beside them.
COARSEST_WHOLES = 0.01  # On a coarser grid than whole percentages, a third cannot be told.
NO_GRID_WHOLES = 0.001  # Values on no grid are taken to have three digits.


def are_fractions(repeats: ValueCounts) -> bool:
    whole = next((each for each in WHOLES if repeats.values[-1] <= each), None)
    if whole is None or repeats.values[0] < 0 or not repeats.is_exact:
        return False
    step = max(repeats.step, NO_GRID_WHOLES * whole)
    thirds = whole * np.array([1, 2]) / 3
    edges = thirds + step * np.array([-1.5, -0.5, 0.5, 1.5])[:, None]
    below, on, above = np.diff(repeats.before(repeats.values.searchsorted(edges)).sum(axis=1))
    least = max(MIN_COUNT, THIRDS_SHARE * repeats.n, THIRDS_RATIO * (max(below, above) + 1))
    return round(step / whole, 6) <= COARSEST_WHOLES and bool(on >= least)
