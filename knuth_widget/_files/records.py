"""Rows of cells, and what each cell looks like, before any column has a type."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from knuth_widget._files.dates import is_date
from knuth_widget._files.missing import MISSING
from knuth_widget._files.numerals import is_number
from knuth_widget._files.units import bare_numeral
from knuth_widget._wording import quote

# The outline is judged from this many rows at each end: more than any usual preamble, and few
# enough to inspect cell by cell.
SAMPLE_ROWS = 200
# In a very wide table the sample stops at this many cells...
SAMPLE_CELLS = 20_000
# ...but not before its later half lies below any title and header.
FEWEST_ROWS = 24

# "#N/A", "#DIV/0!", "#1" and "#ff0000" are cells, so a comment sign needs a space after it.
# "# of visits" is a column name.
COMMENT = re.compile(r"(?:#+|//|%+)(?:\s(?!of )|$)|##|```")
_CENSORED = re.compile(r"[<>≤≥~]=?\s?[-\d.,]+|n\.d\.|#[A-Z/0]+[!?]")


class Look(Enum):
    """What a cell looks like."""

    MISSING = auto()
    VALUE = auto()
    WORD = auto()


def look_of(text: str) -> Look:
    """Tell numbers, dates and their stand-ins from words that could be column names."""
    if text in MISSING:
        return Look.MISSING
    if is_number(text) or is_date(text) or is_number(bare_numeral(text)) or _CENSORED.match(text):
        return Look.VALUE
    return Look.WORD


@dataclass(frozen=True)
class Record:
    """One record of a text file or one row of a sheet."""

    #: The 1-based line or sheet row on which it starts.
    number: int
    #: Trimmed cells.
    cells: list[str]

    @cached_property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    @cached_property
    def looks(self) -> list[Look]:
        """What each cell looks like."""
        return [look_of(cell) for cell in self.cells]

    @cached_property
    def extent(self) -> int:
        """The number of cells up to the last one that is not empty."""
        return max((at + 1 for at, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_comment(self) -> bool:
        """Whether the row starts with a comment sign or a code fence."""
        if self.cells[:1] == ["%"]:  # Also a cell in a column of units.
            return Look.VALUE not in self.looks
        return bool(self.cells and COMMENT.match(self.cells[0]))

    def count(self, kind: Look, columns: frozenset[int]) -> int:
        """Count the cells of one kind in the given columns."""
        return sum(found is kind and at in columns for at, found in enumerate(self.looks))


def is_enough(rows: int, width: int) -> bool:
    """Whether a sample of this many rows can stop."""
    return rows >= SAMPLE_ROWS or (rows >= FEWEST_ROWS and rows * width >= SAMPLE_CELLS)


def describe(rows: list[Record], place: str) -> str:
    """Name a run of rows, with ``place`` "line" or "row", and show the first."""
    first = quote(" ".join(rows[0].filled))
    if len(rows) == 1:
        return f"{place} {rows[0].number} ({first})"
    return f"{place}s {rows[0].number} to {rows[-1].number} ({first}, ...)"
