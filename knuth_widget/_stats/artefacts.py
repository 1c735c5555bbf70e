"""Bars that are tall or short only because their bins take in more or less than the others.

A bar's *due* is the factor that would undo that: ½ for a bin that holds two steps of the grid
where its neighbours hold one, or for one that holds a heap of twice its own rows. It is exactly 1
wherever the difference is lost in the noise.
"""

from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.shape_bins import TOOTH_SIGMAS
from knuth_widget._stats.grids.comb import STORAGE_NOISE, VISIBLE_SIGMAS, false_bars
from knuth_widget._stats.grids.span import MOST_POINTS, Span

# However many values there are, a smaller change of a bar's height is a few pixels at most.
LEAST_VISIBLE_SHARE = 0.02
# Spreading also evens out some noise, so a heap must change a bar by this share to be marked.
LEAST_TOOTH_SHARE = 0.1
# Dates start and stop with the record. An end bin with this many is a part of a week or month, and
# one with fewer may be the tail of their spread. Its due is then known to about a fifth.
FEWEST_AT_RECORD_END = 25


class Dues(NamedTuple):
    """For bars drawn as counts, and as densities."""

    counts: Floats
    density: Floats


def bar_dues(analysis: Analysis, bins: Bins, counts: Array, *, is_dithered: bool = False) -> Dues:
    """For one histogram. Bins that are meant to differ in width are meant to differ in count."""
    sample, grid, ms = analysis.sample, analysis.found_grid, np.array([len(bins)])
    is_dithered = is_dithered or bins.is_fair
    is_papers = bins.is_even and (bins.lo, bins.hi) == (sample.lo, sample.hi)
    if analysis.is_heaped or not is_papers:
        span = Span(bins.lo, bins.hi, bins.transform)
        dues = uneven_dues(analysis, span, ms, bins.edges[:-1], counts, is_dithered=is_dithered)
        return Dues(dues.density, dues.density) if bins.is_variable else dues
    due = np.ones(len(bins))
    if grid is not None and not is_dithered:
        held, usual, is_false = false_bars(sample, grid, ms)
        due[is_false] = usual[0] / np.maximum(held[is_false], 1)
    return Dues(due, due)


def uneven_dues(
    analysis: Analysis, span: Span, ms: Ints, lefts: Floats, counts: Array, *, is_dithered: bool
) -> Dues:
    """For several sets of bins over one span, end to end. `false_bars` has the paper's equal bins.

    Edges that keep between grid points, or to the calendar, leave densities true, but make bins
    differ in width and so in count. A bin that `range=` or the end of a record of dates cuts short
    is low on either axis. Where values heap, a bar is set against that of the spread values.
    """
    starts = counting.starts(ms)
    rights = np.append(lefts[1:], span.hi)
    rights[starts + ms - 1] = span.hi
    forward = span.transform.forward
    low, high = _reached(analysis, span, lefts, rights, counts, is_dithered)
    drawn, taken = forward(rights) - forward(lefts), forward(high) - forward(low)
    if span.transform.is_linear:
        usual = np.array([np.median(each) for each in np.split(taken, starts[1:])])
    else:
        usual = (forward(span.hi) - forward(span.lo)) / ms

    spread = 1.0 if is_dithered else _spread_over_true(analysis, lefts, rights, counts)

    def due(wanted: Floats) -> Floats:
        factor = spread * np.divide(wanted, taken, out=np.ones(len(taken)), where=taken > 0)
        change = np.abs(factor - 1)
        shows = (change > LEAST_VISIBLE_SHARE) & (change * np.sqrt(counts) > VISIBLE_SIGMAS)
        return np.where(shows, factor, 1.0)

    return Dues(due(np.repeat(usual, ms)), due(drawn))


def _spread_over_true(analysis: Analysis, lefts: Floats, rights: Floats, counts: Array) -> Floats:
    """How many times as many rows each bin would hold with the ties spread, if clearly not 1."""
    if not analysis.is_heaped:
        return np.ones(len(lefts))
    sample, spread = analysis.sample, analysis.smooth.spread
    edges = np.append(lefts, np.where(rights < sample.hi, rights, np.nextafter(rights, np.inf)))
    is_inside = spread.is_turn | ((edges > sample.lo) & (edges <= sample.hi))
    held, moved = (
        np.diff(each.reshape(2, -1), axis=0)[0]
        for each in (sample.below_any(edges), spread.moved_below(edges) * is_inside)
    )
    change = np.divide(moved, held, out=np.zeros(len(held)), where=held > 0).clip(min=-1)
    is_tooth = np.abs(change) * np.sqrt(counts) > TOOTH_SIGMAS * np.sqrt(np.maximum(1 + change, 1))
    return np.where(is_tooth & (np.abs(change) > LEAST_TOOTH_SHARE), 1 + change, 1.0)


def _reached(
    analysis: Analysis, span: Span, lefts: Floats, rights: Floats, counts: Array, is_dithered: bool
) -> tuple[Floats, Floats]:
    """The stretch whose values each bin takes in: half a step either side of its grid points."""
    sample = analysis.sample
    grid = None if is_dithered or analysis.is_heaped else analysis.found_grid
    is_turn = analysis.period is not None
    lower, upper = (None, None) if is_turn else analysis.column.rows.value_filter.bounds
    is_record = (counts >= FEWEST_AT_RECORD_END) & (analysis.ruler.domain.time == "date")
    cuts_low, cuts_high = (
        (is_record | (end is not None)) & (not is_dithered) for end in (lower, upper)
    )
    low = np.where(cuts_low, np.maximum(lefts, analysis.span.lo), lefts)
    high = np.where(cuts_high, np.minimum(rights, analysis.span.hi), rights)
    if grid is None or span.hi - span.lo >= MOST_POINTS * grid.step:
        return low, high
    first, end = ((each - grid.anchor) / grid.step for each in (low, high))
    is_closed = (rights == span.hi) & (rights <= sample.hi + STORAGE_NOISE * grid.step)
    is_closed &= not is_turn
    end = np.where(is_closed, np.floor(end + STORAGE_NOISE) + 1, np.ceil(end - STORAGE_NOISE))
    low, high = (
        grid.anchor + (each - 0.5) * grid.step for each in (np.ceil(first - STORAGE_NOISE), end)
    )
    # A log axis has no room for half a step below its start.
    return (low if span.transform.is_linear else np.maximum(low, span.lo)), high
