"""A few values that are cut off from the rest: far ones, and zeros or negatives among positives."""

import math
from dataclasses import dataclass

import numpy as np

from knuth_widget._diagnosis.findings import Cause, Observation, Remedy, keep_between
from knuth_widget._diagnosis.profile.stray_codes import (
    are_slips,
    is_negative_code,
    looks_like_a_code,
    stray_codes,
)
from knuth_widget._diagnosis.profile.tails import Tail
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, ValueCounts, repeats_of
from knuth_widget._diagnosis.value_names import leave_out, literal, roughly, stored_as, times
from knuth_widget._diagnosis.values.decimal_slips import BATCH_COUNT, find_slipped
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import listing, percent, plural

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
# A value's reach is its distance from the median, over that of the furthest of the rest.
CHANCE = 0.008  # The odds, on each side, that a sound tail has such a gap anywhere.
FEW_SHARE = 0.01  # Up to this share of the values, or two of them, are "a few".
FEW_REACH = 1.5  # The least reach of a few far values. Tuned.
SEVERAL_SHARE = 0.05  # Up to this share are "several".
SEVERAL_REACH = 3  # Their least reach, which is also that of any far year. Tuned.
BATCH_SHARE = 0.15  # Up to this share are a batch, as with the wrong sign or unit.
BATCH_REACH = 6  # A batch's least reach. Tuned.
CLUSTER_COUNT = 3  # So many values past a tail that ends sharply are a cluster.
CLUSTER_REACH = 1.2  # A cluster's least reach. Tuned.
CLUSTER_CHANCE = 0.002  # The odds that it is held to, in place of `CHANCE`.
CERTAIN_SPANS = 200  # A gap this many times the span of the rest is rare even in Cauchy's tail.
CERTAIN_COMPACT_SPANS = 30  # The same where the rest have no long tail. Tuned.
COMPACT_IQRS = 4.5  # They have none if they span at most this much, as 400 Gaussian values do.
FEWEST_VALUES = 5  # With fewer values there is no "rest" to speak of.
HANDFUL = 4  # So many zeros or negatives are few in a sample of any size.
NEGATIVE_CHANCE = 0.001  # The odds that the smallest values leave such a gap before a negative.
NEGATIVE_SPACINGS = 2  # That gap is at least this many times their usual spacing.
# Values stop at zero if this many times as many lie just above it as below. For a Gaussian with up
# to 1% below zero, the ratio is seldom over 10.
ABOVE_ZERO_RATIO = 20
UNSEEN_COUNT = 3  # A count of none is likely enough where up to so many are due, so they are added.
ZERO_CHANCE = 0.003  # The odds that the smallest values leave such a gap before zero.
NEAR_ZERO_OF_MEDIAN = 0.04  # Values that come this near to zero show it to be their bound. Tuned.
TOKEN_RATIO = 100  # A token, such as a price of 1, is this many times smaller than any other value.
CODE_SIZE = 999  # A far 9 or 99 may be just that. From this size, nines are a code.
UNHARMED_SHARE = 0.9  # If the rest keep this much of the axis, far values are hardly far. Tuned.
LONG_TAIL_MEDIANS = 10  # A tail that reaches this many times the median is long,
LONG_TAIL_RATIO = 4  # and a sound value may well be this many times larger again. Tuned.
SQUEEZED_SHARE = 1 / 3  # With less of the axis than this, the rest are too squeezed to be seen.


@dataclass(frozen=True)
class Cut:
    """How many distinct values are cut off at each end."""

    below: int
    above: int
    # They would fit in if multiplied or divided by this.
    factor: int | None = None

    def inside(self, repeats: ValueCounts) -> tuple[float, float]:
        """The nearest value that is cut off on each side, or infinity."""
        low = repeats.values[self.below - 1] if self.below else -math.inf
        return float(low), float(repeats.values[-self.above] if self.above else math.inf)

    def rest_of(self, repeats: ValueCounts) -> ValueCounts:
        return repeats.part(self.below, len(repeats) - self.above)


def check_slips(analysis: Analysis) -> Observation | None:
    """Strays beside a few levels, which have no tail to judge them by."""
    if not are_slips(analysis):
        return None
    strays = stray_codes(analysis)
    below = sum(position == rank for rank, position in enumerate(strays))
    return check_outliers(analysis, repeats_of(analysis), Cut(below, len(strays) - below))


def find_outliers(
    repeats: ValueCounts, *, has_zero: bool, is_quantity: bool, zeros: int = 0
) -> Cut | None:
    """`has_zero` is whether 0 on the ruler is the number zero, and `zeros` were set aside."""
    if repeats.n < FEWEST_VALUES:
        return None
    lower, upper = (Tail.of(repeats, is_upper=each) for each in (False, True))
    further = CLUSTER_REACH if is_quantity else SEVERAL_REACH
    below = _far(repeats, lower, further, reach=upper.distances[:1].sum())
    above = _far(repeats, upper, further, reach=lower.distances[below : below + 1].sum())
    if above:
        below = _far(repeats, lower, further, reach=upper.distances[above : above + 1].sum())
    factor = None
    if has_zero and is_quantity:
        below = max(below, _wrong_sign(repeats, lower), _impossible(repeats, zeros))
        small, large = (find_slipped(repeats, is_upper=each) for each in (False, True))
        if small and small.distinct >= below:
            below, factor = small.distinct, None if above else small.factor
        if large and large.distinct >= above:
            above, factor = large.distinct, None if below else large.factor
    return Cut(below, above, factor) if below or above else None


