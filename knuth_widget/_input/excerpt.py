"""A few rows of a table, as text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.chunked.chunks import Chunks
from knuth_widget._input.containers.chunk import library_of
from knuth_widget._input.containers.objects import is_missing
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._input.tables import Table
from knuth_widget._wording import printable

# What fits under a plot. With these, an excerpt is at most about 20 kB of text.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 10, 30, 60


@dataclass(frozen=True)
class Excerpt:
    """`cells[i][j]` is the row at `positions[i]` in the column `names[j]`; "" if it is missing."""

    positions: list[int]
    names: list[str]
    cells: list[list[str]]
    # How many of the table's columns are not shown.
    more_columns: int


def first_rows(
    table: Table, positions: Ints | Sequence[int], *, lead: int | None = None, most: int = MOST_ROWS
) -> Excerpt:
    """The first `most` of `positions`. The column at `lead` comes first."""
    rows = [int(each) for each in positions[:most]]
    order = sorted(range(len(table.names)), key=lambda i: i != lead)[:MOST_COLUMNS]
    table = table.collected(order)
    columns = [[_text(cell) for cell in _cells(table.at(i), rows)] for i in order]
    names = [_shortened(str(table.names[i])) for i in order]
    cells = [list(row) for row in zip(*columns, strict=True)]
    return Excerpt(rows, names, cells, len(table.names) - len(order))


def _cells(column: Any, rows: list[int]) -> list[Any]:
    library = library_of(column)
    if library.startswith("dask") or isinstance(column, Chunks):
        raise NoRowsError(CHUNKED)
    if library == "xarray":
        column = column.variable
    cells = []
    for row in rows:
        try:
            cell = getattr(column, "iloc", column)[row]
            if library == "xarray":
                cell = cell.to_numpy()[()]
            cells.append(cell.as_py() if library == "pyarrow" else cell)
        except (TypeError, ValueError, LookupError, OverflowError):
            cells.append(None)  # A dictionary's entries need not be columns, or equally long.
    return cells


def _text(cell: Any) -> str:
    if is_missing(cell):
        return ""
    if isinstance(cell, float):
        # Fifteen digits hide the noise of arithmetic, as in 0.30000000000000004.
        return f"{cell:.15g}"
    if isinstance(cell, np.datetime64):
        return str(np.datetime_as_string(cell, unit="auto")).replace("T", " ")
    text = str(cell[: LONGEST_CELL + 1] if isinstance(cell, str | bytes | list) else cell)
    return _shortened(text.removesuffix(" 00:00:00") if hasattr(cell, "year") else text)


def _shortened(text: str) -> str:
    text = printable(text[: LONGEST_CELL + 1])
    return text if len(text) <= LONGEST_CELL else text[: LONGEST_CELL - 1] + "…"
