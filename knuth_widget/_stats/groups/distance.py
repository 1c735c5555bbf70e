"""How far apart groups are: the share of one that would have to move to match another."""

import math

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._stats import posterior
from knuth_widget._stats.groups.evidence import CONCENTRATIONS, STRONG, own_shares
from knuth_widget._stats.groups.ranks import even_cuts, merged, midranks

# The numbers of bins that are tried, besides the cells themselves. Even ones have an edge at the
# median, where shifted groups cross.
BINS_TRIED = (2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 64)
# The smaller group has at least this many values to a bin. With fewer, edges that follow its own
# ranks would fit its noise. Tuned on Gaussian groups of 5 to 100 that do not differ.
FEWEST_PER_BIN = 10


def total_variation(one: Array, other: Array) -> float:
    """Half the summed difference between two posterior mean histograms on the same bins."""
    masses = [posterior.mass_moments(each, each.sum(), len(each))[0] for each in (one, other)]
    return float(np.abs(masses[0] - masses[1]).sum() / 2)


def distance(one: Array, other: Array) -> float:
    """`total_variation`, once fine cells are joined into the most probable bins of equal rank.

    Noise alone would part two histograms with many bins. Both groups weigh the same in the ranks,
    so that a small one gets bins of its own. Counts may be fractions.
    """
    is_held = (one > 0) | (other > 0)
    pair = np.array([one[is_held], other[is_held]], dtype=np.float64)
    sizes = pair.sum(axis=1, keepdims=True)
    ranks, most = midranks((pair / sizes).sum(axis=0)), max(2, sizes.min() / FEWEST_PER_BIN)
    tried = [merged(pair, ranks, even_cuts(m)) for m in BINS_TRIED if m <= most]
    tried += [pair] if pair.shape[1] <= most else []
    return total_variation(*max((t for t in tried if t.shape[1] > 1), key=_score, default=pair))


def fine_distance(pair: Floats) -> float:
    """The total variation in the cells themselves, or zero without strong evidence of any there.

    Groups can be lumpy in different places and yet alike in all wide bins. Each cell's shares are
    posterior means, drawn towards the overall ones, so that most of the noise is not counted.
    """
    factors = own_shares(pair[None], pair[None])[:, 0].sum(axis=1)
    if factors.max() <= STRONG + math.log(len(factors)):
        return 0.0
    weight, pooled = CONCENTRATIONS[factors.argmax()], pair.sum(axis=0)
    prior = weight * pair.sum(axis=1, keepdims=True) / pair.sum()
    expected = pooled * (pair + prior) / (pooled + weight)
    one, other = expected / expected.sum(axis=1, keepdims=True)
    return float(np.abs(one - other).sum() / 2)


def _score(pair: Floats) -> float:
    """The joint log posterior of the bins, whose widths are their shares of all the values."""
    sizes, narrowness = pair.sum(axis=1), -pair @ np.log(pair.sum(axis=0) / pair.sum())
    terms = posterior.count_terms(pair, sizes.sum()).sum(axis=1)
    return float(posterior.log_posterior(sizes, pair.shape[1], terms, narrowness).sum())
