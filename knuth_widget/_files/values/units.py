"""Recognise units, and take them and accountants' signs off the numbers of a column."""

import re

from knuth_widget._files.values.numerals import is_number
from knuth_widget._wording import quote

_UNIT = (
    r"[%‰$€£¥₹]|°[CFK]?|℃|USD|EUR|GBP|CHF|JPY|pp[mb]|deg|rad|min|sec|hrs?|days?|years?|yrs?|bpm"
    r"|lbs?|oz|ft|in|mi|mph|rpm|psi|mmHg|dB|h|K|[kMGT]B"
    r"|[kMGhdcmµμun]?(?:g|m|s|l|L|mol|Pa|bar|Hz|Wh?|V|A|J|N|cal|eV)"
)
_COMPOUND = rf"(?:{_UNIT})(?:\^?[23²³])?(?:/(?:{_UNIT})(?:\^?[23²³])?)?"
_SPELT_OUT = r"mo|deg ?[CFT]|degrees?|met(?:er|re)s|(?:second|minute|hour|gram)s|percent|[Cc]elsius"
_TYPE = r"double|float|real|int(?:eger)?|long|numeric|char|string|<[a-z]+>|\d+[sdn]"
_UNIT_LABEL = re.compile(
    rf"{_COMPOUND}|{_SPELT_OUT}|{_TYPE}"
    r"|\(\D.*\)|\[.*\]|\{.*\}|[-=_:+]+|(?i:[ymd]{2,4}[-/.][md]{2}[-/.][ymd]{2}.*|hh:mm.*)"
)
#: What a row of units has for a ratio or a count.
NO_UNIT = frozenset(("-", "--", "\N{EN DASH}", "\N{EM DASH}"))
_CURRENCY = "[$€£¥₹]"
# A capital that touches the digits ("12A", "4K", "1A3") is more often a label than a unit.
_WITH_UNIT = re.compile(
    rf"(?P<sign>[-\u2212+(]?)(?:\s?(?P<before>{_CURRENCY})\s{{0,20}})?"
    r"(?P<digits>[-\u2212+(]?[\d.,'\s]{0,40}\d(?:[eE][+-]?\d+)?[-)]?)"
    rf"(?:(?:\s|(?![A-Z]\d?$))(?P<after>{_COMPOUND}))?(?P<close>\)?)"
)
_ACCOUNTING_NEGATIVE = re.compile(r"\(([\d.,'\s]+)\)|([\d.,'\s]*\d)-")
_ACCOUNTING_ZERO = re.compile(rf"{_CURRENCY}\s*-|-\s*{_CURRENCY}")


def is_unit(text: str) -> bool:
    """Whether `text` could stand under a column name, as its unit, its type or a rule."""
    return bool(_UNIT_LABEL.fullmatch(text))


def bare_numeral(text: str) -> str:
    """Take a unit and an accountant's sign off one cell."""
    return _with_minus(_without_unit(text))


def bare_numerals(texts: list[str], *, has_numbers: bool) -> tuple[list[str], list[str]]:
    """Take off a unit that every number shares, and spell (3.5) and 3.5- as -3.5.

    Returns the cells and a phrase for each change. A unit on only some numbers stays, since
    nothing says that the others are in the same unit.
    """
    changes, bare = [], texts
    if unit := None if has_numbers else _shared_unit(texts):
        bare = list(map(_without_unit, texts))
        changes.append(f"the unit {quote(unit)} was taken off every number")
        if zero := next(filter(_ACCOUNTING_ZERO.fullmatch, texts), None):
            changes.append(f"{quote(zero)} was read as 0")
    signed = [at for at, text in enumerate(bare) if text[-1] in ")-" and _with_minus(text) != text]
    # Where negatives also have a leading minus, brackets must mean something else.
    if signed and not any(text[0] in "-\u2212" for text in bare):
        bare = list(map(_with_minus, bare))
        changes.append(f"numbers like {quote(texts[signed[0]])} were read as negative")
    return bare, changes


def _with_minus(text: str) -> str:
    parts = _ACCOUNTING_NEGATIVE.fullmatch(text)
    negative = "-" + (parts[1] or parts[2]).strip() if parts else text
    return negative if parts and is_number(negative) else text


def _without_unit(text: str) -> str:
    if parts := _WITH_UNIT.fullmatch(text):
        return parts["sign"] + parts["digits"] + parts["close"]
    return "0" if _ACCOUNTING_ZERO.fullmatch(text) else text


def _shared_unit(texts: list[str]) -> str | None:
    units = set()
    for parts in filter(None, map(_WITH_UNIT.fullmatch, texts)):
        units.add((parts["before"] or "") + (parts["after"] or ""))
        if "" in units or len(units) > 1:
            return None
    return units.pop() if units else None
