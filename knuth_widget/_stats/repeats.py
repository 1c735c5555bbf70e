"""Values that repeat: towers, which are facts, and heaps, which come from the way of recording."""

from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Ints

# A *tower* has at least this share of the rows,
TOWER_SHARE = 0.05
# and this many times as many as any value that is none.
TOWER_RATIO = 3
# This many allow for a floor, a ceiling and a code.
MOST_TOWERS = 3
# With no more other values than this, there is no shape for a tower to stand apart from.
FEWEST_FOR_SHAPE = 12


class Tower(NamedTuple):
    value: float
    # On the scale of the sample's counts.
    rows: float


def find_towers(counts: Ints) -> Ints:
    """The places in a tally of the values that each hold a large share, far above all others."""
    large = np.flatnonzero(counts >= max(TOWER_SHARE * counts.sum(), 2 * TOWER_RATIO))
    if not len(large) or len(counts) <= FEWEST_FOR_SHAPE + MOST_TOWERS:
        return large[:0]
    large = large[np.argsort(-counts[large], kind="stable")]
    following = np.append(counts[large[1:]], np.delete(counts, large).max(initial=0))
    stand_out = np.flatnonzero((counts[large] >= TOWER_RATIO * following)[:MOST_TOWERS])
    return np.sort(large[: stand_out.max(initial=-1) + 1])
