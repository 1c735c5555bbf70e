"""What sort of thing a column holds, as its values alone show it."""

import math

import numpy as np

from knuth_widget._diagnosis.findings import Kind
from knuth_widget._diagnosis.profile.date_code import FIRST_YEAR, LAST_YEAR
from knuth_widget._diagnosis.profile.frequencies import (
    ENOUGH_DISTINCT,
    LUMPY_ROWS,
    MIN_COUNT,
    NEXT_STEPS,
    Frequencies,
)
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.choices.levels import (
    EVEN_RATIO,
    MOST_LEVELS,
    MOST_NUMBERED,
    MOST_RATINGS,
    ROWS_PER_LEVEL,
    YEARS,
    thins_out,
)

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
LONGEST_SCALE = 200  # No scale in common use has more steps that are all about equally common.
UNLIKELY_COUNT = 15  # Where chance would give so many repeats or unused numbers, none is by design.
# The middle half of identifiers takes this much of their range. A Gaussian's takes 0.22. Tuned.
FLAT_SHARE = 0.38
ROUNDED_SHARE = 0.3  # With more on multiples of 5, where 0.2 are expected, lumps are from rounding.
POISSON_SIGMAS = 3.5  # A count's variance equals its mean, within so many standard errors.
SMALL_MEAN = 30  # Above this mean, ages and heights can come that close too in a small sample.


def find_kind(table: Frequencies, ruler: Ruler, declared: str | None) -> Kind:
    if declared == "bool":
        return "flag"
    if declared in ("categorical", "ordered"):
        return "flag" if len(table) == 2 else "level"
    if not table.is_exact:
        return "measurement"
    probe = table.values[:: len(table) // ENOUGH_DISTINCT + 1]
    is_whole = not ruler.exponent and table.median % 1 == 0 and not (probe % 1).any()
    is_plain = is_whole and ruler.is_identity
    # One value in a hundred at each end may be a mistake, and no year at all.
    is_late = is_plain and table.quantile(0.01) >= FIRST_YEAR
    if is_late and YEARS[0] <= table.quantile(0.99) <= LAST_YEAR:
        return "time"
    if len(table) <= 2 and table.has_repeats:
        return "flag" if len(table) == 2 or table.values[0] in (0, 1) else "level"
    if len(table) <= MOST_LEVELS:
        is_few = table.n >= ROWS_PER_LEVEL * len(table)
        return _kind_of_few(table, is_whole=is_plain) if is_few else "measurement"
    if is_whole and (_are_numbered(table) or _name_groups(table)):
        return "level" if len(table) <= MOST_NUMBERED and table.has_repeats else "identifier"
    return "count" if is_plain and _are_counts(table) else "measurement"


def _kind_of_few(table: Frequencies, *, is_whole: bool) -> Kind:
    """A scale ends where it was made to. A count or a measurement trails off."""
    values, counts = table.values, table.counts
    steps = np.diff(values)
    if not thins_out(counts) or np.median(steps) > NEXT_STEPS * steps.min():
        return "level"
    if is_whole and steps.min() == 1 and values[0] >= 0:
        is_rating = values[0] == 1 and values[-1] == len(values) <= MOST_RATINGS
        return "level" if is_rating else "count" if values[0] <= 1 else "measurement"
    return "measurement" if thins_out(counts[::-1]) or values[0] == 0 else "level"


def _are_numbered(table: Frequencies) -> bool:
    """Whether whole numbers were handed out in turn: to rows, subjects or days of the month."""
    values, counts = table.values[:ENOUGH_DISTINCT], table.counts[:ENOUGH_DISTINCT].astype(float)
    is_next = np.diff(values) == max(table.step, 1)
    # Each value would have met its like about half as often as it has a neighbour one away.
    expected = float((counts[:-1] * counts[1:])[is_next].sum()) / 2
    repeats = counts @ (counts - 1) / 2
    if expected >= UNLIKELY_COUNT and repeats <= expected / 10:
        return True
    if not table.has_repeats:
        return bool(is_next.all())
    usual = float(np.median(counts))
    if usual >= MIN_COUNT and (counts == usual).mean() > 0.5:
        return bool(is_next.mean() > 0.5)
    if table.span != len(table) - 1 or values[0] not in (0, 1):
        return False
    if len(table) <= MOST_NUMBERED:
        return bool(counts.max() <= EVEN_RATIO * usual and counts[[0, -1]].min() >= usual / 4)
    is_even = counts.max() <= EVEN_RATIO * (usual + 2 * math.sqrt(usual))
    unused = len(table) * math.exp(-table.n / len(table))  # What chance would have left.
    return unused > UNLIKELY_COUNT or bool(is_even and len(table) > LONGEST_SCALE)


def is_flat(table: Frequencies) -> bool:
    """Whether whole numbers are spread over their range as identifiers are, with no peak."""
    span = table.quantile(0.999) - table.quantile(0.001)
    return table.step == 1 and table.values[0] >= 0 and table.iqr >= FLAT_SHARE * span


def _name_groups(table: Frequencies) -> bool:
    """Whether whole numbers are scattered over their range, each on a group of rows."""
    if not is_flat(table) or len(table) >= 0.9 * table.span or table.dispersion < LUMPY_ROWS:
        return False
    is_round = table.counts[table.values % 5 == 0].sum() > ROUNDED_SHARE * table.n
    # Only the first, which may mean "none", is given to more than a fifth of the rows.
    is_shared_out = np.median(table.counts) > 2 and table.counts[1:].max() <= table.n / 5
    return bool(is_shared_out and not is_round)


def _are_counts(table: Frequencies) -> bool:
    """Whole numbers that trail off from near zero, or that vary as Poisson counts do."""
    values, counts = table.values, table.counts
    if table.step != 1 or values[0] < 0:
        return False
    if values[0] <= 1 and (table.median <= MOST_LEVELS or values[-1] > 3 * table.median):
        return True
    mean = float(values @ counts) / table.n
    variance = float(np.square(values - mean) @ counts) / table.n
    slack = POISSON_SIGMAS * math.sqrt(2 / table.n)
    return abs(variance / mean - 1) < slack and (mean <= SMALL_MEAN or slack < 0.2)
