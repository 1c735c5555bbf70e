"""The units that times are counted in."""

from knuth_widget._arrays import Array
from knuth_widget._input.containers.domain import Domain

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


def coarsest_stride(ticks: Array, domain: Domain) -> int:
    """The ticks in the largest clock unit that divides every value."""
    tick = SECOND // domain.ticks_per_second
    strides = (size // tick for size in UNITS.values() if size > tick)
    # The glance at a few values spares a full division for most units.
    return next((s for s in strides if not (ticks[:64] % s).any() and not (ticks % s).any()), 1)
