"""A stretch of time with no rows, or in which a column has no values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.checks import ABSENT, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.sampling import percentile, positions_of, quantities
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.clocks import YEAR_SECONDS, is_packed
from knuth_widget._diagnosis.timeline.overlap import missing_codes
from knuth_widget._diagnosis.timeline.series import attendance
from knuth_widget._diagnosis.timeline.stretches import (
    Fault,
    Stretch,
    faults_of,
    finding_at,
    in_all,
    plot_around,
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
BLANK_CHANCE = 0.001  # Of so long a run anywhere, were the empty cells scattered at random.
NEARBY_WAITS = 200  # Among events, the usual wait is also measured on so many to each side.
# In a long log, the wait must also be this share of the series or this many steps, to matter.
LEAST_SHARE = 0.002
ENOUGH_STEPS = 24
BALANCED_SHARE = 0.9  # With fewer of its rows there, the series of a panel come and go at will.
FILLED_SHARE = 0.7  # A column with fewer of its cells filled is not expected to have every value.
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
    if len(holes := _between_sound_times(table, whole, _holes(whole, np.arange(len(whole.rows))))):
        found.append(_no_rows(table, whole, holes))
        _supersede_gaps(table, whole, holes)
    # Monthly or yearly figures for many places are gathered from sources that all have holes.
    is_compiled = line.series_columns and not (_is_frequent(line) or line.is_given)
    if whole.is_series and whole.cadence is not None and not is_compiled:
        columns = [each for each in table.once(quantities) if each not in line.columns]
        blanks = [
            run for each in columns for run in _blank_runs(line, each, missing_codes(table, each))
        ]
        found += [_no_values(line, each) for each in faults_of(blanks)]
    return found


def _between_sound_times(table: TableData, line: Timeline, holes: Ints) -> Ints:
    """The wait until a mistyped date is no outage, and that date has its own finding."""
    clock = positions_of(line.clock.columns)
    for seen in table.found:
        is_about_time = seen.suspect and seen.code == "outliers" and seen.columns[0] in clock
        rows = table.rows_of(seen) if is_about_time else None
        if rows is not None and len(rows) < FEWEST_ROWS:
            holes = holes[~np.isin(line.rows[[holes, holes + 1]], rows).any(axis=0)]
    return holes


def _is_frequent(line: Timeline) -> bool:
    return line.clock.unit != "number" and (line.cadence or 0) < 28 * DAY_SECONDS


def _supersede_gaps(table: TableData, line: Timeline, holes: Ints) -> None:
    """The histograms of the dates show the same holes, but cannot say as much of them."""
    for i, old in enumerate(table.found):
        column = table.columns[old.columns[0]] if old.code == "gap" else None
        if column and column.to_numbers and (column.time == "date" or column in line.columns):
            middles = column.to_numbers(np.ravel(old.places)).reshape(-1, 2).mean(axis=1)[:, None]
            is_inside = (middles > line.times[holes]) & (middles < line.times[holes + 1])
            if is_inside.any(axis=1).all():
                table.found[i] = replace(old, is_benign=True)


def _is_balanced(line: Timeline) -> bool:
    """Whether each series, while it lasts, has a row at nearly every time that any has."""
    if not line.series_columns or line.cadence is None:
        return True
    times = pd.factorize(line.times, sort=True)[0]
    take_turns = 2 * int(times.max()) > len(times)  # And so share no times.
    return take_turns or attendance(line.series, times) >= BALANCED_SHARE


def _holes(line: Timeline, places: Ints) -> Ints:
    """The indices of those `places` after which the wait for the next one is far too long."""
    times, series = line.times[places], line.series[places]
    waits = np.diff(times)
    at = np.flatnonzero((series[1:] == series[:-1]) & (waits > 0))
    if len(at) < FEWEST_ROWS:
        return at[:0]
    times, waits = times[at], waits[at]
    usual = percentile(waits, 0.5)
    least = usual * min(LEAST_SHARE * line.rows_per_series, ENOUGH_STEPS)
    factor = EVENTS_LONGER_BY if line.cadence is None else SCHEDULE_SLACK
    is_short = line.clock.unit != "number" and usual < DAY_SECONDS / 2
    steps = SHORT_STEPS_LONGER_BY if is_short else LONGER_BY
    least = max(least, steps * usual, factor * percentile(waits, 0.99))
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


def _blank_runs(line: Timeline, column: ColumnData, codes: Floats) -> Iterator[Stretch]:
    if not (column.missing or len(codes)) or column.n < FILLED_SHARE * len(line.rows):
        return
    # A reading that never comes back has a wait too. Yearly figures may just be late.
    values = line.along(column)
    is_empty = np.isnan(values) | np.isin(values, codes)
    stops = np.flatnonzero(~is_empty | (np.append(~line.continues, True) & _is_frequent(line)))
    holes = _holes(line, stops)
    lengths = np.diff(stops) * (np.diff(line.series[stops]) == 0)
    # Where blanks come in bursts of every length, the longest is no news.
    if lengths[holes].max(initial=0) < BLANK_APART_BY * np.delete(lengths, holes).max(initial=0):
        return
    for each in holes:
        end = int(stops[each + 1])
        run = Stretch(column, int(stops[each]) + 1, end + int(is_empty[end]))
        chance = np.count_nonzero(~is_empty) * is_empty.mean() ** len(run)
        if len(run) >= SHORTEST_BLANK_ROWS and chance < BLANK_CHANCE:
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
        columns=positions_of(line.clock.columns),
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
    span = line.clock.between(low, high)
    unmarked = np.zeros(PICTURE_BINS, dtype=bool)
    return Plot((x[1:] + x[:-1]) / 2, counts, unmarked, span, "rows", is_line=True, shaded=[hole])


def _no_values(line: Timeline, fault: Fault) -> Observation:
    run, places = fault.longest, fault.places
    start, resumed = line.times[run.start], line.times[run.end - 1] + (line.cadence or 0)
    message = (
        f"No values for {line.clock.lasting(resumed - start)}, from {line.clock.when(start)}"
        f"{line.within(run.start)}{in_all(len(fault.episodes), 'stretches', 'longest')}."
    )
    picture = plot_around(line, run, places, (line.times[run.start - 1], resumed))
    return finding_at("outage", message, line, fault.columns, places, picture)
