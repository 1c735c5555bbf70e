"""How far apart two deliveries of a column are, and the picture that shows it."""

import math
from collections.abc import Mapping

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.pictures import Bars, Outlined
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._stats.groups.distance import distance
from knuth_widget._wording import percent

# Two samples of one population are further apart than this over √(effective size) 0.1% of the
# time. It is Kolmogorov's √(−½ ln(0.001 / 2)).
CHANCE_GAP = 1.95
# Shares are compared in this many cells of about equal count. In more, noise would add to them.
MOVED_CELLS = 8
PICTURE_BINS = 36
# A picture leaves out this share of each tail, and has a log axis if its ends differ this much.
PICTURE_TAIL = 0.003
LOG_AXIS_RATIO = 50
# A log axis may leave out this share, where that is zeros or negative codes.
LOG_AXIS_TAIL = 0.03
MOST_BARS = 4


def gap(one: Distribution, other: Distribution) -> float:
    """The largest difference between their cumulative shares, which is Kolmogorov's distance."""
    places = _places(one, other)
    return float(np.abs(one.below(places) - other.below(places)).max())


def chance_gap(n: float, m: float) -> float:
    return CHANCE_GAP * math.sqrt(1 / n + 1 / m)


def share_moved(one: Distribution, other: Distribution) -> float:
    """The share of one that would have to move to match the other, as `compare` gives it."""
    places = _places(one, other)
    pooled = one.below(places) / 2 + other.below(places) / 2
    places = places[np.unique(np.floor(pooled * MOVED_CELLS), return_index=True)[1]]
    cells = [np.diff(each.below(places), prepend=0, append=1) * each.n for each in (one, other)]
    return float(distance(*(each.clip(min=0) for each in cells)))


def _places(one: Distribution, other: Distribution) -> Floats:
    """Between the ends of all their bins, so that rounding cannot put a value on either side."""
    ends = np.unique(np.r_[one.ends, other.ends])
    is_apart = ~np.isclose(ends[1:] / 2, ends[:-1] / 2, rtol=1e-6, atol=0)
    return np.asarray(np.r_[ends[0], (ends[1:] / 2 + ends[:-1] / 2)[is_apart]])


def shares(labels: Mapping[str, int], n: int) -> dict[str, float]:
    return {label: count / n for label, count in labels.items()}


def labels_moved(one: Mapping[str, float], other: Mapping[str, float]) -> float:
    """Like `share_moved`, for the shares of labels. Those that neither lists count as one."""
    listed = sum(abs(one.get(each, 0) - other.get(each, 0)) for each in {*one, *other})
    return (listed + abs(sum(one.values()) - sum(other.values()))) / 2


def outlined(column: ColumnData, reference: Distribution | None) -> Outlined | None:
    now = column.distribution
    if now is None or reference is None:
        return None
    low = min(each.quantile(PICTURE_TAIL) for each in (now, reference))
    high = max(each.quantile(1 - PICTURE_TAIL) for each in (now, reference))
    if not 0 < high / 2 - low / 2 < 1e300:
        return None
    inner = low if low > 0 else min(each.quantile(LOG_AXIS_TAIL) for each in (now, reference))
    if is_log := 0 < inner < high / LOG_AXIS_RATIO and not column.time:
        low = inner
    ends = (column.describe(low, 3), column.describe(high, 3))
    step, bins = column.step or 0, PICTURE_BINS
    if step and not is_log and (steps := round((high - low) / step) + 1) <= bins:
        low, high, bins = low - step / 2, high + step / 2, steps
    edges = (np.geomspace if is_log else np.linspace)(low, high, bins + 1)
    heights, outline = (
        np.diff(np.r_[each.below(edges[:-1]), each.below(edges[-1:], inclusive=True)])
        for each in (now.spread(step), reference.spread(step))
    )
    return Outlined(heights, outline, (low, high), ends, is_log)


def then_and_now(then: list[float], now: float, *, is_share: bool = False) -> Bars:
    """The latest references beside this table."""
    sizes = [*then[1 - MOST_BARS :], now]
    earlier = (
        ["reference"] if len(then) == 1 else [f"{i} before" for i in range(len(sizes) - 1, 0, -1)]
    )
    texts = [percent(each) for each in sizes] if is_share else None
    return Bars([*earlier, "now"], sizes, [False] * len(earlier) + [True], texts)
