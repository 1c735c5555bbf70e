"""Cuts a sample into the cells that peaks are looked for in, which owe nothing to rounding."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.peaks import heaps
from knuth_widget._stats.peaks.valleys import NARROWEST_CELL, Cells
from knuth_widget._stats.samples.sample import Sample

# The values are cut into this many cells of equal count. Twice as many find no more peaks in
# benchmarks/peaks.py.
EQUAL_SHARES = 64
# This many evenly spaced edges are added, to find a small cluster between two large ones. Tuned.
EVEN_EDGES = 16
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
    """`cells` have their heaps cut down. `counts` are what they really hold."""

    cells: Cells
    counts: Floats
    # For a cell that holds one repeated value, that value. NaN for the others.
    points: Floats

    def turned(self, first: int) -> "Cutting":
        """The cells of a circle, starting from this one."""
        edges, turn = self.cells.edges, self.cells.edges[-1] - self.cells.edges[0]
        cells = Cells(
            np.concatenate([edges[first:-1], edges[: first + 1] + turn]),
            np.roll(self.cells.counts, -first),
            np.roll(self.cells.variances, -first),
        )
        points = np.append(self.points[first:], self.points[:first] + turn)
        return Cutting(cells, np.roll(self.counts, -first), points)


def cut(analysis: Analysis, span: Span) -> Cutting:
    """For a column that is not constant, on the axis of `span`."""
    sample = analysis.sample
    if sample.tally is None:
        edges, below = _chunked_edges(sample, span)
        counts = np.diff(below).astype(np.float64)
        cells = _allowing_for_roughness(Cells(edges, counts, counts))
        return Cutting(cells, counts, np.full(len(counts), np.nan))
    values, repeats = sample.tally
    # A value's repeats cannot be seen in a cell whose own noise is larger.
    has_ties = int(repeats.max()) ** 2 > max(sample.n / EQUAL_SHARES, 1)
    points, lowest = values, values
    if analysis.grid is not None and (has_ties or analysis.given_step is not None):
        points, lowest, repeats = _merged(points, lowest, repeats, analysis.grid)
    spikes, starts_off_heap = np.zeros((3, 0)), False
    if has_ties:
        grid = heaps.heaping(points, repeats, analysis.ruler)
        is_on = np.ones(len(points), bool) if grid is None else heaps.is_on_grid(points, grid)
        spikes = _spikes(lowest, repeats, is_on)
        if grid is not None:
            starts_off_heap = analysis.period is None and (repeats[0] == 1 or not is_on[0])
            points, lowest, repeats = _merged(points, lowest, repeats, grid)
    firsts = _first_points(sample, lowest, span)
    edges = _edges_between(points, repeats, firsts, span, analysis.period)
    if starts_off_heap and points[0] < lowest[0]:
        # No value was rounded to the first heap, as no price is to 0, so its lower half is empty.
        edges[0] = span.transform.forward(max(points[0], span.lo))
    sums = np.diff(_below(sample, np.append(lowest[firsts], np.inf)))
    starts, stops, excess = spikes
    surplus = (_below(sample, stops) - _below(sample, starts)) * excess
    cell = lowest[firsts].searchsorted(starts, side="right") - 1
    tamed = sums - [np.bincount(cell, each, len(firsts)) for each in surplus]
    is_lone = (np.diff(firsts, append=len(points)) == 1) & (repeats[firsts] > 1)
    lone = np.where(is_lone, points[firsts], np.nan)
    if analysis.period is not None and np.isclose(points[-1] - points[0], analysis.period):
        # Values just short of a whole turn belong to the heap at its start.
        edges = np.append(edges[-2] - analysis.period, edges[1:-1])
        sums[:, 0], tamed[:, 0] = sums[:, 0] + sums[:, -1], tamed[:, 0] + tamed[:, -1]
        sums, tamed, lone = sums[:, :-1], tamed[:, :-1], lone[:-1]
    cells = Cells(edges, tamed[0], tamed[1])
    return Cutting(_allowing_for_roughness(cells) if has_ties else cells, sums[0], lone)


def _below(sample: Sample, edges: Floats) -> Floats:
    """Two rows: the counts below the edges, and their variances."""
    return np.array([sample.below_any(edges), sample.variance_below(edges)], dtype=np.float64)


def _merged(
    points: Floats, lowest: Floats, repeats: Ints, grid: Grid
) -> tuple[Floats, Floats, Ints]:
    """Points moved to the nearest of a grid, with the lowest value and the count of each."""
    index = np.floor((points - grid.anchor) / grid.step + 0.5 + heaps.ON_A_MULTIPLE)
    firsts = np.flatnonzero(np.diff(index, prepend=-np.inf))
    return grid.anchor + index[firsts] * grid.step, lowest[firsts], np.add.reduceat(repeats, firsts)


def _spikes(lowest: Floats, repeats: Ints, is_heap: np.ndarray) -> Floats:
    """Three rows: where each spike starts and stops, and its excess. Heaps are held to heaps."""
    (places, excess), among_heaps = heaps.spikes(repeats), heaps.spikes(repeats[is_heap])
    is_other = ~is_heap[places]
    places = np.append(places[is_other], np.flatnonzero(is_heap)[among_heaps.places])
    excess = np.append(excess[is_other], among_heaps.excess)
    return np.array([lowest[places], lowest[places + 1], excess])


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
    at_ranks = sample.at_ranks(_ranks(sample.size).astype(np.int64))
    firsts = lowest.searchsorted(at_ranks, side="right") - 1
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
    for _ in range(MOST_PASSES):
        full = np.flatnonzero(np.diff(below) > sample.n / EQUAL_SHARES)
        if not len(full):
            break
        parts = [_even_edges(span, edges[i], edges[i + 1], CHUNKED_PARTS) for i in full]
        cuts = np.concatenate(parts)
        edges, order = np.unique(np.append(edges, cuts), return_index=True)
        below = np.append(below, sample.below_any(cuts))[order]
    even = edges.searchsorted(_even_edges(span, sample.lo, sample.hi, EVEN_EDGES))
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
