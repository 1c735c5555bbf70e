"""A stretch of time with no rows, or in which a column has no values."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.checks import ABSENT, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.profile.role import QUANTITIES
from knuth_widget._diagnosis.sampling import percentile
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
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
from knuth_widget._diagnosis.timeline.timeline import (
    FEWEST_ROWS,
    Timeline,
    timeline_of,
    why_not_followed,
)
from knuth_widget._input.rulers.calendar import DAY_SECONDS

# An outage is this many times as long as the 99th percentile of the waits between readings. Six
# steps is more than any exchange's holiday, counted in its weekends, or a few lost readings.
LONGER_BY = 6
SHORT_STEPS_LONGER_BY = 12  # The same where readings come more often than daily. Tuned.
# The same for events, whose rate comes and goes. Tuned on the raw tables.
EVENTS_LONGER_BY = 10
MOST_EVENT_OUTAGES = 5  # Events with more long pauses come in sessions, such as games.
SHORTEST_BLANK_ROWS = 10
BLANK_APART_BY = 2  # The longest is this many times any run that is not named.
STOPPED_SHARE = 0.03  # Among events, a column has stopped once this share of the rows is past it.
NEARBY_WAITS = 200  # Among events, the usual wait is also measured on so many to each side.
BALANCED_SHARE = 0.9  # With fewer of its rows there, the series of a panel come and go at will.
# A pause keeps to a schedule if there is one like it a day, a week, a month or a year away.
PERIODS_SECONDS = (DAY_SECONDS, 7 * DAY_SECONDS, YEAR_SECONDS / 12, YEAR_SECONDS)
SCHEDULE_SLACK = 2.5  # A holiday may stretch a scheduled pause this many times.
FIRST_FRIDAY_NOON = 1.5 * DAY_SECONDS  # 1970 began on a Thursday.
PICTURE_BINS = 60


@table_check(Check("outage", "order", ABSENT))
@np.errstate(all="ignore")
def check_outage(table: TableData) -> Sequence[Observation | NotChecked]:
    line = table.once(timeline_of)
    if (omitted := why_not_followed(table, needs_time=True)) or line is None:
        return omitted
    found = []
    if line.clock.unit == "number" and is_packed(line.times):
        reason = "its times are digits run together, whose differences mean nothing"
        return [NotChecked(reason, (line.clock.columns[0].position,), is_expected=True)]
    whole = line if _is_balanced(line) else line.pooled
    holes = _holes(whole)
    # The wait until a mistyped date is no outage, and that date has its own finding.
    few, times = min(FEWEST_ROWS, len(line.times) // 10), np.sort(line.times) if len(holes) else 0
    if len(holes):
        holes = holes[(whole.times[holes] >= times[few]) & (whole.times[holes + 1] <= times[~few])]
    if len(holes):
        found.append(_no_rows(table, whole, holes))
    # Monthly or yearly figures for many places are gathered from sources that all have holes.
    is_frequent = line.clock.unit != "number" and (line.cadence or 0) < 28 * DAY_SECONDS
    if is_frequent or line.is_given or not line.series_columns:
        blanks = [run for each in line.others(table.usable) for run in _blank_runs(line, each)]
        found += [_no_values(line, each) for each in faults_of(blanks)]
    return found


def _is_balanced(line: Timeline) -> bool:
    """Whether each series, while it lasts, has a row at nearly every time that any has."""
    if not line.series_columns or line.cadence is None:
        return True
    times = pd.factorize(line.times, sort=True)[0]
    take_turns = 2 * int(times.max()) > len(times)  # And so share no times.
    return take_turns or attendance(line.series, times) >= BALANCED_SHARE


def _holes(line: Timeline) -> Ints:
    """The places after which the wait for the next row is far too long."""
    times, series = line.times, line.series
    waits = np.diff(times)
    at = np.flatnonzero((series[1:] == series[:-1]) & (waits > 0))
    if len(at) < FEWEST_ROWS:
        return at[:0]
    times, waits = times[at], waits[at]
    usual = percentile(waits, 0.5)
    factor = EVENTS_LONGER_BY if line.cadence is None else SCHEDULE_SLACK
    is_short = line.clock.unit != "number" and usual < DAY_SECONDS / 2
    steps = SHORT_STEPS_LONGER_BY if is_short else LONGER_BY
    least = max(steps * usual, factor * percentile(waits, 0.99))
    long = np.flatnonzero(waits >= least)
    if line.clock.unit == "date":
        for each in np.unique(series[at[long]]):
            own = slice(*np.searchsorted(series[at], [each, each + 1]))
            is_own = (long >= own.start) & (long < own.stop)
            is_own[is_own] = _are_scheduled(times[own], waits[own], long[is_own] - own.start)
            long = long[~is_own]
    if line.cadence is None or not line.is_series:
        long = long[
            np.flatnonzero([_is_amid_events(waits, each, factor) for each in long.tolist()])
        ]
        if line.clock.unit == "date":
            long = long[np.flatnonzero([not _is_closed(times, times[i], waits[i]) for i in long])]
        if len(long) > MOST_EVENT_OUTAGES:
            return at[:0]
    return at[long]


def _is_closed(times: Floats, start: float, wait: float) -> bool:
    """Whether it is a night or a weekend, at whose middle the log never has a row.

    In a log of a few days, the holes are too few to show that they keep to a schedule.
    """
    week = 7 * DAY_SECONDS
    is_weekend = (start - FIRST_FRIDAY_NOON) % week + wait <= 3 * DAY_SECONDS
    if not (is_weekend if wait >= DAY_SECONDS else np.ptp(times) >= 2 * DAY_SECONDS):
        return False
    period = week if wait >= DAY_SECONDS else DAY_SECONDS
    return not ((times - start - wait / 4) % period < wait / 2).any()


def _is_amid_events(waits: Floats, at: int, factor: float) -> bool:
    """A stray date, or a thin start, leaves a long wait too."""
    sides = waits[max(at - NEARBY_WAITS, 0) : at], waits[at + 1 : at + 1 + NEARBY_WAITS]
    return all(
        len(each) >= FEWEST_ROWS and waits[at] >= factor * percentile(each, 0.99) for each in sides
    )


def _are_scheduled(times: Floats, waits: Floats, at: Ints) -> Mask:
    """Whether the waits `at` are nights, weekends or winters in which nothing is ever recorded."""
    is_scheduled = np.zeros(len(at), dtype=bool)
    # Axes: the wait, the shift by whole periods, and a moment near its start, middle or end.
    moments = times[at, None, None] + waits[at, None, None] * np.array([0.1, 0.5, 0.9])
    for period in PERIODS_SECONDS:
        shifted = moments + period * np.array([-2, -1, 1, 2])[:, None]
        then = np.maximum(np.searchsorted(times, shifted) - 1, 0)
        is_inside = (shifted > times[0]) & (shifted < times[-1] + waits[-1])
        is_like = (SCHEDULE_SLACK * waits[then] >= waits[at, None, None]) & (waits[then] < period)
        alike = (is_like & is_inside & (then != at[:, None, None])).any(axis=2).sum(axis=1)
        is_scheduled |= 2 * alike > is_inside.all(axis=2).sum(axis=1)
    return is_scheduled


def _blank_runs(line: Timeline, column: ColumnData) -> Iterator[Stretch]:
    """Runs of empty cells that are far too long for chance, once the column has begun."""
    # A date that is yet to come is empty for good reason, as when a case is still open.
    if column.missing < SHORTEST_BLANK_ROWS or column.time == "date":
        return
    is_empty = np.isnan(line.along(column)) if column.is_binned else column.codes[line.rows] < 0
    firsts = np.r_[True, ~line.continues]
    starts, ends = runs_of(is_empty[1:] & is_empty[:-1] & line.continues)
    ends = ends + 1
    is_late = firsts[starts]
    lengths = np.where(is_late, 0, ends - starts)
    is_long = lengths >= SHORTEST_BLANK_ROWS
    is_last = np.r_[firsts[1:], True][ends - 1]
    is_reading = line.is_series and line.cadence is not None and column.role in QUANTITIES
    if not is_reading:
        # Rows that are events come in batches of one sort, to which a column may not apply.
        is_long &= is_last & (lengths >= STOPPED_SHARE * line.rows_per_series)
    elif line.clock.unit == "number" or (line.cadence or 0) >= 28 * DAY_SECONDS:
        is_long &= ~is_last  # Yearly figures may just be late.
    # Where blanks come in bursts of every length, the longest is no news.
    usual = percentile(np.append(lengths, np.zeros(column.n)), 0.99) + 1
    is_long &= lengths >= LONGER_BY * usual
    is_long &= lengths.max(initial=0) >= BLANK_APART_BY * lengths[~is_long].max(initial=1)
    for start, end in zip(starts[is_long].tolist(), ends[is_long].tolist(), strict=True):
        yield Stretch(column, start, end)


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
    for column in table.quantities if line.is_series and line.cadence else ():
        if column in line.others([column]) and not np.isnan(column.numbers[beside]).any():
            stretch = Stretch(column, place, place + 2)
            return plot_around(line, stretch, np.array([place, place + 1]), hole)
    times = line.times[slice(*line.extent(place))]
    low, high = max(2 * hole[0] - hole[1], times[0]), min(2 * hole[1] - hole[0], times[-1])
    x = np.linspace(low, high, PICTURE_BINS + 1)
    counts = np.diff(np.searchsorted(times, x)).astype(np.float64)
    span = line.clock.between(low, high)
    unmarked = np.zeros(PICTURE_BINS, dtype=bool)
    return Plot((x[1:] + x[:-1]) / 2, counts, unmarked, span, "rows", is_line=True, shaded=[hole])


def _no_values(line: Timeline, fault: Fault) -> Observation:
    run, last = fault.worst, line.extent(fault.worst.start)[1]
    start, resumed = line.times[run.start], line.times[run.end - 1] + (line.cadence or 0)
    lasted = f"for {line.clock.lasting(resumed - start)}"
    ending = " to the end" if run.end == last else ""
    message = (
        f"No values {lasted}, from {line.clock.when(start)}"
        f"{line.within(run.start)}{ending}{fault.in_all('longest', 'stretches')}."
    )
    hole = line.times[run.start - 1], resumed
    picture = (
        plot_around(line, run, fault.places[run.column], hole) if run.column.is_binned else None
    )
    return fault.finding("outage", message, line, picture)
