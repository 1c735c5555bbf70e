"""`outliers`: which of the detached values are named, and in what words."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from knuth_widget._diagnosis.findings import Observation, Remedy, keep_between
from knuth_widget._diagnosis.profile import detached
from knuth_widget._diagnosis.profile.column_profile import Profile
from knuth_widget._diagnosis.profile.detached import BATCH_COUNT, FACTORS, REACHES, Detached
from knuth_widget._diagnosis.profile.frequencies import MIN_COUNT, MOST_FAULTS, Frequencies
from knuth_widget._diagnosis.profile.written import looks_like_a_code
from knuth_widget._diagnosis.value_names import leave_out, literal, roughly, stored_as, times
from knuth_widget._wording import listing, plural

CODE_SIZE = 999  # A far 9 or 99 may be just that. From this size, nines are a code.
# A tail that reaches ten times its median is long, and a sound value may well be this many times
# larger again, as the largest city is. Tuned.
LONG_TAIL_RATIO = 4
# A value seldom fits in by luck, once its decimal point is moved, if nine in ten of the others keep
# within this ratio.
NARROW_RATIO = 2.2


def find_outliers(profile: Profile, table: Frequencies, zeros: int) -> list[Detached]:
    """At each end, the largest group that any test cuts off. `zeros` were set aside as a pile."""
    ruler, ends = profile.ruler, [each for each in profile.strays if each.cause == "far"]
    if ends or profile.kind == "flag" or len(table) < 2:
        return ends
    if code := profile.date_code:
        low, high = code.within(table, ruler.origin).stretch(0, -1)
        outside = table.between(-math.inf, low - 0.5), table.between(high + 0.5, math.inf)
        return [Detached(end, bool(i), "far") for i, end in enumerate(outside) if len(end)]
    is_signed = table.quantile(0.4) < 0
    for is_upper in (False, True):
        if ruler.domain.time == "date" or profile.role == "year":
            # Years are few and uneven. But no run of dates has a gap of twice its own length.
            reach = 1.5 if profile.is_quantity else REACHES[0.05]
            far = detached.find_far(table, is_upper=is_upper, least_reach=reach, certain_spans=2)
            found = [far, detached.find_untimely(table, ruler, is_upper=is_upper)]
        elif profile.is_quantity:
            found = [detached.find_far(table, is_upper=is_upper)]
        else:  # Among levels and identifiers, only one value that is very far can be a slip.
            far = detached.find_far(table, is_upper=is_upper, least_reach=max(REACHES.values()))
            found = [far if far and far.table.n == 1 else None]
        # The other tests are for numbers that are mostly positive.
        if ruler.is_identity and profile.is_quantity and not is_signed:
            if profile.is_whole:
                found.append(detached.find_slipped(table, is_upper=is_upper))
            if not is_upper:
                found.append(detached.find_impossible(table, zeros, profile.can_be_zero))
        if end := max(filter(None, reversed(found)), key=lambda each: each.table.n, default=None):
            ends.append(end)
    return ends if inside(table, ends).n else []


def inside(table: Frequencies, ends: Sequence[Detached]) -> Frequencies:
    """The values that lie between these groups."""
    for end in ends:
        if end.is_upper:
            table = table.part(0, int(table.values.searchsorted(end.table.values[0])))
        else:
            first = int(table.values.searchsorted(end.table.values[-1], "right"))
            table = table.part(first, len(table))
    return table


def check_outliers(profile: Profile, ends: list[Detached], rest: Frequencies) -> list[Observation]:
    """One for each cause."""
    ends = [_with_cause(profile, each, rest) for each in ends]
    causes = dict.fromkeys(each.cause for each in ends)
    return [_describe(profile, [e for e in ends if e.cause == each], rest) for each in causes]


def _with_cause(profile: Profile, end: Detached, rest: Frequencies) -> Detached:
    """The cause, where the values themselves give it away."""
    values, (low, high) = end.table.values, rest.stretch(0, -1)
    furthest = float(values[-1 if end.is_upper else 0])
    if not profile.ruler.is_identity or end.cause == "future":
        return end
    if _code_among(end):
        return replace(end, cause="code")
    if not end.factor and (furthest <= 0 <= low or high < 0 <= furthest):
        return replace(end, cause="impossible")
    # A mistake is made once. What recurs as the others do is one more of them.
    recurs = end.table.n >= max(MIN_COUNT, 2 * len(values)) and len(values) < BATCH_COUNT
    if recurs and end.cause != "impossible" and rest.is_catalogue:
        return replace(end, cause="group", factor=None)
    if end.factor:
        return end
    is_long = end.cause == "far" and low >= 0 and high / 10 >= rest.median
    if is_long and furthest / LONG_TAIL_RATIO <= high < furthest:
        return replace(end, cause="tail")
    least, most = rest.quantile(0.05), rest.quantile(0.95)
    for factor in FACTORS if profile.is_whole and most / NARROW_RATIO < least else ():
        if least <= end.table.median * factor ** (-1 if end.is_upper else 1) <= most:
            return replace(end, cause="slipped", factor=factor)
    return end


def _code_among(end: Detached) -> float | None:
    furthest = end.table.values[:: -1 if end.is_upper else 1][: MOST_FAULTS + 1].tolist()
    return next((z for z in furthest if abs(z) >= CODE_SIZE and looks_like_a_code(z)), None)


def _describe(profile: Profile, ends: Sequence[Detached], rest: Frequencies) -> Observation:
    ruler, first, count = profile.ruler, ends[0], sum(each.table.n for each in ends)
    low, high = rest.stretch(0, -1)
    places = [each.table.stretch(0, -1) for each in ends]
    width = max(high, places[-1][1]) - min(low, places[0][0])
    share = (high - low) / width

    def name(z: float) -> str:
        return "about " * (not rest.is_exact) + roughly(ruler, float(z), high - low or width)

    def group(end: Detached) -> str:
        values, counts, n = end.table.values, end.table.counts, end.table.n
        if len(values) > MOST_FAULTS or not rest.is_exact:
            i = -1 if end.is_upper else 0
            which = f"{'up' if end.is_upper else 'down'} to {name(values[i])}"
            if rest.is_exact and counts[i] > 1:
                which += f", which occurs {times(int(counts[i]))}"
        elif len(values) == 1:
            which = {1: "", 2: "both "}.get(n, "all ") + name(values[0])
        else:
            copies = zip(values.tolist(), counts.tolist(), strict=True)
            which = listing([f"{k:,} at " * (n > len(values)) + name(z) for z, k in copies])
        where = "far above" if end.is_upper else "far below"
        where = "in the future, after" if end.cause == "future" else where
        return f"{plural(n, 'value')} ({which}) {'lies' if n == 1 else 'lie'} {where}"

    others = f"run from {name(low)} to {name(high)}" if low < high else f"are all {name(low)}"
    message = f"{' and '.join(map(group, ends))} the other {rest.n:,}, which {others}."
    if first.cause == "code":
        message += f" {_code_among(first):.15g} looks like a code for missing data."
    elif first.factor and len(ends) == 1:
        how = f"{'divided' if first.is_upper else 'multiplied'} by {first.factor:,}"
        message += f" {'It' if count == 1 else 'They'} would fit in if {how}."
    if rest.is_exact:
        # A pile that lies among them is a finding of its own.
        at = profile.given.values.searchsorted(np.concatenate([e.table.values for e in ends]))
        runs = np.split(profile.given.values[at], np.flatnonzero(np.diff(at) > 1) + 1)
        places = [(float(run[0]), stored_as(profile, run[-1])[-1]) for run in runs]
    return Observation(
        "outliers",
        "warning",
        message,
        tuple(places),
        _remedy(profile, ends, rest),
        advice=f"Check {'its row' if count == 1 else 'their rows'}.",
        extent=1 - math.sqrt(share),
        cause=first.cause,
    )


def _remedy(profile: Profile, ends: Sequence[Detached], rest: Frequencies) -> Remedy:
    values = [z for each in ends for z in each.table.values[:MOST_FAULTS].tolist()]
    if rest.is_exact and (len(rest) == 1 or values == [0]):
        return leave_out(profile, values)
    low, high = rest.stretch(0, -1)
    high = stored_as(profile, high)[-1] if rest.is_exact else high
    # A range also drops any code or spike that lies further out.
    sides = {each.is_upper for each in ends}
    kept = profile.given.between(
        low if False in sides else -math.inf, high if True in sides else math.inf
    )
    return keep_between(
        f"Leave out {plural(profile.given.n - kept.n, 'far value')}",
        None if ends[0].is_upper else literal(profile.ruler, low),
        literal(profile.ruler, high) if ends[-1].is_upper else None,
    )
