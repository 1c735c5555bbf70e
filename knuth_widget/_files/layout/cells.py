"""What each cell and each row of a file looks like, before any column has a type."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from statistics import median_high, median_low

from knuth_widget._files.values.missing import MISSING
from knuth_widget._files.values.numerals import is_number
from knuth_widget._files.values.time_fields import DIGITS_TO_ZERO, is_time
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
# Fewer rows than this may be a title and its date, not a table.
SHORTEST_TABLE = 3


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
        self.filled = list(filter(None, self.cells))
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


def longest_run(rows: list[Record], *, prefer_first: bool = False) -> list[Record]:
    """The adjacent rows of one width that hold the most values. Without values, all the rows."""
    alike = groupby(rows, key=lambda row: len(row.cells) if row.values else 0)
    runs = [list(run) for width, run in alike if width]
    tables = [run for run in runs if prefer_first and len(run) >= SHORTEST_TABLE]
    return max(tables[:1] or runs, key=lambda run: sum(row.values for row in run), default=rows)


class Shape:
    """The usual row of data, against which any other row is judged."""

    def __init__(self, rows: list[Record], *, prefer_first: bool = False) -> None:
        self.run = longest_run(rows, prefer_first=prefer_first)
        # A header of years can be the first row of the run, so only its second half is used.
        model = self.run[len(self.run) // 2 :]
        counts = Counter(cell for row in model for cell in enumerate(row.kinds))
        usual = {
            at: kind for (at, kind), _ in counts.most_common()[::-1] if kind != CellKind.MISSING
        }
        #: The columns of numbers or times, each with its usual look.
        self.columns = {at: kind for at, kind in usual.items() if kind in VALUES}
        #: How many cells a usual row has filled.
        self.breadth = median_high(len(row.filled) for row in model)
        self.extent = max(row.extent for row in model)
        #: From one row to the next: 2 in a double-spaced file.
        self.spacing = median_low([b.number - a.number for a, b in pairwise(self.run)] or [1])
        self._words = {word for row in rows[rows.index(model[0]) :] for word in words_of(row)}

    def agreements(self, row: Record) -> int:
        """How many of the row's values stand where such values belong."""
        return sum(self.columns.get(at) is kind for at, kind in enumerate(row.kinds))

    def clashes(self, row: Record) -> list[str]:
        """The cells that stand among values and look unlike them."""
        return [
            row.cells[at]
            for at, kind in enumerate(row.kinds)
            if kind is not CellKind.MISSING and self.columns.get(at, kind) is not kind
        ]

    def fills_columns(self, row: Record) -> bool:
        """Whether the row has values where they belong, and a label first, as "# of staff" is."""
        is_full = len(row.cells) == len(self.run[-1].cells)
        return is_full and self.agreements(row) > 0 and not self.clashes(row)

    def is_comment(self, row: Record) -> bool:
        return row.is_comment and not self.fills_columns(row)

    def could_be_data(self, row: Record) -> bool:
        words = [at for at, kind in enumerate(row.kinds) if kind is CellKind.WORD]
        is_label = row.filled[0].endswith((":", "=")) and row.filled[0] != ":"
        is_narrow = len(row.cells) < self.breadth and (len(row.cells) == 1 or words)
        is_title = words and len(row.filled) == 1
        is_wordy = any(at in self.columns for at in words)
        return not (self.is_comment(row) or is_label or is_narrow or is_title or is_wordy)

    def is_data(self, row: Record) -> bool:
        is_full = 2 * len(row.filled) > self.breadth
        return is_full and self.agreements(row) > 0 and self.could_be_data(row)

    def is_heading(self, row: Record) -> bool:
        """Whether the row has different words above most of the values, and no value itself."""
        clashes = self.clashes(row)
        reached = sum(at < row.extent for at in self.columns)
        is_varied = len(set(clashes)) > 1 or len(clashes) == 1 < len(row.filled)
        return is_varied and 2 * len(clashes) > reached and not self.agreements(row)

    def recurs(self, row: Record) -> bool:
        """Whether one of the row's words, give or take its digits, is also among the data."""
        return not self._words.isdisjoint(words_of(row))


def words_of(row: Record) -> set[tuple[int, str]]:
    found = (at for at, kind in enumerate(row.kinds) if kind is CellKind.WORD)
    return {(at, row.cells[at].translate(DIGITS_TO_ZERO)) for at in found}
