"""Whether groups differ, and in which bins."""

import math

import numpy as np
from scipy.special import chdtri, gammaln, logsumexp, xlogy

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._stats import counting, posterior

# Jeffreys' "strong". Below it no bin is marked, so that the marks never contradict the words.
STRONG = math.log(10)
# The chance that a histogram marks any bin in which the groups have the same share.
FALSE_MARKS = 0.05
# Among more groups than this, the cost of a density for each would hide a single odd one.
FEW_GROUPS = 4
# With fewer values of a group to a bin than this, chance alone can give a large factor ...
FEWEST_PER_BIN = 10
# ... so it is divided by what chance gives, and by this, which keeps false alarms under 1%.
SPARSE_MARGIN = 2


def log_bayes_factor(factors: Floats) -> float:
    """The mean of rows of factors, from their logarithms, over M ≥ 2. One bin tells nothing."""
    each = factors[:, 1:]
    return float(logsumexp(each) - math.log(each.size)) if each.size else 0.0


def count_score(counts: Array, ms: Ints) -> Floats:
    """The log posterior of each M, without the term of the bins' widths."""
    n = counts[: ms[0]].sum()
    terms = np.add.reduceat(posterior.count_terms(counts, n), counting.starts(ms))
    return posterior.log_posterior(n, ms, terms, 0)


def lone_scores(counts: Array, own: Floats, sizes: Array, ms: Ints) -> Floats:
    """The score with one density for a group and one for the rest, averaged over which group.

    `own` has each group's `count_score`.
    """
    pooled, n = counts.sum(axis=0), sizes.sum()
    scores = [
        score
        + count_score(pooled - mine, ms)
        - allowance_for_chance(pooled, np.array([size, n - size]), ms)
        for mine, score, size in zip(counts, own, sizes, strict=True)
    ]
    return np.asarray(logsumexp(scores, axis=0) - math.log(len(scores)))


def is_sparse(sizes: Array, ms: Ints) -> Mask:
    """By the mean size of all but the largest group, which can only be compared with those."""
    return np.asarray((sizes.sum() - sizes.max()) / (len(sizes) - 1) < FEWEST_PER_BIN * ms)


def allowance_for_chance(pooled: Array, sizes: Array, ms: Ints) -> Floats:
    """What to take off each M's log factor, given the pooled counts end to end.

    Separate densities add up to a flatter one than the prior expects of a single density. So small
    groups would seem to differ merely because their pooled counts are flat. That gain is the mean
    factor over all shuffles of the labels: the probability of the pooled counts under separate
    densities over that under one. The first is close to a Dirichlet-multinomial of equal variance.
    """
    if not (sparse := is_sparse(sizes, ms)).any():
        return np.zeros(len(ms))
    n, starts = float(sizes.sum()), counting.starts(ms)

    def log_probability(prior: Floats) -> Floats:
        each = np.repeat(prior / ms, ms)
        terms = np.add.reduceat(gammaln(pooled + each) - gammaln(each), starts)
        return np.asarray(terms + gammaln(prior) - gammaln(n + prior))

    # The variance of a pooled count over the binomial one. For groups of one value it is 1.
    spread = np.maximum(((sizes / n) @ sizes + ms / 2) / (1 + ms / 2), 1 + 1e-6)
    gain = log_probability((n - spread) / (spread - 1)) - log_probability(ms / 2)
    return np.asarray((np.maximum(gain, 0) + math.log(SPARSE_MARGIN)) * sparse)


def standing(counts: Array, ms: Ints) -> Array:
    """+1 where a group has clearly more of its values in a bin than the others have, −1 for fewer.

    That is the likelihood-ratio test of each 2 × 2 table, with Bonferroni's correction for the
    number of tables. `counts` has a row for each group, with the bins of each M end to end.
    """
    sizes = counts[:, : ms[0]].sum(axis=1, keepdims=True).astype(np.float64)
    total, pooled = sizes.sum(), counts.sum(axis=0)
    inside, others = counts, pooled - counts
    gain = _fit(inside, sizes) + _fit(others, total - sizes) - _fit(pooled, total)
    # With two groups, each one's table is the other's.
    tables = ms * (len(counts) if len(counts) > 2 else 1)
    is_clear = 2 * gain > np.repeat(chdtri(1, FALSE_MARKS / tables), ms)
    return np.asarray(np.sign(inside / sizes - pooled / total) * is_clear, dtype=np.int8)


def _fit(inside: Array, n: Array | float) -> Floats:
    """The binomial log likelihood at its best share. Weights may leave a count a hair outside."""
    inside = np.clip(inside, 0, n)
    return np.asarray(xlogy(inside, inside / n) + xlogy(n - inside, 1 - inside / n))
