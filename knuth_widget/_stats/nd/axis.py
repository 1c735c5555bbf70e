"""One coordinate of a cloud of points, and the equal bins that each M cuts it into."""

from functools import cached_property

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._stats import counting
from knuth_widget._stats.grids.comb import VISIBLE_SIGMAS, false_bars
from knuth_widget._stats.grids.grid import Grid
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import HeldSample, Sample

# Each point's bin is kept for every M of the search if that takes no more entries than this.
MAX_KEPT_LABELS = 2**24


def ranked(values: Floats, lo: float, hi: float) -> tuple[Sample, Ints]:
    """The values in order, and each one's place among them."""
    order = values.argsort()
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    return HeldSample(values[order], None, lo, hi), ranks


class CloudAxis:
    """The paper's bins, from the least value to the greatest. `grid` is what the values lie on."""

    def __init__(self, sample: Sample, ranks: Ints, max_bins: int, grid: Grid | None) -> None:
        self.sample, self.ranks, self.max_bins, self.grid = sample, ranks, max_bins, grid

    def ends(self, m: int) -> tuple[float, float]:
        return self.sample.lo, self.sample.hi

    def below(self, ms: Ints) -> Ints:
        """How many values lie below the left edge of each bin, for each M end to end."""
        return self.sample.below(counting.left_edges(self.sample.lo, self.sample.hi, ms))

    def counts(self, m: int) -> Ints:
        ms = np.array([m])
        return counting.bin_counts(self.below(ms), ms, self.sample.n)

    def stripes(self, m: int) -> tuple[Ints, int]:
        """The grid steps in each bin that is visibly false for them, else −1, and the usual number.

        Such a bin is a stripe across the whole histogram.
        """
        if self.grid is None:
            return np.full(m, -1), 0
        held, (usual,), is_false = false_bars(self.sample, self.grid, np.array([m]))
        # A bin between two grid points is empty, however full its neighbours are.
        beside = np.convolve(self.counts(m), [0.5, 0, 0.5])[1:-1]
        is_false |= (held == 0) & (usual > 0) & (np.sqrt(beside) > VISIBLE_SIGMAS)
        return np.where(is_false, held, -1), int(usual)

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
        # Labels are made from the 1-D counts, so a value on an edge falls as it does in `fit`.
        bins = np.arange(m, dtype=np.min_scalar_type(m))
        return np.repeat(bins, self.counts(m).astype(np.intp, copy=False)).take(self.ranks)


class AlignedAxis(CloudAxis):
    """Bins of whole steps, with edges between the points of a grid, for levels and counts.

    Only an M that such bins fill is searched: 12 points suit 1, 2, 3, 4, 6 or 12. The last bin
    may reach past the last point. Any other M cuts the span evenly, and has `stripes`.
    """

    def __init__(self, values: Floats, span: Span, max_bins: int, *, are_levels: bool) -> None:
        super().__init__(*ranked(values, span.lo, span.hi), max_bins, span.grid)
        self.points = span.points
        # The search gives each level its own bin, unless `max_bins` is too low for that.
        self._fewest = self.points if are_levels and self.points <= max_bins else 1

    def is_whole(self, ms: Ints) -> Mask:
        return np.asarray(self._spare(ms) < self._steps(ms))

    def is_searched(self, ms: Ints) -> Mask:
        return self.is_whole(ms) & (ms >= self._fewest)

    def stretch(self, ms: Ints) -> Floats:
        """The length that each M's bins cover, over the span's."""
        return np.asarray(1 + self._spare(ms) * self.is_whole(ms) / self.points)

    def ends(self, m: int) -> tuple[float, float]:
        lo, hi = super().ends(m)
        assert self.grid is not None
        return lo, hi + int(self._spare(np.array(m)) * self.is_whole(np.array(m))) * self.grid.step

    def below(self, ms: Ints) -> Ints:
        lefts = [np.linspace(*self.ends(m), m + 1)[:-1] for m in ms.tolist()]
        return self.sample.below(np.concatenate(lefts))

    def stripes(self, m: int) -> tuple[Ints, int]:
        if not self.is_whole(np.array(m)):
            return super().stripes(m)
        usual, spare = int(self._steps(np.array(m))), int(self._spare(np.array(m)))
        held = np.full(m, -1)
        if spare * np.sqrt(self.counts(m)[-1]) > VISIBLE_SIGMAS * (usual - spare):
            held[-1] = usual - spare
        return held, usual

    def _steps(self, ms: Ints) -> Ints:
        return -(-self.points // ms)

    def _spare(self, ms: Ints) -> Ints:
        return ms * self._steps(ms) - self.points
