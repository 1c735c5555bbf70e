"""A few cells that lack the form which the others share."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from string import ascii_letters, digits

from knuth_widget._diagnosis.checks import MISREAD, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.label_counts import GLANCE_LABELS, Labels
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import FEW_SHARE, RARER_BY, about_labels, text_columns
from knuth_widget._diagnosis.text.garbled import damaged_labels
from knuth_widget._diagnosis.text.placeholder import is_placeholder

# With fewer labels than this a column is a list of choices, such as 1-5, 6-10 and "more".
FEWEST_FORMED_LABELS = 20

_SHAPES = str.maketrans(dict.fromkeys(digits, "9") | dict.fromkeys(ascii_letters, "A"))
# Names and web addresses may share a form, but nothing holds them to it.
_IS_STRICT = re.compile(r"words|(?!.*://).*[9@]")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_WORDS = re.compile(r"[^\W\d_]+(?:\s+[^\W\d_]+)*")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})[\d :T]*")
_NUMBER = re.compile(r"(?:(?<![\w)])-)?\d+")


def form_of(text: str) -> str:
    """Words become A and each number 9, so that `Flat 12b` has the form `A 9A`."""
    form = _NUMBER.sub("9", _WORDS.sub("A", " ".join(text.split())))
    return "A@A.A" if "@" in form and _EMAIL.fullmatch(form) else form


@table_check(Check("pattern", "text", MISREAD, rows_at_fault=True), needs_rows=False)
def check_pattern(table: TableData) -> Iterator[Observation]:
    for column, labels in text_columns(table):
        for forms in _forms(column, labels):
            sizes = _sizes(labels, dict(enumerate(forms)))
            ((usual, count),) = sizes.most_common(1)
            if count < (1 - FEW_SHARE) * labels.n or not _IS_STRICT.match(usual):
                continue
            # Letters before or after a code mark a kind of it, as C does in C536379.
            kinds = set(filter(re.compile(rf"(A+-?)?{re.escape(usual)}(-?A+)?").fullmatch, sizes))
            damaged = damaged_labels(table, column)
            strays = {
                i: form
                for i, form in enumerate(forms)
                if form not in kinds and i not in damaged and not is_placeholder(labels.texts[i])
                # Among codes, one that is often used is meant, as POST is among products.
                if labels.counts[i] < RARER_BY or usual == "words"
            }
            if strays:
                yield about_forms(column, labels, strays, usual, count)
            break


def _forms(column: ColumnData, labels: Labels) -> Iterator[list[str]]:
    """Each label's form, in ever coarser terms: by characters, by runs, and as words or not."""
    some = labels.texts[:: len(labels.texts) // GLANCE_LABELS + 1]
    if len(labels.texts) >= FEWEST_FORMED_LABELS and any(map(re.compile(r"[\d@]").search, some)):
        shapes = [text.strip().translate(_SHAPES) for text in labels.texts]
        if column.role in ("key", "code"):
            yield shapes
        if 2 * max(Counter(map(form_of, some)).values()) > len(some):
            yield list(map(cache(form_of), shapes))
    # Where words and numbers mix in a label, as in Rocky 2, one may be a number too, but no date.
    numbered = [] if column.kind == "text" else list(filter(_NUMBER.search, labels.texts))
    is_mixed = column.kind != "category" or any(map(_WORDS.search, numbered))
    odd = set(filter(_DATE.fullmatch, numbered) if is_mixed else numbered)
    if odd and _WORDS.search(labels.texts[0]):
        yield [form_of(text) if text in odd else "words" for text in labels.texts]


def _sizes(labels: Labels, forms: dict[int, str]) -> Counter[str]:
    sizes: Counter[str] = Counter()
    for form, count in zip(forms.values(), labels.counts[list(forms)].tolist(), strict=True):
        sizes[form] += count
    return sizes


def about_forms(
    column: ColumnData, labels: Labels, strays: dict[int, str], usual: str, count: int
) -> Observation:
    """`strays` has the form of each. No sound cell is quoted, since it may point at a person."""
    sizes, are = _sizes(labels, strays), "are" if usual == "words" else "have the form"
    fact = f"{count:,} cells {are} {usual}, but not {labels.quoted([*strays], 3)}."
    shown = {usual: count} | dict(sizes.most_common(3))
    picture = Bars([*shown], [*shown.values()], [each != usual for each in shown])
    seen = about_labels("pattern", column, labels, dict.fromkeys(strays), fact)
    return replace(seen, subject="\n".join(sorted(sizes)), picture=picture)
