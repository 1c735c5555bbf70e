"""The statistics of groups by a loop over `np.histogram`. It shares no code with the package."""

from math import lgamma, log

import numpy as np


def score(counts, edges):
    n, m, shares = counts.sum(), len(counts), np.diff(edges) / (edges[-1] - edges[0])
    terms = (
        lgamma(c + 0.5) - lgamma(0.5) - c * log(s) for c, s in zip(counts, shares, strict=True)
    )
    return lgamma(m / 2) - lgamma(n + m / 2) + sum(terms)


def curve(groups, edges_for, last, weights=None):
    """For M = 1 to `last`: the sum of the groups' scores."""
    pairs = list(zip(groups, weights or [None] * len(groups), strict=True))
    all_edges = map(edges_for, range(1, last + 1))
    return np.array(
        [sum(score(np.histogram(x, e, weights=w)[0], e) for x, w in pairs) for e in all_edges]
    )


def equal_edges(groups):
    pooled = np.concatenate(groups)
    return lambda m: np.linspace(pooled.min(), pooled.max(), m + 1)


def assert_same(one, other):
    assert (one.bins, list(one.histograms)) == (other.bins, list(other.histograms))
    np.testing.assert_allclose(one.log_bayes_factor, other.log_bayes_factor, atol=1e-6)
    np.testing.assert_allclose(one.distance, other.distance)
    for mine, theirs in zip(one.histograms.values(), other.histograms.values(), strict=True):
        np.testing.assert_allclose(mine.counts, theirs.counts)
