"""A few rows of a table, as text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.chunked.chunks import Chunks
from knuth_widget._input.containers.chunk import is_pandas, library_of
from knuth_widget._input.containers.objects import is_missing
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._input.tables import GLANCE_ROWS, Table
from knuth_widget._wording import printable

MOST_ROWS = 10  # What fits under a plot. Further rows come a page at a time.
MOST_COLUMNS = 30  # With LONGEST_CELL, this keeps a page to about 20 kB of text.
LONGEST_CELL = 60  # Characters.
LONGEST_NAME = 300  # Characters. The browser shortens names further, and keeps them distinct.
MOST_IDENTIFIERS = 3  # Columns that a table too wide to show whole has moved to the front.
# The last word of a name such as "order_id", "OrderID" or "Case number".
_KEY_WORD = re.compile(r"(?i:(?:^|[\W_])(?:id|uuid|guid|key|no|number|name))\W*$|[a-z]I[Dd]$")


@dataclass(frozen=True)
class Excerpt:
    """`cells[i][j]` is the row at `positions[i]` in the column `names[j]`; "" if it is missing."""

    positions: list[int]
    names: list[str]
    cells: list[list[str]]
    # How many of the table's columns are not shown, and how many of the first were asked to lead.
    more_columns: int
    leads: int
    # Likewise for the levels of a DataFrame's index, unless that only repeats the positions.
    index_names: list[str]
    index: list[list[str]]


def first_rows(
    table: Table,
    positions: Ints | Sequence[int],
    *,
    lead: int | Sequence[int] | None = None,
    most: int = MOST_ROWS,
    typed: Callable[[int, Ints], list[str]] | None = None,
) -> Excerpt:
    """The first `most` of `positions`. The column or columns at `lead` come first.

    `typed` gives a column's cells in some rows as a file has them, in place of the table's.
    """
    rows = [int(each) for each in positions[:most]]
    leads = [] if lead is None else list(dict.fromkeys(np.atleast_1d(lead).tolist()))
    every = range(len(table.names))
    identifiers = _identifiers(table) if len(every) > MOST_COLUMNS else []
    order = list(dict.fromkeys([*leads, *identifiers, *every]))[:MOST_COLUMNS]
    table = table.collected(order)
    held = (typed(i, np.array(rows, int)) if typed else _cells(table.at(i), rows) for i in order)
    columns = [[_text(cell) for cell in each] for each in held]
    names = [_shortened(str(table.names[i]), LONGEST_NAME) for i in order]
    cells = [list(row) for row in zip(*columns, strict=True)]
    index_names, index = _index([table.at(i) for i in order[:1]], rows)
    return Excerpt(rows, names, cells, len(every) - len(order), len(leads), index_names, index)


def _index(columns: list[Any], rows: list[int]) -> tuple[list[str], list[list[str]]]:
    """The names of the levels of a pandas column's index, and each row's labels."""
    index = next((each.index for each in columns if is_pandas(each, "Series")), None)
    if index is None or max(rows, default=0) >= len(index) or _counts_rows(index):
        return [], [[] for _ in rows]
    levels = [index[rows].get_level_values(k) for k in range(index.nlevels)]
    names = ["index" if name is None else _shortened(str(name)) for name in index.names]
    return names, [[_text(level[i]) for level in levels] for i in range(len(rows))]


def _counts_rows(index: Any) -> bool:
    is_plain = index.nlevels == 1 and index.name is None and index.dtype.kind == "i"
    return bool(is_plain and np.array_equal(index, np.arange(len(index))))


def _identifiers(table: Table) -> list[int]:
    """The columns likeliest to tell records apart, by their names and their first values."""
    signs = [
        (_is_distinct((table.glance or table.at)(i)), bool(_KEY_WORD.search(str(name))))
        for i, name in enumerate(table.names)
    ]
    likely = sorted(range(len(signs)), key=lambda i: (-sum(signs[i]), -signs[i][1]))
    return [i for i in likely[:MOST_IDENTIFIERS] if any(signs[i])]


def _is_distinct(column: Any) -> bool:
    """Whether it starts with whole numbers or text, of which none repeats."""
    if library_of(column).startswith("dask") or isinstance(column, Chunks):
        return False
    try:
        head = np.asarray(getattr(column, "iloc", column)[:GLANCE_ROWS])
        return head.dtype.kind in "iuOSU" and len(set(head.tolist())) == len(head)
    except (TypeError, ValueError, LookupError):
        return False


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


def _shortened(text: str, longest: int = LONGEST_CELL) -> str:
    text = printable(text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"
