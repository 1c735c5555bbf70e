"""The order of a table's rows in time, within each of the series that it interleaves."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.sampling import SAMPLE_ROWS, percentile, sample_of
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._diagnosis.timeline.clocks import Clock, clock_of, clocks, row_order
from knuth_widget._diagnosis.timeline.series import (
    joined,
    series_sharing_times,
    series_taking_turns,
    window_of,
)
from knuth_widget._input.rulers.calendar import DAY_SECONDS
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
LONG_SERIES_ROWS = 50  # A series so long must be smooth in itself, and not just beside the others.
LOGGED_STEP = 0.25  # The same where the times are uneven or absent: a correlation of 0.94.
# There 98% of its steps are also within this many median steps. Gaussian steps reach 3.4.
EVEN_STEPS = 6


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
    def is_regular(self) -> bool:
        """Whether the rows are readings for certain. At uneven times, they may be events."""
        return self.is_given or (self.cadence is not None and self.clock.unit != "row")

    @property
    def columns(self) -> tuple[ColumnData, ...]:
        return (*self.clock.columns, *self.series_columns)

    def others(self, columns: Iterable[ColumnData]) -> list[ColumnData]:
        """Those of `columns` that neither tell the time nor name the series."""
        return [each for each in columns if each.position not in positions_of(self.columns)]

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

    def wanders(
        self, column: ColumnData, *, within_series: bool = False, step: float = WANDERING_STEP
    ) -> bool:
        """Whether each of its values stays near the one before, so that they are not independent.

        Series that merely lie at different levels count too, unless `within_series`.
        """
        places = sample_of(len(self.continues))
        places = places[self.continues[places]]
        among = self.series if within_series else np.zeros_like(self.series)
        first, end = (np.searchsorted(among, among[places] + i) for i in (0, 1))
        others = np.random.default_rng(0).integers(first, end, len(places))
        own, *rest = (column.numbers[self.rows[each]] for each in (places, places + 1, others))
        # A column that is mostly zero is judged where it is not.
        near, far = (percentile(np.abs(each - own)[own != 0], 0.75) for each in rest)
        return near < step * far

    def is_smooth(self, column: ColumnData) -> bool:
        """Whether the column is a series, and not just a set of values that have a time."""
        return self.wanders(column, within_series=self.rows_per_series >= LONG_SERIES_ROWS)

    @property
    def rows_per_series(self) -> float:
        return len(self.rows) / (np.count_nonzero(~self.continues) + 1)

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
    """For `table.once`. Without a time, the order is that of the rows. None if they are too few."""
    if table.is_chunked or table.rows < 2:
        return None
    if table.order:
        *names, time = map(table.at, table.order)
        if not time.is_binned or any(not o.n or o.kind == "other" for o in (*names, time)):
            return None
        return _untied(replace(_sorted(clock_of(time), tuple(names)), is_given=True), table)
    if table.rows < FEWEST_ROWS:
        return None
    found: list[Timeline] = []
    for clock in islice(clocks(table), MOST_CLOCKS):
        if found and clock.unit != "date":
            break
        window = window_of(clock.times)
        series = _series_of(table, clock, window)
        # A second time, such as when each trip ended, is not worth sorting unless it keeps a step.
        if found and not series and _sorted(clock, (), window).cadence is None:
            continue
        line = _sorted(clock, series)
        if line.is_series and line.cadence is not None:
            return line
        # A number that keeps no step may be anything, such as how long a task took.
        if clock.unit == "date" or (line.is_series and (np.diff(clock.times) >= 0).all()):
            found.append(line)
    return found[0] if found else _sorted(row_order(table), ())


def _untied(line: Timeline, table: TableData) -> Timeline:
    """Rows of one time in an order that only their values decide, and that sorts by none."""
    is_tied = np.r_[line.steps == 0, False] | np.r_[False, line.steps == 0]
    if not is_tied.any():
        return line
    rows, tied = line.rows.copy(), line.rows[is_tied]
    keys = np.zeros(len(tied))
    for column in table.quantities:
        ranks = np.unique(column.numbers[tied], return_inverse=True)[1]
        keys += np.random.default_rng(column.position).random(len(tied))[ranks]
    rows[is_tied] = tied[np.lexsort((keys % 1, line.times[is_tied], line.series[is_tied]))]
    return replace(line, rows=rows)


def sample_rows(table: TableData, most: int = SAMPLE_ROWS) -> Ints:
    """Drawn along the timeline, so that it is the same however the table is sorted."""
    line = table.once(timeline_of)
    is_whole = line is not None and 2 * len(line.rows) > table.rows
    return line.rows[sample_of(len(line.rows), most)] if is_whole else sample_of(table.rows, most)


def why_not_followed(table: TableData, *, needs_time: bool = False) -> list[NotChecked]:
    """Nothing if a check can go on. It either needs a time, or rows that are readings."""
    line = table.once(timeline_of)
    if line is None and table.order:
        return [
            NotChecked(
                "the last column of order= holds no dates or numbers",
                positions_of([table.at(table.order[-1])]),
            )
        ]
    if line is not None and line.is_given and line.rows_per_series < 2 <= table.rows:
        return [NotChecked("order= leaves one row in each series, and the time must come last")]
    if line is None:
        reason = "the table has too few rows"
    elif line.clock.unit == "row" and (needs_time or not table.once(readings)):
        reason = "the table has no time column"
    elif not (line.is_series or needs_time):
        reason = "many rows share each time, and no column parts them into series"
    else:
        return []
    return [NotChecked(reason, is_expected=True, is_routine=True)]


def readings(table: TableData) -> list[ColumnData]:
    """The columns to follow in time."""
    line = table.once(timeline_of)
    if line is None or not line.is_series:
        return []
    with np.errstate(all="ignore"):
        others = line.others(table.quantities)
        return [each for each in others if line.is_regular or _is_logged(line, each)]


def _is_logged(line: Timeline, column: ColumnData) -> bool:
    """Whether it moves as a reading does, by small steps that go up as often as down.

    A sorted column goes one way, and one that groups of rows share stands still and then leaps.
    """
    places = sample_of(len(line.continues))
    places = places[line.continues[places]]
    steps = column.numbers[line.rows[places + 1]] - column.numbers[line.rows[places]]
    ups, downs, sizes = int(np.sum(steps > 0)), int(np.sum(steps < 0)), np.abs(steps[steps != 0])
    if 2 * min(ups, downs) < max(max(ups, downs), FEWEST_ROWS):
        return False
    is_even = percentile(sizes, 0.98) <= EVEN_STEPS * percentile(sizes, 0.5)
    is_moving = 2 * len(sizes) > len(steps)
    return is_even and is_moving and line.wanders(column, within_series=True, step=LOGGED_STEP)


def _series_of(table: TableData, clock: Clock, window: Ints) -> tuple[ColumnData, ...]:
    if len(window) < FEWEST_ROWS:
        return ()
    times = np.unique(clock.times[window])
    if len(times) < (1 - REPEATED_SHARE) * len(window):
        return series_sharing_times(table, clock, window)
    # Daily rows that take turns are the days of the week.
    if clock.unit == "date" and percentile(np.diff(times), 0.5) >= DAY_SECONDS:
        return ()
    return series_taking_turns(table, clock, window)


def _sorted(clock: Clock, columns: tuple[ColumnData, ...], rows: Ints | None = None) -> Timeline:
    rows = np.flatnonzero(~np.isnan(clock.times)) if rows is None else rows
    times = clock.times[rows]
    if not (times[1:] >= times[:-1]).all():
        rows = rows[_stable_order(times)]
    series = np.zeros(len(clock.times), dtype=np.int64)
    if columns:
        series = joined([_sorted_codes(each) for each in columns], sort=True)
        narrow = series.astype(np.min_scalar_type(series.max()))  # These sort in one pass.
        rows = rows[np.argsort(narrow[rows], kind="stable")]
    return Timeline(clock, columns, rows, clock.times[rows], series[rows])


def _sorted_codes(column: ColumnData) -> Ints:
    """Its `codes`, numbered by their values and not by which came first."""
    if column.labels is None:
        return pd.factorize(column.numbers, sort=True)[0] if column.is_binned else column.codes
    return np.append(np.argsort(np.argsort(column.labels.texts)), -1)[column.codes]


def _stable_order(times: Floats) -> Ints:
    """Whole seconds and a position fit in one integer, which sorts several times as fast."""
    offsets, bits = times - times.min(), len(times).bit_length()
    if offsets.max() >= 2.0 ** (min(53, 62 - bits)) or (np.floor(times) != times).any():
        return np.argsort(times, kind="stable")
    packed = np.sort(offsets.astype(np.int64) << bits | np.arange(len(times)))
    return np.asarray(packed & (2**bits - 1))
