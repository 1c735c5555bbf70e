"""The density averaged over the number of bins."""

from itertools import chain

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._stats.curves.search import Search

# An M less probable than this changes no digit that matters, and most M are.
NEGLIGIBLE_PROBABILITY = 1e-15
# Histograms are quicker to make together, and this many of any size take little memory.
BATCH_HISTOGRAMS = 64


def averaged_density(
    search: Search, z: Floats, least: float = NEGLIGIBLE_PROBABILITY
) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the density at `z`, which are zero outside the range.

    The variance is the mean variance within each M plus the variance between their means.
    """
    span, probability = search.curve.span, search.probability
    mean, spread, total = np.zeros(z.shape), np.zeros(z.shape), 0.0
    ms = (np.flatnonzero(probability > least) + 1).tolist()
    batches = (
        search.curve.histograms(ms[i : i + BATCH_HISTOGRAMS])
        for i in range(0, len(ms), BATCH_HISTOGRAMS)
    )
    for bins, counts in chain.from_iterable(batches):
        which = bins.index(z)
        height, std = (each[which] for each in bins.heights(counts, search.sample.variances(bins)))
        weight = probability[len(bins) - 1]
        total += weight
        shift = height - mean
        mean += weight / total * shift
        # Roots are added by `hypot`, since a height's square may be more than a float can hold.
        own = np.hypot(std, shift * np.sqrt(1 - weight / total))
        spread = np.hypot(spread, np.sqrt(weight) * own)
    inside = np.where(np.isnan(z), np.nan, (z >= span.lo) & (z <= span.hi))
    return mean * inside, spread / np.sqrt(total) * inside
