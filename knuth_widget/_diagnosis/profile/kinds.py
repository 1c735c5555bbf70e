"""What sort of thing a column holds, which decides what is worth checking."""

import math

import numpy as np

from knuth_widget._diagnosis.findings import Kind
from knuth_widget._diagnosis.profile.date_code import FIRST_YEAR, LAST_YEAR, date_code_of
from knuth_widget._diagnosis.profile.stray_codes import MOST_LEVELS, thins_out, without_codes
from knuth_widget._diagnosis.profile.value_counts import ENOUGH_DISTINCT, ValueCounts
from knuth_widget._stats.analysis import Analysis, once

# Levels recur. With fewer rows than this for each value, the sample is merely small.
ROWS_PER_LEVEL = 3
# A categorical may have any number of levels. With more than this, a bar for each cannot be seen.
MOST_DRAWN_LEVELS = 1000
# Days of the month, and the places of a design, can run to this many.
MOST_NUMBERED = 31
# No scale in common use has this many steps that are all about as common as each other.
LONG_RUN = 200
# Numbered things are all in use, the first and the last at least this share as much as most.
END_SHARE = 0.25
# No day of the month is this many times as common as most.
EVEN_WITHIN = 3
# Counts that run this much more evenly, or less evenly, than chance would have them are designed.
BALANCED, LUMPY = 0.25, 4
# Chance does not give most values exactly the same count, once that is this many.
MANY = 5
# Values were handed out if chance would have made this many repeats, and they have this share.
REPEATS_DUE, SELDOM = 15, 0.1
# Codes are handed out across their range. A measurement's middle half takes less of it than this.
FLAT_MIDDLE, TRIM = 0.38, 0.001
# Among many codes, only the first is given to more than this share of the rows.
LARGEST_GROUP = 0.2
# A column of years reaches at least this far, but for this share of mistakes at each end.
RECENT_YEAR, YEAR_TRIM = 1900, 0.01
# A count's tail is at least this many times as long as the way from its least to its median.
COUNT_SKEW = 2
# Standard errors within which the variance must equal the mean, as it does for Poisson counts.
POISSON_SIGMAS = 3.5
# Ages and heights can come that close too, so above this mean the test must be this sharp.
SMALL_COUNT, POISSON_SLACK = 30, 0.2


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
    first, last = repeats.quantile(YEAR_TRIM), repeats.quantile(1 - YEAR_TRIM)
    return first >= FIRST_YEAR and RECENT_YEAR <= last <= LAST_YEAR


def _kind_of_few(repeats: ValueCounts, *, is_whole: bool) -> Kind:
    """A scale ends where it was made to. A count or a measurement trails off."""
    values, counts = repeats.values, repeats.counts
    steps = np.diff(values)
    if not thins_out(counts) or np.median(steps) > 1.5 * steps.min():
        return "level"
    if is_whole and steps.min() == 1 and values[0] >= 0:
        is_rating = values[0] == 1 and values[-1] == len(values) <= 7
        return "level" if is_rating else "count" if values[0] <= 1 else "measurement"
    return "measurement" if thins_out(counts[::-1]) or values[0] == 0 else "level"


def _are_handed_out(repeats: ValueCounts) -> bool:
    """Whether whole numbers name things: a row number, a subject, a day of the month."""
    values, counts = repeats.values, repeats.counts
    is_next = np.diff(values[:ENOUGH_DISTINCT]) == max(repeats.step, 1)
    some = counts[:ENOUGH_DISTINCT].astype(np.float64)
    # Each value would have met its like about half as often as it has a neighbour one away.
    due = float((some[:-1] * some[1:])[is_next].sum()) / 2
    if due >= REPEATS_DUE and some @ (some - 1) / 2 <= SELDOM * due:
        return True
    if repeats.n == len(repeats):
        return bool(is_next.all())
    usual = float(np.median(counts[:: len(counts) // ENOUGH_DISTINCT + 1]))
    if repeats.span == len(repeats) - 1:
        has_ends = min(counts[0], counts[-1]) >= END_SHARE * usual
        is_balanced = usual >= MANY or (has_ends and repeats.clump < BALANCED)
        if is_balanced and (counts == usual).mean() > 0.5:
            return True
        if has_ends and values[0] in (0, 1) and len(repeats) <= MOST_NUMBERED:
            return bool(counts.max() <= EVEN_WITHIN * usual)
        is_even = counts.max() <= EVEN_WITHIN * (usual + 2 * math.sqrt(usual))
        # Chance would have left some of so many numbers unused.
        unused = len(repeats) * math.exp(-repeats.n / len(repeats))
        if values[0] in (0, 1) and (unused > REPEATS_DUE or (is_even and len(repeats) > LONG_RUN)):
            return True
    middle = repeats.quantile(0.75) - repeats.quantile(0.25)
    span = repeats.quantile(1 - TRIM) - repeats.quantile(TRIM)
    if values[0] < 0 or repeats.step != 1 or middle < FLAT_MIDDLE * span:
        return False
    # People round measurements, and that makes lumps too.
    is_round = counts[values % 5 == 0].sum() > 1.5 * repeats.n / 5
    has_holes = len(repeats) < 0.75 * span
    is_shared_out = counts[1:].max() <= LARGEST_GROUP * repeats.n
    return repeats.clump >= LUMPY and has_holes and is_shared_out and not is_round and usual > 2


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
    return abs(variance / mean - 1) < slack and (mean <= SMALL_COUNT or slack < POISSON_SLACK)
