"""The peaks of a column, as the stretches between its valleys."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.peaks.cutting import cut
from knuth_widget._stats.peaks.valleys import Run, Runs, Valley, strength_needed
from knuth_widget._stats.repeats import FEWEST_FOR_SHAPE, MOST_TOWERS
from knuth_widget._stats.transform import Transform

# A bump is worth a mention if no density with one peak gives as much in most samples.
MENTIONED_LEVEL = 0.5
# The top of a peak is its densest run, going by error bars this much wider than the narrowest.
TOP_SIGMAS = 0.5
# Its position is averaged over the runs that come within about this much of being that. Both are
# tuned for the least error in the position on Gaussian, gamma and log-normal densities.
TOP_SLACK_SIGMAS = 0.3


class Hill(NamedTuple):
    """On the ruler. On a circle, `low` and `high` may lie outside the turn."""

    position: float
    low: float
    high: float
    share: float
    # The width of its top, which is as well as the position is known.
    blur: float


class Hills(NamedTuple):
    real: tuple[Hill, ...]
    # Bumps on those that could be chance.
    doubtful: tuple[Hill, ...] = ()
    # Whether the values could be flat, so that even the one peak may be chance.
    is_flat: bool = False
    is_log: bool = False


def axis_for_peaks(analysis: Analysis, *, log: bool) -> Span:
    """A log axis through zero has a knee, which would make a peak and move with the unit.

    So zeros are set apart from the logarithms of the rest, and negative values keep it linear.
    """
    span, sample = analysis.log_span if log else None, analysis.unweighted.sample
    if span is None or span.transform.name == "log":
        return span or analysis.span
    zero = span.transform.zero
    negative, first = sample.below_any(np.array([zero, np.nextafter(zero, np.inf)])).tolist()
    is_few = sample.tally is not None and len(sample.tally[0]) <= FEWEST_FOR_SHAPE + MOST_TOWERS
    if negative or is_few:
        return analysis.span
    least = float(sample.at_ranks(np.array([first]))[0])
    return Span((least + zero) / 2, span.hi, Transform("log", zero), span.grid)


def find_hills(analysis: Analysis, span: Span, level: float) -> Hills:
    """On the axis of `span`. A density with one peak gets two in 1 − `level` of samples at most."""
    tally = analysis.sample.tally
    least, most = (analysis.sample.lo, span.hi) if tally is None else tally[0][[0, -1]].tolist()
    if analysis.is_constant:
        return Hills((Hill(least, least, most, 1.0, 0.0),))
    cutting, period, needed = cut(analysis, span), analysis.period, strength_needed(level)
    runs = Runs(cutting.cells)
    if period is not None:
        # A circle is opened at its sparsest place, which no peak can straddle.
        cutting = cutting.turned(sum(runs.lowest(runs.whole, needed)) // 2)
        runs = Runs(cutting.cells)

    def hill(part: Run, bump: Run) -> Hill:
        rank, width = runs.summit(bump, TOP_SIGMAS, TOP_SLACK_SIGMAS)
        top = np.interp(rank, runs.below, runs.edges)
        drawn = [top, *runs.edges[list(part)], top - width / 2, top + width / 2]
        places = span.transform.inverse(np.array(drawn))
        # A top that is mostly one repeated value lies on it.
        densest = runs.highest(bump, TOP_SIGMAS)
        cell = densest.start + int(cutting.counts[slice(*densest)].argmax())
        is_most = 2 * cutting.counts[cell] > cutting.counts[slice(*densest)].sum()
        if is_most and not np.isnan(cutting.points[cell]):
            places[0] = cutting.points[cell]
        if period is None:
            places[1] = places[1] if part.start else least
            places = places.clip(least, most)
        else:
            places -= (places[0] - analysis.sample.lo) // period * period
        position, low, high, top_low, top_high = places.tolist()
        share = float(cutting.counts[slice(*part)].sum() / cutting.counts.sum())
        blur = 2 * max(min(position - top_low, top_high - position), 0)
        return Hill(position, low, high, share, blur)

    valleys = runs.valleys(min(needed, strength_needed(MENTIONED_LEVEL)))
    parts = _between(runs, [each for each in valleys if each.strength >= needed])
    bumps = {each: runs.highest(each, TOP_SIGMAS) for each in _between(runs, valleys)}
    real, doubtful = [], []
    for part in parts:
        own = [each for each in bumps if part.start <= each.start < part.stop]
        own.sort(key=lambda each: -runs.surely(bumps[each], TOP_SIGMAS))
        real.append(hill(part, own[0]))
        doubtful += [hill(each, each) for each in own[1:]]
    is_flat = len(real) == 1 and runs.is_level(needed)
    return Hills(
        tuple(sorted(real)), tuple(sorted(doubtful)), is_flat, not span.transform.is_linear
    )


def _between(runs: Runs, valleys: list[Valley]) -> list[Run]:
    """All the cells, parted at the edge nearest the middle of each valley."""
    middles = (runs.edges[list(each.floor)].mean() for each in valleys)
    cuts = [int(np.abs(runs.edges - each).argmin()) for each in middles]
    return [Run(*each) for each in pairwise(sorted({*cuts, *runs.whole}))]
