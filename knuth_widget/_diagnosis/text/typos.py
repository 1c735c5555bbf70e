"""Which of a column's rare labels are common ones mistyped.

One near label proves nothing: ISLAND is one letter from INLAND. So a near label is a typo only if
the word is long, or if the column has far more near labels than chance would give it.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import takewhile

from knuth_widget._diagnosis.text.common import RARER_BY

# A lone slip is a typo in a word this long, and two longer for each tenfold of rare labels.
LONG_WORD_LETTERS = 5

# One that is very short, or that holds a digit, is a code and no word.
_WORD = re.compile(r"(?<![^\W_])[^\W\d_]{3,}(?![^\W_])")


def find_typos(counts: Mapping[str, int]) -> dict[str, str]:
    """Each typo, with the label that was meant."""
    common = [text for text, count in counts.items() if count >= RARER_BY and _WORD.search(text)]
    if not common:
        return {}
    # A slip leaves a label's start or its end intact. In a list that is sorted by that, it lies
    # next to the label that was meant, so there is no need to try all pairs.
    lists = {step: sorted(text[::step] for text in common) for step in (1, -1)}

    def nearest_to(text: str, is_near: Callable[[str, str], object]) -> str:
        others = []
        for step, texts in lists.items():
            at = bisect_left(texts, text[::step])
            others += [each[::step] for each in texts[max(at - 2, 0) : at + 3]]
        return max((to for to in others if is_near(text, to)), key=counts.__getitem__, default="")

    def rarer(pairs: dict[str, str]) -> dict[str, str]:
        """A very long word is hardly ever one slip from another, so it needs only half the odds."""
        ratios = {t: counts[to] / counts[t] for t, to in pairs.items() if to}
        return {
            text: pairs[text]
            for text, ratio in ratios.items()
            if ratio * (2 if slip_length(text, pairs[text]) > 7 else 1) >= RARER_BY
        }

    nearest = {text: nearest_to(text, slip_length) for text in counts}
    near = rarer(nearest)
    rare = sum(count < RARER_BY for text, count in counts.items() if text not in near)
    # Labels that are too common to be typos show how often chance makes a pair.
    paired = sum(bool(nearest[text]) for text in common if text not in near)
    chance = (paired + 0.5) / (len(common) + RARER_BY)
    telling = sum(len(to) > 3 for to in near.values())
    if telling > 1 and telling >= RARER_BY * chance * (rare + len(near)):
        # Where slips are so many, a label that is as rare may have two.
        most = max(counts[text] for text in near)
        further = {text: nearest_to(text, resembles) for text in counts if counts[text] <= most}
        return rarer(further) | near
    needed = LONG_WORD_LETTERS + 2 * math.log10(max(rare, 1))
    return {text: to for text, to in near.items() if slip_length(text, to) >= needed}


def slip_length(text: str, meant: str) -> int:
    """If one letter is lost, added, changed or swapped with the next: its word's length, else 0.

    A changed letter, or one at an end, often makes another word (Gambia, doors): it counts 2 less.
    A swap seldom does, and counts 1 more.
    """
    if abs(len(text) - len(meant)) > 1 or (text[0] != meant[0] and text[-1] != meant[-1]):
        return 0
    start = _shared(text, meant)
    end = _shared(text[start:][::-1], meant[start:][::-1])
    typed, right = text[start : len(text) - end], meant[start : len(meant) - end]
    is_swap = len(right) == 2 and typed == right[::-1]
    is_slip = is_swap or max(len(typed), len(right)) == 1
    if not is_slip or not (typed + right).isalnum() or (typed.isdigit() and not right):
        return 0
    is_inside = len(max(text, meant, key=len)[max(start - 1, 0) : start + 2].strip()) == 3
    bonus = 1 if is_swap else 0 if is_inside and len(typed) != len(right) else -2
    word = _changed_word(text, meant)
    return len(word) + bonus if word else 0


@lru_cache(maxsize=4096)
def resembles(text: str, meant: str) -> bool:
    """Whether it has the same words, but for a letter or two here and there."""
    text, meant = text.casefold(), meant.casefold()
    if abs(len(text) - len(meant)) > 2 or not _changed_word(text, meant):
        return text == meant
    steps = SequenceMatcher(None, text, meant, autojunk=False).get_opcodes()
    sizes = [max(b - a, d - c) for step, a, b, c, d in steps if step != "equal"]
    return max(sizes, default=0) <= 2 and sum(sizes) <= 1 + len(meant) / 5


def _changed_word(text: str, meant: str) -> str:
    """The word of `meant` in which the two first differ, if that is in one."""
    at = _shared(text, meant)
    return next((each[0] for each in _WORD.finditer(meant) if each.start() <= at <= each.end()), "")


def _shared(one: str, other: str) -> int:
    return len(list(takewhile(bool, map(str.__eq__, one, other))))
