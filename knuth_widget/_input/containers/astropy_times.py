"""astropy's `Time` and `TimeDelta` as NumPy times."""

import sys
from typing import Any

import numpy as np

from knuth_widget._arrays import Array

# Nanoseconds fit in 64 bits for this many days either side of zero, and microseconds for 1000 times
# as many.
NANOSECOND_DAYS = 106_000


def is_astropy_time_type(cls: type) -> bool:
    module = sys.modules.get("astropy.time")
    return module is not None and issubclass(cls, module.TimeBase)


def numpy_times(times: Any) -> Array:
    """Dates read as on their own time scale, with NaT where they are masked.

    astropy's own `datetime64` goes through text, fails on a leap second and wraps around in 2262.
    """
    missing = np.asarray(times.mask)
    times = getattr(times, "unmasked", times)
    is_date = hasattr(times, "light_travel_time")
    if is_date:
        parts = np.asarray(times.ymdhms)
        months = (parts["year"].astype(np.int64) - 1970) * 12 + parts["month"] - 1
        days = months.astype("M8[M]").astype("M8[D]").astype(np.int64) + parts["day"] - 1
        seconds = parts["hour"] * 3600.0 + parts["minute"] * 60.0 + parts["second"]
    else:
        days = np.rint(times.jd1)
        seconds = (times.jd1 - days + times.jd2) * 86_400
    days, seconds = np.where(missing, 0, days), np.where(missing, 0, seconds)
    reach = np.abs(days).max(initial=0)
    if not reach < 1000 * NANOSECOND_DAYS:
        raise ValueError("The times span more than 290,000 years. Convert them to numbers.")
    tick, per_second = ("ns", 10**9) if reach < NANOSECOND_DAYS else ("us", 10**6)
    ticks = days.astype(np.int64) * np.int64(86_400 * per_second)
    ticks = ticks + np.rint(seconds * per_second).astype(np.int64)
    nat = np.iinfo(np.int64).min
    return np.where(missing, nat, ticks).view(f"{'M8' if is_date else 'm8'}[{tick}]")
