"""Leaves out what cannot be binned, counts it, and settles the ruler of the rest."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.containers.domain import Bounds, Domain
from knuth_widget._input.period import turn_bounds, wrap
from knuth_widget._input.rulers.clock_units import coarsest_stride
from knuth_widget._input.rulers.ruler import Ruler, number_ruler
from knuth_widget._input.rulers.time_ruler import TimeRuler, WallRuler
from knuth_widget._input.rulers.wall_clock import Schedule, to_wall
from knuth_widget._wording import listing, number

Fault = Literal["missing", "infinite", "excluded", "outside"]


@dataclass(frozen=True)
class Dropped:
    """How many values were left out, by kind."""

    missing: int = 0
    infinite: int = 0
    outside: int = 0
    excluded: int = 0

    def __add__(self, other: "Dropped") -> "Dropped":
        return Dropped(
            self.missing + other.missing,
            self.infinite + other.infinite,
            self.outside + other.outside,
            self.excluded + other.excluded,
        )

    @property
    def total(self) -> int:
        return self.missing + self.infinite + self.outside + self.excluded

    def __str__(self) -> str:
        counts = {
            "missing": self.missing,
            "infinite": self.infinite,
            "excluded": self.excluded,
            "out of range": self.outside,
        }
        return listing([f"{count:,} {fault}" for fault, count in counts.items() if count])


@dataclass(frozen=True)
class Extent:
    """The least and greatest stored value, and for times the clock unit that divides them all."""

    low: Any
    high: Any
    stride: int = 1
    # For zoned times that may keep to the local clock.
    schedule: Schedule | None = None
    is_unsigned: bool = False

    @classmethod
    def of(cls, values: Array, domain: Domain) -> "Extent":
        low, high = np.array([values.min(), values.max()], dtype=values.dtype).tolist()
        if not domain.time:
            return cls(low, high, is_unsigned=values.dtype.kind == "u")
        return cls(low, high, coarsest_stride(values, domain), Schedule.of(values, domain))

    def __or__(self, other: "Extent") -> "Extent":
        return Extent(
            min(self.low, other.low),
            max(self.high, other.high),
            min(self.stride, other.stride),
            self.schedule + other.schedule if self.schedule and other.schedule else None,
            self.is_unsigned,
        )


class Faults(NamedTuple):
    """Masks of the rows with each fault, in the order of counting. None stands for no row."""

    missing: Mask | None
    infinite: Mask | None
    excluded: Mask | None
    outside: Mask | None


@dataclass(frozen=True)
class ValueFilter:
    """`range=`, `exclude=` and `period=` as stored numbers.

    They are compared in the column's own precision, so 0.7 means the float32 that 0.7 became.
    `exclude` sees the values as given, so that 0 can be a code while 360 is north, and `bounds`
    sees them wrapped.
    """

    domain: Domain
    bounds: Bounds = (None, None)
    exclude: tuple[float, ...] = ()
    # With a period, both bounds are set.
    period: float | None = None

    @classmethod
    def of(
        cls, domain: Domain, range: Any = None, exclude: Any = None, period: float | None = None
    ) -> "ValueFilter":
        bounds = domain.bounds(range)
        if period is not None:
            bounds = turn_bounds(bounds, period, range)
        return cls(domain, bounds, domain.excluded(exclude), period)

    @property
    def is_whole_turn(self) -> bool:
        low, high = self.bounds
        return self.period is not None and low is not None and high == low + self.period

    def wrapped(self, values: Array) -> Array:
        """The values within one turn, or else themselves if there is no period."""
        start = self.bounds[0]
        if self.period is None or start is None:
            return values
        return wrap(values, self._stored(start), self.period)

    def faults(self, chunk: Chunk) -> Faults:
        values, missing = chunk.values, chunk.missing
        infinite = excluded = outside = None
        if values.dtype.kind == "f" and not np.isfinite(values).all():
            missing = either(missing, np.isnan(values))
            infinite = np.isinf(values)
        low, high = (None, None) if self.is_whole_turn else self.bounds
        if not self.exclude and low is None and high is None:
            return Faults(missing, infinite, None, None)
        with np.errstate(over="ignore"):
            if self.exclude:
                excluded = np.isin(values, np.array([*self._codes(values)], dtype=values.dtype))
            if low is not None:
                values = self.wrapped(values)
                outside = values < self._stored(low)
            if high is not None:
                outside = either(outside, values > self._stored(high))
        return Faults(missing, infinite, excluded, outside)

    def set_aside(self, chunk: Chunk, masks: Faults, weights: Ints | None = None) -> Counter[float]:
        """How often each value of `exclude` occurs."""
        excluded = first_faults(masks).excluded if self.exclude else None
        if excluded is None:
            return Counter()
        values, which = np.unique(chunk.values[excluded], return_inverse=True)
        counts = np.bincount(which, None if weights is None else weights[excluded])
        codes = self._codes(values)
        found = zip(values.tolist(), counts.tolist(), strict=True)
        return Counter({codes[value]: int(count) for value, count in found if count})

    def describe(self, code: float) -> str:
        """A value of `exclude`, as it reads in a message."""
        if not self.domain.time:
            return str(code) if isinstance(code, int) else number(code, 15)
        ruler, *_ = settle(self.domain, Extent(code, code, 2**62), (None, None))
        return ruler.describe(0)

    def _stored(self, value: float) -> float:
        return value if self.domain.precision is None else self.domain.precision.nearest(value)

    def _codes(self, values: Array) -> dict[float, float]:
        """The entries of `exclude` that the type of `values` can hold, by their form in it."""
        if values.dtype.kind == "f":
            return {float(self._stored(each)): each for each in self.exclude}
        whole = {int(each): each for each in self.exclude if each == int(each)}
        if values.dtype == object:
            return dict(whole.items())
        limits = np.iinfo(values.dtype)
        return {code: each for code, each in whole.items() if limits.min <= code <= limits.max}


def either(one: Mask | None, other: Mask | None) -> Mask | None:
    if one is None or other is None:
        return other if one is None else one
    return one | other


def first_faults(masks: Faults) -> Faults:
    """The same masks, with each row left only in the first that has it."""
    gone, firsts = None, []
    for mask in masks:
        firsts.append(mask if gone is None or mask is None else mask & ~gone)
        gone = either(gone, mask)
    return Faults(*firsts)


def sift(masks: Faults, weights: Ints | None = None) -> tuple[Mask | None, Dropped]:
    """The rows to keep (None for all) and the count of the others, each under its first fault."""
    gone, counts, before = None, {}, 0
    for fault, mask in zip(Faults._fields, masks, strict=True):
        if mask is not None:
            gone = mask if gone is None else gone | mask
            total = int(np.count_nonzero(gone) if weights is None else weights @ gone)
            counts[fault], before = total - before, total
    if weights is not None:
        gone = either(gone, weights == 0)
    return (~gone if gone is not None and gone.any() else None), Dropped(**counts)


class NoValuesError(ValueError):
    """Every value was left out, which a review tells apart from a failure to read them."""


def nothing_left(dropped: Dropped, *, has_weightless: bool = False) -> ValueError:
    cause = f"all were left out ({dropped})" if dropped.total else "it is empty"
    if has_weightless:
        cause = f"{dropped}, and the rest have no weight" if dropped.total else "every weight is 0"
    return NoValuesError(f"The data has no values to bin: {cause}.")


def settle(domain: Domain, extent: Extent, bounds: Bounds) -> tuple[Ruler, float, float]:
    """The ruler, and on it the two ends of the histogram: `range=` where given, else the data's."""
    # A narrow float that stands for an end of the range may lie just past it.
    low = extent.low if bounds[0] is None else min(bounds[0], extent.low)
    high = extent.high if bounds[1] is None else max(bounds[1], extent.high)
    ruler: Ruler
    if extent.schedule is not None and extent.schedule.is_local:
        wall = to_wall(np.array([low, high, extent.low, extent.high], np.int64), domain)
        stride = min(extent.schedule.stride, coarsest_stride(wall, domain))
        first, last = int(wall.min()), int(wall.max())
        ruler = WallRuler(domain, first, ends=(first, last), stride=stride)
        return ruler, 0.0, ruler.length(last - first)
    if domain.time:
        stride = min(extent.stride, coarsest_stride(np.array([low, high], np.int64), domain))
        ruler = TimeRuler(domain, low, ends=(low, high), stride=stride)
    elif isinstance(extent.low, int):
        ruler = number_ruler(domain, math.floor(low), math.ceil(high), extent.is_unsigned)
    else:
        ruler = number_ruler(domain, float(low), float(high))
    lo, hi = ruler.position(low), ruler.position(high)
    if lo == hi:
        # NumPy gives a constant a bin of width 1; a huge constant needs a wider one.
        half = max(0.5 if not ruler.exponent else 0.0, abs(lo) * 1e-9)
        lo, hi = lo - half, hi + half
    return ruler, lo, hi
