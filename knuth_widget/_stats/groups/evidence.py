"""The Bayes factor that groups differ, from a table of their counts in cells of pooled rank.

If the groups share one density, a value's rank says nothing about its label. Each factor here is
the probability of the labels if their odds change with the rank, over that if they do not.
"""

import math

import numpy as np
from scipy.special import gammaln, log_softmax, logsumexp

from knuth_widget._arrays import Array, Floats
from knuth_widget._stats.groups.ranks import (
    each_against_rest,
    even_cuts,
    finest_cuts,
    merged,
    midranks,
)

# Jeffreys' "strong" evidence, as a logarithm.
STRONG = math.log(10)
# The prior probability that a difference is smooth, as a change of level, spread or skew is.
SMOOTH_PRIOR = 0.8
# The highest degree of a smooth difference, and its prior probability: low ones are commonest.
DEGREE_PRIORS = {1: 0.4, 2: 0.3, 4: 0.2, 8: 0.1}
# The prior spread of each degree's term between two groups, in log odds per standard deviation of
# the polynomial. A Gaussian shifted by 0.1σ, 0.3σ or 1σ has about these at degree 1.
EFFECT_SIZES = np.array([0.1, 0.3, 1.0])
# The prior spread of a group's overall log odds. It cancels in the factor, and keeps it finite.
LEVEL_SIZE = 10.0
# The weight, in values, of the prior that a cell has the groups' overall shares: from a cell that
# one group may have to itself, to one that differs by a few percent.
CONCENTRATIONS = np.array([1.0, 10.0, 100.0])
# The numbers of cells in which a fine difference is looked for, besides the finest.
FINE_CELLS = (8, 32)
# Newton's method stops when a step promises less than this many nats for each thousand values.
SETTLED_NATS = 1e-9
# It needs about five steps, and thirty for groups that do not overlap.
MOST_STEPS = 100


def log_bayes_factors(table: Array) -> tuple[float, Floats]:
    """That the groups differ, and for each group, that it differs from the rest.

    With more than two groups the first is the mean of two factors: that all differ, and that one
    does. The cost of a density for each would otherwise hide a single odd group among many.
    """
    table = table[:, table.any(axis=0)]
    if table.shape[1] < 2:
        return 0.0, np.zeros(len(table))
    ranks = midranks(table.sum(axis=0))
    all_differ = _log_factors(table[None], ranks)[0]
    if len(table) == 2:
        return float(all_differ), np.full(2, all_differ)
    each = _log_factors(each_against_rest(table), ranks)
    return float(_log_mean(np.array([all_differ, _log_mean(each)]))), each


def _log_factors(tables: Array, ranks: Floats) -> Floats:
    """One for each of a stack of tables that have the same pooled counts."""
    finest = merged(tables, ranks, finest_cuts(tables[0].sum()))
    coarser = (merged(tables, ranks, even_cuts(m)) for m in FINE_CELLS)
    fine = _log_mean(np.array([fine_log_factors(each) for each in (*coarser, finest)]))
    smooth = smooth_log_factors(finest)
    return np.logaddexp(smooth + math.log(SMOOTH_PRIOR), fine + math.log(1 - SMOOTH_PRIOR))


def smooth_log_factors(tables: Floats) -> Floats:
    """The log odds of each label are a polynomial of the rank, with Gaussian coefficients."""
    basis = _polynomials(tables[0].sum(axis=0), max(DEGREE_PRIORS))
    level = LEVEL_SIZE * basis[None, :, :1]
    no_difference = _log_evidence(tables, level)[:, 0]
    # Each group has its own coefficient, so that of one has half the variance of a difference.
    terms = basis[:, 1:] * (EFFECT_SIZES / math.sqrt(2))[:, None, None]
    designs = np.concatenate([level.repeat(len(terms), axis=0), terms], axis=2)
    by_degree = [
        _log_mean(_log_evidence(tables, designs[..., : degree + 1]).T) + math.log(prior)
        for degree, prior in DEGREE_PRIORS.items()
    ]
    return np.asarray(logsumexp(by_degree, axis=0) - no_difference)


