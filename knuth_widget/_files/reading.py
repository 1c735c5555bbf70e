"""A read in progress, its result, and what the file held before any of it was converted."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.libraries import library
from knuth_widget._files.meter import Meter
from knuth_widget._files.notes import Note, Spelling
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.values.missing import MISSING
from knuth_widget._files.values.numerals import is_number

# A float holds any number of this many digits.
FLOAT_DIGITS = 15


@dataclass(frozen=True)
class ReadContext:
    """What every step of one read shares."""

    options: ReadOptions
    meter: Meter
    #: Each step adds a sentence for each choice that it makes.
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Reading:
    """A table, with what its reader should know about how it was read."""

    frame: pd.DataFrame
    origin: "Origin"
    #: For each row and each column of `frame`: its record's number and its field in `origin`.
    numbers: Ints
    fields: Sequence[int]
    #: One sentence for each choice made along the way. Empty for a clean file.
    notes: tuple[str, ...]
    #: Column position -> why the column was left as text.
    unreadable: dict[int, str]
    #: Column position -> its cells as written, for text of which some cell was trimmed.
    untrimmed: dict[int, pd.Series] = field(default_factory=dict)
    #: Column position -> its numbers or times, for a column that was left as text although most
    #: of it reads. They are missing where a cell did not read.
    partly_read: dict[int, pd.Series] = field(default_factory=dict)
    #: The positions of the columns that look like numbers, and were kept as text.
    codes: frozenset[int] = frozenset()
    #: Row position -> its number of fields, where the other rows have another. A stray or a lost
    #: delimiter may have shifted its cells.
    uneven_rows: dict[int, int] = field(default_factory=dict)
    #: If no column holds numbers or times: the likely cause, and the option that mends it.
    why_no_column: str | None = None

    @property
    def place(self) -> str | None:
        """What `lines` counts: "line", "row" or "record"."""
        return self.origin.place or None

    @property
    def lines(self) -> Ints | None:
        """The line, sheet row or JSON record of each row, from 1. None if the format has none."""
        return self.numbers if self.place else None

    def typed(self, position: int, rows: Ints) -> list[str]:
        """A column's cells in these rows, as the file has them. An empty one is ""."""
        numbers, order = np.unique(self.numbers[rows], return_inverse=True)
        (cells,) = self.origin.cells([self.fields[position]], numbers)
        return [cell if isinstance(cell, str) else "" for cell in cells.take(order).tolist()]

    def worded(self, spell: Spelling) -> "Reading":
        """With each remedy spelt for another host, as by `Remedy.as_flag`."""
        return replace(
            self,
            notes=tuple(Note(note, spell=spell) for note in self.notes),
            unreadable={at: Note(why, spell=spell) for at, why in self.unreadable.items()},
            why_no_column=self.why_no_column and Note(self.why_no_column, spell=spell),
        )


class Origin:
    """A file's *records*, which are numbered from 1, and its *fields*, counted from 0.

    They are more than the rows and columns of its table: a total is a record, and an empty column
    without a name is a field. All are held in memory, so a later change to the file does no harm.
    """

    #: What the numbers count: "line", "row" or "record". It is "" where users see none.
    place: str
    #: For each field. It is "" for one that has none.
    names: list[str]
    #: Of every record but titles and the header.
    numbers: Ints
    #: Whether a cell may be null, which is then not the same as empty text.
    has_nulls = False

    def name(self, at: int) -> str:
        # macOS stores an accent as a character of its own, which no keyboard input would match.
        return unicodedata.normalize("NFC", self.names[at].strip())

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        """These fields as text, in the records with these rising numbers."""
        raise NotImplementedError

    def as_arrow(self, numbers: Ints, names: list[str]) -> Any:
        """These records in the file's own types. If it declares none, they are text."""
        arrow = library("pyarrow", "Parquet", "parquet")
        cells = self.cells(range(len(names)), numbers)
        return arrow.table(
            [arrow.array(each, arrow.string(), from_pandas=True) for each in cells], names
        )

    def restored(self, frame: pd.DataFrame, fields: Sequence[int], numbers: Ints) -> pd.DataFrame:
        """The table that was read, with each column as typed if reading changed what it says."""
        read = {at: frame.iloc[:, position] for position, at in enumerate(fields)}
        names = {at: self.name(at) for at in range(len(self.names))}
        names |= dict(zip(fields, frame.columns, strict=True))
        kept = [at for at, name in names.items() if name]
        columns = [
            read[at] if at in read and _says_the_same(read[at], cells) else self._gaps(cells)
            for at, cells in zip(kept, self.cells(kept, numbers), strict=True)
        ]
        return pd.concat(columns, axis=1, ignore_index=True).set_axis(
            [names[at] for at in kept], axis=1
        )

    def _gaps(self, cells: pd.Series) -> pd.Series:
        return cells if self.has_nulls else cells.mask(cells == "")


def text_column(cells: Iterable[str | None]) -> pd.Series:
    """In the string type that this pandas prefers."""
    return pd.Series(list(cells), dtype=object).infer_objects()


def _says_the_same(values: pd.Series, cells: pd.Series) -> bool:
    """1.50 is 1.5, and NA among numbers is a gap. But 12 kg is not 12, nor is -999 a gap."""
    is_read = values.notna()
    gaps = cells[~is_read].dropna().unique()
    if values.dtype.kind == "O" or not all(gap.strip() in MISSING for gap in gaps):
        return False
    if values.dtype.kind not in "iuf" or not is_read.any():
        return True
    is_long = ~cells[is_read].str.fullmatch(rf"[-+\d.,eE ]{{1,{FLOAT_DIGITS}}}").astype(bool)
    pairs = zip(values[is_read][is_long].tolist(), cells[is_read][is_long].tolist(), strict=True)
    return all(repr(value) == cell or _has_digits(value, cell.strip()) for value, cell in pairs)


def _has_digits(value: float, numeral: str) -> bool:
    def digits(text: str) -> str:
        return "".join(filter(str.isdigit, text.lower().partition("e")[0])).strip("0")

    typed = digits(numeral)
    return is_number(numeral) and typed == digits(f"{Decimal(value):.{max(len(typed) - 1, 0)}e}")
