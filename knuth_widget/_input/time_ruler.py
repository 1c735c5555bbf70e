"""The ruler of dates and durations, and how they read."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.domain import Domain
from knuth_widget._input.ruler import Axis, Ruler
from knuth_widget._wording import number

SECOND = 10**9
DAY = 86_400 * SECOND
# In nanoseconds, coarsest first.
UNITS = {
    "day": DAY,
    "hour": 3600 * SECOND,
    "minute": 60 * SECOND,
    "second": SECOND,
    "millisecond": 10**6,
    "microsecond": 10**3,
    "nanosecond": 1,
}
# What clocks are read to, in seconds.
ROUND_SECONDS = (1, 5, 10, 15, 30, 60, 300, 600, 900, 1800, 3600, 86_400)
# A browser's dates count milliseconds, so a shorter span is drawn as time since its start.
SHORTEST_DATE_AXIS = SECOND // 10
_INT64 = np.iinfo(np.int64)


def coarsest_stride(ticks: Array, domain: Domain) -> int:
    """The ticks in the largest clock unit that divides every value."""
    tick = SECOND // domain.ticks_per_second
    strides = (size // tick for size in UNITS.values() if size > tick)
    # The glance at a few values spares a full division for most units.
    return next((s for s in strides if not (ticks[:64] % s).any() and not (ticks % s).any()), 1)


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
        times = np.array([self._ticks(each) for each in z.tolist()]).view(self.domain.dtype)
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
        if self.domain.time == "duration":
            return self.describe_length(self._ticks(z) / self.stride)
        return self.literal(round(z))

    def describe_length(self, z: float, digits: int = 6) -> str:
        span = z * self._nanoseconds
        unit = _unit_for(abs(span) or self._nanoseconds)
        amount = number(span / UNITS[unit], digits)
        return f"{amount} {unit}{'' if amount == '1' else 's'}"

    def literal_length(self, z: float) -> str:
        return self.describe_length(z, 15)

    def round_periods(self) -> tuple[float, list[float]]:
        midnight = -(self._wall_origin % DAY) / self._nanoseconds
        return midnight, [seconds * SECOND / self._nanoseconds for seconds in ROUND_SECONDS]

    def axis(self, lo: float, hi: float) -> Axis:
        span = (hi - lo) * self._nanoseconds
        unit = _unit_for(span / 3)
        factor = self._nanoseconds / UNITS[unit]
        far = abs(self._wall_origin) > span * 1e6
        if self.domain.time == "duration" and not far:
            return Axis(self._wall_origin / UNITS[unit], factor, f"{unit}s", density_unit=unit)
        if self.domain.time == "duration" or span < SHORTEST_DATE_AXIS:
            return Axis(0.0, factor, f"{unit}s after {self.literal(0)}", density_unit=unit)
        zone = "" if self.domain.zone is None else self.outward(np.zeros(1))[0].strftime("UTC%z")
        return Axis(
            self._wall_origin / 1e6, self._nanoseconds / 1e6, zone, True, UNITS[unit] / 1e6, unit
        )

    def _ticks(self, z: float) -> int:
        whole = math.floor(z)
        ticks = int(self.origin) + whole * self.stride + math.ceil((z - whole) * self.stride)
        if z == self.position(self.ends[1]):
            return int(self.ends[1])
        return min(max(ticks, _INT64.min + 1), _INT64.max)

    @property
    def _nanoseconds(self) -> int:
        """The length of one unit of z."""
        return self.stride * SECOND // self.domain.ticks_per_second

    @property
    def _wall_origin(self) -> int:
        """The origin in nanoseconds, as a clock in the column's zone shows it."""
        origin = int(self.origin) * SECOND // self.domain.ticks_per_second
        if self.domain.zone is None:
            return origin
        return origin + int(self.outward(np.zeros(1))[0].utcoffset().total_seconds()) * SECOND


def _unit_for(nanoseconds: float) -> str:
    return next((unit for unit, size in UNITS.items() if nanoseconds >= size), "nanosecond")
