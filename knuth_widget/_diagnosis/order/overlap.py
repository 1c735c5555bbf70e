"""One fault is one finding: what has been said already, and what a new finding says better."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from knuth_widget._arrays import Ints, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_data import ColumnData, TableData

T = TypeVar("T")

COVERED_SHARE = 0.9  # A finding with so many of its rows in another is about the same fault.


def already_named(table: TableData, columns: Sequence[ColumnData], rows: Ints) -> Mask:
    """For each of `rows`, whether a suspect finding blames its cell in one of the `columns`."""
    named, positions = np.zeros(len(rows), dtype=bool), {each.position for each in columns}
    for each in table.found:
        is_blame = each.suspect and each.check.rows_at_fault and each.code != "repeated_key"
        if is_blame and not positions.isdisjoint(each.columns):
            blamed = table.rows_of(each)
            named |= False if blamed is None else np.isin(rows, blamed)
    return named


def supersede(table: TableData, new: Observation, codes: Sequence[str]) -> Observation:
    """Findings of these `codes` on the same cells stay, but are no longer suspect."""
    for i, old in enumerate(table.found):
        if old.suspect and old.code in codes and set(old.columns) <= set(new.columns):
            rows = table.rows_of(old)
            if rows is None or not len(rows) or new.rows is None:
                continue
            if np.isin(rows, new.rows).mean() >= COVERED_SHARE:
                table.found[i] = replace(old, is_benign=True)
    return new


def sharing_rows(items: Sequence[T], rows_of: Callable[[T], Ints]) -> list[list[T]]:
    """In groups, each item with half of its rows or more among those of the larger ones."""
    groups: list[tuple[set[int], list[T]]] = []
    for item in sorted(items, key=lambda each: -len(rows_of(each))):
        rows = set(rows_of(item).tolist())
        same = next((each for each in groups if 2 * len(rows & each[0]) >= len(rows)), None)
        if same is None:
            groups.append(same := (set(), []))
        same[0].update(rows)
        same[1].append(item)
    return [members for _, members in groups]
