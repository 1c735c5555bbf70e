"""Values at either end that are cut off from the rest.

A *stray* stands apart from a short scale, or repeats where nothing else lies, as −999 does. It is
found first, since it would hide what kind of column this is. Other values are detached if the tail
is unlikely to leave the gap before them, if they lie past zero or today, where the others stop, or
if they are a multiple of the others.
"""

import math
import time
from dataclasses import dataclass
from itertools import product

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.profile.frequencies import (
    LUMPY_ROWS,
    MIN_COUNT,
    MOST_FAULTS,
    NEXT_STEPS,
    Frequencies,
)
from knuth_widget._diagnosis.profile.tails import MOST_FAR, Tail
from knuth_widget._diagnosis.profile.written import looks_like_a_code, stands_for_unknown
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.choices.levels import MOST_LEVELS, THIN_COUNT, THIN_SHARE

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
APART_STEPS = 2.5  # A scale may skip one level, so a stray is more than two steps past its end.
PILE_RATIO = 3  # A tail thins out. A code is this many times as common as the last of it. Tuned.
CHANCE = 0.008  # The odds, on each side, that a sound tail has such a gap anywhere.
BOUND_CHANCE = 0.001  # The odds of a gap at a place named beforehand: zero, or today.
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
ALIKE_RATIO = 1.5  # Once moved, its quartiles are within this factor of the others'. Tuned.


@dataclass(frozen=True)
class Detached:
    """The distinct values at one end, and what sets them apart."""

    table: Frequencies
    is_upper: bool
    # "code", "far", "leap" (by a wide ratio), "slipped", "impossible" (past zero) or "future".
    cause: str
    # They would fit in if divided, or at the lower end multiplied, by this.
    factor: int | None = None


