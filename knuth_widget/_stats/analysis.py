"""Everything known about one column. Each part is worked out when first needed, and once."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property, partial, wraps
from typing import Any, TypeVar

import numpy as np

from knuth_widget._input.chunked.chunks import Chunks
from knuth_widget._input.column import Column
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_BINS, whole_number
from knuth_widget._stats import posterior
from knuth_widget._stats.curves.curve import Curve, SpanCurve
from knuth_widget._stats.curves.log_axis import log_span
from knuth_widget._stats.curves.search import PLAIN, Layout, Search, default_bound
from knuth_widget._stats.curves.variable import VariableCurve
from knuth_widget._stats.curves.widening import Widening
from knuth_widget._stats.grids.comb import is_needle
from knuth_widget._stats.grids.grid import (
    Grid,
    find_grid,
    find_months,
    find_shifted_grid,
    rules_out_step,
)
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.repeats import Tower, are_heaped, find_towers
from knuth_widget._stats.samples.sample import HeldSample, Sample
from knuth_widget._stats.samples.smooth import SmoothSample
from knuth_widget._stats.samples.spread import Spread
from knuth_widget._stats.samples.streamed import StreamedSample
from knuth_widget._stats.samples.weighted import WeightedSample
from knuth_widget._wording import quote

# A range within this much of a whole number of steps is that number; grids carry noise.
STEP_SLACK = 0.1
# A *needle* is an M that scores well only because float error sends the values on its edges either
# way. In bins of more steps than this, that changes the counts too little to make one. Chosen.
NEEDLE_STEPS = 4
# Over a range that is less than this share of the values' size, their logarithm is a straight line.
NARROWEST_LOG = 1e-6
# A fill value near the largest float can lie more steps away than a float can count.
MOST_STEPS = 1e300

_A = TypeVar("_A")
_T = TypeVar("_T")


class Analysis:
    """Shared by the raw and the dithered fits of a column, and by its diagnosis."""

    def __init__(
        self,
        column: Column,
        max_bins: Any = None,
        resolution: Any = None,
        sample: Sample | None = None,
    ) -> None:
        """A `sample` takes the place of the column's values."""
        self.name, self.ruler, self.dropped = column.name, column.ruler, column.dropped
        self.is_constant, self.period = column.is_constant, column.period
        # All but the values, which the sample owns and may free.
        self.column = replace(column, values=np.zeros(0), weights=None, sampling_weights=None)
        self.given_max_bins = (
            None if max_bins is None else whole_number("max_bins", max_bins, 1, MAX_BINS)
        )
        self.given_step = None if resolution is None else _checked_step(column, resolution)
        self.sample = sample or sample_of(column, max(DEFAULT_LIMIT, self.given_max_bins or 0))
        self._unweighted: Analysis | None = None
        # On the `unweighted` twin: the same values with their sampling weights.
        self.weighted: WeightedSample | None = None
        if isinstance(self.sample, WeightedSample):
            self._unweighted = Analysis(column, max_bins, resolution, self.sample.plain)
            self._unweighted.weighted = self.sample
        self._searches: dict[Layout, Search] = {}
        self._dithered: dict[Layout, Search] = {}
        # The values lie on no grid whose step is this or more.
        self._ruled_out = math.inf
        self._draw: tuple[int, Sample] | None = None
        # What higher layers have worked out from this analysis. See `once`.
        self.memo: dict[Hashable, Any] = {}

    @property
    def unweighted(self) -> "Analysis":
        """The same values without sampling weights, which is what a diagnosis looks at."""
        return self._unweighted or self

    def of(self, sample: Sample, max_bins: int | None = None) -> "Analysis":
        """The same column and options, for other values or with fewer bins."""
        column = replace(self.column, lo=sample.lo, hi=sample.hi)
        other = Analysis(column, max_bins or self.given_max_bins, sample=sample)
        other.given_step = other.unweighted.given_step = self.given_step
        return other

    def between(self, lo: float, hi: float) -> "Analysis":
        """Only the values from `lo` to `hi`. They must have a tally, and not all be the same."""
        assert self.sample.tally is not None
        values = self.sample.tally[0]
        is_kept = (values >= lo) & (values <= hi)
        return self.of(self.sample.only(is_kept, *values[is_kept][[0, -1]].tolist()))

    @property
    def is_wrapped(self) -> bool:
        """Whether `period=` was given. `period` is None if `range=` took only part of a turn."""
        return self.column.rows.value_filter.period is not None

    @cached_property
    def raw(self) -> Curve:
        """Equal bins of the values as they are. Around a turn, edges keep between grid points."""
        if self.period is not None and self.span.grid is not None:
            return SpanCurve(self.sample, self.span)
        return Curve(self.sample)

    @cached_property
    def found_grid(self) -> Grid | None:
        """The grid that the values themselves show."""
        tally = self.sample.tally
        if tally is None or self.is_constant:
            return None
        shift, domain = self.ruler.float_shift, self.ruler.domain
        if shift is not None:
            return find_shifted_grid(*tally, *shift)
        grid = find_grid(*tally, domain.precision)
        if grid is None or (self.sample.hi - self.sample.lo) / MOST_STEPS > grid.step:
            return None
        if domain.time == "date":
            day = self.ruler.length(86_400 * domain.ticks_per_second)
            return (find_months(tally[0], day) if grid.step <= day else None) or grid
        return grid

    @cached_property
    def grid(self) -> Grid | None:
        """The grid to dither over: that of `resolution=` if given, through the commonest value."""
        if self.given_step is None:
            return self.found_grid
        tally = self.sample.tally
        anchor = self.sample.lo if tally is None else float(tally[0][tally[1].argmax()])
        return Grid(self.given_step, anchor)

    @property
    def are_distinct(self) -> bool:
        """Whether no two values are equal. That is not known of values with no tally."""
        tally = self.sample.tally
        return tally is not None and len(tally[0]) == self.sample.n

    @cached_property
    def towers(self) -> tuple[Tower, ...]:
        tally = self.sample.tally
        if tally is None or self.are_distinct:
            return ()
        values = tally[0][find_towers(tally[1])]
        return tuple(map(Tower, values.tolist(), self.sample.at_values(values).tolist()))

    @cached_property
    def without_towers(self) -> Sample:
        sample = self.sample
        if sample.tally is None or not self.towers:
            return sample
        is_kept = ~np.isin(sample.tally[0], [each.value for each in self.towers])
        return sample.only(is_kept, sample.lo, sample.hi)

    @cached_property
    def smooth(self) -> SmoothSample:
        """The values without their towers, and with each tie spread. They must have a tally."""
        rest = self.without_towers
        assert rest.tally is not None
        values, counts = rest.tally
        masses = counts if self._unweighted is None else rest.at_values(values)
        turn = None if self.period is None else (self.span.lo, self.span.hi)
        return SmoothSample(rest, Spread.of(rest.tally, masses, turn))

    @cached_property
    def is_heaped(self) -> bool:
        """Whether values repeat beyond one even grid. `resolution=` says that they do not."""
        tally = self.without_towers.tally
        if tally is None or self.are_distinct or self.given_step is not None:
            return False
        return are_heaped(*tally, self.found_grid)

    @property
    def heaps(self) -> Spread | None:
        return self.smooth.noise if self.is_heaped else None

    @cached_property
    def shape(self) -> "Analysis | None":
        """What bins are chosen from where repeats would mislead the posterior."""
        if self.given_step is not None or not (self.towers or self.is_heaped):
            return None
        return self.of(self.smooth)

    @cached_property
    def grid_bins(self) -> int | None:
        """V/Δx: the number of bins that makes each as narrow as the step (equation 52)."""
        if self.grid is None:
            return None
        steps = (self.sample.hi - self.sample.lo) / self.grid.step
        return max(1, math.floor(min(steps, 2**62) + STEP_SLACK))

    @cached_property
    def span(self) -> Span:
        """The range, which on a grid runs from half a step before a point to half after one."""
        grid, sample = self.grid, self.sample
        if grid is None or self.is_constant:
            return Span(sample.lo, sample.hi)
        first, last = self.grid_points
        lo, hi = (grid.anchor + each * grid.step for each in (first - 0.5, last + 0.5))
        least, most = (sample.lo, sample.hi) if sample.tally is None else sample.tally[0][[0, -1]]
        if self.period is not None:
            if not most - self.period < lo <= least:  # A value off the grid lies at the wrap.
                lo = float(most - self.period + least) / 2
            return Span(lo, lo + self.period, grid=grid)
        return Span(min(lo, float(least)), max(hi, float(most)), grid=grid)

    @cached_property
    def log_span(self) -> Span | None:
        """None for dates and angles, which have no zero, and where it would be a linear axis."""
        sample, ruler = self.sample, self.ruler
        if self.is_constant or ruler.domain.time == "date" or self.is_wrapped:
            return None
        zero = ruler.position(0)
        if sample.hi - sample.lo < NARROWEST_LOG * max(sample.hi - zero, zero - sample.lo):
            return None
        unit = ruler.length(ruler.domain.ticks_per_second) if ruler.domain.time else 1.0
        return log_span(sample, self.span, zero, unit)

    @property
    def grid_points(self) -> tuple[int, int]:
        """The first and last grid point that the data, or `range=`, takes in."""
        grid, sample = self.grid, self.sample
        assert grid is not None
        ends = np.array([sample.lo, sample.hi])
        first, last = grid.index(ends if sample.tally is None else sample.tally[0][[0, -1]])
        low, high = (ends - grid.anchor) / grid.step
        # The end of a turn is its start again.
        top = math.floor(high + 1e-6) if self.period is None else math.ceil(high - 1e-6) - 1
        return int(min(first, math.ceil(low - 1e-6))), int(max(last, top))

    @cached_property
    def max_bins(self) -> int:
        """Where the search of equal bins ends. By default that is short of any winning needle."""
        bound = self._bound
        while self.given_max_bins is None and self.is_needle(best := self.raw.best(bound)):
            bound = best - 1
        return bound

    @cached_property
    def dithered_max_bins(self) -> int:
        return self.dithered_bound(self._bound)

    def grid_ends_search(self, bound: int) -> bool:
        """Whether a search stops at `bound` because of the step, and not by the user's choice."""
        return self.given_max_bins is None and bound == self.grid_bins

    @property
    def ends_at_grid(self) -> bool:
        """Whether the search of equal bins stops at the step, or at a needle that it makes."""
        return self.grid_ends_search(self._bound) or self.max_bins < self._bound

    def dithered_bound(self, bound: int) -> int:
        """Noise widens the range by one step, so a search that the grid ended goes one further."""
        return bound + (self.grid_ends_search(bound) and not (self.is_constant or self.period))

    def is_needle(self, m: int) -> bool:
        """Whether M equal bins owe their score to float error at edges that lie on grid points."""
        width = (self.sample.hi - self.sample.lo) / m
        if m == 1 or self.period is not None:
            return False
        if self._is_finer_than(width / NEEDLE_STEPS) or self.found_grid is None:
            return False
        steps = width / self.found_grid.step
        is_on_points = round(steps) <= NEEDLE_STEPS and abs(steps - round(steps)) * m < STEP_SLACK
        return is_on_points and is_needle(self.sample, self.found_grid, m)

    def needles(self, reach: int) -> list[int]:
        """The M up to `reach` that are needles. Only a divisor of V/Δx has all edges on points."""
        steps = self.grid_bins or 1
        return [m for m in range(2, min(reach, steps) + 1) if steps % m == 0 and self.is_needle(m)]

    def dither_step(self, layout: Layout) -> float | None:
        """The width of the noise where there is no heap, or None if noise could change no bins."""
        if self.is_heaped:
            return 0.0 if self.grid is None else self.grid.step
        # Edges between the points of the values' own grid leave noise nothing to change.
        is_between_points = layout != PLAIN or self.period is not None
        if self.grid is None or (is_between_points and self.given_step is None):
            return None
        return self.grid.step

    def possible(self, layout: Layout) -> Layout:
        """A layout that cannot be had gives way to the nearest that can."""
        has_log = layout.log and self.log_span is not None
        return Layout(has_log, layout.variable and not self.is_constant)

    def search(self, seed: int | None = None, layout: Layout = PLAIN) -> Search:
        """The search of the values as they are, or, given a seed, of a dithered copy.

        Only the latest draw is kept, since each is as large as the data.
        """
        layout = self.possible(layout)
        if seed is None or (step := self.dither_step(layout)) is None:
            if layout not in self._searches:
                self._searches[layout] = self._raw_search(layout)
            return self._searches[layout]
        if self._draw is None or self._draw[0] != seed:
            self._draw, self._dithered = (seed, self.sample.dithered(step, seed, self.heaps)), {}
        if layout not in self._dithered:
            noisy = self._draw[1]
            if layout == PLAIN and self.period is None:
                curve, bound = Curve(noisy), self.dithered_max_bins
            else:
                raw = self.search(None, layout)
                curve, bound = raw.curve.of(noisy), raw.max_bins
            self._dithered[layout] = Search(curve, bound, True, layout)
        return self._dithered[layout]

    def widens(self, bound: int, wider: int) -> bool:
        """Whether the values' shape, and not their repeats, asks for more equal bins."""
        return self._widening.is_real(lambda: self.span, bound, wider)

    def rules(self, search: Search) -> dict[str, int]:
        return dict.fromkeys(search.rules, 1) if self.is_constant else dict(search.rules)

    @cached_property
    def asymptote(self) -> float | None:
        """The log posterior's limit as M → ∞, if the values could be tallied."""
        tally = self.sample.tally
        return None if tally is None else posterior.rounding_limit(tally[1])

    @property
    def trips_rounding_test(self) -> bool | None:
        """The paper's test: whether that limit is above the mode."""
        limit = self.asymptote
        return None if limit is None else limit > float(self.search().log_posterior.max())

    @cached_property
    def _bound(self) -> int:
        if self.is_constant:
            return 1
        if self.given_max_bins is not None:
            return min(self.given_max_bins, self.raw.most_bins)
        return default_bound(self.raw, self._within_grid, self.widens)

    @cached_property
    def _widening(self) -> Widening:
        return Widening(self.raw, self.unweighted.sample)

    def _raw_search(self, layout: Layout) -> Search:
        if layout == PLAIN:
            return Search(self.raw, self.max_bins)
        span = self.log_span if layout.log else self.span
        assert span is not None
        curve = (VariableCurve if layout.variable else SpanCurve)(self.sample, span)
        cap = partial(min, curve.most_bins)
        if self.given_max_bins:
            bound = cap(self.given_max_bins)
        else:
            widening = Widening(curve, self.unweighted.sample)
            bound = default_bound(curve, cap, partial(widening.is_real, lambda: span))
        return Search(curve, bound, layout=layout)

    def _within_grid(self, bound: int) -> int:
        if self._is_finer_than((self.sample.hi - self.sample.lo) / bound):
            return bound
        return min(bound, self.grid_bins or bound)

    def _is_finer_than(self, step: float) -> bool:
        """Finding the grid needs a full sort. A glance shows most data to have no coarse one."""
        if (
            step < self._ruled_out
            and self.given_step is None
            and self.ruler.float_shift is None
            and isinstance(self.sample, HeldSample)
            and rules_out_step(self.sample.glance, step)
        ):
            self._ruled_out = step
        return step >= self._ruled_out


