"""The index of a pandas table, which may hold each row's time and name its series."""

import pandas as pd

from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._input.containers.chunk import to_chunk


def index_levels(frame: pd.DataFrame | None) -> list[ColumnData]:
    """Those that hold dates or have a name. Their positions count back from −1."""
    if frame is None:
        return []
    every = (frame.index.get_level_values(i) for i in range(frame.index.nlevels))
    dated = (each.to_timestamp() if isinstance(each, pd.PeriodIndex) else each for each in every)
    levels = [each for each in dated if each.name is not None or each.dtype.kind == "M"]
    return [_as_column(each, i - len(levels)) for i, each in enumerate(levels)]


def _as_column(level: pd.Index, position: int) -> ColumnData:
    name, cells = "index" if level.name is None else level.name, pd.Series(level)
    column = ColumnData(position, name, "time", int(cells.notna().sum()), cells=cells)
    if cells.dtype.kind in "iufmM":
        column.values, column.domain = cells, to_chunk(cells).domain
        column.kind = "time" if cells.dtype.kind in "mM" else "level"
    else:
        column.labels = Labels.of_cells(cells)
        column.kind = column.labels.kind
    return column
