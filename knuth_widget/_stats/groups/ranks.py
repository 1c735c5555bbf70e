"""Groups counted in cells of their pooled ranks, which no axis and no far value can move.

A *table* has a row of counts for each group and a column for each cell, in ascending order.
"""

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.samples.sample import Sample

# The cells of equal count. With so many, a polynomial of degree 8 hardly changes within one.
CELLS = 128
# Each end cell is halved until it holds about this many values. Fewer could show no difference.
FEWEST_IN_TAIL = 8


def finest_cuts(n: float) -> Floats:
    """The shares of `n` values at which cells end: evenly spaced, and closer in both tails."""
    halvings = int(np.log2(max(n / CELLS / FEWEST_IN_TAIL, 1)))
    tail = 0.5 ** np.arange(1, halvings + 1) / CELLS
    return np.concatenate([tail[::-1], even_cuts(CELLS), 1 - tail])


def even_cuts(m: int) -> Floats:
    return np.arange(1, m) / m


def cell_edges(pooled: Sample, grid: Grid | None, also: Floats) -> Floats:
    """The inner edges. The value at each cut gets a cell to itself, so no tie is ever parted.

    Values on one point of the `grid` are tied, as 0.1 in float32 is with 0.1 in float64. `also`
    has more places to cut at.
    """
    tally = pooled.tally
    if tally is not None and len(tally[0]) <= CELLS:
        values = tally[0]
    else:
        ranks = (finest_cuts(pooled.size) * pooled.size).astype(np.int64)
        values = pooled.at_ranks(np.unique(ranks))
    values = np.union1d(values, also)
    if grid is None:
        return np.union1d(values, np.nextafter(values, np.inf))
    points = grid.index(values)
    return np.unique(grid.anchor + np.union1d(points - 0.5, points + 0.5) * grid.step)


def midranks(counts: Array) -> Floats:
    """The share of the values that lies below the middle of each cell."""
    return np.asarray((np.cumsum(counts) - counts / 2) / counts.sum())


def merged(table: Array, ranks: Floats, cuts: Floats) -> Floats:
    """Join the cells whose `ranks` lie between the same two cuts."""
    firsts = np.flatnonzero(np.diff(cuts.searchsorted(ranks), prepend=-1))
    return np.add.reduceat(table, firsts, axis=-1, dtype=np.float64)


def each_against_rest(table: Array) -> Floats:
    """One table of two rows for each group: its own counts, and those of all the others."""
    rest = np.maximum(table.sum(axis=0) - table, 0)
    return np.stack([table, rest], axis=1).astype(np.float64)
