"""Everything known about one set of points. Each part is worked out when first needed, and once."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_SEED
from knuth_widget._input.points import Points, about_axis, per_axis
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.curves.search import first_bound
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.nd.axis import AlignedAxis, CloudAxis, ranked
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.surface import Surface
from knuth_widget._stats.samples.dither import dither
from knuth_widget._stats.samples.sample import HeldSample

# Why an axis gets bins of whole steps, if it does.
Alignment = Literal["levels", "counts", None]


class PointsAnalysis:
    """Shared by the raw and the dithered fits of the points, and by their diagnosis."""

    def __init__(
        self,
        points: Points,
        max_bins: Any = None,
        resolution: Any = None,
        align: Callable[[Analysis], Alignment] = lambda _: None,
    ) -> None:
        dimensions = len(points.columns)
        self.dropped = points.dropped
        self.names = tuple(column.name for column in points.columns)
        self.rulers = tuple(column.ruler for column in points.columns)
        self._values: list[Floats] = []
        self.axes: list[Analysis] = []
        for column, bound, step in zip(
            points.columns,
            per_axis("max_bins", max_bins, dimensions),
            per_axis("resolution", resolution, dimensions),
            strict=True,
        ):
            assert isinstance(column.values, np.ndarray)
            self._values.append(column.values)
            # An `Analysis` sorts its values, which would part them from their rows.
            with about_axis(column.name):
                self.axes.append(
                    Analysis(replace(column, values=column.values.copy()), bound, step)
                )
        self.alignments = tuple(map(align, self.axes))
        self.n = len(self._values[0])
        self._dithered: tuple[int, Surface] | None = None
        self.memo: dict[str, Any] = {}

    @property
    def grids(self) -> tuple[Grid | None, ...]:
        return tuple(axis.grid for axis in self.axes)

    @property
    def can_dither(self) -> bool:
        """Edges between the points of a grid leave noise nothing to change."""
        return any(grid and not how for grid, how in zip(self.grids, self.alignments, strict=True))

    @cached_property
    def max_bins(self) -> Shape:
        """The paper's bound, or where bins become as narrow as the step.

        Only a single axis widens it, as `fit` does: with more, each doubling costs 2^D.
        """
        if len(self.axes) == 1:
            return (self.axes[0].max_bins,)
        return tuple(map(self._bound, self.axes, self.alignments))

    @cached_property
    def dithered_max_bins(self) -> Shape:
        if len(self.axes) == 1:
            return (self.axes[0].dithered_max_bins,)
        each = zip(self.axes, self.max_bins, self.alignments, strict=True)
        return tuple(bound if how else axis.dithered_bound(bound) for axis, bound, how in each)

    @cached_property
    def raw(self) -> Surface:
        return Surface(Cloud(map(self._raw_axis, range(len(self.axes)), self._values)))

    def surface(self, seed: int | None) -> Surface:
        """That of the points as they are, or, given a seed and a grid, of a dithered copy."""
        return self.raw if seed is None or not self.can_dither else self.dithered(seed)

    def dithered(self, seed: int) -> Surface:
        """Only the latest draw is kept, since each is as large as the data."""
        if self._dithered is None or self._dithered[0] != seed:
            axes = (self._dithered_axis(index, seed) for index in range(len(self.axes)))
            self._dithered = seed, Surface(Cloud(axes))
        return self._dithered[1]

    @cached_property
    def multiplicities(self) -> Ints:
        """How often each distinct row occurs."""
        is_first = np.zeros(self.n + 1, dtype=bool)
        is_first[[0, -1]] = True
        for values in self._values:
            in_order = values[self._row_order]
            is_first[1:-1] |= in_order[1:] != in_order[:-1]
        return np.diff(np.flatnonzero(is_first))

    @cached_property
    def _row_order(self) -> Ints:
        """Noise is dealt to the rows in sorted order, so the order they came in does not matter."""
        order: Ints = np.lexsort(self._values[::-1])
        return order

    def _bound(self, axis: Analysis, alignment: Alignment) -> int:
        if axis.is_constant:
            return 1
        usual = min(first_bound(self.n), DEFAULT_LIMIT)
        if alignment is None:
            return axis.given_max_bins or min(usual, axis.grid_bins or usual)
        points = axis.span.points
        return min(axis.given_max_bins or (points if alignment == "levels" else usual), points)

    def _raw_axis(self, index: int, values: Floats) -> CloudAxis:
        axis, bound = self.axes[index], self.max_bins[index]
        if how := self.alignments[index]:
            return AlignedAxis(values, axis.span, bound, are_levels=how == "levels")
        return CloudAxis(*ranked(values, axis.sample.lo, axis.sample.hi), bound, axis.found_grid)

    def _dithered_axis(self, index: int, seed: int) -> CloudAxis:
        axis, bound = self.axes[index], self.dithered_max_bins[index]
        if len(self.axes) == 1:
            return CloudAxis(axis.search(seed).sample, np.arange(self.n), bound, None)
        values = self._values[index][self._row_order]
        if axis.grid is None or self.alignments[index]:
            return self._raw_axis(index, values)
        # Each axis has a stream of noise that no seed gives to another.
        own_seed = seed + index * (MAX_SEED + 1)
        noisy, _ = dither(values, np.ones(self.n, dtype=np.int64), axis.grid.step, own_seed)
        assert isinstance(axis.sample, HeldSample)
        return CloudAxis(*ranked(noisy, *axis.sample.noisy_ends(noisy)), bound, None)
