"""What a point mass probably stands for, which decides whether there is anything to mend."""

import math
from dataclasses import replace
from operator import methodcaller

from knuth_widget._diagnosis.checks import FILLED_IN, WRONG
from knuth_widget._diagnosis.findings import Cause, Observation, warning_if
from knuth_widget._diagnosis.profile.fractions import WHOLES
from knuth_widget._diagnosis.profile.stray_codes import looks_like_a_code, without_codes
from knuth_widget._diagnosis.profile.value_counts import NEXT_STEPS, SHORT_SCALE, ValueCounts
from knuth_widget._diagnosis.value_names import exactly, leave_out, roughly, stored_as, times
from knuth_widget._diagnosis.values.point_mass import FEW_ZEROS_SHARE, LUMPY_ROWS, Mass
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import listing, number, percent

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
SIGNED_SHARE = 0.02  # With more negatives than this, zero is an ordinary value: no change. Tuned.
FEWEST_SMALL = 2  # One small value may be a stray itself, and leads nowhere.
NEAR_FULL_SHARE = 0.7  # A percentage's upper quartile is at least this much of its top. Tuned.
AT_MEDIAN_SHARE = 0.02  # A value is the median if this near to half of the others are below it.
LONE_RATIO = 5  # A lone spike is this many times as common as its neighbours suggest. Tuned.
LONE_OVER_SMOOTH = 2  # It is this many times as common as any other, if counts run smoothly. Tuned.
LONE_OVER_LUMPY = 10  # The same where other values are popular too. Tuned.

HARMLESS: tuple[Cause, ...] = ("none", "full", "popular")
ADVICE: dict[Cause, str] = {
    "code": "Check what it stands for, or leave it out to see the rest.",
    "zero": "Check whether 0 stands for a value that was missing, or too small to record.",
    "ceiling": "Check whether higher values were cut off at it.",
    "floor": "Check whether lower values were recorded as it.",
    "filled": "Check whether it was filled in for missing values.",
    "lone": "Check that it is real, or leave it out to see the rest.",
    "none": 'It probably means "none".',
    "full": 'It probably means "all".',
    "popular": "It may just be a popular value.",
}


def check_point_masses(
    analysis: Analysis,
    masses: list[Mass],
    within: tuple[float, float] = (-math.inf, math.inf),
    *,
    is_heaped: bool = False,
) -> Observation | None:
    """`within` is where the outliers start: a stray past a ceiling leaves it a ceiling."""
    if not masses:
        return None
    rest = without_codes(analysis)
    first, stop = rest.values.searchsorted(within[0], "right"), rest.values.searchsorted(within[1])
    rest = rest.part(int(first), int(stop))
    causes = {each: _cause(analysis, rest, each, masses, is_heaped) for each in masses}
    seen = _describe(analysis, causes)
    for mass, cause in causes.items():
        if cause == "none" and mass.count <= FEW_ZEROS_SHARE * rest.n:
            return replace(seen, if_never_zero=_describe(analysis, causes | {mass: "zero"}))
    return seen


def _cause(
    analysis: Analysis, rest: ValueCounts, mass: Mass, masses: list[Mass], is_heaped: bool
) -> Cause:
    is_plain, value = analysis.ruler.is_identity, mass.value
    if mass.reason == "apart":
        # Several far values that look like no code are a scale with holes, as diagnoses have.
        is_alone = sum(each.reason == "apart" for each in masses) == 1
        is_code = is_plain and (value <= 0 or looks_like_a_code(value))
        return "code" if is_alone or is_code else "popular"
    if mass.reason != "common":
        return "filled" if mass.reason == "between" and rest.has_mean(value) else "code"
    if not rest.values[0] <= value <= rest.values[-1]:
        return "code"
    if is_plain and value == 0:
        return "none" if _zeros_mean_none(rest, mass.count) else "zero"
    if value == rest.values[-1]:
        is_share = is_plain and value in WHOLES and rest.values[0] >= 0
        is_reached = value == 1 or rest.quantile(0.75) >= NEAR_FULL_SHARE * value
        return "full" if is_share and is_reached else "ceiling"
    if value == rest.values[0]:
        if is_plain and value < 0 <= rest.values[1]:
            return "code"
        return "popular" if is_plain and value == 1 == rest.step else "floor"
    is_tallest = mass.count >= max(LONE_RATIO * mass.due, rest.counts.max())
    if is_tallest and rest.has_mean(value) and not rest.has_round_number(value, value):
        return "filled"
    inner = [each for each in masses if each.is_warning and each.value != 0]
    if is_heaped or [each for each in inner if rest.values[0] < each.value < rest.values[-1]][1:]:
        return "popular"
    return _cause_of_only_spike(rest, mass, masses)


