"""Single values that are far more common than their neighbours, or that do not belong with them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import pdtrc

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import HARM, Observation, warning_if
from knuth_widget._diagnosis.heaping import Heaping
from knuth_widget._diagnosis.naming import exactly, leave_out, roughly, stored_as, times
from knuth_widget._diagnosis.repeats import MOST_FAULTS, Repeats, repeats_of
from knuth_widget._diagnosis.stray_codes import (
    MIN_COUNT,
    looks_like_a_code,
    stray_codes,
    without_codes,
)
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.grid import MAX_NOISE_SHARE
from knuth_widget._wording import listing, number, percent

# How far above its neighbours a value must stand. Floors and ceilings are expected at the ends.
RATIO_INSIDE, RATIO_AT_END = 3.0, 2.0
# On a scale of no more than this many steps, such as years of school, each has a popularity of its
# own, so a spike inside it must be this much taller to be a warning.
SHORT_SCALE, RATIO_ON_SHORT_SCALE = 25, 8.0
# The odds that any value of a plainly rounded sample stands so high must be below this.
CHANCE = 1e-4
# The excess, as a share of all values, that is worth a word, and that is a warning.
MENTION_SHARE, WARNING_SHARE = 0.002, 0.0075
# Where many values stand above their neighbours, by this ratio and these standard deviations, the
# repeats come from the design. A fault must then be this many times larger than they are.
RIVAL_RATIO, RIVAL_SIGMAS, LARGER_BY = 1.5, 3, 3
# With fewer distinct values there are no neighbours to compare.
FEWEST_DISTINCT = 4
# A value is compared with this many on each side; sparse counts need the wider window.
NEAR, WIDE = 3, 25
MOST_TESTED = 12
# Over a long scale, counts change by no more than this factor from one step to the next.
STEEPEST = 2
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
    ]


def find_between_steps(repeats: Repeats) -> list[Mass]:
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


def find_point_masses(repeats: Repeats, heaping: Heaping | None) -> list[Mass]:
    counts, last = repeats.counts, len(repeats) - 1
    if len(counts) < FEWEST_DISTINCT or repeats.n - last < MIN_COUNT:
        return []
    common = np.flatnonzero(counts >= max(MIN_COUNT, MENTION_SHARE * repeats.n))
    # Tall spikes in a thin tail matter as much as the tallest counts, so rank by prominence.
    beside = np.maximum(counts[np.abs(common - 1)], counts[last - np.abs(last - common - 1)])
    prominent = common[np.argsort(beside - counts[common], kind="stable")[:MOST_TESTED]]
    tested = sorted({*prominent.tolist(), *common[(common == 0) | (common == last)].tolist()})
    dues = {i: _due(repeats, i, heaping) for i in tested}
    excesses = (
        counts[i] - due
        for i, due in dues.items()
        if counts[i] >= max(RIVAL_RATIO * due, due + RIVAL_SIGMAS * math.sqrt(due + 1))
    )
    rivals = sorted(excesses, reverse=True)[MOST_FAULTS:]
    least = max(MENTION_SHARE * repeats.n, LARGER_BY * rivals[0] if rivals else 0)
    masses = []
    for i, due in dues.items():
        value, count, is_end = float(repeats.values[i]), int(counts[i]), i in (0, last)
        is_between = (
            repeats.grid is not None and repeats.grid.distance(repeats.values[i]) > MAX_NOISE_SHARE
        )
        due = 0 if is_between else due
        if count - due < least or count < (RATIO_AT_END if is_end else RATIO_INSIDE) * due:
            continue
        if is_between or _is_beyond_chance(repeats, i, due):
            is_step = not is_end and last < SHORT_SCALE and count < RATIO_ON_SHORT_SCALE * due
            is_warning = count - due >= WARNING_SHARE * repeats.n and not is_step
            masses.append(
                Mass(value, count, due, "between" if is_between else "common", is_warning)
            )
    return masses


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
    extent = first.count / n + (HARM["outliers"] - HARM["point_mass"]) * (is_false - is_zero)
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


def _is_mean(repeats: Repeats, value: float) -> bool:
    weights = repeats.counts * (repeats.values != value)
    offsets = repeats.values - value
    mean, square = (np.average(each, weights=weights) for each in (offsets, offsets**2))
    return bool(abs(mean) <= AT_MEAN * math.sqrt(square))


def _sides(repeats: Repeats, i: int) -> list[Ints]:
    before = np.arange(i - 1, max(i - 1 - WIDE, -1), -1)
    after = np.arange(i + 1, min(i + 1 + WIDE, len(repeats)))
    return [side for side in (before, after) if len(side)]


def _due(repeats: Repeats, i: int, heaping: Heaping | None) -> float:
    """The count that a value's neighbours allow it, with the lift of a heap if it is on one."""
    value = repeats.values[i]
    due = max(_level(repeats, i, side) for side in _sides(repeats, i))
    if heaping is None or not heaping.is_heap(value):
        return due
    places = value + heaping.period * np.array([-2, -1, 1, 2])
    heaps = repeats.count_at(places, heaping.period * 1e-4)
    tallest = float(heaps.max())
    if repeats.grid is None or not tallest:
        return max(due, tallest)
    # In a tail the next heaps are taller, but no further above their own neighbours.
    around = places[heaps.argmax()] + repeats.step * np.array([-2, -1, 1, 2])
    beside = float(repeats.count_at(around, repeats.step / 4).mean())
    lifted = due * tallest / beside if beside >= MIN_COUNT else tallest
    return max(due, min(tallest, lifted))


def _is_beyond_chance(repeats: Repeats, i: int, due: float) -> bool:
    # Every distinct value occurs once by definition, so only further repeats are evidence.
    typical = due if due > 2 else float(repeats.counts[np.concatenate(_sides(repeats, i))].mean())
    rate = min(typical + math.sqrt(typical), 2 * (typical - 1) + 0.02)
    return bool(pdtrc(repeats.counts[i] - 2, rate) * len(repeats) < CHANCE)


def _level(repeats: Repeats, i: int, side: Ints) -> float:
    """The count that the neighbours on one side, nearest first, lead one to expect."""
    counts, grid = repeats.counts[side], repeats.grid
    nearest = counts[0] - math.sqrt(counts[0])  # the part that is beyond sampling noise
    level = max(nearest, float(counts[:NEAR].mean()))
    gap = abs(repeats.values[side[0]] - repeats.values[i])
    if len(side) > 1 and grid is not None and gap < 1.5 * grid.step:
        # A steep slope carries on, and may steepen.
        slope = max(1.0, nearest / (counts[1] + math.sqrt(counts[1])))
        level *= (slope if len(repeats) <= SHORT_SCALE else min(slope, STEEPEST)) ** 2
    return float(level)
