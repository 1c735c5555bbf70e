"""A reading that keeps one value for far longer than it ever otherwise does."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._diagnosis.checks import FILLED_IN, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.sampling import percentile
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.stretches import (
    Fault,
    Stretch,
    faults_of,
    plot_around,
    runs_of,
)
from knuth_widget._diagnosis.timeline.timeline import Timeline, readings, timeline_check

SHORTEST_RUN_ROWS = 10  # Tuned on the raw tables.
# A run is this many times as long as the 99th percentile of the column's runs. Coarse sensors
# that merely rest reach 6 in the raw tables.
LONGER_BY = 8
# A sensor at rest moves on by a small step, and one that was stuck leaps to catch up. With a leap
# at either end above the 99th percentile of the steps, this many times as long is enough.
LONGER_WITH_LEAP_BY = 2.5
MOVING_SHARE = 0.25  # Of the readings beside the run, at least so many differ from the one before.
# Zero, or an end of the range, is where a column rests (no rain, a full tank) if it has this many
# shorter runs there, or comes back to it for this share of its rows.
RESTING_RUNS = 5
RESTING_SHARE = 0.2


@timeline_check(Check("stuck", "order", FILLED_IN, rows_at_fault=True))
def check_stuck(table: TableData, line: Timeline) -> list[Observation]:
    stretches = [run for each in table.once(readings) for run in _stuck_runs(line, each)]
    return [_finding(line, each) for each in faults_of(stretches)]


def _stuck_runs(line: Timeline, column: ColumnData) -> Iterator[Stretch]:
    values = line.along(column)
    stays = (values[1:] == values[:-1]) & line.continues
    starts, ends = runs_of(stays)
    ends = ends + 1
    lengths = ends - starts
    if lengths.max(initial=0) < SHORTEST_RUN_ROWS:
        return
    # A value that is not repeated is a run of one.
    every = np.append(lengths, np.ones(max(column.n - int(lengths.sum()), 0)))
    usual = percentile(every, 0.99)
    is_long = lengths >= max(SHORTEST_RUN_ROWS, LONGER_WITH_LEAP_BY * usual)
    if not is_long.any():
        return
    # What lies beside a run is judged without any other long run.
    lively = values.copy()
    for start, end in zip(starts[is_long], ends[is_long], strict=True):
        lively[start:end] = np.nan
    for rest in {0, np.nanmin(values), np.nanmax(values)}:
        is_there = values[starts] == rest
        is_again = is_there.sum() > 1 or (rest == 0 and 2 * lengths[is_there].sum() > column.n)
        is_much = is_again and lengths[is_there].sum() >= RESTING_SHARE * column.n
        if is_much or np.sum(is_there & ~is_long) >= RESTING_RUNS:
            is_long &= ~is_there
    leap = percentile(np.abs(line.moves(column)), 0.99)
    for start, end in zip(starts[is_long].tolist(), ends[is_long].tolist(), strict=True):
        (first, last), reach = line.extent(start), 2 * (end - start)
        before, after = slice(max(first, start - reach), start), slice(end, min(last, end + reach))
        sides = values[before][::-1], values[after]
        moves = np.abs(np.append(np.diff(lively[before]), np.diff(lively[after])))
        moves = moves[~np.isnan(moves)]
        if np.sum(moves > 0) < max(MOVING_SHARE * len(moves), SHORTEST_RUN_ROWS / 2):
            continue
        # Zero means "none" where the readings beside it come near to it, or have yet to begin.
        is_sheer = all(percentile(np.abs(o[:3]), 0) > 2 * percentile(moves, 0.75) for o in sides)
        if values[start] == 0 and not is_sheer:
            continue
        has_leap = any(len(each) and abs(each[0] - values[start]) > leap for each in sides)
        if has_leap or end - start >= LONGER_BY * usual:
            yield Stretch(column, start, end)


def _finding(line: Timeline, fault: Fault) -> Observation:
    run, column = fault.worst, fault.worst.column
    value = column.describe_cell(int(line.rows[run.start]))
    what = value if len(fault.places) == 1 else f"{column.name} is {value}"
    message = (
        f"{what} for {run.lasting(line)} running, from {line.at(run.start)}"
        f"{fault.in_all('longest', 'stretches')}."
    )
    return fault.finding("stuck", message, line, plot_around(line, run, fault.places[column]))
