"""What the digits of a value say of how it came to be written."""

import math
import re

import numpy as np

from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._input.rulers.ruler import Ruler

# What surveys and loggers write for "not known": 9, 99, 998, 97, 888, 999.9 and their negatives.
_CODE = re.compile(r"-?(9+(\.9+)?|9+[6-8]|88+|77+)")
# What limits are set at: 90, 250, 500, 99, 99.9.
_LIMIT = re.compile(r"[1-9]5?0+|9+(\.9+)?")
_EPOCHS = ("1969-12-31", "1970-01-01", "1899-12-30", "1899-12-31", "1900-01-01")
# The steps that a change of unit leaves, where the values were whole numbers before.
CONVERTED_STEPS = {
    2.54: "whole inches, stored as cm",
    0.0254: "whole inches, stored as metres",
    0.3048: "whole feet, stored as metres",
    0.45359237: "whole pounds, stored as kg",
    28.349523: "whole ounces, stored as grams",
    2.2046226: "whole kg, stored as pounds",
    1.609344: "whole miles, stored as km",
    1.1507794: "whole knots, stored as miles an hour",
    1.852: "whole knots, stored as km an hour",
}


def looks_like_a_code(value: float) -> bool:
    # Seven digits are those that a float32 keeps.
    return bool(_CODE.fullmatch(f"{value:.7g}" if abs(value) < 1e6 else f"{value:.15g}"))


def looks_like_a_limit(value: float) -> bool:
    return bool(_LIMIT.fullmatch(f"{value:.15g}"))


def last_digit(step: float) -> float:
    """What a 1 in the last place is worth: 0.01 on a grid of 0.05, and 2.54 on one of 2.54.

    Values are judged round in this unit, so that they stay so in any other.
    """
    if not step:
        return 1.0
    power = 10.0 ** math.floor(math.log10(step) + 1e-6)
    return power if round(step / power, 5) in (1, 2, 2.5, 5) else step


def in_digits(value: float, step: float) -> float:
    """A value with its decimal point after the last place."""
    return round(value / last_digit(step), 3)


def stands_for_unknown(ruler: Ruler, z: float, step: float) -> bool:
    """A code, or a date at the turn of a year, as 1970-01-01, 1899-12-30 and 9999-12-31 are."""
    if ruler.domain.time == "date":
        return _day(ruler, z).endswith(("12-30", "12-31", "01-01"))
    return ruler.is_identity and (looks_like_a_code(z) or looks_like_a_code(in_digits(z, step)))


def is_epoch(ruler: Ruler, z: float) -> bool:
    """Whether a date is what 0 means to Unix or to a spreadsheet, in any time zone."""
    return ruler.domain.time == "date" and _day(ruler, z) in _EPOCHS


def _day(ruler: Ruler, z: float) -> str:
    return str(np.datetime64(int(ruler.numbers(np.array([z]))[0] // DAY_SECONDS), "D"))
