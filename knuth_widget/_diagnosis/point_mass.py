"""Single values that are far more common than their neighbours."""

import math
import re
from itertools import product

import numpy as np
from scipy.special import pdtrc

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Observation, keep_between, warning_if
from knuth_widget._diagnosis.heaping import Heaping
from knuth_widget._diagnosis.repeats import Repeats
from knuth_widget._input.ruler import Ruler
from knuth_widget._stats.grid import MAX_NOISE_SHARE
from knuth_widget._wording import listing, percent

# Fewer repeats than this happen by accident, or by copying a row.
MIN_COUNT = 5
# How far above its neighbours a value must stand. Floors and ceilings are expected at the ends.
RATIO_INSIDE, RATIO_AT_END = 3.0, 2.0
# The odds that any value of a plainly rounded sample stands so high must be below this.
CHANCE = 1e-4
# The excess, as a share of all values, that is worth a word, and that is a warning.
MENTION_SHARE, WARNING_SHARE = 0.002, 0.0075
# With fewer distinct values the column is categories, which have no neighbours to compare.
FEWEST_DISTINCT = 4
# A value is compared with this many on each side; sparse counts need the wider window.
NEAR, WIDE = 3, 25
# Surveys have a few codes side by side, such as 98 for "don't know" and 99 for "refused".
MOST_CODES = 3
MOST_TESTED, MOST_NAMED = 12, 3


def find_point_masses(repeats: Repeats, heaping: Heaping | None) -> dict[int, float]:
    """The position of each point mass among the distinct values, and its excess count."""
    counts, last = repeats.counts, len(repeats.counts) - 1
    if len(counts) < FEWEST_DISTINCT:
        return {}
    common = np.flatnonzero(counts >= max(MIN_COUNT, MENTION_SHARE * repeats.n))
    # Tall spikes in a thin tail matter as much as the tallest counts, so rank by prominence.
    beside = np.maximum(counts[np.abs(common - 1)], counts[last - np.abs(last - common - 1)])
    prominent = common[np.argsort(beside - counts[common])[:MOST_TESTED]]
    masses = {i: float(counts[i]) for i in _sentinels(repeats).intersection(common.tolist())}
    for i in {*prominent.tolist(), *common[(common == 0) | (common == last)].tolist()} - set(
        masses
    ):
        excess = _excess(repeats, i, heaping)
        if excess >= MENTION_SHARE * repeats.n:
            masses[i] = excess
    return dict(sorted(masses.items(), key=lambda item: (-item[1], item[0])))


def check_point_masses(
    repeats: Repeats, masses: dict[int, float], ruler: Ruler
) -> Observation | None:
    if not masses:
        return None
    values, counts, last = repeats.values, repeats.counts, len(repeats.values) - 1
    named = list(masses)[:MOST_NAMED]
    shares = [
        f"{ruler.describe(values[i])} makes up {percent(counts[i] / repeats.n)} of the values "
        f"({counts[i]:,} of {repeats.n:,})"
        for i in named[:1]
    ] + [f"{ruler.describe(values[i])} another {percent(counts[i] / repeats.n)}" for i in named[1:]]
    codes = _sentinels(repeats)
    ends = sorted(i for i in masses if i in codes or i in (0, last))
    remedy = None
    if ends:
        low = max((i + 1 for i in ends if 2 * i < last), default=None)
        high = min((i - 1 for i in ends if 2 * i >= last), default=None)
        label = f"Leave out every {listing([ruler.describe(values[i]) for i in ends])}"
        remedy = keep_between(
            label, *(i if i is None else ruler.literal(values[i]) for i in (low, high))
        )
    sentinel = bool(codes.intersection(masses))
    return Observation(
        "point_mass",
        warning_if(sentinel or masses[named[0]] >= WARNING_SHARE * repeats.n),
        f"The value {listing(shares)}, {_reading(repeats, named[0], ruler)}",
        tuple((float(values[i]), float(values[i])) for i in masses),
        remedy,
    )


def _reading(repeats: Repeats, i: int, ruler: Ruler) -> str:
    if i in _sentinels(repeats):
        return "far from all the others. If it is a code for missing data, leave it out."
    values = repeats.values
    is_lone_negative = ruler.is_identity and i == 0 and values[0] < 0 <= values[1]
    if is_lone_negative or re.fullmatch(r"-?9{2,}(\.9+)?", ruler.describe(values[i])):
        cause = "a code for missing data"
    elif ruler.is_identity and values[i] == 0:
        cause = "excess zeros"
    elif i in (0, len(repeats.values) - 1):
        cause = "a floor or a detection limit" if i == 0 else "a ceiling"
    else:
        cause = "a default or a filled-in value"
    return f"far more than its neighbours. That suggests {cause}: report it apart and bin the rest."


def _sentinels(repeats: Repeats) -> set[int]:
    """Repeated values at either end, further from the rest than the rest's own span."""
    values, counts, size = repeats.values, repeats.counts, len(repeats.values)

    def stand_apart(group: range, inner: int, span: float) -> bool:
        if not group:
            return True
        gap = np.abs(values[group] - values[inner]).min()
        # A tail that merely thins out must be further off to count.
        needed = span * (1 if counts[group].sum() > counts[inner] else 3)
        return bool(counts[group].min() >= MIN_COUNT and gap > needed)

    for low, high in sorted(product(range(MOST_CODES + 1), repeat=2), key=sum, reverse=True):
        last = size - 1 - high
        if last - low < max(2, low + high):
            continue
        span, below, above = values[last] - values[low], range(low), range(last + 1, size)
        if stand_apart(below, low, span) and stand_apart(above, last, span):
            return {*below, *above}
    return set()


def _excess(repeats: Repeats, i: int, heaping: Heaping | None) -> float:
    """How many more of this value there are than its neighbours allow; zero unless far more."""
    counts, value = repeats.counts, repeats.values[i]
    count = int(counts[i])
    if repeats.grid is not None and repeats.grid.distance(value) > MAX_NOISE_SHARE:
        return count
    before = np.arange(i - 1, max(i - 1 - WIDE, -1), -1)
    after = np.arange(i + 1, min(i + 1 + WIDE, len(counts)))
    sides = [side for side in (before, after) if len(side)]
    level = max(_level(repeats, i, side) for side in sides)
    if heaping is not None and heaping.is_heap(value):
        heaps = repeats.count_at(value + heaping.period * np.arange(-2, 3), heaping.period * 1e-4)
        level = max(level, float(np.delete(heaps, 2).max()))
    if count < (RATIO_INSIDE if len(sides) == 2 else RATIO_AT_END) * level:
        return 0.0
    # Every distinct value occurs once by definition, so only further repeats are evidence.
    typical = level if level > 2 else float(counts[np.concatenate(sides)].mean())
    rate = min(typical + math.sqrt(typical), 2 * (typical - 1) + 0.02)
    return count - level if pdtrc(count - 2, rate) * len(counts) < CHANCE else 0.0


def _level(repeats: Repeats, i: int, side: Ints) -> float:
    """The count that the neighbours on one side, nearest first, lead one to expect."""
    counts, grid = repeats.counts[side], repeats.grid
    nearest = counts[0] - math.sqrt(counts[0])  # the part that is beyond sampling noise
    level = max(nearest, float(counts[:NEAR].mean()))
    gap = abs(repeats.values[side[0]] - repeats.values[i])
    if len(side) > 1 and grid is not None and gap < 1.5 * grid.step:
        # A steep slope carries on, and may steepen.
        level *= max(1.0, nearest / (counts[1] + math.sqrt(counts[1]))) ** 2
    return float(level)
