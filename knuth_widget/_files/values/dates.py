"""Make dates or durations of a column's fields, once their order and century are settled."""

import datetime as dt
import re
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._files.notes import Note, Remedy, either
from knuth_widget._files.values.numerals import SLIP_SHARE
from knuth_widget._files.values.time_fields import SECOND_NS, AsciiCells, Form, TimeFields
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._wording import LONGEST_QUOTE, quote

# POSIX's rule for two-digit years: 69 to 99 are in the 1900s and the rest in the 2000s.
CENTURY_PIVOT = 69
# If future years reach within this many of the pivot, they are in the past: 41 to 68 start in 1941.
NEAR_PIVOT_YEARS = 5
# Where 58:12 stands beside 1:01:15, it is minutes and seconds if the median of the longer form is
# under this many hours, as in a race. Otherwise it is hours and minutes. A convention.
LONGEST_RACE_HOURS = 6
# Nanoseconds since 1970 fit in 64 bits for this many days each way.
NANOSECOND_REACH_DAYS = 106_000

# The name of a column in which 5:47 is minutes and seconds.
_IN_MINUTES = re.compile(
    r"(?<![a-z])(?:pace|laps?(?![a-z])|laptime|(?<!:)mm?:ss|min(?:/|:s))", re.IGNORECASE
)
# How databases and spreadsheets show a date that was left at zero.
_ZERO_DATE = re.compile(r"[0:/. -]+|(?:0?0[/.]0?1|0?1/0?0)[/.](?:19)?00|1900-01-00")


@dataclass
class Times:
    """Datetimes or timedeltas, with NaT for each cell that is a zero date or did not read."""

    values: Any
    #: A phrase for each assumption made.
    remarks: list[str] = field(default_factory=list)
    #: Why some cells did not read, so that the column has to stay text.
    problem: str | None = None


def is_zero_date(text: str) -> bool:
    return bool(_ZERO_DATE.fullmatch(text))


def as_duration(clock: dt.time) -> dt.timedelta:
    return dt.datetime.combine(dt.date.min, clock, None) - dt.datetime.min


def spelt(cell: Any) -> str:
    """A cell as text, though a workbook stores it as a time."""
    if not isinstance(cell, dt.timedelta):
        return str(cell)
    hours, rest = divmod(abs(cell), dt.timedelta(hours=1))
    return f"{'-' * (cell < dt.timedelta())}{hours}{str(rest)[1:]}"


