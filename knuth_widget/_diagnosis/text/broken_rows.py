"""Rows whose cells are not in their columns: shifted by a stray delimiter, or a repeated header."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.findings import Cells, Observation
from knuth_widget._diagnosis.profile.label_counts import GLANCE_LABELS
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import FEW_SHARE
from knuth_widget._input.cells import as_series
from knuth_widget._wording import plural

# Broken rows are few. Of more candidates than this, only the first are looked at.
MOST_CANDIDATE_ROWS = 300

_MESSAGES = {
    "header": "The column names are repeated in {}, as where files were joined.",
    "right": "In {} the cells lie one column too far to the right, as after a stray delimiter.",
    "left": "In {} the cells lie one column too far to the left, as after a lost delimiter.",
    "long": "There are more fields than columns in {}.",
}


def broken_rows(table: TableData) -> Iterator[Observation]:
    """Looks at the rows that have text among numbers, or another number of fields than the rest."""
    unread = {each.position: each.unread.codes for each in table.columns if each.unread}
    is_unread = {at: codes >= 0 for at, codes in unread.items() if codes is not None}
    rows = [*table.uneven_rows, *np.flatnonzero(np.any([*is_unread.values()], axis=0)).tolist()]
    rows = sorted(set(rows[:MOST_CANDIDATE_ROWS]))
    texts = [_texts(each, rows) for each in table.columns if rows]
    has_type = cache(lambda at, text: _has_type(table.columns[at], text))
    found: dict[str, dict[int, list[int]]] = defaultdict(dict)
    for row, cells in zip(rows, zip(*texts, strict=True), strict=True):
        spoilt = [at for at, each in is_unread.items() if each[row]]
        named = [at for at, each in enumerate(table.columns) if cells[at] == str(each.name)]
        extra = table.uneven_rows.get(row, len(cells)) - len(cells)
        right, left = map(partial(_moved, table, has_type, cells), (-1, 1))
        # One cell may suit its neighbour by chance, but hardly beside a second sign.
        if len(named) > max(len(cells) / 2, 1):
            found["header"][row] = spoilt or named
        elif extra >= 0 and len(right) + (extra > 0) >= 2:
            found["right"][row] = sorted({*right, *spoilt})
        elif extra <= 0 and len(left) + (extra < 0) >= 2:
            found["left"][row] = sorted({*left, *spoilt})
        elif extra > 0:
            found["long"][row] = spoilt or [len(cells) - 1]
    for kind, each in found.items():
        yield Observation(
            "unreadable",
            "warning",
            _MESSAGES[kind].format(plural(len(each), "row")),
            subject=kind,
            extent=1.5,
            columns=tuple(dict.fromkeys(at for those in each.values() for at in those)),
            rows=np.array(list(each)),
            cells=(Cells(None, np.array(list(each))),),
            explains_rows=True,
        )


def _moved(
    table: TableData, has_type: Callable[[int, str], bool], cells: Sequence[str], step: int
) -> list[int]:
    """The cells that have the wrong type where they are, and would belong one `step` away."""
    movable = [at for at, cell in enumerate(cells) if cell and 0 <= at + step < len(cells)]
    astray = (at for at in movable if not has_type(at, cells[at]))
    moved = [at for at in astray if _suits(table.columns[at + step], cells[at])]
    # A shift carries all later cells along. The last of a long row holds its further fields too.
    later = [at for at in movable if moved and moved[0] < at < len(cells) - 1]
    return moved if all(has_type(at + step, cells[at]) for at in later) else []


def _texts(column: ColumnData, rows: list[int]) -> list[str]:
    cells = as_series(column.cells).iloc[rows]
    return ["" if gap else str(cell).strip() for cell, gap in zip(cells, cells.isna(), strict=True)]


def _has_type(column: ColumnData, text: str) -> bool:
    """Whether the text is a number, a time or words, as the column's cells are."""
    is_number = bool(pd.notna(pd.to_numeric(text, errors="coerce")))
    if column.time == "date":
        return not is_number and pd.notna(pd.to_datetime([text], "coerce", format="mixed")[0])
    if column.time:
        return not is_number and text[0].isdigit()
    if column.labels is None or not is_number:
        return is_number or not column.is_binned
    # Codes may be numbers or not, as 22632 and 85123A are.
    numbers = pd.to_numeric(column.labels.texts[:GLANCE_LABELS], errors="coerce")
    return bool(
        column.labels.counts[:GLANCE_LABELS][pd.notna(numbers)].sum() > FEW_SHARE * column.n
    )


def _suits(column: ColumnData, text: str) -> bool:
    """Anything may be part of a name, but a category has its own labels."""
    if column.labels is None:
        return _has_type(column, text)
    return column.kind != "category" or text in column.labels.texts[: column.labels.common]
