"""Recognise units, and take them and accountants' signs off the numbers of a column."""

import re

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
    r"|\(\D.*\)|\[.*\]|\{.*\}|[-=_:+]+"
)
# A capital that touches the digits ("12A", "4K") is more often a label than a unit.
_WITH_UNIT = re.compile(
    r"(?P<sign>[-\u2212+(]?)(?:(?P<before>[$€£¥₹])\s?)?(?P<digits>[-\u2212]?[\d.,'\s]*\d)"
    rf"(?:(?:\s|(?![A-Z]$))(?P<after>{_COMPOUND}))?(?P<close>\)?)"
)
_ACCOUNTING_NEGATIVE = re.compile(r"\(([\d.,'\s]+)\)|([\d.,'\s]*\d)-")


def is_unit(text: str) -> bool:
    """Whether `text` could stand under a column name, as its unit, its type or a rule."""
    return bool(_UNIT_LABEL.fullmatch(text))


def bare_numeral(text: str) -> str:
    """Take a unit and an accountant's sign off one cell."""
    text = _without_unit(text)
    negative = _ACCOUNTING_NEGATIVE.fullmatch(text)
    return "-" + (negative[1] or negative[2]).strip() if negative else text


def bare_numerals(texts: list[str], *, has_numbers: bool) -> tuple[list[str], list[str]]:
    """Take off a unit that every number shares, and spell (3.5) and 3.5- as -3.5.

    Returns the cells and a phrase for each change. A unit on only some numbers stays, since
    nothing says that the others are in the same unit.
    """
    changes = []
    unit = None if has_numbers else _shared_unit(texts)
    if unit:
        texts = list(map(_without_unit, texts))
        changes.append(f"the unit {quote(unit)} was taken off every number")
    signed = [text for text in texts if text[-1] in ")-" and _ACCOUNTING_NEGATIVE.fullmatch(text)]
    # Where negatives also have a leading minus, brackets must mean something else.
    if signed and not any(text[0] in "-\u2212" for text in texts):
        negatives = {text: bare_numeral(text) for text in signed}
        texts = [negatives.get(text, text) for text in texts]
        changes.append(f"numbers like {quote(signed[0])} were read as negative")
    return texts, changes


def _without_unit(text: str) -> str:
    parts = _WITH_UNIT.fullmatch(text)
    return parts["sign"] + parts["digits"] + parts["close"] if parts else text


def _shared_unit(texts: list[str]) -> str | None:
    units = set()
    for parts in filter(None, map(_WITH_UNIT.fullmatch, texts)):
        units.add((parts["before"] or "") + (parts["after"] or ""))
        if "" in units or len(units) > 1:
            return None
    return units.pop() if units else None
