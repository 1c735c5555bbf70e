"""Counts above what their neighbours suggest.

Where the values that stand out are the multiples of a round number, they are *heaps*, and come from
the way of recording. A value that stands out by itself, even among heaps, is a *pile*.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betainc, rel_entr

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.profile.frequencies import (
    LUMPY_ROWS,
    MIN_COUNT,
    MOST_FAULTS,
    NEXT_STEPS,
    SHORT_SCALE,
    Frequencies,
)
from knuth_widget._diagnosis.profile.written import (
    CONVERTED_STEPS,
    in_digits,
    last_digit,
    looks_like_a_limit,
)
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.grids.grid import MAX_NOISE_SHARE

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
MOST_SPIKES = 12  # Only the values that stand out most are looked at, to bound the cost.
NEAR = 3  # A value's count is compared with those of so many distinct values on each side.
SPIKE_SIGMAS = 2.5  # A spike stands this far above the two values beside it.
HEAP_NATS = 6.5  # The log odds against so many spikes on one of the twenty multiples tried. Tuned.
CUSTOMARY_STEPS = (6, 12, 15, 30, 60)  # Whole numbers also heap on dozens and quarter hours.
PILE_RATIO = 2.5  # A pile is this many times as common as its neighbours or rivals suggest. Tuned.
END_RATIO = 2.0  # The same at either end, where floors and ceilings are expected. Tuned.
STEEPEST_RATIO = 4  # Counts change by at most this factor in one step. Tuned.
CLIMB_RATIO = 1.15  # Counts climb toward an end if the nearest are this many times the next. Tuned.
PILE_SHARE = 0.0075  # The excess, as a share of all values, from which a pile matters. Tuned.
LONE_RATIO = 8  # A lone spike is this many times as common as its neighbours suggest. Tuned.
CHANCE = 1e-4  # The odds that any value of a plainly rounded sample stands so high.
ROUND_SHARE = 1 / 30  # So many greatest values are round by luck, which adds to those odds.


@dataclass(frozen=True)
class Heaps:
    period: float
    zero: float
    tolerance: float

    def holds(self, values: Any) -> Any:
        turns = (values - self.zero) / self.period
        return np.abs(turns - np.rint(turns)) * self.period <= self.tolerance


@dataclass(frozen=True)
class Pile:
    value: float
    count: int
    # The count that its neighbours suggest. None if it lies off their grid, or apart from them.
    expected: float | None


def find_spikes(table: Frequencies) -> Ints:
    """The positions of the inner values that stand highest above the two beside them."""
    common = np.flatnonzero(table.counts[1:-1] > 2) + 1
    before, own, after = (np.sqrt(table.counts[common + each]) for each in (-1, 0, 1))
    # The root of a count has a variance of ¼, whatever its size.
    sigmas = (own - np.maximum(before, after)) / math.sqrt(3 / 8)
    # Where nothing else repeats, a few copies stand out already.
    spikes = np.flatnonzero(sigmas >= np.where(own > 3, SPIKE_SIGMAS, 1))
    return common[spikes[np.argsort(-sigmas[spikes], kind="stable")[:MOST_SPIKES]]]


def find_heaps(table: Frequencies, ruler: Ruler) -> Heaps | None:
    """The multiple that most of the spikes lie on, if chance could hardly put them there."""
    spikes, (zero, periods) = find_spikes(table), ruler.round_periods()
    if len(spikes) < 2 or not periods:
        return None
    step = table.step or table.iqr / 1e9 or table.span / 1e9
    if ruler.is_identity and table.step:
        unit = last_digit(step)
        periods = [unit * each for each in (*periods, *CUSTOMARY_STEPS)]
    periods = [p for p in periods if not table.step or abs(p / step - round(p / step)) < 1e-3]
    if ruler.is_identity:
        periods += CONVERTED_STEPS
    tried = np.array([each for each in periods if NEXT_STEPS * step < each < table.span])
    turns = (table.values[spikes] - zero) / tried[:, None]
    tolerances = np.maximum(0.499 * table.step, 1e-5 * tried)
    is_on = np.abs(turns - np.rint(turns)) <= (tolerances / tried)[:, None]
    shares = is_on @ table.counts[spikes] / table.counts[spikes].sum()
    # The likelihood of "this share is on a multiple" against an even spread over the grid points
    # favours the coarsest multiple that still holds most of them.
    even = step / tried
    nats = len(spikes) * (rel_entr(shares, even) + rel_entr(1 - shares, 1 - even))
    nats[(shares < 0.6) | (shares <= even)] = 0
    if nats.max(initial=0) < HEAP_NATS:
        return None
    heaps = Heaps(float(tried[nats.argmax()]), zero, float(tolerances[nats.argmax()]))
    # Heaping lifts most round numbers. A few piles that happen to be round do not.
    _, counts, expected = heap_counts(table, heaps)
    return heaps if expected[counts > expected].sum() >= expected.sum() / 2 else None


def heap_counts(table: Frequencies, heaps: Heaps) -> tuple[Floats, Ints, Floats]:
    """The inner values on a multiple, their counts, and those of the grid points beside them."""
    on = np.flatnonzero(heaps.holds(table.values[1:-1])) + 1
    places = table.values[on]
    beside = (table.count_near(places + way * table.step, table.step / 2) for way in (-1, 1))
    return places, table.counts[on], sum(beside, np.zeros(len(on))) / 2


def find_piles(table: Frequencies, heaps: Heaps | None) -> list[Pile]:
    """Those with enough of the rows to matter."""
    counts, last = table.counts, len(table) - 1
    if len(table) <= NEAR:
        return []
    spikes = find_spikes(table)
    if heaps is not None:  # Of the heaps, only the tallest may be more than that.
        spikes = np.union1d(spikes[:1], spikes[~heaps.holds(table.values[spikes])])
    tested = [i for i in (0, *spikes.tolist(), last) if counts[i] >= MIN_COUNT]
    expected = {i: _expected(table, i, heaps) for i in tested}
    # Where more values stand out than can be faults, a fault must dwarf those *rivals*.
    excesses = sorted(counts[i] - each for i, each in expected.items() if counts[i] > 1.5 * each)
    rival = max(excesses[:-MOST_FAULTS], default=0)
    piles = {}
    for i, level in expected.items():
        value, count, grid = float(table.values[i]), int(counts[i]), table.grid
        if 0 < i < last and grid and grid.distance(np.array(value)) > MAX_NOISE_SHARE:
            if count >= max(PILE_RATIO * rival, PILE_SHARE * table.n):
                piles[value] = Pile(value, count, None)
        elif _is_large(table, i, level) and _stands_out(table, i, level, rival, bool(heaps)):
            piles[value] = Pile(value, count, level)
    return list((piles | {each.value: each for each in _filled_mean(table)}).values())


def _filled_mean(table: Frequencies) -> list[Pile]:
    """The mean, if it recurs out of step with the values around it, however common they are.

    It lies between two of the even steps that the others keep to, or is exact to the last digits.
    """
    mean = float(np.einsum("i,i", table.values, table.counts)) / table.n  # It makes no copy.
    first = max(int(table.values.searchsorted(mean)) - NEAR, 0)
    values, counts = (each[first : first + 2 * NEAR] for each in (table.values, table.counts))
    for i in np.flatnonzero(counts[1:-1] >= MIN_COUNT) + 1:
        value, steps = float(values[i]), np.diff(np.delete(values, i))
        is_exact = abs(value - mean) < 1e-6 * table.iqr < abs(np.diff(values[i - 1 : i + 2], 2)[0])
        # A round value is popular anyway. A few steps can be even by chance, so all must be.
        is_between = steps.max() < 1.1 * steps.min() and in_digits(value, table.step) % 10
        is_on = Heaps(steps.mean(), values[0], steps.min() / 10).holds
        is_between = is_between and table.counts[~is_on(table.values)].sum() < 2 * counts[i]
        if is_exact or (is_between and table.has_mean(value)):
            return [Pile(value, int(counts[i]), None)]
    return []


def _sides(table: Frequencies, i: int) -> list[tuple[Floats, Ints]]:
    """The nearest values and their counts, on each side that has any, nearest first."""
    before = slice(max(i - 2 * NEAR, 0), i)
    sides = [(table.values[before][::-1], table.counts[before][::-1])]
    sides.append((table.values[i + 1 :][: 2 * NEAR], table.counts[i + 1 :][: 2 * NEAR]))
    return [each for each in sides if len(each[0])]


def _expected(table: Frequencies, i: int, heaps: Heaps | None) -> float:
    """The count that the neighbours allow a value, or the next heap does if it is on a multiple."""
    value, levels = table.values[i], []
    for values, counts in _sides(table, i):
        if heaps is not None and not (is_heap := heaps.holds(values)).all():
            values, counts = values[~is_heap], counts[~is_heap]
        nearest = counts[0] - math.sqrt(counts[0])  # The part that is beyond sampling noise.
        level = max(nearest, counts[:NEAR].sum() / len(counts[:NEAR]))
        if len(counts) > 1 and abs(values[0] - value) < NEXT_STEPS * table.step:
            # A steep slope carries on.
            level *= min(max(1, nearest / (counts[1] + math.sqrt(counts[1]))), STEEPEST_RATIO)
        levels.append(level)
    if heaps is not None and heaps.holds(value):
        # Tens are often taller than fives. At an end, a heap is about two thirds of the one before.
        next_heaps = table.count_near(
            value + heaps.period * np.array([-1, 1, -2, 2]), heaps.tolerance
        )
        levels.append(next_heaps.max() if 0 < i < len(table) - 1 else next_heaps[:2].max() * 2 / 3)
    return float(max(levels))


def _is_large(table: Frequencies, i: int, expected: float) -> bool:
    """A small pile matters at the top, where it hides a tail, and any does at a round top."""
    excess = table.counts[i] - expected
    if i == len(table) - 1:
        return bool(excess >= PILE_SHARE / 4 * table.n) or has_round_top(table)
    # On a short scale each step has a popularity of its own, but for zero.
    is_step = len(table) <= SHORT_SCALE and (i > 0 or table.values[0] != 0)
    return bool(excess >= max(PILE_SHARE * table.n, LONE_RATIO * expected if is_step else 0))


def _stands_out(table: Frequencies, i: int, expected: float, rival: float, is_heaped: bool) -> bool:
    count, is_top = int(table.counts[i]), i == len(table) - 1
    is_end, is_round_top = is_top or i == 0, is_top and has_round_top(table)
    near = np.concatenate([counts for _, counts in _sides(table, i)])
    ratio = END_RATIO if is_end else PILE_RATIO
    if is_end and near[:NEAR].mean() > max(MIN_COUNT, CLIMB_RATIO * near[-NEAR:].mean()):
        ratio *= 2  # A climb often steepens at its end.
    # The neighbours are a sample too, and chance is allowed for apart from the ratio.
    if count < ratio * (expected - math.sqrt(expected / NEAR)):
        return False
    # Every distinct value occurs once by definition, so only further repeats are evidence. There is
    # one place for a ceiling, and a floor is held to more, since counts often climb to zero.
    level = float(near.mean()) if is_round_top else expected
    chance = betainc(count - 1, len(near) * (level - 1) + 1, 1 / (len(near) + 1))
    places = ROUND_SHARE if is_round_top else 1 if is_top else SHORT_SCALE if is_end else len(table)
    if chance * min(places, len(table)) >= CHANCE:
        return False
    group = np.sort(near)[-2:][0]  # The second tallest nearby, as faults can come in pairs.
    if count - expected < PILE_RATIO * rival and not (is_end and count >= PILE_RATIO * group):
        return False
    if is_heaped or len(table) <= SHORT_SCALE or table.dispersion < LUMPY_ROWS:
        return True
    # Rows come in groups, as a school's pupils or a product's sales do. It must dwarf those.
    is_next = table.values[-1] - table.values[-1 - NEAR] < (NEAR + 0.5) * table.step
    if not (is_top and (is_next or is_round_top or table.n < 2 * len(table))):
        group = max(group, np.partition(table.counts, -1 - MOST_FAULTS)[-1 - MOST_FAULTS])
    return bool(count >= PILE_RATIO * group)


def has_round_top(table: Frequencies) -> bool:
    top = float(table.values[-1])
    return looks_like_a_limit(top) or looks_like_a_limit(in_digits(top, table.step))
