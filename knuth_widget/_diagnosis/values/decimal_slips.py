"""Values that would fit in if their decimal point were moved: a slip of the hand, or another unit.

A few values in a small sample say little against a tail of unknown length. But where the rest keep
within a narrow ratio of each other, as weights and scores do, a factor of ten is itself evidence.
"""

import math
from typing import NamedTuple

import numpy as np

from knuth_widget._diagnosis.profile.value_counts import ValueCounts

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
FACTORS = (10, 100, 1000)  # A slipped point, a percentage for a share, grams for kilograms.
FEWEST_VALUES = 20  # With fewer, the spread of the rest is not known.
FEWEST_DISTINCT = 5  # The rest, and a batch, each have so many distinct values, or are levels.
NOT_POSITIVE_SHARE = 0.01  # With more zeros and negatives, small values are on the way to those.
MOST_SHARE = 0.4  # The slipped values are the smaller group.
VALLEY_RATIO = 2  # Between the groups, a stretch from some x to this many times x is nearly empty.
VALLEYS_TRIED = 2.0 ** np.arange(0.5, 9, 0.25)  # Its inner end, as a multiple of the median.
BATCH_COUNT = 20  # A group of so many is a batch, which has a shape of its own.
GROUP_OVER_VALLEY = 5  # Beside a batch the valley need not be empty, but this many times emptier.
NARROW_RATIO = 3  # The quartiles of the rest are within this factor of each other. Tuned.
ALIKE_RATIO = 1.5  # Once moved, a batch's quartiles are within this factor of theirs. Tuned.
FAR_SIGMAS = 4  # A Gaussian has 3 values in 100,000 further out than this on a side.


class Slipped(NamedTuple):
    """How many distinct values at one end are `factor` times too large, or too small."""

    distinct: int
    factor: int


def find_slipped(repeats: ValueCounts, *, is_upper: bool) -> Slipped | None:
    positive = repeats.positive
    if not repeats.is_exact or positive.n < FEWEST_VALUES:
        return None
    if repeats.n - positive.n > (MOST_SHARE if is_upper else NOT_POSITIVE_SHARE) * repeats.n:
        return None
    values, size, way = positive.values, len(positive), 1 if is_upper else -1
    with np.errstate(over="ignore"):
        inner = positive.quantile(0.5) * VALLEYS_TRIED**way
        ends = inner, inner * VALLEY_RATIO**way
    starts, stops = (values.searchsorted(each) for each in ends)
    valleys = np.abs(positive.before(stops) - positive.before(starts))
    groups = positive.n - positive.before(stops) if is_upper else positive.before(stops)
    allowed = np.where(groups < BATCH_COUNT, 0, groups / GROUP_OVER_VALLEY)
    fits = (valleys <= allowed) & (groups > 0) & (groups <= MOST_SHARE * positive.n)
    if not fits.any():
        return None
    at = int(stops[fits][(valleys[fits] / groups[fits]).argmin()])
    rest, group = (positive.part(0, at), positive.part(at, size))[::way]
    if len(rest) < FEWEST_DISTINCT or rest.quantile(0.75) > NARROW_RATIO * rest.quantile(0.25):
        return None
    if group.n < BATCH_COUNT and not _is_far(rest, float(group.values[0 if is_upper else -1])):
        return None
    for factor in FACTORS:
        if _fits_in(group, rest, float(factor) ** way):
            return Slipped(len(group) + (0 if is_upper else len(repeats) - size), factor)
    return None


def _fits_in(group: ValueCounts, rest: ValueCounts, factor: float) -> bool:
    """A batch must have the quartiles of the rest. Of a few values, most must be in their range."""
    if group.n < BATCH_COUNT:
        moved = group.values / factor
        return bool(np.mean((moved >= rest.values[0]) & (moved <= rest.values[-1])) > 0.5)
    ratios = [group.quantile(each) / factor / rest.quantile(each) for each in (0.25, 0.5, 0.75)]
    is_alike = min(ratios) >= 1 / ALIKE_RATIO and max(ratios) <= ALIKE_RATIO
    return is_alike and len(group) >= FEWEST_DISTINCT


def _is_far(rest: ValueCounts, value: float) -> bool:
    """On a linear axis if it is low. If it is high, on a log axis, beside the upper half."""
    middle = rest.position(0.5)
    centre = float(rest.values[middle])
    if value > centre:
        side = rest.part(middle, len(rest))
        offsets, distance = np.log(side.values / centre), math.log(value / centre)
    else:
        side = rest
        offsets, distance = side.values / centre - 1, 1 - value / centre
    return bool(distance**2 >= FAR_SIGMAS**2 * (offsets**2 @ side.counts) / side.n)
