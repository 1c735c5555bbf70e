"""Repeats that no grid, heap or point mass accounts for."""

import numpy as np

from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, NEXT_STEPS, ValueCounts
from knuth_widget._input.containers.precision import Precision
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.counting import blocks
from knuth_widget._stats.grids.grid import float32_step
from knuth_widget._wording import percent, plural

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
# The share of values that repeat an earlier one, from which ties shape the curve. A flat density
# trips the paper's test with a single accidental tie, so fewer are only information. Tuned.
WARNING_SHARE = 0.05
OBVIOUS_SHARE = 0.25  # So many are named even if a sharp peak outscores the paper's limit. Tuned.
# Under plain rounding, the grid points beside a value hold at least as many values as it has
# repeats. With under this many for each, the grid is just the number of digits stored. Tuned.
BESIDE_PER_REPEAT = 0.35
FEWEST_REPEATS = 25  # With fewer, that comparison is mostly noise.
MOST_MARKED = 5  # So many of the commonest values are marked in the picture.
SURVEY_WEIGHT = 10  # Weights that are this large on average may be a survey's, and no frequencies.
SURVEY_CLUMP_ROWS = 10  # They are if the counts are also this lumpy: frequencies run smoothly.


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
        f"The {'other ' * (repeats.n < n)}{repeats.n:,} values have only {len(counts):,} distinct "
        f"ones, with {plural(repeated, 'repeat')} ({percent(repeated / repeats.n)}) that "
        f"{rounding} cannot explain. "
        "Narrow bins will pick out single values, so trust only the broad shape.",
        tuple((value, value) for value in repeats.values[tall].tolist()),
    )


def check_weights(analysis: Analysis, repeats: ValueCounts) -> Observation | None:
    """Survey weights that were passed as frequencies."""
    rows, n = analysis.column.weighted_rows, analysis.sample.n
    if not rows or n < SURVEY_WEIGHT * rows:
        return None
    # A table of frequencies on a grid lists each value once, and its neighbours too.
    is_table = rows <= len(repeats) + MOST_FAULTS and len(repeats) * repeats.step > repeats.middle
    if is_table or repeats.clump < max(SURVEY_CLUMP_ROWS, n / rows / 4):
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
        beside += (counts[1:] + counts[:-1])[np.diff(values) < NEXT_STEPS * apart].sum() / 2
    return repeated < FEWEST_REPEATS or bool(beside > BESIDE_PER_REPEAT * repeated)
