"""Whether each value is a thing of its own, such as a flag's or a rating's, and so gets a bar."""

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.analysis import Analysis, once

# Ratings, months and bands have no more values than this.
MOST_LEVELS = 12
# Days of the month, and the places of a design, run to this many.
MOST_NUMBERED = 31
# With more categories than this, a bar for each cannot be seen.
MOST_CATEGORIES = 1000
# Levels recur. With fewer rows for each value, the sample is merely small.
ROWS_PER_LEVEL = 3
# The last value of a tail has at most this share of the rows, or at most this many.
THIN_SHARE = 0.01
THIN_COUNT = 2
# Numbers that were handed out are used about equally: none this many times as much as most.
EVEN_RATIO = 3
# Scales of opinion run from 1 to at most this.
MOST_RATINGS = 7
# Whole numbers between these are taken for years.
YEARS = (1900, 2100)


@once
def has_levels(analysis: Analysis) -> bool:
    """Declared categories, the places of a design, or a few values that do not trail off."""
    tally, declared = analysis.sample.tally, analysis.column.declared
    if tally is None or analysis.given_step is not None or analysis.is_constant:
        return False
    values, counts = tally
    if analysis.ruler.domain.time:
        return False
    if declared in ("bool", "categorical", "ordered"):
        return len(values) <= MOST_CATEGORIES
    if len(values) > MOST_NUMBERED or analysis.are_distinct:
        return False
    is_few = len(values) <= MOST_LEVELS and analysis.sample.n >= ROWS_PER_LEVEL * len(values)
    are_whole = not (values % 1).any()
    is_balanced = are_whole and counts.min() == counts.max() >= ROWS_PER_LEVEL
    if len(values) <= 2 or is_balanced or _are_numbered(values, counts):
        return True
    are_years = are_whole and YEARS[0] <= values[0] and values[-1] <= YEARS[1]
    return is_few and (are_years or not _trail_off(values, counts))


def thins_out(counts: Ints) -> bool:
    """Whether the last of these counts are those of a tail, and not the end of a scale."""
    is_rare = counts[-1] <= max(THIN_COUNT, THIN_SHARE * counts.sum())
    return len(counts) > 2 and bool(is_rare and counts[-2] < counts.max())


def _are_numbered(values: Floats, counts: Ints) -> bool:
    """From 0 or 1 without a hole, and either a rating or used about equally."""
    if values[0] not in (0, 1) or (np.diff(values) != 1).any():
        return False
    usual = np.median(counts)
    if len(values) <= MOST_LEVELS:
        return bool(values[0] == 1 and len(values) <= MOST_RATINGS and usual >= ROWS_PER_LEVEL)
    return bool(counts.max() <= EVEN_RATIO * usual and counts[[0, -1]].min() >= usual / 4)


def _trail_off(values: Floats, counts: Ints) -> bool:
    """A scale ends where it was made to. A count or a measurement thins out, step by step."""
    gaps = np.diff(values)
    is_stepwise = np.median(gaps) < 1.5 * gaps.min()
    is_whole = gaps.min() == 1 and values[0] >= 0
    has_start = thins_out(counts[::-1]) or is_whole or values[0] == 0
    return bool(is_stepwise and thins_out(counts) and has_start)
