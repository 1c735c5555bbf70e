"""Rows that repeat an earlier row in every column. They belong to the table, not to a column."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array
from knuth_widget._diagnosis.checks import INCOMPLETE, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.rules.keys import repeats
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._input.containers.chunk import to_chunk
from knuth_widget._wording import percent, plural

# Columns depend on each other, so chance makes far more copies than independence predicts.
BEYOND_CHANCE = 100
# How often two rows match in one column is judged from about this many rows.
GLANCE_ROWS = 30_000
# A column is derived if others predict it to within this share of its standard deviation.
DERIVED_SCATTER = 0.02


@table_check(Check("duplicates", "table", INCOMPLETE, rows_at_fault=True, is_of_table=True))
def check_duplicates(table: TableData) -> Iterator[Observation]:
    """A lone column's repeats are its own, and no row's."""
    rows, columns = table.rows, []
    if len(table.columns) < 2:
        return
    hashes = np.zeros(rows, dtype=np.uint64)
    for i, column in enumerate(table.columns):
        columns.append(_as_bits(column))
        hashes += _hashed(columns[i], i)
        # Most tables' rows differ within a few columns, so look after 1, 2, 4 and so on.
        if i & (i + 1) == 0 and not _copies(hashes):
            return
    repeated, originals = repeats(pd.factorize(hashes)[0])
    if not (copies := len(repeated)):
        return
    matching = [_chance_to_match(each) for each in columns]
    pairs = math.prod(matching[at] for at in _underived(table, matching)) * rows**2 / 2
    varied, excuse = int(np.argmin(matching)), ""
    if BEYOND_CHANCE * pairs > copies:
        excuse = "These columns have few enough values for that to be chance."
    # Where rows match by chance, still more of them match in all but the most varied column.
    elif _copies(hashes - _hashed(columns[varied], varied)) >= 2 * copies:
        excuse = "As many others differ from one in a single column, so they may be real."
    yield Observation(
        "duplicates",
        warning_if(not excuse),
        f"{plural(copies, 'row')} of {rows:,} ({percent(copies / rows)}) "
        f"{'repeats' if copies == 1 else 'repeat'} an earlier row in every column.",
        subject="copies",
        advice=f"Check whether {'it was' if copies == 1 else 'they were'} entered twice.",
        excuse=excuse,
        extent=copies / rows,
        rows=repeated,
        beside=originals,
    )


def _underived(table: TableData, matching: list[float]) -> list[int]:
    """The positions of the columns, less those that follow from more varied ones.

    Rows that match in °C match in °F too, which is no further coincidence.
    """
    rows, kept = sample_of(table.rows), []
    known = np.ones((len(rows), 1))
    for at in np.argsort(matching, kind="stable").tolist():
        column = table.columns[at]
        if column.is_binned and not column.missing and np.isfinite(column.numbers[rows]).all():
            values = column.numbers[rows] / (np.abs(column.numbers[rows]).max() or 1)
            values = values - values.mean()
            # As ranks, for a logarithm or a square. As they are, for a sum.
            forms = np.column_stack([values, pd.Series(values).rank(pct=True) - 0.5])
            left = forms - known @ np.linalg.lstsq(known, forms, rcond=None)[0]
            if (left.std(axis=0) < DERIVED_SCATTER * forms.std(axis=0)).any():
                continue
            known = np.hstack([known, forms]) if known.shape[1] < min(len(rows) / 10, 60) else known
        kept.append(at)
    return kept


def _as_bits(column: ColumnData) -> Array:
    """64 bits for each row, which are equal where the cells are."""
    chunk = to_chunk(column.cells) if column.is_binned and column.unread is None else None
    if chunk is None or chunk.values.dtype.kind not in "iuf" or chunk.values.itemsize > 8:
        return column.codes.astype(np.int64, copy=False).view(np.uint64)
    values = chunk.values
    if values.dtype.kind == "f":
        # Zero has two signs, and NaN many forms.
        is_empty = np.isnan(values) if chunk.missing is None else np.isnan(values) | chunk.missing
        values = np.add(values, 0.0, dtype=np.float64)
        values[is_empty] = np.nan
        return values.view(np.uint64)
    if chunk.missing is not None and chunk.missing.any():
        return column.codes.astype(np.int64, copy=False).view(np.uint64)
    return values.astype(np.int64, copy=False).view(np.uint64)


def _hashed(bits: Array, position: int) -> Array:
    """Mixed with the position, so that two cells that change places change their row's sum."""
    return np.asarray(pd.util.hash_array(bits + np.uint64(position)) * np.uint64(2 * position + 1))


def _copies(hashes: Array) -> int:
    ordered = np.sort(hashes)
    return int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def _chance_to_match(bits: Array) -> float:
    """That two rows drawn at random are equal in this column. They may be the same row."""
    rows = len(bits)
    counts = np.unique(bits[:: rows // GLANCE_ROWS + 1], return_counts=True)[1]
    pairs = counts @ (counts - 1.0) / (counts.sum() * (counts.sum() - 1.0))
    return float(pairs + (1 - pairs) / rows)
