"""Zoned times as the local clock shows them.

Local midnights are 23, 24 or 25 hours apart, so they lie on a grid only by that clock.
"""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Array, Ints
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.rulers.clock_units import coarsest_stride

MINUTES = 24 * 60
# The usual change of the clocks, in minutes. Times this close together look regular by any clock.
CLOCK_CHANGE = 60
# A schedule is a few times of day that hold this share of the values. As for a grid, 1% may stray.
ON_SCHEDULE = 0.99
# The values looked at first. If half of them differ in their time of day, there is no schedule.
GLANCE = 256


def to_wall(ticks: Array, domain: Domain) -> Ints:
    """A day that begins at 01:00, because its midnight was skipped, still begins at midnight."""
    wall, by_old_offset = _local(ticks, domain), _local(ticks - 1, domain) + 1
    is_midnight = by_old_offset % (86_400 * domain.ticks_per_second) == 0
    return np.where(is_midnight & (by_old_offset < wall), by_old_offset, wall)


def from_wall(wall: Array, domain: Domain) -> Ints:
    """The first instant for which `to_wall` gives each time, or a later one."""
    ticks = first_showing(wall, domain)
    # The instant that stands for a skipped midnight cannot stand for 01:00 too.
    return ticks + (to_wall(ticks, domain) < wall)


def first_showing(wall: Array, domain: Domain) -> Ints:
    """The first instant at which the clock shows each time, or a later one."""
    import pandas as pd

    naive = pd.DatetimeIndex(wall.view(domain.dtype))
    # A time that is shown twice has two readings, and which is called summer differs by zone.
    one, other = (
        naive.tz_localize(domain.zone, ambiguous=np.full(len(wall), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    ticks: Ints = np.minimum(one.asi8, other.asi8)
    skipped = np.flatnonzero(one.isna())
    # The clock jumped over these, within a day of where it would have shown them.
    day = 86_400 * domain.ticks_per_second
    early, late = wall[skipped] - day, wall[skipped] + day
    while (late - early > 1).any():
        middle = early + (late - early) // 2
        is_past = _local(middle, domain) >= wall[skipped]
        early, late = np.where(is_past, early, middle), np.where(is_past, middle, late)
    ticks[skipped] = late
    return ticks


@dataclass(frozen=True)
class Schedule:
    """How many values fall in each minute of the day, by the local clock and by UTC."""

    local: Ints
    universal: Ints
    # The ticks in the largest unit that divides every reading of the local clock.
    stride: int

    @classmethod
    def of(cls, ticks: Array, domain: Domain) -> "Schedule | None":
        """None where the local clock is of no use, or would put the values out of order."""
        if domain.zone is None:
            return None
        few = _by_minute(ticks[:: max(1, len(ticks) // GLANCE)], 1, domain)
        if np.count_nonzero(few) > GLANCE // 2:
            return None
        distinct, counts = np.unique(ticks, return_counts=True)
        try:
            wall = to_wall(distinct, domain)
            if (from_wall(wall, domain) != distinct).any():
                return None
        except (OverflowError, ValueError, NotImplementedError):
            return None  # The zone's rules do not reach these years.
        local, universal = (_by_minute(each, counts, domain) for each in (wall, distinct))
        return cls(local, universal, coarsest_stride(wall, domain))

    def __add__(self, other: "Schedule") -> "Schedule":
        stride = min(self.stride, other.stride)
        return Schedule(self.local + other.local, self.universal + other.universal, stride)

    @property
    def is_local(self) -> bool:
        """Whether the values keep to a few times of day, and more so by the local clock."""
        order = np.argsort(-self.local, kind="stable")
        covered = np.cumsum(self.local[order])
        common = np.sort(order[: covered.searchsorted(ON_SCHEDULE * covered[-1]) + 1])
        by_utc = np.sort(self.universal)[-len(common) :].sum()
        gaps = np.diff(common, append=common[0] + MINUTES)
        return bool(gaps.min() > CLOCK_CHANGE and covered[len(common) - 1] > by_utc)


def _by_minute(ticks: Array, counts: Ints | int, domain: Domain) -> Ints:
    totals = np.zeros(MINUTES, dtype=np.int64)
    np.add.at(totals, (ticks // (60 * domain.ticks_per_second) % MINUTES).astype(np.intp), counts)
    return totals


def _local(ticks: Array, domain: Domain) -> Ints:
    import pandas as pd

    zoned = pd.DatetimeIndex(ticks.view(domain.dtype)).tz_localize("UTC").tz_convert(domain.zone)
    return np.asarray(zoned.tz_localize(None).asi8, dtype=np.int64)
