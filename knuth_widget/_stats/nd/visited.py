"""The shapes that a sampler has evaluated, remembered so that a second visit is free."""

import math

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.nd import scores
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.lines import Line

# A long axis is scanned in stretches of this many M. Each begins halfway along the one before,
# so that a shape lies well inside one.
STRETCH = 64


class VisitedShapes:
    """`shapes` and their log posteriors, `values`, in the order in which they were first met."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
        self.shapes: list[Shape] = []
        self.values: list[float] = []
        self._entries: dict[Shape, int] = {}
        self._terms = scores.terms_by_count(cloud.n)
        self._lines: dict[tuple[int, int], Line] = {}
        self._scanned: set[tuple[int, int, Shape]] = set()

    def __len__(self) -> int:
        return len(self.shapes)

    @property
    def best(self) -> Shape:
        tied = scores.tied_for_best(np.array(self.values), self.cloud.n)
        return scores.simplest(np.array([self.shapes[entry] for entry in tied]))

    def look_up(self, shapes: Ints, hidden: int = 0) -> Floats:
        """The log posterior of each row, but −∞ for the first `hidden` shapes of the visited."""
        keys = list(map(tuple, shapes.tolist()))
        new = [key for key in dict.fromkeys(keys) if key not in self._entries]
        sums = [self._terms.take(self.cloud.sparse_counts(key)).sum() for key in new]
        self._record(new, np.array(sums))
        entries = [self._entries[key] for key in keys]
        return np.array([-math.inf if i < hidden else self.values[i] for i in entries])

    def scan(self, shape: Shape, axis: int) -> None:
        """Evaluate the line of shapes through this one, which costs far less than one by one."""
        bound, half = self.cloud.max_bins[axis], STRETCH // 2
        first = 1 + max(0, min((shape[axis] - half // 2) // half * half, bound - STRETCH))
        before, after = shape[:axis], shape[axis + 1 :]
        if (axis, first, before + after) in self._scanned:
            return
        self._scanned.add((axis, first, before + after))
        if (axis, first) not in self._lines:
            last = min(first + STRETCH - 1, bound)
            self._lines[axis, first] = Line(self.cloud, axis, first, last)
        line = self._lines[axis, first]
        keys = [(*before, m, *after) for m in line.ms.tolist()]
        new = [i for i, key in enumerate(keys) if key not in self._entries]
        if new:
            self._record([keys[i] for i in new], line.sums(shape, self._terms)[new])

    def _record(self, shapes: list[Shape], sums: Floats) -> None:
        cells = np.array([float(math.prod(shape)) for shape in shapes])
        self._entries.update({shape: len(self.shapes) + i for i, shape in enumerate(shapes)})
        self.shapes += shapes
        self.values += scores.log_posterior(self.cloud.n, cells, sums).tolist()
