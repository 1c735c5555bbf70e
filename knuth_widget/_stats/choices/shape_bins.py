"""Edges for values that repeat: those in which the true values show the spread ones' shape."""

import math
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import counting
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.curves.curve import SpanCurve
from knuth_widget._stats.curves.search import Layout, first_bound
from knuth_widget._stats.samples.smooth import SmoothSample
from knuth_widget._stats.transform import Transform

# The posterior of spread values has no needles, so this many M to a doubling find its mode.
MS_PER_DOUBLING = 6
# The shape is smoothed by a Gaussian with this share of the most probable width as its σ.
SMOOTHING = 1 / 3
# It is worked out in this many cells to that width.
CELLS_PER_BIN = 12
# The widths that are tried, as multiples of that one, and where in a bin the least value may lie.
WIDTHS = np.geomspace(0.5, 2.5, 24)
OFFSETS = np.arange(5) / 5
# Bins that run from end to end have no offset to choose, so more numbers of them are tried.
FLUSH_TRIED = 64
# Widths of whole steps read better. They win unless they cost as much as one bar that is 4σ off.
WHOLE_STEPS_BONUS = 4**2 / 8
# An edge stays where spreading moves under this many standard deviations of a bin's count past it.
UNSEEN_SIGMAS = 0.5
# Two bins merge if that rids them of a tooth of this many.
TOOTH_SIGMAS = 2.0


def shape_bins(analysis: Analysis, layout: Layout) -> Bins:
    shape = analysis.shape
    assert shape is not None and isinstance(shape.sample, SmoothSample)
    if not any(layout):
        return replace(_closest_equal_bins(analysis, shape.sample), is_fair=True)
    search = shape.search(None, layout)
    bins = search.curve.bins(search.best)
    edges, grid = bins.edges, analysis.grid
    if grid is not None:
        inner = grid.between_points(edges[1:-1]).clip(bins.lo, bins.hi)
        edges = np.union1d(inner, edges[[0, -1]])
    if analysis.is_heaped:
        edges = _moved_to_fair_edges(replace(bins, edges=edges), shape.sample)
        edges = _without_teeth(edges, shape.sample, bins.transform)
    return replace(bins, edges=edges, is_fair=True)


def _moved_to_fair_edges(bins: Bins, smooth: SmoothSample) -> Floats:
    """Bins that need not be quite equal can each hold whole heaps."""
    inner, spread, forward = bins.edges[1:-1], smooth.spread, bins.transform.forward
    counts, widths = smooth.rows_between(bins.edges), bins.drawn_widths
    noise = np.sqrt(np.minimum(counts[:-1], counts[1:]).clip(min=1))
    fair = np.concatenate([[bins.lo], spread.fair_edges, [bins.hi]])
    nearest = fair[((forward(fair[:-1]) + forward(fair[1:])) / 2).searchsorted(forward(inner))]
    shift = forward(nearest) - forward(inner)
    is_near = np.abs(shift) < np.where(shift < 0, widths[:-1], widths[1:]) / 2
    is_unfair = np.abs(spread.moved_below(inner)) > UNSEEN_SIGMAS * noise
    return np.union1d(np.where(is_near & is_unfair, nearest, inner), [bins.lo, bins.hi])


def _without_teeth(edges: Floats, smooth: SmoothSample, transform: Transform) -> Floats:
    """Merge neighbours for as long as that brings the true counts clearly closer to the shape."""
    drawn = transform.forward(edges)
    rows = np.append(0, smooth.given.count(Bins(edges)).cumsum())
    roots = np.append(0, np.sqrt(smooth.rows_between(edges) * np.diff(drawn)).cumsum())

    def closeness(left: Ints, right: Ints) -> Floats:
        heights = (rows[right] - rows[left]) / (drawn[right] - drawn[left])
        return np.asarray(np.sqrt(heights) * (roots[right] - roots[left]))

    kept = np.arange(len(edges))
    while len(kept) > 2:
        apart = closeness(kept[:-1], kept[1:])
        gains = closeness(kept[:-2], kept[2:]) - apart[:-1] - apart[1:]
        if gains.max() < smooth.dispersion * TOOTH_SIGMAS**2 / 8:
            break
        kept = np.delete(kept, gains.argmax() + 1)
    return edges[kept]


