"""Single values that are far more common than their neighbours, or that do not belong with them."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from knuth_widget._diagnosis.profile.stray_codes import (
    MIN_COUNT,
    MOST_LEVELS,
    are_slips,
    stray_codes,
)
from knuth_widget._diagnosis.profile.value_counts import (
    MOST_FAULTS,
    SHORT_SCALE,
    ValueCounts,
    repeats_of,
)
from knuth_widget._diagnosis.values.heaping import Heaping
from knuth_widget._diagnosis.values.neighbours import (
    NEAR,
    STEEP_END_RATIO,
    Neighbours,
    looks_like_a_limit,
)
from knuth_widget._stats.analysis import Analysis

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
INSIDE_RATIO = 2.5  # A spike is this many times as common as its neighbours suggest. Tuned.
END_RATIO = 2.0  # The same at either end, where floors and ceilings are expected. Tuned.
# The same for a warning on a short scale, unless at zero or the top. Tuned.
SHORT_SCALE_RATIO = 8.0
MENTION_SHARE = 0.002  # The excess, as a share of all values, that is worth a word. Tuned.
WARNING_SHARE = 0.0075  # The excess that is a warning. Any is for a ceiling, which hides a tail.
LUMPY_ROWS = 3  # From this `clump`, rows come in groups that share a value. Tuned.
OVER_GROUPS_RATIO = 2.2  # A spike must then be this many times the size of the large groups. Tuned.
RIVAL_RATIO = 1.5  # A value this many times as common as its neighbours suggest is a rival,
RIVAL_SIGMAS = 3  # if it is also this far beyond chance.
OVER_RIVALS_RATIO = 2.5  # Among many rivals, a fault's excess is this many times theirs. Tuned.
FEWEST_DISTINCT = 4  # With fewer distinct values there are no neighbours to compare.
MOST_TESTED = 12  # Only the most prominent values are tested, to bound the cost.
# A census or a boom gives one year several times the rows of the next. A year that stands in for
# "not known", as 1900 often does, is this many times as common as its neighbours suggest. Tuned.
PLACEHOLDER_RATIO = 20
APART_SPACINGS = 2.5  # An end value lies apart if its gap is this many times those of the others.
FEW_ZEROS_SHARE = 0.1  # A larger pile of zeros is more often meant than not. Tuned.

# It lies apart from all others, or between the steps that they keep to, or is a year that stands in
# for unknown ones, or is just too common.
Reason = Literal["apart", "between", "placeholder", "common"]


@dataclass(frozen=True)
class Mass:
    value: float
    count: int
    # The count that its neighbours suggest.
    due: float
    reason: Reason
    is_warning: bool


def code_masses(analysis: Analysis) -> list[Mass]:
    repeats = repeats_of(analysis)
    return [
        Mass(float(repeats.values[i]), int(repeats.counts[i]), 0, "apart", True)
        for i in stray_codes(analysis)
        if not are_slips(analysis)
    ]


def find_between_steps(repeats: ValueCounts) -> list[Mass]:
    """One repeated value among whole numbers that is not whole, as a filled-in mean is."""
    values, counts = repeats.values, repeats.counts
    if not FEWEST_DISTINCT < len(values) < repeats.n / 2:
        return []
    odd = np.flatnonzero(values != np.rint(values))
    if len(odd) != 1 or counts[odd[0]] < MIN_COUNT or not 0 < odd[0] < len(values) - 1:
        return []
    value, count = float(values[odd[0]]), int(counts[odd[0]])
    # A half is often a level of its own, such as "under one".
    if (2 * value).is_integer() and not repeats.has_mean(value):
        return []
    return [Mass(value, count, 0, "between", count >= WARNING_SHARE * repeats.n)]


def find_point_masses(repeats: ValueCounts, heaping: Heaping | None) -> list[Mass]:
    counts, last = repeats.counts, len(repeats) - 1
    if len(counts) < FEWEST_DISTINCT or repeats.n - last < MIN_COUNT:
        return []
    common = np.flatnonzero(counts >= max(MIN_COUNT, MENTION_SHARE * repeats.n))
    # Tall spikes in a thin tail matter as much as the tallest counts, so rank by prominence.
    beside = np.maximum(counts[np.abs(common - 1)], counts[last - np.abs(last - common - 1)])
    prominent = common[np.argsort(beside - counts[common], kind="stable")[:MOST_TESTED]]
    tested = sorted({*prominent.tolist(), *(i for i in (0, last) if counts[i] >= MIN_COUNT)})
    around = {i: Neighbours(repeats, i, heaping) for i in tested}
    excesses = (
        each.count - each.due
        for each in around.values()
        if each.count
        >= max(RIVAL_RATIO * each.due, each.due + RIVAL_SIGMAS * math.sqrt(each.due + 1))
    )
    rival = max(sorted(excesses, reverse=True)[MOST_FAULTS:], default=0)
    return [mass for each in around.values() if (mass := _judge(each, rival))]


def find_zeros(repeats: ValueCounts) -> list[Mass]:
    """Zeros that the least positive values do not run into, however slight the pile."""
    values, counts = repeats.values, repeats.counts
    if len(values) <= MOST_LEVELS or values[0] != 0 or counts[0] < MIN_COUNT:
        return []
    count, due = int(counts[0]), float(counts[1 : 1 + NEAR].max())
    is_apart = values[1] >= APART_SPACINGS * np.median(np.diff(values[1 : 2 + 2 * NEAR]))
    is_tall = END_RATIO * due + MIN_COUNT <= count <= FEW_ZEROS_SHARE * repeats.n
    return [Mass(0, count, 0 if is_apart else due, "common", False)] if is_apart or is_tall else []


def find_top_code(repeats: ValueCounts) -> list[Mass]:
    """Lumpy values pass for identifiers, but those are not commonest at a round top."""
    counts, top = repeats.counts, float(repeats.values[-1])
    is_commonest = counts[-1] > max(
        counts[:-1].max(initial=0), MIN_COUNT, WARNING_SHARE * repeats.n
    )
    if len(counts) <= SHORT_SCALE or not (is_commonest and looks_like_a_limit(top)):
        return []
    due = float(np.median(counts[-1 - NEAR : -1]))
    return (
        [Mass(top, int(counts[-1]), due, "common", True)] if counts[-1] >= END_RATIO * due else []
    )


def find_placeholders(years: ValueCounts) -> list[Mass]:
    """Among many years, those that stand in for an unknown one."""
    if not years.is_exact or len(years) <= SHORT_SCALE:
        return []
    gaps = np.diff(years.values)
    ratios = {}
    for end in (0, -1):
        if gaps[end] == 1:
            ratios[float(years.values[end])] = math.inf  # The records merely begin or end here.
        elif gaps[end] > APART_SPACINGS * gaps[1:-1].max():
            ratios[float(years.values[end])] = END_RATIO
    return [
        replace(each, reason="placeholder")
        for each in find_point_masses(years, None)
        if each.is_warning and each.count >= ratios.get(each.value, PLACEHOLDER_RATIO) * each.due
    ]


def _judge(at: Neighbours, rival: float) -> Mass | None:
    """`rival` is the excess of the tallest spike that there are too many of to be faults."""
    repeats, count, due = at.repeats, at.count, at.due
    if at.is_off_grid and not at.is_end:
        is_enough = count >= OVER_RIVALS_RATIO * rival
        is_warning = count >= WARNING_SHARE * repeats.n
        return Mass(at.value, count, 0, "between", is_warning) if is_enough else None
    excess, is_short = count - due, len(repeats) <= SHORT_SCALE
    ratio = END_RATIO * (STEEP_END_RATIO if at.ends_a_climb else 1) if at.is_end else INSIDE_RATIO
    # The neighbours are a sample too, and chance is allowed for apart from the ratio.
    least_due = due - math.sqrt(due / NEAR)
    least_excess = 0 if at.is_round_top else MENTION_SHARE * repeats.n
    if excess < least_excess or count < ratio * least_due or not at.is_beyond_chance:
        return None
    # A floor or a ceiling is in a place named beforehand, so only its own surroundings count.
    if excess < OVER_RIVALS_RATIO * rival and not (
        at.is_end and count >= OVER_RIVALS_RATIO * at.lump
    ):
        return None
    if at.heaping is None and not is_short and _is_one_group(at):
        return None
    is_bound = at.is_top or (at.is_end and at.value == 0)
    is_step = is_short and not is_bound and count < SHORT_SCALE_RATIO * due
    is_enough = at.is_top or excess >= WARNING_SHARE * repeats.n
    return Mass(at.value, count, due, "common", is_enough and not is_step)


def _is_one_group(at: Neighbours) -> bool:
    """Whether rows come in groups, as a school's pupils do, and this is merely a large one."""
    clump = at.repeats.clump
    if clump < LUMPY_ROWS:
        return False
    large = 0 if at.is_top else np.partition(at.repeats.counts, -1 - MOST_FAULTS)[-1 - MOST_FAULTS]
    return bool(at.count < OVER_GROUPS_RATIO * max(at.lump, large))
