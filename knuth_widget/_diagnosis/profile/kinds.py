"""What sort of thing a column holds, which decides what is worth checking."""

import math

import numpy as np

from knuth_widget._diagnosis.findings import Kind
from knuth_widget._diagnosis.profile.date_code import FIRST_YEAR, LAST_YEAR, date_code_of
from knuth_widget._diagnosis.profile.stray_codes import MOST_LEVELS, thins_out, without_codes
from knuth_widget._diagnosis.profile.value_counts import ENOUGH_DISTINCT, NEXT_STEPS, ValueCounts
from knuth_widget._stats.analysis import Analysis, once

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
ROWS_PER_LEVEL = 3  # Levels recur. With fewer rows for each value, the sample is merely small.
MOST_DRAWN_LEVELS = 1000  # With more levels than this, a bar for each cannot be seen.
MOST_RATINGS = 7  # Scales of opinion run from 1 to at most this.
MOST_NUMBERED = 31  # Days of the month, and the places of a design, can run to this many.
LONGEST_SCALE = 200  # No scale in common use has more steps that are all about equally common.
RECENT_YEAR = 1900  # A column of years reaches at least this far.
YEAR_TRIM_SHARE = 0.01  # This share at each end may be mistakes, and no year at all.

# Identifiers that are numbered in turn.
END_SHARE = 0.25  # The first and the last are used at least this share as much as most. Tuned.
EVEN_RATIO = 3  # None is used this many times as much as most. Tuned.
BALANCED_CLUMP_ROWS = 0.25  # Counts that run this evenly were designed to. Chance gives 1.
BALANCED_COUNT = 5  # Nor does chance give most values exactly the same count, from this size.
REPEATS_DUE = 15  # Values were handed out if chance would have made so many repeats,
SELDOM_SHARE = 0.1  # and they have at most this share of that.

# Identifiers of groups, which are scattered over their range.
FLAT_MIDDLE_SHARE = 0.38  # Their middle half takes this much of it. A Gaussian's takes 0.22. Tuned.
TRIM_SHARE = 0.001  # That range leaves out this share at each end.
GROUPED_CLUMP_ROWS = 4  # Their rows come at least so many at a time. Tuned.
USED_SHARE = 0.75  # At most this share of the numbers in the range are in use. Tuned.
LARGEST_GROUP_SHARE = 0.2  # Only the first is given to more than this share of the rows. Tuned.
ROUNDED_SHARE = 0.3  # With more on multiples of 5, where 0.2 are due, the lumps are from rounding.

# Counts.
COUNT_SKEW = 2  # A count's tail is at least this many times as long as the way up to its median.
POISSON_SIGMAS = 3.5  # Or its variance equals its mean, within so many standard errors.
SMALL_MEAN = 30  # Ages and heights can come that close too, so above this mean
POISSON_SLACK = 0.2  # the sample must be large enough to fix their ratio to within this.


