"""Leaves out what cannot be binned, counts it, and settles the ruler of the rest."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._input.containers import Chunk
from knuth_widget._input.domain import Bounds, Domain
from knuth_widget._input.ruler import Ruler, number_ruler
from knuth_widget._input.time_ruler import TimeRuler, coarsest_stride
from knuth_widget._wording import listing


@dataclass(frozen=True)
class Dropped:
    """How many values were left out, by kind."""

    missing: int = 0
    infinite: int = 0
    outside: int = 0

    def __add__(self, other: "Dropped") -> "Dropped":
        return Dropped(
            self.missing + other.missing,
            self.infinite + other.infinite,
            self.outside + other.outside,
        )

    @property
    def total(self) -> int:
        return self.missing + self.infinite + self.outside

    def __str__(self) -> str:
        counts = {"missing": self.missing, "infinite": self.infinite, "out of range": self.outside}
        return listing([f"{count:,} {fault}" for fault, count in counts.items() if count])


@dataclass(frozen=True)
class Extent:
    """The least and greatest stored value, and for times the clock unit that divides them all."""

    low: Any
    high: Any
    stride: int = 1

    @classmethod
    def of(cls, values: Array, domain: Domain) -> "Extent":
        low, high = np.array([values.min(), values.max()], dtype=values.dtype).tolist()
        return cls(low, high, coarsest_stride(values, domain) if domain.time else 1)

    def __or__(self, other: "Extent") -> "Extent":
        return Extent(
            min(self.low, other.low), max(self.high, other.high), min(self.stride, other.stride)
        )


def faults(chunk: Chunk, bounds: Bounds) -> tuple[Mask | None, Mask | None, Mask | None]:
    """Masks of the missing, infinite and out-of-range rows; None where there are none."""
    values, missing = chunk.values, chunk.missing
    infinite = outside = None
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        missing = either(missing, np.isnan(values))
        infinite = np.isinf(values)
    low, high = bounds
    if low is not None:
        outside = values < low
    if high is not None:
        outside = either(outside, values > high)
    return missing, infinite, outside


def either(one: Mask | None, other: Mask | None) -> Mask | None:
    if one is None or other is None:
        return other if one is None else one
    return one | other


def sift(
    masks: tuple[Mask | None, Mask | None, Mask | None], weights: Ints | None = None
) -> tuple[Mask | None, Dropped]:
    """The rows to keep (None for all) and the count of the others, each under its first fault."""
    gone, counts = None, []
    for mask in masks:
        new = mask if gone is None or mask is None else mask & ~gone
        counts.append(0 if new is None else int(new.sum() if weights is None else weights @ new))
        gone = either(gone, mask)
    if weights is not None:
        gone = either(gone, weights == 0)
    return (~gone if gone is not None and gone.any() else None), Dropped(*counts)


def nothing_left(dropped: Dropped) -> ValueError:
    cause = f"all were left out ({dropped})" if dropped.total else "it is empty"
    return ValueError(f"The data has no values to bin: {cause}.")


def settle(domain: Domain, extent: Extent, bounds: Bounds) -> tuple[Ruler, float, float]:
    """The ruler, and on it the two ends of the histogram: `range=` where given, else the data's."""
    low = extent.low if bounds[0] is None else bounds[0]
    high = extent.high if bounds[1] is None else bounds[1]
    ruler: Ruler
    if domain.time:
        stride = min(extent.stride, coarsest_stride(np.array([low, high]), domain))
        ruler = TimeRuler(domain, low, ends=(low, high), stride=stride)
    elif isinstance(extent.low, int):
        ruler = number_ruler(domain, math.floor(low), math.ceil(high))
    else:
        ruler = number_ruler(domain, float(low), float(high))
    lo, hi = ruler.position(low), ruler.position(high)
    if lo == hi:
        # NumPy gives a constant a bin of width 1; a huge constant needs a wider one.
        half = max(0.5 if not ruler.exponent else 0.0, abs(lo) * 1e-9)
        lo, hi = lo - half, hi + half
    return ruler, lo, hi
