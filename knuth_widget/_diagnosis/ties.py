"""Repeats that no grid, heap or point mass accounts for."""

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.repeats import Repeats
from knuth_widget._input.ruler import Ruler
from knuth_widget._stats.grid import float32_step
from knuth_widget._wording import percent, plural

# From this share of values repeating an earlier one, ties shape the curve. A flat density trips
# the paper's test with a single accidental tie, so fewer are only information.
WARNING_SHARE = 0.05
# A sharply peaked density can outscore the paper's limit. This many repeats are named anyway.
OBVIOUS_SHARE = 0.25
# Under plain rounding, the grid points beside a value hold at least as many values as it has
# repeats. Far fewer mean that the grid is just the number of digits that were stored.
BESIDE_PER_REPEAT = 0.35
# That comparison needs this many repeats.
FEWEST_REPEATS = 25
MOST_MARKED = 5


def check_ties(
    repeats: Repeats, masses: dict[int, float], ruler: Ruler, *, tripped: bool
) -> Observation | None:
    """`tripped` is the result of the paper's test."""
    counts, grid = repeats.counts.astype(np.float64), repeats.grid
    counts[list(masses)] = 1
    repeated = int(counts.sum()) - len(counts)
    share = repeated / repeats.n
    if not repeated or (not tripped and share < OBVIOUS_SHARE):
        return None
    step = float32_step(repeats.values) if grid is None else grid.step
    if share < WARNING_SHARE and (masses or step is not None):
        return None
    if step is not None and _step_explains(repeats.values, counts, step, repeated):
        return None
    cause = (
        "on no grid"
        if grid is None
        else f"that a step of {ruler.describe_step(grid.step)} cannot explain"
    )
    commonest = np.argsort(-counts, kind="stable")[:MOST_MARKED]
    tall = commonest[counts[commonest] > 2 * counts.mean()]
    return Observation(
        "ties",
        warning_if(share >= WARNING_SHARE),
        f"The {repeats.n:,} values have only {len(counts):,} distinct ones, with "
        f"{plural(repeated, 'repeat')} ({percent(share)}) {cause}. Look for duplicated rows or "
        "a transform of rounded values, and distrust narrow bins.",
        tuple((value, value) for value in repeats.values[tall].tolist()),
    )


def _step_explains(values: Floats, counts: Floats, step: float, repeated: int) -> bool:
    beside = (counts[1:] + counts[:-1]) @ (np.diff(values) < 1.5 * step) / 2
    return repeated < FEWEST_REPEATS or bool(beside > BESIDE_PER_REPEAT * repeated)
