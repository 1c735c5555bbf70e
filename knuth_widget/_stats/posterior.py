"""The formulas of K. H. Knuth, "Optimal Data-Based Binning for Histograms".

N values fall into M bins with counts n_k and widths w_k, which span V. With Jeffreys' prior
(equation 14) the bins' masses are Dirichlet(n_k + ½). Equations are numbered as in
arXiv:physics/0605197.
"""

import math
from typing import Any

import numpy as np
from scipy.special import betaincinv, digamma, gammaln, polygamma, xlogy

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._stats.counting import blocks

LN_GAMMA_HALF = float(gammaln(0.5))
# Most counts are small, and looking one up is ten times quicker than working it out.
_SMALL_TERMS = gammaln(np.arange(4096) + 0.5) - LN_GAMMA_HALF


def count_terms(counts: Array, n: float) -> Floats:
    """lnΓ(n_k + ½) − lnΓ(½) for each bin. An empty bin gives zero, so it can be left out."""
    if counts.dtype.kind == "f":
        return np.asarray(gammaln(counts + 0.5) - LN_GAMMA_HALF)
    terms: Floats = _SMALL_TERMS.take(counts.astype(np.intp, copy=False), mode="clip")
    if n >= len(_SMALL_TERMS):
        large = counts >= len(_SMALL_TERMS)
        terms[large] = gammaln(counts[large] + 0.5) - LN_GAMMA_HALF
    return terms


def log_posterior(n: float, m: Any, summed_terms: Any, narrowness: Any = None) -> Floats:
    """log p = −Σ n_k log(w_k / V) + lnΓ(M/2) − lnΓ(N + M/2) + Σ [lnΓ(n_k + ½) − lnΓ(½)].

    `narrowness` is the first sum. For equal bins, the default, it is N log M, and this is
    equation 31. The result is relative to M = 1, which is given its exact value of zero.
    """
    narrowness = n * np.log(m) if narrowness is None else narrowness
    value = narrowness + gammaln(m / 2) - gammaln(n + m / 2) + summed_terms
    return np.where(m == 1, 0.0, value)


def log_likelihood_gain(n: float, m: Any, summed_n_log_n: Any) -> Any:
    """`gain_in_fit` for equal bins and many M at once: Σ n_k log(n_k M / N)."""
    return summed_n_log_n + n * np.log(m / n)


def gain_in_fit(counts: Array, narrowness: float) -> float:
    """The log likelihood (equation 10) at the best masses, less that of one bin."""
    return float(xlogy(counts, counts / counts.sum()).sum()) + narrowness


def normalise(log_p: Floats) -> Floats:
    relative: Floats = np.exp(log_p - log_p.max())
    relative /= relative.sum()
    return relative


def mass_moments(counts: Array, n: float, m: Any) -> tuple[Floats, Floats]:
    """The mean (equation 43) and standard deviation (from 46) of each mass.

    A mass is Beta(n_k + ½, N − n_k + (M − 1)/2), which is equation 39.
    """
    inside, total = counts + 0.5, n + m / 2
    return inside / total, np.sqrt(inside * (total - inside) / (total + 1)) / total


def mass_interval(counts: Array, level: float, effects: Any = 1) -> tuple[Floats, Floats]:
    """The central credible interval of each mass, from a sample `effects` times smaller."""
    if counts.size == 1:
        return np.ones(counts.shape), np.ones(counts.shape)
    inside, tail = counts / effects + 0.5, (1 - level) / 2
    outside = (counts.sum() - counts) / effects + (counts.size - 1) / 2
    return betaincinv(inside, outside, tail), betaincinv(inside, outside, 1 - tail)


def entropy(counts: Array, log_widths: Floats) -> tuple[float, float]:
    """The mean and standard deviation of H = −Σ π_k log(π_k / w_k) under the posterior.

    The second moment is the usual sum of E[π_j π_k log π_j log π_k], here centred on the mean
    so that large samples lose no digits.
    """
    a = counts + 0.5
    total = a.sum()
    surprise = digamma(total + 1) - digamma(a + 1) + log_widths
    mean = float(a @ surprise / total)
    between = a @ (surprise - mean) ** 2 / total
    within = a @ ((a + 1) * polygamma(1, a + 1)) / total - (total + 1) * polygamma(1, total + 1)
    return mean, math.sqrt(max(between + within, 0.0) / (total + 1))


def rounding_limit(multiplicities: Ints) -> float:
    """The log posterior as M → ∞: Σ log (2n_p − 1)!! over the distinct values (equation 55)."""
    repeats = multiplicities[multiplicities > 1]
    pieces = (repeats[block] for block in blocks(len(repeats)))
    return math.fsum((n * math.log(2) + gammaln(n + 0.5) - LN_GAMMA_HALF).sum() for n in pieces)


def credible_set(probability: Floats, level: float) -> Ints:
    """The most probable M, taken until they hold `level` of the posterior, in ascending order."""
    order = np.argsort(-probability, kind="stable")
    needed = np.cumsum(probability[order]).searchsorted(level) + 1
    return np.sort(order[:needed]) + 1
