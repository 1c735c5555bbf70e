"""A preference for round numbers, on top of a finer grid or of none."""

import math
from dataclasses import dataclass, replace
from operator import methodcaller
from typing import Any

import numpy as np
from scipy.special import rel_entr

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.bins.rounding import best_grid_to_noise
from knuth_widget._diagnosis.findings import Observation, Remedy, warning_if
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, ValueCounts
from knuth_widget._diagnosis.value_names import exactly
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._wording import listing, percent

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
LEAST_RATIO = 1.25  # Demographers call ages "rough" once round ones are a quarter too common.
LEAST_SIGMAS = 4.5  # About ten multiples are tried, so chance passes under once in 10,000.
MENTION_SHARE = 0.01  # The share of values moved onto round numbers that is worth a word. Tuned.
WARNING_SHARE = 0.04  # The share that is a warning: less is usual in anything recalled. Tuned.
WARNING_RATIO = 1.5  # For a warning, round numbers are also this many times too common. Tuned.
WARNING_COUNT = 10  # For a warning, the tallest heap has at least so many values. Tuned.
WARNING_RHO = 0.25  # Heaps that are finer than this, as `grid_to_noise` has it, harm no histogram.
MOST_IN_MIDDLE = 20  # Nor does a multiple that fits more often into the middle half. Tuned.
MOST_HEAPS = 4000  # More could not be told apart in any histogram.
MOST_MARKED = 40  # So many heaps are marked in the picture.
CUSTOMARY_STEPS = (6, 12, 15, 30, 60)  # Whole numbers also heap on dozens and quarter hours.
CALENDAR_STEPS = (4, 7)  # Weeks heap on months, and days on weeks.
FEWEST_CALENDAR = 40  # With fewer distinct values, 8, 12 and 16 are more likely years of school.
FEWEST_ALTERNATE = 12  # On a scale with fewer heaps, every other step is taller by accident. Tuned.
FEWEST_TO_DITHER = 5  # Dithering over a multiple with fewer heaps would blur the whole shape.
TRIM_SHARE = 0.005  # Far values would leave most multiples empty, so the ends are ignored.
NO_GRID_SPANS = 1e-9  # Values on no grid are scored as if on one this fine.
NO_GRID_PERIODS = 1e-5  # They are on a multiple if they are this near to it.
LIKE_SIZE_SHARE = 1 / 3  # Tens are preferred to fives, but seldom by more than three to one.
SPIKES = 9  # Of so many values that stand out most,
SPIKES_ON_HEAPS_SHARE = 0.6  # at least this share must be heaps. Tuned.
# A fine multiple that holds most values may be their grid, with a few recorded more finely.
FINE_IN_MIDDLE = 6  # It is fine if it fits so often into the middle half, or is a unit or less.
GRID_SHARE = 0.85  # It is the grid if it holds this share of the values. Tuned.
UNIT_GRID_SHARE = 0.75  # The same for a unit or less, and for every other step. Tuned.
# Heaps are no sign of guessing on every other step, as pairs make them, nor in these cases.
DESIGN_SHARE = 0.9  # Nearly all values are on the multiple, which is then a schedule or a design.
PRECISION_IN_MIDDLE = 4  # Whole units fit so often into the middle half: some rows lack decimals.
ROUND_SUM = 500  # From this size, round numbers are sums that were chosen, such as prices. Tuned.


@dataclass(frozen=True)
class Heaping:
    period: float
    zero: float
    tolerance: float
    heaps: Floats
    observed: float
    expected: float
    score: float
    # Whether it would be plain to see in a plot of the values.
    is_clear: bool

    def is_heap(self, values: Any) -> Any:
        turns = (values - self.zero) / self.period
        return np.abs(turns - np.rint(turns)) * self.period <= self.tolerance


