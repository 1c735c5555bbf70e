"""What a column's values are, and how an option in the user's terms becomes a stored number."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from typing import Any, Literal

import numpy as np

from knuth_widget._input.containers import units
from knuth_widget._input.containers.astropy_times import is_astropy_time_type, numpy_times
from knuth_widget._input.containers.objects import is_missing, since_midnight
from knuth_widget._input.containers.precision import Precision
from knuth_widget._input.options import is_number
from knuth_widget._wording import quote

Bounds = tuple[float | None, float | None]
Declared = Literal["bool", "integer", "categorical", "ordered"]

# The most values that `exclude` takes, since each is counted and named in a finding.
MAX_EXCLUDED = 10_000
# Clocks are changed on a quarter of an hour, by anything up to a whole day.
CLOCK_CHANGE_STEP = dt.timedelta(minutes=15)
# pandas ignores a comma in a duration, which is right only if it groups thousands.
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))|(?<=\b0),(?=\d)|(?<=:\d\d),(?=\d)")
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


@dataclass(frozen=True)
class Domain:
    """Plain numbers, perhaps with a unit, or times stored as whole ticks."""

    time: Literal["date", "duration"] | None = None
    tick: Literal["us", "ns"] = "us"
    zone: Any = None
    unit: Any = None
    # Whether the values were a quantity, so that NumPy wants edges in their unit too.
    is_quantity: bool = False
    # Times of day are durations since midnight.
    is_time_of_day: bool = False
    # astropy's name for the time scale of dates, such as "tai".
    scale: str | None = None
    # What the container's own type says, where that is more than "numbers".
    declared: Declared | None = None
    # For floats narrower than float64.
    precision: Precision | None = None

    @property
    def ticks_per_second(self) -> int:
        return 10**9 if self.tick == "ns" else 10**6

    @property
    def dtype(self) -> np.dtype[Any]:
        """The NumPy type of a time column."""
        return np.dtype(f"{'M8' if self.time == 'date' else 'm8'}[{self.tick}]")

    def with_unit(self, edges: Any) -> Any:
        """Edges that a histogram function takes together with the data."""
        return units.with_unit(edges, self.unit) if self.is_quantity else edges

    def bounds(self, given: Any) -> Bounds:
        """`range=` as stored numbers; None leaves that side to the data."""
        if given is None:
            return None, None
        try:
            if isinstance(given, str):
                raise TypeError
            first, second = given
        except (TypeError, ValueError):
            raise TypeError(f"range must be a pair (low, high), not {quote(given)}.") from None
        low, high = (
            None if end is None else self.position("range", end) for end in (first, second)
        )
        if self.time and any(abs(end or 0) >= 2**63 for end in (low, high)):
            raise ValueError(f"range={quote(given)} reaches past what {self.dtype} can hold.")
        if low is not None and high is not None and not low < high:
            raise ValueError(f"range must have low below high, not {quote(given)}.")
        return low, high

    def excluded(self, given: Any) -> tuple[float, ...]:
        """`exclude=` as stored numbers, in order. What is left out anyway is passed over."""
        if given is None:
            return ()
        is_single = isinstance(given, str | bytes) or getattr(given, "ndim", 1) == 0
        items = [given] if is_single or not isinstance(given, Iterable) else given
        found = set()
        for count, item in enumerate(items):
            if count == MAX_EXCLUDED:
                raise ValueError(
                    f"exclude lists more than {MAX_EXCLUDED:,} values. Filter the data first."
                )
            item = item.as_py() if hasattr(item, "as_py") else item
            item = int(item) if isinstance(item, bool | np.bool_) else item
            if not (is_missing(item) or (isinstance(item, float) and math.isinf(item))):
                found.add(self.position("exclude", item))
        return tuple(sorted(found))

    def length(self, name: str, value: Any) -> float:
        """A positive distance, such as `resolution=`, in stored units."""
        length = value
        if self.unit is not None and units.is_quantity(value):
            length = units.length_in_unit(name, value, self.unit)
        length = self._duration(name, length) if self.time else self._number(name, length)
        if not length > 0:
            raise ValueError(f"{name} must be above zero, not {quote(value)}.")
        return length

    def position(self, name: str, value: Any) -> float:
        """One value of the option `name`, as a stored number."""
        if self.time == "date":
            return self._date(name, value)
        return self._duration(name, value) if self.time else self._number(name, value)

    def _number(self, name: str, value: Any) -> float:
        if self.unit is not None and units.is_quantity(value):
            value = units.in_unit(name, value, self.unit)
        if getattr(value, "shape", None) == () and not units.is_quantity(value):
            scalar = np.asarray(value)
            value = value if scalar.dtype.kind in "mM" else scalar.item()
        if not (is_number(value) or isinstance(value, Decimal)):
            raise TypeError(f"{name} must be in numbers, as the data is, not {quote(value)}.")
        if not math.isfinite(value):
            raise ValueError(f"{name} must be finite, not {quote(value)}.")
        return int(value) if isinstance(value, Integral) else float(value)

    def _duration(self, name: str, value: Any) -> int:
        import pandas as pd

        try:
            if is_astropy_time_type(type(value)):
                value = numpy_times(value)[()]
            elif units.is_quantity(value):
                return round(float(units.in_unit(name, value, "s")) * self.ticks_per_second)
            elif isinstance(value, dt.time):
                value = since_midnight(value)
            elif self.is_time_of_day and re.fullmatch(r"\d\d?:\d\d", str(value)):
                value = f"{value}:00"
            elif isinstance(value, str):
                value = _DECIMAL_COMMA.sub(".", value)
            if not isinstance(value, str | dt.timedelta | np.timedelta64):
                raise ValueError
            return self._ticks(pd.Timedelta(value))
        except ValueError:
            raise TypeError(
                f"The data is times, so {name} needs a duration such as '1 day', "
                f"not {quote(value)}."
            ) from None

    def _date(self, name: str, value: Any) -> int:
        import pandas as pd

        try:
            if is_astropy_time_type(type(value)):
                value = numpy_times(getattr(value, self.scale or "utc"))[()]
                value = pd.Timestamp(value, tz="UTC") if self.zone is not None else value
            if not isinstance(value, str | dt.date | np.datetime64):
                raise ValueError
            stamp = pd.Timestamp(value)
            if self.zone is not None and stamp.tzinfo is None and stamp is not pd.NaT:
                # A time may be shown twice, or skipped: then the next that is shown stands for it.
                wall = stamp
                while (stamp := wall.tz_localize(self.zone, True, nonexistent="NaT")) is pd.NaT:
                    wall = (wall + CLOCK_CHANGE_STEP).floor(CLOCK_CHANGE_STEP)
            return self._ticks(stamp)
        except ValueError:
            raise TypeError(
                f"The data is dates, so {name} needs dates such as '2024-01-31', "
                f"not {quote(value)}."
            ) from None

    def _ticks(self, time: Any) -> int:
        if time != time:
            raise ValueError("NaT")
        return int(time.asm8.view(np.int64)) * _NANOSECONDS[time.unit] // _NANOSECONDS[self.tick]
