"""A table as its checks see it: each column in a plain form, and what the user has said of it."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.findings import Cells, Kind, Observation
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.label_counts import Labels, TextKind
from knuth_widget._diagnosis.profile.reference import Course, Reference
from knuth_widget._diagnosis.profile.role import QUANTITIES, Role, role_of_text
from knuth_widget._diagnosis.profile.written import looks_like_a_code
from knuth_widget._input.cells import codes_of
from knuth_widget._input.containers.chunk import to_chunk
from knuth_widget._input.containers.domain import Domain
from knuth_widget._wording import number, quote, span_of_time

T = TypeVar("T")
# A column of lists, say, or one that could not be read, is "other".
ColumnKind = Kind | TextKind | Literal["empty", "other"]


@dataclass(eq=False)
class ColumnData:
    position: int
    name: Any
    kind: ColumnKind
    # How many cells hold a value that is drawn, and how many are empty.
    n: int = 0
    missing: int = 0
    # The column as it was given. None for a Dask table, whose rows are never in memory.
    cells: Any = None
    # For a column that is binned: the same, or the cells of a text column that do read.
    values: Any = None
    domain: Domain | None = None
    # The step that the values are rounded to, in the terms of `numbers`.
    step: float | None = None
    distribution: Distribution | None = None
    # The least and the greatest of `numbers`.
    ends: tuple[float, float] = (0, 0)
    # Whether the rows are sorted by it, as they are by a counter.
    is_running: bool = False
    course: Course | None = None
    # For text, and for true and false.
    labels: Labels | None = None
    # The same before the file's reader trimmed them, if that changed any.
    untrimmed: Labels | None = None
    # For a column of text that is mostly numbers or dates: the cells that are not.
    unread: Labels | None = None
    # Why it is not binned, as a sentence.
    reason: str = ""
    # What the checks of its values saw. Their `places` are on its ruler: see `to_numbers`.
    observations: tuple[Observation, ...] = ()
    to_numbers: Callable[[Floats], Floats] | None = None
    # Gives the positions of the rows that one of its `observations` is about.
    rows_of: Callable[[Observation], Ints] | None = None

    @property
    def is_binned(self) -> bool:
        return self.domain is not None

    @property
    def time(self) -> Literal["date", "duration"] | None:
        return None if self.domain is None else self.domain.time

    @cached_property
    def role(self) -> Role:
        """That of a binned column is set from its profile."""
        return role_of_text(self.name, self.kind, self.labels.texts if self.labels else ())

    @cached_property
    def numbers(self) -> Floats:
        """Of a binned column: a float for each row, NaN where there is no finite value.

        Durations are in seconds, and dates in seconds since 1970 (UTC). It must not be written to.
        """
        chunk = to_chunk(self.values)
        floats = chunk.values.astype(np.float64, copy=False)
        if chunk.domain.time:
            floats = floats / chunk.domain.ticks_per_second
        absent = chunk.absent | np.isinf(floats)
        return np.where(absent, np.nan, floats) if absent.any() else floats

    @cached_property
    def codes(self) -> Ints:
        """A whole number from zero for each row, equal where the cells are, and −1 if empty."""
        if self.labels is not None and self.labels.codes is not None:
            return self.labels.codes
        return codes_of(self.cells)

    def holding(self, numbers: Floats) -> "ColumnData":
        """A twin with other `numbers`."""
        twin, lost = copy(self), self.n - int(np.count_nonzero(~np.isnan(numbers)))
        twin.numbers, twin.n, twin.missing = numbers, self.n - lost, self.missing + lost
        return twin

    def empty_rows(self) -> Ints:
        return np.flatnonzero(self.codes < 0)

    def describe_cell(self, row: int) -> str:
        if self.is_binned and not np.isnan(self.numbers[row]):
            return self.describe(self.numbers[row])
        if self.labels is not None and self.codes[row] >= 0:
            return quote(self.labels.texts[self.codes[row]])
        return "an empty cell"

    def describe(self, value: float, digits: int = 6) -> str:
        """How one of `numbers` reads."""
        if self.domain is None or self.domain.time is None or not np.isfinite(value):
            return number(value, 15 if abs(value) < 1e15 and value % 1 == 0 else digits)
        if self.domain.time == "duration":
            return span_of_time(value)
        moment = pd.Timestamp(np.datetime64(round(value), "s"))
        if self.domain.zone is not None:
            moment = moment.tz_localize("UTC").tz_convert(self.domain.zone).tz_localize(None)
        if moment.hour == moment.minute == moment.second == 0:
            return str(moment).partition(" ")[0]
        # A file's times with offsets are read into UTC, and so differ from how they are written.
        return str(moment).removesuffix(":00") + (" UTC" if str(self.domain.zone) == "UTC" else "")


@dataclass(eq=False)
class TableData:
    columns: list[ColumnData]
    rows: int
    # A Dask table's columns have no `cells`, `numbers` or `codes`.
    is_chunked: bool = False
    # Nor can the checks go by rows in a dictionary whose columns differ in length.
    is_ragged: bool = False
    # The positions of the columns that `key=` and `order=` name. The time comes last in `order`.
    key: tuple[int, ...] | None = None
    order: tuple[int, ...] | None = None
    # The least and the greatest of `numbers` that `limits=` allows, by the column's position.
    limits: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    # Earlier deliveries, oldest first.
    references: tuple[Reference, ...] = ()
    # Columns that the last of them had and this table lacks. They are numbered on from its own.
    gone: tuple[str, ...] = ()
    is_file: bool = False
    # The levels of a pandas index. `key` and `order` may name them, by negative positions.
    levels: list[ColumnData] = field(default_factory=list)
    # Rows of a file that had another number of fields than the rest, and that number.
    uneven_rows: Mapping[int, int] = field(default_factory=dict)
    # What checks leave, by name and as plain JSON values, for the review of a later delivery.
    remembered: dict[str, Any] = field(default_factory=dict)
    _memo: dict[Any, Any] = field(default_factory=dict)

    @property
    def binned(self) -> list[ColumnData]:
        return [each for each in self.columns if each.is_binned]

    @cached_property
    def usable(self) -> list[ColumnData]:
        """The columns that hold something, as the checks across rows see them.

        A code such as −999 is no reading, and has a finding of its own. Here its cells are empty.
        """
        return [self._uncoded(each) for each in self.columns if each.n and each.kind != "other"]

    def _uncoded(self, column: ColumnData) -> ColumnData:
        codes = [
            value
            for seen in column.observations
            if seen.suspect and seen.cause == "code" and not column.time
            for value in self.places_of(seen).ravel().tolist()
            if looks_like_a_code(value) or value < 0
        ]
        if not codes:
            return column
        return column.holding(np.where(np.isin(column.numbers, codes), np.nan, column.numbers))

    @cached_property
    def quantities(self) -> list[ColumnData]:
        """The usable columns that measure or count something."""
        return [each for each in self.usable if each.role in QUANTITIES or each.time == "duration"]

    @property
    def names(self) -> list[Any]:
        return [*(each.name for each in self.columns), *self.gone]

    def at(self, position: int) -> ColumnData:
        return (self.levels if position < 0 else self.columns)[position]

    def rows_of(self, seen: Observation) -> Ints | None:
        """The rows that any finding is about, or None if it names none or they are not known."""
        if seen.rows is not None or self.is_chunked or not seen.has_rows:
            return seen.rows
        find, key = self.columns[seen.columns[0]].rows_of, (seen.columns, seen.places, seen.pick)
        if find is not None and key not in self._memo:
            self._memo[key] = find(seen)
        return self._memo.get(key)

    def faulty_cells(self, seen: Observation) -> tuple[Cells, ...]:
        """The cells that a finding shows to be wrong. Those beside a gap, say, are not."""
        if seen.cells is not None:
            return seen.cells
        # A value that was cut off is true as far as it goes. Leaving it out would bias the rest.
        if seen.cause in ("ceiling", "floor"):
            return ()
        rows = None
        if seen.pick_faulty is not None:
            rows = self.rows_of(replace(seen, pick=seen.pick_faulty))
        elif seen.check.rows_at_fault:
            rows = self.rows_of(seen)
        return () if rows is None else (Cells(seen.columns[0] if seen.columns else None, rows),)

    def faulty_rows(self, seen: Observation) -> Ints:
        """The ascending rows of its `faulty_cells`."""
        rows = [each.rows for each in self.faulty_cells(seen)]
        return rows[0] if len(rows) == 1 else np.unique(np.hstack([np.zeros(0, np.int64), *rows]))

    def places_of(self, seen: Observation) -> Floats:
        """The stretches of its main column's `numbers` that a finding names, a row for each."""
        if seen.values or not seen.places:
            return np.array(seen.values, dtype=np.float64).reshape(-1, 2)
        to_numbers = self.columns[seen.columns[0]].to_numbers
        assert to_numbers is not None
        return to_numbers(np.ravel(seen.places)).reshape(-1, 2)

    def once(self, work: Callable[["TableData"], T]) -> T:
        """The result of `work`, which several checks need, worked out only the first time."""
        if work not in self._memo:
            self._memo[work] = work(self)
        result: T = self._memo[work]
        return result


def positions_of(columns: Iterable[ColumnData]) -> tuple[int, ...]:
    """Of those that are the table's own, and no levels of its index."""
    return tuple(each.position for each in columns if each.position >= 0)
