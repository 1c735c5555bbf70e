"""Parse columns of dates and times."""

import datetime as dt
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files.messages import as_option
from knuth_widget._wording import LONGEST_QUOTE, quote

# POSIX's rule for two-digit years: 69 to 99 are in the 1900s and the rest in the 2000s.
CENTURY_PIVOT = 69
# Years that run up to within this many of the pivot carry on across it, as 1941 to 1968 do.
NEAR_PIVOT = 5
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, start=1)
    for spelling in (name, name[:3], name[:4])
}

_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r"(?:\s?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r"(?:\s?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?))?"
_NAME = rf"(?P<month>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DATE_SHAPES = [
    re.compile(rf"{date}(?:(?:T|,?\s+){_CLOCK}{_ZONE})?", re.IGNORECASE)
    for date in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        # The look-ahead keeps out version numbers such as 1.2.10.
        rf"(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(?P<a>\d\d?)(?P<sep>[-/.])(?P<b>\d\d?)(?P=sep){_YEAR}",
        rf"{_WEEKDAY}{_DAY}[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_WEEKDAY}{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    )
]
# Durations share the shape, with any number of hours.
_TIME_OF_DAY = re.compile("-?" + _CLOCK.replace(r"\d\d?", r"\d{1,5}", 1), re.IGNORECASE)
# How databases and spreadsheets show a date that was left at zero.
_ZERO_DATE = re.compile(r"[0:/. -]+|(?:0?0[/.]0?1|0?1/0?0)[/.](?:19)?00|1900-01-00")
_ISO_OFFSET = re.compile(r"(?:Z|(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d))$")
# Every digit becomes 0, so that a million timestamps reduce to the few shapes they have.
DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)
_ISO_SHAPE = re.compile(r"0000-00-00(?:[T ]00:00(?::00(?:\.0+)?)?(?P<zone>Z|[+-]00:?00)?)?")
_SOME_ZONED = "some of its times have a time zone and some have none"


class UnreadableDatesError(ValueError):
    """A column of dates has to stay text. The message says why."""


def is_date(text: str) -> bool:
    """Whether `text` has the shape of a date or a time of day."""
    return bool(_match_date(text) or _TIME_OF_DAY.fullmatch(text))


def proven_orders(texts: list[str]) -> set[str]:
    """Find which of "dmy" and "mdy" are proven by a day above 12."""
    orders = set()
    for day in {text.partition(" ")[0].rstrip(",") for text in texts if text[4:5] != "-"}:
        if parts := _DATE_SHAPES[1].fullmatch(day):
            first, second = (int(parts[key]) > len(MONTH_NAMES) for key in "ab")
            if first != second:
                orders.add("dmy" if first else "mdy")
    return orders


def is_zero_date(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_ZERO_DATE.fullmatch(cell))
    return cell in (0, dt.time(), dt.timedelta())


def as_duration(clock: dt.time) -> dt.timedelta:
    return dt.datetime.combine(dt.date.min, clock, None) - dt.datetime.min


def parse_times(
    texts: list[str], stored: list[Any], order: str | None
) -> tuple[pd.Index, list[str]]:
    """Convert texts, then stored values, to datetimes; or to timedeltas if none has a date.

    Returns the values and a phrase for each assumption made.
    """
    if not any(isinstance(cell, dt.date) for cell in stored) and not any(map(_match_date, texts)):
        is_bare = any(text.count(":") == 1 for text in texts)
        remarks = ["times with one colon were read as hours and minutes"] * is_bare
        durations = pd.to_timedelta(list(map(_duration, texts + stored)), errors="coerce")
        if durations.hasnans:
            raise UnreadableDatesError("it holds a duration too long to be measured")
        return durations, remarks
    assumptions: set[str] = set()
    is_zero = np.array(list(map(is_zero_date, texts + stored)), dtype=bool)
    if is_zero.any():
        assumptions.add("dates of zero count as missing")
        texts, stored = ([x for x in each if not is_zero_date(x)] for each in (texts, stored))
    values = _parse_dates(texts, order, assumptions)
    if stored:
        if odd := [cell for cell in stored if not isinstance(cell, dt.date)]:
            raise UnreadableDatesError(f"it holds dates, but {odd[0]} is not one")
        if values.tz is not None:
            raise UnreadableDatesError(_SOME_ZONED)
        parts = [values.to_numpy("datetime64[us]"), np.array(stored, "datetime64[us]")]
        values = pd.DatetimeIndex(np.concatenate(parts))
    places = np.where(is_zero, -1, np.cumsum(~is_zero) - 1)
    return pd.DatetimeIndex(values.array.take(places, allow_fill=True)), sorted(assumptions)


def _duration(cell: Any) -> str | dt.timedelta:
    if isinstance(cell, dt.timedelta):
        return cell
    if isinstance(cell, dt.time):
        return as_duration(cell)
    if isinstance(cell, str) and (parts := _TIME_OF_DAY.fullmatch(cell)):
        return "-" * cell.startswith("-") + _iso_clock(parts)
    if cell in (0, "0"):
        return dt.timedelta()
    raise UnreadableDatesError(f"it holds times, but {quote(cell)} is not one" + _if_missing(cell))


def _if_missing(cell: object) -> str:
    mark = str(cell)
    is_plain = mark.isprintable() and len(mark) < LONGEST_QUOTE
    return f"; if it marks a gap, pass {as_option('missing', mark if is_plain else 'MARK')}"


