"""Finds pairs of columns of which one is never above the other, as a start and an end are."""

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.order.columns import percentile, sample_of, usable, words_of
from knuth_widget._diagnosis.table.relations.rules import Order
from knuth_widget._diagnosis.table_data import ColumnData, TableData

SCREEN_ROWS = 300  # Every pair is compared on so many rows, which costs under a microsecond.
SCREEN_BROKEN_SHARE = 0.04  # Well above `BROKEN_SHARE`, to allow for so small a sample.
BROKEN_SHARE = 0.01  # An order that more of the rows break is only a tendency.
FEWEST_ROWS = 30
# An order says something of each row only if it would fail this often between different rows.
SHUFFLED_SHARE = 0.15
# A limit is a wall that rows press against: a twentieth of the margins are within this share of
# the median margin. For a Gaussian that just clears zero, 99% of the time, it is 0.29. Tuned.
WALL_SHARE = 0.2
# A tail thins out gradually, so about as many rows lie just inside the limit as just outside.
# At a wall there are at least this many times as many. Tuned on the raw tables.
INSIDE_BY = 30
# Names that settle a close call: the first of each pair belongs below the second.
ENDS = (
    {"min", "minimum", "low", "lowest", "lower", "start", "begin", "first", "tmin"},
    {"max", "maximum", "high", "highest", "upper", "end", "last", "total", "tmax"},
)


def candidate_orders(table: TableData) -> list[Order]:
    """Those that hold on a sample, the most telling first."""
    kinds: dict[object, list[ColumnData]] = {}
    for each in table.once(usable):
        if each.is_binned and each.kind in ("measurement", "count", "time", "level"):
            kinds.setdefault((each.time, each.kind == "time"), []).append(each)
    rows, found = sample_of(table.rows, SCREEN_ROWS), []
    shuffle = np.random.default_rng(0).permutation(len(rows))
    for columns in kinds.values():
        values = np.array([each.numbers[rows] for each in columns])
        for low, own in zip(columns, values, strict=True):
            above, below = (values > own).sum(axis=1), (values < own).sum(axis=1)
            for at in np.flatnonzero(below < SCREEN_BROKEN_SHARE * above + (above > 10) * 1.5):
                if low.kind == "time":
                    found.append((1.0, Order((low, columns[at]))))
                    continue
                crossed = values[at, shuffle] - own
                share = np.sum(crossed < 0) / max(np.sum(~np.isnan(crossed)), 1)
                if share >= SHUFFLED_SHARE:
                    found.append((share, Order((low, columns[at]))))
    return [order for _, order in sorted(found, key=lambda each: -each[0])]


def is_limit(order: Order) -> bool:
    """Whether it looks like a law, and not like two columns that happen to lie apart."""
    low, high = order.columns
    rows = sample_of(len(low.numbers))
    margins = order.margins(rows)
    if np.count_nonzero(margins > 0) < FEWEST_ROWS / 2 or np.sum(margins >= 0) < FEWEST_ROWS:
        return False
    if low.kind == "time" or _is_named(order):
        return True
    if "level" in (low.kind, high.kind):
        return False
    # Margins are small wherever the values are, so they are taken as shares of the values too.
    shares = margins / (np.abs(low.numbers[rows]) + np.abs(high.numbers[rows]))
    return _has_wall(margins) and _has_wall(shares)


def _has_wall(margins: Floats) -> bool:
    inside = margins[margins >= 0]
    return percentile(inside, 0.05) <= WALL_SHARE * percentile(inside[inside > 0], 0.5)


def _is_named(order: Order) -> bool:
    low, high = (set(words_of(each)) for each in order.columns)
    return (
        bool(low & high or len(low) == len(high) == 1)
        and bool((low - high) & ENDS[0] or (high - low) & ENDS[1])
    ) or bool(low & ENDS[0] and high & ENDS[1])


def is_kept(order: Order) -> bool:
    """Whether the rows that break it, if any, are few and are no mere tail of the others."""
    broken, kept = order.outcome
    if len(broken) > max(BROKEN_SHARE * kept, 1):
        return False
    if not len(broken) or _is_named(order):
        return True
    margins = order.margins()
    depth = -percentile(margins[broken], 0.5)
    return np.count_nonzero((margins >= 0) & (margins <= depth)) >= INSIDE_BY * len(broken)
