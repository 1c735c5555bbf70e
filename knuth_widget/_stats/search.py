"""The posterior curve of a sample, and how far along it to look."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Floats, Ints, frozen
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.rules import rival_rules
from knuth_widget._stats.sample import HeldSample, Sample

# With fewer distinct values the peak wanders too much to steer the search by.
FEWEST_TO_WIDEN = 150


class Curve:
    """The log posterior of one sample, worked out as far as it has been asked for."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self._known = np.zeros(0)

    def up_to(self, last: int) -> Floats:
        """The values for M = 1 to `last`."""
        known, n = self._known, self.sample.n
        if last > len(known):
            parts = [known]
            for ms, counts in self.sample.sweep(len(known) + 1, last):
                terms = np.add.reduceat(posterior.count_terms(counts, n), counting.starts(ms))
                parts.append(posterior.log_posterior(n, ms, terms))
            known = self._known = np.concatenate(parts)
        return known[:last]

    def best(self, last: int) -> int:
        """The mode (equation 32). Of equally probable M, the smallest."""
        return int(self.up_to(last).argmax()) + 1

    def histogram(self, m: int) -> tuple[Bins, Ints]:
        """The bins for this M, and their counts."""
        return self.histograms([m])[0]

    def histograms(self, ms: Sequence[int]) -> list[tuple[Bins, Ints]]:
        counts = np.split(self.sample.counts(np.array(ms)), np.cumsum(ms)[:-1])
        return list(zip(map(self.sample.equal_bins, ms), counts, strict=True))


@dataclass(frozen=True, eq=False)
class Search:
    """A curve under a uniform prior on M from 1 to `max_bins` (equation 13)."""

    curve: Curve
    max_bins: int
    is_dithered: bool = False

    @property
    def sample(self) -> Sample:
        return self.curve.sample

    @property
    def log_posterior(self) -> Floats:
        return self.curve.up_to(self.max_bins)

    @cached_property
    def best(self) -> int:
        return self.curve.best(self.max_bins)

    @cached_property
    def probability(self) -> Floats:
        return frozen(posterior.normalise(self.log_posterior))

    @cached_property
    def rules(self) -> dict[str, int]:
        return rival_rules(self.sample, self.max_bins)


def first_bound(n: int) -> int:
    """⌈5 N^(1/3)⌉, the paper's bound, free of rounding error at perfect cubes."""
    bound: int = math.ceil(5 * n ** (1 / 3)) - 1
    return bound if bound**3 >= 125 * n else bound + 1


def default_bound(curve: Curve, within_grid: Callable[[int], int]) -> int:
    """Start at the paper's bound, and double it while the peak lies in its upper half.

    Repeated values make a curve climb for ever, so the peak must lie there for the distinct
    values too. `within_grid` lowers a bound to where bins become as narrow as the grid's step.
    """
    sample = curve.sample
    bound = within_grid(min(first_bound(sample.n), DEFAULT_LIMIT))
    distinct = None
    while 2 * curve.best(bound) > bound:
        if distinct is None:
            once = sample.distinct() if isinstance(sample, HeldSample) else sample
            distinct = curve if once is sample else Curve(once)
        wider = within_grid(min(2 * bound, DEFAULT_LIMIT))
        if wider == bound or distinct.sample.n < FEWEST_TO_WIDEN:
            break
        if 2 * distinct.best(bound) <= bound:
            break
        bound = wider
    return bound
