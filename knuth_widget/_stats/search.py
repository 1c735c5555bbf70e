"""The posterior curve of a sample, and how far along it to look."""

import math
from collections.abc import Callable

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.sample import HeldSample, Sample

# The default search stops here: two million edges, and more bins than a screen has pixels.
DEFAULT_LIMIT = 2000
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
        """The mode. Of equally probable M, the smallest."""
        return int(self.up_to(last).argmax()) + 1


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
