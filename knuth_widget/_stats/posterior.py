"""The formulas of K. H. Knuth, "Optimal Data-Based Binning for Histograms".

N values fall into M equal bins with counts n_k. With Jeffreys' prior the bins' masses are
Dirichlet(n_k + ½). See arXiv:physics/0605197.
"""

import math
from typing import Any

import numpy as np
from scipy.special import betaincinv, digamma, gammaln, polygamma, xlogy

from knuth_widget._arrays import Array, Floats, Ints

LN_GAMMA_HALF = float(gammaln(0.5))
# Most counts are small, and looking one up is ten times quicker than working it out.
_SMALL_TERMS = gammaln(np.arange(4096) + 0.5) - LN_GAMMA_HALF


def count_terms(counts: Ints, n: int) -> Floats:
    """lnΓ(n_k + ½) − lnΓ(½) for each bin. An empty bin gives zero, so it can be left out."""
    terms: Floats = _SMALL_TERMS.take(counts, mode="clip")
    if n >= len(_SMALL_TERMS):
        large = counts >= len(_SMALL_TERMS)
        terms[large] = gammaln(counts[large] + 0.5) - LN_GAMMA_HALF
    return terms


def log_posterior(n: int, m: Any, summed_terms: Any) -> Floats:
    """log p(M) = N log M + lnΓ(M/2) − lnΓ(N + M/2) + Σ [lnΓ(n_k + ½) − lnΓ(½)].

    It is relative to M = 1, which is given its exact value of zero.
    """
    value = n * np.log(m) + gammaln(m / 2) - gammaln(n + m / 2) + summed_terms
    return np.where(m == 1, 0.0, value)


def log_likelihood_gain(n: int, m: Any, summed_n_log_n: Any) -> Any:
    """How much better M bins fit than one, at their best masses: Σ n_k log(n_k M / N)."""
    return summed_n_log_n + n * np.log(m / n)


def fit_and_penalty(counts: Ints) -> tuple[float, float]:
    """One histogram's log posterior, split into the gain in fit and the Occam penalty."""
    n, m = int(counts.sum()), counts.size
    gain = 0.0 if m == 1 else float(log_likelihood_gain(n, m, xlogy(counts, counts).sum()))
    return gain, gain - float(log_posterior(n, m, count_terms(counts, n).sum()))


def normalise(log_p: Floats) -> Floats:
    relative: Floats = np.exp(log_p - log_p.max())
    relative /= relative.sum()
    return relative


def mass_moments(counts: Array, n: int, m: Any) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each mass, which is Beta(n_k + ½, N − n_k + (M − 1)/2)."""
    inside, total = counts + 0.5, n + m / 2
    return inside / total, np.sqrt(inside * (total - inside) / (total + 1)) / total


def mass_interval(counts: Array, level: float) -> tuple[Floats, Floats]:
    """The central credible interval of each mass."""
    if counts.size == 1:
        return np.ones(counts.shape), np.ones(counts.shape)
    inside = counts + 0.5
    outside, tail = inside.sum() - inside, (1 - level) / 2
    return betaincinv(inside, outside, tail), betaincinv(inside, outside, 1 - tail)


def mass_entropy(counts: Array) -> tuple[float, float]:
    """The mean and standard deviation of H = −Σ π_k log π_k under the Dirichlet posterior.

    The second moment is the usual sum of E[π_j π_k log π_j log π_k], here centred on the mean
    so that large samples lose no digits.
    """
    a = counts.ravel() + 0.5
    total = a.sum()
    surprise = digamma(total + 1) - digamma(a + 1)
    mean = float(a @ surprise / total)
    between = a @ (surprise - mean) ** 2 / total
    within = a @ ((a + 1) * polygamma(1, a + 1)) / total - (total + 1) * polygamma(1, total + 1)
    return mean, math.sqrt(max(between + within, 0.0) / (total + 1))


def rounding_limit(multiplicities: Ints) -> float:
    """The log posterior as M → ∞: Σ log (2n_p − 1)!! over the distinct values."""
    repeats = multiplicities[multiplicities > 1]
    return float((repeats * math.log(2) + gammaln(repeats + 0.5) - LN_GAMMA_HALF).sum())


def credible_set(probability: Floats, level: float) -> Ints:
    """The most probable M, taken until they hold `level` of the posterior, in ascending order."""
    order = np.argsort(-probability, kind="stable")
    needed = np.cumsum(probability[order]).searchsorted(level) + 1
    return np.sort(order[:needed]) + 1
