"""Which axis and which widths show a column best."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.search import PLAIN, Layout, Search
from knuth_widget._stats.grids.span import Span
from knuth_widget._wording import listing, percent, quote

# A simpler layout is preferred until another is this much more probable. Tuned on known densities.
SIMPLER_NATS = 10.0
# Variable widths gain on any curved density as N grows, though the picture hardly changes. So they
# must lead by √N times this, which they do on a Gaussian in 1 sample of 100. Simulated.
CURVATURE_NATS = 0.2
# The constants below were chosen by hand, and benchmarks/pictures.py measures their effect.

# An axis's *room* is the share of it that is taken by this middle share of the values.
MIDDLE = 0.9
# A picture is poor if it has less room than this ...
LEAST_ROOM = 0.25
# ... or if more than this share of its bins are empty.
MOST_EMPTY_SHARE = 0.5
# With fewer values than this, the room depends on the two outermost, and is not judged.
FEWEST_TO_JUDGE = 30
# A log axis is tried only if the largest value is this many times the least, or the knee.
WIDE_RATIO = 10
# A log axis whose picture is poor too is still chosen if it has this many times the room.
ROOMIER_RATIO = 3
# Variable widths are offered to the user if they are this much more probable ...
OFFER_NATS = 20.0
# ... and halve the number of bins, from at least this many.
FEWEST_TO_MERGE = 24
# A *spike* is a peak of variable-width bins that is made of this many distinct values or fewer.
SPIKE_VALUES = 3
# More spikes than this hide the shape. This many allow for a floor, a ceiling and a code.
MOST_SPIKES = 3
# One spike hides it too, if it is this many times taller than every other bar.
TALLEST_SPIKE_RATIO = 10
# Layouts are compared with this seed for dither, so that the choice does not follow the user's.
SEED = 0
# A grid that moves no count by this many standard deviations needs no dither for that.
NEGLIGIBLE_GRID_SIGMAS = 0.02
# From this many it shows: it moves the raw optimum on a third of real columns; below, on one in 25.
UNSEEN_STEP_SIGMAS = 0.5


@dataclass(frozen=True)
class Choice:
    layout: Layout
    # A sentence on why, or nothing where the user chose.
    reason: str = ""


def check_layout(scale: Any, widths: Any) -> None:
    for name, value, choices in (
        ("scale", scale, ("linear", "log", "auto")),
        ("widths", widths, ("equal", "variable", "auto")),
    ):
        if not isinstance(value, str) or value not in choices:
            allowed = listing([repr(each) for each in choices]).replace(" and ", " or ")
            raise ValueError(f"{name} must be {allowed}, not {quote(value)}.")


def choose_layout(analysis: Analysis, scale: Any = "linear", widths: Any = "equal") -> Choice:
    """Settle "auto": the simplest layout that comes within 10 nats of the most probable."""
    check_layout(scale, widths)
    if scale == "log" and analysis.ruler.domain.time == "date":
        raise ValueError(
            'scale="log" needs values that have a zero, and dates have none. '
            "Subtract a starting date, to get durations."
        )
    if scale == "log" and analysis.is_wrapped:
        raise ValueError('scale="log" cannot be used with a period: a turn has no smallest value.')
    if "auto" not in (scale, widths):
        return Choice(Layout(scale == "log", widths == "variable"))
    # Narrow bins would pick out repeats, however well the spread values suit them.
    has_repeats, analysis = analysis.shape is not None, analysis.shape or analysis
    variables = [False, True] if widths == "auto" and not has_repeats else [widths == "variable"]
    logs = _readable_axes(analysis) if scale == "auto" else [scale == "log"]
    layouts = [Layout(log, variable) for variable, log in product(variables, logs)]
    searches = [_fair_search(analysis, each) for each in layouts]
    # Repeats would make the finest layout win, with a spike at each and the rest of the plot flat.
    simplest, *others = searches
    searches = [simplest, *(each for each in others if not _is_spiky(analysis, each))]
    has_spiky = has_repeats or len(searches) < len(layouts)
    searches = [each for each in searches if not is_mostly_empty(each)] or searches
    handicap = max(CURVATURE_NATS * math.sqrt(analysis.sample.size) - SIMPLER_NATS, 0)
    merits = {
        each.layout: _evidence(analysis, each) - handicap * each.layout.variable
        for each in searches
    }
    chosen = next(each for each in merits if merits[each] >= max(merits.values()) - SIMPLER_NATS)
    reasons = [_why_axis(analysis, chosen.log)] if scale == "auto" else []
    reasons += [_why_widths(chosen.variable, has_spiky)] if widths == "auto" else []
    return Choice(chosen, f"Chose {', and '.join(reasons)}.")


@once
def log_offer(analysis: Analysis) -> Choice | None:
    """A log axis, where the linear picture is poor and that one is clearly better."""
    room = _room(analysis, analysis.span)
    if analysis.sample.n < FEWEST_TO_JUDGE or analysis.is_constant:
        return None
    if room >= LEAST_ROOM and not is_mostly_empty(analysis.search()):
        return None
    if True not in _readable_axes(analysis):
        return None
    search = analysis.search(None, Layout(log=True))
    gain = search.evidence - _fair_search(analysis, PLAIN).evidence
    if gain < SIMPLER_NATS or not _is_roomier(analysis):
        return None
    return Choice(
        search.layout, f"A log axis shows this better: {_crowding(analysis)} of this one."
    )


def better_layout(analysis: Analysis) -> Choice | None:
    """What to offer in place of equal bins on a linear axis, if anything is clearly better."""
    if (offer := log_offer(analysis)) or analysis.search().best < FEWEST_TO_MERGE:
        return offer
    plain, variable = _fair_search(analysis, PLAIN), analysis.search(None, Layout(variable=True))
    is_better = variable.evidence > plain.evidence + OFFER_NATS and 2 * variable.best <= plain.best
    if not is_better or _is_spiky(analysis, variable):
        return None
    return Choice(
        variable.layout,
        f"Variable widths fit this better, with only {variable.best} bins.",
    )


@once
def comb_free_search(analysis: Analysis) -> Search:
    """Equal bins, dithered if the grid could lend them a comb and so a higher score."""
    raw, grid = analysis.search(), analysis.grid
    if grid is None:
        return raw
    shows = best_grid_to_noise(raw, grid.step) > NEGLIGIBLE_GRID_SIGMAS
    return analysis.search(SEED) if shows else raw


def grid_to_noise(tallest: float, step: float, width: float) -> float:
    """ρ = √n_max · Δx / w.

    A bin holds w/Δx grid points, give or take one, so the grid moves its count by a share of up
    to Δx/w. Sampling noise moves it by 1/√n. ρ is their ratio at the tallest bin.
    """
    return math.sqrt(tallest) * step / width


def best_grid_to_noise(search: Search, step: float) -> float:
    """ρ for the best histogram of a search."""
    bins, counts = search.curve.histogram(search.best)
    return grid_to_noise(int(counts.max()), step, bins.mean_width)


def grid_shows(analysis: Analysis) -> bool:
    """Whether the grid would leave a comb in the best equal bins."""
    analysis = analysis.unweighted
    # A handful of values always gives a large ρ, but a comb needs some to pile up.
    if analysis.are_distinct or analysis.is_constant or analysis.period is not None:
        return False
    grid = analysis.grid
    rho = 0 if grid is None else best_grid_to_noise(comb_free_search(analysis), grid.step)
    return rho >= UNSEEN_STEP_SIGMAS


def _evidence(analysis: Analysis, search: Search) -> float:
    """Variable widths on a log axis are scored as drawn, and so set against equal ones there."""
    if not all(search.layout):
        return search.evidence
    equal = analysis.search(None, Layout(log=True))
    each = equal.curve.histograms(range(1, equal.best + 1))
    as_drawn = max(Bins(bins.transform.forward(bins.edges)).score(counts) for bins, counts in each)
    return equal.evidence + float(search.log_posterior.max()) - as_drawn


def _fair_search(analysis: Analysis, layout: Layout) -> Search:
    search = analysis.search(None, layout)
    return comb_free_search(analysis) if search.layout == PLAIN else search


def _readable_axes(analysis: Analysis) -> list[bool]:
    """Linear and log, less a log axis that gives less room, or a linear one that squeezes."""
    span, sample = analysis.log_span, analysis.sample
    if span is None:
        return [False]
    zero = span.transform.zero
    least = sample.lo - zero if span.transform.name == "log" else span.transform.knee
    if max(sample.hi - zero, zero - sample.lo) < WIDE_RATIO * least:
        return [False]
    linear, log = _room(analysis, analysis.span), _room(analysis, span)
    if log < linear:
        return [False]
    is_squeezed = linear < LEAST_ROOM and sample.n >= FEWEST_TO_JUDGE
    return [True] if is_squeezed and _is_roomier(analysis) else [False, True]


def _is_roomier(analysis: Analysis) -> bool:
    assert analysis.log_span is not None
    linear, log = _room(analysis, analysis.span), _room(analysis, analysis.log_span)
    return log > linear and log >= min(LEAST_ROOM, max(ROOMIER_RATIO * linear, LEAST_ROOM / 2))


@once
def _middle(analysis: Analysis) -> tuple[float, float]:
    sample = analysis.sample
    ranks = np.rint(np.array([1 - MIDDLE, 1 + MIDDLE]) / 2 * (sample.size - 1))
    low, high = sample.at_ranks(ranks.astype(np.int64)).tolist()
    return low, high


def _room(analysis: Analysis, span: Span) -> float:
    """The share of a drawn axis that the middle of the values takes."""
    lo, low, high, hi = span.transform.forward(np.array([span.lo, *_middle(analysis), span.hi]))
    return float((high - low) / (hi - lo))


def _is_spiky(analysis: Analysis, search: Search) -> bool:
    """Whether variable widths give so much to single repeated values that the shape is lost."""
    tally = analysis.sample.tally
    if not search.layout.variable or tally is None or analysis.are_distinct:
        return False
    bins, counts = search.curve.histogram(search.best)
    heights = np.pad(counts / bins.drawn_widths, 1)
    is_peak = heights[1:-1] > np.maximum(heights[:-2], heights[2:])
    which = bins.index(tally[0])
    # (Σn)² / Σn² is how many distinct values a bin holds in effect, if some are much commoner.
    squares = np.bincount(which, tally[1].astype(np.float64) ** 2, len(bins))
    is_few = np.bincount(which, tally[1], len(bins)) ** 2 <= SPIKE_VALUES * squares
    is_spike, heights = is_peak & is_few, heights[1:-1]
    towers = heights[is_spike].max(initial=0) > TALLEST_SPIKE_RATIO * heights[~is_spike].max(
        initial=0
    )
    return bool(towers or np.count_nonzero(is_spike) > MOST_SPIKES)


def is_mostly_empty(search: Search) -> bool:
    return bool(np.mean(search.curve.histogram(search.best)[1] == 0) > MOST_EMPTY_SHARE)


def _crowding(analysis: Analysis) -> str:
    return f"{percent(MIDDLE)} of the values fill {percent(_room(analysis, analysis.span))}"


def _why_axis(analysis: Analysis, log: bool) -> str:
    if not log:
        return "a linear axis, as a log one shows no more"
    if _room(analysis, analysis.span) < LEAST_ROOM:
        return f"a log axis, as {_crowding(analysis)} of a linear one"
    return "a log axis, as it fits clearly better"


def _why_widths(variable: bool, has_spiky: bool) -> str:
    if variable:
        return "variable widths, as they follow the shape better"
    fault = "would pick out repeated values" if has_spiky else "fit no better"
    return f"equal widths, as variable ones {fault}"
