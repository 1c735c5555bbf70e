"""Which columns are series or counters, for the verdict and for the review of a later delivery."""

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.profile.reference import Course
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, percentile, sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import Timeline, timeline_of

# Each end is the mean of this many rows to four digits, so that it is no row's own value.
END_ROWS = 3
# A counter may be reset or corrected on this share of its steps.
BACKWARD_SHARE = 0.02


@np.errstate(all="ignore")
def trace_series(table: TableData) -> None:
    """Gives each column its `is_running`, and each series its `course`."""
    line = table.once(timeline_of)
    for column in table.usable:
        own = table.columns[column.position]
        own.is_running = _is_running(column, line.rows if line.is_given else slice(None))
        if column.is_binned and not column.time and line.is_smooth(column):
            own.course = _course_of(column, line)


def _is_running(column: ColumnData, rows: Ints | slice) -> bool:
    """Whether the rows are sorted by it, as they are by a counter, or by a label in blocks."""
    if column.labels is not None:
        changes = int(np.count_nonzero(np.diff(column.codes[rows])))
        return 0 < changes <= 2 * len(column.labels.texts) < column.n / 2
    if not column.is_binned:
        return False
    values = column.numbers[rows]
    values = values[~np.isnan(values)]
    up, down = (
        np.count_nonzero(values[1:] > values[:-1]),
        np.count_nonzero(values[1:] < values[:-1]),
    )
    # A month goes round, so within its twelve steps it may go back once.
    allowed = 1 if up + down < 12 else BACKWARD_SHARE * (up + down)
    return bool(up + down > 0 and min(up, down) <= allowed)


def _course_of(column: ColumnData, line: Timeline) -> Course | None:
    values = line.along(column)
    values = values[~np.isnan(values)]
    if len(values) < FEWEST_ROWS:
        return None
    places = sample_of(len(values) - END_ROWS)
    # A stride is the change over END_ROWS rows that nearly all such changes stay below.
    stride = percentile(np.abs(values[places + END_ROWS] - values[places]), 0.95)
    parts = values[:END_ROWS].mean(), values[-END_ROWS:].mean(), max(stride, column.step or 0)
    return Course(*(float(f"{each:.4g}") for each in parts)) if np.isfinite(parts).all() else None
