"""Everything known about one column. Each part is worked out when first needed, and once."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from knuth_widget._input.chunks import Chunks
from knuth_widget._input.column import Column
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_BINS, whole_number
from knuth_widget._stats import posterior
from knuth_widget._stats.grid import Grid, find_grid, find_months, find_shifted_grid, rules_out_step
from knuth_widget._stats.sample import HeldSample, Sample
from knuth_widget._stats.search import Curve, Search, default_bound
from knuth_widget._stats.streamed_sample import StreamedSample
from knuth_widget._wording import quote

# A range within this much of a whole number of steps is that number; grids carry noise.
STEP_SLACK = 0.1

_A = TypeVar("_A")
_T = TypeVar("_T")


class Analysis:
    """Shared by the raw and the dithered fits of a column, and by its diagnosis."""

    def __init__(self, column: Column, max_bins: Any = None, resolution: Any = None) -> None:
        self.name, self.ruler, self.dropped = column.name, column.ruler, column.dropped
        self.is_constant = column.is_constant
        # All but the values, which the sample owns and may free.
        self.column = replace(column, values=np.zeros(0), weights=None)
        self.given_max_bins = (
            None if max_bins is None else whole_number("max_bins", max_bins, 1, MAX_BINS)
        )
        self.given_step = None if resolution is None else _checked_step(column, resolution)
        self.sample: Sample
        if isinstance(column.values, Chunks):
            reach = max(DEFAULT_LIMIT, self.given_max_bins or 0)
            self.sample = StreamedSample(column, reach)
        else:
            self.sample = HeldSample(column.values, column.weights, column.lo, column.hi)
        self.raw = Curve(self.sample)
        self._dithered: tuple[int, Search] | None = None
        # What higher layers have worked out from this analysis. See `once`.
        self.memo: dict[str, Any] = {}

    @cached_property
    def found_grid(self) -> Grid | None:
        """The grid that the values themselves show."""
        tally = self.sample.tally
        if tally is None or self.is_constant:
            return None
        shift = self.ruler.float_shift
        if shift is not None:
            return find_shifted_grid(*tally, *shift)
        domain = self.ruler.domain
        grid = find_grid(*tally)
        if domain.time == "date" and grid is not None:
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

    @cached_property
    def grid_bins(self) -> int | None:
        """V/Δx: the number of bins that makes each as narrow as the step (equation 52)."""
        if self.grid is None:
            return None
        steps = (self.sample.hi - self.sample.lo) / self.grid.step
        return max(1, math.floor(min(steps, 2**62) + STEP_SLACK))

    @cached_property
    def max_bins(self) -> int:
        if self.is_constant:
            return 1
        return self.given_max_bins or default_bound(self.raw, self._within_grid)

    @cached_property
    def dithered_max_bins(self) -> int:
        return self.dithered_bound(self.max_bins)

    def grid_ends_search(self, bound: int) -> bool:
        """Whether a search stops at `bound` because of the step, and not by the user's choice."""
        return self.given_max_bins is None and bound == self.grid_bins

    def dithered_bound(self, bound: int) -> int:
        """Noise widens the range by one step, so a search that the grid ended goes one further."""
        return bound + (self.grid_ends_search(bound) and not self.is_constant)

    def search(self, seed: int | None = None) -> Search:
        """The search of the values as they are, or, given a seed and a grid, of a dithered copy.

        Only the latest draw is kept, since each is as large as the data.
        """
        if seed is None or self.grid is None:
            return self._raw_search
        if self._dithered is None or self._dithered[0] != seed:
            curve = Curve(self.sample.dithered(self.grid.step, seed))
            self._dithered = seed, Search(curve, self.dithered_max_bins, is_dithered=True)
        return self._dithered[1]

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
    def _raw_search(self) -> Search:
        return Search(self.raw, self.max_bins)

    def _within_grid(self, bound: int) -> int:
        # Finding the grid needs a full sort, and a glance shows most data to have no coarse one.
        width = (self.sample.hi - self.sample.lo) / bound
        if (
            self.given_step is None
            and self.ruler.float_shift is None
            and isinstance(self.sample, HeldSample)
            and rules_out_step(self.sample.glance(), width)
        ):
            return bound
        return min(bound, self.grid_bins or bound)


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
