"""Whether counts in a row of cells jump at a place, or only rise steeply there.

The square root of a count has a standard deviation of ½ whatever its size, so the roots are fitted
by least squares. Every curve is a straight line plus two terms, so none wins by being freer.
"""

import math
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Floats, Ints

# Lengths are in units of x, a window's width.
_WIDTHS = np.array([0.25, 0.35, 0.5, 0.7, 1, 1.5])  # Of the smooth ramps and bumps. From 1, gentle.
_CENTRES = np.linspace(-2, 2, 11)  # Their distances from the place, in their own widths.
_REACHES = np.array([0.5, 0.75, 1, 1.25, 1.5, 2])  # How far from a threshold bunching may reach.
_TERMS = 4  # Of every curve: a line has two.


class JumpGains(NamedTuple):
    """The log likelihoods by which the best jump beats the best gentle and the best steep curve."""

    over_gentle: float
    over_steep: float
    # The variance that the jump leaves, as a multiple of what chance would.
    noise: float


def jump_evidence(counts: Ints, x: Floats) -> JumpGains:
    """For a jump at x = 0, where `x` are the cells' middles."""
    roots, is_over = np.sqrt(counts + 3 / 8), x > 0
    away = np.abs(x) / _REACHES[:, None]
    fading = np.concatenate([np.exp(-away), away < 1])
    firsts = np.concatenate([fading * is_over, [is_over, is_over, is_over]])
    seconds = np.concatenate([fading * ~is_over, [is_over * x, x**2, x**3]])
    sharp = float(_misfits(roots, x, firsts, seconds).min())
    scaled = (x / _WIDTHS[:, None, None] - _CENTRES[:, None]).reshape(-1, len(x))
    shapes = np.concatenate([np.tanh(scaled), np.exp(-(scaled**2) / 2), [x**2]])
    is_gentle = np.append(np.tile(np.repeat(_WIDTHS >= 1, len(_CENTRES)), 2), True)
    # A steep shape times x would be a dip beside a pile, which is bunching and no slope.
    smooth = _misfits(roots, x, shapes, np.where(is_gentle[:, None], shapes * x, x**2))
    gentle, steep = ((float(each.min()) - sharp) / 2 for each in (smooth[is_gentle], smooth))
    free = max(len(x) - _TERMS, 1)
    # A misfit within one standard deviation of what chance gives is no sign of lumps.
    return JumpGains(gentle, steep, max(1.0, sharp / (free + math.sqrt(2 * free))))


def _misfits(roots: Floats, x: Floats, firsts: Floats, seconds: Floats) -> Floats:
    """For each pair of terms, the least χ² of a line plus a multiple of each."""
    bases = np.stack(np.broadcast_arrays(1.0, x, firsts, seconds), axis=1)
    # The small addition keeps a pair of terms that coincide from being an error.
    normal = bases @ bases.transpose(0, 2, 1) + 1e-9 * np.eye(_TERMS)
    fitted = np.linalg.solve(normal, (bases @ roots)[..., None]).transpose(0, 2, 1) @ bases
    return np.asarray(4 * np.square(fitted[:, 0] - roots).sum(axis=1))
