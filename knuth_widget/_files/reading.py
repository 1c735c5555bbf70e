"""A read in progress, and its result."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.meter import Meter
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
