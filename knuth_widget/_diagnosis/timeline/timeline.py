"""The order of a table's rows in time, within each of the series that it interleaves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.checks import Check
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, SAMPLE_ROWS, percentile, sample_of
from knuth_widget._diagnosis.table_checks import NotChecked, Results, Run, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._diagnosis.timeline.clocks import Clock, clock_of, clocks, row_order
from knuth_widget._diagnosis.timeline.series import SHARED_TIMES, joined, series_of, window_of

MOST_CLOCKS = 4  # How many candidates for the time are tried.
STEP_SLACK = 0.15  # Steps this close to the usual one count as it, as February's does.
REGULAR_SHARE = 0.7  # Of the steps, so many are the usual one. Trading days reach 0.78.
# A column is a series if its roughness is below this. For a Gaussian series that is a correlation
# of 0.75 between neighbours. Where the times are uneven or absent it must be half that: 0.94.
SERIES_ROUGHNESS = 0.5
LONG_SERIES_ROWS = 50  # A series so long must be smooth in itself, and not just beside the others.
# At uneven times, 98% of a reading's steps are within this many median steps. Gaussian: 3.4.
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
        return self.is_given or np.sum(self.steps == 0) <= SHARED_TIMES * len(self.rows)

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

    @cached_property
    def _neighbours(self) -> tuple[Ints, Ints, Ints]:
        """A sample of the rows, the row that follows each, and one taken at random for each."""
        places = sample_of(len(self.continues))
        places = places[self.continues[places]]
        among = self.series * (self.rows_per_series >= LONG_SERIES_ROWS)
        first, end = (np.searchsorted(among, among[places] + i) for i in (0, 1))
        others = np.random.default_rng(0).integers(first, end, len(places))
        return self.rows[places], self.rows[places + 1], self.rows[others]

    def moves(self, column: ColumnData) -> Floats:
        """A sample of its changes from one row to the next."""
        rows, following, _ = self._neighbours
        return np.asarray(column.numbers[following] - column.numbers[rows])

    def is_smooth(self, column: ColumnData, roughness: float = SERIES_ROUGHNESS) -> bool:
        """Whether the column is a series. Roughness is its usual step over that of chance."""
        own, *others = (column.numbers[each] for each in self._neighbours)
        # A column that is mostly zero is judged where it is not.
        near, far = (percentile(np.abs(each - own)[own != 0], 0.75) for each in others)
        return len(own) >= FEWEST_ROWS and near < roughness * far

    @property
    def rows_per_series(self) -> float:
        return len(self.rows) / (np.count_nonzero(~self.continues) + 1)

    def extent(self, place: int) -> tuple[int, int]:
        """The first place of the series that `place` is in, and the one after its last."""
        first, end = np.searchsorted(self.series, self.series[place] + np.arange(2))
        return int(first), int(end)

    def at(self, place: int) -> str:
        """Its time and its series, such as "2024-05-01 for 'JFK'"."""
        return f"{self.clock.when(self.times[place])}{self.within(place)}"

    def within(self, place: int) -> str:
        """A phrase that names its series, such as " for 'JFK'". Empty if there is only one."""
        names = [each.describe_cell(int(self.rows[place])) for each in self.series_columns]
        return f" for {', '.join(names)}" if names else ""


@np.errstate(all="ignore")
def timeline_of(table: TableData) -> Timeline:
    """For `table.once`. Without a time, the order is that of the rows."""
    if table.order:
        *names, time = map(table.at, table.order)
        if time.is_binned and all(each.n and each.kind != "other" for each in (*names, time)):
            return _untied(replace(_sorted(clock_of(time), tuple(names)), is_given=True), table)
    is_guessed = not table.order and table.rows >= FEWEST_ROWS
    uneven: list[tuple[Clock, tuple[ColumnData, ...]]] = []
    for clock in islice(clocks(table), MOST_CLOCKS) if is_guessed else ():
        if uneven and clock.unit != "date":
            break
        window = window_of(clock.times)
        some = _sorted(clock, series_of(table, clock, window), window)
        if some.is_series and some.cadence is not None:
            return _sorted(clock, some.series_columns)
        # A number that keeps no step may be anything, such as how long a task took.
        if clock.unit == "date" or (some.is_series and (np.diff(clock.times) >= 0).all()):
            uneven.append((clock, some.series_columns))
    return _sorted(*uneven[0]) if uneven else _sorted(row_order(table), ())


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
    rows = line.rows if 2 * len(line.rows) > table.rows else np.arange(table.rows)
    return rows[sample_of(len(rows), most)]


Follow = Callable[[TableData, Timeline], Results]


def timeline_check(check: Check, *, needs_time: bool = False) -> Callable[[Follow], Run]:
    """As `table_check`, for one that either needs a time, or rows that are readings."""
    return lambda follow: table_check(check)(partial(_followed, follow, needs_time))


def _followed(follow: Follow, needs_time: bool, table: TableData) -> Results:
    line = table.once(timeline_of)
    if table.order and not line.is_given:
        reason = "the last column of order= holds no dates or numbers"
        return [NotChecked(reason, positions_of([table.at(table.order[-1])]))]
    if line.is_given and line.rows_per_series < 2 <= table.rows:
        return [NotChecked("order= leaves one row in each series, and the time must come last")]
    if table.rows < (2 if line.is_given else FEWEST_ROWS):
        reason = "the table has too few rows"
    elif line.clock.unit == "row" and (needs_time or not table.once(readings)):
        reason = "the table has no time column"
    elif not (line.is_series or needs_time):
        reason = "many rows share each time, and no column parts them into series"
    else:
        return follow(table, line)
    return [NotChecked(reason, is_expected=True, is_routine=True)]


def readings(table: TableData) -> list[ColumnData]:
    """The columns to follow in time."""
    line = table.once(timeline_of)
    others = line.others(table.quantities) if line.is_series else []
    return [each for each in others if line.is_regular or _is_logged(line, each)]


def _is_logged(line: Timeline, column: ColumnData) -> bool:
    """Whether it moves as a reading does, by small steps that go up as often as down.

    A sorted column goes one way, and one that groups of rows share stands still and then leaps.
    """
    moves = line.moves(column)
    sizes = np.abs(moves[moves != 0])
    is_moving = min(np.sum(moves > 0), np.sum(moves < 0)) >= max(len(moves) / 4, FEWEST_ROWS)
    is_even = is_moving and percentile(sizes, 0.98) <= EVEN_STEPS * percentile(sizes, 0.5)
    return bool(is_even) and line.is_smooth(column, SERIES_ROUGHNESS / 2)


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
