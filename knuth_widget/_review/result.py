"""The review of a table, as a value that every report and the widget read."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Finding, Observation, worst_first
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._review.accepting import covers, own_handle
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.open_table import OpenTable

Status = Literal["suspect", "accepted", "warning", "info"]
# A column's position, or None for every column and for the table, with a code.
Accepted = frozenset[tuple[int | None, str]]

# Findings on more than this share of the rows overlap by chance.
MOST_GROUPED_SHARE = 0.4
# With more suspect findings than this, comparing their rows in pairs would take too long.
MOST_GROUPED = 200


@dataclass(frozen=True)
class TableReview:
    opened: OpenTable
    table: TableData
    # In the table's order.
    columns: tuple[ColumnReview, ...]
    # Worst first, whether accepted or not.
    observations: tuple[Observation, ...]
    omitted: tuple[NotChecked, ...]
    accepted: Accepted = frozenset()
    # The handles of findings that were accepted one by one, as they are on screen.
    accepted_alone: frozenset[str] = frozenset()

    def is_accepted(self, code: str, columns: tuple[int, ...]) -> bool:
        return any((position, code) in self.accepted for position in (None, *columns))

    def status(self, seen: Observation) -> Status:
        if self.is_accepted(seen.code, seen.columns) or self._covering(seen):
            return "accepted"
        return "suspect" if seen.suspect else seen.severity

    def names_of(self, columns: tuple[int, ...]) -> tuple[Any, ...]:
        return tuple(self._names[position] for position in columns)

    def handle(self, seen: Observation) -> str:
        """How `ignore=` and `--ignore` name every finding of its code in its main column."""
        return f"{self._names[seen.columns[0]]}:{seen.code}" if seen.columns else seen.code

    def handles(self, seen: Observation) -> list[str]:
        """All that accept it in `ignore=`. The first takes it alone, and the last is its code."""
        wide = (f"{name}:{seen.code}" for name in self.names_of(seen.columns))
        own = own_handle(self.handle(seen), seen, self.table)
        return list(dict.fromkeys([own, *self._covering(seen), *wide, seen.code]))

    def _covering(self, seen: Observation) -> list[str]:
        alike = [each for each in self.accepted_alone if each.startswith(f"{self.handle(seen)}[")]
        own = own_handle(self.handle(seen), seen, self.table) if alike else ""
        return sorted(each for each in alike if covers(each, own, seen))

    @property
    def accepted_handles(self) -> list[str]:
        """What `ignore=` holds, in one form."""
        named = (code if at is None else f"{self._names[at]}:{code}" for at, code in self.accepted)
        return sorted({*named, *self.accepted_alone})

    def is_of_values(self, seen: Observation) -> bool:
        """Whether the checks of one column's values saw it, as they do in the explorer."""
        return seen.check.scope == "values" and seen.rows is None and not seen.is_news

    @property
    def suspects(self) -> list[Observation]:
        return [each for each in self.observations if self.status(each) == "suspect"]

    @property
    def findings(self) -> tuple[Finding, ...]:
        ranked = sorted(self.observations, key=lambda each: self.status(each) != "suspect")
        return tuple(
            replace(
                each.finding,
                columns=self.names_of(each.columns),
                accepted=self.status(each) == "accepted",
            )
            for each in ranked
        )

    def about(self, column: ColumnReview, *, alone: bool = False) -> list[Observation]:
        """The findings that touch a column, or those that touch it `alone`."""
        found = self._by_column[column.position]
        return [each for each in found if len(each.columns) == 1] if alone else list(found)

    def ranked(self, columns: list[ColumnReview], *, alone: bool = False) -> list[ColumnReview]:
        """By likely harm. `alone` goes on by the number of other findings, as the frame does."""

        def rank(column: ColumnReview) -> tuple[float, ...]:
            seen = self.about(column, alone=alone)
            statuses = [self.status(each) for each in seen]
            suspects = (each for each in seen if self.status(each) == "suspect")
            others = (-statuses.count("warning"), -statuses.count("info")) if alone else ()
            return *worst_first(suspects), *others, column.position

        return sorted(columns, key=rank)

    @property
    def binned(self) -> list[ColumnReview]:
        return self.ranked([each for each in self.columns if each.summary], alone=True)

    @property
    def skipped(self) -> list[ColumnReview]:
        return [each for each in self.columns if not each.summary]

    @property
    def shown_omissions(self) -> list[NotChecked]:
        return [each for each in self.omitted if not each.is_routine]

    @cached_property
    def things(self) -> list[list[Observation]]:
        """The findings that are or were suspect, in groups that are about the same rows."""
        groups: list[tuple[Ints | None, list[Observation]]] = []
        for seen in (each for each in self.observations if each.suspect):
            is_comparable = seen.check.rows_at_fault and len(groups) < MOST_GROUPED
            rows = self.table.rows_of(seen) if is_comparable else None
            if rows is not None and len(rows) > MOST_GROUPED_SHARE * self.table.rows:
                rows = None
            same = next((group for held, group in groups if _are_same(held, rows)), None)
            if same is None:
                groups.append((rows, [seen]))
            else:
                same.append(seen)
        return [group for _, group in groups]

    @cached_property
    def _names(self) -> list[Any]:
        return self.table.names

    @cached_property
    def _by_column(self) -> dict[int, list[Observation]]:
        found = defaultdict(list)
        for seen in self.observations:
            for position in seen.columns:
                found[position].append(seen)
        return found


def _are_same(one: Ints | None, other: Ints | None) -> bool:
    """Two findings are one thing to look at if they share half of the rows of the larger."""
    if one is None or other is None:
        return False
    fewer, more = sorted((len(one), len(other)))
    return 0 < more <= 2 * fewer and 2 * len(np.intersect1d(one, other, assume_unique=True)) >= more
