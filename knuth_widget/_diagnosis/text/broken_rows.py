"""Rows whose cells are not in their columns: shifted by a stray delimiter, or a repeated header."""

import warnings
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._input.cells import as_series
from knuth_widget._wording import plural

# Broken rows are few. Of more candidates than this, only the first are looked at.
MOST_CANDIDATE_ROWS = 300
# A number belongs in a column if it lies this far inside the column's two ends, by rank.
TAIL_SHARE = 0.02
# It is astray only if it lies beyond that by this share of the column's range.
ASTRAY_MARGIN = 0.5
# A label belongs in a column if this many rows have it, one of which may be the broken one.
FEWEST_ALIKE = 3
# Among more columns than this, chance gives two signs too often, so three are needed.
WIDE_COLUMNS = 20


def broken_rows(table: TableData) -> Iterator[Observation]:
    """Looks at the rows that have text among numbers, or another number of fields than the rest."""
    unread = {
        each.position: each.unread.codes >= 0
        for each in table.columns
        if each.unread is not None and each.unread.n and each.unread.codes is not None
    }
    if not unread and not table.uneven_rows:
        return
    is_candidate = np.any([np.zeros(table.rows, dtype=bool), *unread.values()], axis=0)
    rows = [*table.uneven_rows, *np.flatnonzero(is_candidate).tolist()]
    rows = sorted(set(rows[:MOST_CANDIDATE_ROWS]))
    texts = [_texts(each, rows) for each in table.columns]
    belongs = cache(lambda at, text, margin=0: _belongs(table.columns[at], text, margin))
    known = {each.position for each in table.columns if each.labels or each.distribution}
    found: dict[str, dict[int, list[int]]] = {}
    for i, row in enumerate(rows):
        cells = [column[i] for column in texts]
        named = [at for at, name in enumerate(table.names[: len(cells)]) if cells[at] == str(name)]
        if len(named) > max(len(cells) / 2, 1):
            found.setdefault("header", {})[row] = [at for at in unread if unread[at][row]] or named
            continue
        astray = [
            at
            for at, cell in enumerate(cells)
            if cell and at in known and not belongs(at, cell, ASTRAY_MARGIN)
        ]
        spoilt = [at for at in unread if unread[at][row]]
        extra = table.uneven_rows.get(row, len(cells)) - len(cells)
        for side, step in (("right", -1), ("left", 1)):
            moved = [
                at for at in astray if 0 <= at + step < len(cells) and belongs(at + step, cells[at])
            ]
            # A cell that suits its neighbour may do so by chance, but hardly beside another sign.
            signs = len({*moved, *spoilt[:1]}) + (extra != 0)
            is_shown = bool(moved) and signs >= 2 + (len(cells) > WIDE_COLUMNS and not extra)
            # Only a stray delimiter makes a row longer, while a short one may just end early.
            if step * extra <= 0 and (is_shown or extra > 0):
                found.setdefault(side, {})[row] = sorted({*moved, *spoilt}) or [len(cells) - 1]
                break
    for kind, each in found.items():
        columns = tuple(dict.fromkeys(at for those in each.values() for at in those))
        yield Observation(
            "unreadable",
            "warning",
            _message(kind, len(each)),
            extent=1.5,
            columns=columns,
            rows=np.array(sorted(each)),
            explains_rows=True,
        )


def _message(kind: str, count: int) -> str:
    rows = plural(count, "row")
    if kind == "header":
        verb = "repeats" if count == 1 else "repeat"
        return f"{rows} {verb} the column names, as where files were joined."
    cause = "a stray delimiter" if kind == "right" else "a lost delimiter"
    return f"In {rows} the cells lie one column too far to the {kind}, as after {cause}."


def _texts(column: ColumnData, rows: list[int]) -> list[str]:
    if column.is_binned and column.unread is None and not column.time:
        return ["" if np.isnan(each) else repr(each) for each in column.numbers[rows].tolist()]
    cells = as_series(column.cells).iloc[rows]
    return ["" if gap else str(cell).strip() for cell, gap in zip(cells, cells.isna(), strict=True)]


def _belongs(column: ColumnData, text: str, margin: float) -> bool:
    if column.labels is not None:
        is_free = column.kind in ("identifier", "text") and np.isnan(_as_number(text, None))
        common = column.labels.texts[: int((column.labels.counts >= FEWEST_ALIKE).sum())]
        return is_free or text in common
    if column.distribution is None:
        return False
    low, high = map(column.distribution.quantile, (TAIL_SHARE, 1 - TAIL_SHARE))
    slack = margin * (high - low)
    return low - slack <= _as_number(text, column.time) <= high + slack


def _as_number(text: str, time: str | None) -> float:
    try:
        number = float(text)
    except ValueError:
        number = np.nan
    if time is None or not np.isnan(number):
        return np.nan if time else number
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if time == "duration":
            length = pd.to_timedelta(text, errors="coerce")
            return np.nan if pd.isna(length) else float(length.total_seconds())
        moment = pd.to_datetime(text, errors="coerce", utc=True)
    return np.nan if pd.isna(moment) else float(moment.timestamp())
