"""A rule between columns, and how it tells the rows that break it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.profile.role import words_in
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._diagnosis.timeline.clocks import is_packed
from knuth_widget._input.rulers.calendar import DAY_SECONDS

Rows = Ints | slice
EVERY_ROW = slice(None)
DAY_LENGTHS = (24, 24 * 60, DAY_SECONDS)


@dataclass(frozen=True)
class Rule:
    """Its fields are stored in reports under these names, to be tried on the next delivery."""

    columns: tuple[ColumnData, ...]
    kind: str

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        """For each row, whether it breaks the rule and whether it keeps it. It may do neither."""
        raise NotImplementedError

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        """The name and the values of what to draw across, and of what to draw upwards."""
        return quantity(self.columns[:-1], rows), quantity(self.columns[-1:], rows)

    @property
    def breach(self) -> str:
        """What a row that breaks it has, to follow "3 rows have"."""
        raise NotImplementedError

    @property
    def subject(self) -> str:
        return subject_of(self.kind, [str(each.name) for each in self.columns])

    @cached_property
    def outcome(self) -> tuple[Ints, int]:
        """The rows that break it, and how many keep it."""
        breaks, keeps = self.test()
        return np.flatnonzero(breaks), int(np.count_nonzero(keeps))

    @property
    def broken_share(self) -> float:
        broken, kept = self.outcome
        return len(broken) / max(len(broken) + kept, 1)


def subject_of(kind: str, names: Sequence[str]) -> str:
    """What makes a rule the same in two tables. A formula may be solved for any of its columns."""
    return " ≤ ".join(names) if kind == "order" else f"{kind} of {', '.join(sorted(names))}"


def is_time_of_day(column: ColumnData, rows: Ints) -> bool:
    """A night shift ends at an earlier hour than it starts, so such times keep no order or line.

    They may be written as times, as 2359, or as the hours, minutes or seconds since midnight.
    """
    assert column.domain is not None
    low, high = column.ends
    if column.time or low < 0:
        return column.domain.is_time_of_day
    is_named = not {"time", "hour", "hr", "minute", "min"}.isdisjoint(words_in(column.name))
    is_packed_time = 2300 <= high <= 2400 and is_packed(column.numbers[rows])
    return is_packed_time or (is_named and any(0.9 * day <= high <= day for day in DAY_LENGTHS))


def quantity(columns: Sequence[ColumnData], rows: Rows) -> tuple[str, Floats]:
    """The name and the values of one column, or of the time from one to another."""
    first, last = columns[0], columns[-1]
    if len(columns) == 1:
        return str(first.name), first.numbers[rows]
    return f"the time from {first.name} to {last.name}", last.numbers[rows] - first.numbers[rows]


def logarithm(values: Floats) -> Floats:
    """NaN for what is not positive."""
    return np.log(np.where(values > 0, values, np.nan))
