"""Single values that are far more common than their neighbours, or that do not belong with them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from knuth_widget._diagnosis.checks import FILLED_IN, WRONG
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.stray_codes import (
    MIN_COUNT,
    are_slips,
    looks_like_a_code,
    stray_codes,
    without_codes,
)
from knuth_widget._diagnosis.profile.value_counts import (
    MOST_FAULTS,
    SHORT_SCALE,
    ValueCounts,
    repeats_of,
)
from knuth_widget._diagnosis.value_names import exactly, leave_out, roughly, stored_as, times
from knuth_widget._diagnosis.values.heaping import Heaping
from knuth_widget._diagnosis.values.neighbours import NEAR, STEEP_END, Neighbours
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.counting import BLOCK
from knuth_widget._wording import listing, number, percent

# How far above its neighbours a value must stand. Floors and ceilings are expected at the ends.
RATIO_INSIDE, RATIO_AT_END = 2.5, 2.0
# On a short scale a spike must be this much taller to be a warning, unless at zero or the top.
RATIO_ON_SHORT_SCALE = 8.0
# The excess, as a share of all values, that is worth a word, and that is a warning. A ceiling
# hides a whole tail, so any that is worth a word is a warning.
MENTION_SHARE, WARNING_SHARE = 0.002, 0.0075
# Inside the range, a handful of copies is no fault, however small the sample.
WARNING_COUNT = 8
# From this `clump`, rows come in groups, and a spike must be this many times the large ones.
LUMPY, ABOVE_GROUPS = 3, 2.2
# Below this one the lumps may be those of a scale, so a floor need dwarf only the ones near it.
# That is always enough for a ceiling, which is the commoner fault.
GROUPED = 8
# Where many values stand above their neighbours, by this ratio and these standard deviations, the
# repeats come from the design. A fault must then be this many times larger than they are.
RIVAL_RATIO, RIVAL_SIGMAS, LARGER_BY = 1.5, 3, 2.5
# With fewer distinct values there are no neighbours to compare.
FEWEST_DISTINCT = 4
MOST_TESTED = 12
# Years are uneven by nature: a census or a boom gives one several times the rows of the next. One
# that stands in for "not known", as 1900 often does, is this many times as common as they suggest.
PLACEHOLDER_RATIO = 20
# It need not be, if it lies this many times further from the rest than they do from each other.
PLACEHOLDER_GAP = 3
# A value is the mean of the others if it is within this share of their standard deviation.
AT_MEAN = 0.02

Reason = Literal["apart", "between", "common"]


@dataclass(frozen=True)
class Mass:
    value: float
    count: int
    # The count that its neighbours suggest.
    due: float
    # It lies apart from all others, between the steps that they keep to, or is just too common.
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
    if (2 * value).is_integer() and not _is_mean(repeats, value):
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
    tested = sorted({*prominent.tolist(), *common[(common == 0) | (common == last)].tolist()})
    around = {i: Neighbours(repeats, i, heaping) for i in tested}
    excesses = (
        each.count - each.due
        for each in around.values()
        if each.count
        >= max(RIVAL_RATIO * each.due, each.due + RIVAL_SIGMAS * math.sqrt(each.due + 1))
    )
    rival = max(sorted(excesses, reverse=True)[MOST_FAULTS:], default=0)
    return [mass for each in around.values() if (mass := _judge(each, rival))]


def find_placeholders(years: ValueCounts) -> list[Mass]:
    """Among many years, those that stand in for an unknown one."""
    if not years.is_exact or len(years) <= SHORT_SCALE:
        return []
    gaps = np.diff(years.values)
    ratios = {}
    for end in (0, -1):
        if gaps[end] == 1:
            ratios[float(years.values[end])] = math.inf  # The records merely begin or end here.
        elif gaps[end] > PLACEHOLDER_GAP * gaps[1:-1].max():
            ratios[float(years.values[end])] = RATIO_AT_END
    return [
        each
        for each in find_point_masses(years, None)
        if each.is_warning and each.count >= ratios.get(each.value, PLACEHOLDER_RATIO) * each.due
    ]


def _judge(at: Neighbours, rival: float) -> Mass | None:
    """`rival` is the excess of the tallest spike that there are too many of to be faults."""
    repeats, count, due = at.repeats, at.count, at.due
    if at.is_off_grid and not at.is_end:
        is_enough = count >= LARGER_BY * rival
        is_warning = count >= WARNING_SHARE * repeats.n
        return Mass(at.value, count, 0, "between", is_warning) if is_enough else None
    excess, is_short = count - due, len(repeats) <= SHORT_SCALE
    ratio = RATIO_AT_END * (STEEP_END if at.ends_a_climb else 1) if at.is_end else RATIO_INSIDE
    # The neighbours are a sample too, and chance is allowed for apart from the ratio.
    least_due = due - math.sqrt(due / NEAR)
    if excess < MENTION_SHARE * repeats.n or count < ratio * least_due or not at.is_beyond_chance:
        return None
    # A floor or a ceiling is in a place named beforehand, so only its own surroundings count.
    if excess < LARGER_BY * rival and not (at.is_end and count >= LARGER_BY * at.lump):
        return None
    if at.heaping is None and not is_short and _is_one_group(at):
        return None
    is_bound = at.is_top or (at.is_end and at.value == 0)
    is_step = is_short and not is_bound and count < RATIO_ON_SHORT_SCALE * due
    share = MENTION_SHARE if at.is_top else WARNING_SHARE
    is_enough = excess >= max(share * repeats.n, 0 if at.is_end else WARNING_COUNT)
    return Mass(at.value, count, due, "common", is_enough and not is_step)


def _is_one_group(at: Neighbours) -> bool:
    """Whether rows come in groups, as a school's pupils do, and this is merely a large one."""
    clump = at.repeats.clump
    if clump < LUMPY:
        return False
    is_local = at.is_top or (at.is_end and clump < GROUPED)
    large = 0 if is_local else np.partition(at.repeats.counts, -1 - MOST_FAULTS)[-1 - MOST_FAULTS]
    return bool(at.count < ABOVE_GROUPS * max(at.lump, large))


