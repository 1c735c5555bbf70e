"""What the digits of a number say of how it came to be written, wherever its decimal point is."""

import re

# What surveys and loggers write for "not known": 9, 99, 998, 97, 888, 999.9 and their negatives.
_CODE = re.compile(r"9+|9+[6-8]|88+|77+")
# What limits are set at: 90, 250, 500, 99, 99.9.
_LIMIT = re.compile(r"[1-9]5?0+|9+(\.9+)?")


def looks_like_a_code(value: float) -> bool:
    # Seven digits are those that a float32 keeps.
    text = f"{abs(value):.7g}" if abs(value) < 1e6 else f"{abs(value):.15g}"
    return bool(_CODE.fullmatch(text) or (_CODE.fullmatch(text.replace(".", "")) and "9.9" in text))


def looks_like_a_limit(value: float) -> bool:
    return bool(_LIMIT.fullmatch(f"{value:.15g}"))
