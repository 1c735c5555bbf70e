"""Values at either end that are cut off from the rest.

A *stray* stands apart from a short scale, or repeats where nothing else lies, as −999 does. It is
found first, since it would hide what kind of column this is. Other values are detached if the tail
is unlikely to leave the gap before them, if they lie past zero or today, where the others stop, or
if they are a multiple of the others.
"""

import math
import statistics
import time
from dataclasses import dataclass
from itertools import product

import numpy as np

from knuth_widget._diagnosis.profile.frequencies import (
    LUMPY_ROWS,
    MIN_COUNT,
    MOST_FAULTS,
    NEXT_STEPS,
    Frequencies,
)
from knuth_widget._diagnosis.profile.tails import MOST_FAR, Tail
from knuth_widget._diagnosis.profile.written import is_epoch, looks_like_a_code, stands_for_unknown
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.choices.levels import MOST_LEVELS, thins_out

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
APART_STEPS = 2.5  # A scale may skip one level, so a stray is more than two steps past its end.
PILE_RATIO = 3  # A tail thins out. A code is this many times as common as the last of it. Tuned.
CHANCE = 0.008  # The odds, on each side, that a sound tail has such a gap anywhere.
ZERO_CHANCE = 0.003  # The same for a zero. Negatives and tokens may be anywhere, and get a third.
# A value's *reach* is its distance from the median, over that of the furthest of the rest. A larger
# group is more often real, so up to each share of the values needs a greater reach. Tuned.
FEW_SHARE = 0.01
REACHES = {FEW_SHARE: 1, 0.05: 3, 0.15: 6}
TOKEN_RATIO = 100  # A token, such as a price of 1, is this many times smaller than any other value.
# Values stop at zero if this many times as many lie just above it as below. For a Gaussian with up
# to 1% below zero, the ratio is seldom over 10.
ABOVE_ZERO_RATIO = 20
FACTORS = (10, 100, 1000)  # A slipped point, a percentage for a share, grams for kilograms.
BATCH_COUNT = 20  # A group of so many has a shape of its own.
FAR_SIGMAS = 4  # A Gaussian has 3 values in 100,000 further out than this on a side.
ALIKE_RATIO = 1.3  # Once moved, its deciles are within this factor of the others'. Tuned.


@dataclass(frozen=True)
class Detached:
    """The distinct values at one end, and what sets them apart."""

    table: Frequencies
    is_upper: bool
    # Such as "code", "far", "leap" (by a wide ratio), "impossible" (past zero) or "future".
    cause: str
    # They would fit in if divided, or at the lower end multiplied, by this.
    factor: int | None = None


def find_strays(table: Frequencies, ruler: Ruler) -> tuple[list[Detached], Frequencies]:
    """The strays, of which surveys have a few side by side, and the other values."""
    if not table.has_repeats:
        return [], table
    size = len(table)
    for low, high in sorted(product(range(MOST_FAULTS + 1), repeat=2), key=sum, reverse=True):
        if not low + high or size - low - high < max(2, low + high):
            continue
        rest = table.part(low, size - high)
        ends = {False: table.part(0, low), True: table.part(size - high, size)}
        ends = {is_upper: end for is_upper, end in ends.items() if len(end)}
        if all(_are_strays(end, rest, ruler) for end in ends.values()):
            return [Detached(end, up, _stray_cause(end, ruler)) for up, end in ends.items()], rest
    return [], table


def _stray_cause(end: Frequencies, ruler: Ruler) -> str:
    is_code = any(stands_for_unknown(ruler, z, end.step) for z in end.values.tolist())
    return "code" if is_code or end.counts.max() >= MIN_COUNT else "far"