def fine_log_factors(tables: Floats) -> Floats:
    """Cells have label shares of their own, from a Dirichlet prior around the overall ones.

    Either every cell does, as when one group is rounded more coarsely; or about one does, as when
    one group has a spike; or all the values beyond some cell do, as when one group has a tail.
    """
    by_cell, odds = own_shares(tables, tables), 1 / tables.shape[2]
    few = np.logaddexp(0, by_cell + math.log(odds)) - math.log1p(odds)
    tails = np.concatenate([tables.cumsum(axis=2), tables[..., ::-1].cumsum(axis=2)], axis=2)
    any_tail = _log_mean(np.moveaxis(own_shares(tails, tables), 2, 0))
    return _log_mean(np.concatenate([by_cell.sum(axis=2), few.sum(axis=2), any_tail]))


def own_shares(counts: Floats, tables: Floats) -> Floats:
    """The log factor that a cell of `counts` has shares of its own, around those of `tables`.

    Its axes are the concentration, the table and the cell.
    """
    sizes, weight = tables.sum(axis=2, keepdims=True), CONCENTRATIONS[:, None, None]
    shares = sizes / sizes.sum(axis=1, keepdims=True)
    prior = weight[..., None] * shares
    terms = gammaln(counts + prior) - gammaln(prior) - counts * np.log(shares)
    return np.asarray(terms.sum(axis=2) + gammaln(weight) - gammaln(counts.sum(1) + weight))


def _polynomials(pooled: Floats, degree: int) -> Floats:
    """A column for each degree, orthonormal over the values. Without ties they are Legendre's."""
    root = np.sqrt(pooled / pooled.sum())[:, None]
    legendre = np.polynomial.legendre.legvander(2 * midranks(pooled) - 1, degree)
    return np.asarray(np.linalg.qr(legendre[:, : len(pooled)] * root)[0] / root)


def _log_evidence(tables: Floats, designs: Floats) -> Floats:
    """The log probability of the labels, for each table (rows) and each design (columns).

    This is a multinomial logistic regression on the design's columns, whose coefficients have
    standard normal priors and are integrated out by Laplace's method. The score test's closed form
    is quicker, but one value of a small group in a rare cell gives it any size.
    """
    counts, (groups, terms) = tables[:, None], (tables.shape[1], designs.shape[2])
    pooled, across = counts.sum(axis=2, keepdims=True), designs.transpose(0, 2, 1)
    offsets = np.log(counts.sum(axis=3, keepdims=True))
    stack, own = (len(tables), len(designs)), np.arange(groups)

    def at(coefficients: Floats) -> tuple[Floats, Floats]:
        log_shares = log_softmax(offsets + coefficients @ across, axis=2)
        return (counts * log_shares).sum((2, 3)) - (coefficients**2).sum((2, 3)) / 2, log_shares

    coefficients = np.zeros((*stack, groups, terms))
    height, log_shares = at(coefficients)
    tolerance = SETTLED_NATS * max(1, pooled.sum() / len(tables) / 1000)
    for _ in range(MOST_STEPS):
        shares = np.exp(log_shares)
        slope = ((counts - pooled * shares) @ designs - coefficients).reshape(*stack, -1, 1)
        spread = shares[..., None, :] * across[:, None]
        flat = spread.reshape(*stack, groups * terms, -1)
        blocks = (-(flat * pooled) @ flat.swapaxes(2, 3)).reshape(*stack, groups, terms, groups, -1)
        diagonal = (spread * pooled[..., None, :]) @ designs[:, None]
        blocks[:, :, own, :, own] += np.moveaxis(diagonal, 2, 0)
        curvature = blocks.reshape(*stack, groups * terms, -1) + np.eye(groups * terms)
        step = np.linalg.solve(curvature, slope)
        promised = (step * slope).sum((2, 3))
        if promised.max() < tolerance:
            break
        step = step.reshape(coefficients.shape)
        # Halve each step that overshoots.
        while (is_lower := (tried := at(coefficients + step))[0] < height - tolerance).any():
            step[is_lower] /= 2
        coefficients, (height, log_shares) = coefficients + step, tried
    return np.asarray(height - np.linalg.slogdet(curvature)[1] / 2)


def _log_mean(logs: Floats) -> Floats:
    return np.asarray(np.logaddexp.reduce(logs, axis=0) - math.log(len(logs)))
