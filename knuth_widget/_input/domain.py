"""What a column's values are, and how an option in the user's terms becomes a stored number."""

import datetime as dt
import math
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from typing import Any, Literal

import numpy as np

from knuth_widget._input.options import is_number
from knuth_widget._wording import quote

Bounds = tuple[float | None, float | None]


@dataclass(frozen=True)
class Domain:
    """Plain numbers, perhaps with a unit, or times stored as whole ticks."""

    time: Literal["date", "duration"] | None = None
    tick: Literal["us", "ns"] = "us"
    zone: Any = None
    unit: Any = None

    @property
    def ticks_per_second(self) -> int:
        return 10**9 if self.tick == "ns" else 10**6

    @property
    def dtype(self) -> np.dtype[Any]:
        """The NumPy type of a time column."""
        return np.dtype(f"{'M8' if self.time == 'date' else 'm8'}[{self.tick}]")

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
        low, high = (None if end is None else self._position(end) for end in (first, second))
        if low is not None and high is not None and not low < high:
            raise ValueError(f"range must have low below high, not {quote(given)}.")
        return low, high

    def length(self, name: str, value: Any) -> float:
        """A positive distance, such as `resolution=`, in stored units."""
        length = self._duration(name, value) if self.time else self._number(name, value)
        if not length > 0:
            raise ValueError(f"{name} must be above zero, not {quote(value)}.")
        return length

    def _position(self, value: Any) -> float:
        if self.time == "date":
            return self._date(value)
        return self._duration("range", value) if self.time else self._number("range", value)

    def _number(self, name: str, value: Any) -> float:
        if self.unit is not None and hasattr(value, "to_value"):
            value = value.to_value(self.unit)
        if not (is_number(value) or isinstance(value, Decimal)):
            raise TypeError(f"{name} must be in numbers, as the data is, not {quote(value)}.")
        if not math.isfinite(value):
            raise ValueError(f"{name} must be finite, not {quote(value)}.")
        return int(value) if isinstance(value, Integral) else float(value)

    def _duration(self, name: str, value: Any) -> int:
        import pandas as pd

        try:
            if not isinstance(value, str | dt.timedelta | np.timedelta64):
                raise ValueError
            return self._ticks(pd.Timedelta(value))
        except ValueError:
            raise TypeError(
                f"The data is times, so {name} needs a duration such as '1 day', "
                f"not {quote(value)}."
            ) from None

    def _date(self, value: Any) -> int:
        import pandas as pd

        try:
            if not isinstance(value, str | dt.date | np.datetime64):
                raise ValueError
            stamp = pd.Timestamp(value)
            if self.zone is not None and stamp.tzinfo is None:
                stamp = stamp.tz_localize(self.zone)
            return self._ticks(stamp)
        except ValueError:
            raise TypeError(
                f"The data is dates, so range needs dates such as '2024-01-31', not {quote(value)}."
            ) from None

    def _ticks(self, time: Any) -> int:
        if time != time:
            raise ValueError("NaT")
        return int(time.as_unit(self.tick).asm8.view(np.int64))