def check_point_masses(analysis: Analysis, masses: list[Mass]) -> Observation | None:
    if not masses:
        return None
    masses = sorted(masses, key=lambda m: (not m.is_warning, m.reason == "common", m.due - m.count))
    first, n, ruler = masses[0], analysis.sample.n, analysis.ruler
    masses = [each for each in masses if each.is_warning == first.is_warning]
    values = [each.value for each in masses]
    text = (
        f"The value {exactly(ruler, first.value)} makes up {percent(first.count / n)} of the "
        f"values ({first.count:,} of {n:,}){_evidence(analysis, first)}."
    )
    if masses[1:]:
        others = [f"{exactly(ruler, each.value)} ({times(each.count)})" for each in masses[1:]]
        text += f" {listing(others)} also {'stand' if others[1:] else 'stands'} out."
    # A value that cannot be a real one is as bad as a far one. Zeros are often real.
    is_false = first.reason != "common"
    is_zero = ruler.is_identity and values == [0] and not is_false
    extent = first.count / n + (WRONG - FILLED_IN) * (is_false - is_zero)
    advice = "Check what it stands for" if is_false else "Check that it is real"
    return Observation(
        "point_mass",
        warning_if(first.is_warning),
        f"{text} {advice}, or leave it out to see the rest." if first.is_warning else text,
        tuple((z, stored_as(analysis, [z])[-1]) for z in values),
        leave_out(analysis, values),
        extent=extent,
    )


def _evidence(analysis: Analysis, mass: Mass) -> str:
    """What sets it apart, and a cause only if the value itself gives that away."""
    ruler, rest = analysis.ruler, without_codes(analysis)
    if mass.reason == "apart":
        low, high = (roughly(ruler, float(z), rest.span) for z in rest.values[[0, -1]])
        others = f"are {low} or {high}" if len(rest) == 2 else f"run from {low} to {high}"
        text = f", though the others {others}"
    elif mass.reason == "between":
        text = ", and lies between the steps that the others keep to"
    else:
        text = f", where its neighbours suggest about {float(number(max(mass.due, 1), 2)):,.0f}"
        if mass.value in rest.values[[0, -1]]:
            text += f". No value is {'lower' if mass.value == rest.values[0] else 'higher'}"
    is_end = not rest.values[0] < mass.value < rest.values[-1]
    is_apart = mass.reason == "apart" or (is_end and mass.value < 0 <= rest.values[1])
    if ruler.is_identity and is_apart and looks_like_a_code(mass.value):
        return f"{text}. It looks like a code for missing data"
    if (
        not is_end
        and (mass.reason == "between" or rest.grid is None)
        and _is_mean(rest, mass.value)
    ):
        return f"{text}. It is their mean, so it may have been filled in"
    return text


def _is_mean(repeats: ValueCounts, value: float) -> bool:
    total = squares = others = 0.0
    for start in range(0, len(repeats), BLOCK):
        offsets = repeats.values[start : start + BLOCK].astype(np.float64) - value
        weights = repeats.counts[start : start + BLOCK] * (offsets != 0)
        total, squares = total + offsets @ weights, squares + offsets**2 @ weights
        others += weights.sum()
    return bool(abs(total) <= AT_MEAN * math.sqrt(squares * others))
