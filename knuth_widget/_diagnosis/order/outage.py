"""A stretch of time with no rows, or in which a column has no values."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.checks import ABSENT, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.order.clocks import DAY_SECONDS, YEAR_SECONDS
from knuth_widget._diagnosis.order.columns import percentile, quantities
from knuth_widget._diagnosis.order.stretches import Fault, Stretch, faults_of, in_all, plot_around
from knuth_widget._diagnosis.order.timeline import (
    FEWEST_ROWS,
    Timeline,
    timeline_of,
    why_no_timeline,
)
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# An outage is this many times as long as the 99th percentile of the waits between readings. Six
# steps is more than any exchange's holiday, counted in its weekends, or a few lost readings.
LONGER_BY = 6
# The same for events, whose rate comes and goes. Tuned on the raw tables.
EVENTS_LONGER_BY = 10
NEARBY_WAITS = 200  # Among events, the usual wait is also measured on so many to each side.
# In a long log, the wait must also be this share of the series or this many steps, to matter.
LEAST_SHARE = 0.002
ENOUGH_STEPS = 24
BALANCED_SHARE = 0.9  # With fewer of its rows there, the series of a panel come and go at will.
FILLED_SHARE = 0.7  # A column with fewer of its cells filled is not expected to have every value.
# Pauses keep to a schedule if they fall at much the same point of each day, week, month or year.
PERIODS_SECONDS = (DAY_SECONDS, 7 * DAY_SECONDS, YEAR_SECONDS / 12, YEAR_SECONDS)
IN_PHASE = 0.85  # The length of the mean of their phases as unit vectors: 1 if all are the same.
SCHEDULE_SLACK = 2.5  # A holiday may stretch a scheduled pause this many times.
PICTURE_BINS = 60


@table_check(Check("outage", "order", ABSENT))
@np.errstate(all="ignore")
def check_outage(table: TableData) -> list[Observation | NotChecked]:
    line = table.once(timeline_of)
    if line is None:
        return [why_no_timeline(table)]
    found: list[Observation | NotChecked] = []
    whole = line if _is_balanced(line) else line.pooled
    if len(holes := _holes(whole, np.arange(len(whole.rows)))):
        found.append(_no_rows(table, whole, holes))
    if whole.is_series and whole.cadence is not None:
        columns = [each for each in table.once(quantities) if each not in line.columns]
        blanks = [run for each in columns for run in _blank_runs(line, each)]
        found += [_no_values(line, each) for each in faults_of(blanks)]
    return found


def _is_balanced(line: Timeline) -> bool:
    """Whether each series, while it lasts, has a row at nearly every time that any has."""
    if not line.series_columns or line.cadence is None:
        return True
    times = np.unique(line.times)
    firsts, lasts = np.append(True, ~line.continues), np.append(~line.continues, True)
    due = np.searchsorted(times, line.times[lasts]) - np.searchsorted(times, line.times[firsts]) + 1
    # Series that take turns share no times.
    return bool(len(line.rows) >= BALANCED_SHARE * due.sum() or 2 * len(times) > len(line.rows))


def _holes(line: Timeline, places: Ints) -> Ints:
    """The indices of those `places` after which the wait for the next one is far too long."""
    times, series = line.times[places], line.series[places]
    waits = np.diff(times)
    at = np.flatnonzero((series[1:] == series[:-1]) & (waits > 0))
    if len(at) < FEWEST_ROWS:
        return at[:0]
    times, waits = times[at], waits[at]
    usual = percentile(waits, 0.5)
    per_series = len(at) / (np.count_nonzero(~line.continues) + 1)
    least = usual * min(LEAST_SHARE * per_series, ENOUGH_STEPS)
    factor = EVENTS_LONGER_BY if line.cadence is None else SCHEDULE_SLACK
    least = max(least, LONGER_BY * usual, factor * percentile(waits, 0.99))
    if waits.max() < least:
        return at[:0]
    if line.clock.unit == "date":
        least = max(least, SCHEDULE_SLACK * _scheduled_pause(times, waits))
    long = np.flatnonzero(waits >= least)
    if line.cadence is None or not line.is_series:
        long = long[np.array([_is_amid_events(waits, each, factor) for each in long], dtype=bool)]
    return at[long]


def _is_amid_events(waits: Floats, at: int, factor: float) -> bool:
    """A stray date, or a thin start, leaves a long wait too."""
    sides = waits[max(at - NEARBY_WAITS, 0) : at], waits[at + 1 : at + 1 + NEARBY_WAITS]
    return all(
        len(each) >= FEWEST_ROWS and waits[at] >= factor * percentile(each, 0.99) for each in sides
    )


def _scheduled_pause(times: Floats, waits: Floats) -> float:
    """How long the nights, weekends or winters are in which nothing is ever recorded."""
    pause, is_long = 0.0, waits > 2 * percentile(waits, 0.5)
    span = times.max() - times.min()
    middles, waits = (times + waits / 2)[is_long], waits[is_long]
    for period in PERIODS_SECONDS:
        due = max(round(span / period) - 1, 2)
        fits = np.flatnonzero(waits < period)
        longest = fits[np.argsort(waits[fits])[-due:]]
        if len(longest) < max(due / 2, 2):
            continue
        turns = middles[longest] / period
        is_recurring = len(np.unique(np.round(turns - turns[0]))) >= max(len(turns) / 2, 2)
        if is_recurring and abs(np.exp(2j * np.pi * turns).mean()) >= IN_PHASE:
            pause = max(pause, percentile(waits[longest], 0.5))
    return pause


def _blank_runs(line: Timeline, column: ColumnData) -> Iterator[Stretch]:
    if not column.missing or column.n < FILLED_SHARE * len(line.rows):
        return
    filled = np.flatnonzero(~np.isnan(line.along(column)))
    for each in _holes(line, filled):
        run = Stretch(column, int(filled[each]) + 1, int(filled[each + 1]))
        # Otherwise it is mostly rows that are missing, and not values.
        if len(run) >= LONGER_BY and (1 - column.n / len(line.rows)) ** len(run) * column.n < 0.001:
            yield run


def _no_rows(table: TableData, line: Timeline, holes: Ints) -> Observation:
    place = int(holes[np.argmax(line.steps[holes])])
    last, resumed = line.times[place], line.times[place + 1]
    # A hole that several series share is one hole.
    is_same = (line.times[holes] < resumed) & (line.times[holes + 1] > last)
    where = line.within(place) if is_same.sum() == 1 else f" in {is_same.sum():,} series"
    count = len(np.unique(line.times[holes[~is_same]])) + 1
    when = line.clock.when
    message = (
        f"No rows for {line.clock.lasting(resumed - last)}{where}, between {when(last)} and "
        f"{when(resumed)}{in_all(count, 'stretches', 'longest')}."
    )
    return Observation(
        "outage",
        "warning",
        message,
        extent=min(float(line.steps[holes].sum() / np.nansum(line.steps)), 1),
        columns=tuple(each.position for each in line.clock.columns),
        rows=np.unique(line.rows[np.append(holes, holes + 1)]),
        picture=_picture(table, line, place),
    )


def _picture(table: TableData, line: Timeline, place: int) -> Plot:
    """A reading that breaks off or, failing that, the number of rows along time."""
    hole = float(line.times[place]), float(line.times[place + 1])
    beside = line.rows[place : place + 2]
    for column in table.once(quantities) if line.is_series and line.cadence else ():
        if column not in line.columns and not np.isnan(column.numbers[beside]).any():
            stretch = Stretch(column, place, place + 2)
            return plot_around(line, stretch, np.array([place, place + 1]), hole)
    times = line.times[slice(*line.extent(place))]
    low, high = max(2 * hole[0] - hole[1], times[0]), min(2 * hole[1] - hole[0], times[-1])
    x = np.linspace(low, high, PICTURE_BINS + 1)
    counts = np.diff(np.searchsorted(times, x)).astype(np.float64)
    span = f"{line.clock.when(low)} to {line.clock.when(high)}"
    unmarked = np.zeros(PICTURE_BINS, dtype=bool)
    return Plot((x[1:] + x[:-1]) / 2, counts, unmarked, span, "rows", is_line=True, shaded=[hole])


def _no_values(line: Timeline, fault: Fault) -> Observation:
    run, places = fault.longest, fault.places
    start, resumed = line.times[run.start], line.times[run.end]
    message = (
        f"No values for {line.clock.lasting(resumed - start)}, from {line.clock.when(start)}"
        f"{line.within(run.start)}{in_all(len(fault.episodes), 'stretches', 'longest')}."
    )
    return Observation(
        "outage",
        "warning",
        message,
        extent=len(places) / len(line.rows),
        columns=fault.columns,
        rows=np.sort(line.rows[places]),
        picture=plot_around(line, run, places, (line.times[run.start - 1], resumed)),
    )