def _zeros_mean_none(rest: ValueCounts, zeros: int) -> bool:
    """They do if they are most of the column, or if small values lead down to them.

    A few small values are enough for a large pile, which is more often meant than not, and on a
    short scale, where zero is just the next step.
    """
    if 2 * zeros >= rest.n or rest.before(rest.values.searchsorted(0)) > SIGNED_SHARE * rest.n:
        return True
    positive = rest.positive
    if not len(positive):
        return True
    is_next = positive.values[0] < NEXT_STEPS * rest.step
    is_coarse = is_next and positive.quantile(0.5) <= SHORT_SCALE * rest.step
    enough = FEWEST_SMALL if is_coarse or zeros > FEW_ZEROS_SHARE * rest.n else zeros
    return positive.nears_zero or positive.small_count >= enough


def _cause_of_only_spike(rest: ValueCounts, mass: Mass, masses: list[Mass]) -> Cause:
    """It is suspect if it lies at the centre of the others, or dwarfs all of them."""
    others = rest.without_values([each.value for each in masses])
    if not len(others):
        return "popular"
    is_smooth = rest.clump < LUMPY_ROWS
    below = (others.before(others.values.searchsorted(mass.value)) + mass.due / 2) / (
        others.n + mass.due
    )
    # On a coarse grid, the median's own step takes up a share of the values.
    is_median = abs(below - 0.5) <= max(AT_MEDIAN_SHARE, mass.due / others.n / 2)
    if is_smooth and (is_median or others.has_mean(mass.value)):
        return "filled"
    tallest = (LONE_OVER_SMOOTH if is_smooth else LONE_OVER_LUMPY) * others.counts.max()
    return "lone" if mass.count >= max(tallest, LONE_RATIO * mass.due) else "popular"


def _describe(analysis: Analysis, causes: dict[Mass, Cause]) -> Observation:
    """The faults come first. Beside a fault, zeros that mean "none" are not worth naming."""
    ruler, n = analysis.ruler, analysis.sample.n
    warned = [each for each in causes if each.is_warning or causes[each] == "zero"]
    faults = [each for each in warned if causes[each] not in HARMLESS]
    named = [each for each in warned or causes if not (faults and causes[each] == "none")]
    named.sort(key=lambda m: (m not in faults, m.reason == "common", m.due - m.count))
    first, cause = named[0], causes[named[0]]
    text = (
        f"The value {exactly(ruler, first.value)} makes up {percent(first.count / n)} of the "
        f"values ({first.count:,} of {n:,}){_evidence(analysis, first, cause)}."
    )
    if warned:
        text += f" {ADVICE[cause]}"
    if named[1:]:
        others = [f"{exactly(ruler, each.value)} ({times(each.count)})" for each in named[1:]]
        text += f" {listing(others)} also {'stand' if others[1:] else 'stands'} out."
    places = {each: (each.value, stored_as(analysis, [each.value])[-1]) for each in named}
    return Observation(
        "point_mass",
        warning_if(warned),
        text,
        tuple(places.values()),
        leave_out(analysis, [each.value for each in named]),
        # A code is no real value at all, so it does as much harm as a far one.
        extent=first.count / n + (WRONG - FILLED_IN) * (cause == "code"),
        is_benign=not faults,
        pick_faulty=methodcaller("between", *(places[each] for each in faults)),
        cause=cause,
    )


def _evidence(analysis: Analysis, mass: Mass, cause: Cause) -> str:
    ruler, rest = analysis.ruler, without_codes(analysis)
    if mass.reason == "apart":
        low, high = (roughly(ruler, float(z), rest.span) for z in rest.values[[0, -1]])
        others = f"are {low} or {high}" if len(rest) == 2 else f"run from {low} to {high}"
        text = f", though the others {others}"
    elif mass.reason == "between":
        text = ", and lies between the steps that the others keep to"
    elif cause == "zero" and len(rest.positive):
        least, median = float(rest.positive.values[0]), rest.positive.quantile(0.5)
        least_text, median_text = (roughly(ruler, z, z) for z in (least, median))
        text = f". The values above it start at {least_text}, and their median is {median_text}"
    else:
        text = f", where its neighbours suggest about {float(number(max(mass.due, 1), 2)):,.0f}"
        if mass.value in rest.values[[0, -1]]:
            text += f". No value is {'lower' if mass.value == rest.values[0] else 'higher'}"
    if cause == "code" and ruler.is_identity and looks_like_a_code(mass.value):
        return f"{text}. It looks like a code for missing data"
    if cause == "filled" and rest.has_mean(mass.value):
        return f"{text}. It is their mean"
    return text
