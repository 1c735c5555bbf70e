"""Parse numbers, and work out whether a column's decimal mark is the point or the comma."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import repeat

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
# Cells that prove a mark are typing slips if they are under this share of those they would change.
# So a lone "2,5" does not multiply many like "1.234" by 1000. A convention.
SLIP_SHARE = 0.1

# The options ticked in answer to a question, by number.
_CHOICES = re.compile(r"\d\d?(?:,[1-9]\d?)*", re.ASCII)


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


@dataclass(frozen=True)
class MarkEvidence:
    """What the cells of one column say about its decimal mark."""

    #: The mark that the cells prove, if any.
    proven: str | None = None
    #: Cells, such as 1,234, that have a different value with each mark.
    ambiguous: tuple[str, ...] = ()
    #: Whether the column has cells like 850 and 1.200. A program that prints the zeros of 1.200
    #: as decimals would also print 850.000, so this looks like grouping.
    looks_grouped: bool = False
    #: Whether its cells with a comma, like 1,3, could all be lists of choices. Then they prove
    #: nothing about other columns.
    is_weak: bool = False
    #: Whether it also has single choices, like 2, and nothing else.
    may_be_lists: bool = False


def weigh_marks(texts: list[str], counts: list[int] | None = None) -> MarkEvidence:
    """Count the cells that are a number with only one mark. Each text occurs `counts` times."""
    votes: Counter[str] = Counter()
    ambiguous: Counter[str] = Counter()
    has_whole = has_grouped = False
    for text, count in zip(map(to_ascii, texts), counts or repeat(1), strict=False):
        if "." not in text and "," not in text:
            has_whole = has_whole or (text.isdigit() and text != "0")
        elif AMBIGUOUS.fullmatch(text):
            ambiguous[text] += count
        else:
            for mark, other in OTHER_MARK.items():
                if parse_number(text, mark) is not None:
                    votes[mark] += count
                    has_grouped = has_grouped or other in text
                    break
    proven = None
    if votes:
        mark, count = votes.most_common(1)[0]
        contested = sum(times for text, times in ambiguous.items() if mark not in text)
        if has_grouped or count >= SLIP_SHARE * contested:
            proven = mark
    padded = any(text.endswith("0") for text in ambiguous)
    is_weak = proven == "," and could_be_choices([text for text in texts if "," in text])
    may_be_lists = has_whole and could_be_choices(texts)
    return MarkEvidence(proven, tuple(ambiguous), has_whole and padded, is_weak, may_be_lists)


def are_lists(texts: list[str]) -> bool:
    """Whether a cell like 1,2,4 shows that those like 1,3 are no decimals."""
    marked = [text for text in texts if "," in text or "." in text]
    return all(map(_CHOICES.fullmatch, marked)) and any(text.count(",") > 1 for text in marked)


def could_be_choices(texts: list[str]) -> bool:
    """Whether each cell is a choice, or several in rising order: 1,3 and 2,4, but never 4,2."""
    for text in texts:
        low, comma, high = text.partition(",")
        if not _CHOICES.fullmatch(text) or (comma and not 0 < int(low) < int(high.split(",")[0])):
            return False
    return any("," in text for text in texts)


def choose_mark(evidence: MarkEvidence, elsewhere: set[str], delimiter: str | None) -> str | None:
    """Pick a column's mark from its own cells, then from other columns. `None` if neither can."""
    if evidence.proven or not evidence.ambiguous:
        return evidence.proven or "."
    if len(elsewhere) == 1:
        return next(iter(elsewhere))
    if any("," in text for text in evidence.ambiguous):
        return None
    # Three decimals after a point are ordinary, unless something hints at a decimal-comma locale.
    doubt = delimiter == ";" or "," in elsewhere or evidence.looks_grouped
    return None if doubt and delimiter != "," else "."
