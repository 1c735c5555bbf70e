"""A reading that leaps and returns, in a series that does not otherwise move so fast."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.sampling import percentile, sample_of
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.timeline.stretches import Fault, Stretch, faults_of, plot_around
from knuth_widget._diagnosis.timeline.timeline import Timeline, readings, timeline_check

STEP_SAMPLE = 10_000  # How many steps their percentiles are taken from.
WIDEST_ROWS = 3  # What stays away for longer may well have happened.
RETURN_SLACK = 1 / 3  # The series resumes within this share of the leap from where it left off.
# The leap and the return are each this many times the 99th percentile of the steps. Tuned on the
# raw tables. For Gaussian steps it is 7.7 standard deviations.
BEYOND_LARGE_STEPS = 3
SET_ASIDE_STEPS = 8  # In a short series, the percentile leaves out so many: those of four spikes.
# They are also this many times all but the largest of the steps on either side, since storms and
# crashes come with other large steps. Tuned on the raw tables.
BEYOND_NEARBY_STEPS = 6
NEARBY_STEPS = 6
LONGEST_WAIT_STEPS = 3.5  # Across a longer wait than a weekend, a series may move any distance.
# Where spikes are so common that they set the percentile, leaps are measured against the median
# step. Then this share of all such leaps must return, which those of a random walk seldom do.
BEYOND_MEDIAN_STEP = 10
RETURNING_SHARE = 0.3
SMOOTH_STEP = 0.2  # And the median step must be below this share of the interquartile range.
WRAP_SHARE = 0.9  # A leap across so much of a range that is full to both ends goes round it.


@timeline_check(Check("spike", "order", WRONG, rows_at_fault=True))
def check_spike(table: TableData, line: Timeline) -> list[Observation]:
    longest = LONGEST_WAIT_STEPS * (line.cadence or percentile(line.steps, 0.9))
    breaks = np.flatnonzero(~(line.steps <= longest))
    # Each spike, with its size in median steps.
    sizes = {
        Stretch(column, start, end): size
        for column in table.once(readings)
        if column.role != "angle" and line.is_smooth(column)
        for start, end, size in _spikes(line, line.along(column), breaks)
    }
    return [_finding(line, each) for each in faults_of(sizes, by=sizes.__getitem__)]


def _spikes(line: Timeline, values: Floats, breaks: Ints) -> Iterator[tuple[int, int, float]]:
    """On a linear axis, and on a log axis too if the values span a factor of ten."""
    some = values[sample_of(len(values))]
    axes = [values]
    if percentile(some, 0) >= 0 and 0 < 10 * percentile(some, 0.02) < percentile(some, 0.98):
        axes.append(np.log(np.where(values > 0, values, np.nan)))
    found = [_leaps_that_return(line, each, breaks) for each in axes]
    starts, ends, sizes = (np.concatenate(each) for each in zip(*found, strict=True))
    first = np.unique(starts, return_index=True)[1]
    return zip(starts[first].tolist(), ends[first].tolist(), sizes[first].tolist(), strict=True)


def _leaps_that_return(line: Timeline, values: Floats, breaks: Ints) -> tuple[Ints, Ints, Floats]:
    """Where each starts and ends, and its size in median steps."""
    steps = np.abs(np.diff(values))
    steps[breaks] = np.nan
    places = sample_of(len(steps), STEP_SAMPLE)
    # Nights without light say nothing of how fast the light changes.
    some = steps[places][(values[places] != 0) | (steps[places] != 0)]
    median = percentile(some[some > 0], 0.5)
    rare = BEYOND_LARGE_STEPS * max(_large_step(some), median)
    levels = values[sample_of(len(values))]
    # A bearing that points north leaps from one end of its range to the other, and back.
    span = percentile(levels, 0.99) - percentile(levels, 0.01)
    if span > WRAP_SHARE * (np.nanmax(values) - np.nanmin(values)):
        steps[steps > WRAP_SHARE * span] = np.nan
    if median < SMOOTH_STEP * (percentile(levels, 0.75) - percentile(levels, 0.25)):
        leaps = np.flatnonzero(steps > BEYOND_MEDIAN_STEP * median)
        starts, ends, sizes = _paired(values, steps, leaps)
        is_common = len(leaps) > 0.01 * len(steps) and 2 * len(starts) > SET_ASIDE_STEPS
        if is_common and 2 * len(starts) >= RETURNING_SHARE * len(leaps):
            is_clear = sizes > BEYOND_MEDIAN_STEP * _nearby(line, steps, starts, ends, 0.5)
            if 2 * is_clear.sum() >= RETURNING_SHARE / 2 * len(leaps):
                return starts[is_clear], ends[is_clear], sizes[is_clear] / median
    starts, ends, sizes = _paired(values, steps, np.flatnonzero(steps > rare))
    is_clear = sizes > BEYOND_NEARBY_STEPS * _nearby(line, steps, starts, ends, 0.9)
    if line.series_columns:
        # One series may be far livelier than most.
        extents = [line.extent(each) for each in starts.tolist()]
        own = {each: _large_step(steps[slice(*each)]) for each in set(extents)}
        is_clear &= sizes > BEYOND_LARGE_STEPS * np.array([own[each] for each in extents])
    return starts[is_clear], ends[is_clear], sizes[is_clear] / median


def _large_step(steps: Floats) -> float:
    return percentile(steps, min(0.99, max(1 - SET_ASIDE_STEPS / max(len(steps), 1), 0.75)))


def _paired(values: Floats, steps: Floats, leaps: Ints) -> tuple[Ints, Ints, Floats]:
    """The leaps that the next one undoes. Step i goes from place i to place i + 1."""
    out, back = leaps[:-1], leaps[1:]
    sizes = np.minimum(steps[out], steps[back])
    is_spike = back - out <= WIDEST_ROWS
    is_spike &= np.abs(values[back + 1] - values[out]) <= RETURN_SLACK * sizes
    is_spike &= ~np.isnan(steps[np.minimum(out + 1, back)] + steps[np.maximum(back - 1, out)])
    # Between two spikes, the sound readings look like a spike too. They are nearer the median.
    at = np.flatnonzero(is_spike)
    around = np.clip(out[at, None] + np.arange(-NEARBY_STEPS, NEARBY_STEPS + 3), 0, len(steps))
    middle = _row_percentiles(values[around], 0.5)
    at = at[np.abs(values[out[at] + 1] - middle) > np.abs(values[out[at]] - middle)]
    return out[at] + 1, back[at] + 1, sizes[at]


def _nearby(line: Timeline, steps: Floats, starts: Ints, ends: Ints, share: float) -> Floats:
    """A percentile of the steps beside each spike, within its series."""
    reach = np.arange(NEARBY_STEPS)
    at = np.hstack([starts[:, None] - 2 - reach, ends[:, None] + reach])
    inside = np.clip(at, 0, len(steps) - 1)
    is_own = (at == inside) & (line.series[inside] == line.series[starts, None])
    return _row_percentiles(np.where(is_own, steps[inside], np.nan), share)


def _row_percentiles(rows: Floats, share: float) -> Floats:
    counts = np.count_nonzero(~np.isnan(rows), axis=1)
    places = (share * (counts - 1)).astype(np.intp)
    return np.asarray(np.sort(rows, axis=1)[np.arange(len(rows)), places])


def _finding(line: Timeline, fault: Fault) -> Observation:
    column, start, end = fault.worst.column, fault.worst.start, fault.worst.end
    before, leap, after = (
        column.describe(column.numbers[line.rows[each]]) for each in (start - 1, start, end)
    )
    subject = "Leaps" if len(fault.places) == 1 else f"{column.name} leaps"
    message = (
        f"{subject} from {before} to {leap} and back to {after} at {line.at(start)}"
        f"{fault.in_all('sharpest', 'spikes')}."
    )
    picture = plot_around(line, fault.worst, fault.places[column])
    return fault.finding("spike", message, line, picture)
