"""Parse one number, written with a decimal point or a decimal comma."""

import re

OTHER_MARK = {".": ",", ",": "."}
# Python refuses to convert much longer integers, and no measurement has this many digits.
LONGEST_NUMERAL = 400

_TO_ASCII = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # Full-width forms.
    | dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2019\u02bc", "'")
    | {"\ufeff": ""}
)


def _numeral(mark: str, whole: str, exponent: str = "") -> re.Pattern[str]:
    point = re.escape(mark)
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+){exponent}", re.ASCII)


PLAIN = {mark: _numeral(mark, r"\d+", r"(?:[eE][+-]?\d+)?") for mark in OTHER_MARK}
# A mantissa has no thousands, so 3,452E+03 has a decimal comma.
_GROUPED = {
    ".": _numeral(".", r"[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}"),  # Lakhs.
    ",": _numeral(",", r"[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*"),
}
#: A numeral whose one mark could be the decimal mark or a thousands separator, such as 1,234.
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# A quick test that most words and dates fail.
_STARTS_NUMBER = re.compile(r"[+-]?(?:[iI]|[\d.,][\d.,' ]*(?:[eEdD]|$))")
#: The start of a cell that gives a limit in place of a measurement, such as <0.5.
LIMIT = re.compile(r"[<>≤≥]=?\s?[-\d.,]")
_INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.IGNORECASE | re.ASCII)
_FORTRAN_EXPONENT = re.compile(r"([+-]?\d*\.\d+)[dD]([+-]\d+)", re.ASCII)


def to_ascii(text: str) -> str:
    """Replace typographic minus signs, spaces, apostrophes and digits."""
    return text if text.isascii() else text.translate(_TO_ASCII)


def parse_number(text: str, decimal: str) -> int | float | None:
    """Give the value of `text` with this decimal mark, or `None` if it has none."""
    if len(text) > LONGEST_NUMERAL:
        return None
    text = to_ascii(text)
    if not PLAIN[decimal].fullmatch(text):
        if grouped := _GROUPED[decimal].fullmatch(text):
            text = text.replace(grouped[1] or ",", "")
        elif decimal == "." and (fortran := _FORTRAN_EXPONENT.fullmatch(text)):
            text = f"{fortran[1]}e{fortran[2]}"
        elif not _INFINITY.fullmatch(text):
            return None
    return int(text) if text.lstrip("+-").isdigit() else float(text.replace(decimal, "."))


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    if len(text) > LONGEST_NUMERAL or (text.isascii() and not _STARTS_NUMBER.match(text)):
        return False
    return bool(PLAIN["."].fullmatch(text)) or any(parse_number(text, x) is not None for x in ".,")