def check_heaping(analysis: Analysis, repeats: ValueCounts, heaping: Heaping) -> Observation:
    ruler, period, n = analysis.ruler, heaping.period, analysis.sample.n
    multiple = ruler.describe_step(period)
    # The test leaves out the two ends, and the share that is reported must not.
    ends = [0, -1]
    at_ends = int(repeats.counts[ends][heaping.is_heap(repeats.values[ends])].sum())
    share, due = (heaping.observed + at_ends) / n, (heaping.expected + at_ends) / n
    extent, which = share - due, ""
    if at_ends > heaping.observed:  # Unless a floor or a ceiling would be most of that share.
        inside = n - int(repeats.counts[ends].sum())
        share, due = heaping.observed / inside, heaping.expected / inside
        which = " of those between the two ends"
    baseline = f"about {percent(due)}" if due >= 0.001 else "almost none"
    tallest = heaping.heaps[:MOST_FAULTS]
    counts = repeats.count_at(tallest, heaping.tolerance).tolist()
    named = sorted(zip(counts, tallest.tolist(), strict=True), reverse=True)
    option = ruler.literal_length(period)
    option = int(option) if isinstance(option, float) and option.is_integer() else option
    advice, remedy = "", None
    if len(heaping.heaps) >= FEWEST_TO_DITHER and (analysis.given_step or 0) < period:
        advice = f", or dither with resolution={option!r}"
        remedy = Remedy(f"Dither over {multiple}", {"resolution": option, "dither": True})
    # The grid-to-noise ratio that rounding to the multiple would have.
    rho = best_grid_to_noise(analysis.search(), period)
    is_plain = named[0][0] >= WARNING_COUNT and repeats.middle <= MOST_IN_MIDDLE * period
    is_strong = heaping.is_clear and is_plain and extent >= WARNING_SHARE
    is_design = share >= DESIGN_SHARE or ruler.domain.time == "date"
    is_precision = (
        ruler.is_identity and period <= 1 and repeats.middle >= PRECISION_IN_MIDDLE * period
    )
    is_chosen = ruler.is_identity and period >= ROUND_SUM
    seen = (
        f"Values heap on multiples of {multiple}: {percent(share)}{which} lie on one, where their "
        f"neighbours suggest {baseline}. The tallest heaps are "
        f"{listing([f'{count:,} at {exactly(ruler, z)}' for count, z in named])}."
    )
    return Observation(
        "heaped",
        warning_if(is_strong and rho >= WARNING_RHO),
        f"{seen} Trust no detail finer than {multiple}{advice}.",
        tuple((each, each) for each in heaping.heaps.tolist()),
        remedy,
        seen=seen,
        pick=methodcaller("where", heaping.is_heap),
        extent=extent,
        is_benign=is_design or _is_alternate(repeats, period) or is_precision or is_chosen,
    )


def find_heaping(repeats: ValueCounts, ruler: Ruler) -> Heaping | None:
    """The multiple that describes the values best, among those with enough evidence."""
    if 1 - len(repeats.values) / repeats.n < MENTION_SHARE / 2:
        return None
    best = _best_multiple(repeats, ruler)
    if best is None or 2 * best.observed < repeats.n:
        return best
    is_unit = ruler.is_identity and best.period <= 1
    if not is_unit and repeats.middle < FINE_IN_MIDDLE * best.period:
        return best
    # Most values keep to this fine multiple, so any coarser heaps are judged among those.
    on = np.flatnonzero(best.is_heap(repeats.values))
    counts = repeats.counts[on]
    coarse = ValueCounts(
        repeats.values[on], counts, int(counts.sum()), Grid(best.period, best.zero)
    )
    if coarser := find_heaping(coarse, ruler):
        coarser = replace(coarser, tolerance=best.tolerance)
    if coarser and coarser.is_clear:
        return coarser
    # It may be in effect the grid, with a few values recorded more finely.
    enough = UNIT_GRID_SHARE if is_unit or _is_alternate(repeats, best.period) else GRID_SHARE
    return best if best.observed < enough * repeats.n else coarser or replace(best, is_clear=False)


def _is_alternate(repeats: ValueCounts, period: float) -> bool:
    """Whether the multiples are every other step of the grid."""
    return bool(repeats.step) and round(period / repeats.step) == 2


def _best_multiple(repeats: ValueCounts, ruler: Ruler) -> Heaping | None:
    zero, periods = ruler.round_periods()
    if repeats.grid is not None and periods:
        step = repeats.grid.step
        if step == 1 and ruler.is_identity:
            periods = [*periods, *CUSTOMARY_STEPS]
            periods += CALENDAR_STEPS if len(repeats) >= FEWEST_CALENDAR else ()
        periods = [p for p in periods if p > 1.5 * step and abs(p / step - round(p / step)) < 1e-3]
    passed = [each for period in sorted(periods) if (each := _test(repeats, zero, period))]
    best = max(passed, key=lambda each: each.score, default=None)
    for finer in reversed(passed):
        if best is not None and _is_refined_by(best, finer):
            best = finer
    return best


def _is_refined_by(coarse: Heaping, finer: Heaping) -> bool:
    """Whether the multiples in between are heaps of a like size, as fives are between tens."""
    parts = coarse.period / finer.period
    if parts < 1.5 or abs(parts - round(parts)) > 1e-6:
        return False
    excess = coarse.observed - coarse.expected
    return finer.observed - finer.expected - excess >= LIKE_SIZE_SHARE * (parts - 1) * excess


