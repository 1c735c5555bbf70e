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
STEEPEST_RATIO = 4  # On a long scale, counts change by at most this factor in one step. Tuned.
CLIMB_RATIO = 1.15  # Counts climb toward an end if the nearest are this many times the next. Tuned.
MENTION_SHARE = 0.002  # The excess, as a share of all values, that is worth a word. Tuned.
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
    counts, last = table.counts, len(table) - 1
    if len(table) <= NEAR:
        return []
    tested = [i for i in (0, *sorted(find_spikes(table).tolist()), last) if counts[i] >= MIN_COUNT]
    expected = {i: _expected(table, i, heaps) for i in tested}
    # Where more values stand out than can be faults, a fault must dwarf those *rivals*.
    excesses = sorted(counts[i] - each for i, each in expected.items() if counts[i] > 1.5 * each)
    rival = max(excesses[:-MOST_FAULTS], default=0)
    piles = _filled_mean(table)
    for i, level in expected.items():
        value, count, grid = float(table.values[i]), int(counts[i]), table.grid
        if piles and value == piles[0].value:
            continue
        if 0 < i < last and grid and grid.distance(np.array(value)) > MAX_NOISE_SHARE:
            piles += [Pile(value, count, None)] if count >= PILE_RATIO * rival else []
        elif _is_pile(table, i, level, rival, heaps):
            piles.append(Pile(value, count, level))
    return piles


def _filled_mean(table: Frequencies) -> list[Pile]:
    """The mean, if it recurs between two of the even steps that the values around it keep to."""
    mean = float(table.values @ (table.counts / table.n))
    first = max(int(table.values.searchsorted(mean)) - NEAR, 0)
    values, counts = (each[first : first + 2 * NEAR] for each in (table.values, table.counts))
    i = int(np.abs(values - mean).argmin())
    steps = np.diff(np.delete(values, i))
    is_between = 0 < i < len(values) - 1 and steps.max() < 1.1 * steps.min()
    is_mean = is_between and counts[i] >= MIN_COUNT and table.has_mean(float(values[i]))
    return [Pile(float(values[i]), int(counts[i]), None)] if is_mean else []


def _sides(table: Frequencies, i: int, heaps: Heaps | None) -> list[Ints]:
    """The nearest positions on each side that has any, without those of heaps if there are such."""
    reach = 4 * NEAR
    sides = [
        np.arange(i - 1, max(i - 1 - reach, -1), -1),
        np.arange(i + 1, min(i + 1 + reach, len(table))),
    ]
    if heaps is not None:
        plain = [side[~heaps.holds(table.values[side])] for side in sides]
        sides = plain if any(map(len, plain)) else sides
    return [side for side in sides if len(side)]


def _expected(table: Frequencies, i: int, heaps: Heaps | None) -> float:
    """The count that the neighbours allow a value, or the next heaps do if it is on a multiple."""
    value, levels = table.values[i], []
    for side in _sides(table, i, heaps):
        counts = table.counts[side[:NEAR]].tolist()
        nearest = counts[0] - math.sqrt(counts[0])  # The part that is beyond sampling noise.
        level = max(nearest, sum(counts) / len(counts))
        if len(counts) > 1 and abs(table.values[side[0]] - value) < NEXT_STEPS * table.step:
            # A steep slope carries on, and on a short scale it may steepen.
            slope = max(1.0, nearest / (counts[1] + math.sqrt(counts[1])))
            level *= slope**2 if len(table) <= SHORT_SCALE else min(slope, STEEPEST_RATIO)
        levels.append(level)
    if heaps is None or not heaps.holds(value):
        return max(levels)
    places = value + heaps.period * np.array([-2, -1, 1, 2])
    counts = table.count_near(places, heaps.tolerance)
    # In a tail the next heaps are taller, but no further above their own neighbours.
    beside = (table.count_near(places, (NEAR - 0.5) * table.step) - counts) / (2 * NEAR - 2)
    falls = np.where(beside < MIN_COUNT, 1, max(levels) / np.maximum(beside, max(levels)))
    return max(*levels, float((counts * falls).max()))


def _is_pile(
    table: Frequencies, i: int, expected: float, rival: float, heaps: Heaps | None
) -> bool:
    count, is_top = int(table.counts[i]), i == len(table) - 1
    is_end = is_top or i == 0
    is_round_top = is_top and has_round_top(table)
    near = np.concatenate([table.counts[side[: 2 * NEAR]] for side in _sides(table, i, heaps)])
    ratio = END_RATIO if is_end else PILE_RATIO
    if is_end and near[:NEAR].mean() > max(MIN_COUNT, CLIMB_RATIO * near[-NEAR:].mean()):
        ratio *= 2  # A climb often steepens at its end.
    # The neighbours are a sample too, and chance is allowed for apart from the ratio.
    if count < ratio * (expected - math.sqrt(expected / NEAR)):
        return False
    if count - expected < MENTION_SHARE * table.n and not is_round_top:
        return False
    # Every distinct value occurs once by definition, so only further repeats are evidence. There is
    # one place for a ceiling, and a floor is held to more, since counts often climb to zero.
    level = float(near.mean()) if is_round_top else expected
    chance = betainc(count - 1, len(near) * (level - 1) + 1, 1 / (len(near) + 1))
    places = ROUND_SHARE if is_round_top else 1 if is_top else SHORT_SCALE if is_end else len(table)
    if chance * min(places, len(table)) >= CHANCE:
        return False
    # The second tallest nearby, as faults can come in pairs.
    group = np.sort(near)[-2:][0]
    if count - expected < PILE_RATIO * rival and not (is_end and count >= PILE_RATIO * group):
        return False
    if heaps is not None or len(table) <= SHORT_SCALE or table.dispersion < LUMPY_ROWS:
        return True
    # Rows come in groups, as a school's pupils or a product's sales do. It must dwarf those.
    is_next = table.values[-1] - table.values[-1 - NEAR] < (NEAR + 0.5) * table.step
    if not (is_top and (is_next or is_round_top or table.n < 2 * len(table))):
        group = max(group, np.partition(table.counts, -1 - MOST_FAULTS)[-1 - MOST_FAULTS])
    return bool(count >= PILE_RATIO * group)


def has_round_top(table: Frequencies) -> bool:
    top = float(table.values[-1])
    return looks_like_a_limit(top) or looks_like_a_limit(in_digits(top, table.step))
