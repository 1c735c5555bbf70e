"""Bins of a round width, and what they cost beside the best."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from knuth_widget._input.options import MAX_HISTOGRAM_BINS
from knuth_widget._input.period import SAME_LENGTH
from knuth_widget._input.rulers import calendar
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.layout import comb_free_search
from knuth_widget._wording import quote

# A value that is this little short of a round edge counts as on it. That allows for float error.
ON_EDGE_STEPS = 0.01
# Bins that differ by less than this share in the steps that they hold look alike. Chosen.
UNEVEN_SHARE = 0.02
# The explorer has room to offer this many round widths.
MOST_OFFERED = 3
# They lie within this factor of the best width: a little over the 2.5 from 2 to 5.
OFFERED_RATIO = 2.6


class RoundWidth(NamedTuple):
    # As `Fit.histogram` takes it.
    width: Any
    bins: Bins
    # Its log posterior less that of the best equal bins, with neither gaining from a comb.
    nats: float


def round_bins(analysis: Analysis, width: Any, lo: float, hi: float) -> Bins:
    """Edges on multiples of `width` that cover `lo` to `hi`, cut short where `range=` ends."""
    if analysis.period is not None:
        return _sectors(analysis, width)
    places, edges = calendar.multiples(analysis.ruler, width, lo, hi)
    grid, tally = analysis.found_grid, analysis.sample.tally
    # Rounded values on the last edge get a bin of their own, as on any other, or the bin before
    # would hold a step too many. `range=` ends where it says.
    is_closed = grid is None or analysis.column.rows.value_filter.bounds[1] is not None
    if len(places) > 2 and places[-2] >= hi and is_closed:
        places, edges = places[:-1], edges[:-1]
    if grid is not None and tally is not None and analysis.ruler.is_identity:
        noise = ON_EDGE_STEPS * min(grid.step, places[1] - places[0])
        nearest = tally[0][np.minimum(tally[0].searchsorted(places - noise), len(tally[0]) - 1)]
        places = edges = np.where((nearest < places) & (nearest >= places - noise), nearest, places)
    return _cut_at_range(analysis, Bins(places, round_edges=edges), lo, hi)


def _cut_at_range(analysis: Analysis, bins: Bins, lo: float, hi: float) -> Bins:
    """An end bin that reached past the range would be part empty, and so look low."""
    lower, upper = analysis.column.rows.value_filter.bounds
    places, grid, ruler = bins.edges.copy(), analysis.found_grid, analysis.ruler
    if grid is not None and (lo, hi) == (analysis.sample.lo, analysis.sample.hi):
        # A whole bin runs from its first grid point to one step past its last. A cut bin must do
        # the same, or its density would be wrong, unless one step is a negligible part of it.
        first = grid.anchor + math.ceil((lo - grid.anchor) / grid.step - ON_EDGE_STEPS) * grid.step
        last = grid.anchor + math.floor((hi - grid.anchor) / grid.step + ON_EDGE_STEPS) * grid.step
        least = hi if analysis.sample.tally is None else analysis.sample.tally[0][0]
        if grid.step > UNEVEN_SHARE * (places[1] - lo) and first < places[1]:
            lo = min(first, least)
        if grid.step > UNEVEN_SHARE * (hi - places[-2]):
            hi = max(hi, last + grid.step)
    noise = SAME_LENGTH * (places[1] - places[0])
    cuts_low = lower is not None and places[0] + noise < lo < places[1]
    cuts_high = upper is not None and places[-2] < hi < places[-1] - noise
    if not (cuts_low or cuts_high):
        return bins
    places[0], places[-1] = lo if cuts_low else places[0], hi if cuts_high else places[-1]
    ends = ruler.outward(places[[0, -1]])
    whole = bins.round_edges
    parts = [
        ends[:1] if cuts_low else whole[:1],
        whole[1:-1],
        ends[1:] if cuts_high else whole[-1:],
    ]
    edges = np.concatenate(parts) if ruler.domain.zone is None else parts[0].append(parts[1:])
    return Bins(places, round_edges=edges)


def _sectors(analysis: Analysis, width: Any) -> Bins:
    """Equal parts of a turn, from its start."""
    ruler, sample = analysis.ruler, analysis.sample
    parts = _parts_of_turn(analysis, calendar.width_length(ruler, width))
    if parts is None:
        raise ValueError(
            f"width={quote(width)} must divide the period, "
            f"{ruler.describe_length(sample.hi - sample.lo)}, into at most "
            f"{MAX_HISTOGRAM_BINS:,} equal bins."
        )
    return Bins(sample.lo + np.arange(parts + 1) * (sample.hi - sample.lo) / parts)


def _parts_of_turn(analysis: Analysis, length: float) -> int | None:
    parts = min((analysis.sample.hi - analysis.sample.lo) / length, MAX_HISTOGRAM_BINS + 0.5)
    return round(parts) if math.isclose(parts, round(parts), rel_tol=SAME_LENGTH) else None


def round_evidence(analysis: Analysis, bins: Bins) -> float:
    """As `Bins.evidence`, with the end bins cut at the data's span, as the best bins are."""
    span, counts = analysis.span, analysis.sample.count(bins)
    edges = bins.edges
    if span.grid is not None:  # A bin holds the grid points from its left edge on.
        steps = np.ceil((edges - span.grid.anchor) / span.grid.step - ON_EDGE_STEPS)
        edges = span.grid.anchor + (steps - 0.5) * span.grid.step
    edges = edges.clip(span.lo, span.hi)
    has_width = np.diff(edges) > 0
    return Bins(np.append(edges[:-1][has_width], edges[-1])).evidence(counts[has_width])


def offered_widths(analysis: Analysis) -> list[RoundWidth]:
    """The round widths nearest the best, narrowest first. On a grid they are whole steps."""
    if analysis.is_constant:
        return []
    search, ruler, sample = comb_free_search(analysis), analysis.ruler, analysis.sample
    best = (sample.hi - sample.lo) / search.best
    distances = {}
    for width in calendar.round_widths(ruler, best):
        length = calendar.width_length(ruler, width)
        if abs(math.log(length / best)) <= math.log(OFFERED_RATIO) and _fits_grid(analysis, length):
            distances[width] = abs(math.log(length / best))
    nearest = sorted(distances, key=distances.__getitem__)[:MOST_OFFERED]
    each_bins = {}
    for width in filter(nearest.__contains__, distances):
        with suppress(ValueError):  # It does not divide the period, or ends past the last date.
            each_bins[width] = round_bins(analysis, width, sample.lo, sample.hi)
    return [
        RoundWidth(width, bins, round_evidence(analysis, bins) - search.evidence)
        for width, bins in each_bins.items()
    ]


def _fits_grid(analysis: Analysis, length: float) -> bool:
    """Whether bins of this width hold equally many steps, or so many that one more is no matter."""
    steps = math.inf if analysis.grid is None else length / analysis.grid.step
    return math.isinf(steps) or abs(steps - max(round(steps), 1)) < UNEVEN_SHARE * steps
