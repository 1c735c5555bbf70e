"""How a check names values, in its message and in its remedy."""

import math
from collections.abc import Sequence

from knuth_widget._diagnosis.findings import Remedy
from knuth_widget._diagnosis.profile.column_profile import Profile
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.grids.grid import FLOAT32_NOISE
from knuth_widget._wording import listing

# float32 keeps this many digits. A value that is within its noise of so short a one has passed
# through float32 at some time, whatever its type is now.
FLOAT32_DIGITS = 7
# Digits enough to look a value up by.
MOST_DIGITS = 10
# A value that only marks where something starts needs few digits, but a short one keeps its own.
FEW_DIGITS, SHORT_DIGITS = 4, 6


def exactly(ruler: Ruler, z: float) -> str:
    """A value as it was written down: 1.73, and not 1.730000019."""
    if ruler.is_identity and z != round(z):
        precision = ruler.domain.precision
        for digits in range(1, (FLOAT32_DIGITS if precision is None else MOST_DIGITS) + 1):
            short = float(f"{z:.{digits}g}")
            if precision is None and abs(short - z) <= FLOAT32_NOISE / 2 * abs(z):
                return ruler.describe(short)
            if precision is not None and precision.nearest(short) == z:
                return ruler.describe(short)
    return ruler.describe(z, MOST_DIGITS if abs(z) < 10**MOST_DIGITS else 15)


def roughly(ruler: Ruler, z: float, distance: float) -> str:
    """A value with the digits that tell it from others `distance` away, and all of a short one."""
    full = exactly(ruler, z)
    if not ruler.is_identity or sum(map(str.isdigit, full.lstrip("-0."))) <= SHORT_DIGITS:
        return full
    size = math.floor(math.log10(abs(z))) + 1
    digits = max(FEW_DIGITS, size - math.floor(math.log10(distance)) + 1)
    return min(full, ruler.describe(z, max(digits, min(size, MOST_DIGITS))), key=len)


def stored_as(profile: Profile, value: float) -> list[float]:
    """Every way in which the column holds one distinct value."""
    distinct = profile.given.values
    following = distinct[distinct.searchsorted(value, "right") :][:1].min(initial=math.inf)
    return list(profile.stored[slice(*profile.stored.searchsorted([value, following]))].tolist())


def leave_out(profile: Profile, values: Sequence[float]) -> Remedy:
    ruler = profile.ruler
    label = f"Leave out every {listing([exactly(ruler, z) for z in sorted(values)])}"
    stored = [each for z in values for each in stored_as(profile, z)]
    return Remedy(label, {"exclude": [literal(ruler, z) for z in stored]})


def literal(ruler: Ruler, z: float) -> object:
    """What to type for a value in `exclude=` or `range=`, which compare in the column's type."""
    if ruler.is_identity and ruler.domain.precision is not None:
        return float(exactly(ruler, z))
    return ruler.literal(z)


def times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")
