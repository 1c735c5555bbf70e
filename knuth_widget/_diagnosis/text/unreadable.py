"""Cells of text in a column of numbers or dates."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.checks import MISREAD, VALUE_CHECKS, Check
from knuth_widget._diagnosis.findings import Cells, Observation, warning_if
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.broken_rows import broken_rows
from knuth_widget._diagnosis.text.common import FEW_SHARE
from knuth_widget._diagnosis.text.pattern import about_forms, form_of
from knuth_widget._diagnosis.text.placeholder import about_placeholders, is_placeholder
from knuth_widget._files import Remedy
from knuth_widget._files.values import codes
from knuth_widget._input.cells import as_series
from knuth_widget._wording import percent, plural

# With more text than this, a column may be meant to hold both, so it gets a note and no warning.
MOST_STRAY_SHARE = 0.2
# This many cells in the form of a code show that the numbers beside them are codes too.
FEWEST_CODES = 3
SHOWN_LABELS = 3

_NAME_THE_MARK = "If that marks gaps, name it with --missing (missing= in Python)."
_DETECTION_LIMIT = re.compile(
    r"\s*([<>≤≥]=?\s*([-+]?[\d.,]|L[LO]?O?[DQ]|[MR]?[DR]L).*|n\.?d\.?|b\.?d\.?l\.?|"
    r"(below )?lo[dq]|trace|not detected|non-?detect)\s*",
    re.IGNORECASE,
)
_CODE = re.compile(r"[A-Z]{1,3}-?\d{4,}[A-Z]{0,2}|\d{4,}-?[A-Za-z]{1,2}|0\d{2,}")


def are_codes(labels: Labels, unread: Labels, parsed: pd.Series) -> bool:
    """Whether whole numbers are names, as they are beside C536379, or when written 00501."""
    if parsed.dtype.kind in "mM" or (parsed.dropna() % 1 != 0).any():
        return False
    written = unread if unread.n else labels
    some = written.texts[:1000]
    is_code = np.array([bool(_CODE.fullmatch(each)) for each in some])
    codes = int(written.counts[: len(some)][is_code].sum())
    return codes >= FEWEST_CODES and (not unread.n or codes >= unread.n / 2)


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
            yield from _unread(column, unread, table.is_file)


def _unread(column: ColumnData, unread: Labels, is_file: bool) -> Iterator[Observation]:
    """Dates in another form are a fault of their own, and a usual word for a gap is none."""
    marks = [i for i, text in enumerate(unread.texts) if is_placeholder(text)]
    is_usual = unread.counts[marks].sum() > FEW_SHARE * (column.n + unread.n)
    apart = marks if is_usual and len(marks) < len(unread.texts) else []
    if apart:
        yield about_placeholders(column, unread, apart, column.n + unread.n + column.missing)
    if column.time == "date" and unread.n <= FEW_SHARE * column.n:
        example = str(as_series(column.cells)[np.isnan(column.numbers).argmin()])
        usual, forms = form_of(example), dict(enumerate(map(form_of, unread.texts)))
        strays = {i: form for i, form in forms.items() if form != usual and form.count("9") > 1}
        if strays:
            yield about_forms(column, unread, strays, (usual, example, column.n))
            apart += strays
    assert unread.codes is not None
    if (rest := unread.among(~np.isin(unread.codes, apart)) if apart else unread).n:
        yield _stray_text(column, rest, column.n, is_file)


def _stored_as_text(column: ColumnData) -> Observation:
    what, convert = ("dates", "to_datetime") if column.time else ("numbers", "to_numeric")
    return Observation(
        "unreadable",
        warning_if(not column.time),
        f"It is {what} stored as text.",
        subject="stored as text",
        code_advice=f"Convert it with pandas.{convert}.",
        is_benign=True,
        columns=(column.position,),
    )


def _stray_text(column: ColumnData, unread: Labels, read: int, is_file: bool) -> Observation:
    indices = range(len(unread.texts))
    limits = [i for i in indices if _DETECTION_LIMIT.fullmatch(unread.texts[i])]
    others = sorted(set(indices) - set(limits))
    what = "dates" if column.time == "date" else "times" if column.time else "numbers"
    parts = []
    if others:
        count = int(unread.counts[others].sum())
        share = percent(count / (read + unread.n))
        parts.append(
            f"{plural(count, 'cell')} ({share}) among {what} "
            f"{'is' if count == 1 else 'are'} text: {unread.quoted(others)}."
        )
    if limits:
        count = int(unread.counts[limits].sum())
        parts.append(
            f"{plural(count, 'cell')} {'gives' if count == 1 else 'give'} a detection limit: "
            f"{unread.quoted(limits)}. Those are results, which the picture leaves out: keep them."
        )
    words = [unread.texts[i] for i in others]
    may_be_gaps = is_file and words and not any(map(str.isdigit, "".join(words)))
    faulty = unread.rows(others)
    bars = unread.bars(indices[:SHOWN_LABELS], others)
    return Observation(
        "unreadable",
        warning_if(unread.n == 1 or unread.n <= MOST_STRAY_SHARE * (read + unread.n)),
        " ".join(parts),
        extent=unread.n / (read + unread.n),
        subject="\n".join(sorted(unread.texts)),
        code_advice=_NAME_THE_MARK if may_be_gaps else "",
        reread=(Remedy("missing", words),) if may_be_gaps and len(words) <= SHOWN_LABELS else (),
        is_benign=not others,
        columns=(column.position,),
        rows=unread.rows(indices),
        cells=None if faulty is None else (Cells(column.position, faulty),),
        picture=Bars([what, *bars.labels], [read, *bars.sizes], [False, *bars.marked]),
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
    if unread.n < labels.n / 2 and not codes.are_codes(counts, str(column.name)):
        read, omitted = labels.n - unread.n, tuple(each.code for each in VALUE_CHECKS)
        yield NotChecked("Dask holds its numbers as text", (column.position,), codes=omitted)
        yield _stray_text(column, unread, read, False) if unread.n else _stored_as_text(column)