def _far(repeats: ValueCounts, tail: Tail, further: float, reach: float) -> int:
    """How many distinct values lie past the inmost gap that the tail does not account for.

    `reach` is how far the values go on the other side of the median.
    """
    distances = np.append(tail.distances, 0)
    most = min(
        int(tail.ranks.searchsorted(max(2, BATCH_SHARE * repeats.n), "right")), len(tail.ranks)
    )
    most = min(most, repeats.n // FEWEST_VALUES)
    is_gap = distances[:most] - tail.step > further * distances[1 : most + 1]
    for far in (np.flatnonzero(is_gap)[::-1] + 1).tolist():
        nearest, inner = distances[far - 1] - tail.step, distances[far]
        if far == len(tail.ranks) and tail.ranks[-1] < tail.size:
            continue  # The tail was cut short here, and does not end.
        span = inner + reach + tail.step
        spans = CERTAIN_COMPACT_SPANS if span <= COMPACT_IQRS * repeats.middle else CERTAIN_SPANS
        if span and nearest - inner > spans * span:
            return int(far)
        share = tail.ranks[far - 1] / repeats.n if tail.ranks[far - 1] > 2 else 0
        if (
            share > FEW_SHARE
            and nearest < (SEVERAL_REACH if share <= SEVERAL_SHARE else BATCH_REACH) * inner
        ):
            continue
        if nearest <= FEW_REACH * inner and tail.ranks[far - 1] < CLUSTER_COUNT:
            continue
        # These shares of the odds, over every place that a gap could be, add up to one.
        odds = (CHANCE if nearest > FEW_REACH * inner else CLUSTER_CHANCE) / (far * (far + 1))
        if tail.surprise(far).chance < odds:
            return int(far)
    return 0


def _wrong_sign(repeats: ValueCounts, tail: Tail) -> int:
    """How many distinct values are zeros or negatives that positive values do not lead down to."""
    values, step, median = repeats.values, repeats.step, repeats.quantile(0.5)
    most = max(HANDFUL, FEW_SHARE * repeats.n)
    for far in (int(values.searchsorted(0, "right")), int(values.searchsorted(0))):
        if not 0 < far < len(tail.ranks) or tail.ranks[far - 1] > most:
            continue
        if values[far - 1] < 0:
            surprise = tail.surprise(far, is_bounded=values[far] < NEAR_ZERO_OF_MEDIAN * median)
            if surprise.ratio >= NEGATIVE_SPACINGS and surprise.chance < NEGATIVE_CHANCE:
                return far
            continue
        gap, zeros = float(values[far]) - step, int(repeats.counts[far - 1])
        if zeros <= HANDFUL and gap >= NEAR_ZERO_OF_MEDIAN * median:
            surprise = tail.surprise(far, is_bounded=True)
            # A tail that did reach so far could have landed on any grid point near there.
            landing = min(1, step * max(1, surprise.ratio) / gap)
            if surprise.chance * landing * (step / (gap + step)) ** (zeros - 1) < ZERO_CHANCE:
                return far
    return 0


def _impossible(repeats: ValueCounts, zeros: int) -> int:
    """How many distinct values are tokens, or negatives among values that stop at zero."""
    values, positive = repeats.values, repeats.positive
    if not repeats.is_exact or not len(positive):
        return 0
    most, first = max(HANDFUL, FEW_SHARE * (repeats.n + zeros)), len(values) - len(positive)
    least = positive.values[: MOST_FAULTS + 1]
    leaps = np.flatnonzero((least[1:] / TOKEN_RATIO >= least[:-1]) & (least[:-1] >= 1)) + 1 + first
    if len(leaps) and repeats.before(leaps[-1]) <= most and not positive.nears_zero:
        return int(leaps[-1])
    negatives = repeats.part(0, int(values.searchsorted(0)))
    if not 0 < negatives.n <= most:
        return 0
    # The usual negative, mirrored. On a grid, the mirror is halfway from zero to the step below.
    mean = float(negatives.values @ (negatives.counts / negatives.n))
    image = -max(mean, negatives.quantile(0.25)) - repeats.step / 2
    above = zeros + repeats.before(values.searchsorted(image, "right")) - negatives.n
    is_bound = above >= ABOVE_ZERO_RATIO * (negatives.n + UNSEEN_COUNT)
    is_code = len(negatives) <= MOST_FAULTS and all(map(is_negative_code, negatives.values))
    return len(negatives) if is_code or is_bound else 0


def check_outliers(analysis: Analysis, repeats: ValueCounts, cut: Cut) -> Observation:
    values, ruler, size = repeats.values, analysis.ruler, len(repeats)
    low, high = repeats.stretch(float(values[cut.below]), float(values[size - 1 - cut.above]))
    ends = {"below": range(cut.below), "above": range(size - cut.above, size)}
    ends = {side: end for side, end in ends.items() if end}
    far = int(repeats.before(cut.below) + repeats.n - repeats.before(size - cut.above))
    about = "" if repeats.is_exact else "about "

    def name(z: float) -> str:
        return roughly(ruler, float(z), high - low or repeats.span)

    def describe(side: str, end: range) -> str:
        count = int(repeats.before(end.stop) - repeats.before(end.start))
        if len(end) > MOST_FAULTS or not repeats.is_exact:
            i = 0 if side == "below" else -1
            which = f"{'down' if side == 'below' else 'up'} to {about}{name(values[i])}"
            if repeats.is_exact and repeats.counts[i] > 1:
                which += f", which occurs {times(int(repeats.counts[i]))}"
        elif len(end) == 1:
            which = (
                f"{'' if count == 1 else 'both ' if count == 2 else 'all '}{name(values[end[0]])}"
            )
        else:
            copies = zip(values[end].tolist(), repeats.counts[end].tolist(), strict=True)
            which = listing(
                [f"{k:,} at {name(z)}" if count > len(end) else name(z) for z, k in copies]
            )
        return f"{plural(count, 'value')} ({which}) {'lies' if count == 1 else 'lie'} far {side}"

    seen = " and ".join(describe(*each) for each in ends.items())
    share = (high - low) / (repeats.span + (0 if repeats.is_exact else repeats.step))
    squeeze = f" and get {percent(share)} of the axis" if 0 < share < SQUEEZED_SHARE else ""
    remedy: Remedy
    places = [repeats.stretch(values[end[0]], values[end[-1]]) for end in ends.values()]
    if repeats.is_exact:
        places = [(a, stored_as(analysis, [b])[-1]) for a, b in places]
        high = stored_as(analysis, [high])[-1]
    if repeats.is_exact and (low == high or (cut == Cut(1, 0) and values[0] == 0)):
        remedy = leave_out(analysis, [float(values[i]) for end in ends.values() for i in end])
    else:
        # A range also drops any code or spike that lies further out.
        everything = repeats_of(analysis)
        first = everything.values.searchsorted(values[cut.below]) if cut.below else 0
        last = values[-1 - cut.above] if cut.above else everything.values[-1]
        kept = everything.part(int(first), int(everything.values.searchsorted(last, "right"))).n
        remedy = keep_between(
            f"Leave out {plural(everything.n - kept, 'far value')}",
            literal(ruler, low) if cut.below else None,
            literal(ruler, high) if cut.above else None,
        )
    rest = f"run from {about}{name(low)} to {name(high)}" if low < high else f"are all {name(low)}"
    cause, hint = _cause(analysis, repeats, cut, far)
    found = Observation(
        "outliers",
        "warning",
        f"{seen} the other {repeats.n - far:,}, which {rest}{squeeze}. {hint}"
        f"Check {'its row' if far == 1 else 'their rows'}.",
        tuple((float(a), float(b)) for a, b in places),
        remedy,
        extent=1 - math.sqrt(share),
        cause=cause,
    )
    if cause == "far" and share > UNHARMED_SHARE:
        return found.excused("The gap is slight beside that range.")
    if cause == "far" and ruler.is_identity and not cut.below and _ends_a_long_tail(repeats, high):
        return found.excused("A tail as long as theirs often ends so.")
    return found


def _ends_a_long_tail(repeats: ValueCounts, high: float) -> bool:
    """As the largest city does: far on a linear axis, but a small step more on a log one."""
    is_long = repeats.values[0] >= 0 and high / LONG_TAIL_MEDIANS >= repeats.quantile(0.5)
    return bool(is_long and repeats.values[-1] / LONG_TAIL_RATIO <= high)


def _cause(analysis: Analysis, repeats: ValueCounts, cut: Cut, far: int) -> tuple[Cause, str]:
    """What sets them apart, and a sentence on it if the values themselves give the cause away."""
    values, they = repeats.values, "It" if far == 1 else "They"
    if not analysis.ruler.is_identity:
        return "far", ""
    ends = [*values[: cut.below][:HANDFUL], *values[::-1][: cut.above][:HANDFUL]]
    if codes := [
        f"{each:.15g}" for each in ends if looks_like_a_code(each) and abs(each) >= CODE_SIZE
    ]:
        return "code", f"{codes[0]} looks like a code for missing data. "
    if cut.below and values[cut.below] >= 0 and values[0] <= values[cut.below] / TOKEN_RATIO:
        return "impossible", ""
    if cut.factor:
        # Where the rest span a factor of ten, any one value fits in after some such change.
        rest, way = cut.rest_of(repeats).values, "multiplied" if cut.below else "divided"
        is_telling = far >= BATCH_COUNT or rest[-1] / 10 < rest[0]
        return "slipped", f"{they} would fit in if {way} by {cut.factor:,}. " if is_telling else ""
    is_flipped = cut.above and values[-1 - cut.above] < 0 <= values[-1]
    return "impossible" if is_flipped else "far", ""
