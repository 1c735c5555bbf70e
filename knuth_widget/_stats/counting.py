"""The counting kernel: how many values lie below each edge, exactly.

These counts add across chunks, and their differences are the counts of `np.histogram`.
"""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Ints

# Work goes in blocks whose temporaries stay in the processor's cache.
BLOCK = 2**15
# Below this many values, sorting them all is quicker than laying out cells.
FEWEST_FOR_CELLS = 2**17
# With this many cells to an edge, about one value in twelve shares a cell with an edge.
CELLS_PER_EDGE = 8
# Below this many values or edges, NumPy's own binary search is the quicker one.
FEWEST_FOR_LOCKSTEP = 2**14


def left_edges(lo: float, hi: float, ms: Ints) -> Floats:
    """`np.linspace(lo, hi, M + 1)[:-1]` for each M, end to end, equal to it bit for bit."""
    edges = np.arange(ms.sum(), dtype=np.float64)
    edges -= np.repeat(starts(ms), ms)
    edges *= np.repeat((hi - lo) / ms, ms)
    edges += lo
    return edges


def starts(ms: Ints) -> Ints:
    """Where each M's bins begin in an end-to-end array."""
    return np.cumsum(ms) - ms


def bin_counts(below: Ints, ms: Ints, n: int) -> Ints:
    """Counts below `left_edges` as counts in bins. Each last bin is closed on both sides."""
    counts = np.empty_like(below)
    np.subtract(below[1:], below[:-1], out=counts[:-1])
    last = np.cumsum(ms) - 1
    counts[last] = n - below[last]
    return counts


def batches(first: int, last: int, edges: int) -> Iterator[Ints]:
    """The M from `first` to `last`, in runs that have about `edges` edges each."""
    while first <= last:
        stop = min(last, max(first, int((first**2 + 2 * edges) ** 0.5)))
        yield np.arange(first, stop + 1)
        first = stop + 1


def suits_cells(values: int, edges: int) -> bool:
    return values >= max(FEWEST_FOR_CELLS, 6 * edges)


def count_below(values: Floats, edges: Floats, lo: float, hi: float) -> Ints:
    """For values and edges in any order, all within `lo` and `hi`. May sort `values` in place."""
    if suits_cells(len(values), len(edges)):
        return _count_through_cells(values, edges, lo, hi)
    values.sort()
    return count_below_sorted(values, edges)


def count_below_sorted(values: Floats, edges: Floats) -> Ints:
    if min(len(values), len(edges)) < FEWEST_FOR_LOCKSTEP:
        return values.searchsorted(edges)
    # All the searches of a block take each step together, so their cache misses overlap.
    below = np.zeros(len(edges), dtype=np.int64)
    for start in range(0, len(edges), BLOCK):
        keys, place = edges[start : start + BLOCK], below[start : start + BLOCK]
        left = len(values)
        while left > 1:
            half = left // 2
            place += (values[half:].take(place) < keys) * half
            left -= half
        place += values.take(place) < keys
    return below


def _count_through_cells(values: Floats, edges: Floats, lo: float, hi: float) -> Ints:
    """Tally values into fine cells, and sort only those that share a cell with an edge.

    The cell number never falls as the value rises, whatever the rounding. So a value in a lower
    cell than an edge is below it, and one in a higher cell is not.
    """
    cells = min(max(CELLS_PER_EDGE * len(edges), BLOCK), len(values))
    per_unit = cells / (hi - lo)

    def cell_of(x: Floats) -> Ints:
        return ((x - lo) * per_unit).astype(np.int64)

    edge_cells = cell_of(edges)
    has_edge = np.zeros(cells + 1, dtype=bool)
    has_edge[edge_cells] = True
    tally = np.zeros(cells + 1, dtype=np.int32 if len(values) < 2**31 else np.int64)
    one = tally.dtype.type(1)
    shares_cell = np.empty(len(values), dtype=bool)
    for start in range(0, len(values), BLOCK):
        block = values[start : start + BLOCK]
        cell = cell_of(block)
        np.add.at(tally, cell, one)
        shares_cell[start : start + BLOCK] = has_edge.take(cell)
    tally[edge_cells] = 0
    far_below = np.cumsum(tally, out=tally).take(edge_cells).astype(np.int64)
    del tally, has_edge, edge_cells
    close = values[shares_cell]
    close.sort()
    return count_below_sorted(close, edges) + far_below
