"""Give each column its type, using what the other columns show about the file's locale."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from knuth_widget._files.layout.cells import CellKind, look_of
from knuth_widget._files.layout.total_rows import count_summary_rows
from knuth_widget._files.messages import as_option
from knuth_widget._files.meter import SPLIT
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.values.dates import (
    UnreadableDatesError,
    is_zero_date,
    parse_times,
    parse_uniform_iso,
    proven_orders,
)
from knuth_widget._files.values.decimal_mark import MarkEvidence, choose_mark, weigh_marks
from knuth_widget._files.values.entries import Entries
from knuth_widget._files.values.missing import STARS, blank_marks
from knuth_widget._files.values.numerals import OTHER_MARK, is_number, parse_number, to_ascii
from knuth_widget._files.values.units import bare_numerals
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import plural, quote

# A column is numbers with spoilers, not text with some numbers, from this share of its cells.
NUMBER_SHARE = 0.5
# A sample this large rules out prose without parsing it all...
TYPE_SAMPLE = 200
# ...with a bar far enough below NUMBER_SHARE that chance cannot rule out a column of numbers.
SAMPLED_NUMBER_SHARE = 0.25


@dataclass
class Draft:
    """A column on its way from cells to values. It may come with finished values."""

    values: pd.Series
    evidence: MarkEvidence = field(default_factory=MarkEvidence)
    name: str = ""
    #: Set while the cells still have to be converted.
    entries: Entries | None = None
    #: The texts without their units, if the column looks like numbers.
    numerals: list[str] | None = None
    #: The orders of day and month that it proves, if the column looks like dates.
    orders: set[str] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)
    unreadable: str | None = None


def build_reading(
    names: list[str],
    drafts: list[Draft],
    context: ReadContext,
    locate: Callable[[int], str],
    delimiter: str | None = None,
) -> Reading:
    """Convert the columns. `locate` names the line or sheet row of a row of data."""
    options, notes = context.options, context.notes
    columns: list[Draft] = []
    for at, draft in enumerate(drafts):
        context.meter.reach(at / len(drafts), SPLIT, 1)
        # macOS stores an accent as a character of its own, which no keyboard input would match.
        name = unicodedata.normalize("NFC", names[at]) if at < len(names) else ""
        draft.name = name or f"column {len(columns) + 1}"
        _survey(draft, options.missing_marks)
        if name or draft.values.notna().any():
            columns.append(draft)
    if not columns:
        raise ValueError("the file has no values")

    marks = {column.evidence.proven for column in columns if column.evidence.proven}
    orders = {order for column in columns for order in column.orders}
    for column in columns:
        if column.entries is None:
            continue
        if column.numerals is None:
            _convert_times(column, column.entries, options.dates, orders)
        elif mark := options.decimal or choose_mark(column.evidence, marks, delimiter):
            _convert_numbers(column, column.entries, column.numerals, mark, options.decimal)
        else:
            text = column.evidence.ambiguous[0]
            code = [to_ascii(numeral) for numeral in column.numerals].index(text)
            raise ValueError(
                f"{locate(int((column.entries.codes == code).argmax()))}, column "
                f"{quote(column.name)}: {quote(text)} could be {parse_number(text, ',')} or "
                f"{parse_number(text, '.')}; pass {as_option('decimal', ',')} for the first, "
                "or --decimal . for the second"
            )

    frame = pd.DataFrame({at: column.values for at, column in enumerate(columns)}, copy=False)
    frame.columns = pd.Index([column.name for column in columns])
    frame = _without_summaries(blank_marks(frame, options.own_marks), locate, notes)
    notes += [f"In {quote(c.name)}, {remark}." for c in columns for remark in c.remarks]
    unreadable = {at: column.unreadable for at, column in enumerate(columns) if column.unreadable}
    return Reading(frame, tuple(notes), unreadable)


def _survey(column: Draft, missing: frozenset[str]) -> None:
    """Finish a column of text, and prepare one of numbers or times for conversion."""
    if column.values.dtype.kind != "O":
        return
    if (timestamps := parse_uniform_iso(column.values)) is not None:
        column.values = timestamps
        return
    entries = Entries.of(column.values, missing)
    sample = entries.sample(TYPE_SAMPLE)
    if not sample:
        column.values = entries.spread([], np.nan, "float64")
        return
    looks = list(map(look_of, sample))
    times, numbers = (
        looks.count(CellKind.TIME),
        looks.count(CellKind.NUMBER) + looks.count(CellKind.MEASURE),
    )
    if times and times >= NUMBER_SHARE * (len(sample) - sum(map(is_zero_date, sample))):
        column.entries, column.orders = entries, proven_orders(entries.texts)
        return
    if numbers >= SAMPLED_NUMBER_SHARE * len(sample):
        numerals, remarks = bare_numerals(entries.texts, has_numbers=bool(entries.stored))
        are_numbers = [*map(is_number, numerals), *map(_is_stored_number, entries.stored)]
        if entries.share(are_numbers) >= NUMBER_SHARE:
            column.entries, column.numerals, column.remarks = entries, numerals, remarks
            column.evidence = weigh_marks(numerals, entries.counts())
            return
        if numbers >= NUMBER_SHARE * len(sample) and CellKind.MEASURE in looks:
            example = quote(sample[looks.index(CellKind.MEASURE)])
            column.unreadable = f"its numbers differ in unit or form, as {example} does"
    if all(set(text) == {"*"} for text in entries.texts):  # Stars of significance.
        entries = Entries.of(column.values, missing - STARS)
    column.values = entries.as_text()


def _is_stored_number(value: object) -> bool:
    return isinstance(value, int | float)


def _convert_numbers(
    column: Draft, entries: Entries, numerals: list[str], mark: str, option: str | None
) -> None:
    parsed = [parse_number(numeral, mark) for numeral in numerals]
    parsed += [value if _is_stored_number(value) else None for value in entries.stored]
    numbers = [number for number in parsed if number is not None]
    cells = entries.texts + entries.stored
    if len(numbers) == len(parsed):
        column.values = _numeric_series(numbers, entries)
    elif entries.share([number is not None for number in parsed]) >= NUMBER_SHARE or not option:
        mixed = [str(cells[at]) if number is None else number for at, number in enumerate(parsed)]
        column.values = entries.spread(mixed, None, object)
    else:
        column.values, column.remarks = entries.as_text(), []
        column.unreadable = (
            f"{quote(cells[parsed.index(None)])} is not a number with the decimal mark "
            f"{quote(mark)}; pass {as_option('decimal', OTHER_MARK[mark])}"
        )
    grouped = next((text for text in column.evidence.ambiguous if mark not in text), None)
    if grouped and not option and not column.evidence.proven:
        column.remarks.append(
            f"{quote(grouped)} was read as {parse_number(grouped, mark)}, going by the other "
            f"columns; otherwise pass {as_option('decimal', OTHER_MARK[mark])}"
        )


def _numeric_series(numbers: list[int | float], entries: Entries) -> pd.Series:
    integers = [number for number in numbers if isinstance(number, int)]
    is_large = max(map(abs, integers), default=0) > EXACT_INTEGERS
    if is_large and all(isinstance(number, int) or number.is_integer() for number in numbers):
        integers = [int(number) for number in numbers]
    if len(integers) < len(numbers) and not is_large:
        return entries.spread(numbers, np.nan, "float64")
    if len(integers) == len(numbers):
        for dtype in ("Int64", "UInt64"):
            limits = np.iinfo(dtype.lower())
            if limits.min <= min(integers) and max(integers) <= limits.max:
                values = entries.spread(integers, None, dtype)
                return values if values.hasnans else values.astype(limits.dtype)
    # No machine type holds these exactly.
    return entries.spread(numbers, None, object)


def _convert_times(column: Draft, entries: Entries, option: str | None, orders: set[str]) -> None:
    proven = column.orders or orders
    try:
        if option is None and len(column.orders) > 1:
            raise UnreadableDatesError("some of its dates are day/month and some month/day")
        order = option or (next(iter(proven)) if len(proven) == 1 else None)
        values, column.remarks = parse_times(entries.texts, entries.stored, order)
        column.values = pd.Series(values.array.take(entries.codes, allow_fill=True))
    except UnreadableDatesError as error:
        column.values, column.unreadable = entries.as_text(), str(error)


def _without_summaries(
    frame: pd.DataFrame, locate: Callable[[int], str], notes: list[str]
) -> pd.DataFrame:
    count = count_summary_rows(frame)
    if not count:
        return frame
    notes.append(
        f"Skipped {plural(count, 'row')} from {locate(len(frame) - count)} on, "
        "as totals or other statistics of the rows above."
    )
    kept = frame.iloc[:-count].copy()
    for at in np.flatnonzero([dtype.kind == "f" for dtype in frame.dtypes]):
        # A mean is no reason for a column of counts to be floats.
        is_whole = frame.iloc[:, at].mod(1).fillna(0).eq(0)
        if is_whole.iloc[:-count].all() and not is_whole.all():
            column = kept.iloc[:, at]
            if column.abs().max() < EXACT_INTEGERS:
                kept.isetitem(at, column.astype("Int64" if column.hasnans else "int64"))
    return kept
