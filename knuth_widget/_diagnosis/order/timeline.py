"""The order of a table's rows in time, within each of the series that it interleaves."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.order.clocks import Clock, clock_of, clocks
from knuth_widget._diagnosis.order.columns import percentile, quantities, sample_of, usable
from knuth_widget._diagnosis.order.series import (
    joined,
    series_sharing_times,
    series_taking_turns,
    window_of,
)
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._wording import quote

FEWEST_ROWS = 20  # With fewer, nothing can be called usual.
MOST_CLOCKS = 4  # How many candidates for the time are tried.
STEP_SLACK = 0.15  # Steps this close to the usual one count as it, as February's does.
REGULAR_SHARE = 0.7  # Of the steps, so many are the usual one. Trading days reach 0.78.
# A series has one row for each time, but for this share. Events that fell at random on 70% of the
# days would repeat a day in 42% of their rows.
REPEATED_SHARE = 0.2
# A column wanders if its usual step is below this share of that between two rows taken at random.
# For a Gaussian series that is a correlation of 0.75 between neighbours.
WANDERING_STEP = 0.5


@dataclass(frozen=True)
class Timeline:
    """A place is an index into `rows`, `times` and `series`, which are all in the same order."""

    clock: Clock
    series_columns: tuple[ColumnData, ...]
    # The rows that have a time, sorted by series and then by time.
    rows: Ints
    times: Floats
    series: Ints
    is_given: bool = False

    @cached_property
    def continues(self) -> Mask:
        """For each place but the last, whether the next is of the same series."""
        return np.asarray(self.series[1:] == self.series[:-1])

    @cached_property
    def steps(self) -> Floats:
        """The time from each place to the next, and NaN at the end of a series."""
        return np.where(self.continues, np.diff(self.times), np.nan)

    @cached_property
    def cadence(self) -> float | None:
        """The step between rows, if they keep to one."""
        steps = self.steps[self.steps > 0]
        steps = steps[sample_of(len(steps))]
        usual = percentile(steps, 0.5)
        is_usual = np.abs(steps - usual) <= STEP_SLACK * usual
        return usual if len(steps) > 1 and is_usual.mean() >= REGULAR_SHARE else None

    @cached_property
    def is_series(self) -> bool:
        """Whether each row has a time to itself, as a reading has and a sale need not."""
        return self.is_given or np.sum(self.steps == 0) <= REPEATED_SHARE * len(self.rows)

    @property
    def columns(self) -> tuple[ColumnData, ...]:
        return (*self.clock.columns, *self.series_columns)

    @property
    def pooled(self) -> "Timeline":
        """With all the series as one."""
        return _sorted(self.clock, ())

    @cached_property
    def _is_table_order(self) -> bool:
        return bool(np.array_equal(self.rows, np.arange(len(self.clock.times))))

    def along(self, column: ColumnData) -> Floats:
        """Its numbers at each place. They must not be written to."""
        return column.numbers if self._is_table_order else column.numbers[self.rows]

    def wanders(self, column: ColumnData) -> bool:
        """Whether each of its values stays near the one before, so that they are not independent."""
        places = sample_of(len(self.continues))
        places = places[self.continues[places]]
        before, after = column.numbers[self.rows[places]], column.numbers[self.rows[places + 1]]
        shuffled = np.random.default_rng(0).permutation(after)
        near, far = (percentile(np.abs(each - before), 0.75) for each in (after, shuffled))
        return near < WANDERING_STEP * far

    def extent(self, place: int) -> tuple[int, int]:
        """The first place of the series that `place` is in, and the one after its last."""
        first, end = np.searchsorted(self.series, self.series[place] + np.arange(2))
        return int(first), int(end)

    def within(self, place: int) -> str:
        """A phrase that names its series, such as " for 'JFK'". Empty if there is only one."""
        names = [cell_text(each, int(self.rows[place])) for each in self.series_columns]
        return f" for {', '.join(names)}" if names else ""


def cell_text(column: ColumnData, row: int) -> str:
    if column.is_binned and not np.isnan(column.numbers[row]):
        return column.describe(column.numbers[row])
    if column.labels is not None and column.codes[row] >= 0:
        return quote(column.labels.texts[column.codes[row]])
    return "an empty cell"


@np.errstate(all="ignore")
def timeline_of(table: TableData) -> Timeline | None:
    """For `table.once`. None if the table has no time, or too few rows to follow it."""
    if table.is_chunked or table.rows < 2:
        return None
    if table.order:
        *series, time = (table.columns[each] for each in table.order)
        if not time.is_binned or not {*series, time} <= set(table.once(usable)):
            return None
        return _sorted(clock_of(time), tuple(series), is_given=True)
    if table.rows < FEWEST_ROWS:
        return None
    found = []
    for clock in islice(clocks(table), MOST_CLOCKS):
        line = _with_series(table, clock)
        if line.is_series and line.cadence is not None:
            return line
        # A number that keeps no step may be anything, such as how long a task took.
        if clock.unit == "date" or (line.is_series and (np.diff(clock.times) >= 0).all()):
            found.append(line)
    return found[0] if found else None


def why_no_timeline(table: TableData) -> NotChecked:
    if table.order:
        return NotChecked("the last column of order= holds no dates or numbers", table.order[-1:])
    is_short = table.rows < FEWEST_ROWS
    reason = "the table has too few rows" if is_short else "the table has no time column"
    return NotChecked(reason, is_expected=True, is_routine=True)


def why_no_series(table: TableData) -> NotChecked | None:
    """None if the rows are readings that can be followed in time."""
    line = table.once(timeline_of)
    if line is None:
        return why_no_timeline(table)
    if line.is_series:
        return None
    reason = "many rows share each time, and no column parts them into series"
    return NotChecked(reason, is_expected=True, is_routine=True)


def readings(table: TableData) -> list[ColumnData]:
    """The columns to follow in time. At uneven times, rows may be events that share nothing."""
    line = table.once(timeline_of)
    if line is None or not line.is_series:
        return []
    is_sure = line.is_given or line.cadence is not None
    with np.errstate(all="ignore"):
        others = [each for each in table.once(quantities) if each not in line.columns]
        return [each for each in others if is_sure or line.wanders(each)]


def _with_series(table: TableData, clock: Clock) -> Timeline:
    window = window_of(clock.times)
    if len(window) < FEWEST_ROWS:
        return _sorted(clock, ())
    if len(np.unique(clock.times[window])) < (1 - REPEATED_SHARE) * len(window):
        return _sorted(clock, series_sharing_times(table, clock, window))
    return _sorted(clock, series_taking_turns(table, clock, window))


def _sorted(clock: Clock, columns: tuple[ColumnData, ...], *, is_given: bool = False) -> Timeline:
    rows = np.flatnonzero(~np.isnan(clock.times))
    times = clock.times[rows]
    if not (times[1:] >= times[:-1]).all():
        rows = rows[np.argsort(times, kind="stable")]
    series = np.zeros(len(clock.times), dtype=np.int64)
    if columns:
        series = joined([each.codes for each in columns])
        narrow = series.astype(np.min_scalar_type(series.max()))  # These sort in one pass.
        rows = rows[np.argsort(narrow[rows], kind="stable")]
    return Timeline(clock, columns, rows, clock.times[rows], series[rows], is_given)
