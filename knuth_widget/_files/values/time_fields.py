"""Split cells into the fields of a date or a time, all the cells of one shape at once.

A cell's *shape* is its text with every digit made 0. A million timestamps have only a few shapes,
so a pattern is matched once for each, and tells NumPy where each field's digits are.
"""

import re
from collections.abc import Iterator
from enum import IntEnum

import numpy as np
import numpy.typing as npt
import pandas as pd

from knuth_widget._files.values.numerals import to_ascii
from knuth_widget._input.rulers.calendar import DAY_SECONDS

AsciiCells = npt.NDArray[np.bytes_]

# Above "Wednesday, September 30th, 2024, 10:30:00.123456789 p.m. GMT+01:00".
LONGEST_TIME_CHARACTERS = 72
NANOSECOND_DIGITS = 9
SECOND_NS = 10**NANOSECOND_DIGITS
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)
#: A year that may name a column.
YEAR = re.compile(r"(?:19|20)\d\d")

_MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, start=1)
    for spelling in (name, name[:3], name[:4])
}
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d+))?)?"
    r"(?:\s?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = (
    r"(?:\s?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?"
    r"(?P<sign>[+-])(?P<zone_hour>\d\d)(?::?(?P<zone_minute>\d\d))?))?"
)
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
_DATES = (
    r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
    # The look-ahead keeps out version numbers such as 1.2.10.
    r"(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)"
    rf"(?P<day>\d\d?)(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark){_YEAR}",
    rf"{_WEEKDAY}{_DAY}[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
    rf"{_WEEKDAY}{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
)
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        *(rf"{date}(?:(?:T|,?\s+){_CLOCK}{_ZONE})?" for date in _DATES),
        # Durations share the shape of a time of day, with more hours.
        "(?P<minus>-)?" + _CLOCK.replace(r"\d\d?", r"\d{1,6}", 1),
        r"(?P<minus>-)?(?P<minute>\d{1,3}):(?P<second>[0-5]\d)[.,](?P<fraction>\d+)",
    )
]


class Form(IntEnum):
    """How a cell is written."""

    NO_TIME = 0
    #: With one colon, as 58:12, which is held as hours and minutes.
    SHORT_CLOCK = 1
    CLOCK = 2
    #: A date whose fields cannot be mistaken.
    DATE = 3
    #: A date in digits with the year last, which is held as day, month, year.
    SLASHED = 4
    DOTTED = 5


def is_time(text: str) -> bool:
    """Whether `text` has the shape of a date, a time of day or a duration."""
    return _match(to_ascii(text)) is not None


def as_ascii_cells(texts: list[str]) -> AsciiCells:
    """In UTF-8, of which only ASCII can be part of a time. A cell too long to be one is cut."""
    short = (to_ascii(text[: LONGEST_TIME_CHARACTERS + 1]) for text in texts)
    return np.array([text.encode("utf-8", "replace") for text in short], dtype=bytes)


class TimeFields:
    """An array for each field, with an item for each cell. Dates are not yet checked."""

    def __init__(self, cells: AsciiCells) -> None:
        count = len(cells)
        self.form = np.zeros(count, np.int8)
        self.day, self.month, self.year = np.zeros((3, count), np.int16)
        #: Since midnight in UTC, or the length of a duration.
        self.nanoseconds = np.zeros(count, np.int64)
        self.has_zone, self.has_short_year = np.zeros((2, count), bool)
        #: Whether the day and the year could change places, as in 16-May-10.
        self.is_reversible = np.zeros(count, bool)
        #: Whether some cell has more digits than microseconds hold.
        self.is_fine = False
        #: Whether no date rules out that its fields are year, month, day, as in 16/05/10.
        self.may_start_with_year = True
        characters = np.ascontiguousarray(cells).view(np.uint8).reshape(count, cells.itemsize)
        for shape, rows in _by_shape(characters):
            if parts := _match(shape):
                self._fill(parts, rows, characters[rows])

    def _fill(
        self, parts: re.Match[str], rows: slice | npt.NDArray[np.intp], cells: npt.NDArray[np.uint8]
    ) -> None:
        found = {name: text for name, text in parts.groupdict().items() if text}

        def number(name: str) -> npt.NDArray[np.int32]:
            start, end = parts.span(name) if name in found else (0, 0)
            value = np.zeros(len(cells), np.int32)
            for at in range(start, min(end, start + NANOSECOND_DIGITS)):
                value *= 10
                value += cells[:, at] - np.uint8(ord("0"))
            return value

        form, is_valid = Form.CLOCK, np.ones(len(cells), bool)
        if "year" in found:
            form = Form.DATE
            if "mark" in found:
                form = Form.DOTTED if found["mark"] == "." else Form.SLASHED
                self.may_start_with_year &= len(found["day"]) == len(found["year"])
            elif "name" in found and parts.start("day") < parts.start("name"):
                self.is_reversible[rows] = len(found["day"]) == len(found["year"])
            self.day[rows], self.year[rows] = number("day"), number("year")
            self.month[rows] = _MONTHS.get(found.get("name", "").lower()) or number("month")
            self.has_short_year[rows] = len(found["year"]) == len("yy")
            self.has_zone[rows] = "zone" in found
        elif "second" not in found and "half" not in found:
            form = Form.SHORT_CLOCK
        if "minute" in found:
            hour, minute, second = number("hour"), number("minute"), number("second")
            is_valid = (second < 60) & ((minute < 60) | ("hour" not in found))
            if "half" in found:
                hour = hour % 12 + 12 * (found["half"] in "pP")
            seconds = hour.astype(np.int64) * 3600 + (minute * 60 + second)
            if "year" in found:
                is_valid &= seconds <= DAY_SECONDS  # 24:00 is the midnight that ends a day.
            if "sign" in found:
                offset = number("zone_hour") * 3600 + number("zone_minute") * 60
                is_valid &= offset < DAY_SECONDS
                seconds -= offset if found["sign"] == "+" else -offset
            seconds *= SECOND_NS
            if digits := len(found.get("fraction", "")):
                seconds += number("fraction") * 10 ** max(NANOSECOND_DIGITS - digits, 0)
                self.is_fine |= digits > len("123456")
            self.nanoseconds[rows] = -seconds if "minus" in found else seconds
        self.form[rows] = is_valid * np.int8(form)


def _match(text: str) -> re.Match[str] | None:
    if len(text) > LONGEST_TIME_CHARACTERS:
        return None
    return next(filter(None, (pattern.fullmatch(text) for pattern in _PATTERNS)), None)


def _by_shape(
    characters: npt.NDArray[np.uint8],
) -> Iterator[tuple[str, slice | npt.NDArray[np.intp]]]:
    """Each shape, and the rows that have it."""
    digits = characters - np.uint8(ord("0"))
    digits *= digits < 10
    shapes = np.subtract(characters, digits, out=digits)

    def text(row: int) -> str:
        return bytes(shapes[row]).rstrip(b"\0").decode("latin-1")

    if np.array_equal(shapes[1:], shapes[:-1]):
        yield from [(text(0), slice(None))] if len(shapes) else []
        return
    codes = np.zeros(len(shapes), np.int64)
    for word in np.pad(shapes, ((0, 0), (0, -shapes.shape[1] % 8))).view(np.uint64).T:
        own, distinct = pd.factorize(word)
        codes, _ = pd.factorize(codes * len(distinct) + own)
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(codes))[:-1]):
        yield text(rows[0]), rows
