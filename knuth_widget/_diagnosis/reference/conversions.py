"""The changes of unit that people make by accident, and how well one explains some values."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.profile.distribution import Distribution

# Values are compared at these quantiles, which a few wild ones do not move.
SHARES = np.linspace(0.05, 0.95, 19)
# Values lie on a grid beyond doubt if chance would put them there this seldom,
GRID_CHANCE = 1e-6
# and this share of them may miss it.
GRID_MISSES = 0.02
# Floats put a value this many steps off its grid point.
FLOAT_SLACK = 1e-6

Values = TypeVar("Values", float, Floats)


class Conversion(NamedTuple):
    """new = old × `factor` + `offset`."""

    factor: float
    offset: float = 0
    # Such as "miles to kilometres".
    example: str = ""

    @property
    def size(self) -> float:
        """The factor or its inverse, whichever is larger."""
        return max(self.factor, 1 / self.factor)

    def undo(self, new: Values) -> Values:
        return (new - self.offset) / self.factor


SAME = Conversion(1)


def _both_ways(old: str, new: str, factor: float, offset: float = 0) -> tuple[Conversion, ...]:
    back = Conversion(1 / factor, -offset / factor, f"{new} to {old}")
    return Conversion(factor, offset, f"{old} to {new}"), back


CONVERSIONS = (
    *_both_ways("miles", "kilometres", 1.609344),
    *_both_ways("knots", "miles an hour", 1.150779),
    *_both_ways("knots", "kilometres an hour", 1.852),
    *_both_ways("metres a second", "kilometres an hour", 3.6),
    *_both_ways("kilograms", "pounds", 2.2046226),
    *_both_ways("inches", "centimetres", 2.54),
    *_both_ways("inches", "millimetres", 25.4),
    *_both_ways("metres", "feet", 3.2808399),
    *_both_ways("square metres", "square feet", 10.76391),
    *_both_ways("gallons", "litres", 3.785412),
    *_both_ways("centimetres", "millimetres", 10),
    *_both_ways("minutes", "seconds", 60),
    *_both_ways("fractions", "percentages", 100),
    *_both_ways("kilometres", "metres", 1000),
    *_both_ways("hours", "seconds", 3600),
    *_both_ways("tonnes", "grams", 1e6),
    *_both_ways("degrees Celsius", "degrees Fahrenheit", 1.8, 32),
    *_both_ways("degrees Celsius", "kelvins", 1, 273.15),
)


def quantiles(values: Distribution | Floats) -> Floats:
    """Of those that are not zero, since zero is the same in most units."""
    if not isinstance(values, Distribution):
        return np.quantile(values[values != 0] if values.any() else values, SHARES)
    kept = (values.low != 0) | (values.high != 0)
    if values.counts[kept].any():
        values = Distribution(values.low[kept], values.high[kept], values.counts[kept])
    return np.array([values.quantile(share) for share in SHARES])


def misfit(now: Floats, targets: Sequence[Floats], conversion: Conversion = SAME) -> float:
    """The mean distance from quantiles, with the conversion undone, to the nearest target's.

    It is the logarithm of their ratio where both are large. Near zero, where a ratio means
    nothing, the scale turns linear.
    """
    then = np.array(targets)
    linear = np.median(np.abs(then)) / 4 or 1
    apart = np.abs(np.arcsinh(conversion.undo(now) / linear) - np.arcsinh(then / linear))
    return float(np.nan_to_num(apart.mean(axis=1), nan=math.inf).min())


def spread(values: Floats) -> float:
    """The mean distance of quantiles from their median, on the scale of `misfit`."""
    return misfit(np.median(values, keepdims=True), [values])


class Grid(NamedTuple):
    """The values that a reference could have: `anchor`, and whole steps from it."""

    step: float
    anchor: float

    def misses(self, values: Floats, slack: float = FLOAT_SLACK) -> int:
        places = (values - self.anchor) / self.step
        # Far enough out, every float is a whole number of steps.
        is_on = (np.abs(places - np.rint(places)) <= slack) & (np.spacing(np.abs(places)) < slack)
        return int((~is_on).sum())

    def holds(self, values: Floats) -> bool:
        return self.misses(values) <= GRID_MISSES * len(values)

    def shows(self, values: Floats, conversion: Conversion, rounding: float) -> bool:
        """Whether distinct values are its own, converted and then rounded again to `rounding`."""
        # Finer or coarser rounding alone puts the values on the grid of a whole factor.
        if not conversion.offset and abs(math.remainder(conversion.size, 1)) < FLOAT_SLACK:
            return False
        slack = rounding / 2 / (self.step * conversion.factor) + FLOAT_SLACK
        missed = self.misses(conversion.undo(values), slack)
        if 2 * slack >= 1 or missed > GRID_MISSES * len(values):
            return False
        # Values that are still on the old grid may lie on the new one as a matter of arithmetic.
        if conversion.factor <= 1 and self.holds(values):
            return False
        ways = math.log(math.comb(len(values), missed))
        return ways + (len(values) - missed) * math.log(2 * slack) < math.log(GRID_CHANCE)
