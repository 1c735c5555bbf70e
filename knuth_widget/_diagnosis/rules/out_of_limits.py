"""Values outside the limits that the table's owner has set."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._input.containers.chunk import to_chunk
from knuth_widget._wording import plural


@table_check(Check("out_of_limits", "table", WRONG + 1, rows_at_fault=True), needs_rows=False)
def check_limits(table: TableData) -> Iterator[Observation | NotChecked]:
    if not table.limits:
        yield NotChecked("no limits were given", is_expected=True, is_routine=True)
    for position, (low, high) in table.limits.items():
        column = table.columns[position] if position < len(table.columns) else None
        if column is None or not (column.is_binned or column.kind == "empty"):
            yield NotChecked("it has no numbers or times" if column else "it has gone", (position,))
        elif column.is_binned and (seen := _outside(column, low, high)):
            yield seen


def _outside(column: ColumnData, low: float, high: float) -> Observation | None:
    least, greatest = column.ends
    rows = below = above = None
    if column.values is not None:
        # Unlike `numbers`, these keep the infinities.
        chunk = to_chunk(column.values)
        values = chunk.values / chunk.domain.ticks_per_second if column.time else chunk.values
        # Python's whole numbers compare exactly, however long they are.
        ends: Any = low, high
        if values.dtype.kind == "f":
            # The limit 0.1 must admit the float32 that stands for 0.1.
            with np.errstate(over="ignore"):
                ends = np.array(ends, dtype=np.float64).astype(values.dtype)
        is_below, is_above = (~chunk.absent & each for each in (values < ends[0], values > ends[1]))
        rows, below, above = np.flatnonzero(is_below | is_above), is_below.sum(), is_above.sum()
        least, greatest = (float(f(values[~chunk.absent])) for f in (np.min, np.max))
    parts, outside = [], []
    for count, side, way, limit, end in (
        (below, "below", "down", low, least),
        (above, "above", "up", high, greatest),
    ):
        # The rows of a Dask table are not counted, but its ends tell.
        is_past = end < limit if side == "below" else end > limit
        if count or (count is None and is_past):
            which = "Values" if count is None else plural(int(count), "value")
            verb, reach = ("lies", "at") if count == 1 else ("lie", f"{way} to")
            parts.append(
                f"{which} {verb} {side} the limit of {column.describe(limit)}, "
                f"{reach} {column.describe(end)}."
            )
            outside.append((min(limit, end), max(limit, end)))
    if not parts:
        return None
    return Observation(
        "out_of_limits",
        "warning",
        " ".join(parts),
        columns=(column.position,),
        rows=rows,
        values=tuple(outside),
        is_stated=True,
    )
