"""Repeats that no grid, heap or point mass accounts for."""

import numpy as np

from knuth_widget._input.scale import Scale
from knuth_widget._stats.diagnosis.findings import Observation, warning_if
from knuth_widget._stats.diagnosis.repeats import Repeats
from knuth_widget._wording import percent, plural

# From this share of values repeating an earlier one, ties shape the curve. A flat density trips
# the paper's test with a single accidental tie, so fewer are only information.
WARNING_SHARE = 0.05
# Plain rounding puts about two pairs on adjacent grid points for each pair on the same point.
# Far fewer mean that the grid is just the number of digits that were stored.
ADJACENT_PER_SAME = 0.1
# That comparison needs this many pairs.
FEWEST_PAIRS = 20
MOST_MARKED = 5


def check_ties(repeats: Repeats, masses: dict[int, float], scale: Scale) -> Observation | None:
    """For data that trips the paper's test."""
    counts = repeats.counts.astype(np.float64)
    counts[list(masses)] = 1
    repeated, rest = int(counts.sum()) - len(counts), counts.sum()
    share = repeated / rest
    if not repeated or (share < WARNING_SHARE and (masses or repeats.grid is not None)):
        return None
    cause = "on no grid"
    if repeats.grid is not None:
        same = counts @ (counts - 1) / 2
        adjacent = (counts[1:] * counts[:-1]) @ (np.diff(repeats.values) < 1.5 * repeats.grid.step)
        if same < FEWEST_PAIRS or adjacent > ADJACENT_PER_SAME * same:
            return None
        cause = f"more than a step of {scale.describe_step(repeats.grid.step)} explains"
    commonest = np.argsort(-counts, kind="stable")[:MOST_MARKED]
    return Observation(
        "ties",
        warning_if(share >= WARNING_SHARE),
        f"The {repeats.n:,} values have only {len(counts):,} distinct ones, with "
        f"{plural(repeated, 'repeat')} ({percent(repeated / repeats.n)}) {cause}. Look for "
        "duplicated rows or a transform of rounded values, and distrust narrow bins.",
        tuple((v, v) for v in repeats.values[commonest[counts[commonest] > 2]].tolist()),
    )