def _closest_equal_bins(analysis: Analysis, smooth: SmoothSample) -> Bins:
    """The least Hellinger distance is the most *closeness*, Σ √(n_k / w_k) ∫_k √shape.

    With the shape in rows, a count that is z standard deviations off costs z² / 8 of that.
    """
    given, most = smooth.given, analysis.given_max_bins or DEFAULT_LIMIT
    best = _most_probable(smooth, most)
    mesh, root_below = _root_of_shape(smooth, best)
    lows, highs, ms = _candidates(analysis, smooth, best, most)
    starts, widths = counting.starts(ms), ((highs - lows) / ms).repeat(ms)
    lefts = (np.arange(ms.sum()) - starts.repeat(ms)) * widths + lows.repeat(ms)
    counts = counting.bin_counts(given.below_any(lefts), ms, given.size)
    roots = counting.bin_counts(np.interp(lefts, mesh, root_below), ms, root_below[-1])
    closeness = np.add.reduceat(np.sqrt(counts.clip(min=0) / widths) * roots, starts)
    if analysis.grid is not None:
        steps = widths[starts] / analysis.grid.step
        closeness += WHOLE_STEPS_BONUS * smooth.dispersion * np.isclose(steps, np.rint(steps))
    chosen = closeness.argmax()
    return Bins.equal(float(lows[chosen]), float(highs[chosen]), int(ms[chosen]))


def _most_probable(smooth: SmoothSample, most: int) -> int:
    """The paper's search, whose bound doubles while the mode lies in its upper half."""
    curve, bound = SpanCurve(smooth), min(first_bound(smooth.size), most)
    while True:
        tried = np.geomspace(1, bound, round(MS_PER_DOUBLING * math.log2(bound)) + 1)
        ms = np.unique(np.rint(tried).astype(np.intp))
        best = int(ms[curve.scores(ms).argmax()])
        if 2 * best <= bound or bound == most:
            return best
        bound = min(2 * bound, most)


def _root_of_shape(smooth: SmoothSample, m: int) -> tuple[Floats, Floats]:
    """Places from end to end, and ∫ √shape up to each. It is mirrored at an end, or wrapped."""
    mesh = np.linspace(smooth.lo, smooth.hi, CELLS_PER_BIN * m + 1)
    rows = smooth.rows_between(mesh)
    sigmas = np.arange(-CELLS_PER_BIN, CELLS_PER_BIN + 1) / (SMOOTHING * CELLS_PER_BIN)
    kernel = np.exp(-(sigmas**2) / 2)
    padded = np.pad(rows, CELLS_PER_BIN, "wrap" if smooth.spread.is_turn else "symmetric")
    shape = np.convolve(padded, kernel / kernel.sum(), "valid")
    return mesh, np.append(0, np.sqrt(shape * (mesh[1] - mesh[0])).cumsum())


def _candidates(
    analysis: Analysis, smooth: SmoothSample, m: int, most: int
) -> tuple[Floats, Floats, Ints]:
    """The first edge, the last edge and the number of bins of each set that is tried.

    Some run from end to end. Others start a little earlier, and have widths that are whole steps
    or whole spacings of the heaps.
    """
    lo, hi, grid = smooth.lo, smooth.hi, analysis.grid
    flush = np.geomspace(m / WIDTHS[-1], m / WIDTHS[0], FLUSH_TRIED)
    flush = np.unique(np.rint(flush).clip(1, most)).astype(np.intp)
    if analysis.period is not None:
        lo, hi = analysis.span.lo, analysis.span.hi
    if analysis.is_wrapped or analysis.column.rows.value_filter.bounds != (None, None):
        return np.full(len(flush), lo), np.full(len(flush), hi), flush
    widths, spread = (hi - lo) / m * WIDTHS, smooth.spread
    gaps = (np.diff(spread.ties[layer.members]) for layer in spread.layers)
    spacings = np.array([np.sort(each)[len(each) // 2] for each in gaps if len(each)])
    spacings = spacings[(spacings > widths[0] / 4) & (spacings < 2 * widths[-1]), None]
    widths = np.append(widths, spacings * np.rint(widths / spacings).clip(min=1))
    if grid is not None:
        widths = grid.step * np.rint(widths / grid.step).clip(min=1)
    widths = np.unique(widths)[:, None]
    lows = lo - widths * OFFSETS
    if grid is not None:
        lows = grid.anchor + (np.ceil((lows - grid.anchor) / grid.step - 0.25) - 0.5) * grid.step
    # Values that stop at zero get no bar below it.
    zero = analysis.ruler.position(0) if analysis.ruler.domain.time != "date" else math.inf
    lows = np.minimum(np.maximum(lows, zero) if zero <= lo else lows, lo)
    ms = np.ceil((hi - lows) / widths)
    highs, fits = np.maximum(lows + ms * widths, hi), ms <= most
    return (
        np.append(np.full(len(flush), lo), lows[fits]),
        np.append(np.full(len(flush), hi), highs[fits]),
        np.append(flush, ms[fits]).astype(np.intp),
    )