def _are_strays(end: Frequencies, rest: Frequencies, ruler: Ruler) -> bool:
    is_below, is_repeated = end.values[0] < rest.values[0], end.counts.min() >= MIN_COUNT
    if len(rest) > MOST_LEVELS and not is_repeated:
        return False
    last = slice(MOST_LEVELS - 1, None, -1) if is_below else slice(-MOST_LEVELS, None)
    outward, steps = rest.counts[last], np.abs(np.diff(rest.values[last]))
    gap = float(np.abs(end.values - rest.values[last][-1]).min())
    is_apart, is_far = gap > APART_STEPS * statistics.median(steps.tolist()), gap > rest.span
    is_negative = is_below and ruler.is_identity and end.values[-1] < 0 <= rest.values[0]
    if not (is_apart or is_negative or gap >= rest.span):
        return False
    outermost = outward[-1 if len(rest) <= MOST_LEVELS else -2 :]
    is_pile = end.counts.max() >= PILE_RATIO * (outermost.max() + 1)
    is_code = _are_codes(end, rest, ruler)
    is_rare = end.n <= max(1, 2 * FEW_SHARE * rest.n)
    # A scale has a few even steps, each in good use, and ends where it was made to.
    is_even = len(rest) <= MOST_LEVELS and steps.max() <= APART_STEPS * steps.min()
    if is_even and rest.n >= MIN_COUNT * len(rest) and (is_negative or not thins_out(outward)):
        if is_negative:
            return bool(gap > NEXT_STEPS * steps.min() and (len(rest) > 2 or end.n < outward.min()))
        return bool(is_apart and (is_code or (is_far and is_rare)))
    # A few levels have no tail to judge by, so what is rare must be a code or very far.
    are_levels = len(rest) <= MOST_LEVELS and np.median(outward) > 1
    if are_levels and is_rare and gap >= rest.span * (1 if is_code else 10):
        return True
    if not is_repeated or (is_code and (is_far or is_negative or (is_apart and is_pile))):
        return bool(is_repeated)
    if len(end) > 1 or ruler.domain.time or len(rest) <= MOST_LEVELS:
        return False
    # A tail thins toward its last value. Counts that are highest at zero stop there.
    stops = outward[-1] + 2 * math.sqrt(outward[-1]) >= outward.max()
    # Nor does one with a value on every step skip several, and then pile up.
    skips = steps.max() < NEXT_STEPS * rest.step <= gap / 3 and is_pile and end.values[0] != 0
    # Where rows come in groups every value repeats, and a code is the commonest.
    is_common = is_far and (end.n > rest.counts.max() or rest.dispersion < LUMPY_ROWS)
    return bool(is_common or skips or (is_negative and (is_apart or is_pile or stops)))


def _are_codes(end: Frequencies, rest: Frequencies, ruler: Ruler) -> bool:
    values = end.values.tolist()
    if ruler.is_identity and 0 < values[-1] < rest.values[0]:
        # Below a scale, a 9 is one of its steps. Before other years, these are a spreadsheet's 0.
        is_far = rest.values[0] - values[-1] > rest.span
        return set(values) <= {1899, 1900} or (is_far and all(map(looks_like_a_code, values)))
    # An 8 is a code only beside a 9.
    values = [each for each in values if each != 8 or 9 not in values]
    return all(stands_for_unknown(ruler, each, end.step) for each in values)


