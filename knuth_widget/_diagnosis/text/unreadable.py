"""Cells of text in a column of numbers or dates."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.checks import MISREAD, VALUE_CHECKS, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.broken_rows import broken_rows
from knuth_widget._diagnosis.text.common import FEW_SHARE, about_labels
from knuth_widget._diagnosis.text.pattern import about_forms, form_of
from knuth_widget._diagnosis.text.placeholder import about_placeholders, is_placeholder
from knuth_widget._files import Remedy
from knuth_widget._files.values.codes import are_codes
from knuth_widget._input.cells import as_series
from knuth_widget._wording import percent, plural

# With more text than this, a column may be meant to hold both, so it gets a note and no warning.
MOST_STRAY_SHARE = 0.2

_DETECTION_LIMIT = re.compile(
    r"\s*([<>≤≥]=?\s*([-+]?[\d.,]|L[LO]?O?[DQ]|[MR]?[DR]L).*|n\.?d\.?|b\.?d\.?l\.?|"
    r"(below )?lo[dq]|trace|not detected|non-?detect)\s*",
    re.IGNORECASE,
)


@table_check(Check("unreadable", "text", MISREAD, rows_at_fault=True), needs_rows=False)
def check_unreadable(table: TableData) -> Iterator[Observation | NotChecked]:
    broken = [] if table.is_chunked else list(broken_rows(table))
    yield from broken
    is_whole = np.ones(table.rows if broken else 0, dtype=bool)
    for each in broken:
        is_whole[each.rows] = False
    for column in table.columns:
        if column.unread is None:
            yield from _in_chunks(column)
        elif not column.unread.n:
            yield _stored_as_text(column)
        elif (unread := column.unread.among(is_whole) if broken else column.unread).n:
            yield from _unread(column, unread, column.n, table.is_file)


def _unread(column: ColumnData, unread: Labels, read: int, is_file: bool) -> Iterator[Observation]:
    """Sorts the cells that did not read: limits, usual words for a gap, dates, and stray text."""
    rest = dict(enumerate(unread.texts))
    limits = [i for i, text in rest.items() if _DETECTION_LIMIT.fullmatch(text)]
    marks = [i for i, text in rest.items() if is_placeholder(text)]
    is_usual = unread.counts[marks].sum() > FEW_SHARE * (read + unread.n)
    if marks := marks if is_usual and len(marks) < len(rest) else []:
        yield about_placeholders(column, unread, marks)
    strays = {}
    if column.time == "date" and unread.n <= FEW_SHARE * read:
        example = str(as_series(column.cells)[np.isnan(column.numbers).argmin()])
        usual, forms = form_of(example), enumerate(map(form_of, unread.texts))
        if strays := {i: form for i, form in forms if form != usual and form.count("9") > 1}:
            yield about_forms(column, unread, strays, usual, read)
    if others := sorted(rest.keys() - {*limits, *marks, *strays}):
        seen, words = _among_values(column, unread, read, others, "text"), [rest[i] for i in others]
        if is_file and not any(map(str.isdigit, "".join(words))):
            advice = "If that marks gaps, name it with --missing (missing= in Python)."
            seen = replace(seen, code_advice=advice, reread=(Remedy("missing", words[:3]),))
        also = f"Keep {unread.quoted(limits)}: a detection limit is a result."
        yield replace(seen, advice=also, rows=unread.rows(others + limits)) if limits else seen
    elif limits:
        seen = _among_values(column, unread, read, limits, "at a detection limit")
        yield replace(seen, excuse="Those are results, which the picture leaves out: keep them.")


def _among_values(
    column: ColumnData, unread: Labels, read: int, indices: list[int], noun: str
) -> Observation:
    what = "dates" if column.time == "date" else "times" if column.time else "numbers"
    count, total = int(unread.counts[indices].sum()), read + unread.n
    fact = (
        f"{plural(count, 'cell')} ({percent(count / total)}) among {what} "
        f"{'is' if count == 1 else 'are'} {noun}: {unread.quoted(indices)}."
    )
    bars = unread.bars(indices[:3], indices)
    return replace(
        about_labels("unreadable", column, unread, dict.fromkeys(indices), fact),
        severity=warning_if(unread.n == 1 or unread.n <= MOST_STRAY_SHARE * total),
        picture=Bars([what, *bars.labels], [read, *bars.sizes], [False, *bars.marked]),
    )


def _stored_as_text(column: ColumnData) -> Observation:
    what, convert = ("dates", "to_datetime") if column.time else ("numbers", "to_numeric")
    return Observation(
        "unreadable",
        warning_if(not column.time),
        f"It is {what} stored as text.",
        subject="stored as text",
        excuse="Every cell reads.",
        code_advice=f"Convert it with pandas.{convert}.",
        columns=(column.position,),
    )


def _in_chunks(column: ColumnData) -> Iterator[Observation | NotChecked]:
    """A Dask column of text is not drawn, but its labels tell whether it is mostly numbers."""
    labels = column.labels
    if labels is None or labels.codes is not None or labels.is_boolean:
        return
    texts = pd.Series(labels.texts, dtype=object)
    parsed = pd.to_numeric(texts, errors="coerce")
    is_unread = parsed.isna().to_numpy()
    unread = Labels.of_counts(texts[is_unread], labels.counts[is_unread], 0)
    counts = dict(zip(labels.texts, labels.counts.tolist(), strict=True))
    if unread.n < labels.n / 2 and not are_codes(counts, str(column.name)):
        read, omitted = labels.n - unread.n, tuple(each.code for each in VALUE_CHECKS)
        yield NotChecked("Dask holds its numbers as text", (column.position,), codes=omitted)
        yield from _unread(column, unread, read, False) if unread.n else [_stored_as_text(column)]
