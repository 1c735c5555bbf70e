"""Put the columns together, each typed by what the others show about the file's locale."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.draft import AmbiguousNumberError, Draft, Locale
from knuth_widget._files.layout.totals import rows_of_data
from knuth_widget._files.meter import SPLIT
from knuth_widget._files.notes import Note
from knuth_widget._files.reading import Origin, ReadContext, Reading
from knuth_widget._files.values.missing import blank_marks
from knuth_widget._wording import listing, plural, quote


def build_reading(
    drafts_of: Callable[[Ints], list[Draft]],
    context: ReadContext,
    origin: Origin,
    numbers: Ints,
    delimiter: str | None = None,
) -> Reading:
    """Convert the records with these `numbers`, whose columns `drafts_of` gives."""
    reading = _converted(drafts_of(numbers), context, origin, numbers, delimiter)
    kept = rows_of_data(reading.frame, lambda row: f"{origin.place} {numbers[row]}", context.notes)
    if kept is not None:  # The label of a total, or the decimals of a mean, must not set a type.
        reading = _converted(drafts_of(numbers[kept]), context, origin, numbers[kept], delimiter)
    return replace(reading, notes=(*context.notes, *reading.notes))


def _converted(
    drafts: list[Draft], context: ReadContext, origin: Origin, numbers: Ints, delimiter: str | None
) -> Reading:
    options = context.options
    has_numbers = any(x.values.dtype.kind in "iuf" and not x.is_empty for x in drafts)
    by_field: dict[int, Draft] = {}
    for at, draft in enumerate(drafts):
        context.meter.reach(at / len(drafts), SPLIT, 1)
        draft.name = origin.name(at) or f"column {len(by_field) + 1}"
        draft.is_stored_text &= has_numbers
        draft.survey(options)
        if not origin.name(at) and draft.is_empty:
            continue
        if draft.name in options.text_columns:
            (cells,) = origin.cells([at], numbers)
            is_gap = cells.fillna("").str.strip().isin(["", *options.own_marks])
            draft = Draft(cells.mask(is_gap), name=draft.name, is_code=True)
        by_field[at] = draft
    if not (columns := list(by_field.values())):
        raise ValueError("the file has no values")

    marks = {c.evidence.proven for c in columns if not c.evidence.is_weak or delimiter == ";"}
    orders = {order for column in columns for order in column.orders}
    locale = Locale(set(filter(None, marks)), orders, delimiter)
    for column in columns:
        try:
            column.convert(options, locale)
        except AmbiguousNumberError as error:
            where = f"{origin.place} {numbers[error.row]}, column {quote(column.name)}: "
            raise ValueError(Note(where, Note.of(error))) from None

    frame = pd.DataFrame({at: column.values for at, column in enumerate(columns)}, copy=False)
    frame.columns = pd.Index([column.name for column in columns])
    frame = blank_marks(frame, options.own_marks)
    untrimmed = {at: c.untrimmed for at, c in enumerate(columns) if c.untrimmed is not None}
    partly_read = {
        at: column.partly_read.where(frame.iloc[:, at].notna())
        for at, column in enumerate(columns)
        if column.partly_read is not None
    }
    remarks = [Note(f"In {quote(c.name)}, ", remark, ".") for c in columns for remark in c.remarks]
    notes = (*remarks, *_about_trimming(frame, untrimmed), *_about_blanks(columns))
    unreadable = {at: column.unreadable for at, column in enumerate(columns) if column.unreadable}
    codes = frozenset(at for at, column in enumerate(columns) if column.is_code)
    return Reading(
        frame, origin, numbers, [*by_field], notes, unreadable, untrimmed, partly_read, codes
    )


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
