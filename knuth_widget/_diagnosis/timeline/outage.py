"""A stretch of time with no rows, or in which a column has no values."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.checks import ABSENT, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.profile.role import QUANTITIES
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, percentile
from knuth_widget._diagnosis.table_checks import NotChecked, Results
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._diagnosis.timeline.clocks import YEAR_SECONDS, is_packed
from knuth_widget._diagnosis.timeline.series import attendance
from knuth_widget._diagnosis.timeline.stretches import (
    Fault,
    Stretch,
    faults_of,
    in_all,
    plot_around,
    runs_of,
)
from knuth_widget._diagnosis.timeline.timeline import Timeline, readings, timeline_check
from knuth_widget._input.rulers.calendar import DAY_SECONDS

# An outage is this many times as long as the usual step. Six days is more than any exchange's
# holiday, counted in its weekends. Where readings come more often than daily it is twice as many.
LONGER_BY = 6
# Among events, whose rate comes and goes, it is this many times the 99th percentile of the waits,
EVENTS_LONGER_BY = 10
NEARBY_WAITS = 200  # and of so many waits to each side. Tuned on the raw tables.
MOST_EVENT_OUTAGES = 5  # Events with more long pauses come in sessions, such as games.
BALANCED_SHARE = 0.9  # With fewer of its rows there, the series of a panel come and go at will.
WEEK_SECONDS, MONTH_SECONDS = 7 * DAY_SECONDS, YEAR_SECONDS / 12
HOLIDAY_STRETCH = 2.5  # A holiday may stretch a scheduled pause this many times.
QUIET_SHARE = 0.1  # At a quiet time of the day or year, rows come at this share of their mean rate.
SHORTEST_BLANK_ROWS = 10
STOPPED_SHARE = 0.03  # Among events, a column has stopped once this share of the rows is past it.
PICTURE_BINS = 60


@timeline_check(Check("outage", "order", ABSENT), needs_time=True)
def check_outage(table: TableData, line: Timeline) -> Results:
    if line.clock.unit == "number" and is_packed(line.times):
        reason = "its times are digits run together, whose differences mean nothing"
        return [NotChecked(reason, (line.clock.columns[0].position,), is_expected=True)]
    whole = line if _is_balanced(line) else line.pooled
    holes = _holes(whole)
    blanks = [run for each in line.others(table.usable) for run in _blank_runs(line, each)]
    found = [_no_rows(table, whole, holes)] if len(holes) else []
    return found + [_no_values(line, each) for each in faults_of(blanks)]


def _is_balanced(line: Timeline) -> bool:
    """Whether each series, while it lasts, has a row at nearly every time that any has."""
    if not line.series_columns or line.cadence is None:
        return True
    times = pd.factorize(line.times, sort=True)[0]
    take_turns = 2 * int(times.max()) > len(times)  # And so share no times.
    return take_turns or attendance(line.series, times) >= BALANCED_SHARE


def _holes(line: Timeline) -> Ints:
    """The places after which the wait for the next row is far too long."""
    places = np.flatnonzero(line.steps > 0)
    if len(places) < FEWEST_ROWS:
        return places[:0]
    waits, usual = line.steps[places], percentile(line.steps[places], 0.5)
    factor = EVENTS_LONGER_BY if line.cadence is None else HOLIDAY_STRETCH
    steps = 2 * LONGER_BY if line.clock.unit != "number" and usual < DAY_SECONDS / 2 else LONGER_BY
    long = np.flatnonzero(waits >= max(steps * usual, factor * percentile(waits, 0.99)))
    if not len(long):
        return long
    # The wait until a mistyped date is no outage, and that date has its own finding.
    times, few = np.sort(line.times), min(FEWEST_ROWS, len(line.times) // 10)
    starts = line.times[places[long]]
    is_hole = (starts >= times[few]) & (starts + waits[long] <= times[-1 - few])
    if line.clock.unit == "date":
        is_hole &= ~_are_scheduled(times, starts, waits[long])
    if line.cadence is not None and line.is_series:
        return np.asarray(places[long[is_hole]])
    if line.clock.unit == "date":
        is_hole &= ~_are_closed(starts, waits[long], np.ptp(times))
    # Where events are sparse, as they may be at the start, long waits are usual.
    holes = [
        at
        for at in long[is_hole].tolist()
        for sides in [(waits[max(at - NEARBY_WAITS, 0) : at], waits[at + 1 :][:NEARBY_WAITS])]
        if all(waits[at] >= factor * percentile(each, 0.99) for each in sides)
    ]
    return places[holes if len(holes) <= MOST_EVENT_OUTAGES else []]


def _are_scheduled(times: Floats, starts: Floats, waits: Floats) -> Mask:
    """Whether the waits are nights, weekends or winters, in which the log hardly ever has a row.

    The times are folded at each period, and counted in a part of the wait near either end.
    """
    is_scheduled = np.zeros(len(starts), dtype=bool)
    lengths = waits / HOLIDAY_STRETCH / 2
    for period in (DAY_SECONDS, WEEK_SECONDS, MONTH_SECONDS, YEAR_SECONDS):
        is_tried = (2 * lengths < period) & (np.ptp(times) >= 2 * period - waits)
        is_tried &= np.ptp(times) >= period + 2 * waits
        if not (is_tried & ~is_scheduled).any():
            continue
        folded = np.sort(times % period)
        folded = np.append(folded, folded + period)
        for first in ((starts + lengths / 2) % period, (starts + waits - 1.5 * lengths) % period):
            count = np.searchsorted(folded, first + lengths) - np.searchsorted(folded, first)
            is_scheduled |= is_tried & (count < QUIET_SHARE * len(times) * lengths / period)
    return np.asarray(is_scheduled)


def _are_closed(starts: Floats, waits: Floats, span: float) -> Mask:
    """Nights and weekends by the calendar, in a log whose `span` is too short to show them."""
    is_night = (starts - DAY_SECONDS / 2) % DAY_SECONDS + waits <= DAY_SECONDS
    # From Friday noon to Monday noon. 1970 began on a Thursday.
    is_weekend = (starts - 1.5 * DAY_SECONDS) % WEEK_SECONDS + waits <= 3 * DAY_SECONDS
    is_night &= (waits >= DAY_SECONDS / 4) & (span < 3 * DAY_SECONDS)
    return np.asarray(is_night | (is_weekend & (waits >= DAY_SECONDS) & (span < 2 * WEEK_SECONDS)))


def _blank_runs(line: Timeline, column: ColumnData) -> Iterator[Stretch]:
    """Runs of empty cells that are far too long for chance, once the column has begun."""
    is_frequent = line.clock.unit != "number" and (line.cadence or 0) < 0.9 * MONTH_SECONDS
    # Monthly or yearly figures for many places are gathered from sources that all have holes.
    is_compiled = line.series_columns and not (is_frequent or line.is_given)
    # A date that is yet to come is empty for good reason, as when a case is still open.
    if column.missing < SHORTEST_BLANK_ROWS or column.time == "date" or is_compiled:
        return
    is_empty = np.isnan(line.along(column)) if column.is_binned else column.codes[line.rows] < 0
    starts, ends = runs_of(is_empty[1:] & is_empty[:-1] & line.continues)
    is_edge, ends = np.r_[True, ~line.continues, True], ends + 1
    lengths = np.where(is_edge[starts], 0, ends - starts)
    usual = percentile(np.append(lengths, np.zeros(column.n)), 0.99) + 1
    is_long = lengths >= max(SHORTEST_BLANK_ROWS, LONGER_BY * usual)
    if not is_frequent:
        is_long &= ~is_edge[ends]  # The latest figures may just be late.
    if not (line.is_series and line.cadence and column.role in QUANTITIES):
        # Events come in batches of one sort, to which a column may not apply. It may still stop.
        is_long &= is_edge[ends] & (lengths >= STOPPED_SHARE * line.rows_per_series)
        is_long &= line.times[ends - 1] - line.times[starts] >= DAY_SECONDS
    # Where blanks come often, or in bursts of every length, the longest is no news.
    bursts = lengths[~is_long]
    if lengths.max(initial=0) >= 2 * bursts.max(initial=1) and 4 * bursts.sum() < column.n:
        yield from map(Stretch, repeat(column), starts[is_long].tolist(), ends[is_long].tolist())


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
        columns=positions_of(line.clock.columns),
        rows=np.unique(line.rows[np.append(holes, holes + 1)]),
        values=tuple(zip(line.times[holes].tolist(), line.times[holes + 1].tolist(), strict=True))
        if line.clock.columns[0].time or len(line.clock.columns) == 1
        else (),
        picture=_picture(table, line, place),
    )


def _picture(table: TableData, line: Timeline, place: int) -> Plot:
    """A reading that breaks off or, failing that, the number of rows along time."""
    hole = float(line.times[place]), float(line.times[place + 1])
    beside = line.rows[place : place + 2]
    for column in table.once(readings) if line.cadence else ():
        if not np.isnan(column.numbers[beside]).any():
            stretch = Stretch(column, place, place + 2)
            return plot_around(line, stretch, np.array([place, place + 1]), hole)
    times = line.times[slice(*line.extent(place))]
    low, high = max(2 * hole[0] - hole[1], times[0]), min(2 * hole[1] - hole[0], times[-1])
    x = np.linspace(low, high, PICTURE_BINS + 1)
    counts = np.diff(np.searchsorted(times, x)).astype(np.float64)
    span = line.clock.between(low, high)
    unmarked = np.zeros(len(counts), dtype=bool)
    return Plot((x[1:] + x[:-1]) / 2, counts, unmarked, span, "rows", is_line=True, shaded=[hole])


def _no_values(line: Timeline, fault: Fault) -> Observation:
    run, column = fault.worst, fault.worst.column
    ending = " to the end" if run.end == line.extent(run.start)[1] else ""
    message = (
        f"No values for {run.lasting(line)}, from {line.at(run.start)}{ending}"
        f"{fault.in_all('longest', 'stretches')}."
    )
    hole = line.times[run.start - 1], line.times[run.end - 1] + (line.cadence or 0)
    picture = plot_around(line, run, fault.places[column], hole) if column.is_binned else None
    return fault.finding("outage", message, line, picture)
