"""Whether a curve rises for the shape of the values, or only for their repeats."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from knuth_widget._stats.curves.curve import Curve, SpanCurve
from knuth_widget._stats.grids.comb import without_heaps
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import HeldSample, Sample

# With fewer distinct values, the best M varies too much to steer the search. From the paper.
FEWEST_TO_WIDEN = 150
# Bins with fewer distinct values than this, on average, begin to pick out their repeats.
DISTINCT_PER_BIN = 6
# A number of bins past the search must be this much more probable to be worth going on for.
WORTH_NATS = 3.0
# That lead is estimated from this many M on each side of the search's end, to save time.
PROBED_MS = 24


class Widening:
    """`plain` is the curve's sample without sampling weights."""

    def __init__(self, curve: Curve, plain: Sample) -> None:
        self._curve, self._plain = curve, plain

    def is_real(self, span: Callable[[], Span], bound: int, wider: int) -> bool:
        """The peak must be high for the distinct values too, or rise with heaps and comb gone.

        `span` gives one that is free of the comb. It must find the grid, and is seldom needed.
        """
        if self._distinct.sample.n < FEWEST_TO_WIDEN:
            return False
        if 2 * self._distinct.best(bound) > bound:
            return True
        tally = self._plain.tally
        if tally is None or len(tally[0]) < DISTINCT_PER_BIN * wider:
            return False
        tamed = HeldSample(
            tally[0], without_heaps(tally[1]), self._plain.lo, self._plain.hi, is_sorted=True
        )
        return rises_past(tamed, span(), bound, wider)

    @cached_property
    def _distinct(self) -> Curve:
        once = self._plain.distinct() if isinstance(self._plain, HeldSample) else self._plain
        return self._curve if once is self._plain else self._curve.of(once)


def rises_past(sample: Sample, span: Span, bound: int, wider: int) -> bool:
    """Whether some M between `bound` and `wider` clearly beats those just short of `bound`."""
    near = np.linspace(bound / 2 + 1, bound, PROBED_MS)
    ms = np.unique(np.append(near, np.linspace(bound + 1, wider, PROBED_MS)).astype(np.intp))
    scores = SpanCurve(sample, span).scores(ms)
    return bool(scores[ms > bound].max() > scores[ms <= bound].max() + WORTH_NATS)
