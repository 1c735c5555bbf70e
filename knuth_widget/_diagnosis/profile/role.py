"""What a column is for: its kind, which the values show, made more exact by its name.

This is the only place where a name is read for that. A word counts only whole, and only if the
values fit it, so `salary_per_annum` is no "num" and a `month` of 40 is no month. A role settles
close calls, and never makes a finding alone. Only English names are known.
"""

import re
from collections.abc import Sequence
from typing import Any, Literal

Role = Literal[
    # Quantities: nearby values should be about as common as each other.
    "measurement",
    "count",
    "money",  # People set these sums, so some are always more popular than others.
    "angle",  # Degrees of a turn, in which 359 is next to 0.
    "coordinate",  # Its shape is that of a map.
    # Names of things, which may have any shape.
    "key",  # By its name or its form, it could tell the rows apart.
    "identifier",  # Only its values suggest that they were handed out.
    "code",  # Many rows share each, as they do a postcode.
    "flag",
    "level",
    # Dates, durations and dates stored as numbers, and then the parts of a date.
    "time", "year", "quarter", "month", "week", "day", "hour", "minute",
    # The kinds of a column that holds no numbers.
    "category", "text", "empty", "other",
]  # fmt: skip

QUANTITIES: tuple[Role, ...] = ("measurement", "count", "money", "angle", "coordinate")
NAMES_OF_THINGS: tuple[Role, ...] = ("key", "identifier", "code")
# The parts of a date, each with its words and its least and greatest value.
DATE_PARTS: dict[Role, tuple[set[str], int, int]] = {
    "year": ({"year", "yr"}, 1000, 2999),
    "quarter": ({"quarter", "qtr"}, 1, 4),
    "month": ({"month", "mon", "mo", "mnth"}, 1, 12),
    "week": ({"week", "wk"}, 0, 53),
    "day": ({"day", "dy"}, 1, 31),
    "hour": ({"hour", "hr"}, 0, 24),
    "minute": ({"minute"}, 0, 59),
}
_WORDS = {
    "key": "id key uid uuid guid code identifier serial sku vin isbn",
    # These mean a key only at the end, and even there may name an amount.
    "number": "no nr num number # lot ref",
    "code": "zip zipcode postal postcode fips phone tel fax parent",
    "degrees": "lat latitude lon lng long longitude",
    "metres": "easting northing",
    "angle": "direction dir wd winddir bearing heading azimuth angle course aspect deg degree",
    "money": "price fare cost fee amount amt salary wage income budget rent pay payment tip loan "
    "usd eur gbp",
    # Things of which a row has some, by being there at all.
    "never zero": "price fare salary budget gross distance duration population capacity weight "
    "mass height length width diameter bmi pressure",
    # Things that a row may well have none of, and figures worked out from others.
    "often zero": "tip toll fee tax discount bonus balance debt refund rain rainfall precip "
    "precipitation snow snowfall delay count change diff difference extra surcharge wind windspeed",
}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|#")
_RUN_TOGETHER = re.compile(r".{2,}(?<![acumlp])id")  # As in userid, but not paid or fluid.
_MACHINE_MADE = re.compile(r"(?=.*[A-Za-z])(?=.*\d)[\w-]+")


def words_in(name: Any) -> list[str]:
    """In lower case: `PULocationID` has pu, location and id."""
    return [] if name is None else [each.lower() for each in _WORD.findall(str(name))]


def role_of_numbers(name: Any, kind: Role, ends: tuple[float, float], step: float | None) -> Role:
    """For plain numbers of this `kind`, between these `ends`. Dates and durations are "time"."""
    words, (low, high) = words_in(name), ends
    if not words and kind != "time":
        return kind
    is_whole = low % 1 == 0 and (step or 0.5 * (low < high)) % 1 == 0
    for part, (names, least, greatest) in DATE_PARTS.items():
        is_named = names.intersection(words if part == "year" else words[-1:])
        is_plain_year = part == "year" and kind == "time"
        if (is_named or is_plain_year) and is_whole and least <= low and high <= greatest:
            return part
    if kind in ("time", "flag"):
        return kind
    if _has("code", words):
        return "code"
    if _is_named_as_key(words):
        return "key" if is_whole else "code"
    if is_whole and {"id", "code"}.intersection(words):
        return "code"
    if is_whole and _has("number", words[-1:]):
        # Numbers that are handed out have about the same length.
        return "key" if kind == "identifier" or high < 100 * low else "code"
    is_on_the_globe = _has("degrees", words) and low >= -180 and high <= 360
    if (is_on_the_globe or _has("metres", words)) and kind != "level":
        return "coordinate"
    if _has("angle", words) and low >= -180 and 270 < high - low <= 360:
        return "angle"
    return "money" if _has("money", words) and kind != "level" else kind


def role_of_text(name: Any, kind: Role, texts: Sequence[str]) -> Role:
    """For a column of this `kind` that is not binned. `texts` are its distinct labels, if any."""
    words = words_in(name)
    if kind not in ("category", "identifier", "text"):
        return kind
    if _has("code", words):
        return "code"
    some = texts[:: len(texts) // 100 + 1]
    # Codes that a machine hands out have letters and digits, and one length or one prefix.
    is_alike = 1 in (len({len(each) for each in some}), len({each[:1] for each in some}))
    made = sum(bool(_MACHINE_MADE.fullmatch(each)) for each in some)
    is_made = is_alike and made >= 0.9 * len(some)
    return "key" if is_made or _is_named_as_key(words) or _has("number", words[-1:]) else kind


def can_be_zero(name: Any) -> bool | None:
    """Whether a quantity of this name can be 0, as rain can and a height cannot, if it says."""
    words = words_in(name)
    return True if _has("often zero", words) else False if _has("never zero", words) else None


def _has(meaning: str, words: Sequence[str]) -> bool:
    return any({each, each.removesuffix("s")} & set(_WORDS[meaning].split()) for each in words)


def _is_named_as_key(words: Sequence[str]) -> bool:
    is_run_together = any(map(_RUN_TOGETHER.fullmatch, words[-1:]))
    return _has("key", words[-1:]) or words[:1] == ["id"] or is_run_together
