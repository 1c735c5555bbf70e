"""Rows that repeat an earlier row in every column. They belong to the table, not to a column."""

import math
from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._input.tables import Table
from knuth_widget._wording import percent, plural

# Columns depend on each other, so chance makes far more copies than independence predicts.
BEYOND_CHANCE = 100


def check_duplicates(table: Table) -> Observation | None:
    """For a table in memory. A lone column's repeats are its own, and no row's."""
    copies = len(duplicate_rows(table))
    if not copies:
        return None
    columns = [_codes(table.at(position)) for position in range(len(table.names))]
    rows = len(columns[0])
    matching = [float(np.square(np.bincount(codes) / rows).sum()) for codes in columns]
    is_chance = BEYOND_CHANCE * math.prod(matching) * rows**2 / 2 > copies
    is_suspect = not is_chance and not _nearly_match(columns, int(np.argmin(matching)), copies)
    if is_chance:
        advice = "These columns have few enough values for that to be chance."
    elif is_suspect:
        advice = "Check whether they were entered twice."
    else:
        advice = "As many others differ from one in a single column, so they may be real."
    return Observation(
        "duplicates",
        warning_if(is_suspect),
        f"{plural(copies, 'row')} of {rows:,} ({percent(copies / rows)}) "
        f"{'repeats' if copies == 1 else 'repeat'} an earlier row in every column. {advice}",
        extent=copies / rows,
    )


def duplicate_rows(table: Table) -> Ints:
    """The positions of the rows that repeat an earlier one."""
    none = np.zeros(0, dtype=np.int64)
    if len(table.names) < 2:
        return none
    groups = _codes(table.at(0))
    size, rows = len(groups), np.arange(len(groups))
    for position in range(1, len(table.names)):
        # Only rows that still have a twin go on, so most tables end after a column or two.
        has_twin = np.bincount(groups)[groups] > 1
        rows, groups = rows[has_twin], groups[has_twin]
        if not len(rows) or len(codes := _codes(table.at(position))) != size:
            return none
        groups = _joined(groups, codes[rows])
    return np.delete(rows, np.unique(groups, return_index=True)[1])


def _nearly_match(columns: list[Ints], most_varied: int, copies: int) -> bool:
    """Where rows match by chance, still more of them match in all but the most varied column."""
    rows = len(columns[0])
    groups = np.zeros(rows, dtype=np.intp)
    for codes in columns[:most_varied] + columns[most_varied + 1 :]:
        groups = _joined(groups, codes)
    return rows - (int(groups.max()) + 1) >= 2 * copies


def _joined(groups: Ints, codes: Ints) -> Ints:
    return _codes(groups.astype(np.int64) * (int(codes.max()) + 1) + codes)


def _codes(column: Any) -> Ints:
    """A whole number from zero for each row, equal where the entries are. Missing ones match."""
    import pandas as pd

    try:
        entries = column if isinstance(column, pd.Series) else pd.Series(column)
        return np.asarray(pd.factorize(entries, use_na_sentinel=False)[0], dtype=np.intp)
    except (TypeError, ValueError, NotImplementedError):
        # Lists and the like cannot be hashed, and such a column tells every row apart.
        return np.arange(len(column))
