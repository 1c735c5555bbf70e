"""Points that can be counted into the cells of any shape, in memory that follows the points."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from knuth_widget._arrays import Array, Ints
from knuth_widget._stats.nd.axis import AlignedAxis, CloudAxis

# The number of bins along each axis.
Shape = tuple[int, ...]

# With up to this many cells to a point, tallying them all is quicker than sorting the points.
DENSE_CELLS_PER_POINT = 2


class Cloud:
    """`n` points, and the most bins that a search may give each axis."""

    def __init__(self, axes: Iterable[CloudAxis]) -> None:
        self.axes = tuple(axes)
        self.n = self.axes[0].sample.n
        self.max_bins = tuple(axis.max_bins for axis in self.axes)
        self.aligned = {i: it for i, it in enumerate(self.axes) if isinstance(it, AlignedAxis)}

    def ends(self, shape: Shape) -> list[tuple[float, float]]:
        """The first and the last edge along each axis."""
        return [axis.ends(m) for axis, m in zip(self.axes, shape, strict=True)]

    def cells(self, shape: Sequence[int]) -> tuple[Array, int]:
        """Each point's cell, and a bound on those numbers.

        They are flat indices into the shape, unless it has more cells than int64 can number.
        """
        dtype = np.int32 if math.prod(shape) < 2**31 else np.int64
        cells: Array = np.zeros(self.n, dtype=dtype)
        size = 1
        for axis, m in zip(self.axes, shape, strict=True):
            if m == 1:
                continue
            if size * m >= 2**63:
                cells, size = renumber(cells, size)
            cells *= m
            cells += axis.labels(m)
            size *= m
        return cells, size

    def counts(self, shape: Shape) -> Ints:
        """The count of every cell, as `np.histogramdd` has it."""
        cells, size = self.cells(shape)
        return np.bincount(cells, minlength=size).reshape(shape)

    def sparse_counts(self, shape: Shape) -> Ints:
        """The counts of the occupied cells, perhaps among those of a few empty ones."""
        cells, size = self.cells(shape)
        if size <= DENSE_CELLS_PER_POINT * self.n:
            return np.bincount(cells)
        cells.sort()
        is_first = np.ones(self.n + 1, dtype=bool)
        np.not_equal(cells[1:], cells[:-1], out=is_first[1:-1])
        (firsts,) = is_first.nonzero()
        return firsts[1:] - firsts[:-1]


def renumber(cells: Array, size: int) -> tuple[Ints, int]:
    """Number the occupied cells alone, in the same order, and say how many there are."""
    if size > DENSE_CELLS_PER_POINT * len(cells):
        occupied, numbers = np.unique(cells, return_inverse=True)
        return numbers, len(occupied)
    so_far = np.cumsum(np.bincount(cells) > 0, dtype=np.intp)
    return (so_far - 1).take(cells), int(so_far[-1])
