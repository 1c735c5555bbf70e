"""Everything known about a set of groups. Each part is worked out when first needed, and once.

The axis, the grid, the lattice and the end of the search come from the pooled values. They know
nothing of the labels, so they cannot favour a difference.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.groups.labels import names_of
from knuth_widget._input.groups.source import Columns
from knuth_widget._input.options import MAX_BINS, whole_number
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.alignment import NEAR_FACTOR
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._stats.curves.variable import VariableCurve
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.groups.curves import SharedCurve, SharedVariableCurve
from knuth_widget._stats.groups.difference import Difference, measure
from knuth_widget._stats.groups.samples import Samples
from knuth_widget._stats.groups.standing import standing
from knuth_widget._stats.picture import picture

# The bars of all groups together. One histogram of so many is a quarter of a widget's state.
MOST_BARS = 24_000


@dataclass(frozen=True, eq=False)
class JointSearch:
    """The groups' joint posterior, under a uniform prior on M from 1 to `max_bins`."""

    curve: SharedCurve
    max_bins: int
    is_dithered: bool
    layout: Layout

    @property
    def log_posterior(self) -> Floats:
        return self.curve.up_to(self.max_bins)

    @cached_property
    def best(self) -> int:
        return int(self.log_posterior.argmax()) + 1


class GroupAnalysis:
    def __init__(self, columns: Columns, max_bins: Any, resolution: Any) -> None:
        self.keys = list(columns.groups)
        names = names_of([*self.keys, *columns.empty], columns.by)
        self.names, self.empty_names = names[: len(self.keys)], names[len(self.keys) :]
        self.most_bins = min(MAX_BINS, MOST_BARS // len(self.keys))
        if max_bins is not None:
            max_bins = self.checked_bins("max_bins", max_bins)
        self.is_weighted = columns.pooled.sampling_weights is not None
        self.samples = Samples.of(columns.groups.values())
        self.pooled = Analysis(columns.pooled, max_bins, resolution)
        # Ratings and flags get a bin for each level, with edges halfway between the levels.
        self.by_level = self.pooled.grid_ends_search(self.pooled.max_bins) and has_levels(
            self.pooled
        )
        # The columns are kept only for their sampling weights, which the evidence needs.
        self._columns = list(columns.groups.values()) if self.is_weighted else []
        self._searches: dict[Layout, JointSearch] = {}
        self._dithered: dict[Layout, JointSearch] = {}
        self._draw: tuple[int, Samples] | None = None

    @cached_property
    def difference(self) -> Difference:
        return measure(self.samples, self.pooled, self._columns)

    def standing(self, search: JointSearch | None, counts: Array, ms: Ints) -> Array:
        """Where each group stands out. Unless the evidence as a whole is strong, none does.

        The `search` is None for bins that are not its own.
        """
        if search and search.curve.is_equal and not search.is_dithered and self._float_error:
            forgiving = Samples(self.samples.each, slack=2 * self._float_error)
            counts = forgiving.counts(search.curve.span.left_edges(ms), ms)
        return standing(counts, ms) * self.difference.is_strong

    def opening(self, search: JointSearch) -> int:
        """Where the slider starts: at the best, unless the values are levels or steps of a turn."""
        span, best = search.curve.span, search.best
        if search.layout != PLAIN:
            return best
        if self.by_level:
            return search.max_bins
        if self.pooled.period is None or span.grid is None:
            return best
        near = range(math.ceil(best / NEAR_FACTOR), min(NEAR_FACTOR * best, search.max_bins) + 1)
        even = (m for m in near if span.points % m == 0)
        return max(even, key=lambda m: search.log_posterior[m - 1], default=best)

    def aligned(self, layout: Layout, seed: int = 0) -> Bins | None:
        """The picture of the pooled values, in no more bins than each group can fill.

        None where the joint posterior's best bins will do.
        """
        drawn, most = picture(self.pooled, layout, seed), self.most_bins
        if drawn.rule == "posterior":
            return None
        if drawn.rule == "steps":
            most = self.search(seed).best
        elif drawn.rule == "shape":  # The best width grows as N^(−1/3).
            most = min(most, math.ceil(len(drawn.bins) / len(self.keys) ** (1 / 3)))
        if len(drawn.bins) > most:
            return picture(self.pooled.of(self.pooled.sample, most), layout, seed).bins
        return drawn.bins

    def counted(self, search: JointSearch, bins: int | Bins) -> tuple[Bins, Array, Samples]:
        """The bins, each group's counts, and what was counted. Aligned bins are never dithered."""
        if not isinstance(bins, Bins):
            return *search.curve.histogram(bins), search.curve.samples
        is_dithered = search.is_dithered and bins.is_given
        samples = search.curve.samples if is_dithered else self.samples
        return bins, np.array([each.count(bins) for each in samples.each]), samples

    def checked_bins(self, name: str, value: Any) -> int:
        bins = whole_number(name, value, 1, MAX_BINS)
        if bins > self.most_bins:
            raise ValueError(
                f"{name} must be at most {self.most_bins:,} for {len(self.keys)} groups, not "
                f"{bins:,}. Use range= to look closely at a part."
            )
        return bins

    def search(self, seed: int | None = None, layout: Layout = PLAIN) -> JointSearch:
        """Like `Analysis.search`, whose rules on layouts and on dithering it follows."""
        layout = self.pooled.search(None, layout).layout
        if seed is None or (step := self.pooled.dither_step(layout)) is None:
            if layout not in self._searches:
                self._searches[layout] = self._search(self.samples, layout)
            return self._searches[layout]
        if self._draw is None or self._draw[0] != seed:
            self._draw = seed, self.samples.dithered(step, seed, self.pooled.heaps)
            self._dithered = {}
        if layout not in self._dithered:
            self._dithered[layout] = self._search(self._draw[1], layout)
        return self._dithered[layout]

    def _search(self, samples: Samples, layout: Layout) -> JointSearch:
        pooled, is_dithered = self.pooled, samples is not self.samples
        alone = pooled.search(None, layout)
        span = alone.curve.span
        if layout == PLAIN and pooled.period is None:
            span = (
                pooled.span if self.by_level and not is_dithered else Span(samples.lo, samples.hi)
            )
        curve = (
            SharedVariableCurve(samples, span, alone.curve.lattice)
            if isinstance(alone.curve, VariableCurve)
            else SharedCurve(samples, span)
        )
        bound = alone.max_bins
        if layout == PLAIN and pooled.period is None:
            # Where the step ends the search, the last two grid points still share a bin. One more
            # bin parts them, without which a column of yes and no could show no difference.
            bound = pooled.dithered_max_bins if is_dithered else pooled.dithered_bound(bound)
        search = JointSearch(curve, min(bound, self.most_bins), is_dithered, layout)
        if is_dithered or layout != PLAIN or self.by_level:
            return search
        while pooled.given_max_bins is None and pooled.is_needle(search.best):
            search = replace(search, max_bins=search.best - 1)
        return search

    @cached_property
    def _float_error(self) -> float:
        """How far apart the forms of one grid point lie, as 0.1 does in float32 and in float64.

        An edge between them would part groups that were only stored differently.
        """
        grid, tally = self.pooled.found_grid, self.pooled.sample.tally
        if grid is None or tally is None:
            return 0.0
        points = grid.index(tally[0])
        firsts = points.searchsorted(points)
        return float((tally[0] - tally[0][firsts]).max())
