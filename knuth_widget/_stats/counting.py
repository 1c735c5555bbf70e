"""The counting kernel: how many values lie below each edge, exactly.

These counts add across chunks, and their differences are the counts of `np.histogram`.
"""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints

# Work goes in blocks whose temporaries stay in the processor's cache.
BLOCK = 2**15
# Each value of such a block brings a line of the tally into the cache too.
TALLY_BLOCK = 2**14
HAS_EDGE = np.uint16(2**15)
# Below this many values, sorting them all is quicker than laying out cells.
FEWEST_FOR_CELLS = 2**15
# So it is with fewer values than this to an edge.
VALUES_PER_EDGE = 3
# With this many cells to an edge, about one value in seven shares a cell with an edge.
CELLS_PER_EDGE = 4
# Cells hold at most this many values on average, so that a peak may stand 250 times higher.
MOST_PER_CELL = 128
# Once this share of the values sit beside edges, sorting them all costs less memory.
MOST_CLOSE = 1 / 3
# Below this many values or edges, NumPy's own binary search is the quicker one.
FEWEST_FOR_LOCKSTEP = 2**14
# An index of cells takes a pass over the values. It is repaid from this many edges, if the values
# are few beside them.
FEWEST_FOR_INDEX = 2**11
MOST_VALUES_PER_EDGE = 4
# Past this many edges, it would take tens of MB.
MOST_FOR_INDEX = 2**20
# Over less than this, the cells in a unit would be more than a float can hold.
SMALLEST_SPAN = 1e-290
# From here floats are whole numbers, and their lowest 52 bits say how far past it they lie.
WHOLE_FLOATS = 2**52
# glibc keeps freed memory for reuse only up to twice the largest block that was ever freed. Past
# that, every fit faults its temporaries in anew, which can double its time for 100,000 values.
# Freeing one block of this size, which is never touched, lets it keep them.
WARM_UP_BYTES = 2**22
np.empty(WARM_UP_BYTES, np.uint8)


def left_edges(lo: float, hi: float, ms: Ints) -> Floats:
    """`np.linspace(lo, hi, M + 1)[:-1]` for each M, end to end, equal to it bit for bit."""
    ms = ms.astype(np.intp, copy=False)
    edges = np.arange(ms.sum(), dtype=np.float64)
    edges -= starts(ms).repeat(ms)
    edges *= ((hi - lo) / ms).repeat(ms)
    edges += lo
    return edges


def starts(ms: Ints) -> Ints:
    """Where each M's bins begin in an end-to-end array."""
    ends: Ints = ms.cumsum(dtype=np.intp)
    return ends - ms.astype(np.intp, copy=False)


def bin_counts(below: Array, ms: Ints, n: float) -> Array:
    """Counts below `left_edges` as counts in bins. Each last bin is closed on both sides."""
    counts = np.empty_like(below)
    np.subtract(below[1:], below[:-1], out=counts[:-1])
    last = ms.cumsum() - 1
    counts[last] = n - below[last]
    return counts


def batches(first: int, last: int, edges: int) -> Iterator[Ints]:
    """The M from `first` to `last`, in runs that have about `edges` edges each."""
    while first <= last:
        stop = min(last, max(first, int((first**2 + 2 * edges) ** 0.5)))
        yield np.arange(first, stop + 1, dtype=np.intp)
        first = stop + 1


def blocks(size: int, overlap: int = 0) -> Iterator[slice]:
    """Slices that cover so many values, for work whose temporaries must stay small."""
    return (slice(start, start + BLOCK + overlap) for start in range(0, size - overlap, BLOCK))


def gaps_up_to(values: Floats, most: float) -> Ints:
    """The positions of the sorted values that lie within `most` of the next."""
    found = [np.flatnonzero(np.diff(values[b]) <= most) + b.start for b in blocks(len(values), 1)]
    return np.concatenate([np.zeros(0, dtype=np.intp), *found])


def suits_cells(values: int, edges: int) -> bool:
    return max(FEWEST_FOR_CELLS, VALUES_PER_EDGE * edges) <= values < 2**31


def count_below(values: Floats, edges: Floats, lo: float, hi: float) -> Ints:
    """For values and edges in any order, all within `lo` and `hi`. May sort `values` in place."""
    if suits_cells(len(values), len(edges)):
        below = _count_through_cells(values, edges, lo, hi)
        if below is not None:
            return below
    values.sort()
    return count_below_sorted(values, edges)


def count_below_sorted(values: Floats, edges: Floats) -> Ints:
    fewest = max(FEWEST_FOR_INDEX, len(values) / MOST_VALUES_PER_EDGE)
    has_span = len(values) > 1 and values[-1] - values[0] > SMALLEST_SPAN
    if has_span and fewest <= len(edges) <= MOST_FOR_INDEX:
        cells = min(2 * len(values), len(edges))
        places = CellIndex(values, values[0], values[-1], cells).below(edges)
    elif min(len(values), len(edges)) < FEWEST_FOR_LOCKSTEP:
        places = values.searchsorted(edges)
    else:
        places = _search_in_lockstep(values, edges, np.zeros(len(edges), np.intp), len(values))
    return places.astype(np.int64, copy=False)


