"""What the values around one distinct value suggest that its count should be."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betainc, pdtrc

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.profile.stray_codes import MIN_COUNT
from knuth_widget._diagnosis.profile.value_counts import NEXT_STEPS, SHORT_SCALE, ValueCounts
from knuth_widget._diagnosis.profile.written import looks_like_a_limit as looks_like_a_limit
from knuth_widget._diagnosis.values.heaping import UNIT_GRID_SHARE, Heaping
from knuth_widget._stats.grids.grid import MAX_NOISE_SHARE

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
NEAR = 3  # A value's count is compared with those of so many distinct values on each side.
NEAR_GROUPS = 6  # The same where rows come in groups, whose sizes vary more.
NEAR_SPARSE = 25  # The same where counts are so small that a few say nothing.
STEEPEST_RATIO = 4  # On a long scale, counts change by at most this factor in one step. Tuned.
CLIMB_RATIO = 1.15  # Counts climb toward an end if the nearest are this many times the next. Tuned.
STEEP_END_RATIO = 2  # A climb often steepens at its end, by up to this factor. Tuned.
SPARSEST_STEPS = 3  # A tail still follows its grid if it has a value on one step in so many.
SPARSE_COUNT = 2  # Counts are that small if the nearest suggest no more than this.
LEAST_REPEAT_RATE = 0.02  # Where no neighbour repeats, a value is still allowed this many repeats.
CHANCE = 1e-4  # The odds that any value of a plainly rounded sample stands so high.
# The same for a greatest value that is round, as about 1 in 30 are by luck.
ROUND_TOP_CHANCE = 3e-3


@dataclass(frozen=True)
class Neighbours:
    repeats: ValueCounts
    position: int
    heaping: Heaping | None

    @property
    def value(self) -> float:
        return float(self.repeats.values[self.position])

    @property
    def count(self) -> int:
        return int(self.repeats.counts[self.position])

    @property
    def is_end(self) -> bool:
        return self.position in (0, len(self.repeats) - 1)

    @property
    def is_top(self) -> bool:
        return self.position == len(self.repeats) - 1

    @property
    def is_round_top(self) -> bool:
        return self.is_top and looks_like_a_limit(self.value)

    @property
    def is_off_grid(self) -> bool:
        grid = self.repeats.grid
        return grid is not None and bool(grid.distance(np.array(self.value)) > MAX_NOISE_SHARE)

    @property
    def ends_a_climb(self) -> bool:
        counts = self.repeats.counts[self._sides[0]]
        size = min(NEAR, (len(counts) + 1) // 2)
        near, behind = counts[:size], counts[size : 3 * size]
        return len(behind) > 0 and bool(near.mean() > max(MIN_COUNT, CLIMB_RATIO * behind.mean()))

    @property
    def lump(self) -> int:
        """The count of the nearby groups: the second tallest, as faults can come in pairs."""
        nearby = np.concatenate([side[:NEAR_GROUPS] for side in self._sides])
        return int(np.sort(self.repeats.counts[nearby])[-2:][0])

    @cached_property
    def due(self) -> float:
        """The count that its neighbours allow it, with the lift of a heap if it is on one."""
        repeats, heaping = self.repeats, self.heaping
        due = max(self._level(side) for side in self._sides)
        if heaping is None or not heaping.is_heap(self.value):
            return due
        places = self.value + heaping.period * np.array([-2, -1, 1, 2])
        heaps = repeats.count_at(places, heaping.period * 1e-4)
        tallest = float(heaps.max())
        if repeats.grid is None or not tallest:
            return max(due, tallest)
        # In a tail the next heaps are taller, but no further above their own neighbours.
        near = np.concatenate([side[: 2 * NEAR // len(self._sides)] for side in self._sides])
        there = repeats.values[near] + places[heaps.argmax()] - self.value
        beside = float(repeats.count_at(there, repeats.step / 4).mean())
        if beside < MIN_COUNT:
            return max(due, tallest)
        return max(due, tallest * min(1, float(repeats.counts[near].mean()) / beside))

    @property
    def is_beyond_chance(self) -> bool:
        if self.is_round_top:
            # A tail only falls, so its top is due at most an equal share of the last few.
            near = self._sides[0][:NEAR_GROUPS]
            last, step = self.repeats.counts[near], self.repeats.step
            # Empty steps among them count too, unless they are so many that the grid is too fine.
            steps = (self.value - self.repeats.values[near[-1]]) / step if step else 0
            places = steps if len(near) < steps <= SPARSEST_STEPS * len(near) else len(near)
            if betainc(self.count, last.sum() + 1, 1 / (places + 1)) < ROUND_TOP_CHANCE:
                return True
        # Every distinct value occurs once by definition, so only further repeats are evidence.
        counts, due = self.repeats.counts, self.due
        typical = due if due > SPARSE_COUNT else float(counts[np.concatenate(self._sides)].mean())
        rate = min(typical + math.sqrt(typical), 2 * (typical - 1) + LEAST_REPEAT_RATE)
        if any(map(self._is_next, self._sides)):
            rate = max(rate, due)  # Where values fill the grid, they are not so by definition.
            if self.position == 0 and (self.ends_a_climb or due < MIN_COUNT):
                rate *= STEEP_END_RATIO
        # There is one place for a ceiling. A floor is held to more, since counts climb to zero.
        looked_at = (
            1 if self.is_top else min(len(counts), SHORT_SCALE) if self.is_end else len(counts)
        )
        return bool(pdtrc(self.count - 2, rate) * looked_at < CHANCE)

    @cached_property
    def _sides(self) -> list[Ints]:
        """The positions on each side that has any, nearest first, and without the heaps."""
        i, size = self.position, len(self.repeats)
        sides = [
            np.arange(i - 1, max(i - 1 - NEAR_SPARSE, -1), -1),
            np.arange(i + 1, min(i + 1 + NEAR_SPARSE, size)),
        ]
        if self.heaping is not None and self.heaping.observed < UNIT_GRID_SHARE * self.repeats.n:
            plain = [side[~self.heaping.is_heap(self.repeats.values[side])] for side in sides]
            sides = plain if any(map(len, plain)) else sides
        return [side for side in sides if len(side)]

    def _is_next(self, side: Ints) -> bool:
        return bool(abs(self.repeats.values[side[0]] - self.value) < NEXT_STEPS * self.repeats.step)

    def _level(self, side: Ints) -> float:
        """The count that the neighbours on one side lead one to expect."""
        repeats = self.repeats
        counts = repeats.counts[side]
        nearest = counts[0] - math.sqrt(counts[0])  # the part that is beyond sampling noise
        level = max(nearest, float(counts[:NEAR].mean()))
        if len(side) > 1 and self._is_next(side):
            # A steep slope carries on, and on a short scale it may steepen.
            slope = max(1.0, nearest / (counts[1] + math.sqrt(counts[1])))
            level *= slope**2 if len(repeats) <= SHORT_SCALE else min(slope, STEEPEST_RATIO)
        return float(level)