def thins_out(counts: Ints) -> bool:
    """Whether the last of these counts are those of a tail, and not the end of a scale."""
    is_rare = counts[-1] <= max(THIN_COUNT, THIN_SHARE * counts.sum())
    return len(counts) > 2 and bool(is_rare and counts[-2] < counts.max())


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
    is_scale, is_below = len(rest) <= MOST_LEVELS, end.values[0] < rest.values[0]
    is_repeated = end.counts.min() >= MIN_COUNT
    if not (is_scale or is_repeated):
        return False
    last = slice(MOST_LEVELS - 1, None, -1) if is_below else slice(-MOST_LEVELS, None)
    outward, steps = rest.counts[last], np.abs(np.diff(rest.values[last]))
    gap = float(np.abs(end.values - rest.values[last][-1]).min())
    is_apart, is_far = gap > APART_STEPS * np.median(steps), gap > rest.span
    is_pile = is_repeated and end.counts.max() >= PILE_RATIO * (outward[-2:].max() + 1)
    is_code = _are_codes(end, rest, ruler)
    if is_below and ruler.is_identity and end.values[-1] < 0 <= rest.values[0]:
        if is_scale:
            is_rare = len(rest) > 2 or end.n < rest.counts.min()
            return bool(is_rare and gap > NEXT_STEPS * steps.min())
        # A tail thins toward its last value. Counts that are highest at zero stop there.
        stops = outward[-1] + 2 * math.sqrt(outward[-1]) >= outward.max()
        return is_code or bool(len(end) == 1 and (is_apart or is_pile or stops))
    if not is_scale:
        # A tail that has a value on every step does not skip several, and then pile up.
        skips = steps.max() < NEXT_STEPS * rest.step <= gap / 3 and 0 not in end.values
        # Where rows come in groups every value repeats, and a code is commoner than most.
        is_common = end.n >= PILE_RATIO * np.median(rest.counts[:MOST_FAR])
        is_common &= end.n > rest.counts.max() or rest.dispersion < LUMPY_ROWS
        if is_far and (is_code or (is_common and len(end) == 1 and not ruler.domain.time)):
            return True
        return bool(is_apart and is_pile and (is_code or skips))
    if steps.max() > APART_STEPS * steps.min() or rest.n < MIN_COUNT * len(rest):
        return bool(is_code and is_far and is_repeated)  # Levels such as doses are apart by design.
    if thins_out(outward):
        is_commoner = is_repeated and end.counts.max() > outward[-1]
        return bool(is_apart and is_commoner and (is_code or is_far))
    return bool(is_apart and (is_code or (is_far and end.n <= max(1, 2 * FEW_SHARE * rest.n))))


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
    table: Frequencies, *, is_upper: bool, least_reach: float = 1.5, certain_spans: float = 200
) -> Detached | None:
    """The values past the inmost gap that the tail does not account for.

    A gap of `certain_spans` times the span of the rest needs no test. That of 200 is rare even in
    Cauchy's tail.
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
    negatives, first = (int(values.searchsorted(0, side)) for side in ("left", "right"))
    if table.before(negatives) > most or len(table) - first < MIN_COUNT:
        return None
    cut = negatives if negatives and _stop_at_zero(table, negatives, zeros) else 0
    # A negative counts by its size, and a zero as one step.
    least = values[: first + MOST_FAULTS + 1]
    sizes = np.maximum.accumulate(np.where(least, np.abs(least), table.step))
    if zeros + table.before(first) - table.before(negatives) >= MIN_COUNT:
        leaps = []  # So many zeros are a pile.
    elif can_be_zero is False and first > negatives and values[first] >= MIN_COUNT * table.step:
        leaps = [first]  # With the next value this far up, few such zeros are from rounding.
    else:
        leaps = (np.flatnonzero(sizes[1:] / TOKEN_RATIO >= sizes[:-1]) + 1).tolist()
        leaps = [] if not leaps or table.positive.nears_zero else leaps
    cut = max([cut, *(each for each in leaps if table.before(each) <= most)])
    return Detached(table.part(0, cut), False, "impossible") if cut else None


def _stop_at_zero(table: Frequencies, negatives: int, zeros: int) -> bool:
    """Whether the values end at zero, so that these first few are no part of their tail."""
    below = table.part(0, negatives)
    if all(each <= -9 and looks_like_a_code(each) for each in below.values.tolist()):
        return True
    # The usual negative, mirrored. On a grid, the mirror is halfway from zero to the step below.
    mean = float(below.values @ (below.counts / below.n))
    above = zeros + table.between(0, -max(mean, below.quantile(0.25)) - table.step / 2).n
    # A count of none is likely enough where up to three are expected, so those are added.
    return above >= ABOVE_ZERO_RATIO * (below.n + 3) or _is_past_the_end(table, negatives, False)


def find_untimely(table: Frequencies, ruler: Ruler, *, is_upper: bool) -> Detached | None:
    """Of dates or years: some in the future, or a first that only stands for "not known"."""
    if not is_upper:
        is_code = ruler.domain.time and stands_for_unknown(ruler, table.values[0], table.step)
        is_apart = is_code and _is_past_the_end(table, 1, is_upper)
        return Detached(table.part(0, 1), is_upper, "far") if is_apart else None
    tomorrow = time.time() + 86_400
    now = time.gmtime(tomorrow).tm_year
    if ruler.domain.time:
        now = ruler.position(tomorrow * ruler.domain.ticks_per_second)
    far = len(table) - int(table.values.searchsorted(now, "right"))
    if not far:
        return None
    # Years in the wrong century run on from the past into the future.
    wider = find_far(table, is_upper=True, least_reach=1.1)
    if wider and len(wider.table) > far:
        return wider
    is_apart = _is_past_the_end(table, far, is_upper)
    return Detached(_end(table, far, is_upper), is_upper, "future") if is_apart else None


def _is_past_the_end(table: Frequencies, far: int, is_upper: bool) -> bool:
    """Whether so many distinct values lie past where the others end, if that is at a bound."""
    return Tail.of(table, is_upper=is_upper).chance(far, is_bounded=True) < BOUND_CHANCE


def find_slipped(table: Frequencies, *, is_upper: bool) -> Detached | None:
    """Values that would fit in if their decimal point were moved: a slip, or another unit.

    A few values say little against a tail of unknown length. But where the rest keep within a
    narrow ratio of each other, a *valley* from some x to 2x is itself evidence. Beside a batch,
    which has the shape of the rest, it need only be five times emptier than the batch.
    """
    positive, way = table.positive, 1 if is_upper else -1
    if not table.is_exact or positive.n < max(
        BATCH_COUNT, (0.6 if is_upper else 1 - FEW_SHARE) * table.n
    ):
        return None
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
        ratios = [group.quantile(q) / rest.quantile(q) / factor**way for q in (0.25, 0.5, 0.75)]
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
