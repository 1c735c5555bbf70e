"""Text that was damaged on its way: by an encoding, by escapes, by a spreadsheet, or by a cut."""

import html
import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from urllib.parse import unquote

import numpy as np

from knuth_widget._diagnosis.checks import MISREAD, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.label_counts import GLANCE_LABELS, Labels
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import (
    MOST_LABELS,
    RARER_BY,
    Meant,
    about_labels,
    text_columns,
)
from knuth_widget._diagnosis.timeline.clocks import MONTHS
from knuth_widget._wording import plural, quote

# UTF-8 is mistaken for these: Western Windows, Latin-1, the old Mac, DOS and Cyrillic Windows.
MISTAKEN_FOR = ("cp1252", "latin-1", "mac_roman", "cp437", "cp850", "cp1251")
# Text was cut if this share of its longest labels end in mid-word. Whole ones seldom seem to.
UNFINISHED_SHARE = 0.15

_HAS_SIGN = re.compile(r"[^\x00-\x7f]{2}|[\ufffd\x80-\x9f?&%\\]|_x0")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]{2,}")
# Two sound characters may decode as one by chance, as in l’été, but only Cyrillic as these.
_LIKELY_ALONE = re.compile("[\xa0-\u017f\u0218-\u021b\u0300-\u030f\u1e00-\U0001faff]")
# The replacement character, a byte that is no character, or a question mark for a letter.
_LOST = re.compile(r"[\ufffd\x80-\x9f]|ï¿½|^[^/=]{0,40}[^\W\d]\?+[a-z][^/=]{0,40}$|^\?{4}[? ]*$")
_CODE_POINT = re.compile(r"_x(00[0-2][\dA-F])_|\\u([\da-fA-F]{4})|\\x([\da-f]{2})")
_WEB_ESCAPE = re.compile(r"&#?\w+;|(?<=[^\W\d])(%2[067C]|%C[2-5]%[89AB][\dA-F])+")
# Escapes belong in markup, in addresses, in paths and in JSON.
_MAY_ESCAPE = re.compile(r"</?[a-z][^>]*>|://|^/|^www\.|^[A-Za-z]:\\|^[\[{]")
_MONTH = "|".join(MONTHS).title()
_AS_DATE = re.compile(rf"(\d\d?)-({_MONTH})|({_MONTH})-(\d\d)")
_NAMED = rf"({_MONTH})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b"
_DATE = re.compile(rf"(?i)(\d+\W{_NAMED}|{_NAMED}\W+\d|\d+[-/.]\d+[-/.]\d).*")
_RANGE = re.compile(r"\d\d?-\d\d?")
_REWRITTEN = re.compile(r"\d(?:[.,]\d+)?E\+\d\d+|#(?:REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|#{4,})")
_BETWEEN_WORDS = re.compile(r"[\W_]")


@table_check(Check("garbled", "text", MISREAD, rows_at_fault=True), needs_rows=False)
def check_garbled(table: TableData) -> Iterator[Observation]:
    for column, labels in text_columns(table):
        for cause, meant in table.once(_damage)[column].items():
            first, count = meant[min(meant)], int(labels.counts[list(meant)].sum())
            fact = f"It has {plural(count, 'cell')} {cause}: {labels.quoted(list(meant), 3)}."
            likely = f" The first was probably {quote(first)}." if first else ""
            seen = about_labels("garbled", column, labels, meant, fact + likely)
            # Prose from the web is full of escapes, and nothing is counted by it.
            is_harmless = "escapes" in cause and column.kind == "text"
            yield replace(seen, severity="info") if is_harmless else seen
        yield from _cut(column, labels)


def damaged_labels(table: TableData, column: ColumnData) -> set[int]:
    return {i for meant in table.once(_damage)[column].values() for i in meant}


def _damage(table: TableData) -> dict[ColumnData, dict[str, Meant]]:
    """For each column of text, its damaged labels by their cause."""
    found = {}
    for column, labels in text_columns(table):
        odd = {i: text for i, text in enumerate(labels.texts) if _HAS_SIGN.search(text)}
        recoded = {i: to for i, text in odd.items() if (to := _recoded(text)) != text}
        odd = {i: text for i, text in odd.items() if i not in recoded}
        escaped = {i: to for i, text in odd.items() if (to := _unescaped(text)) != text}
        causes: dict[str, Meant] = {
            "of UTF-8 that was read in another encoding": recoded,
            "with letters lost to a wrong encoding": _lost(odd, labels.texts),
            "with escapes in place of characters": escaped,
            "that a spreadsheet rewrote": _rewritten(labels.texts),
        }
        found[column] = {cause: meant for cause, meant in causes.items() if meant}
    return found


