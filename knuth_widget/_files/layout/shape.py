"""What a table's rows of data look like, going by the longest run of rows that are alike."""

from collections import Counter
from itertools import groupby, pairwise
from statistics import median_high, median_low

from knuth_widget._files.layout.cells import VALUES, CellKind, Record
from knuth_widget._files.values.time_fields import DIGITS_TO_ZERO

# Fewer rows than this may be a title and its date, not a table.
SHORTEST_TABLE = 3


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