class TimeColumn:
    """Cells that mostly look like times, in the order in which they first occur."""

    def __init__(self, cells: AsciiCells) -> None:
        self._cells, self._fields = cells, TimeFields(cells)
        self._needs_order = self._fields.form > Form.DATE
        self._is_gap = np.zeros(len(cells), bool)

    def set_gaps_aside(self, missing: frozenset[str]) -> bool:
        """If every cell without the shape of a time marks a gap, count them as gaps."""
        is_gap = self._fields.form == Form.NO_TIME
        others = {cell.decode("utf-8", "replace") for cell in set(self._cells[is_gap].tolist())}
        if others <= missing:
            self._is_gap = is_gap
        return others <= missing

    @cached_property
    def proven_orders(self) -> set[str]:
        """Which of "dmy", "mdy" and "ymd" the cells show. Two mean that they disagree."""
        if self._starts_with_year is not False:
            return {"ymd"} if self._starts_with_year else set()
        return {order for order, count in self._votes.items() if count}

    def read(self, option: str | None, elsewhere: set[str], name: str) -> Times:
        """Follow the `dates` option, or else the cells, or else the orders of other columns."""
        form, given = self._fields.form, (option or "").split(",")
        clocks = (form < Form.DATE) & (self._fields.nanoseconds != 0)
        dates = np.count_nonzero(form >= Form.DATE)
        if not dates or dates < np.count_nonzero(clocks):
            return self._durations(given, name)
        possible = {"dmy", "mdy", *["ymd"] * self._fields.may_start_with_year}
        orders = {given[0]} & possible or self.proven_orders or elsewhere & possible
        if orders == self.proven_orders == {"dmy", "mdy"}:
            fewer, more = sorted(self._votes, key=self._votes.__getitem__)
            times = self._dates(more, is_given=False)
            if self._votes[fewer] > SLIP_SHARE * self._votes[more]:
                times.values[self._needs_order] = pd.NaT
            return Times(times.values, [], "some of its dates are day/month and some month/day")
        return self._dates(next(iter(orders)) if len(orders) == 1 else None, given[0] in orders)

    @cached_property
    def _votes(self) -> dict[str, int]:
        """How many different days are above 12, and so prove each order."""
        first, second = (x[self._needs_order] for x in (self._fields.day, self._fields.month))
        pairs = pd.unique(first * 100 + second)
        first, second = pairs // 100 > 12, pairs % 100 > 12
        return {"dmy": int((first & ~second).sum()), "mdy": int((second & ~first).sum())}

    @cached_property
    def _starts_with_year(self) -> bool | None:
        """Whether 16/05/10 is in 2016. None if it may well be, but the cells do not show it.

        Dates lie near those in the rows beside them, and a wrong order scatters them. It also
        tends to give days that do not exist or have not come yet.
        """
        fields, chosen = self._fields, self._needs_order
        if not fields.may_start_with_year or self._votes["mdy"]:
            return False
        digits = fields.day[chosen].astype(np.int32) * 100 + fields.month[chosen]
        rest, last = np.divmod(pd.unique(digits * 100 + fields.year[chosen]), 100)
        first, month = np.divmod(rest, 100)
        if (first == month).all():
            return False
        (ymd, is_ymd), (dmy, is_dmy) = (
            _days(year + np.where(year < _pivot(year), 2000, 1900), month, day)
            for year, day in ((first, last), (last, first))
        )
        if 2 * is_dmy.sum() <= is_ymd.sum() or 2 * is_ymd.sum() <= is_dmy.sum():
            return bool(is_ymd.sum() > is_dmy.sum())
        both, today = is_ymd & is_dmy, np.datetime64(dt.date.today()).astype(np.int64)
        ymd_path, dmy_path = (np.abs(np.diff(x[both])).sum() for x in (ymd, dmy))
        is_ymd_odd = (is_dmy & (~is_ymd | (ymd > today))).any()
        is_dmy_odd = (is_ymd & (~is_dmy | (dmy > today))).any()
        if ymd_path >= dmy_path or (is_ymd_odd and not is_dmy_odd):
            return False
        # If the first field never changes, it may be one day of the month in future years.
        return True if is_dmy_odd and not is_ymd_odd and np.ptp(first) else None

    def _dates(self, order: str | None, is_given: bool) -> Times:
        fields, remarks, problem = self._fields, list[str](), None
        day, month, year = fields.day, fields.month, fields.year
        is_read = fields.form >= Form.DATE
        if order == "mdy":
            day, month = np.where(self._needs_order, [month, day], [day, month])
        elif order == "ymd":
            is_swapped = self._needs_order | (fields.is_reversible & is_given)
            day, year = np.where(is_swapped, [year, day], [day, year])
        elif order is None:
            is_open = self._needs_order & (day != month) & (day > 0) & (month > 0)
            if self._starts_with_year is None:
                is_open = self._needs_order
            elif (is_dotted := is_open & (fields.form == Form.DOTTED)).any():
                # No country puts the month first in a date with dots.
                is_open &= ~is_dotted
                remarks.append(
                    Note(
                        "dates were read as day.month.year; otherwise pass ", Remedy("dates", "mdy")
                    )
                )
            if is_open.any():
                is_read &= ~is_open
                problem = self._which_order(int(is_open.argmax()))
        if (is_short := fields.has_short_year & is_read & (month > 0) & (day > 0)).any():
            century = np.where(year < _pivot(year[is_short]), 2000, 1900)
            year = np.where(is_short, year + century, year)
            remarks.append(self._about_years(year[is_short], order, is_given))
        days, is_valid = _days(year, month, day)
        is_read &= is_valid
        zoned = np.count_nonzero(fields.has_zone & is_read)
        is_utc = 2 * zoned > np.count_nonzero(is_read)
        if (is_unlike := is_read & (fields.has_zone != is_utc)).any():
            is_read &= ~is_unlike
            problem = problem or "some of its times have a time zone and some have none"
        problem = problem or self._first_unread(is_read, "dates", order)
        if not problem and not (is_read | self._is_gap).all():
            remarks.append("dates of zero count as missing")
        is_fine = fields.is_fine and np.abs(days[is_read]).max(initial=0) < NANOSECOND_REACH_DAYS
        tick, unit = (1, "ns") if is_fine else (1000, "us")
        ticks = np.multiply(days, DAY_SECONDS * SECOND_NS // tick, out=days)
        ticks += fields.nanoseconds // tick
        values = _with_gaps(ticks, is_read, f"M8[{unit}]")
        return Times(values.tz_localize("UTC") if is_utc else values, remarks, problem)

    def _durations(self, given: list[str], name: str) -> Times:
        form, lengths = self._fields.form, self._fields.nanoseconds
        is_short, is_long, remarks = form == Form.SHORT_CLOCK, form == Form.CLOCK, list[str]()
        if is_short.any():
            usual = np.median(np.abs(pd.unique(lengths[is_long]))) if is_long.any() else np.inf
            is_race = usual < LONGEST_RACE_HOURS * 3600 * SECOND_NS or bool(
                _IN_MINUTES.search(name)
            )
            is_given = given[-1] in ("ms", "hm")
            is_race = given[-1] == "ms" if is_given else is_race
            lengths = np.where(is_short & is_race, lengths // 60, lengths)
            if not is_given:
                units = ["hours and minutes", "minutes and seconds"][:: -1 if is_race else 1]
                other = ",".join([*filter(None, given), "hm" if is_race else "ms"])
                took = f"times with one colon were read as {units[0]}; for {units[1]}, pass "
                remarks.append(Note(took, Remedy("dates", other)))
        is_read = is_short | is_long | (self._cells == b"0")
        tick, unit = (1, "ns") if self._fields.is_fine else (1000, "us")
        values = _with_gaps(lengths // tick, is_read, f"m8[{unit}]")
        return Times(values, remarks, self._first_unread(is_read, "times", None))

    def _first_unread(self, is_read: Mask, noun: str, order: str | None) -> str | None:
        for at in np.flatnonzero(~(is_read | self._is_gap)).tolist():
            text = self._text(at)
            if noun == "dates" and is_zero_date(text):
                continue
            cause = f"it holds {noun}, but {quote(text)} is not one"
            if noun == "dates" and self._fields.form[at] >= Form.DATE:
                cause = f"{quote(text)} is not a valid date"
                cause += f" in the order {order}" if order and self._needs_order[at] else ""
            if self._fields.is_reversible[at] and self._fields.day[at] > 31 and order != "ymd":
                return Note(f"{cause}; if the year comes first, pass ", Remedy("dates", "ymd"))
            is_plain = text.isprintable() and len(text) < LONGEST_QUOTE
            remedy = Remedy("missing", [text] if is_plain else None)
            return Note(f"{cause}; if it marks a gap, pass ", remedy)
        return None

    def _which_order(self, at: int) -> str:
        doubt, orders = "be day/month or month/day", ["dmy", "mdy"]
        if self._starts_with_year is None:
            doubt = "have the year last or first"
            orders = ["dmy", "ymd"] if self._votes["dmy"] else [*orders, "ymd"]
        return Note(
            f"dates like {quote(self._text(at))} could {doubt}; pass ", either("dates", orders)
        )

    def _about_years(self, years: Array, order: str | None, is_given: bool) -> str:
        span = " to ".join(map(str, sorted({years.min(), years.max()})))
        remark = f"the two-digit years were read as {span}"
        may_swap = (
            self._fields.may_start_with_year
            and (self._needs_order | self._fields.is_reversible).any()
        )
        if is_given or order == "mdy" or not may_swap:
            return remark
        place, other = ("last", "dmy") if order == "ymd" else ("first", "ymd")
        return Note(f"{remark}; if the year comes {place}, pass ", Remedy("dates", other))

    def _text(self, at: int) -> str:
        return str(self._cells[at].decode("utf-8", "replace"))


def _pivot(years: Array) -> int:
    """The least two-digit year that is in the 1900s. It is lower for a column of birth years."""
    now = dt.date.today().year % 100
    ahead = years[(now < years) & (years < CENTURY_PIVOT)]
    is_past = len(ahead) and CENTURY_PIVOT - ahead.max() <= max(ahead.min() - now, NEAR_PIVOT_YEARS)
    return now + 1 if is_past else CENTURY_PIVOT


@cache
def _month_starts() -> Ints:
    """In days since 1970, for each month from January of the year 0 to that of 10000."""
    return (np.arange(10_000 * 12 + 1) - 1970 * 12).astype("M8[M]").astype("M8[D]").view(np.int64)


def _days(year: Array, month: Array, day: Array) -> tuple[Ints, Mask]:
    """The days since 1970, and which of them exist."""
    months = year.astype(np.intp) * 12 + (month - 1)
    days = _month_starts().take(months, mode="clip")
    days += day - 1
    is_in_month = days < _month_starts()[1:].take(months, mode="clip")
    return days, is_in_month & (year > 0) & (month > 0) & (month <= 12) & (day > 0)


def _with_gaps(ticks: Ints, is_read: Mask, dtype: str) -> Any:
    ticks[~is_read] = np.iinfo(np.int64).min
    return pd.array(ticks.view(dtype), copy=False)
