"""Repeats that no grid, heap or point mass accounts for."""

import numpy as np

from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.value_counts import ValueCounts
from knuth_widget._input.containers.precision import Precision
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.counting import blocks
from knuth_widget._stats.grids.grid import float32_step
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
# Frequencies run smoothly from one value to the next. Weights that are this large on average, and
# make counts this many times lumpier than chance does, are something else.
LARGE_WEIGHT, LUMPY = 10, 10


def check_ties(analysis: Analysis, repeats: ValueCounts, has_masses: bool) -> Observation | None:
    """`repeats` are without the point masses."""
    counts, grid, n = repeats.counts, repeats.grid, analysis.sample.n
    repeated = repeats.n - len(counts)
    share = repeated / n
    if not repeated or analysis.given_step is not None:
        return None
    if not analysis.trips_rounding_test and share < OBVIOUS_SHARE:
        return None
    precision = analysis.ruler.domain.precision if analysis.ruler.is_identity else None
    step = repeats.step
    if grid is None and precision is None:
        step = float32_step(repeats.values) or 0
    has_step = bool(step or precision)
    if share < WARNING_SHARE and (has_masses or has_step):
        return None
    if has_step and _step_explains(repeats, step, precision, repeated):
        return None
    rounding = (
        "rounding" if grid is None else f"a step of {analysis.ruler.describe_step(grid.step)}"
    )
    commonest = np.argsort(-counts, kind="stable")[:MOST_MARKED]
    tall = commonest[counts[commonest] > 2 * counts.mean()]
    return Observation(
        "ties",
        warning_if(share >= WARNING_SHARE),
        f"The {repeats.n:,} values have only {len(counts):,} distinct ones, with "
        f"{plural(repeated, 'repeat')} ({percent(share)}) that {rounding} cannot explain. "
        "Narrow bins will pick out single values, so trust only the broad shape.",
        tuple((value, value) for value in repeats.values[tall].tolist()),
    )


def check_weights(analysis: Analysis, repeats: ValueCounts) -> Observation | None:
    """Survey weights that were passed as frequencies."""
    rows, n = analysis.column.weighted_rows, analysis.sample.n
    if not rows or n < LARGE_WEIGHT * rows:
        return None
    # A table of frequencies on a grid lists each value once, and its neighbours too.
    middle = repeats.quantile(0.75) - repeats.quantile(0.25)
    is_table = rows <= len(repeats) + 3 and len(repeats) * repeats.step > middle
    if is_table or repeats.clump < max(LUMPY, n / rows / 4):
        return None
    return Observation(
        "ties",
        "warning",
        f"The weights count each of the {rows:,} rows as about {n / rows:,.0f} observations of "
        "exactly its value, so narrow bins pick out single rows. If they are survey weights, pass "
        "them as sampling_weights= instead.",
    )


def _step_explains(
    repeats: ValueCounts, step: float, precision: Precision | None, repeated: int
) -> bool:
    """The next value that could have been stored is a step away, or one float if that is more."""
    beside = 0.0
    for block in blocks(len(repeats), 1):
        values, counts = repeats.values[block], repeats.counts[block]
        apart = step if precision is None else np.maximum(precision.spacing(values[:-1]), step)
        beside += (counts[1:] + counts[:-1])[np.diff(values) < 1.5 * apart].sum() / 2
    return repeated < FEWEST_REPEATS or bool(beside > BESIDE_PER_REPEAT * repeated)
