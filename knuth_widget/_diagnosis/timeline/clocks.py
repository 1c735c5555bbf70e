"""The ways in which a table tells the time: a date, a year and a month, a day and an hour."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.profile.role import DATE_PARTS, Role, words_in
from knuth_widget._diagnosis.sampling import percentile, sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._wording import number, plural, span_of_time

YEAR_SECONDS = 365.2425 * DAY_SECONDS
FILLED_SHARE = 0.9  # A column with fewer of its cells filled does not say when each row was.
# A number is taken for a time only under one of these names, and if it then orders the rows.
TIME_WORDS = {"t", "time", "timestamp", "ts", "epoch", "date", "day", "week", "period", "year"}
# One that rises down all the rows needs only one such word in its name, or one of these.
UNIT_WORDS = {"hour", "hours", "minute", "minutes", "second", "seconds", "days", "elapsed"}
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_MONTH = re.compile(r"\d{4}-(0[1-9]|1[012])")
TIME_OF_DAY = re.compile(r"([01]?\d|2[0-4])[:.]([0-5]\d)(?:[:.]([0-5]\d))?")


@dataclass(frozen=True)
class Clock:
    columns: tuple[ColumnData, ...]
    # For each row, and NaN where it has none. Dates are in seconds since 1970.
    times: Floats
    unit: Literal["date", "duration", "number", "row"]

    def when(self, time: float) -> str:
        """How one of `times` reads."""
        if self.unit == "row":
            return f"row {time:,.0f}"
        if self.unit != "date" or self.columns[0].time:
            return self.columns[0].describe(time, 12)
        moment = str(np.datetime64(round(time), "s").astype("datetime64[m]"))
        if len(self.columns) <= 2:
            return moment.rpartition("-")[0]
        return moment.replace("T", " ").removesuffix(" 00:00")

    def between(self, first: float, last: float) -> str:
        """A label for an axis, with no more of each end than tells them apart."""
        one, other = self.when(first), self.when(last)
        if self.unit != "date":
            return f"{one} to {other}"
        (day, _, hour), (last_day, _, last_hour) = one.partition(" "), other.partition(" ")
        if day != last_day:
            return f"{day} to {last_day}"
        return f"{day}, {hour[:5] or '00:00'} to {last_hour[:5]}"

    def lasting(self, span: float) -> str:
        """How a difference of `times` reads."""
        if self.unit == "row":
            return plural(int(span), "row")
        if self.unit != "number" and span > 2 * YEAR_SECONDS:
            return f"{number(span / YEAR_SECONDS, 2)} years"
        if self.unit != "number":
            return span_of_time(span)
        is_years = self.columns[0].kind == "time" and span % 1 == 0 and span < 1000
        return plural(int(span), "year") if is_years else f"{number(span)} units of time"


def is_packed(values: Floats) -> bool:
    """Whether times are written as 811231 or 1350 is, so that their differences mean nothing."""
    some = np.unique(values[sample_of(len(values))])
    is_wide = percentile(some, 1) - percentile(some, 0) > 200
    return is_wide and len(some) > 12 and 0 < percentile(some % 100, 1) < 60


def row_order(table: TableData) -> Clock:
    """For a table with no time, whose rows may still be a log."""
    column = ColumnData(-1, "row", "time", table.rows, domain=Domain())
    return Clock((column,), np.arange(table.rows, dtype=np.float64), "row")


def clocks(table: TableData) -> Iterator[Clock]:
    """Every candidate, the likeliest first."""
    columns = [*(each for each in table.levels if each.time == "date"), *table.usable]
    filled = [each for each in columns if each.n >= FILLED_SHARE * table.rows]
    for each in filled:
        if each.time == "date":
            yield _with_time_of_day(clock_of(each), filled)
        elif each.labels is not None and all(map(_MONTH.fullmatch, each.labels.texts)):
            months = np.array(each.labels.texts, "datetime64[M]").astype("datetime64[s]")
            yield Clock((each,), np.append(months.astype(np.int64), np.nan)[each.codes], "date")
    years = [each for each in filled if each.role == "year"]
    for each in years[:1]:
        yield _from_parts(each, filled)
    for each in filled:
        words = set(words_in(each.name))
        if not each.is_binned or each.time == "date" or each in years[:1] or not words:
            continue
        is_hinted = words & (TIME_WORDS | UNIT_WORDS) and (np.diff(each.numbers) > 0).all()
        if words <= TIME_WORDS or is_hinted:
            yield clock_of(each)


def clock_of(column: ColumnData) -> Clock:
    return Clock((column,), column.numbers, column.time or "number")


def _from_parts(year: ColumnData, columns: list[ColumnData]) -> Clock:
    found = _part("month", columns) or _part("quarter", columns)
    if found is None:
        return clock_of(year)
    part, values = found
    is_quarter = words_in(part.name)[0] in DATE_PARTS["quarter"][0]
    months = 12 * (year.numbers - 1970) + (values - 1) * (3 if is_quarter else 1)
    times = _start_of(months)
    day = None if is_quarter else _part("day", columns)
    if day is None:
        return Clock((year, part), times, "date")
    times = times + (day[1] - 1) * DAY_SECONDS
    times[times >= _start_of(months + 1)] = np.nan  # 30 February is no day of March.
    return _with_time_of_day(Clock((year, part, day[0]), times, "date"), columns)


def _start_of(months: Floats) -> Floats:
    """The first second of each month, which is counted from January 1970."""
    starts = np.nan_to_num(months).astype(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    return np.where(np.isnan(months), np.nan, starts.astype(np.int64))


def _with_time_of_day(clock: Clock, columns: list[ColumnData]) -> Clock:
    """Dates that are whole days take their hour from another column, if one holds it."""
    some = np.unique(clock.times[sample_of(len(clock.times))])
    if not percentile(np.diff(some), 0) >= DAY_SECONDS - 3600:  # A day may lose an hour.
        return clock
    for each in columns:
        seconds = _seconds_of_day(each)
        if seconds is not None:
            return Clock((*clock.columns, each), clock.times + seconds, "date")
    sizes: dict[Role, int] = {"hour": 3600, "minute": 60}
    for name, size in sizes.items():
        if (found := _part(name, columns)) is None:
            break
        clock = Clock((*clock.columns, found[0]), clock.times + size * found[1], "date")
    return clock


def _seconds_of_day(column: ColumnData) -> Floats | None:
    if not {"time", "hour"} & set(words_in(column.name)):
        return None
    if column.time == "duration":
        is_of_day = len(words_in(column.name)) == 1 and np.nanmax(column.numbers) <= DAY_SECONDS
        return column.numbers if is_of_day else None
    if column.labels is None or column.is_binned:
        return None
    seconds = []
    for text in column.labels.texts:
        if not (match := TIME_OF_DAY.fullmatch(text)):
            return None
        seconds.append(3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0))
    return np.array([*seconds, np.nan])[column.codes]


def _part(name: Role, columns: list[ColumnData]) -> tuple[ColumnData, Floats] | None:
    names, least, greatest = DATE_PARTS[name]
    names = names | {"time"} if name == "hour" else names
    for each in columns:
        if each.time or len(words := words_in(each.name)) != 1 or words[0] not in names:
            continue
        if each.is_binned:
            values = each.numbers
        elif name == "month" and each.labels is not None:
            starts = [text[:3].lower() for text in each.labels.texts]
            months = [MONTHS.index(start) + 1 if start in MONTHS else 0 for start in starts]
            values = np.array([*months, np.nan])[each.codes]
        else:
            continue
        is_valid = (least <= values) & (values <= greatest)
        if is_valid.sum() >= FILLED_SHARE * each.n:
            return each, np.where(is_valid, values, np.nan)
    return None
