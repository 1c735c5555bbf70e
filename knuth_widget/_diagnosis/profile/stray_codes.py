"""Values at either end that stand apart as codes do, such as −999, or a 9 in a flag of 0 and 1."""

import re
from itertools import product

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, ValueCounts, repeats_of
from knuth_widget._stats.analysis import Analysis, once

# Fewer repeats than this happen by accident, or by copying a row.
MIN_COUNT = 5
# Ratings, months and bands have no more values than this.
MOST_LEVELS = 12
# A tail thins out when its last value is this rare, or occurs once or twice.
THIN_SHARE, THIN_COUNT = 0.01, 2
# A level that is this rare and far from the rest is a stray, whatever it looks like.
RARE_SHARE = 0.02
# A scale may skip one level. A code is at least this many steps past its end.
STEPS_APART = 3
# A tail that merely thins out must be this many times further off than a pile of codes.
THIN_FURTHER = 3
# Rows that come in groups repeat every value. A code is this many times commoner than most.
COMMONER_BY = 3
# What surveys and loggers write for "not known": 9, 99, 998, 97, 888, 999.9 and their negatives.
_CODE = re.compile(r"-?(9+(\.9+)?|9+[6-8]|88+|77+)")


def looks_like_a_code(value: float) -> bool:
    return bool(_CODE.fullmatch(f"{value:.7g}" if abs(value) < 1e6 else f"{value:.15g}"))


def thins_out(counts: Ints) -> bool:
    """Whether the last of these counts are those of a tail, and not the end of a scale."""
    is_rare = counts[-1] <= max(THIN_COUNT, THIN_SHARE * counts.sum())
    return len(counts) > 2 and bool(is_rare and counts[-2] < counts.max())


@once
def stray_codes(analysis: Analysis) -> tuple[int, ...]:
    """Their positions among the distinct values. Surveys have a few side by side."""
    repeats, size = repeats_of(analysis), len(repeats_of(analysis))
    if not repeats.is_exact or repeats.n == size:
        return ()
    is_plain = analysis.ruler.is_identity
    for low, high in sorted(product(range(MOST_FAULTS + 1), repeat=2), key=sum, reverse=True):
        if size - low - high < max(2, low + high):
            continue
        rest = slice(low, size - high)
        ends = [end for end in (range(low), range(size - high, size)) if end]
        if ends and all(_stand_apart(repeats, end, rest, is_plain=is_plain) for end in ends):
            return tuple(i for end in ends for i in end)
    return ()


def are_slips(analysis: Analysis) -> bool:
    """Whether there are strays, but too rare and too ordinary to be codes, as a 53 for 3 is."""
    repeats, strays = repeats_of(analysis), list(stray_codes(analysis))
    values = repeats.values[strays].tolist()
    is_rare = bool(strays) and repeats.counts[strays].max() < MIN_COUNT
    return bool(is_rare and not any(map(looks_like_a_code, values)))


@once
def without_codes(analysis: Analysis) -> ValueCounts:
    return repeats_of(analysis).without(stray_codes(analysis))


def _stand_apart(repeats: ValueCounts, end: range, rest: slice, *, is_plain: bool) -> bool:
    codes, copies = repeats.values[end], repeats.counts[end]
    values, counts = repeats.values[rest], repeats.counts[rest]
    is_below = end.start < rest.start
    gap = float(np.abs(codes - values[0 if is_below else -1]).min())
    span = float(values[-1] - values[0])
    outward = counts[::-1] if is_below else counts
    is_far = gap > span * (1 if copies.sum() > outward[-1] else THIN_FURTHER)
    is_negative = is_plain and is_below and codes[-1] < 0 <= values[0] and _are_whole(codes)
    is_code = is_plain and all(map(looks_like_a_code, codes[codes != 8].tolist()))
    # An 8 is a code only beside a 9, and a 9 just below a scale is one of its steps.
    is_step = is_below and codes[-1] > 0 and gap <= span
    is_code = is_negative or (is_code and codes.tolist() != [8] and not is_step)
    if len(values) > MOST_LEVELS:
        if not is_far or copies.min() < MIN_COUNT:
            return False
        return is_code or bool(copies.min() >= COMMONER_BY * np.median(counts))
    steps = np.diff(values)
    if steps.max() > (STEPS_APART - 0.5) * steps.min() or counts.sum() < MIN_COUNT * len(values):
        # Uneven levels, such as doses, are apart by design.
        return is_code and is_far and bool(copies.min() >= MIN_COUNT)
    if is_negative:
        return bool(gap > 1.5 * steps.min() and (len(values) > 2 or copies.sum() < counts.min()))
    if gap < (STEPS_APART - 0.5) * steps.min():
        return False
    if thins_out(outward):
        return bool(
            copies.min() >= MIN_COUNT and (is_far or is_code) and copies.max() > outward[-1]
        )
    return is_code or bool(gap > span and copies.sum() <= max(1, RARE_SHARE * repeats.n))


def _are_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())
