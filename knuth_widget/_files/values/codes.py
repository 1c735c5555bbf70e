"""Tell codes, such as postcodes and ids, from the numbers that they look like."""

import re
from collections.abc import Mapping

from knuth_widget._files.values.numerals import SLIP_SHARE, is_number
from knuth_widget._files.values.units import bare_numeral

# Whole numbers with fewer digits than this are mostly counts, and 05 among them is a slip ...
CODE_DIGITS = 4
# ... unless this share of the cells are padded like that.
PADDED_SHARE = 0.02
# Fewer different cells like V58.1 may be mistyped numbers, unless they are a tenth of the column.
FEWEST_LETTERED = 3
# Among decimals they also have to be this share of the cells, as among diagnoses they are.
LETTERED_SHARE = 0.01

#: With leading zeros, or the plus of a telephone number.
PADDED = re.compile(r"0\d+(?:\.\d+)?|\+\d{9,}", re.ASCII)
# All that is left of a long id, once a spreadsheet has saved it.
_ROUNDED = re.compile(r"\d(?:[.,]\d{1,5})?E\+1\d")
# A spreadsheet writes a number of this many digits that way.
ROUNDED_DIGITS = 12
# 891e3 is a number, but hardly anyone writes one so.
_EXPONENT = re.compile(r"\d+[eE]\d+", re.ASCII)
_LETTERED = re.compile(
    r"[A-Z]{1,3}-?\d[\d.]*[A-Z]?|\d{4,}[A-Z]{1,2}|(?=.*\d)[\da-fA-F]{5,}", re.ASCII
)
# The parts of a date or a time are padded too, and are numbers.
_CALENDAR = re.compile(
    r"(?<![a-z])(?:year|month|week|day|hour|minute|second|time|yr|yy|mo|mm|dd|da|doy|hr|hh|hhmm|min"
    r"|sec|ss|monat|tag|stunde|mois|jour|heure|mes|d[ií]a|hora)s?(?![a-z])"
)
_ID = re.compile(
    r"(?<![a-z])(?:id|no|nr|code|key|barcode|ean|upc|gtin|isbn|imei|sku|account|phone)(?![a-z])"
    r"|number$"
)


def are_codes(counts: Mapping[str, int], name: str, *, is_stored_text: bool = False) -> bool:
    """Whether a column that is mostly numerals, with each cell this often, names things.

    `is_stored_text` says that the file has numbers in other columns, and stores these as text.
    """
    if any(text[0] == "-" and is_number(text) for text in counts):
        return False
    if _are_padded(counts, name) or _are_lettered(counts) or _are_rounded(counts, name):
        return True
    if not is_stored_text or not all(text.replace(".", "").isdigit() for text in counts):
        return False
    # A program prints numbers with a fixed number of decimals, or else with no needless zero.
    decimals = {text.partition(".")[2] for text in counts}
    if decimals == {""}:
        return min(map(len, counts)) >= CODE_DIGITS - 1
    return len(set(map(len, decimals))) > 1 and any(x[1:].endswith("0") for x in decimals)


def is_calendar(name: str) -> bool:
    return bool(_CALENDAR.search(_words(name)))


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def _are_rounded(counts: Mapping[str, int], name: str) -> bool:
    """Amounts are written so too, so the name or the other cells have to show that they are ids."""
    others = [text for text in counts if not _ROUNDED.fullmatch(text)]
    if len(others) == len(counts) or not all(map(str.isdigit, others)):
        return False
    return bool(_ID.search(_words(name))) or min(map(len, others), default=0) >= ROUNDED_DIGITS


def _are_padded(counts: Mapping[str, int], name: str) -> bool:
    padded = [text for text in counts if PADDED.fullmatch(text)]
    if not padded or any("," in text and is_number(text) for text in counts):
        return False
    rows, width = sum(map(counts.__getitem__, padded)), min(map(len, padded))
    is_common = rows >= PADDED_SHARE * sum(counts.values())
    decimals = {len(text.partition(".")[2]) for text in counts if "." in text and is_number(text)}
    if decimals:  # 007.5 beside 112.0 is a number of a fixed width, unlike 038.9 beside 250.10.
        return is_common and len(decimals) > 1 and width >= CODE_DIGITS - 1
    if width <= len("hhmm") and is_calendar(name):
        return False
    # Padding gives every code one width, so many shorter cells speak against it.
    shorter = sum(count for text, count in counts.items() if len(text) < width and text.isdigit())
    return rows >= SLIP_SHARE * shorter and (is_common or width >= CODE_DIGITS)


def _are_lettered(counts: Mapping[str, int]) -> bool:
    others = [text for text in counts if not text.replace(".", "").isdigit()]
    words = [text for text in others if not is_number(text)]
    if exponents := [text for text in others if _EXPONENT.fullmatch(text)]:
        is_mixed = any(text.isalnum() and not text.isalpha() for text in words)
        is_long = max(map(len, exponents)) > CODE_DIGITS and all(map(str.isalnum, counts))
        if is_mixed or is_long:
            return True
    lettered = [x for x in words if _LETTERED.fullmatch(x) and bare_numeral(x) == x]
    rows = sum(map(counts.__getitem__, lettered))
    is_many = len(lettered) >= FEWEST_LETTERED or rows >= max(SLIP_SHARE * sum(counts.values()), 1)
    if any("." in text for text in counts):  # Among measurements, a few are flags or slips.
        is_many = is_many and rows >= LETTERED_SHARE * sum(counts.values())
    return is_many and 2 * rows >= sum(map(counts.__getitem__, words))
