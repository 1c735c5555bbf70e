"""Values at either end that stand apart as codes do, such as −999, or a 9 in a flag of 0 and 1."""

from itertools import product

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.profile.value_counts import (
    MOST_FAULTS,
    NEXT_STEPS,
    ValueCounts,
    repeats_of,
)
from knuth_widget._diagnosis.profile.written import looks_like_a_code as looks_like_a_code
from knuth_widget._stats.analysis import Analysis, once

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
MIN_COUNT = 5  # Fewer repeats than this happen by accident, or by copying a row.
MOST_LEVELS = 12  # Ratings, months and bands have no more values than this.
THIN_SHARE = 0.01  # Counts thin out, as a tail's do, if the last is at most this share of them all,
THIN_COUNT = 2  # or at most this many.
RARE_SHARE = 0.02  # A level this rare and far from the rest is a stray, whatever it looks like.
APART_STEPS = 2.5  # A scale may skip one level, so a code is more than two steps past its end.
THIN_SPANS = 3  # A repeated value in a thinning tail is a code from this far past the rest. Tuned.
# A pile on 98 or 99 above ages is a code without being far: this share of the span is enough,
SURVEY_SPANS = 0.125
SURVEY_STEPS = 5  # if that is also this many steps. Tuned.
COMMONER_RATIO = 3  # Groups of rows repeat every value. A code is this many times as common. Tuned.


def is_negative_code(value: float) -> bool:
    """−9 and −99 are codes below values that stop at zero. A −1 may be just one step further."""
    return value <= -9 and looks_like_a_code(value)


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
    is_far = gap > span * (1 if copies.sum() > outward[-1] else THIN_SPANS)
    is_negative = is_plain and is_below and codes[-1] < 0 <= values[0] and _are_whole(codes)
    is_code = is_plain and all(map(looks_like_a_code, codes[codes != 8].tolist()))
    # An 8 is a code only beside a 9, and a 9 just below a scale is one of its steps.
    is_step = is_below and codes[-1] > 0 and gap <= span
    is_code = is_negative or (is_code and codes.tolist() != [8] and not is_step)
    if len(values) > MOST_LEVELS:
        is_far |= is_negative and _is_below_a_bound(codes, copies, values, counts)
        is_survey = is_code and not is_below and copies.max() >= COMMONER_RATIO * outward[-2:].max()
        is_far |= is_survey and gap >= max(SURVEY_SPANS * span, SURVEY_STEPS * repeats.step)
        if not is_far or copies.min() < MIN_COUNT:
            return False
        return is_code or bool(copies.min() >= COMMONER_RATIO * np.median(counts))
    steps = np.diff(values)
    if steps.max() > APART_STEPS * steps.min() or counts.sum() < MIN_COUNT * len(values):
        # Uneven levels, such as doses, are apart by design.
        return is_code and is_far and bool(copies.min() >= MIN_COUNT)
    if is_negative:
        return bool(
            gap > NEXT_STEPS * steps.min() and (len(values) > 2 or copies.sum() < counts.min())
        )
    if gap < APART_STEPS * steps.min():
        return False
    if thins_out(outward):
        return bool(
            copies.min() >= MIN_COUNT and (is_far or is_code) and copies.max() > outward[-1]
        )
    return is_code or bool(gap > span and copies.sum() <= max(1, RARE_SHARE * repeats.n))


def _is_below_a_bound(codes: Floats, copies: Ints, values: Floats, counts: Ints) -> bool:
    """Whether these negatives are codes, and not the last steps of a tail that runs past zero."""
    if len(codes) > 1:
        return all(map(is_negative_code, codes.tolist()))
    if values[0] - codes[0] > APART_STEPS * np.median(np.diff(values[:MOST_LEVELS])):
        return True
    # A tail thins toward its last value. Counts that are highest at zero, within noise, stop there.
    is_highest = counts[0] + 2 * np.sqrt(counts[0]) >= counts[1:MOST_LEVELS].max()
    return bool(is_highest or copies[0] >= COMMONER_RATIO * counts[:2].max())


def _are_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())
