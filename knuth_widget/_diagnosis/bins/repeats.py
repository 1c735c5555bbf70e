"""`heaped` and `ties`: repeats that would show as teeth, and that are no fault of the values."""

from operator import methodcaller

import numpy as np

from knuth_widget._diagnosis.bins.rounding import DITHER
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.column_profile import Profile, profile_of
from knuth_widget._diagnosis.profile.frequencies import (
    MIN_COUNT,
    MOST_FAULTS,
    NEXT_STEPS,
    Frequencies,
)
from knuth_widget._diagnosis.profile.written import CONVERTED_STEPS
from knuth_widget._diagnosis.value_names import exactly
from knuth_widget._diagnosis.values.excess import Heaps, heap_counts
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import UNSEEN_STEP_SIGMAS, best_grid_to_noise
from knuth_widget._stats.choices.levels import MOST_LEVELS, has_levels
from knuth_widget._stats.counting import BLOCK
from knuth_widget._wording import listing, percent, plural

WARNING_SHARE = 0.04  # With fewer of the values moved onto heaps, they are usual in any recall.
FEWEST_REPEATS = 25  # With fewer, how they lie is mostly noise.
MOST_MARKED = 40  # So many heaps are marked in the picture.
SURVEY_WEIGHT = 10  # Weights this large on average, that leave counts this lumpy, are a survey's.


def check_repeats(analysis: Analysis, heaps: Heaps | None) -> Observation | None:
    """The statistics decide whether values repeat beyond their grid. This says how, if it shows."""
    profile = profile_of(analysis)
    if not profile.usual.has_repeats or has_levels(analysis):
        return None
    if seen := check_weights(analysis):
        return seen
    if _storage_explains(analysis, profile.usual):
        return None
    if heaps := heaps or _converted(profile):
        return _heaped(analysis, profile.usual, heaps)
    return _ties(analysis, profile.usual, profile.is_quantity) if analysis.is_heaped else None


def _converted(profile: Profile) -> Heaps | None:
    """Whole numbers of another unit, rounded again in this one. Each fits by luck half the time."""
    table = profile.usual
    steps = CONVERTED_STEPS if profile.ruler.is_identity and len(table) > MOST_LEVELS else ()
    tried = (Heaps(each, 0, 0.501 * table.step) for each in steps if each >= 2 * table.step > 0)
    return next((each for each in tried if each.holds(table.values).all()), None)


def _storage_explains(analysis: Analysis, table: Frequencies) -> bool:
    """Whether the values tie only as a narrow float makes them: their neighbours are there too."""
    precision = analysis.ruler.domain.precision
    if precision is None or not analysis.ruler.is_identity:
        return False
    some = table.part(max(0, len(table) // 2 - BLOCK), min(len(table), len(table) // 2 + BLOCK))
    is_next = np.diff(some.values) < NEXT_STEPS * precision.spacing(some.values[:-1])
    beside = (some.counts[1:] + some.counts[:-1])[is_next].sum() / 2
    return bool(3 * beside + FEWEST_REPEATS > some.n - len(some))


def _heaped(analysis: Analysis, table: Frequencies, heaps: Heaps) -> Observation:
    ruler, (places, counts, expected) = analysis.ruler, heap_counts(table, heaps)
    # The two ends are left out: a floor or a ceiling is a pile, and no heap.
    inner = table.n - int(table.counts[[0, -1]].sum())
    share, baseline = counts.sum() / inner, expected.sum() / inner
    which = "" if inner > 0.95 * table.n else " of those between the two ends"
    tallest = np.argsort(expected - counts, kind="stable")[:MOST_MARKED]
    named = sorted(tallest[:MOST_FAULTS].tolist(), key=lambda i: -counts[i])
    named = [i for i in named if counts[i] >= MIN_COUNT] or named
    multiple = ruler.describe_step(heaps.period)
    cause = CONVERTED_STEPS.get(heaps.period) if ruler.is_identity else None
    seen = (
        f"Values heap on multiples of {multiple}{f' ({cause})' if cause else ''}: "
        f"{percent(share)}{which} lie on one, where their neighbours suggest "
        f"{f'about {percent(baseline)}' if baseline >= 0.001 else 'almost none'}. The tallest "
        f"heaps are {listing([f'{counts[i]:,} at {exactly(ruler, places[i])}' for i in named])}."
    )
    # Heaps that are far finer than the bins harm no histogram.
    shows = best_grid_to_noise(analysis.search(), heaps.period) >= UNSEEN_STEP_SIGMAS / 2
    return Observation(
        "heaped",
        warning_if(shows and share - baseline >= WARNING_SHARE),
        seen,
        tuple((each, each) for each in places[tallest].tolist()),
        DITHER,
        seen=seen,
        advice=f"Trust no detail finer than {multiple}, or dither.",
        pick=methodcaller("where", heaps.holds),
    )


def _ties(analysis: Analysis, table: Frequencies, is_warning: bool) -> Observation:
    counts, repeated = table.counts, table.n - len(table)
    step = f"a step of {analysis.ruler.describe_step(table.step)}" if table.step else "rounding"
    commonest = np.argsort(-counts, kind="stable")[: 2 * MOST_FAULTS]
    tall = commonest[counts[commonest] > 2 * counts.mean()]
    seen = (
        f"The {table.n:,} values have {len(table):,} distinct ones, and their "
        f"{plural(repeated, 'repeat')} ({percent(repeated / table.n)}) are more uneven than {step} "
        "would leave them."
    )
    return Observation(
        "ties",
        warning_if(is_warning),
        seen,
        tuple((value, value) for value in table.values[tall].tolist()),
        DITHER,
        seen=seen,
        advice="Narrow bins will pick out single values, so trust only the broad shape, or dither.",
    )


def check_weights(analysis: Analysis) -> Observation | None:
    """Survey weights that were passed as frequencies."""
    rows, n, profile = analysis.column.weighted_rows, analysis.sample.n, profile_of(analysis)
    table = profile.usual
    if not rows or n < SURVEY_WEIGHT * rows or not (profile.is_quantity and table.has_repeats):
        return None
    # A table of frequencies on a grid lists each value once, and its neighbours too.
    is_table = rows <= len(table) + MOST_FAULTS and len(table) * table.step > table.iqr
    if is_table or table.dispersion < max(SURVEY_WEIGHT, n / rows / 4):
        return None
    return Observation(
        "ties",
        "warning",
        f"The weights count each of the {rows:,} rows as about {n / rows:,.0f} observations of "
        "exactly its value, so narrow bins pick out single rows.",
        code_advice="If they are survey weights, pass them as sampling_weights= instead.",
    )
