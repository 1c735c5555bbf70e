"""A few values that are cut off from the rest: far ones, and zeros or negatives among positives."""

import math
from dataclasses import dataclass

import numpy as np

from knuth_widget._diagnosis.findings import Observation, Remedy, keep_between
from knuth_widget._diagnosis.profile.stray_codes import are_slips, stray_codes
from knuth_widget._diagnosis.profile.tails import Tail
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, ValueCounts, repeats_of
from knuth_widget._diagnosis.value_names import leave_out, literal, roughly, stored_as, times
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import listing, percent, plural

# The odds, on each side, that a sound tail has such a gap anywhere.
CHANCE = 0.008
# Far is this many times as far from the median as the rest reach ...
FURTHER = 1.5
# ... for up to this share of the values, or two. Up to the larger share must be further still ...
FEW, SEVERAL, MUCH_FURTHER = 0.01, 0.05, 3
# ... and a batch with the wrong sign or unit, which can be larger yet, further than that.
BATCH, BATCH_FURTHER = 0.15, 6
# Past a tail that ends sharply, less will do for a cluster of so many, at these smaller odds.
BARELY_FURTHER, CLUSTER, BARELY_CHANCE = 1.2, 3, 0.002
# A gap this many times the span of the rest needs no more evidence: even Cauchy's tail seldom has
# one. The smaller figure is for a rest with no long tail, which spans this many middle halves.
SPANS_AWAY, SPANS_FROM_COMPACT, COMPACT = 200, 30, 4.5
# With fewer values than this there is no "rest" to speak of.
FEWEST_VALUES = 5
# Zero is one place, named beforehand, so a gap there is held to these odds alone.
SIGN_CHANCE, ZERO_CHANCE = 0.001, 0.003
# Negatives must be this many usual spacings away. Values this near zero, as a share of the median,
# show it to be their bound.
SIGN_SPACINGS, NEAR_ZERO = 2, 0.04
# More zeros than a handful are often real, as shares of small groups are, unless no other value
# comes within this share of the median.
HANDFUL, FAR_FROM_ZERO = 4, 0.2
# Below this share of the axis, the rest are too squeezed to be seen.
SQUEEZED = 1 / 3


@dataclass(frozen=True)
class Cut:
    """How many distinct values are cut off at each end."""

    below: int
    above: int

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


def find_outliers(repeats: ValueCounts, *, has_zero: bool, is_quantity: bool) -> Cut | None:
    """`has_zero` is whether 0 on the ruler is the number zero."""
    if repeats.n < FEWEST_VALUES:
        return None
    lower, upper = (Tail.of(repeats, is_upper=each) for each in (False, True))
    further = BARELY_FURTHER if is_quantity else MUCH_FURTHER
    below = _far(repeats, lower, further, reach=upper.distances[:1].sum())
    above = _far(repeats, upper, further, reach=lower.distances[below : below + 1].sum())
    if above:
        below = _far(repeats, lower, further, reach=upper.distances[above : above + 1].sum())
    if has_zero and is_quantity:
        below = max(below, _wrong_sign(repeats, lower))
    return Cut(below, above) if below or above else None


def _far(repeats: ValueCounts, tail: Tail, further: float, reach: float) -> int:
    """How many distinct values lie past the inmost gap that the tail does not account for.

    `reach` is how far the values go on the other side of the median.
    """
    distances = np.append(tail.distances, 0)
    most = min(int(tail.ranks.searchsorted(max(2, BATCH * repeats.n), "right")), len(tail.ranks))
    most = min(most, repeats.n // FEWEST_VALUES)
    is_gap = distances[:most] - tail.step > further * distances[1 : most + 1]
    middle = repeats.quantile(0.75) - repeats.quantile(0.25)
    for far in (np.flatnonzero(is_gap)[::-1] + 1).tolist():
        nearest, inner = distances[far - 1] - tail.step, distances[far]
        if far == len(tail.ranks) and tail.ranks[-1] < tail.size:
            continue  # The tail was cut short here, and does not end.
        span = inner + reach + tail.step
        spans = SPANS_FROM_COMPACT if span <= COMPACT * middle else SPANS_AWAY
        if span and nearest - inner > spans * span:
            return int(far)
        share = tail.ranks[far - 1] / repeats.n if tail.ranks[far - 1] > 2 else 0
        if share > FEW and nearest < (MUCH_FURTHER if share <= SEVERAL else BATCH_FURTHER) * inner:
            continue
        if nearest <= FURTHER * inner and tail.ranks[far - 1] < CLUSTER:
            continue
        # These shares of the odds, over every place that a gap could be, add up to one.
        odds = (CHANCE if nearest > FURTHER * inner else BARELY_CHANCE) / (far * (far + 1))
        if tail.surprise(far).chance < odds:
            return int(far)
    return 0


def _wrong_sign(repeats: ValueCounts, tail: Tail) -> int:
    """How many distinct values are zeros or negatives that positive values do not lead down to."""
    values, step, median = repeats.values, repeats.step, repeats.quantile(0.5)
    most = max(HANDFUL, FEW * repeats.n)
    for far in (int(values.searchsorted(0, "right")), int(values.searchsorted(0))):
        if not 0 < far < len(tail.ranks) or tail.ranks[far - 1] > most:
            continue
        if values[far - 1] < 0:
            surprise = tail.surprise(far, is_bounded=values[far] < NEAR_ZERO * median)
            if surprise.ratio >= SIGN_SPACINGS and surprise.chance < SIGN_CHANCE:
                return far
            continue
        gap, zeros = float(values[far]) - step, int(repeats.counts[far - 1])
        if gap >= median * (NEAR_ZERO if zeros <= HANDFUL else FAR_FROM_ZERO):
            surprise = tail.surprise(far, is_bounded=True)
            # A tail that did reach so far could have landed on any grid point near there.
            landing = min(1, step * max(1, surprise.ratio) / gap)
            if surprise.chance * landing * (step / (gap + step)) ** (zeros - 1) < ZERO_CHANCE:
                return far
    return 0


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
    squeeze = f" and get {percent(share)} of the axis" if 0 < share < SQUEEZED else ""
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
    return Observation(
        "outliers",
        "warning",
        f"{seen} the other {repeats.n - far:,}, which {rest}{squeeze}. "
        f"Check {'its row' if far == 1 else 'their rows'}.",
        tuple((float(a), float(b)) for a, b in places),
        remedy,
        extent=1 - math.sqrt(share),
    )
