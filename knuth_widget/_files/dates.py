"""Parse columns of dates and times."""

import re

import pandas as pd

from knuth_widget._files.messages import as_option
from knuth_widget._wording import quote

# POSIX's rule for two-digit years: 69 to 99 are in the 1900s and the rest in the 2000s.
CENTURY_PIVOT = 69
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
_TIME_OF_DAY = re.compile(_CLOCK.replace(r"\d\d?", r"\d{1,5}", 1), re.IGNORECASE)
# Every digit becomes 0, so that a million timestamps reduce to the few shapes they have.
_TO_SHAPE = str.maketrans("123456789", "0" * 9)
_ISO_SHAPE = re.compile(r"0000-00-00(?:[T ]00:00(?::00(?:\.0+)?)?(?P<zone>Z|[+-]00:?00)?)?")


class UnreadableDatesError(ValueError):
    """A column of dates has to stay text. The message says why."""


def is_date(text: str) -> bool:
    """Whether ``text`` has the shape of a date or a time of day."""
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


def parse_dates(texts: list[str], order: str | None) -> tuple[pd.Index, list[str]]:
    """Convert cells to datetimes, or to timedeltas if they are all times of day.

    Returns the values and a phrase for each assumption made.
    """
    assumptions: set[str] = set()
    if all(map(_TIME_OF_DAY.fullmatch, texts)):
        clocks = [_iso_clock(parts) for parts in map(_TIME_OF_DAY.fullmatch, texts) if parts]
        if any(text.count(":") == 1 for text in texts):
            assumptions.add("times with one colon were read as hours and minutes")
        return pd.to_timedelta(clocks), sorted(assumptions)
    iso = texts
    zoned = _iso_zones(iso)
    if zoned is None:
        iso = [_to_iso(text, order, assumptions) for text in texts]
        zoned = _iso_zones(iso) or {False}
    if len(zoned) > 1:
        raise UnreadableDatesError("some of its times have a time zone and some have none")
    values = pd.to_datetime(iso, format="ISO8601", utc=True in zoned, errors="coerce", cache=False)
    if values.hasnans:
        raise UnreadableDatesError(
            f"{quote(texts[values.isna().argmax()])} is not a valid date"
            + (" in the order " + order if order and iso is not texts else "")
        )
    return values, sorted(assumptions)


def parse_uniform_iso(cells: pd.Series) -> pd.Series | None:
    """Convert a column quickly if every cell is ISO 8601 in the same shape, as programs write."""
    shape = str(cells.iloc[0]).translate(_TO_SHAPE)
    if not (parts := _ISO_SHAPE.fullmatch(shape)):
        return None
    try:
        if "\0".join(cells.tolist()).translate(_TO_SHAPE) + "\0" != (shape + "\0") * len(cells):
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
    """Say whether cells have zones, or give ``None`` if some are not ISO 8601."""
    shapes = set("\0".join(texts).translate(_TO_SHAPE).split("\0"))
    matches = [_ISO_SHAPE.fullmatch(shape) for shape in shapes]
    return {bool(parts["zone"]) for parts in matches if parts} if all(matches) else None


def _to_iso(text: str, order: str | None, assumptions: set[str]) -> str:
    parts = _match_date(text)
    if parts is None:
        raise UnreadableDatesError(f"it holds dates, but {quote(text)} is not one")
    if "sep" in parts.re.groupindex:
        day, month = _day_and_month(parts, order, assumptions)
    else:
        day, month = int(parts["day"]), _MONTHS.get(parts["month"].casefold(), 0)
        month = month or (int(parts["month"]) if parts["month"].isdigit() else 0)
    year = int(parts["year"])
    if len(parts["year"]) == len("yy"):
        year += 1900 if year >= CENTURY_PIVOT else 2000
        assumptions.add("the last two digits of each date were read as a year from 1969 to 2068")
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
