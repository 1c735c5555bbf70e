"""The ruler of dates and durations, and how they read."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.rulers.clock_units import DAY, SECOND, UNITS
from knuth_widget._input.rulers.ruler import Axis, Ruler
from knuth_widget._input.rulers.wall_clock import from_wall, to_wall
from knuth_widget._wording import number

# The steps that people round times to, in seconds.
ROUND_SECONDS = (1, 5, 10, 15, 30, 60, 300, 600, 900, 1800, 3600, 86_400)
# A browser's dates count milliseconds, so a shorter span is drawn as time since its start.
SHORTEST_DATE_AXIS = SECOND // 10
_INT64 = np.iinfo(np.int64)


@dataclass(frozen=True)
class TimeRuler(Ruler):
    """Ticks, stored as z = (x − origin) / stride.

    The stride comes from the values, so the result does not depend on the storage unit.
    """

    stride: int = 1

    @property
    def log_unit(self) -> float:
        return math.log(self._nanoseconds / SECOND)

    def inward(self, stored: Array) -> Floats:
        # Unsigned arithmetic is right even when the span overflows int64.
        since = stored.view(np.uint64) - np.int64(self.origin).view(np.uint64)
        return np.asarray(since // np.uint64(self.stride), dtype=np.float64)

    def length(self, stored: float) -> float:
        return stored / self.stride

    def outward(self, z: Floats) -> Any:
        return self.domain_values(self._stored(z))

    def numbers(self, z: Floats) -> Floats:
        """Seconds, for dates since 1970."""
        return self._stored(z) / self.domain.ticks_per_second

    def numbers_label(self, name: str) -> str:
        return Axis(note="seconds since 1970" if self.domain.time == "date" else "seconds").label(
            name
        )

    def domain_values(self, stored: Any) -> Any:
        times = np.asarray(stored, dtype=np.int64).view(self.domain.dtype)
        if self.domain.zone is None:
            return times
        import pandas as pd

        return pd.DatetimeIndex(times).tz_localize("UTC").tz_convert(self.domain.zone)

    def outward_length(self, z: float) -> Any:
        exact = np.timedelta64(min(round(z * self.stride), _INT64.max), self.domain.tick)
        coarser = (exact.astype(f"m8[{unit}]") for unit in ("D", "h", "m", "s", "ms"))
        return next((each for each in coarser if each == exact), exact)

    def outward_density(self, per_z: Floats) -> Floats:
        """Per second."""
        return per_z * (SECOND / self._nanoseconds)

    def literal(self, z: float) -> str:
        time = self.outward(np.array([z]))[0]
        if self.domain.time == "duration":
            return f"{time.astype(np.int64)}{self.domain.tick}"
        if self.domain.zone is not None:
            return str(time)
        return str(np.datetime_as_string(time, unit="auto")).replace("T", " ")

    def describe(self, z: float, digits: int = 10) -> str:
        if self.domain.is_time_of_day and 0 <= self._ticks(z) < DAY // self._tick:
            clock = np.datetime64(self._ticks(round(z)), self.domain.tick)
            return str(clock.astype("M8[us]").item().time()).removesuffix(":00")
        if self.domain.time == "duration":
            return self.describe_length(self._ticks(z) / self.stride)
        return self.literal(round(z))

    def describe_roughly(self, z: float, precision: float) -> str:
        """Rounded to whole days, hours or the like."""
        fitting = [each for each in ROUND_SECONDS if each * SECOND <= precision * self._nanoseconds]
        if not fitting:
            return self.describe(z)
        step = fitting[-1] * SECOND // self._tick
        ticks = self._ticks(z) + step // 2
        ticks -= (ticks - int(self.origin) + self._wall_origin // self._tick) % step
        # A float cannot hold every tick, so the time is given a ruler of its own.
        return replace(self, origin=ticks, ends=(ticks, ticks)).describe(0)

    def describe_length(self, z: float, digits: int = 6) -> str:
        span = z * self._nanoseconds
        unit = _unit_for(abs(span) or self._nanoseconds)
        amount = number(span / UNITS[unit], digits)
        return f"{amount} {unit}{'' if amount == '1' else 's'}"

    def round_periods(self) -> tuple[float, list[float]]:
        midnight = -(self._wall_origin % DAY) / self._nanoseconds
        return midnight, [seconds * SECOND / self._nanoseconds for seconds in ROUND_SECONDS]

    def axis(self, lo: float, hi: float) -> Axis:
        span = (hi - lo) * self._nanoseconds
        unit = _unit_for(span / 3)
        factor = self._nanoseconds / UNITS[unit]
        far = abs(self._wall_origin) > span * 1e6
        if self.domain.time == "duration" and not far:
            note = f"{unit}s after midnight" if self.domain.is_time_of_day else f"{unit}s"
            return Axis(self._wall_origin / UNITS[unit], factor, note, density_unit=unit)
        if self.domain.time == "duration" or span < SHORTEST_DATE_AXIS:
            return Axis(0.0, factor, f"{unit}s after {self.literal(0)}", density_unit=unit)
        return Axis(
            self._wall_origin / 1e6,
            self._nanoseconds / 1e6,
            self._clock,
            True,
            UNITS[unit] / 1e6,
            unit,
        )

    @property
    def _clock(self) -> str:
        """The name of the clock that the axis is read by."""
        if self.domain.zone is None:
            return "" if self.domain.scale in (None, "utc") else str(self.domain.scale).upper()
        return str(self.outward(np.zeros(1))[0].strftime("UTC%z"))

    def _stored(self, z: Floats) -> Ints:
        return np.array([self._ticks(each) for each in z.tolist()], dtype=np.int64)

    def _ticks(self, z: float) -> int:
        whole = math.floor(z)
        ticks = int(self.origin) + whole * self.stride + math.ceil((z - whole) * self.stride)
        if z == self.length(self.ends[1] - self.origin):
            return int(self.ends[1])
        return min(max(ticks, _INT64.min + 1), _INT64.max)

    @property
    def _tick(self) -> int:
        """The length of a tick in nanoseconds."""
        return SECOND // self.domain.ticks_per_second

    @property
    def _nanoseconds(self) -> int:
        """The length of one unit of z."""
        return self.stride * self._tick

    @property
    def _wall_origin(self) -> int:
        """The origin in nanoseconds, as a clock in the column's zone shows it."""
        origin = int(self.origin) * self._tick
        if self.domain.zone is None:
            return origin
        return origin + int(self.outward(np.zeros(1))[0].utcoffset().total_seconds()) * SECOND


class WallRuler(TimeRuler):
    """Zoned times, measured by the local clock: every day is 24 hours long.

    `origin` and `ends` are readings of that clock. What goes in and comes out is instants.
    """

    def inward(self, stored: Array) -> Floats:
        return super().inward(to_wall(stored, self.domain))

    def position(self, stored: float) -> float:
        return super().position(int(to_wall(np.array([stored], np.int64), self.domain)[0]))

    @property
    def _clock(self) -> str:
        return "local time"

    def _stored(self, z: Floats) -> Ints:
        return from_wall(super()._stored(z), self.domain)

    @property
    def _wall_origin(self) -> int:
        return int(self.origin) * self._tick


def _unit_for(nanoseconds: float) -> str:
    return next((unit for unit, size in UNITS.items() if nanoseconds >= size), "nanosecond")
