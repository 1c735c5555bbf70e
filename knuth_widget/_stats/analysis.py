"""Everything known about one column. Each part is worked out when first needed, and once."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

from knuth_widget._input.column import Column
from knuth_widget._input.options import MAX_BINS, whole_number
from knuth_widget._input.stream import Stream
from knuth_widget._stats.grid import Grid, find_grid, find_months, find_shifted_grid, rules_out_step
from knuth_widget._stats.sample import HeldSample, Sample
from knuth_widget._stats.search import DEFAULT_LIMIT, Curve, default_bound
from knuth_widget._stats.streamed_sample import StreamedSample
from knuth_widget._wording import quote

if TYPE_CHECKING:
    from knuth_widget._diagnosis.findings import Report

# A range within this much of a whole number of steps is that number; grids carry noise.
STEP_SLACK = 0.1


class Analysis:
    """Shared by the raw and the dithered fits of a column, and by its diagnosis."""

    def __init__(self, column: Column, max_bins: Any = None, resolution: Any = None) -> None:
        self.name, self.scale, self.dropped = column.name, column.scale, column.dropped
        self.is_constant = column.is_constant
        self.given_max_bins = (
            None if max_bins is None else whole_number("max_bins", max_bins, 1, MAX_BINS)
        )
        self.given_step = None if resolution is None else _checked_step(column, resolution)
        self.sample: Sample
        if isinstance(column.values, Stream):
            reach = max(DEFAULT_LIMIT, self.given_max_bins or 0)
            self.sample = StreamedSample(column.values, column.lo, column.hi, reach)
        else:
            self.sample = HeldSample(column.values, column.weights, column.lo, column.hi)
        self.raw = Curve(self.sample)
        self._dithered: tuple[int, Curve] | None = None

    @cached_property
    def found_grid(self) -> Grid | None:
        """The grid that the values themselves show."""
        tally = self.sample.tally
        if tally is None or self.is_constant:
            return None
        shift = self.scale.float_shift
        if shift is not None:
            return find_shifted_grid(*tally, *shift)
        kind = self.scale.kind
        grid = find_grid(*tally)
        if kind.time == "date" and grid is not None:
            day = self.scale.length(86_400 * kind.ticks_per_second)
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
        """V/Δx: the number of bins that makes each as narrow as the step."""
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

    def dithered(self, seed: int) -> Curve:
        """Only the latest draw is kept, since each is as large as the data."""
        assert self.grid is not None
        if self._dithered is None or self._dithered[0] != seed:
            self._dithered = seed, Curve(self.sample.dithered(self.grid.step, seed))
        return self._dithered[1]

    @cached_property
    def report(self) -> "Report":
        from knuth_widget._diagnosis.diagnose import diagnose

        return diagnose(self)

    def _within_grid(self, bound: int) -> int:
        # Finding the grid needs a full sort, and a glance shows most data to have no coarse one.
        width = (self.sample.hi - self.sample.lo) / bound
        if (
            self.given_step is None
            and self.scale.float_shift is None
            and isinstance(self.sample, HeldSample)
            and rules_out_step(self.sample.glance(), width)
        ):
            return bound
        return min(bound, self.grid_bins or bound)


def _checked_step(column: Column, resolution: Any) -> float:
    scale, span = column.scale, column.hi - column.lo
    try:
        step = scale.length(scale.kind.length("resolution", resolution))
    except OverflowError:
        step = math.inf
    if step > span * (1 + STEP_SLACK) and (not column.is_constant or math.isinf(step)):
        raise ValueError(
            f"resolution={quote(resolution)} is wider than the data's whole range, "
            f"{scale.describe_length(span)}. Give the step that the values were rounded to."
        )
    if step < math.ulp(max(abs(column.lo), abs(column.hi))) / 2**64:
        raise ValueError(f"resolution={quote(resolution)} is far finer than the values can hold.")
    return step
