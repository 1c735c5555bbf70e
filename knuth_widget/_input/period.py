"""`period=`: angles and times of day, whose values come round again."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.containers.domain import Bounds, Domain
from knuth_widget._input.rulers import calendar
from knuth_widget._input.rulers.wall_clock import to_wall
from knuth_widget._wording import quote

# Lengths that agree to this share are the same, as 2π is from −π to π. Well above float error.
SAME_LENGTH = 1e-9
# Wrapping keeps the error of the value and of the turns taken off it: this many float spacings.
WRAP_ERROR_ULPS = 3


def checked_period(domain: Domain, period: Any) -> float:
    """In stored units."""
    if domain.time and calendar.is_months(period):
        raise ValueError(
            f"period={quote(period)} has no fixed length. For the seasons, pass the month or "
            "the day of the year, with period=12 or period=365."
        )
    length = calendar.stored_length(domain, "period", period)
    if length >= 2**62:
        raise ValueError(f"period={quote(period)} is too long to work with. Rescale the values.")
    return length


def turn_bounds(bounds: Bounds, period: float, given: Any) -> tuple[float, float]:
    """`range=` says where the turn starts, by default at zero. It may take only a part of it."""
    low, high = bounds
    if low is None:
        low = 0 if high is None or high > 0 else high - period
    if high is None or math.isclose(high - low, period, rel_tol=SAME_LENGTH):
        return low, low + period
    if high - low > period:
        raise ValueError(f"range={quote(given)} is longer than the period. Give one turn at most.")
    return low, high


def wrap(values: Array, start: float, period: float) -> Array:
    """Values moved by whole turns to lie from `start` to just short of a turn later.

    Those that are there already stay exactly as they are, and so do NaN and infinity.
    """
    if values.dtype.kind != "f" and start == int(start) and period == int(period):
        start, period = int(start), int(period)
        return ((values % period).astype(np.int64) - start) % period + start
    values = values if values.dtype.kind == "f" else values.astype(np.float64)
    end, kind = start + period, values.dtype.type
    size = max(abs(start), abs(end))
    slack = WRAP_ERROR_ULPS * float(np.spacing(kind(size)))
    is_out = ((values < start) | (values >= end - slack)) & np.isfinite(values)
    if not is_out.any():
        return values
    out = values[is_out]
    error = WRAP_ERROR_ULPS * np.spacing(np.maximum(np.abs(out), kind(size))).astype(np.float64)
    moved = (out.astype(np.float64) - start) % period + start
    # Dropping the digits that are only error makes 370.1 the very same float as 10.1.
    per_unit = 10.0 ** np.floor(-np.log10(error)).clip(0, 300)
    tidy = np.rint(moved * per_unit) / per_unit
    wrapped = values.copy()
    wrapped[is_out] = np.where(np.maximum(moved, tidy) >= end - error, start, tidy.clip(start))
    return wrapped


def clock_domain(dates: Domain, period: float) -> Domain:
    is_day = period == calendar.DAY_SECONDS * dates.ticks_per_second
    return Domain("duration", dates.tick, is_time_of_day=is_day)


def on_the_clock(period: float, chunk: Chunk) -> Chunk:
    """Dates as the time into their turn by the local clock. A turn starts on a Monday, at 00:00."""
    domain, ticks = chunk.domain, np.where(chunk.absent, 0, chunk.values)
    wall = ticks if domain.zone is None else to_wall(ticks, domain)
    monday = calendar.FIRST_MONDAY * calendar.DAY_SECONDS * domain.ticks_per_second
    since = (wall % period - monday) % period
    return replace(chunk, values=since, domain=clock_domain(domain, period))