def find_far(
    table: Frequencies, *, is_upper: bool, least_reach: float = 1.5, certain_spans: float = 80
) -> Detached | None:
    """The values past the inmost gap that the tail does not account for.

    A gap of `certain_spans` times the span of the rest needs no test. Even Cauchy's tail leaves
    one of 80 in only one sample of 80.
    """
    ends = table.values[::-1] if is_upper else table.values
    middle = table.position(0.5)
    side = len(table) - 1 - middle if is_upper else middle
    most = min(side, MOST_FAR - 2, max(2, int(max(REACHES) * table.n)), table.n // MIN_COUNT)
    distances = np.abs(ends[: most + 1] - table.median)
    is_gap = distances[:-1] - table.step > least_reach * distances[1:]
    if not is_gap.any():
        return None
    tail = Tail.of(table, is_upper=is_upper)
    for far in (np.flatnonzero(is_gap)[::-1] + 1).tolist():
        nearest, inner = distances[far - 1] - table.step, distances[far]
        group = _end(table, far, is_upper)
        share = group.n / table.n if group.n > 2 else 0
        reach = next((each for limit, each in REACHES.items() if share <= limit), None)
        # The span of the rest, but for any few that are far out on the other side.
        span = inner + abs(table.quantile(0.05 if is_upper else 0.95) - table.median) + table.step
        if reach is None or nearest <= reach * inner or nearest - inner < span / 20:
            continue
        # These shares of the odds, over every place that a gap could be, add up to one.
        odds = CHANCE / (far * (far + 1))
        if 0 < span < (nearest - inner) / certain_spans or tail.chance(far) < odds:
            return Detached(group, is_upper, "far")
    return None


def find_impossible(table: Frequencies, zeros: int, can_be_zero: bool | None) -> Detached | None:
    """A few negatives, zeros or tokens that the positive values do not lead down to.

    `zeros` is how many of those have been set aside, as a pile.
    """
    values, most = table.values, max(MIN_COUNT - 1, FEW_SHARE * (table.n + zeros))
    if values[0] > values[: MOST_FAULTS + 1][-1] / TOKEN_RATIO > 0 or table.below(0) > most:
        return None
    negatives = int(values.searchsorted(0))
    for far in range(min(negatives + MOST_FAULTS, len(table) - MIN_COUNT), negatives - 1, -1):
        if not far or table.before(far) > most:
            continue
        value, following = values[far - 1 : far + 1].tolist()
        if value < 0:
            is_cut = _stop_at_zero(table, far, zeros)
        elif zeros or table.counts[far - 1] >= MIN_COUNT or value > following / TOKEN_RATIO:
            continue
        elif value == 0 and can_be_zero is False:
            is_cut = following >= MIN_COUNT * table.step  # Few such zeros are from rounding.
        else:
            is_clear = following > table.median / 25 and not table.positive.nears_zero
            is_cut = is_clear and _chance_near_zero(table, far) < ZERO_CHANCE / (3 if value else 1)
        if is_cut:
            return Detached(table.part(0, far), False, "impossible")
    return None


def _chance_near_zero(table: Frequencies, far: int) -> float:
    """That the tail reaches past a gap, lands so near to zero, and does so as often."""
    value, following = table.values[far - 1 : far + 1].tolist()
    chance, gap = Tail.of(table, is_upper=False).chance(far, is_bounded=True), following - value
    # The gap is −log(chance) times the length over which such a tail lands.
    size = abs(value) if abs(value) > table.step / 1e6 else table.step
    landing = size / gap * max(1, -math.log(chance or 1e-300))
    copies = int(table.counts[0]) - 1 if far == 1 else 0
    return float(chance * min(1, landing) * (table.step / gap) ** copies)


def _stop_at_zero(table: Frequencies, negatives: int, zeros: int) -> bool:
    """Whether the values end at zero, so that these first few are no part of their tail."""
    below = table.part(0, negatives)
    if below.values[-1] < -9 and all(map(looks_like_a_code, below.values.tolist())):
        return True
    # The usual negative, mirrored. On a grid, the mirror is halfway from zero to the step below.
    mean = float(below.values @ (below.counts / below.n))
    above = zeros + table.between(0, -max(mean, below.quantile(0.25)) - table.step / 2).n
    # A count of none is likely enough where up to three are expected, so those are added.
    is_bound = above >= ABOVE_ZERO_RATIO * (below.n + 3)
    return is_bound or _chance_near_zero(table, negatives) < ZERO_CHANCE / 3


def find_untimely(table: Frequencies, ruler: Ruler, *, is_upper: bool) -> Detached | None:
    """Of dates or years: some in the future, or a first that is the zero of a computer's clock."""
    if not is_upper:
        is_apart = table.values[1] - table.values[0] > table.iqr / 10 + table.step
        is_zero = is_apart and is_epoch(ruler, table.values[0])
        return Detached(table.part(0, 1), is_upper, "epoch") if is_zero else None
    tomorrow = time.time() + DAY_SECONDS
    now: float = time.gmtime(tomorrow).tm_year
    if ruler.domain.time:
        now = ruler.position(tomorrow * ruler.domain.ticks_per_second)
    future = table.between(np.nextafter(now, math.inf), math.inf)
    if not future.n:
        return None
    # Years in the wrong century run on from the past into the future.
    wider = find_far(table, is_upper=True, least_reach=1.1)
    if wider and wider.table.n > future.n:
        return wider
    # Dates that are meant to lie ahead, as those of bookings are, run on through today.
    gaps = np.diff(table.values[: len(table) - len(future) + 1][-MOST_LEVELS:])
    is_few = future.n <= max(REACHES) * table.n and len(gaps) > 1
    is_apart = is_few and gaps[-1] > 2 * gaps[:-1].max()
    return Detached(future, is_upper, "future") if is_apart else None


def find_slipped(table: Frequencies, *, is_upper: bool) -> Detached | None:
    """Values that would fit in if their decimal point were moved: a slip, or another unit.

    A few values say little against a tail of unknown length. But where the rest keep within a
    narrow ratio of each other, a *valley* from some x to 2x is itself evidence. Beside a batch,
    which has the shape of the rest, it need only be five times emptier than the batch.
    """
    low, high = table.stretch(0, -1)
    has_room = high / 2 > table.median if is_upper else low < table.median / 2
    is_positive = has_room and table.quantile(0.4 if is_upper else FEW_SHARE) > 0
    if not (is_positive and table.is_exact and table.n >= BATCH_COUNT):
        return None
    positive, way = table.positive, 1 if is_upper else -1
    with np.errstate(over="ignore"):
        inner = positive.median * 2.0 ** (way * np.arange(0.5, 9, 0.25))
        starts, stops = positive.below(inner), positive.below(inner * 2.0**way)
    valleys, groups = np.abs(stops - starts), positive.n - stops if is_upper else stops
    fits = valleys <= np.where(groups < BATCH_COUNT, 0, groups / 5)
    fits &= (groups > 0) & (groups <= 0.4 * positive.n)
    if not fits.any():
        return None
    place = inner[fits][(valleys[fits] / groups[fits]).argmin()] * 2.0**way
    at = int(positive.values.searchsorted(place))
    rest, group = (positive.part(0, at), positive.part(at, len(positive)))[::way]
    if len(rest) < MIN_COUNT or rest.quantile(0.75) > 3 * rest.quantile(0.25):
        return None
    end = _end(table, len(group) if is_upper else len(table) - len(rest), is_upper)
    if group.n < BATCH_COUNT:
        is_far = _sigmas_out(rest, float(group.values[0 if is_upper else -1])) >= FAR_SIGMAS
        return Detached(end, is_upper, "leap") if is_far else None
    for factor in FACTORS if len(group) >= MIN_COUNT else ():
        ratios = [group.quantile(q) / rest.quantile(q) / factor**way for q in (0.1, 0.5, 0.9)]
        if min(ratios) >= 1 / ALIKE_RATIO and max(ratios) <= ALIKE_RATIO:
            return Detached(end, is_upper, "slipped", factor)
    return None


def _sigmas_out(rest: Frequencies, value: float) -> float:
    """On a linear axis if it is low. If it is high, on a log axis, beside the upper half."""
    if value > rest.median:
        side = rest.between(rest.median, math.inf)
        offsets, distance = np.log(side.values / rest.median), math.log(value / rest.median)
    else:
        side, offsets, distance = rest, rest.values / rest.median - 1, 1 - value / rest.median
    return distance / math.sqrt(offsets**2 @ side.counts / side.n + 1e-12)


def _end(table: Frequencies, size: int, is_upper: bool) -> Frequencies:
    return table.part(len(table) - size, len(table)) if is_upper else table.part(0, size)
