"""A read in progress, and its result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.meter import Meter
from knuth_widget._files.notes import Note, Spelling
from knuth_widget._files.options import ReadOptions


@dataclass(frozen=True)
class ReadContext:
    """What every step of one read shares."""

    options: ReadOptions
    meter: Meter
    #: Each step adds a sentence for each choice that it makes.
    notes: list[str] = field(default_factory=list)
    #: Whether a few rows with too many fields are read, and listed as uneven, or refuse the file.
    keeps_long_rows: bool = False
    #: If given, a sheet or JSON puts its cells here by row number, and any names under 0.
    stored_rows: dict[int, Sequence[Any]] | None = None


class Origin:
    """What a file holds, before any of it is converted."""

    #: What the numbers of its rows count: "line", "row" or "record".
    place: str

    def cells(self, fields: Sequence[int], numbers: Ints) -> list[pd.Series]:
        """These columns of the file as typed, in the rows with these rising numbers."""
        raise NotImplementedError


@dataclass(frozen=True)
class Reading:
    """A table, with what its reader should know about how it was read."""

    frame: pd.DataFrame
    #: One sentence for each choice made along the way. Empty for a clean file.
    notes: tuple[str, ...]
    #: Column position -> why the column was left as text.
    unreadable: dict[int, str]
    #: Column position -> its cells as written, for text of which some cell was trimmed.
    untrimmed: dict[int, pd.Series] = field(default_factory=dict)
    #: Column position -> its numbers or times, for a column that was left as text although most
    #: of it reads. They are missing where a cell did not read.
    partly_read: dict[int, pd.Series] = field(default_factory=dict)
    #: Row position -> its number of fields, where the other rows have another. A stray or a lost
    #: delimiter may have shifted its cells.
    uneven_rows: dict[int, int] = field(default_factory=dict)
    #: The line, sheet row or JSON record of each row, from 1. None for a format that has none.
    lines: Ints | None = None
    #: If no column holds numbers or times: the likely cause, and the option that mends it.
    why_no_column: str | None = None
    origin: Origin | None = None
    #: For each column, its position in the file, which may also have empty ones.
    fields: Sequence[int] = ()

    @property
    def place(self) -> str | None:
        """What `lines` counts: "line", "row" or "record"."""
        return None if self.origin is None else self.origin.place

    def typed(self, position: int, rows: Ints) -> list[str]:
        """A column's cells in these rows, as the file has them. An empty one is ""."""
        if self.origin is None or self.lines is None or not len(rows):
            return ["" if x is None else x for x in as_texts(self.frame.iloc[rows, position])]
        numbers, order = np.unique(self.lines[rows], return_inverse=True)
        return list(self.origin.cells([self.fields[position]], numbers)[0].take(order).tolist())

    def worded(self, spell: Spelling) -> "Reading":
        """With each remedy spelt for another host, as by `Remedy.as_flag`."""
        return replace(
            self,
            notes=tuple(Note(note, spell=spell) for note in self.notes),
            unreadable={at: Note(why, spell=spell) for at, why in self.unreadable.items()},
            why_no_column=self.why_no_column and Note(self.why_no_column, spell=spell),
        )


def as_texts(column: pd.Series) -> list[str | None]:
    """Stored values as text. A whole number has no point, and a missing value is None."""
    texts = column.astype(str)
    texts = texts.str.removesuffix(".0") if column.dtype.kind == "f" else texts
    return list(texts.astype(object).where(column.notna(), None))
