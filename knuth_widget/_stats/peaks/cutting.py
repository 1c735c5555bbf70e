"""Cuts a sample into the cells that peaks are looked for in, which owe nothing to rounding."""

from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.special import ndtri

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.errors import mean_weights
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.peaks.valleys import NARROWEST_CELL, Cells
from knuth_widget._stats.repeats import CLIMB_POWER, FEWEST_FOR_SHAPE
from knuth_widget._stats.samples.sample import Sample

# The values are cut into this many cells of equal count. Twice as many find no more peaks in
# benchmarks/peaks.py.
EQUAL_SHARES = 64
# This many evenly spaced edges are added, to find a small cluster between two large ones. Tuned.
EVEN_EDGES = 24
# A gap is wide if it is longer than the space between those, and this many times its neighbours.
GAP_RATIO = 2
# A value this share of a step short of halfway goes to the point above, as float error may put it.
HALFWAY_SLACK = 1e-4
# The cell of the zeros on a log axis is this share of the narrowest other one.
SLIVER = 1e-3
# A tower is a peak if it holds this share of the rows, or lies at an end.
PEAK_SHARE = 0.1
# A value keeps this many standard deviations of its lead over its neighbours, as chance gives that.
TOOTH_SIGMAS = 2
# Teeth that together hold this share of the rows are spread, even if each could be chance.
TOOTHED_SHARE = 0.06
# Spreading leaves ripples of up to about this share in a smooth density. Measured.
SPREAD_BIAS = 0.035
# Two humps alone give the spread values a dispersion of up to this. Past it, lumps are left.
CHANCE_DISPERSION = 3
# Chunks cannot be sorted, so their cells are put together from this many equal bins.
CHUNKED_BINS = 2000
# A bin that holds more than a cell should is first cut into this many, in one pass over the chunks.
CHUNKED_PARTS = 256
# That is repeated at most this often.
MOST_PASSES = 4
# *Roughness* is how many times more neighbouring cells vary than their counts explain. It is
# measured only if there are this many cells.
FEWEST_FOR_ROUGHNESS = 16
# Chance alone gives a roughness of up to this, so only the excess widens the error bars. Tuned.
CHANCE_ROUGHNESS = 1.5


@dataclass(frozen=True)
class Cutting:
    """`cells` hold the spread values. `counts` are what they really hold."""

    cells: Cells
    counts: Floats
    # For a cell that holds one repeated value, that value. NaN for the others.
    points: Floats

    def turned(self, first: int) -> "Cutting":
        """The cells of a circle, starting from this one."""
        edges, turn = self.cells.edges, self.cells.edges[-1] - self.cells.edges[0]
        cells = replace(
            self.cells,
            edges=np.concatenate([edges[first:-1], edges[: first + 1] + turn]),
            counts=np.roll(self.cells.counts, -first),
            variances=np.roll(self.cells.variances, -first),
        )
        points = np.append(self.points[first:], self.points[:first] + turn)
        return Cutting(cells, np.roll(self.counts, -first), points)


def cut(analysis: Analysis, span: Span) -> Cutting:
    """For a column that is not constant, on the axis of `span`. Only zeros lie below that."""
    sample, zero = analysis.sample, span.transform.zero
    cutting = _of_chunks(sample, span) if sample.tally is None else _of_tally(analysis, span)
    if span.lo <= sample.lo or not (zeros := float(sample.below_any(np.array([span.lo]))[0])):
        return cutting
    # They have no place on a log axis. They get a sliver at its start, and only a tower fills it.
    edges, counts, variances, bias = astuple(cutting.cells)
    held = zeros * any(each.value == zero for each in analysis.towers)
    edges = np.append(edges[0] - SLIVER * np.diff(edges).min(), edges)
    cells = Cells(edges, np.append(held, counts), np.append(held, variances), bias)
    return Cutting(cells, np.append(zeros, cutting.counts), np.append(zero, cutting.points))


def _of_chunks(sample: Sample, span: Span) -> Cutting:
    edges, below = _chunked_edges(sample, span)
    counts = np.diff(below).astype(np.float64)
    cells = _allowing_for_roughness(Cells(edges, counts, counts))
    return Cutting(cells, counts, np.full(len(counts), np.nan))