def sample_of(column: Column, reach: int) -> Sample:
    """Chunks are counted for every M up to `reach` in their first pass."""
    if isinstance(column.values, Chunks):
        return StreamedSample(column, reach)
    if column.sampling_weights is None:
        return HeldSample(column.values, column.weights, column.lo, column.hi)
    plain = HeldSample(column.values.copy(), None, column.lo, column.hi)
    return WeightedSample(column.values, column.sampling_weights, plain, column.weight_unit)


def once(function: Callable[[_A], _T]) -> Callable[[_A], _T]:
    """Keep a function's result in the `memo` of the analysis that it is called with."""
    key = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def remembered(analysis: Any) -> Any:
        if key not in analysis.memo:
            analysis.memo[key] = function(analysis)
        return analysis.memo[key]

    return remembered


def _checked_step(column: Column, resolution: Any) -> float:
    ruler, span = column.ruler, column.hi - column.lo
    try:
        step = ruler.length(ruler.domain.length("resolution", resolution))
    except OverflowError:
        step = math.inf
    if step > span * (1 + STEP_SLACK) and (not column.is_constant or math.isinf(step)):
        raise ValueError(
            f"resolution={quote(resolution)} is wider than the data's whole range, "
            f"{ruler.describe_length(span)}. Give the step that the values were rounded to."
        )
    if step < math.ulp(max(abs(column.lo), abs(column.hi))) / 2**64:
        raise ValueError(f"resolution={quote(resolution)} is far finer than the values can hold.")
    return step
