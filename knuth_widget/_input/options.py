"""The limits on options, and their checks."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from knuth_widget._wording import quote

# A search to M looks up M²/2 edges: 50 million here, which takes a few seconds.
MAX_BINS = 10_000
# The default search stops here: two million edges, and more bins than a screen has pixels.
DEFAULT_LIMIT = 2000
# One histogram costs only M look-ups, so it may be much finer than a search.
MAX_HISTOGRAM_BINS = 1_000_000
# The seed is a trait, and JavaScript holds integers exactly only up to here.
MAX_SEED = 2**53 - 1


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an int, if it is a whole number from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    problem = f"{name} must be a whole number from {low:,} to {high:,}, not {quote(value)}."
    if not is_number(value):
        raise TypeError(problem)
    whole = isinstance(value, Integral) or (math.isfinite(value) and value == int(value))
    if not whole or not low <= int(value) <= high:
        raise ValueError(problem)
    return int(value)


def checked_seed(value: Any) -> int:
    return whole_number("seed", value, 0, MAX_SEED)


def checked_bool(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {quote(value)}.")
    return bool(value)


def credible_level(value: Any) -> float:
    if not is_number(value) or not 0 < value < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {quote(value)}.")
    return float(value)
