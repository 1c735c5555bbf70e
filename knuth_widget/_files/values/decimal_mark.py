"""Work out whether a column's decimal mark is the point or the comma."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import repeat

from knuth_widget._files.values.numerals import AMBIGUOUS, OTHER_MARK, parse_number, to_ascii

# Cells that prove a mark are typing slips if they are under this share of those they would change.
# So a lone "2,5" does not multiply many like "1.234" by 1000. A convention.
SLIP_SHARE = 0.1

# The options ticked in answer to a question, by number.
_CHOICES = re.compile(r"\d\d?(?:,[1-9]\d?)*", re.ASCII)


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
