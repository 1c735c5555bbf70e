"""Finds pairs of columns of which one is never above the other, as a start and an end are."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.profile.role import NAMES_OF_THINGS, words_in
from knuth_widget._diagnosis.rules.rule import EVERY_ROW, Rows, Rule, is_time_of_day
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, percentile
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import sample_rows

SCREEN_ROWS = 500  # Every pair is compared on so many rows. A rank correlation is good to 0.01.
BROKEN_SHARE = 0.01  # An order that more of the rows break is only a tendency.
NAMED_BROKEN_SHARE = 0.04  # The same between dates, or where the names say which comes first.
PARTNERS = 6  # Of the columns that one stays below, so many are tried, the nearest first.
REFUNDED_SHARE = 0.03  # A column with more of its values below zero is not one of amounts.
LONE_ROW_AMONG = 250  # In a smaller table, one row out of order may be chance. Tuned.
# An order says something of each row only if it would fail this often between different rows.
SHUFFLED_SHARE = 0.15
# A limit is a wall that rows press against: a twentieth of the margins are within this share of
# the median margin. For a Gaussian that just clears zero, 99% of the time, it is 0.29. Tuned.
WALL_SHARE = 0.2
# A tail thins out gradually, so about as many rows lie just inside the limit as just outside.
# At a wall there are at least this many times as many. Tuned on the raw tables.
INSIDE_BY = 30
COMPARABLE_SHARE = 0.6  # With no wall, the median margin over their sum: a factor of 4 apart.
# Names that settle a close call: the first of each pair belongs below the second.
ENDS = (
    {"min", "minimum", "low", "lowest", "lower", "start", "begin", "first", "tmin", "lo"},
    {"max", "maximum", "high", "highest", "upper", "end", "last", "total", "tmax", "hi"},
)


@dataclass(frozen=True)
class Order(Rule):
    """The first column is never above the second."""

    def margins(self, rows: Rows = EVERY_ROW) -> Floats:
        low, high = self.columns
        margins = high.numbers[rows] - low.numbers[rows]
        # Rows in which both are zero would make any two sparse columns look alike.
        margins[(margins == 0) & (low.numbers[rows] == 0)] = np.nan
        # In a refund a part and its total are both below zero, and change places.
        assert low.distribution is not None
        if not low.time and low.ends[0] < 0 <= low.distribution.quantile(REFUNDED_SHARE):
            margins[(low.numbers[rows] < 0) & (high.numbers[rows] < 0)] = np.nan
        return margins

    @property
    def is_named(self) -> bool:
        """Whether the names differ in one word, which tells the order, as min_temp and temp do."""
        low, high = (set(words_in(each.name)) for each in self.columns)
        is_alike = max(len(low - high), len(high - low)) == 1
        return is_alike and bool((low - high) & ENDS[0] or (high - low) & ENDS[1])

    @property
    def slack(self) -> float:
        """A date may seem to come before a time on the same day, and so with any rounding."""
        fine, coarse = sorted(each.step or 0 for each in self.columns)
        return 0.999 * coarse if coarse > 1.5 * fine else 0.001 * coarse

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        margins = self.margins(rows)
        return margins < -self.slack, margins >= -self.slack

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        (low, high), (across, up) = self.columns, super().sides(rows)
        # Hours are lost on an axis of years.
        margins = f"{high.name} − {low.name}", self.margins(rows)
        return across, margins if low.time == "date" else up

    @property
    def breach(self) -> str:
        low, high = self.columns
        return f"{high.name} {'before' if low.kind == 'time' else 'below'} {low.name}"


def kept_orders(table: TableData, most: int) -> list[Order]:
    """Every pair is screened on a sample, and the `most` telling are tried on all the rows."""
    kinds: dict[object, list[ColumnData]] = {}
    for each in table.usable:
        is_ordered = each.role not in (*NAMES_OF_THINGS, "flag")
        if each.is_binned and is_ordered and not is_time_of_day(each, sample_rows(table)):
            kinds.setdefault((each.time, each.kind == "time"), []).append(each)
    rows, found = sample_rows(table, SCREEN_ROWS), []
    shuffle = np.random.default_rng(0).permutation(len(rows))
    for columns in kinds.values():
        values = np.array([each.numbers[rows] for each in columns])
        for low, own in zip(columns, values, strict=True):
            above, below = (values > own).sum(axis=1), (values < own).sum(axis=1)
            # So small a sample may break it twice as often as the table does.
            allowed = np.maximum(2 * NAMED_BROKEN_SHARE * above, 1)
            highs = np.flatnonzero((below <= allowed) & (above > 10 * below))
            crossed = values[highs] - own[shuffle]
            shares = (crossed < 0).sum(axis=1) / np.maximum((~np.isnan(crossed)).sum(axis=1), 1)
            # Dates keep an order for a reason, however far apart they lie.
            shares[:] = 1 if low.kind == "time" else shares
            best = np.argsort(-shares, kind="stable")[:PARTNERS]
            found += [(shares[at], (low, columns[highs[at]])) for at in best]
    found.sort(key=lambda each: -each[0])
    orders = (Order(pair, "order") for share, pair in found[:most] if share >= SHUFFLED_SHARE)
    return [each for each in orders if _is_kept(each, sample_rows(table))]


def _is_kept(order: Order, rows: Ints) -> bool:
    """Whether it looks like a law, and not like two columns that happen to lie apart."""
    low = order.columns[0]
    margins = order.margins(rows)
    if np.count_nonzero(margins > 0) < FEWEST_ROWS:
        return False
    is_named, is_time = order.is_named, low.kind == "time"
    broken, kept = order.outcome
    share = NAMED_BROKEN_SHARE if is_named or low.time == "date" else BROKEN_SHARE
    if len(broken) > max(share * kept, 1):
        return False
    if is_named or (low.time and len(broken) <= max(BROKEN_SHARE * kept, 1)):
        return True
    # Margins are small wherever the values are, so they are taken as shares of the values too.
    has_wall = is_time or (_has_wall(margins) and _has_wall(_shares(order, rows)))
    if not len(broken):
        return has_wall
    if len(broken) == 1 and kept < LONE_ROW_AMONG:
        return False
    if has_wall:
        margins = order.margins()
        is_near = (margins >= 0) & (margins <= -percentile(margins[broken], 0.5))
        return bool(is_near.sum() >= INSIDE_BY * len(broken))
    shares = _shares(order, EVERY_ROW)
    is_comparable = percentile(shares[rows], 0.5) < COMPARABLE_SHARE
    return is_comparable and (_is_clear(order.margins(), broken) or _is_clear(shares, broken))


def _shares(order: Order, rows: Rows) -> Floats:
    low, high = (np.abs(each.numbers[rows]) for each in order.columns)
    return np.asarray(order.margins(rows) / (low + high))


def _is_clear(margins: Floats, broken: Ints) -> bool:
    """Whether the other rows keep well away from the limit, so that these are no tail of theirs."""
    inside, depth = margins[margins >= 0], -percentile(margins[broken], 0.5)
    return WALL_SHARE * percentile(inside, 0.5) <= percentile(inside, 0) <= 2 * depth


def _has_wall(margins: Floats) -> bool:
    inside = margins[margins >= 0]
    return percentile(inside, 0.05) <= WALL_SHARE * percentile(inside[inside > 0], 0.5)
