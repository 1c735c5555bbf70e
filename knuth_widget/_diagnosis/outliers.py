"""A few far values that squeeze the rest into a sliver of the axis."""

import math
from functools import partial

import numpy as np

from knuth_widget._diagnosis.findings import Observation, keep_between, warning_if
from knuth_widget._input.scanning import Tally
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import percent, plural

# "A few" is up to this share on each side, and at least one.
FEW = 0.05
# The rest's share of the axis that is worth a word, and that is a warning.
MENTION_SPAN, WARNING_SPAN = 1 / 3, 1 / 5
# With fewer values than this there is no "rest" to speak of.
FEWEST_VALUES = 5
# A long tail has no gap to cut at. It counts once two of at least this many bins hold the rest.
FEWEST_BINS = 20
# The rest must vary, or the squeeze is a point mass or a coarse grid and not a tail.
FEWEST_DISTINCT = 10


def check_outliers(analysis: Analysis) -> Observation | None:
    sample, literal = analysis.sample, analysis.ruler.literal
    tally = sample.tally
    if sample.n < FEWEST_VALUES:
        return None
    least, most = (sample.lo, sample.hi) if tally is None else tally[0][[0, -1]].tolist()
    cuts = [None if tally is None else _before_gaps(analysis, tally), _squeezed(analysis)]
    shares = {cut: (cut[1] - cut[0]) / (most - least) for cut in cuts if cut is not None}
    # A cut at a gap loses the fewest values, so it comes first unless only the other is a warning.
    cut = min(shares, key=lambda each: shares[each] > WARNING_SPAN, default=None)
    if cut is None or shares[cut] > MENTION_SPAN:
        return None
    low, high, far = cut
    # Three digits that differ between the two ends of the rest.
    digits = 3 + round(math.log10(max(abs(low), abs(high), high - low) / (high - low)))
    describe = partial(analysis.ruler.describe, digits=max(digits, 4))
    furthest = least if low - least > most - high else most
    return Observation(
        "outliers",
        warning_if(shares[cut] <= WARNING_SPAN),
        f"{plural(far, 'far value')}, out to {describe(furthest)}, "
        f"{'squeezes' if far == 1 else 'squeeze'} the other {sample.n - far:,} "
        f"({describe(low)} to {describe(high)}) into {percent(shares[cut])} of the axis. "
        "Check for errors, then narrow the range or bin the logarithm.",
        tuple((a, b) for a, b in ((least, low), (high, most)) if a < b),
        keep_between(
            f"Leave out {plural(far, 'far value')}",
            literal(low) if low > least else None,
            literal(high) if high < most else None,
        ),
    )


def _before_gaps(analysis: Analysis, tally: Tally) -> tuple[float, float, int] | None:
    """Grow the middle of the data outward until a gap is wider than all that came before.

    Gives the ends of what was reached, and the number of values beyond them.
    """
    values, counts = tally
    n = analysis.sample.n
    few = max(1, int(FEW * n))
    first, last = values.searchsorted(analysis.sample.at_ranks(np.array([few, n - 1 - few])))
    if last - first < 2:
        return None
    stop = last + _reach(values[last:] - values[first])
    start = first - _reach((values[last] - values[: first + 1])[::-1])
    far = int(counts[:start].sum() + counts[stop + 1 :].sum())
    return (float(values[start]), float(values[stop]), far) if far else None


def _reach(distances: np.ndarray) -> int:
    """How many of the ascending distances follow on, each less than twice the one before."""
    jumps = distances[1:] > 2 * distances[:-1]
    return int(jumps.argmax()) if jumps.any() else len(jumps)


def _squeezed(analysis: Analysis) -> tuple[float, float, int] | None:
    """The two neighbouring bins of the best histogram that hold all but a few values."""
    sample = analysis.sample
    best = analysis.raw.best(analysis.max_bins)
    if best < FEWEST_BINS:
        return None
    bins, counts = analysis.raw.histogram(best)
    pairs = counts[:-1] + counts[1:]
    k = int(pairs.argmax())
    far = sample.n - int(pairs[k])
    if not 0 < far <= FEW * sample.n:
        return None
    low, high = bins.edges[[k, k + 2]].tolist()
    if sample.tally is None:
        return low, high, far
    values, counts = sample.tally
    start, stop = (
        values.searchsorted(low),
        values.searchsorted(high, "right" if k + 2 == best else "left"),
    )
    if stop - start < FEWEST_DISTINCT or counts[start:stop].max() > sample.n / 2:
        return None
    return float(values[start]), float(values[stop - 1]), far
