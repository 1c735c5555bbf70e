"""The map between the user's numbers and the float64 values that the statistics sees.

Ordinary numbers map to themselves. Others are shifted or scaled, always exactly, to where
float64 has room for thousands of distinct edges. Edges are rounded up on the way back, so a
value falls on the same side of each edge in both worlds.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.containers import units
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import number

# Values larger than this are scaled down, so that their squares stay finite.
HUGE = 1e100
# Values all smaller than this are scaled up, so that the squares of their densities do.
TINY = 1e-100
# Values that span fewer floats than this are shifted to zero, or fine bins would be unequal.
NARROW_ULPS = 2**20
# Tick labels that need more digits than this collide, so the axis shows an offset.
AXIS_DIGITS = 7


@dataclass(frozen=True)
class Axis:
    """How to draw a ruler: a value z appears at `offset + z * factor`."""

    offset: float = 0.0
    factor: float = 1.0
    note: str = ""
    # Dates are drawn in milliseconds since 1970, and their density per this many milliseconds.
    is_date: bool = False
    density_span: float = 1.0
    density_unit: str = ""

    def place(self, z: Any) -> Any:
        return self.offset + z * self.factor

    def coordinates(self, z: Floats) -> Array:
        """Like `place`, but with dates as datetime64, which plotting libraries expect."""
        placed: Floats = self.place(z)
        return (placed * 1000).astype(np.int64).view("M8[us]") if self.is_date else placed

    def density(self, per_z: Any) -> Any:
        return per_z * (self.density_span / self.factor)

    def label(self, name: str) -> str:
        return f"{name} ({self.note})" if name and self.note else name or self.note

    @property
    def density_label(self) -> str:
        return f"Density per {self.density_unit}" if self.density_unit else "Density"


@dataclass(frozen=True)
class Ruler:
    """Floats, stored as z = (x − origin) / 2^exponent."""

    domain: Domain
    origin: float = 0
    exponent: int = 0
    # The lowest and highest stored value, which the outer edges must cover whatever the rounding.
    ends: tuple[Any, Any] = (0, 0)

    @property
    def is_identity(self) -> bool:
        return not (self.origin or self.exponent or self.domain.time)

    @property
    def float_shift(self) -> tuple[float, float] | None:
        """For floats of a narrow range: the origin, and the spacing of floats there, in z."""
        if not isinstance(self.origin, float):
            return None
        return self.length(self.origin), self.length(math.ulp(min(map(abs, self.ends))))

    @property
    def log_unit(self) -> float:
        """The logarithm of one unit of z, in the units that densities are given in."""
        return self.exponent * math.log(2)

    def inward(self, stored: Array) -> Floats:
        """May return `stored` itself."""
        z = stored.astype(np.float64, copy=False)
        z = z - self.origin if self.origin else z
        return np.ldexp(z, -self.exponent) if self.exponent else z

    def position(self, stored: float) -> float:
        return self.length(stored - self.origin)

    def length(self, stored: float) -> float:
        return math.ldexp(stored, -self.exponent)

    def outward(self, z: Floats) -> Any:
        """Edges in the user's kind."""
        if self.is_identity:
            return z
        largest = np.finfo(np.float64).max
        with np.errstate(over="ignore"):
            x = np.clip(np.ldexp(z, self.exponent) + self.origin, -largest, largest)
            x = np.where(self.inward(x) < z, np.nextafter(x, largest), x)
        # Two edges at the largest float would move a value there into the last bin.
        if np.count_nonzero(is_past := self.inward(x) < z) > 1:
            x[is_past] = np.inf
        for end in self.ends:
            x[z == self.position(end)] = end
        return x

    def domain_values(self, stored: Any) -> Any:
        """Stored numbers in the user's kind, exactly."""
        return np.array(stored)

    def numbers(self, z: Floats) -> Floats:
        """Places as plain floats, for libraries that take nothing else."""
        return np.array(self.outward(z), dtype=np.float64)

    def numbers_label(self, name: str) -> str:
        return Axis(note=self._unit).label(name)

    def outward_length(self, z: float) -> Any:
        with np.errstate(over="ignore"):
            return float(np.ldexp(z, self.exponent))

    def outward_density(self, per_z: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.ldexp(per_z, -self.exponent)

    def literal(self, z: float) -> Any:
        """A position as a plain Python value that `range=` accepts."""
        return self.outward(np.array([z])).tolist()[0]

    def describe(self, z: float, digits: int = 10) -> str:
        value = self.literal(z)
        return repr(value) if self.origin else number(value, digits)

    def describe_roughly(self, z: float, precision: float) -> str:
        """Like `describe`, rounded to a power of ten that is no coarser than `precision`."""
        if not self.is_identity or not precision:
            return self.describe(z, 3 if precision else 10)
        return number(round(z, -math.floor(math.log10(precision))), 15)

    def describe_length(self, z: float, digits: int = 6) -> str:
        return f"{number(self.outward_length(z), digits)} {self._unit}".strip()

    def describe_step(self, z: float) -> str:
        """Like `describe_length`, but sixtieths read as 1/60."""
        text, parts = self.describe_length(z), 1 / z
        is_fraction = self.is_identity and 1 < parts < 1e4 and abs(parts - round(parts)) < 1e-9
        if is_fraction and len(number(z)) > 6:
            return f"1/{round(parts)} {self._unit}".strip()
        return text

    def round_periods(self) -> tuple[float, list[float]]:
        """A round position, and the spacings that people round to, in ascending order."""
        if not self.is_identity:
            return 0.0, []
        return 0.0, [float(f"{lead}e{power}") for power in range(-6, 10) for lead in (1, 2, 2.5, 5)]

    def axis(self, lo: float, hi: float) -> Axis:
        offset, factor, notes = 0.0, 1.0, [self._unit]
        shifted = bool(self.origin) or hi - lo < max(abs(lo), abs(hi)) * 10.0**-AXIS_DIGITS
        size = hi - lo if shifted else max(abs(lo), abs(hi))
        power = math.floor(math.log10(size) + self.exponent * math.log10(2))
        if self.exponent or abs(power) > 2 * AXIS_DIGITS:
            factor = 10 ** (self.exponent * math.log10(2) - power)
            notes.insert(0, f"× 1e{power}")
        if shifted:
            offset = -lo * factor
            notes.append(f"above {self.literal(lo)!r}")
        return Axis(offset, factor, " ".join(filter(None, notes)))

    @property
    def _unit(self) -> str:
        return units.label(self.domain.unit)


@dataclass(frozen=True)
class IntegerRuler(Ruler):
    """Integers that float64 cannot tell apart, stored as z = x − origin."""

    is_unsigned: bool = False

    def inward(self, stored: Array) -> Floats:
        return np.asarray(stored - stored.dtype.type(self.origin), dtype=np.float64)

    def outward(self, z: Floats) -> Any:
        exact = [int(self.origin) + math.ceil(each) for each in z.tolist()]
        # NumPy compares int64 with uint64 as floats, so edges have the data's type or none.
        limits = np.iinfo(np.uint64 if self.is_unsigned else np.int64)
        fits = limits.min <= min(exact) and max(exact) <= limits.max
        return np.array(exact, dtype=limits.dtype if fits else object)


def number_ruler(domain: Domain, low: float, high: float, is_unsigned: bool = False) -> Ruler:
    """The ruler for numbers from `low` to `high`; these are ints if the column holds integers."""
    size = max(abs(low), abs(high))
    if isinstance(low, int) and size > EXACT_INTEGERS > high - low:
        return IntegerRuler(domain, low, is_unsigned=is_unsigned)
    low, high = float(low), float(high)
    narrow = 0 < high - low < NARROW_ULPS * math.ulp(size) and size > NARROW_ULPS * math.ulp(0.0)
    origin = low if narrow else 0
    size = high - low if narrow else size
    extreme = size > HUGE or (0 < size < TINY and low < high)
    return Ruler(domain, origin, math.frexp(size)[1] if extreme else 0, (low, high))
