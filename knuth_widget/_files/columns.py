"""Put the columns together, each typed by what the others show about the file's locale."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.draft import AmbiguousNumberError, Draft, Locale
from knuth_widget._files.layout.subtotals import find_subtotals
from knuth_widget._files.layout.total_rows import count_summary_rows
from knuth_widget._files.meter import SPLIT
from knuth_widget._files.notes import Note
from knuth_widget._files.origin import Origin
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.values.missing import blank_marks
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import listing, plural, quote


def build_reading(
    drafts: list[Draft],
    context: ReadContext,
    origin: Origin,
    numbers: Ints,
    delimiter: str | None = None,
) -> Reading:
    """Convert the columns. `numbers` has each row's number in its `origin`."""

    def locate(row: int) -> str:
        return f"{origin.place} {numbers[row]}"

    options, notes = context.options, context.notes
    has_numbers = any(x.values.dtype.kind in "iuf" and not x.is_empty for x in drafts)
    columns: list[Draft] = []
    fields = []
    for at, draft in enumerate(drafts):
        context.meter.reach(at / len(drafts), SPLIT, 1)
        name = origin.name(at)
        draft.name = name or f"column {len(columns) + 1}"
        draft.is_stored_text &= has_numbers
        draft.survey(options)
        if not name and draft.is_empty:
            continue
        if draft.name in options.text_columns:
            draft = Draft(origin.cells([at], numbers)[0], name=draft.name)
            draft.keep_as_text(options)
        columns.append(draft)
        fields.append(at)
    if not columns:
        raise ValueError("the file has no values")

    marks = {c.evidence.proven for c in columns if not c.evidence.is_weak or delimiter == ";"}
    orders = {order for column in columns for order in column.orders}
    locale = Locale(set(filter(None, marks)), orders, delimiter)
    for column in columns:
        try:
            column.convert(options, locale)
        except AmbiguousNumberError as error:
            where = f"{locate(error.row)}, column {quote(column.name)}: "
            raise ValueError(Note(where, Note.of(error))) from None

    frame = pd.DataFrame({at: column.values for at, column in enumerate(columns)}, copy=False)
    frame.columns = pd.Index([column.name for column in columns])
    frame = blank_marks(frame, options.own_marks)
    kept = _rows_of_data(frame, locate, notes)

    def of_kept(column: pd.Series) -> pd.Series:
        return column if kept is None else column.take(kept).reset_index(drop=True)

    frame = frame if kept is None else _only(frame, kept)
    untrimmed = {
        at: of_kept(c.untrimmed) for at, c in enumerate(columns) if c.untrimmed is not None
    }
    partly_read = {
        at: of_kept(column.partly_read).where(frame.iloc[:, at].notna())
        for at, column in enumerate(columns)
        if column.partly_read is not None
    }
    for at in [at for at, read in partly_read.items() if read.count() == frame.iloc[:, at].count()]:
        # The only cells that did not read were the labels of totals, or marks of the user's.
        read, columns[at].unreadable = partly_read.pop(at), None
        numbers_only = frame.iloc[:, at].infer_objects()
        frame.isetitem(at, numbers_only if numbers_only.dtype.kind in "iu" else read)
        untrimmed.pop(at, None)
    notes += [Note(f"In {quote(c.name)}, ", remark, ".") for c in columns for remark in c.remarks]
    notes += _about_trimming(frame, untrimmed) + _about_blanks(columns)
    unreadable = {at: column.unreadable for at, column in enumerate(columns) if column.unreadable}
    numbers = numbers if kept is None else numbers[kept]
    codes = frozenset(at for at, column in enumerate(columns) if column.is_code)
    return Reading(
        frame, origin, numbers, fields, tuple(notes), unreadable, untrimmed, partly_read, codes
    )


def _rows_of_data(
    frame: pd.DataFrame, locate: Callable[[int], str], notes: list[str]
) -> Ints | None:
    """The rows that are no totals of other rows, or None if that is all of them."""
    rows = None
    if found := find_subtotals(frame):
        label = f"labelled {quote(found.label)}" if found.label else "with no label"
        which = f"{plural(len(found.rows), 'row')} from {locate(found.rows[0])} ({label}) on"
        if found.are_sums:
            notes.append(f"Skipped {which}, as subtotals of the rows beside them.")
            rows = np.delete(np.arange(len(frame)), found.rows)
        else:
            notes.append(f"Kept {which}, which may be subtotals of other rows.")
    if count := count_summary_rows(frame if rows is None else frame.take(rows)):
        rows = np.arange(len(frame)) if rows is None else rows
        notes.append(
            f"Skipped {plural(count, 'row')} from {locate(rows[-count])} on, "
            "as totals or other statistics of the rows above."
        )
        return rows[:-count]
    return rows


def _only(frame: pd.DataFrame, rows: Ints) -> pd.DataFrame:
    kept = frame.take(rows).reset_index(drop=True)
    for at in np.flatnonzero([dtype.kind == "f" for dtype in frame.dtypes]):
        # A column of counts that was floats only for its mean, now dropped, becomes integers.
        is_whole = frame.iloc[:, at].mod(1).fillna(0).eq(0)
        if is_whole.take(rows).all() and not is_whole.all():
            column = kept.iloc[:, at]
            if column.abs().max() < EXACT_INTEGERS:
                kept.isetitem(at, column.astype("Int64" if column.hasnans else "int64"))
    return kept


def _about_trimming(frame: pd.DataFrame, untrimmed: dict[int, pd.Series]) -> list[str]:
    changed = {at: x[x.notna() & x.ne(frame.iloc[:, at])] for at, x in untrimmed.items()}
    changed = {at: cells for at, cells in changed.items() if len(cells)}
    if not changed:
        return []
    count = plural(sum(map(len, changed.values())), "cell")
    names = listing([quote(frame.columns[at]) for at in changed])
    example = quote(next(iter(changed.values())).iloc[0])
    return [f"Trimmed the spaces around {count} of {names}, such as {example}."]


def _about_blanks(columns: list[Draft]) -> list[str]:
    words = sum((column.blanked for column in columns), Counter[str]())
    if not words:
        return []
    names = listing([quote(column.name) for column in columns if column.blanked])
    marks = listing([f"{quote(word)} ({count:,})" for word, count in words.most_common()])
    return [f"In the text of {names}, took {marks} for missing values."]
