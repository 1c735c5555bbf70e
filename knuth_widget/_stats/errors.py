"""Error bars for counts, and for heights where values have sampling weights.

`variances` is each bin's sum of squared weights, or None without weights. Weights are scaled as in
`WeightedSample`, so that over all values they and their squares have the same sum.
"""

import math

import numpy as np
from scipy.special import gammainccinv, gammaincinv

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats import counting

# The share of a Gaussian within one standard deviation: what a drawn error bar covers.
ONE_SIGMA = math.erf(1 / math.sqrt(2))


def mean_weights(counts: Array, variances: Floats | None) -> Floats:
    """Σw² / Σw: what one value weighs in each bin. An empty bin goes by its neighbours."""
    if variances is None or not (is_held := (counts > 0) & (variances > 0)).any():
        return np.ones(len(counts))
    held = np.flatnonzero(is_held)
    return np.interp(np.arange(len(counts)), held, variances[held] / counts[held])


def count_interval(
    counts: Array, variances: Floats | None = None, level: float = ONE_SIGMA
) -> tuple[Floats, Floats]:
    """Garwood's exact, central interval for a Poisson mean.

    With weights, a bin counts as (Σw)² / Σw² values that each weigh Σw² / Σw.
    """
    weight, tail = mean_weights(counts, variances), (1 - level) / 2
    values, which = np.unique(counts / weight, return_inverse=True)
    low = np.where(values > 0, gammaincinv(values, tail), 0)
    return low[which] * weight, gammainccinv(values + 1, tail)[which] * weight


def design_effects(counts: Array, variances: Floats, ms: Ints | None = None) -> Floats:
    """How many times the variance of each bin's share exceeds that of as many unweighted values.

    A share p = Σ_in w / Σw has the variance [(1 − p)² Σ_in w² + p² Σ_out w²] / (Σw)², against
    p(1 − p) / Σw. Given `ms`, the counts are those of several histograms, end to end.
    """
    ms = np.array([len(counts)]) if ms is None else ms
    total, squares = (
        np.repeat(np.add.reduceat(each, counting.starts(ms)), ms) for each in (counts, variances)
    )
    inside, rest = mean_weights(counts, variances), total - counts
    outside = np.divide((squares - variances).clip(0), rest, out=inside.copy(), where=rest > 0)
    share = np.divide(counts, total, out=np.zeros(len(counts)), where=total > 0)
    return np.asarray((1 - share) * inside + share * outside)


def std_factors(counts: Array, variances: Floats, ms: Ints | None = None) -> Floats:
    """How many times longer sampling weights make the error bar of each bin's height.

    With a design effect e, the bin's mass has the variance e (n + e/2), in counts. But its height
    is drawn at n + ½, not n + e/2, so the bar takes in that difference too. Without it, a bin of a
    few light values would be drawn far too high, with a short bar.
    """
    effects = design_effects(counts, variances, ms)
    squares = effects * (counts + effects / 2) + ((1 - effects) / 2) ** 2
    return np.asarray(np.sqrt(squares / (counts + 0.5)))
