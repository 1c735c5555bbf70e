"""A read in progress, and its result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.meter import Meter
from knuth_widget._files.notes import Note, Spelling
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.origin import Origin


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
    origin: Origin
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
