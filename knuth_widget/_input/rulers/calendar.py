"""Edges on the multiples of a round width: 500, "1 week" or "3 months"."""

import math
import re
from fractions import Fraction
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.options import MAX_HISTOGRAM_BINS
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._input.rulers.wall_clock import first_showing
from knuth_widget._wording import quote

DAY_SECONDS = 86_400
# The mean length of each unit, in days.
_DAYS = {"week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_CALENDAR_WIDTH = re.compile(r"\s*([1-9]\d{0,5})?\s*(week|month|quarter|year)s?\s*", re.IGNORECASE)
# 1 January 1970 was a Thursday, and weeks begin on a Monday.
FIRST_MONDAY = 4
_CLOCK_WIDTHS = {
    "millisecond": (1, 2, 5, 10, 20, 50, 100, 200, 500),
    "second": (1, 2, 5, 10, 15, 30),
    "minute": (1, 2, 5, 10, 15, 30),
    "hour": (1, 2, 3, 6, 12),
}
_DATE_WIDTHS = {"day": (1, 2), "week": (1, 2, 4), "month": (1, 3, 6), "year": (1, 2, 5, 10, 20, 50)}
_DURATION_WIDTHS = {"day": (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)}


def width_length(ruler: Ruler, width: Any) -> float:
    """On the ruler. For months and years it is their mean."""
    return ruler.length(stored_length(ruler.domain, "width", width))


def round_widths(ruler: Ruler, near: float) -> list[Any]:
    """Widths that people choose, in ascending order. Some are near this length on the ruler."""
    if ruler.domain.time:
        units = _CLOCK_WIDTHS | (_DATE_WIDTHS if ruler.domain.time == "date" else _DURATION_WIDTHS)
        return [f"{n} {unit}{'s' * (n > 1)}" for unit, counts in units.items() for n in counts]
    if not ruler.is_identity:
        return []
    power = math.floor(math.log10(near))
    widths = [
        float(f"{lead}e{each}") for each in range(power - 1, power + 2) for lead in (1, 2, 2.5, 5)
    ]
    return [int(each) if each.is_integer() and each < 1e15 else each for each in widths]


def multiples(ruler: Ruler, width: Any, lo: float, hi: float) -> tuple[Floats, Any]:
    """Multiples of `width` from at or below `lo` to above `hi`: on the ruler, and as the user's.

    Days, weeks and months begin at midnight in the data's own time zone.
    """
    length = stored_length(ruler.domain, "width", width)
    if (hi - lo) / MAX_HISTOGRAM_BINS > ruler.length(length):
        raise ValueError(
            f"width={quote(width)} gives more than {MAX_HISTOGRAM_BINS:,} bins over the data's "
            f"range of {ruler.describe_length(hi - lo)}. Choose a wider one."
        )
    ends = ruler.outward(np.array([lo, hi]))
    stored: list[Any]
    if ruler.domain.time:
        stored, edges = _time_multiples(ruler, width, round(length), ends)
    else:
        # Whole arithmetic gives 0.3, where three times 0.1 would not.
        step = Fraction(repr(length))
        first, last = (math.floor(Fraction(repr(end)) / step) for end in ends.tolist())
        top, bottom = step.as_integer_ratio()
        is_exact = ends.dtype.kind != "f" and bottom == 1
        stored = [k * top if is_exact else k * top / bottom for k in range(first, last + 2)]
        edges = np.array(stored)
        edges = edges.astype(np.int64) if edges.dtype.kind == "i" else edges
    return np.array([ruler.position(each) for each in stored]), edges


def is_months(width: Any) -> bool:
    """Whether it is in months, quarters or years, which vary in length."""
    return _calendar_parts(width)[1] in _MONTHS


def stored_length(domain: Domain, name: str, width: Any) -> float:
    """Like `Domain.length`, which knows no weeks, months or years."""
    count, unit = _calendar_parts(width)
    if not domain.time or unit is None:
        return domain.length(name, width)
    if unit in _MONTHS and domain.time != "date":
        raise ValueError(f"{name}={quote(width)} needs dates, as months vary in length. Give days.")
    return round(count * _DAYS[unit] * DAY_SECONDS) * domain.ticks_per_second


def _calendar_parts(width: Any) -> tuple[int, str | None]:
    match = _CALENDAR_WIDTH.fullmatch(width.strip()) if isinstance(width, str) else None
    return (int(match[1] or 1), match[2].lower()) if match else (0, None)


def _time_multiples(ruler: Ruler, width: Any, ticks: int, ends: Any) -> tuple[list[int], Any]:
    domain, (count, unit) = ruler.domain, _calendar_parts(width)
    day = DAY_SECONDS * domain.ticks_per_second
    on_clock: Array = ends if domain.zone is None else ends.tz_localize(None).to_numpy()
    if unit in _MONTHS:
        months = _steps(on_clock.astype("M8[M]"), count * _MONTHS[unit], 0)
        days = months.view("M8[M]").astype("M8[D]").view(np.int64).tolist()
        clock = _held([each * day for each in days]).view(domain.dtype)
    else:
        is_weeks = domain.time == "date" and ticks % (7 * day) == 0
        clock = _steps(on_clock.astype(domain.dtype), ticks, is_weeks * FIRST_MONDAY * day)
        clock = clock.view(domain.dtype)
    if domain.zone is None:
        return clock.view(np.int64).tolist(), clock
    import pandas as pd

    instants = first_showing(clock.view(np.int64), domain).view(domain.dtype)
    local = pd.DatetimeIndex(instants).tz_localize("UTC").tz_convert(domain.zone)
    if ticks <= day // 24:  # An hour that the clocks repeat gets bins of its own.
        local = pd.date_range(
            local[0],
            ends[1] + pd.Timedelta(ticks, domain.tick),
            freq=pd.Timedelta(ticks, domain.tick),
        )
    local = local.unique().as_unit(domain.tick)
    return local.asi8.tolist(), local


def _steps(ends: Array, step: int, anchor: int) -> Array:
    first, last = ((end - anchor) // step for end in ends.view(np.int64).tolist())
    return _held([anchor + k * step for k in range(first, last + 2)])


def _held(ticks: list[int]) -> Array:
    try:
        return np.array(ticks, dtype=np.int64)
    except OverflowError:
        raise ValueError(
            "width reaches past the dates that can be held. Choose a narrower one."
        ) from None
