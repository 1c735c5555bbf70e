"""Which columns name the series that a table interleaves, such as its stations or countries."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, percentile, sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.clocks import Clock
from knuth_widget._input.rulers.calendar import DAY_SECONDS

# A series has one row for each time, but for this share. Events that fell at random on 70% of the
# days would repeat a day in 42% of their rows.
SHARED_TIMES = 0.2
WINDOW_ROWS = 5000  # Candidates are screened on about this many rows that are close in time.
MOST_CANDIDATES = 8  # Only so many columns are tried in twos and threes, which is 84 trials.
REPEATED_SHARE = 0.03  # Of the rows, at most so many repeat the series and time of another. Tuned.
# Rows are unique by design if chance would give this many times as many pairs that match. The
# count is raised by one, so that a table with none must still have been due a fair number.
BEYOND_CHANCE = 10
# Labels that turn up at fewer of the times, as flight numbers do, name events and not series.
LEAST_ATTENDANCE = 0.2
SMOOTHER_BY = 3  # Parting true series shrinks the usual step at least this many times. Tuned.


def joined(codes: Sequence[Ints], *, sort: bool = False) -> Ints:
    """A whole number from zero for each row, equal where all the `codes` are."""
    result = codes[0].astype(np.int64) + 1
    for each in codes[1:]:
        result = pd.factorize(result * (int(each.max(initial=0)) + 2) + each + 1, sort=sort)[0]
    return result


def is_unique_by_design(first: Ints, second: Ints) -> bool:
    """Whether pairs of these codes repeat seldom, and far less than if they were independent."""
    counts = np.bincount(joined([first, second]).astype(np.intp))
    if len(first) - len(counts) > max(1, REPEATED_SHARE * len(first)):
        return False
    all_pairs = len(first) * (len(first) - 1) / 2
    due = _pairs(np.bincount(first + 1)) * _pairs(np.bincount(second + 1)) / max(all_pairs, 1)
    return due >= BEYOND_CHANCE * (_pairs(counts) + 1)


def attendance(series: Ints, times: Ints) -> float:
    """The share of the table's times at which a series has a row, while it lasts.

    The `times` are numbered in their order, and are −1 where there is none.
    """
    spans = pd.Series(times[times >= 0]).groupby(series[times >= 0]).agg(["min", "max", "size"])
    return float(spans["size"].sum() / max((spans["max"] - spans["min"] + 1).sum(), 1))


def _pairs(counts: Ints) -> float:
    return float(counts @ (counts - 1.0)) / 2


def window_of(times: Floats) -> Ints:
    """The rows of a stretch of time in the middle, with every row of each of its times."""
    if len(times) <= WINDOW_ROWS:
        return np.flatnonzero(~np.isnan(times))
    some, half = times[sample_of(len(times))], WINDOW_ROWS / len(times) / 2
    first, last = percentile(some, 0.5 - half), percentile(some, 0.5 + half)
    return np.flatnonzero((times >= first) & (times <= last))


def series_of(table: TableData, clock: Clock, window: Ints) -> tuple[ColumnData, ...]:
    """The columns that name the series, judged on the rows of `window`. None if it has but one."""
    if len(window) < FEWEST_ROWS:
        return ()
    times = np.unique(clock.times[window])
    if len(times) < (1 - SHARED_TIMES) * len(window):
        return _sharing_times(table, clock, window)
    # Daily rows that take turns are the days of the week.
    is_daily = clock.unit == "date" and percentile(np.diff(times), 0.5) >= DAY_SECONDS
    return () if is_daily else _taking_turns(table, clock, window)


def _sharing_times(table: TableData, clock: Clock, window: Ints) -> tuple[ColumnData, ...]:
    """The fewest columns that tell apart the rows of each time, or none if there are none."""
    times = pd.factorize(clock.times[window], sort=True)[0]
    codes = {each: _codes(each, window) for each in _candidates(table, clock)}
    columns = [each for each in codes if codes[each].max(initial=0) > 0]
    for size in (1, 2, 3):
        trials: list[tuple[int, int, tuple[ColumnData, ...]]] = []
        for chosen in combinations(columns if size == 1 else columns[:MOST_CANDIDATES], size):
            series = joined([codes[each] for each in chosen])
            repeats = len(window) - 1 - int(joined([series, times]).max())
            if repeats <= max(1, REPEATED_SHARE * len(window)):
                # A column that is nearly unique leaves no repeats either, so the fewest series win.
                trials.append((int(series.max()) + repeats, len(trials), chosen))
        for _, _, chosen in sorted(trials)[:2]:
            if attendance(joined([codes[each] for each in chosen]), times) < LEAST_ATTENDANCE:
                return ()
            series = joined([each.codes for each in chosen])
            every = pd.factorize(clock.times, sort=True)[0]
            if is_unique_by_design(series, every):
                return chosen if attendance(series, every) >= LEAST_ATTENDANCE else ()
    return ()


def _taking_turns(table: TableData, clock: Clock, window: Ints) -> tuple[ColumnData, ...]:
    """Where no two rows share a time: the column within whose labels the readings are smooth."""
    window = window[np.argsort(clock.times[window], kind="stable")]
    readings = [each.numbers[window] for each in table.quantities[:MOST_CANDIDATES]]
    mixed = np.array([_usual_step(each) for each in readings])
    for column in _candidates(table, clock)[:MOST_CANDIDATES]:
        codes = _codes(column, window)
        if (
            column.kind in ("measurement", "count")
            or not 0 < codes.max() < len(codes) / FEWEST_ROWS
        ):
            continue
        order = np.argsort(codes, kind="stable")
        parted = np.array([_usual_step(each[order]) for each in readings])
        if 2 * np.sum((parted > 0) & (SMOOTHER_BY * parted < mixed)) >= max(len(readings), 1):
            return (column,)
    return ()


def _usual_step(values: Floats) -> float:
    return percentile(np.abs(np.diff(values)), 0.75)


def _candidates(table: TableData, clock: Clock) -> list[ColumnData]:
    """Labels, and then whole numbers, those that look like codes first."""
    found = [
        each
        for each in (*(level for level in table.levels if level.labels), *table.usable)
        if each not in clock.columns
        and each.kind != "time"
        and (not each.is_binned or each.kind in ("level", "flag") or (each.step or 0) >= 1)
    ]
    return sorted(found, key=lambda each: (each.is_binned, each.kind in ("measurement", "count")))


def _codes(column: ColumnData, rows: Ints) -> Ints:
    cells = column.numbers if column.is_binned else column.codes
    return np.asarray(pd.factorize(cells[rows])[0])
