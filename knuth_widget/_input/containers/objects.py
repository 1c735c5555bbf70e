"""Arrays of Python objects: numbers, decimals or times, mixed with marks for missing."""

import datetime as dt
from decimal import Decimal
from numbers import Complex, Integral, Real
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Mask
from knuth_widget._wording import quote

_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
# Beyond this, float64 skips integers.
EXACT_INTEGERS = 2**53


def is_missing(item: Any) -> bool:
    if type(item).__name__ in _MISSING_TYPES:
        return True
    if isinstance(item, Decimal):
        return item.is_nan()
    floating = isinstance(item, float | np.floating | np.datetime64 | np.timedelta64)
    return floating and bool(item != item)


def family_of(cls: type) -> str | None:
    """Which types may share a column; None for a type that cannot be binned."""
    if issubclass(cls, dt.timedelta | np.timedelta64):
        return "durations"
    if issubclass(cls, dt.time):
        return "times of day"
    if issubclass(cls, dt.date | np.datetime64):
        return "dates"
    is_small_float = cls.__module__ == "ml_dtypes" and "complex" not in cls.__name__
    return "numbers" if is_small_float or issubclass(cls, Real | Decimal | np.bool_) else None


def since_midnight(time: dt.time) -> dt.timedelta:
    return dt.datetime.combine(dt.date.min, time, tzinfo=None) - dt.datetime.min


def from_objects(array: Array) -> tuple[Array, Mask, dict[str, Any]]:
    """The values that are present in a NumPy type, the mask of the others, and what that type
    cannot say about their domain.
    """
    if array.dtype != object and len(array):
        raise _refusal(array[:1].tolist()[0], 0)
    foreign = {
        each
        for each in set(map(type, array))
        if family_of(each) is None and each.__name__ not in _MISSING_TYPES
    }
    if foreign:
        raise _refusal(*next((item, i) for i, item in enumerate(array) if type(item) in foreign))
    missing = np.fromiter(map(is_missing, array), dtype=bool, count=len(array))
    present = array[~missing].tolist()
    types = set(map(type, present))
    families = {family_of(each) for each in types}
    if len(families) > 1:
        mixed = " and ".join(sorted(map(str, families)))
        raise TypeError(f"The data mixes {mixed}. Convert it to one kind.")
    if "numbers" in families or not families:
        return _numbers(present, types), missing, {}
    if "times of day" in families:
        if len({item.utcoffset() for item in present}) > 1:
            raise TypeError("The times of day are in several time zones. Convert them to one.")
        since = np.array([since_midnight(item) for item in present], dtype="m8[us]")
        return since, missing, {"is_time_of_day": True}
    times, zone = _times(present, dates="dates" in families)
    return times, missing, {"zone": zone}


def _numbers(items: list[Any], types: set[type]) -> Array:
    if items and types <= {bool, np.bool_}:
        return np.array(items, dtype=bool)
    if len(types) == 1 and isinstance(items[0], np.generic):
        return np.array(items)
    if items and all(issubclass(each, Integral) for each in types):
        whole = [int(item) for item in items]
        low, high = min(whole), max(whole)
        if low >= -(2**63) and high < 2**63:
            return np.array(whole, dtype=np.int64)
        if high - low < EXACT_INTEGERS:
            return np.array(whole, dtype=object)
    try:
        return np.array(items, dtype=np.float64)
    except OverflowError:
        raise ValueError("The data has an integer beyond 1e308. Scale it down first.") from None


def _times(items: list[Any], *, dates: bool) -> tuple[Array, Any]:
    zones = [getattr(item, "tzinfo", None) for item in items]
    if any(zone is None for zone in zones) and any(zone is not None for zone in zones):
        raise TypeError("The data mixes times with and without a time zone. Give them all one.")
    times = [_numpy_time(item, dates) for item in items]
    finest, coarse = np.array(times), np.array(times, "M8[us]" if dates else "m8[us]")
    # NumPy takes the finest unit among them, and wraps around the times that it cannot hold.
    return finest if np.array_equal(finest.astype(coarse.dtype), coarse) else coarse, zones[0]


def _numpy_time(item: Any, date: bool) -> Any:
    if hasattr(item, "asm8"):  # pandas keeps nanoseconds here, in UTC
        return item.asm8
    if getattr(item, "tzinfo", None) is not None:
        item = item.astimezone(dt.timezone.utc).replace(tzinfo=None)
    return np.datetime64(item) if date else np.timedelta64(item)


def _refusal(item: Any, row: int) -> TypeError:
    if isinstance(item, str | bytes):
        what, remedy = "text", "Convert it first, with pandas.to_numeric or pandas.to_datetime."
    elif isinstance(item, Complex):
        what, remedy = "complex numbers", "Choose their real part, modulus or angle to bin."
    elif isinstance(item, list | tuple | np.ndarray):
        what, remedy = "ragged or nested rows", "Pass one flat column."
    else:
        what, remedy = f"{type(item).__name__} objects", "Convert them to numbers or times."
    return TypeError(
        f"The data must be numeric, but holds {what}: {quote(item)} at position {row}. {remedy}"
    )
