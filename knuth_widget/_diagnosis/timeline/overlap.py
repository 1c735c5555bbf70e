"""One fault is one finding: what has been said already, and what a new finding says better."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.written import looks_like_a_code
from knuth_widget._diagnosis.sampling import percentile, sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData

T = TypeVar("T")

COVERED_SHARE = 0.7  # A finding with so many of its rows in another is about the same fault.
PILE_SHARE = 0.1  # A repeated value is not the cause of a fault that fewer of its rows have.


def already_named(
    table: TableData, columns: Sequence[ColumnData], rows: Ints, *, is_proof: bool = False
) -> Mask:
    """For each of `rows`, whether a suspect finding accounts for its cell in one of `columns`.

    That a value lies far out is only a hint, so `outliers` accounts for it only if it is absurd.
    Where the new evidence `is_proof`, as a broken sum is, it must be a code too.
    """
    named, positions = np.zeros(len(rows), dtype=bool), {each.position for each in columns}
    for each in table.found:
        is_blame = each.suspect and each.check.rows_at_fault and each.code != "repeated_key"
        if is_blame and not positions.isdisjoint(each.columns):
            blamed = table.rows_of(each)
            if blamed is None:
                continue
            is_blamed = np.isin(rows, blamed)
            is_by_chance = each.code == "point_mass" and is_blamed.sum() < PILE_SHARE * len(blamed)
            if each.code == "outliers" or is_by_chance:
                column = table.columns[each.columns[0]]
                is_blamed[is_blamed] = _are_absurd(column, rows[is_blamed], is_proof)
            named |= is_blamed
    return named


def _are_absurd(column: ColumnData, rows: Ints, only_codes: bool) -> Mask:
    """Further outside the usual range than that is wide. A code repeats, or is all nines."""
    some, values = column.numbers[sample_of(len(column.numbers))], column.numbers[rows]
    low, high = percentile(some, 0.03), percentile(some, 0.97)
    is_far = (values < 2 * low - high) | (values > 2 * high - low)
    if only_codes:
        is_far &= pd.Series(values).duplicated(keep=False).to_numpy()
    return np.asarray(is_far | np.isin(np.abs(values), 10.0 ** np.arange(2, 10) - 1))


def missing_codes(table: TableData, column: ColumnData) -> Floats:
    """A value such as −200 or 999, if one has been found to stand for a missing reading."""
    found = [each for each in column.observations if each.suspect and each.cause == "code"]
    values = table.places_of(found[0])[:1, 0].tolist() if found else []
    return np.array([each for each in values if each < 0 or looks_like_a_code(each)])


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
