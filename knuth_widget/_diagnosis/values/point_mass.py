"""`point_mass`: what a value that is too common, or that does not belong, stands for."""

import numpy as np

from knuth_widget._diagnosis.checks import FILLED_IN, WRONG
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.column_profile import Profile, profile_of
from knuth_widget._diagnosis.profile.detached import APART_STEPS
from knuth_widget._diagnosis.profile.frequencies import (
    LUMPY_ROWS,
    MIN_COUNT,
    NEXT_STEPS,
    SHORT_SCALE,
    Frequencies,
)
from knuth_widget._diagnosis.profile.written import in_digits, looks_like_a_code, stands_for_unknown
from knuth_widget._diagnosis.value_names import exactly, leave_out, roughly, stored_as, times
from knuth_widget._diagnosis.values import excess
from knuth_widget._diagnosis.values.excess import END_RATIO, LONE_RATIO, NEAR, Heaps, Pile
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.levels import MOST_LEVELS
from knuth_widget._wording import listing, number, percent

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
FEW_ZEROS_SHARE = 0.1  # A larger pile of zeros is more often meant than not. Tuned.
SIGNED_SHARE = 0.02  # With more negatives than this, zero is an ordinary value: no change. Tuned.
AMOUNT_SPREAD = 0.3  # A twentieth of amounts are under this share of their median. Tuned.

ADVICE = {
    "zero": "Check whether 0 stands for a value that was missing, or too small to record.",
    "ceiling": "Check whether higher values were cut off at it.",
    "floor": "Check whether lower values were recorded as it.",
    "filled": "Check whether it was filled in for missing values.",
    "lone": "Check that it is real.",
}


def find_point_masses(profile: Profile, table: Frequencies, heaps: Heaps | None) -> list[Pile]:
    """A level, a year or an identifier may have any count, but for one plain fault each."""
    piles = excess.find_piles(table, heaps) if table.has_repeats and profile.kind != "flag" else []
    if profile.is_quantity:
        return piles
    if profile.kind == "level":  # A mean was filled in.
        return [each for each in piles if each.expected is None]
    if profile.kind == "identifier":  # It is a lumpy measurement after all, with a ceiling.
        is_capped = excess.has_round_top(table) and table.counts[-1] == table.counts.max()
        return [each for each in piles if is_capped and each.value == table.values[-1]]
    # A census gives one year several times the rows of the next, and "not known" far more.
    inner = [each for each in piles if table.values[0] < each.value < table.values[-1]]
    return [each for each in inner if each.count >= 2 * LONE_RATIO * (each.expected or 0)]


def check_point_masses(
    analysis: Analysis, piles: list[Pile], rest: Frequencies, *, is_heaped: bool
) -> list[Observation]:
    """One for each cause: a code of −999 and a floor at 18 are two faults.

    `rest` is without far values, so a stray past a ceiling leaves it a ceiling.
    """
    profile, (low, high) = profile_of(analysis), rest.stretch(0, -1)
    is_alone = not is_heaped and sum(low < each.value < high for each in piles if each.value) < 2
    if profile.ruler.is_identity and profile.is_quantity and all(each.value for each in piles):
        piles = piles + [p for p in _find_zeros(rest) if not _zeros_mean_none(profile, p.count)]
    for end in (each.table for each in profile.strays if each.cause == "code"):
        piles = piles + [
            Pile(float(z), int(k), None) for z, k in zip(end.values, end.counts, strict=True)
        ]
    by_cause: dict[str, list[Pile]] = {}
    for pile in piles:
        by_cause.setdefault(_cause(profile, pile, rest, is_alone=is_alone), []).append(pile)
    return [_describe(analysis, *each) for each in by_cause.items()]


def _find_zeros(table: Frequencies) -> list[Pile]:
    """Zeros that the least positive values do not run into, however slight the pile."""
    values, counts = table.values, table.counts
    if len(values) <= MOST_LEVELS or values[0] != 0 or counts[0] < MIN_COUNT:
        return []
    count, expected = int(counts[0]), float(counts[1 : 1 + NEAR].max())
    is_apart = values[1] >= APART_STEPS * np.median(np.diff(values[1 : 2 + 2 * NEAR]))
    is_tall = END_RATIO * expected + MIN_COUNT <= count <= FEW_ZEROS_SHARE * table.n
    return [Pile(0, count, 0 if is_apart else expected)] if is_apart or is_tall else []


