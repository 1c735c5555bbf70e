"""Read rows of cells that may be stored as numbers or times: a sheet, or JSON's arrays."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.columns import build_reading
from knuth_widget._files.draft import Draft
from knuth_widget._files.layout.cells import SAMPLE_ROWS, VALUES, Record, is_enough
from knuth_widget._files.layout.footer import count_table_rows
from knuth_widget._files.layout.header import find_outline
from knuth_widget._files.limits import check_table
from knuth_widget._files.reading import Origin, ReadContext, Reading, text_column
from knuth_widget._files.values.dates import spelt
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import plural

Rows = Mapping[int, Sequence[Any]]

# A sheet holds a table if one column has this many values. A cover sheet has a date and a version.
TABLE_VALUES = 3
# The day that spreadsheets number 0.
EPOCH = dt.datetime(1899, 12, 30)
# Excel counts a 29 February 1900 that never was, so for earlier dates day 0 is a day later.
EPOCH_IN_1900 = dt.datetime(1899, 12, 31)
# Day 0 in workbooks that use the 1904 date system.
MAC_EPOCH = dt.datetime(1904, 1, 1)
# Among times of day, a date this near an epoch is a duration that is negative or over a day.
NEAR_EPOCH = dt.timedelta(days=50)


@dataclass
class StoredRows(Origin):
    place: str
    names: list[str]
    numbers: Ints
    #: Gives each record's cells, by its number. None is a null.
    rows: Callable[[], Rows]
    has_nulls: bool = False

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        rows = list(map(self.rows().__getitem__, numbers.tolist()))
        return [text_column(as_text(row[at]) for row in rows) for at in fields]


class Sheet:
    """The rows that are not empty, by number, without the empty columns at the left."""

    def __init__(self, rows: Iterable[Sequence[Any]]) -> None:
        """An empty cell is ""."""
        kept = {
            number: row for number, row in enumerate(rows, start=1) if any(map(_is_filled, row))
        }
        width = max(map(len, kept.values()), default=0)
        check_table(width, len(kept))
        margin = 0
        while kept and not any(
            map(_is_filled, (c for r in kept.values() for c in r[margin : margin + 1]))
        ):
            margin += 1
        self.margin = margin
        self.rows = {
            number: [*row[margin:], *[""] * (width - len(row))]
            if margin or len(row) < width
            else row
            for number, row in kept.items()
        }

    def count_values(self) -> tuple[int, int]:
        """Among the first rows: the most values in one column, up to a table's, and in all."""
        rows = self._sample(self.rows, frozenset())
        found = Counter(at for row in rows for at, kind in enumerate(row.kinds) if kind in VALUES)
        return min(max(found.values(), default=0), TABLE_VALUES), found.total()

    def read(self, context: ReadContext, written: Callable[[], Rows] | None = None) -> Reading:
        """`written` gives the same rows as text, if the file has them so."""
        options, notes, missing = context.options, context.notes, context.options.missing_marks
        numbers = [number for number in self.rows if number >= (options.header or 0)]
        outline = find_outline(
            self._sample(numbers or self.rows, missing), options.header, "row", notes
        )
        numbers = [number for number in numbers if number >= outline.start]
        every = np.array([*outline.strays, *numbers])
        count = count_table_rows(
            np.array(numbers),
            lambda some: self._sample(some.tolist(), missing),
            outline,
            "row",
            notes,
        )
        numbers = numbers[:count]
        headings = [self.rows[row.number] for row in outline.headings if row.filled[1:]]
        kept = [number for number in numbers if self.rows[number] not in headings] or numbers
        if repeats := len(numbers) - len(kept):
            notes.append(f"Skipped {plural(repeats, 'row')} among the data that repeat the header.")
        width = len(self.rows[kept[0]])
        names = [*(outline.names or []), *[""] * width][:width]
        origin = StoredRows("row", names, every, cache(written or self.rows.copy), bool(written))
        return build_reading(self._drafts, context, origin, np.array(kept))

    def _drafts(self, numbers: Ints) -> list[Draft]:
        rows = map(self.rows.__getitem__, numbers.tolist())
        return list(map(as_draft, zip(*rows, strict=True)))

    def _sample(self, numbers: Iterable[int], missing: frozenset[str]) -> list[Record]:
        sample = []
        for number in islice(numbers, SAMPLE_ROWS):
            sample.append(Record(number, list(map(_plain, self.rows[number])), missing | {""}))
            if is_enough(len(sample), len(self.rows[number])):
                break
        return sample


def as_draft(cells: Sequence[Any]) -> Draft:
    """A column of one stored type is finished at once. Any other keeps its cells."""
    held = np.array(cells, dtype=object)
    is_present = held != ""
    present = held[is_present]
    types = set(map(type, present))
    if types and types <= {dt.date, dt.datetime}:
        times = np.full(len(held), "NaT", "datetime64[us]")
        times[is_present] = present
        return Draft(pd.Series(times))
    if types <= {float} or (types <= {int, float} and max(map(abs, present)) < EXACT_INTEGERS):
        numbers = np.full(len(held), np.nan)
        numbers[is_present] = known = present.astype(float)
        if types and (np.abs(known) < EXACT_INTEGERS).all() and (known == known.round()).all():
            return Draft(pd.Series(numbers).astype("int64" if is_present.all() else "Int64"))
        return Draft(pd.Series(numbers))
    plain = list(cells) if types == {str} else list(map(_plain, cells))
    if not types.isdisjoint({dt.time, dt.timedelta}):
        lengths = [_since_epoch(cell) if isinstance(cell, dt.date) else cell for cell in plain]
        plain = plain if any(isinstance(cell, dt.date) for cell in lengths) else lengths
    return Draft(pd.Series(plain, dtype=object), is_stored_text=types == {str})


def as_text(cell: Any) -> str | None:
    """A stored cell as it would be typed."""
    if cell is None or type(cell) is str:
        return cell
    text = spelt(_plain(cell))
    return text.removesuffix(" 00:00:00") if isinstance(cell, dt.date) else text


def _is_filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def _plain(cell: Any) -> Any:
    """2.0 as 2, a date as a datetime, and True as text, which would otherwise be merged with 1."""
    if type(cell) is float and cell.is_integer() and abs(cell) < EXACT_INTEGERS:
        return int(cell)
    if type(cell) is dt.date:
        return dt.datetime.combine(cell, dt.time())
    return str(cell) if type(cell) is bool else cell


def _since_epoch(moment: Any) -> Any:
    epoch = MAC_EPOCH if moment.year > 1901 else EPOCH_IN_1900 if moment > EPOCH else EPOCH
    return moment - epoch if abs(moment - epoch) < NEAR_EPOCH else moment
