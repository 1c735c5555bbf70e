"""Points that can be counted into the cells of any shape, in memory that follows the points."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats.samples.sample import HeldSample, Sample

# The number of bins along each axis.
Shape = tuple[int, ...]

# Each point's bin is kept for every M of the search if that takes no more entries than this.
MAX_KEPT_LABELS = 2**24
# With up to this many cells to a point, tallying them all is quicker than sorting the points.
DENSE_CELLS_PER_POINT = 2


class CloudAxis:
    """One coordinate of the points: its values in order, and each point's place among them."""

    def __init__(self, sample: Sample, ranks: Ints, max_bins: int) -> None:
        self.sample, self.ranks, self.max_bins = sample, ranks, max_bins

    @classmethod
    def of(cls, values: Floats, lo: float, hi: float, max_bins: int) -> "CloudAxis":
        order = values.argsort()
        ranks = np.empty_like(order)
        ranks[order] = np.arange(len(order))
        return cls(HeldSample(values[order], None, lo, hi), ranks, max_bins)

    def labels(self, m: int) -> Array:
        """Each point's bin out of `m`."""
        if self._kept is None or m > self.max_bins:
            return self._label(m)
        labels: Array = self._kept[m - 1]
        return labels

    def label_rows(self, first: int, last: int) -> Array:
        """`labels` for each M from `first` to `last`, which is within the search."""
        return self._stack(first, last) if self._kept is None else self._kept[first - 1 : last]

    @cached_property
    def _kept(self) -> Array | None:
        fits = self.max_bins * len(self.ranks) <= MAX_KEPT_LABELS
        return self._stack(1, self.max_bins) if fits else None

    def _stack(self, first: int, last: int) -> Array:
        return np.stack([self._label(m) for m in range(first, last + 1)])

    def _label(self, m: int) -> Array:
        # Going through the 1-D counts gives their treatment of values on an edge.
        bins = np.arange(m, dtype=np.min_scalar_type(m))
        counts = self.sample.counts(np.array([m])).astype(np.intp, copy=False)
        return np.repeat(bins, counts).take(self.ranks)


class Cloud:
    """`n` points, and the most bins that a search may give each axis."""

    def __init__(self, axes: Iterable[CloudAxis]) -> None:
        self.axes = tuple(axes)
        self.n = self.axes[0].sample.n
        self.lo = tuple(axis.sample.lo for axis in self.axes)
        self.hi = tuple(axis.sample.hi for axis in self.axes)
        self.max_bins = tuple(axis.max_bins for axis in self.axes)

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