def _of_tally(analysis: Analysis, span: Span) -> Cutting:
    sample = analysis.sample
    assert sample.tally is not None
    first = sample.tally[0].searchsorted(span.lo)
    values, repeats = sample.tally[0][first:], sample.tally[1][first:]
    # A value's repeats cannot be seen in a cell whose own noise is larger.
    has_ties = int(repeats.max()) ** 2 > max(sample.n / EQUAL_SHARES, 1)
    points, lowest = values, values
    if analysis.grid is not None and (has_ties or analysis.given_step is not None):
        points, lowest, repeats = _merged(values, repeats, analysis.grid)
    towers = _peak_towers(analysis, values)
    at = lowest.searchsorted(towers, side="right") - 1
    firsts = np.union1d(_first_points(sample, lowest, span), np.r_[at, at + 1] % len(points))
    edges = _edges_between(points, repeats, firsts, span, analysis.period)
    firsts, edges = _with_gaps(span.transform.forward(points.clip(span.lo)), firsts, edges)
    starts, bounds = np.append(lowest[firsts], np.inf), np.append(firsts, len(points))
    counts = np.diff(sample.below_any(starts)).astype(np.float64)
    weights = mean_weights(counts, np.diff(sample.variance_below(starts)).astype(np.float64))
    lone = np.where((np.diff(bounds) == 1) & (repeats[firsts] > 1), points[firsts], np.nan)
    if not has_ties:
        return Cutting(Cells(edges, counts, counts * weights), counts, lone)
    tamed = _without_teeth(repeats, at)
    is_toothed = np.abs(tamed - repeats).sum() > TOOTHED_SHARE * repeats.sum()
    if analysis.is_heaped or (is_toothed and analysis.given_step is None):
        shape, dispersion = _spread(analysis, span, edges), analysis.smooth.dispersion
        shape[firsts.searchsorted(at, side="right") - 1] += sample.at_values(towers)
        weights *= dispersion if dispersion > CHANCE_DISPERSION else 1
        lone[~np.isin(firsts, at)] = np.nan
        cells = Cells(edges, shape, shape * weights, SPREAD_BIAS)
    else:
        rows = tamed / repeats * np.diff(sample.below_any(np.append(lowest, np.inf)))
        shape = np.diff(np.append(0, rows.cumsum())[bounds])
        # A tooth is cut down to its neighbours, and so repeats their noise.
        cells = Cells(edges, shape, np.maximum(shape, counts) * weights)
    return Cutting(_allowing_for_roughness(cells), counts, lone)


def _peak_towers(analysis: Analysis, values: Floats) -> Floats:
    least = PEAK_SHARE * analysis.sample.size
    ends = values[[0, -1]]
    towers = [value for value, rows in analysis.towers if rows >= least or value in ends]
    return np.array([each for each in towers if each >= ends[0]])


def _spread(analysis: Analysis, span: Span, edges: Floats) -> Floats:
    """The rows between drawn edges once the ties are spread, without the towers."""
    smooth, places = analysis.smooth, np.array(span.transform.inverse(edges))
    if analysis.period is None:
        # What was spread past an end stays in the last cell.
        places[[0, -1]] = -np.inf if span.lo <= analysis.sample.lo else span.lo, np.inf
    below = smooth.given.below_any(places) + smooth.spread.moved_below(places)
    return np.asarray(np.diff(below).clip(min=0))


def _without_teeth(repeats: Ints, towers: Ints) -> Floats:
    """Teeth too few or too small to be taken for heaps. No one value makes a peak or a valley."""
    if len(repeats) <= FEWEST_FOR_SHAPE:
        return repeats.astype(np.float64)
    padded = np.pad(repeats, 2, "edge")
    before, after = padded[1:-3], padded[3:-1]
    low, high = np.minimum(before, after), np.maximum(before, after)
    high = high * np.maximum(high / np.maximum(padded[:-4], padded[4:]), 1) ** CLIMB_POWER
    high[towers] = np.inf
    return np.asarray(
        repeats.clip(low - TOOTH_SIGMAS * np.sqrt(low), high + TOOTH_SIGMAS * np.sqrt(high))
    )


def _merged(values: Floats, repeats: Ints, grid: Grid) -> tuple[Floats, Floats, Ints]:
    """Values moved to the nearest point of a grid, with the lowest value and the count of each."""
    index = np.floor((values - grid.anchor) / grid.step + 0.5 + HALFWAY_SLACK)
    firsts = np.flatnonzero(np.diff(index, prepend=-np.inf))
    return grid.anchor + index[firsts] * grid.step, values[firsts], np.add.reduceat(repeats, firsts)


def _with_gaps(drawn: Floats, firsts: Ints, edges: Floats) -> tuple[Ints, Floats]:
    """A wide gap becomes an empty cell. Shared between its neighbours, it would only thin them."""
    after, gaps = firsts[1:], np.diff(drawn)
    if len(gaps) < 2:
        return firsts, edges
    # Each side keeps as much room as lies between its own last two points.
    left, right = np.pad(gaps, 1, "reflect")[[after - 1, after + 1]]
    left, right = np.where(after == 1, right, left), np.where(after == len(gaps), left, right)
    least = np.maximum(GAP_RATIO * (left + right), np.ptp(drawn) / EVEN_EDGES)
    wide = np.flatnonzero(gaps[after - 1] > least)
    edges = edges.copy()
    edges[wide + 1] = (drawn[after] - right)[wide]
    return (
        np.insert(firsts, wide + 1, after[wide]),
        np.insert(edges, wide + 1, (drawn[after - 1] + left)[wide]),
    )