def _recoded(text: str) -> str:
    """Undoes the mistake, however often it was made. Sound text is hardly ever valid UTF-8."""
    mended = _NOT_ASCII.sub(lambda run: _decoded(run[0]), text)
    return text if mended == text or "\ufffd" in mended else _recoded(mended).strip("\ufeff\xa0")


@lru_cache(maxsize=4096)
def _decoded(run: str) -> str:
    for encoding in MISTAKEN_FOR:
        with suppress(UnicodeError):
            # Windows passes on the five bytes that its encoding lacks as control characters.
            decoded = b"".join(c.encode("latin" if c < "\xa0" else encoding) for c in run).decode()
            if len(decoded) > 1 or (_LIKELY_ALONE.match(decoded) and encoding != "cp1251"):
                return decoded
    return run


def _lost(odd: dict[int, str], texts: list[str]) -> Meant:
    """A sound label with accents in the same places tells what was lost, and that Caf? lost any."""
    outline = partial(re.compile(r"(?:[^\x00-\x7f]|\?)+").sub, "?")
    marked = {i: outline(text) for i, text in odd.items() if "?" in text or _LOST.search(text)}
    whole = (text for text in texts[::-1] if marked and "?" not in text and not _LOST.search(text))
    sound = {outline(text): text for text in whole if re.search("[A-Za-z]", text)}
    return {i: sound.get(key) for i, key in marked.items() if key in sound or _LOST.search(odd[i])}


def _unescaped(text: str) -> str:
    plain = _CODE_POINT.sub(lambda match: chr(int("".join(match.groups("")), 16)), text)
    plain = _WEB_ESCAPE.sub(lambda match: unquote(html.unescape(match[0])), plain)
    if plain == text or _MAY_ESCAPE.search(text):
        return text
    # An emoji is escaped as two halves.
    plain = plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return _recoded(_unescaped(plain)).strip()


def _rewritten(texts: list[str]) -> Meant:
    """Error values, long numbers as 4.37E+11, and 5-9 or SEPT2 as dates among labels."""
    meant: dict[int, str | None] = {i: None for i, t in enumerate(texts) if _REWRITTEN.fullmatch(t)}
    some = texts[:GLANCE_LABELS]
    ranges, dates = (len(list(filter(each.fullmatch, some))) for each in (_RANGE, _DATE))
    are_ranges = 4 * ranges > dates
    for i, text in enumerate(texts if are_ranges or 2 * dates <= len(some) else ()):
        if match := _AS_DATE.fullmatch(text):
            ends = MONTHS.index((match[2] or match[3]).lower()) + 1, int(match[1] or match[4])
            meant[i] = f"{min(ends)}-{max(ends)}" if are_ranges else None
        elif are_ranges and _DATE.fullmatch(text):
            meant[i] = None
    return dict(sorted(meant.items()))


def _cut(column: ColumnData, labels: Labels) -> Iterator[Observation]:
    """The histogram of lengths ends in a pile, and the labels in it stop short of a word's end."""
    lengths = np.fromiter(map(len, labels.texts), int)
    longest = int(lengths.max())
    piled = np.flatnonzero(lengths == longest).tolist()
    # A cut after a space is one shorter once that is trimmed, so the next length is passed over.
    below = max(np.count_nonzero(lengths == longest - each) for each in range(2, 6))
    if min(longest, len(piled)) < RARER_BY or not 0 < 2 * below <= len(piled):
        return
    parts = {i: _BETWEEN_WORDS.split(labels.texts[i]) for i in sample_of(len(lengths), MOST_LABELS)}
    ends = {i: each.pop() for i, each in parts.items() if lengths[i] == longest}
    words = sorted({word for each in parts.values() for word in each})
    # An unfinished word is none of the column's words, but it is the start of one.
    following = {end: "".join(words[bisect_left(words, end) :][:1]) for end in set(ends.values())}
    cut = [i for i, end in ends.items() if following[end] > end and following[end].startswith(end)]
    if len(cut) > UNFINISHED_SHARE * len(ends):
        shown = np.arange(longest - 3, longest + 1)
        cells = np.bincount(lengths, labels.counts)[shown].tolist()
        fact = (
            f"The text seems cut at {longest} characters: {cells[-1]:,.0f} cells have that length, "
            f"none is longer, and many end in mid-word, as in {quote(labels.texts[cut[0]][-40:])}."
        )
        seen = about_labels("garbled", column, labels, dict.fromkeys(piled), fact)
        picture = Bars([f"{each} characters" for each in shown], cells, list(shown == longest))
        yield replace(seen, subject=f"cut at {longest}", picture=picture)
