"""Rows of cells, and what each cell looks like, before any column has a type."""

import datetime as dt
import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property, lru_cache

from knuth_widget._files.values.missing import MISSING
from knuth_widget._files.values.numerals import is_number
from knuth_widget._files.values.time_fields import is_time
from knuth_widget._files.values.units import bare_numeral
from knuth_widget._wording import quote

# A table is judged from this many rows at each end: more than any usual preamble, and few
# enough to inspect cell by cell.
SAMPLE_ROWS = 500
# In a wide table the sample stops early, at this many cells.
SAMPLE_CELLS = 20_000
# Even there it has this many rows, so that it reaches well below any title and header.
FEWEST_ROWS = 24

# "#N/A", "#DIV/0!", "#1" and "#ff0000" are cells, so a comment sign needs a space after it.
# "# of visits" is a column name.
COMMENT = re.compile(r"(?:#+|//|%+|\\)(?:\s(?!of )|$)|##|```")
_CENSORED = re.compile(r"[<>≤≥~]=?\s?[-\d.,]+|n\.d\.|#[A-Z/0]+[!?]")


class CellKind(Enum):
    """What a cell looks like."""

    MISSING = auto()
    NUMBER = auto()
    #: A number with a unit.
    MEASURE = auto()
    TIME = auto()
    WORD = auto()


VALUES = (CellKind.NUMBER, CellKind.MEASURE, CellKind.TIME)


@lru_cache(maxsize=SAMPLE_CELLS, typed=True)
def kind_of(field: object) -> CellKind:
    """Tell numbers, dates and their stand-ins from words that could be column names."""
    if not isinstance(field, str):
        return (
            CellKind.TIME
            if isinstance(field, dt.date | dt.time | dt.timedelta)
            else CellKind.NUMBER
        )
    if is_number(field) or _CENSORED.match(field):
        return CellKind.NUMBER
    if is_time(field):
        return CellKind.TIME
    return CellKind.MEASURE if is_number(bare_numeral(field)) else CellKind.WORD


class Record:
    """One record of a text file or one row of a sheet. Its fields are text or stored values."""

    def __init__(self, number: int, fields: Sequence[object], missing: frozenset[str] = MISSING):
        #: The 1-based line or sheet row on which it starts.
        self.number = number
        self.cells = [str(field).strip() for field in fields]
        self.filled = [cell for cell in self.cells if cell]
        self.fields, self._missing = fields, missing

    @cached_property
    def kinds(self) -> list[CellKind]:
        return [
            CellKind.MISSING if cell in self._missing else kind_of(cell if type(f) is str else f)
            for cell, f in zip(self.cells, self.fields, strict=True)
        ]

    @cached_property
    def values(self) -> int:
        """How many cells are numbers or times."""
        return sum(map(self.kinds.count, VALUES))

    @cached_property
    def extent(self) -> int:
        """The number of cells up to the last one that is not empty."""
        return max((at + 1 for at, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_comment(self) -> bool:
        """Whether the row starts with a comment sign or a code fence."""
        if self.cells[:1] == ["%"]:  # Also a cell in a column of units.
            return not self.values
        return bool(self.cells and COMMENT.match(self.cells[0]))


def is_enough(rows: int, width: int) -> bool:
    """Whether a sample of this many rows can stop."""
    return rows >= SAMPLE_ROWS or (rows >= FEWEST_ROWS and rows * width >= SAMPLE_CELLS)


def describe(rows: list[Record], place: str) -> str:
    """Name a run of rows, with `place` "line" or "row", and show the first."""
    first = quote(" ".join(rows[0].filled))
    if len(rows) == 1:
        return f"{place} {rows[0].number} ({first})"
    return f"{place}s {rows[0].number} to {rows[-1].number} ({first}, ...)"