def _parse_dates(texts: list[str], order: str | None, assumptions: set[str]) -> pd.Index:
    iso = texts
    zoned = _iso_zones(iso)
    if zoned is None:
        dates = list(map(_match_date, texts))
        if None in dates:
            text = texts[dates.index(None)]
            raise UnreadableDatesError(
                f"it holds dates, but {quote(text)} is not one" + _if_missing(text)
            )
        matches = list(filter(None, dates))
        pivot = _pivot(matches, assumptions)
        iso = [_to_iso(parts, order, pivot, assumptions) for parts in matches]
        zoned = _iso_zones(iso) or {False}
    if len(zoned) > 1:
        raise UnreadableDatesError(_SOME_ZONED)
    values = pd.to_datetime(iso, format="ISO8601", utc=True in zoned, errors="coerce", cache=False)
    if values.hasnans:
        # Where pandas counts in nanoseconds, it cannot reach years such as 1600 and 9999.
        wide = values.tz_localize(None).to_numpy("datetime64[us]", copy=True)
        for at in np.flatnonzero(values.isna()):
            wide[at] = _in_microseconds(iso[at])
            if np.isnat(wide[at]):
                raise UnreadableDatesError(
                    f"{quote(texts[at])} is not a valid date"
                    + (" in the order " + order if order and iso is not texts else "")
                    + _if_missing(texts[at])
                )
        values = pd.DatetimeIndex(wide).tz_localize("UTC" if True in zoned else None)
    return values


def _in_microseconds(iso: str) -> np.datetime64:
    zone = _ISO_OFFSET.search(iso, len("0000-00-00"))
    minutes = int(zone["hours"]) * 60 + int(zone["minutes"]) if zone and zone["sign"] else 0
    offset = np.timedelta64(-minutes if zone and zone["sign"] == "-" else minutes, "m")
    with suppress(ValueError):
        if _iso_zones([iso]):
            local = iso[: zone.start() if zone else None][: len("0000-00-00T00:00:00.000000")]
            return np.datetime64(local, "us") - offset
    return np.datetime64("NaT", "us")


def _pivot(dates: list[re.Match[str]], assumptions: set[str]) -> int:
    """The first two-digit year of the 1900s. Years to come may be years of birth, long ago."""
    years = {int(parts["year"]) for parts in dates if len(parts["year"]) == len("yy")}
    now = dt.date.today().year % 100
    ahead = [year for year in years if now < year < CENTURY_PIVOT]
    is_past = ahead and CENTURY_PIVOT - max(ahead) <= max(min(ahead) - now, NEAR_PIVOT)
    pivot = now + 1 if is_past else CENTURY_PIVOT
    if years:
        full = [year + (1900 if year >= pivot else 2000) for year in years]
        span = f"{min(full)} to {max(full)}" if len(full) > 1 else full[0]
        assumptions.add(f"the two-digit years were read as {span}")
    return pivot


def parse_uniform_iso(cells: pd.Series) -> pd.Series | None:
    """Convert a column quickly if every cell is ISO 8601 in the same shape, as programs write."""
    shape = str(cells.iloc[0]).translate(DIGITS_TO_ZERO)
    if not (parts := _ISO_SHAPE.fullmatch(shape)):
        return None
    try:
        if "\0".join(cells.tolist()).translate(DIGITS_TO_ZERO) + "\0" != (shape + "\0") * len(
            cells
        ):
            return None
        return pd.to_datetime(cells, format="ISO8601", utc=bool(parts["zone"]), cache=False)
    except (TypeError, ValueError):  # A gap or an impossible date, which need the slow path.
        return None


def _match_date(text: str) -> re.Match[str] | None:
    for shape in _DATE_SHAPES:
        if parts := shape.fullmatch(text):
            return parts
    return None


def _iso_zones(texts: list[str]) -> set[bool] | None:
    """Say whether cells have zones, or give `None` if some are not ISO 8601."""
    shapes = set("\0".join(texts).translate(DIGITS_TO_ZERO).split("\0"))
    matches = [_ISO_SHAPE.fullmatch(shape) for shape in shapes]
    return {bool(parts["zone"]) for parts in matches if parts} if all(matches) else None


def _to_iso(parts: re.Match[str], order: str | None, pivot: int, assumptions: set[str]) -> str:
    if "sep" in parts.re.groupindex:
        day, month = _day_and_month(parts, order, assumptions)
    else:
        day, month = int(parts["day"]), _MONTHS.get(parts["month"].casefold(), 0)
        month = month or (int(parts["month"]) if parts["month"].isdigit() else 0)
    year = int(parts["year"])
    if len(parts["year"]) == len("yy"):
        year += 1900 if year >= pivot else 2000
    date = f"{year:04}-{month:02}-{day:02}"
    if parts["hour"] is None:
        return date
    zone = parts["zone"] or ""
    offset = zone.upper().lstrip("UTCGMZ")
    zone = offset + ":00" * (len(offset) == len("+hh")) if offset else zone and "Z"
    return f"{date}T{_iso_clock(parts)}{zone}"


def _day_and_month(
    parts: re.Match[str], order: str | None, assumptions: set[str]
) -> tuple[int, int]:
    first, second = int(parts["a"]), int(parts["b"])
    if order is None and first != second:
        # No country puts the month first in a date with dots.
        if parts["sep"] != ".":
            raise UnreadableDatesError(
                f"dates like {quote(parts.string)} could be day/month or month/day; "
                f"pass {as_option('dates', 'dmy')} or --dates mdy"
            )
        assumptions.add(
            f"dates were read as day.month.year; otherwise pass {as_option('dates', 'mdy')}"
        )
    return (second, first) if order == "mdy" else (first, second)


def _iso_clock(parts: re.Match[str]) -> str:
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] in "pP" else 0)
    return f"{hour:02}:{parts['minute']}:{(parts['second'] or '00').replace(',', '.')}"