def _ranks(size: float) -> Floats:
    """Equal shares, and in each tail halves of halves down to one value."""
    cell = size / EQUAL_SHARES
    tail = cell / 2.0 ** np.arange(1, np.log2(cell) + 1)
    return np.concatenate([np.arange(EQUAL_SHARES) * cell, tail, size - tail])


def _even_edges(span: Span, lo: float, hi: float, cells: int) -> Floats:
    first, last = span.transform.forward(np.array([lo, hi]))
    return np.asarray(span.transform.inverse(np.linspace(first, last, cells + 1)[1:-1]))


def _first_points(sample: Sample, lowest: Floats, span: Span) -> Ints:
    """The point that each cell starts with."""
    if len(lowest) <= EQUAL_SHARES + EVEN_EDGES:
        return np.arange(len(lowest))
    zeros = sample.below_any(lowest[:1])[0]
    at_ranks = sample.at_ranks((zeros + _ranks(sample.size - zeros)).astype(np.int64))
    firsts = (lowest.searchsorted(at_ranks, side="right") - 1).clip(min=0)
    # A point that holds several shares has a cell to itself.
    large, times = np.unique(firsts, return_counts=True)
    even = lowest.searchsorted(_even_edges(span, lowest[0], lowest[-1], EVEN_EDGES))
    last = len(lowest) - 1
    return np.unique(np.concatenate([[0, last], large, large[times > 1] + 1, even]).clip(max=last))


def _edges_between(
    points: Floats, repeats: Ints, firsts: Ints, span: Span, period: float | None
) -> Floats:
    """On the drawn axis, halfway between points. So an empty grid point makes no valley."""
    forward, after = span.transform.forward, firsts[1:]
    if len(points) == 1:
        return np.asarray(forward(np.array([span.lo, span.hi])))
    left, right = (np.maximum(points[each], span.lo) for each in (after - 1, after))
    # Rounding cuts halfway on a linear axis, whichever is drawn.
    is_rounded = repeats[after - 1] + repeats[after] > 2
    inner = np.where(is_rounded, forward((left + right) / 2), (forward(left) + forward(right)) / 2)
    if period is not None:
        lo = (points[0] + points[-1] - period) / 2
        return np.concatenate([[lo], inner, [lo + period]])
    first, last = forward(np.maximum(points[[0, -1]], span.lo))
    return np.concatenate([[2 * first - inner[0]], inner, [2 * last - inner[-1]]])


def _chunked_edges(sample: Sample, span: Span) -> tuple[Floats, Ints]:
    """Drawn edges and the counts below them. The first count is at hand, and costs no pass."""
    edges = sample.equal_bins(CHUNKED_BINS).edges
    below = np.append(0, np.cumsum(sample.counts(np.array([CHUNKED_BINS]))))
    if span.lo > sample.lo:
        is_above = edges > span.lo
        below = np.append(sample.below_any(np.array([span.lo])), below[is_above])
        edges = np.append(span.lo, edges[is_above])
    for _ in range(MOST_PASSES):
        full = np.flatnonzero(np.diff(below) > sample.n / EQUAL_SHARES)
        if not len(full):
            break
        parts = [_even_edges(span, edges[i], edges[i + 1], CHUNKED_PARTS) for i in full]
        cuts = np.concatenate(parts)
        edges, order = np.unique(np.append(edges, cuts), return_index=True)
        below = np.append(below, sample.below_any(cuts))[order]
    even = edges.searchsorted(_even_edges(span, edges[0], sample.hi, EVEN_EDGES))
    kept = np.concatenate([below.searchsorted(_ranks(sample.n)), even, [len(edges) - 1]])
    kept = np.unique(kept)
    return span.transform.forward(edges[kept]), below[kept]


def _allowing_for_roughness(cells: Cells) -> Cells:
    """Repeats with no pattern make neighbouring cells differ by more than their counts explain."""
    if len(cells.counts) < FEWEST_FOR_ROUGHNESS:
        return cells
    counts = np.maximum(cells.counts, cells.counts.sum() / cells.variances.sum())
    roots = np.cbrt(counts) / np.cbrt(np.diff(cells.edges).clip(NARROWEST_CELL))
    errors = roots * np.sqrt(np.maximum(cells.variances, 1)) / (3 * counts)
    bends = np.diff(roots, 2) / np.hypot(np.hypot(errors[:-2], errors[2:]), 2 * errors[1:-1])
    roughness = (np.median(np.abs(bends)) / ndtri(0.75)) ** 2
    return replace(cells, variances=cells.variances * max(roughness / CHANCE_ROUGHNESS, 1))
