"""Which logarithmic axis suits a sample."""

import math

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._stats.curves.curve import SpanCurve
from knuth_widget._stats.curves.search import first_bound
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.transform import Transform

# With zeros or negative values, the knee is tried near these quantiles of the other sizes.
KNEE_QUANTILES = (0.03, 0.1, 0.3, 0.6)
# Knees are round numbers, looked for over this many powers of ten below the largest size.
KNEE_DECADES = 30
# Each is scored at this many numbers of bins, which is enough to rank them.
KNEE_TRIALS = 8


def log_span(sample: Sample, span: Span, zero: float, unit: float) -> Span:
    """`span` on a log axis. On the ruler, 0 is at `zero` and a round length is `unit`."""
    if sample.lo > zero:
        # Half a step below the least value may be zero or less.
        lo = max(span.lo, (sample.lo + zero) / 2)
        return Span(lo, span.hi, Transform("log", zero), span.grid)
    ms = np.unique(np.geomspace(4, first_bound(sample.size), KNEE_TRIALS).astype(np.intp))
    ms = np.unique(np.minimum(ms, span.points))
    spans = [
        Span(span.lo, span.hi, Transform("symlog", zero, knee), span.grid)
        for knee in _knees(sample, zero, unit).tolist()
    ]
    return max(spans, key=lambda each: float(SpanCurve(sample, each).scores(ms).max()))


def _knees(sample: Sample, zero: float, unit: float) -> Floats:
    """Quantiles of |x|, found by counting, since chunked values cannot be sorted."""
    top = math.ceil(math.log10(max(sample.hi - zero, zero - sample.lo) / unit))
    sizes = np.outer(10.0 ** np.arange(top - KNEE_DECADES, top + 1), [1, 2, 5]).ravel() * unit
    sizes = sizes[zero + sizes > zero]
    above, under = sample.below_any(zero + np.concatenate([sizes, -sizes])).reshape(2, -1)
    within = (above - under) - (above[0] - under[0])
    return np.unique(sizes[within.searchsorted(np.array(KNEE_QUANTILES) * within[-1])])