class CellIndex:
    """Where the sorted values of each cell begin. That settles any edge whose cell is empty.

    The cells run from `lo` to `hi`, which must take in every edge that lies among the values.
    """

    def __init__(self, values: Floats, lo: float, hi: float, cells: int) -> None:
        self._values, self._lo, self._hi, self._per_unit = values, lo, hi, cells / (hi - lo)
        start, stop = int(values.searchsorted(lo)), int(values.searchsorted(hi, "right"))
        held: Array = np.zeros(cells + 1, np.int32 if len(values) < 2**31 else np.int64)
        for block in blocks(stop - start):
            cell = _cell_of(values[start:stop][block], lo, self._per_unit)
            held[cell[0] : cell[-1] + 1] += np.bincount(cell - cell[0])
        self._window = max(int(held.max()), 1)
        # A cell that holds a value has the bits of its place flipped, so one look-up tells both.
        self._firsts = held.cumsum(dtype=held.dtype)
        self._firsts += start
        self._firsts -= held
        self._firsts ^= -np.sign(held)

    def below(self, edges: Floats) -> Ints:
        cells = _cell_of(edges.clip(self._lo, self._hi), self._lo, self._per_unit)
        places = self._firsts.take(cells, mode="wrap")
        shared = np.flatnonzero(places < 0)
        firsts = np.minimum(~places.take(shared), len(self._values) - self._window)
        places[shared] = _search_in_lockstep(self._values, edges.take(shared), firsts, self._window)
        return places


def _cell_of(x: Floats, lo: float, per_unit: float) -> Ints:
    """The cell number never falls as the value rises, whatever the rounding.

    So a value in a lower cell than an edge is below it, and one in a higher cell is not.
    """
    shifted = x - lo
    shifted *= per_unit
    # This rounds in place, which is quicker than `astype` and needs no second array.
    shifted += WHOLE_FLOATS
    cells = shifted.view(np.int64)
    cells &= WHOLE_FLOATS - 1
    return cells


def _search_in_lockstep(values: Floats, edges: Floats, places: Ints, window: int) -> Ints:
    """Move each of `places` past the values below its edge, of which `window` at most remain.

    All the binary searches of a block take each step together, so their cache misses overlap.
    Every place is in range: "wrap" is only the quickest of `take`'s modes.
    """
    places = places.astype(np.intp, copy=False)
    for start in range(0, len(edges), BLOCK):
        keys, place = edges[start : start + BLOCK], places[start : start + BLOCK]
        left = window
        while left > 1:
            half = left // 2
            place += (values[half:].take(place, mode="wrap") < keys) * half
            left -= half
        place += values.take(place, mode="wrap") < keys
    return places


def _count_through_cells(values: Floats, edges: Floats, lo: float, hi: float) -> Ints | None:
    """Tally values into fine cells, and sort only those that share a cell with an edge.

    Gives None if the values are so bunched that cells do not help.
    """
    cells = max(CELLS_PER_EDGE * len(edges), BLOCK, len(values) // MOST_PER_CELL)
    per_unit = cells / (hi - lo)
    edge_cells = _cell_of(edges, lo, per_unit)
    # A cell's two bytes hold its count and, in the top bit, whether it has an edge. So each value
    # costs one cache miss. The counts' sum shows whether one of them overflowed.
    tally, one = np.zeros(cells + 1, dtype=np.uint16), np.uint16(1)
    tally[edge_cells] = HAS_EDGE
    pieces, found = [], 0
    for start in range(0, len(values), TALLY_BLOCK):
        block = values[start : start + TALLY_BLOCK]
        cell = _cell_of(block, lo, per_unit)
        pieces.append(block.compress(tally.take(cell, mode="wrap") >= HAS_EDGE))
        np.add.at(tally, cell, one)
        found += len(pieces[-1])
        if found > len(values) * MOST_CLOSE:
            return None
    tally &= HAS_EDGE - one
    inside = tally.take(edge_cells)
    # Only an edge that shares its cell with a value needs looking for.
    shared = np.flatnonzero(inside > 0)
    cell, inside = edge_cells.take(shared), inside.take(shared)
    totals = tally.astype(np.int32)
    del tally
    if np.cumsum(totals, dtype=np.int32, out=totals)[-1] != len(values):
        return None
    lower = totals.take(edge_cells)
    del edge_cells
    # The padding lets a search's window run past the last value.
    window = int(inside.max(initial=1))
    close = np.concatenate([*pieces, np.full(window, np.inf)])
    del pieces
    close.sort()
    # The totals' room now serves for where each cell ends among those. The last write stands.
    for part in blocks(found):
        cells_held = _cell_of(close[:found][part], lo, per_unit)
        totals[cells_held] = np.arange(part.start + 1, part.start + 1 + len(cells_held))
    ends = totals.take(cell).astype(np.intp)
    del totals, cell
    below = lower.astype(np.int64)
    below[shared] += _search_in_lockstep(close, edges.take(shared), ends - inside, window) - ends
    return below