def _test(repeats: ValueCounts, zero: float, period: float) -> Heaping | None:
    values, grid = repeats.values, repeats.grid
    trim = int(TRIM_SHARE * len(values))
    tolerance = period * NO_GRID_PERIODS if grid is None else grid.step / 4
    # The two ends are left out: a floor or a ceiling is a point mass, not heaping.
    first = math.ceil((values[trim] + 2 * tolerance - zero) / period)
    last = math.floor((values[-1 - trim] - 2 * tolerance - zero) / period)
    if not 1 <= last - first < MOST_HEAPS:
        return None
    if _is_alternate(repeats, period) and last - first < FEWEST_ALTERNATE:
        return None
    places = zero + period * np.arange(first, last + 1)
    on = repeats.count_at(places, tolerance)
    due = np.zeros(len(places))
    if grid is not None:
        steps = round(period / grid.step)

        def beside(distance: int) -> Floats:
            shift = distance * grid.step
            around = (repeats.count_at(places + sign * shift, tolerance) for sign in (-1, 1))
            return sum(around, np.zeros(len(places))) / 2

        due = beside(1)
        if steps > 2:
            # A smooth peak stands above its neighbours too; this is exact for a Gaussian one.
            due *= max(1.0, (due.sum() + 1) / (beside(2).sum() + 1)) ** (1 / 3)
    else:
        on = np.where(on > 1, on, 0)
    # One tall heap is a point mass, so the evidence must stand without it.
    others = np.arange(len(places)) != (on - due).argmax()
    observed, expected = float(on[others].sum()), float(due[others].sum())
    if (
        observed < LEAST_RATIO * expected
        or _evidence(observed, expected) < LEAST_SIGMAS**2
        or observed - expected < MENTION_SHARE * repeats.n
        or not _is_widespread(on, due)
    ):
        return None
    if grid is not None and observed < LEAST_RATIO * _rival(repeats, places[others], period):
        return None
    if not _are_the_spikes(repeats, places, tolerance):
        return None
    is_clear = observed >= WARNING_RATIO * expected
    tallest = np.argsort(due - on)[: min(MOST_MARKED, np.count_nonzero(on > LEAST_RATIO * due))]
    # The likelihood of "this share is on a multiple" against an even spread over the grid points
    # favours the coarsest multiple that still holds many of the values.
    share = on.sum() / repeats.n
    even = (
        NO_GRID_SPANS * (values[-1 - trim] - values[trim]) if grid is None else grid.step
    ) / period
    score = float(rel_entr(share, even) + rel_entr(1 - share, 1 - even))
    totals = float(on.sum()), float(due.sum())
    return Heaping(period, zero, tolerance, places[tallest], *totals, score, is_clear)


def _are_the_spikes(repeats: ValueCounts, places: Floats, tolerance: float) -> bool:
    """Whether the values that stand out most are heaps. Fractions and recipes repeat anywhere."""
    roots, values = np.sqrt(repeats.counts), repeats.values
    standing = roots[1:-1] - (roots[:-2] + roots[2:]) / 2
    tallest = values[1:-1][np.argsort(-standing)[: min(len(places) * 3 // 4 + 1, SPIKES)]]
    nearest = places[places.searchsorted(tallest - tolerance).clip(max=len(places) - 1)]
    return bool(np.mean(np.abs(nearest - tallest) <= tolerance) >= SPIKES_ON_HEAPS_SHARE)


def _rival(repeats: ValueCounts, places: Floats, period: float) -> float:
    """The most values at any other offset from the multiples, the halfway one apart.

    Thirds printed as .33 and .67 are as common as whole numbers, and none of them is a preference.
    """
    assert repeats.grid is not None
    turns = (repeats.values - places[0]) / period
    steps = round(period / repeats.grid.step)
    offsets = np.rint(turns * steps).astype(np.int64) % steps
    chosen = (offsets * 2 % steps != 0) & np.isin(
        np.rint(turns), np.rint((places - places[0]) / period)
    )
    totals = np.bincount(np.unique(offsets[chosen], return_inverse=True)[1], repeats.counts[chosen])
    return float(totals.max(initial=0))


def _is_widespread(on: np.ndarray, due: Floats) -> bool:
    """Heaping lifts most round numbers. A few point masses that happen to be round do not."""
    lifted = on > due
    return bool(due[lifted].sum() >= due.sum() / 2)


def _evidence(observed: float, expected: float) -> float:
    """The likelihood-ratio statistic for a count against the mean of its two neighbours."""
    neighbours = 2 * expected
    level = (observed + neighbours) / 3
    if observed <= expected:
        return 0.0
    rest = neighbours * math.log(expected / level) if expected else 0.0
    return 2 * (observed * math.log(observed / level) + rest)
