"""Rows that repeat an earlier row in every column. They belong to the table, not to a column."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import INCOMPLETE, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import percent, plural

# Columns depend on each other, so chance makes far more copies than independence predicts.
BEYOND_CHANCE = 100


@table_check(Check("duplicates", "table", INCOMPLETE, rows_at_fault=True, is_of_table=True))
def check_duplicates(table: TableData) -> Iterator[Observation]:
    repeated, originals = duplicate_rows(table)
    copies, rows = len(repeated), table.rows
    if not copies:
        return
    columns = [each.codes + 1 for each in table.columns]
    matching = [float(np.square(np.bincount(codes) / rows).sum()) for codes in columns]
    is_chance = BEYOND_CHANCE * math.prod(matching) * rows**2 / 2 > copies
    is_suspect = not is_chance and not _nearly_match(columns, int(np.argmin(matching)), copies)
    if is_chance:
        advice = "These columns have few enough values for that to be chance."
    elif is_suspect:
        advice = "Check whether they were entered twice."
    else:
        advice = "As many others differ from one in a single column, so they may be real."
    yield Observation(
        "duplicates",
        warning_if(is_suspect),
        f"{plural(copies, 'row')} of {rows:,} ({percent(copies / rows)}) "
        f"{'repeats' if copies == 1 else 'repeat'} an earlier row in every column. {advice}",
        extent=copies / rows,
        rows=repeated,
        beside=originals,
    )


def duplicate_rows(table: TableData) -> tuple[Ints, Ints]:
    """The positions of the rows that repeat an earlier one, and of the first that each repeats.

    A lone column's repeats are its own, and no row's.
    """
    none = np.zeros(0, dtype=np.int64)
    if len(table.columns) < 2:
        return none, none
    groups, rows = table.columns[0].codes + 1, np.arange(table.rows)
    for column in table.columns[1:]:
        # Only rows that still have a twin go on, so most tables end after a few columns.
        has_twin = np.bincount(groups)[groups] > 1
        rows, groups = rows[has_twin], groups[has_twin]
        if not len(rows):
            return none, none
        groups = _joined(groups, column.codes[rows] + 1)
    firsts = rows[np.unique(groups, return_index=True)[1]][groups]
    return rows[rows != firsts], firsts[rows != firsts]


def _nearly_match(columns: list[Ints], most_varied: int, copies: int) -> bool:
    """Where rows match by chance, still more of them match in all but the most varied column."""
    rows = len(columns[0])
    groups = np.zeros(rows, dtype=np.intp)
    for codes in columns[:most_varied] + columns[most_varied + 1 :]:
        groups = _joined(groups, codes)
    return rows - (int(groups.max()) + 1) >= 2 * copies


def _joined(groups: Ints, codes: Ints) -> Ints:
    return np.asarray(pd.factorize(groups.astype(np.int64) * (int(codes.max()) + 1) + codes)[0])
