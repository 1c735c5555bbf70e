"""Finds the grid that values were rounded to.

The smallest gap is not enough: float noise shrinks it, float32 storage bends it, sparse data
skips grid points and converted units leave no round step. So each way of storing a grid gets
its own noise level, and a step counts only if values could hardly fit it by chance.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.containers.precision import FLOAT32, Precision
from knuth_widget._stats.counting import BLOCK, blocks, gaps_up_to

# The constants below that name no source were chosen by hand.

# Float error as a share of a value's size, after a few operations in float64.
FLOAT64_NOISE = 4 * 2.0**-52
# The same after one or two operations in float32.
FLOAT32_NOISE = 2.0**-23
# Float error as a share of the values' spread, as left by subtracting large numbers.
CANCELLATION_NOISE = 1e-9
# Storing a number moves it by half of its last place. This adds room for float64's own error.
STORED_ERROR = 0.51
# The same for printing it, in units of the last digit.
PRINTED_ERROR = 0.5001
# The error allowed instead if some values were cut short and not rounded, in the same units.
TRUNCATED_ERROR = 0.7
# At most one value in this many may have been cut short ...
TRUNCATED_ONE_IN = 20
# ... and at most this many in all.
MOST_TRUNCATED = 5

# A grid is accepted only if unrounded values would fit it with less than this probability.
MOST_CHANCE = 1e-4
# With noise of more than this share of the step, a value's grid point cannot be told.
MAX_NOISE_SHARE = 0.25
# A step that was printed to too few digits, as 1/60 is in 3.333, must be this many last digits.
LEAST_PRINTED_STEPS = 5
# A step is estimated from about this many values, and then checked on all.
PROBE_VALUES = 64
# Values that miss the estimate are added to those, and the step estimated again, up to this often.
MOST_REFITS = 4

# A value this many spreads from the others is ignored: its float error would hide the step.
FAR_SPREADS = 1e4
# That spread is measured without this share of the values at each end.
SPREAD_TRIM_SHARE = 0.1
# With fewer distinct values than this, none is ignored.
FEWEST_FOR_SPREAD = 5
# A spread under this many times the float error may be one grid point, stored in several ways.
SPREAD_NOISES = 64
# The same for the gap between two neighbouring values.
GAP_NOISES = 8

# A *stray* is a value off the grid, such as a filled-in mean or a code. One that repeats this often
# is tried as a stray.
STRAY_REPEATS = 3
# It is set aside only if at least this many other values agree on a grid ...
STRAY_WITNESSES = 8
# ... whose step is this many times larger. Over 2, since a half-step may be a real reading.
STRAY_STEP_RATIO = 2.5
# A stray makes at most two gaps that are within this ratio of the smallest gap.
TIGHT_GAP_RATIO = 1.1

# A coarser grid is also sought among the commonest values, which together hold this share ...
COMMON_SHARE = 0.9
# ... if there are at least this many of them.
FEWEST_COMMON = 4
# Its step must be this many times the finer grid's: between the same step, and twice it.
COARSER_RATIO = 1.5
# A value further than this from every point of that grid is a stray.
OFF_GRID_STEPS = 0.02
# The grid is accepted if at most this share of the values are strays.
STRAY_SHARE = 0.01
# Sorting more distinct values than this by their counts takes much memory, so a part goes first.
MANY_TO_RANK = 2**18

SHORTEST_MONTH_DAYS = 28
# Months differ in length, so their first days lie up to this far from an even grid.
MONTH_SLACK_DAYS = 2
# float32 ends a little above this.
LARGEST_FLOAT32 = 1e38
# 10^22 is the last power of ten that float64 holds exactly.
MOST_DECIMALS = 22
# Where float error would allow an integer to be off by more than this, it must be exact.
INTEGER_SLACK = 1e-3
# A step is rounded to at most this many digits. Any further ones are noise of the fit.
MOST_STEP_DIGITS = 12


@dataclass(frozen=True)
class Grid:
    """The points `anchor + k * step`."""

    step: float
    anchor: float

    def index(self, values: Floats) -> Floats:
        # A fill value near the largest float is on no grid, and infinity says so.
        with np.errstate(over="ignore"):
            return np.rint((values - self.anchor) / self.step)

    def between_points(self, places: Floats) -> Floats:
        """Each place, moved halfway between the two points that it lies between."""
        return self.anchor + (np.floor((places - self.anchor) / self.step) + 0.5) * self.step

    def distance(self, values: Floats) -> Floats:
        """How far each value is from its nearest point, in steps."""
        return np.abs((values - self.anchor) / self.step - self.index(values))


def find_grid(values: Floats, counts: Ints, precision: Precision | None = None) -> Grid | None:
    """The coarsest grid that holds the distinct `values`, which are in ascending order."""
    if len(values) < 2:
        return None
    if precision is not None and precision.bits < FLOAT32.bits:
        grids = (find_grid(values, counts), _decimals_stored_in(values, precision))
        return max(filter(None, grids), key=lambda grid: grid.step, default=None)
    near = _near_the_rest(values)
    values, counts = values[near], counts[near]
    grid = _grid_of(values)
    if grid is None and len(values) == 2 and counts.min() > 1:  # Repeated, they are two levels.
        return Grid(float(values[1] - values[0]), float(values[0]))
    least = 0 if grid is None else STRAY_STEP_RATIO * grid.step
    for stray in _strays(values, counts):
        if len(values) > BLOCK:  # A few of the others can spare a copy of them all.
            few = _probe(values)
            if (hint := _grid_of(few[few != values[stray]])) is None or hint.step <= least:
                continue
        without = _grid_of(np.delete(values, stray))
        if without is not None and without.step > least:
            return without
    return _of_the_common(values, counts, grid) or grid


def find_months(days: Floats, day: float) -> Grid | None:
    """The even grid that monthly or quarterly dates follow to within a couple of days."""
    if np.diff(days).min() < SHORTEST_MONTH_DAYS * day:
        return None
    return _common_grid(days, MONTH_SLACK_DAYS * day, day)


def find_shifted_grid(values: Floats, counts: Ints, origin: float, spacing: float) -> Grid:
    """For floats that were shifted by `origin`, where they lay `spacing` apart at the closest.

    Their noise is that of their true size. Failing any other, their grid is the floats' own.
    """
    if grid := find_grid(values + origin, counts):
        return Grid(grid.step, grid.anchor - origin)
    return find_grid(values, counts) or Grid(spacing, 0.0)


def rules_out_step(glance: Floats, step: float) -> bool:
    """Whether a few sorted values show that `find_grid` cannot return `step` or more."""
    gaps = glance[1:] - glance[:-1]
    noise = FLOAT32_NOISE * max(-glance[0], glance[-1])
    close = int(np.count_nonzero((gaps > GAP_NOISES * noise) & (gaps < MAX_NOISE_SHARE * step)))
    # Among many repeats, a few close values may only be strays.
    return close >= STRAY_WITNESSES + int(np.count_nonzero(gaps == 0))


def float32_step(values: Floats) -> float | None:
    """The spacing of float32 at the largest of the sorted values, if all are float32 numbers."""
    size = max(-values[0], values[-1])
    if size < LARGEST_FLOAT32 and _holds(values, lambda x: x.astype(np.float32) == x):
        return float(np.spacing(np.float32(size)))
    return None


def _near_the_rest(values: Floats) -> slice:
    if len(values) < FEWEST_FOR_SPREAD:
        return slice(None)
    trim = max(1, int(len(values) * SPREAD_TRIM_SHARE))
    low, high = values[trim], values[-1 - trim]
    reach = FAR_SPREADS * (high - low)
    near = slice(values.searchsorted(low - reach), values.searchsorted(high + reach, "right"))
    # What is left may be one grid point's float noise, with the other points cut off.
    return (
        near
        if high - low > SPREAD_NOISES * FLOAT64_NOISE * max(abs(low), abs(high))
        else slice(None)
    )


def _strays(values: Floats, counts: Ints) -> list[int]:
    """Repeated values that may be off the grid: an end, the commonest, or one at an odd gap."""
    if len(values) <= STRAY_WITNESSES or counts.max() < STRAY_REPEATS:
        return []
    pieces = [values[block] for block in blocks(len(values), 1)]
    least = min(np.diff(each).min() for each in pieces)
    suspects = {0, len(values) - 1, int(counts.argmax())}
    if sum(np.count_nonzero(np.diff(each) < TIGHT_GAP_RATIO * least) for each in pieces) <= 2:
        tightest = int(gaps_up_to(values, least)[0])
        suspects |= {tightest, tightest + 1}
    return sorted(i for i in suspects if counts[i] >= STRAY_REPEATS)


def _of_the_common(values: Floats, counts: Ints, fine: Grid | None) -> Grid | None:
    """A coarser grid that holds nearly all values, as whole centimetres do with one 170.5."""
    n = int(counts.sum())
    if len(values) > n / 2:
        return None
    if len(values) > MANY_TO_RANK:  # Such a grid would show in any long run of them.
        run = slice(len(values) // 2, len(values) // 2 + BLOCK)
        if _of_the_common(values[run], counts[run], fine) is None:
            return None
    by_count = np.argsort(-counts, kind="stable")
    common = by_count[: np.cumsum(counts[by_count]).searchsorted(COMMON_SHARE * n) + 1]
    grid = _grid_of(values[np.sort(common)]) if len(common) >= FEWEST_COMMON else None
    if grid is None or (fine is not None and grid.step < COARSER_RATIO * fine.step):
        return None
    is_off = grid.distance(values) > OFF_GRID_STEPS
    return grid if counts[is_off].sum() <= STRAY_SHARE * n else None


def _grid_of(values: Floats) -> Grid | None:
    size, spread = max(-values[0], values[-1]), values[-1] - values[0]
    storage = FLOAT32_NOISE * size
    exact = _decimal_grid(values, FLOAT64_NOISE * size)
    if exact is not None and (exact.step > 2 * storage or exact.step >= 1):
        return _coarser(values, exact) or exact
    float32 = float32_step(values)
    if float32 and (grid := _decimal_grid(values, STORED_ERROR * float32)):
        return _coarser(values, grid) or grid
    if grid := _common_grid(values, storage, float32 or (exact.step if exact else 0)):
        return grid
    if float32:
        return None  # Any finer grid is that of the storage itself.
    return (
        exact
        or _common_grid(values, max(CANCELLATION_NOISE * spread, FLOAT64_NOISE * size))
        or _common_grid(values, FLOAT64_NOISE * size)
    )


def _probe(values: Floats) -> Floats:
    """A run from the middle, where gaps are smallest, and values from end to end."""
    if len(values) <= 2 * PROBE_VALUES:
        return values
    middle = len(values) // 2
    spaced = np.linspace(0, len(values) - 1, PROBE_VALUES).astype(np.int64)
    return values[
        np.union1d(np.arange(middle - PROBE_VALUES // 2, middle + PROBE_VALUES // 2), spaced)
    ]


def _holds(values: Floats, test: Callable[[Floats], np.ndarray]) -> bool:
    """Whether all values pass. Most failures show in a few, which spares testing the rest."""
    few = values[:: max(1, len(values) // PROBE_VALUES)]
    return all(test(block).all() for block in (few, *_blocks(values)))


def _decimal_grid(values: Floats, noise: float) -> Grid | None:
    """The greatest common divisor of the gaps, for values with a limited number of decimals."""
    size = max(-values[0], values[-1])
    for decimals in range(MOST_DECIMALS + 1):
        per_unit = 10.0**decimals
        slack = noise * per_unit
        if decimals == 0 and size <= 2**53 and slack > INTEGER_SLACK:
            slack = 0.0  # Large integers are exact, or else not integers at all.
        elif slack > MAX_NOISE_SHARE or 2 * slack > MOST_CHANCE ** (1 / len(values)):
            return None

        def is_whole(x: Floats, per_unit: float = per_unit, slack: float = slack) -> np.ndarray:
            return np.asarray(np.abs(x * per_unit - np.rint(x * per_unit)) <= slack)

        if _holds(values, is_whole):
            first, divisor = round(values[0] * per_unit), 0
            for block in (_probe(values), *_blocks(values)):
                if divisor != 1:
                    whole = np.rint(block * per_unit).astype(np.int64) - first
                    divisor = int(np.gcd.reduce(whole, initial=divisor))
            return Grid(divisor / per_unit, first / per_unit) if divisor else None
    return None


def _decimals_stored_in(values: Floats, precision: Precision) -> Grid | None:
    """For floats of 16 bits, whose noise differs too much from value to value for one level."""
    spacing = precision.spacing(values)
    for decimals in range(MOST_DECIMALS + 1):
        per_unit = 10.0**decimals
        whole, share = np.rint(values * per_unit), spacing * per_unit
        # Where floats lie further apart than the steps, they fit any grid and so prove nothing.
        is_witness = (share < 1) & (values != 0)
        if np.log(share[is_witness]).sum() > math.log(MOST_CHANCE):
            return None
        if (np.abs(values * per_unit - whole) <= STORED_ERROR * share).all():
            points = whole[is_witness].astype(np.int64)
            divisor = int(np.gcd.reduce(points - points[0])) or 1
            grid = Grid(divisor / per_unit, int(points[0]) / per_unit)
            fits = grid.distance(values) * grid.step <= STORED_ERROR * spacing
            return grid if fits.all() else Grid(1 / per_unit, grid.anchor)
    return None


def _coarser(values: Floats, fine: Grid) -> Grid | None:
    """A grid that the `fine` one only approximates, as 0.001 does sixtieths."""
    gaps = (np.diff(values[block]) for block in blocks(len(values), 1))
    close = sum(np.count_nonzero(each < (LEAST_PRINTED_STEPS - 0.5) * fine.step) for each in gaps)
    # A few may have been cut short and not rounded, leaving both 4.366 and 4.367.
    if close > min(len(values) // TRUNCATED_ONE_IN, MOST_TRUNCATED):
        return None
    error = TRUNCATED_ERROR if close else PRINTED_ERROR
    grid = _common_grid(values, error * fine.step, fine.step)
    return grid if grid and grid.step >= LEAST_PRINTED_STEPS * fine.step else None


def _common_grid(values: Floats, noise: float, quantum: float = 0) -> Grid | None:
    """A grid of any step and offset that has every value within `noise` of a point.

    `quantum` is the step of a finer grid that the values are known to lie on.
    """
    probe = _probe(values)
    for _ in range(MOST_REFITS):
        step = _common_step(probe, noise)
        grid = None if step is None else _fit_line(probe, step, noise, quantum)
        if grid is None:
            return None
        misfits = [_misfits(block, grid, noise) for block in _blocks(values)]
        if not any(map(len, misfits)):
            return grid
        probe = np.union1d(probe, _probe(np.concatenate(misfits)))
    return None


def _blocks(values: Floats) -> Iterator[Floats]:
    return (values[block] for block in blocks(len(values)))


def _misfits(values: Floats, grid: Grid, noise: float) -> Floats:
    # A value and the fitted line may each be off by the noise.
    return values[np.abs(values - grid.anchor - grid.index(values) * grid.step) > 2 * noise]


def _common_step(values: Floats, noise: float) -> float | None:
    """Euclid's algorithm with error bars, going from short distances to long ones."""
    distances = np.concatenate([np.diff(values), np.abs(values - values[len(values) // 2])])
    distances = np.sort(distances[distances > 2 * noise])
    if not len(distances):
        return None
    step, error = float(distances[0]), 2 * noise
    for distance in distances.tolist():
        slack = (2 * noise + error * distance / step) / step
        if slack >= 0.5:
            break  # The step is not known well enough to count how many fit in here.
        parts = _denominator(distance / step, slack)
        if parts is None:
            return None
        step, error = step / parts, error / parts
        steps = round(distance / step)
        if 2 * noise / steps < error:
            step, error = distance / steps, 2 * noise / steps
    return step if noise <= MAX_NOISE_SHARE * step else None


def _denominator(ratio: float, slack: float) -> int | None:
    """The least q that makes `ratio * q` whole, given the ratio's error, by continued fractions."""
    previous, q, rest = 0, 1, ratio % 1
    while q * slack < 0.5:
        if abs(ratio * q - round(ratio * q)) <= q * slack or not rest:
            return q
        term, rest = divmod(1 / rest, 1)
        previous, q = q, int(term) * q + previous
    return None


def _fit_line(values: Floats, step: float, noise: float, quantum: float) -> Grid | None:
    """Refine a step by least squares. None if the values do not fit, or could have by chance."""
    middle = float(values[len(values) // 2])
    index = Grid(step, middle).index(values)
    centred, offsets, length = index - index.mean(), values - middle, index[-1] - index[0]
    step = _tidy(float(centred @ offsets / (centred @ centred)), index, offsets, noise)
    residuals = offsets - index * step
    grid = Grid(step, middle + float(np.median(residuals)))
    # The share of a step that the residuals cover. `quantum` is added because values on a finer
    # grid fit more easily: every integer is within 1 of a multiple of 3.
    scatter = (max(float(np.ptp(residuals)), 2 * noise) + quantum) / step
    points = np.count_nonzero(np.diff(index)) + 1
    # About `length` steps could have been tried, and any two points fit each of those for free.
    log_chance = math.log(length) + (points - 2) * math.log(scatter)
    return (
        None if log_chance > math.log(MOST_CHANCE) or len(_misfits(values, grid, noise)) else grid
    )


def _tidy(step: float, index: Floats, offsets: Floats, noise: float) -> float:
    """The simplest step that fits as well: 2.54 or 1/60, and 24 hours across a clock change."""
    scatter = max(float(np.ptp(offsets - index * step)), 2 * noise)
    for digits in range(1, MOST_STEP_DIGITS + 1):
        for simple in (float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}")):
            if np.ptp(offsets - index * simple) <= scatter:
                return simple
    return step