def _cause(profile: Profile, pile: Pile, rest: Frequencies, *, is_alone: bool) -> str:
    """A pile `is_alone` unless there are heaps, or other piles between the two ends."""
    ruler, value, (low, high) = profile.ruler, pile.value, rest.stretch(0, -1)
    if ruler.domain.time == "date":
        is_lone = pile.count >= LONE_RATIO * (pile.expected or 0)
        return "code" if is_lone and stands_for_unknown(ruler, value, rest.step) else "batch"
    is_between = pile.expected is None and low < value < high
    if ruler.is_identity and value == 0 and profile.is_quantity and not is_between:
        return "none" if _zeros_mean_none(profile, pile.count) else "zero"
    if not low <= value <= high:
        return "code"
    if pile.expected is None:
        return "filled" if rest.has_mean(value) else "between"
    if value == high:
        return "full" if _is_share(profile, rest) else "ceiling"
    if value == low:
        # Counts start at 1. Where other values are popular too, a limit holds many rows.
        is_limit = rest.dispersion < LUMPY_ROWS or 10 * pile.count >= rest.n
        return "floor" if is_limit and not value == 1 == rest.step else "popular"
    # A value that is round, or less common than another, may be popular and the mean by chance.
    is_lone = pile.count >= LONE_RATIO / 2 * pile.expected
    is_odd = in_digits(value, rest.step) % 5 and pile.count >= rest.counts[1:-1].max(initial=0)
    if is_lone and is_odd and rest.has_mean(value):
        return "filled"
    if not is_alone:
        return "popular"
    others, is_smooth = rest.without([value]), rest.dispersion < LUMPY_ROWS
    # On a coarse grid, the median's own step takes up a share of the values.
    below = (others.below(value) + pile.expected / 2) / (others.n + pile.expected)
    is_median = abs(below - 0.5) <= max(0.02, pile.expected / others.n / 2)
    if is_smooth and (is_median or rest.has_mean(value)):
        return "filled"
    tallest = others.counts[1:-1].max(initial=0) * (END_RATIO if is_smooth else LONE_RATIO)
    return "lone" if is_lone and pile.count >= tallest else "popular"


def _is_share(profile: Profile, table: Frequencies) -> bool:
    """Whether the values run up to 1, or to 100 with many of them near it or at 0."""
    low, high = table.stretch(0, -1)
    is_spread = table.quantile(0.75) >= 70 or (low == 0 and table.counts[0] > table.counts[-1])
    return profile.ruler.is_identity and low >= 0 and (high == 1 or (high == 100 and is_spread))


def _zeros_mean_none(profile: Profile, zeros: int) -> bool:
    """They do if they are most of the column, or if small values lead down to them."""
    table, positive, share = profile.usual, profile.usual.positive, zeros / profile.given.n
    if profile.can_be_zero or share >= 0.5:
        return True
    if table.below(0) > SIGNED_SHARE * table.n:
        return profile.role != "coordinate"  # Every place has a longitude.
    if len(positive) < 2 or (profile.can_be_zero is False and share <= FEW_ZEROS_SHARE):
        return len(positive) < 2
    # Readings keep close to their median. Amounts spread down to a fraction of it.
    least, spread = positive.values[0], positive.quantile(0.05) / positive.median
    if least < NEXT_STEPS * table.step and positive.median <= SHORT_SCALE * table.step:
        # It is the next step, unless a large pile lies far from the others.
        return share <= FEW_ZEROS_SHARE or spread <= 0.5 or positive.median <= 5 * table.step
    # Shares of small counts stop as far short of all as of none.
    if _is_share(profile, table) and positive.values[-1] - positive.values[-2] >= least / 2:
        return True
    is_amount = share >= SIGNED_SHARE and spread <= AMOUNT_SPREAD
    enough = 2 if share > FEW_ZEROS_SHARE and spread <= 0.5 else zeros
    return is_amount or positive.nears_zero or positive.small_count >= enough


def _describe(analysis: Analysis, cause: str, piles: list[Pile]) -> Observation:
    profile, ends = profile_of(analysis), analysis.column.unwrapped_ends
    ruler, n = profile.ruler, profile.given.n
    first, *others = piles = sorted(piles, key=lambda each: (each.expected or 0) - each.count)
    name = exactly(ruler, first.value)
    if ends and analysis.period and ruler.position(ends[1]) >= first.value + analysis.period:
        name += f", counted with {exactly(ruler, first.value + analysis.period)},"
    text = (
        f"The value {name} makes up {percent(first.count / n)} of the values "
        f"({first.count:,} of {n:,}){_evidence(profile, first, cause)}."
    )
    if others:
        names = [f"{exactly(ruler, each.value)} ({times(each.count)})" for each in others]
        text += f" {listing(names)} also {'stand' if others[1:] else 'stands'} out."
    return Observation(
        "point_mass",
        "warning",
        text,
        tuple((each.value, stored_as(profile, each.value)[-1]) for each in piles),
        leave_out(profile, [each.value for each in piles]),
        advice=ADVICE.get(cause, "Check what it stands for."),
        # A code is no real value at all, so it does as much harm as a far one.
        extent=first.count / n + (WRONG - FILLED_IN) * (cause == "code"),
        cause=cause,
    )


def _evidence(profile: Profile, pile: Pile, cause: str) -> str:
    ruler, rest = profile.ruler, profile.usual
    low, high = rest.stretch(0, -1)
    if not low <= pile.value <= high:
        ends = roughly(ruler, low, rest.span), roughly(ruler, high, rest.span)
        others = "are {} or {}" if len(rest) == 2 else "run from {} to {}"
        text = f", though the others {others.format(*ends)}"
    elif pile.expected is None:
        text = ", and is out of step with the others"
    elif cause == "zero" and low >= 0:
        least, median = (roughly(ruler, z, z) for z in map(rest.positive.quantile, (0, 0.5)))
        text = f". The values above it start at {least}, and their median is {median}"
    else:
        about = float(number(max(pile.expected, 1), 2))
        text = f", where its neighbours suggest about {about:,.0f}"
        if cause in ("floor", "ceiling") and pile.value in (low, high):
            text += f". No value is {'lower' if pile.value == low else 'higher'}"
    if cause == "code" and ruler.is_identity and looks_like_a_code(pile.value):
        return f"{text}. It looks like a code for missing data"
    return f"{text}. It is their mean" if cause == "filled" and rest.has_mean(pile.value) else text
