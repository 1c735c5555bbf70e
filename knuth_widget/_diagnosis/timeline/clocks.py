"""The ways in which a table tells the time: a date, a year and a month, a day and an hour."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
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

# The columns of one date, each with its values as numbers.
Parts = dict[Role, tuple[ColumnData, Floats]]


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
            yield _with_time_of_day(clock_of(each), table.once(dates_in_parts)[()], table)
        elif each.labels is not None and all(map(_MONTH.fullmatch, each.labels.texts)):
            months = np.array(each.labels.texts, "datetime64[M]").astype("datetime64[s]")
            yield Clock((each,), np.append(months.astype(np.int64), np.nan)[each.codes], "date")
    years = [each for each in filled if each.role == "year"]
    for each in years[:1]:
        yield _from_parts(each, table)
    for each in filled:
        words = set(words_in(each.name))
        if not each.is_binned or each.time == "date" or each in years[:1] or not words:
            continue
        is_hinted = words & (TIME_WORDS | UNIT_WORDS) and (np.diff(each.numbers) > 0).all()
        if words <= TIME_WORDS or is_hinted:
            yield clock_of(each)


def clock_of(column: ColumnData) -> Clock:
    return Clock((column,), column.numbers, column.time or "number")


def dates_in_parts(table: TableData) -> dict[tuple[str, ...], Parts]:
    """The columns of each date, by the other words of their names: birth_day and birth_month."""
    dates: dict[tuple[str, ...], Parts] = defaultdict(dict)
    for column in table.columns:
        words = " ".join(words_in(column.name)).removesuffix(" of month").split()
        for part, (names, least, greatest) in DATE_PARTS.items():
            values = _as_numbers(column) if names.intersection(words) else np.zeros(0)
            if np.sum((values >= least) & (values <= greatest)) > column.n / 2:
                dates[tuple(w for w in words if w not in names)].setdefault(part, (column, values))
    return {(): {}} | dates


def _as_numbers(column: ColumnData) -> Floats:
    """Its own, or those of the months that it names."""
    if column.is_binned:
        return np.zeros(0) if column.time else column.numbers
    starts = [text.strip()[:3].lower() for text in column.labels.texts] if column.labels else []
    months = [MONTHS.index(each) + 1 if each in MONTHS else np.nan for each in starts]
    return np.array([*months, np.nan])[column.codes] if months else np.zeros(0)


def _valid(parts: Parts, part: Role) -> Floats:
    """NaN where there is no such month, day or hour."""
    (_, values), (_, least, greatest) = parts[part], DATE_PARTS[part]
    return np.where((least <= values) & (values <= greatest), values, np.nan)


def _from_parts(year: ColumnData, table: TableData) -> Clock:
    dates = table.once(dates_in_parts)
    own = (each for each in dates.values() if "year" in each and each["year"][0].name == year.name)
    parts = next(own, dates[()])
    part: Role = "month" if "month" in parts else "quarter"
    if part not in parts:
        return clock_of(year)
    months = 12 * (year.numbers - 1970) + (_valid(parts, part) - 1) * (1 if part == "month" else 3)
    if part == "quarter" or "day" not in parts:
        return Clock((year, parts[part][0]), _start_of(months), "date")
    times = _start_of(months) + (_valid(parts, "day") - 1) * DAY_SECONDS
    times[times >= _start_of(months + 1)] = np.nan  # 30 February is no day of March.
    days = Clock((year, parts["month"][0], parts["day"][0]), times, "date")
    return _with_time_of_day(days, parts, table)


def _start_of(months: Floats) -> Floats:
    """The first second of each month, which is counted from January 1970."""
    starts = np.nan_to_num(months).astype(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    return np.where(np.isnan(months), np.nan, starts.astype(np.int64))


def _with_time_of_day(clock: Clock, parts: Parts, table: TableData) -> Clock:
    """Dates that are whole days take their hour from another column, if one holds it."""
    some = np.unique(clock.times[sample_of(len(clock.times))])
    if not percentile(np.diff(some), 0) >= DAY_SECONDS - 3600:  # A day may lose an hour.
        return clock
    for each in table.usable:
        if each.n >= FILLED_SHARE * table.rows and (seconds := _seconds_of_day(each)) is not None:
            return Clock((*clock.columns, each), clock.times + seconds, "date")
    sizes: dict[Role, int] = {"hour": 3600, "minute": 60}
    for part in takewhile(parts.__contains__, sizes):
        times = clock.times + sizes[part] * _valid(parts, part)
        clock = Clock((*clock.columns, parts[part][0]), times, "date")
    return clock


def _seconds_of_day(column: ColumnData) -> Floats | None:
    words = words_in(column.name)
    if not {"time", "hour"}.intersection(words):
        return None
    if column.time == "duration":
        return column.numbers if len(words) == 1 and column.ends[1] <= DAY_SECONDS else None
    if column.labels is None:
        is_hour = (
            words == ["time"] and not column.time and 0 <= column.ends[0] < column.ends[1] <= 24
        )
        return 3600 * column.numbers if is_hour else None
    seconds = []
    for text in column.labels.texts:
        if not (match := TIME_OF_DAY.fullmatch(text)):
            return None
        seconds.append(3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0))
    return np.array([*seconds, np.nan])[column.codes]
