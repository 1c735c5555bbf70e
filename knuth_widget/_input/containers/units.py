"""Quantities of astropy, unyt and pint: numbers that carry a unit."""

import math
import sys
from typing import Any

import numpy as np

from knuth_widget._wording import quote

# 700 mm converts to 0.7000000000000001 m, and as the end of a range would leave out 0.7.
# So a result is rounded to this many significant digits,
PLAIN_DIGITS = 10
# if that moves it by no more than this share of itself, which is some hundreds of rounding errors.
CONVERSION_NOISE = 1e-13

_CLASSES = {"astropy.units": "Quantity", "unyt": "unyt_array", "pint": "Quantity"}


def is_quantity_type(cls: type) -> bool:
    """Learnt without importing any of the libraries."""
    loaded = (getattr(sys.modules.get(module), name, None) for module, name in _CLASSES.items())
    return issubclass(cls, tuple(each for each in loaded if each is not None))


def is_quantity(value: object) -> bool:
    return is_quantity_type(type(value))


def unit_of(quantity: Any) -> Any:
    return quantity.unit if hasattr(type(quantity), "unit") else quantity.units


def bare(quantity: Any) -> Any:
    """The numbers in their own unit, and in the container that held them."""
    if hasattr(type(quantity), "magnitude"):
        return quantity.magnitude
    return quantity.value if hasattr(type(quantity), "unit") else quantity.view(np.ndarray)


def with_unit(numbers: Any, unit: Any) -> Any:
    if _library(unit) == "astropy":
        return numbers * unit
    if _library(unit) == "unyt":
        return sys.modules["unyt"].unyt_array(numbers, unit)
    # Multiplying by a unit with an offset, as degrees Celsius have, is refused.
    return type(1.0 * (unit / unit))(numbers, unit)


def in_unit(name: str, quantity: Any, unit: Any) -> Any:
    """The numbers of the option `name`, converted to `unit`."""
    own = unit_of(quantity)
    target = unit if _library(unit) == _library(own) else label(unit)
    try:
        numbers = bare(quantity.to(target))
    except Exception:  # Each library has errors of its own, some with no more specific base.
        raise ValueError(
            f"{name} is in {quote(label(own))}, which does not convert to the data's unit, "
            f"{quote(label(unit))}."
        ) from None
    if own == target:
        numbers = bare(quantity)
    if np.ndim(numbers):
        return numbers
    exact = np.asarray(numbers).item()
    plain = float(f"{exact:.{PLAIN_DIGITS}g}")
    return (
        plain if own != target and math.isclose(plain, exact, rel_tol=CONVERSION_NOISE) else exact
    )


def length_in_unit(name: str, quantity: Any, unit: Any) -> Any:
    """Like `in_unit`, for a difference: a step of 9 °F is 5 °C, and one of 1 dB is 1 dBm."""
    own, target = _decades(unit_of(quantity)), _decades(unit)
    if own and target:
        return np.asarray(bare(quantity)).item() * (own / target)
    if _library(unit) == _library(unit_of(quantity)):
        unit = unit_of(with_unit(1.0, unit) - with_unit(0.0, unit))
        quantity = quantity - with_unit(0.0, unit_of(quantity))
    return in_unit(name, quantity, unit)


def _decades(unit: Any) -> float | None:
    """For a logarithmic unit, the powers of ten in one step of it: 0.1 for dB and dBm."""
    if _library(unit) == "astropy":
        plain, dex = getattr(unit, "function_unit", unit), sys.modules["astropy.units"].dex
        return abs(float(plain.to(dex))) if plain.is_equivalent(dex) else None
    if _library(unit) != "pint":
        return None
    zero, one, two = (with_unit(x, unit).to_base_units().magnitude for x in (0.0, 1.0, 2.0))
    is_geometric = zero and math.isclose(zero * two, one * one, rel_tol=CONVERSION_NOISE)
    return round(math.log10(one / zero), PLAIN_DIGITS) if is_geometric else None


def label(unit: Any) -> str:
    """As it reads on an axis."""
    text = "" if unit is None else f"{unit:~P}" if _library(unit) == "pint" else str(unit)
    return "" if text == "dimensionless" else text


def _library(unit: object) -> str:
    return type(unit).__module__.partition(".")[0]
