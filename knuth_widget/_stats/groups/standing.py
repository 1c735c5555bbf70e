"""The bins in which a group's share clearly differs from the other groups'."""

import numpy as np
from scipy.special import chdtri, xlogy

from knuth_widget._arrays import Array, Floats, Ints

# The chance that a histogram marks any bin in which the groups have the same share.
FALSE_MARKS = 0.05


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