@once
def kind_of(analysis: Analysis) -> Kind:
    """Judged without any stray codes, so a flag with a few 9s is still a flag."""
    if analysis.unweighted is not analysis:
        return kind_of(analysis.unweighted)
    repeats, declared = without_codes(analysis), analysis.column.declared
    if analysis.ruler.domain.time or date_code_of(analysis):
        return "time"
    if declared == "bool":
        return "flag"
    if declared in ("categorical", "ordered"):
        return "flag" if len(repeats) == 2 else "level"
    if not repeats.is_exact:
        return "measurement"
    is_plain = analysis.ruler.is_identity
    probe = repeats.values[:: len(repeats) // ENOUGH_DISTINCT + 1]
    is_whole = not analysis.ruler.exponent and bool((probe == np.rint(probe)).all())
    if is_whole and is_plain and _are_years(repeats):
        return "time"
    if len(repeats) <= 2 and repeats.n > len(repeats):
        return "flag" if len(repeats) == 2 or repeats.values[0] in (0, 1) else "level"
    if _are_few(repeats):
        return _kind_of_few(repeats, is_whole=is_whole and is_plain)
    if not is_whole or len(repeats) <= MOST_LEVELS:
        return "measurement"
    if _are_handed_out(repeats):
        is_few = len(repeats) <= MOST_NUMBERED and repeats.n > len(repeats)
        return "level" if is_few else "identifier"
    return "count" if is_plain and _are_counts(repeats) else "measurement"


def is_quantity(analysis: Analysis) -> bool:
    """Whether nearby values should be about as common as each other, which most checks assume."""
    return bool(analysis.ruler.domain.time) or kind_of(analysis) in ("measurement", "count")


def are_levels(analysis: Analysis) -> bool:
    """Whether each value is a thing of its own: a flag's, a rating's, or one of a few years."""
    kind = kind_of(analysis)
    if is_quantity(analysis) or kind == "identifier":
        return False
    repeats = without_codes(analysis.unweighted)
    return _are_few(repeats) if kind == "time" else len(repeats) <= MOST_DRAWN_LEVELS


def _are_few(repeats: ValueCounts) -> bool:
    return len(repeats) <= MOST_LEVELS and repeats.n >= ROWS_PER_LEVEL * len(repeats)


def _are_years(repeats: ValueCounts) -> bool:
    first, last = repeats.quantile(YEAR_TRIM_SHARE), repeats.quantile(1 - YEAR_TRIM_SHARE)
    return first >= FIRST_YEAR and RECENT_YEAR <= last <= LAST_YEAR


def _kind_of_few(repeats: ValueCounts, *, is_whole: bool) -> Kind:
    """A scale ends where it was made to. A count or a measurement trails off."""
    values, counts = repeats.values, repeats.counts
    steps = np.diff(values)
    if not thins_out(counts) or np.median(steps) > NEXT_STEPS * steps.min():
        return "level"
    if is_whole and steps.min() == 1 and values[0] >= 0:
        is_rating = values[0] == 1 and values[-1] == len(values) <= MOST_RATINGS
        return "level" if is_rating else "count" if values[0] <= 1 else "measurement"
    return "measurement" if thins_out(counts[::-1]) or values[0] == 0 else "level"


def _are_handed_out(repeats: ValueCounts) -> bool:
    """Whether whole numbers name things: a row number, a subject, a day of the month."""
    values, counts = repeats.values, repeats.counts
    is_next = np.diff(values[:ENOUGH_DISTINCT]) == max(repeats.step, 1)
    some = counts[:ENOUGH_DISTINCT].astype(np.float64)
    # Each value would have met its like about half as often as it has a neighbour one away.
    due = float((some[:-1] * some[1:])[is_next].sum()) / 2
    if due >= REPEATS_DUE and some @ (some - 1) / 2 <= SELDOM_SHARE * due:
        return True
    if repeats.n == len(repeats):
        return bool(is_next.all())
    usual = float(np.median(counts[:: len(counts) // ENOUGH_DISTINCT + 1]))
    if repeats.span == len(repeats) - 1:
        has_ends = min(counts[0], counts[-1]) >= END_SHARE * usual
        is_balanced = usual >= BALANCED_COUNT or (has_ends and repeats.clump < BALANCED_CLUMP_ROWS)
        if is_balanced and (counts == usual).mean() > 0.5:
            return True
        if has_ends and values[0] in (0, 1) and len(repeats) <= MOST_NUMBERED:
            return bool(counts.max() <= EVEN_RATIO * usual)
        is_even = counts.max() <= EVEN_RATIO * (usual + 2 * math.sqrt(usual))
        # Chance would have left some of so many numbers unused.
        unused = len(repeats) * math.exp(-repeats.n / len(repeats))
        if values[0] in (0, 1) and (
            unused > REPEATS_DUE or (is_even and len(repeats) > LONGEST_SCALE)
        ):
            return True
    span = repeats.quantile(1 - TRIM_SHARE) - repeats.quantile(TRIM_SHARE)
    if values[0] < 0 or repeats.step != 1 or repeats.middle < FLAT_MIDDLE_SHARE * span:
        return False
    # People round measurements, and that makes lumps too.
    is_round = counts[values % 5 == 0].sum() > ROUNDED_SHARE * repeats.n
    has_holes = len(repeats) < USED_SHARE * span
    is_shared_out = counts[1:].max() <= LARGEST_GROUP_SHARE * repeats.n
    return (
        repeats.clump >= GROUPED_CLUMP_ROWS
        and has_holes
        and is_shared_out
        and not is_round
        and usual > 2
    )


def _are_counts(repeats: ValueCounts) -> bool:
    values, counts = repeats.values, repeats.counts
    if repeats.step != 1 or values[0] < 0:
        return False
    median = repeats.quantile(0.5)
    if values[0] <= 1 and (median <= MOST_LEVELS or values[-1] - median > COUNT_SKEW * median):
        return True
    mean = float(values @ counts) / repeats.n
    variance = float(np.square(values - mean) @ counts) / repeats.n
    slack = POISSON_SIGMAS * math.sqrt(2 / repeats.n)
    return abs(variance / mean - 1) < slack and (mean <= SMALL_MEAN or slack < POISSON_SLACK)
