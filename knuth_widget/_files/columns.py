"""Give each column its type, using what the other columns show about the file's locale."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from knuth_widget._files.dates import (
    UnreadableDatesError,
    is_date,
    parse_dates,
    parse_uniform_iso,
    proven_orders,
)
from knuth_widget._files.decimal_mark import MarkEvidence, choose_mark, weigh_marks
from knuth_widget._files.entries import Entries
from knuth_widget._files.messages import as_option
from knuth_widget._files.numerals import OTHER_MARK, is_number, parse_number, to_ascii
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import Reading
from knuth_widget._files.units import bare_numeral, bare_numerals
from knuth_widget._input.objects import EXACT_INTEGERS
from knuth_widget._wording import quote

# A column is numbers with spoilers, not text with some numbers, from this share of its cells.
NUMBER_SHARE = 0.5
# A sample this large rules out prose without parsing it all...
TYPE_SAMPLE = 200
# ...with a bar far enough below NUMBER_SHARE that chance cannot rule out a column of numbers.
SAMPLED_NUMBER_SHARE = 0.25


@dataclass(frozen=True)
class Parsed:
    """A column as parsed: finished numbers, or cells."""

    values: pd.Series
    #: The decimal mark that the finished numbers prove.
    mark: str | None = None


@dataclass
class _Draft:
    """A column on its way from cells to values."""

    name: str
    values: pd.Series
    evidence: MarkEvidence
    #: Set while the cells still have to be converted.
    cells: Entries | None = None
    #: The texts without their units, if the column looks like numbers.
    numerals: list[str] | None = None
    #: The orders of day and month that it proves, if the column looks like dates.
    orders: set[str] | None = None
    remarks: list[str] = field(default_factory=list)
    unreadable: str | None = None


def build_reading(
    names: list[str],
    raw: list[Parsed],
    options: ReadOptions,
    delimiter: str | None,
    locate: Callable[[int], str],
    notes: list[str],
) -> Reading:
    """Convert the columns. ``locate`` names the line or sheet row of a row of data."""
    columns: list[_Draft] = []
    for at, source in enumerate(raw):
        # macOS stores an accent as a character of its own, which no keyboard input would match.
        name = unicodedata.normalize("NFC", names[at]) if at < len(names) else ""
        column = _survey(name or f"column {len(columns) + 1}", source, options.missing_marks)
        if name or column.values.notna().any():
            columns.append(column)
    if not columns:
        raise ValueError("the file has no values")

    marks = {column.evidence.proven for column in columns if column.evidence.proven}
    orders = {order for column in columns for order in column.orders or ()}
    for column in columns:
        if column.cells is None:
            continue
        if column.numerals is None:
            _convert_dates(column, column.cells, options.dates, orders)
        elif mark := options.decimal or choose_mark(column.evidence, marks, delimiter):
            _convert_numbers(column, column.cells, column.numerals, mark, options.decimal)
        else:
            text = column.evidence.ambiguous[0]
            code = [to_ascii(numeral) for numeral in column.numerals].index(text)
            raise ValueError(
                f"{locate(int((column.cells.codes == code).argmax()))}, column "
                f"{quote(column.name)}: {quote(text)} could be {parse_number(text, ',')} or "
                f"{parse_number(text, '.')}; pass {as_option('decimal', ',')} for the first, "
                "or --decimal . for the second"
            )

    frame = pd.DataFrame({at: column.values for at, column in enumerate(columns)}, copy=False)
    frame.columns = pd.Index([column.name for column in columns])
    notes += [f"In {quote(c.name)}, {remark}." for c in columns for remark in c.remarks]
    unreadable = {at: column.unreadable for at, column in enumerate(columns) if column.unreadable}
    return Reading(frame, tuple(notes), unreadable)


def _survey(name: str, source: Parsed, missing: frozenset[str]) -> _Draft:
    column = _Draft(name, source.values, MarkEvidence(source.mark))
    if source.values.dtype.kind in "iuf":
        return column
    if (timestamps := parse_uniform_iso(source.values)) is not None:
        column.values = timestamps
        return column
    cells = Entries.of(source.values, missing)
    sample = cells.sample(TYPE_SAMPLE)
    texts = [cell for cell in sample if isinstance(cell, str)]
    numbers = len(sample) - len(texts) + sum(is_number(bare_numeral(text)) for text in texts)
    if not sample:
        column.values = cells.spread([], np.nan, "float64")
    elif sum(map(is_date, texts)) >= NUMBER_SHARE * len(sample):
        column.cells, column.orders = cells, proven_orders(cells.texts)
    elif numbers >= SAMPLED_NUMBER_SHARE * len(sample):
        column.cells = cells
        column.numerals, column.remarks = bare_numerals(
            cells.texts, has_numbers=bool(cells.numbers)
        )
        column.evidence = weigh_marks(column.numerals, cells.counts())
        if cells.share(_which_are_numbers(column.numerals, cells)) < NUMBER_SHARE:
            column = _Draft(name, cells.as_text(), MarkEvidence())
            if numbers >= NUMBER_SHARE * len(sample):
                example = next((text for text in texts if not is_number(text)), cells.texts[0])
                column.unreadable = f"its numbers differ in unit or form, as {quote(example)} does"
    else:
        column.values = cells.as_text()
    return column


def _which_are_numbers(numerals: list[str], cells: Entries) -> list[bool]:
    return [*map(is_number, numerals), *[True] * len(cells.numbers)]


def _convert_numbers(
    column: _Draft, cells: Entries, numerals: list[str], mark: str, option: str | None
) -> None:
    parsed = [parse_number(numeral, mark) for numeral in numerals] + cells.numbers
    numbers = [number for number in parsed if number is not None]
    if len(numbers) == len(parsed):
        column.values = _numeric_series(numbers, cells)
    elif cells.share([number is not None for number in parsed]) >= NUMBER_SHARE or not option:
        mixed = [cells.texts[at] if number is None else number for at, number in enumerate(parsed)]
        column.values = cells.spread(mixed, None, object)
    else:
        column.values, column.remarks = cells.as_text(), []
        column.unreadable = (
            f"{quote(cells.texts[parsed.index(None)])} is not a number with the decimal mark "
            f"{quote(mark)}; pass {as_option('decimal', OTHER_MARK[mark])}"
        )
    grouped = next((text for text in column.evidence.ambiguous if mark not in text), None)
    if grouped and not option and not column.evidence.proven:
        column.remarks.append(
            f"{quote(grouped)} was read as {parse_number(grouped, mark)}, going by the other "
            f"columns; otherwise pass {as_option('decimal', OTHER_MARK[mark])}"
        )


def _numeric_series(numbers: list[int | float], cells: Entries) -> pd.Series:
    integers = [number for number in numbers if isinstance(number, int)]
    is_large = max(map(abs, integers), default=0) > EXACT_INTEGERS
    if is_large and all(isinstance(number, int) or number.is_integer() for number in numbers):
        integers = [int(number) for number in numbers]
    if len(integers) < len(numbers) and not is_large:
        return cells.spread(numbers, np.nan, "float64")
    if len(integers) == len(numbers):
        for dtype in ("Int64", "UInt64"):
            limits = np.iinfo(dtype.lower())
            if limits.min <= min(integers) and max(integers) <= limits.max:
                values = cells.spread(integers, None, dtype)
                return values if values.hasnans else values.astype(limits.dtype)
    # No machine type holds these exactly.
    return cells.spread(numbers, None, object)


def _convert_dates(column: _Draft, cells: Entries, option: str | None, orders: set[str]) -> None:
    proven = column.orders or orders
    try:
        if cells.numbers:
            raise UnreadableDatesError(f"it holds dates, but {cells.numbers[0]} is a number")
        if option is None and len(column.orders or ()) > 1:
            raise UnreadableDatesError("some of its dates are day/month and some month/day")
        order = option or (next(iter(proven)) if len(proven) == 1 else None)
        values, column.remarks = parse_dates(cells.texts, order)
        column.values = pd.Series(values.array.take(cells.codes, allow_fill=True))
    except UnreadableDatesError as error:
        column.values, column.unreadable = cells.as_text(), str(error)
