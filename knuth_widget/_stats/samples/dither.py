"""Uniform noise over a grid step or a heap's own stretch, added to a copy of the values."""

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.counting import blocks
from knuth_widget._stats.samples.spread import Spread

# Up to this many values each get their own draw. Past it, that would take hundreds of MB,
# however few distinct values there are.
MAX_SINGLE_DRAWS = 10_000_000
# Larger samples are shared out among about this many points instead.
SPREAD_POINTS = 2**20


def dither(
    values: Floats, counts: Ints, step: float, seed: int, spread: Spread | None = None
) -> tuple[Floats, Ints | None]:
    """Dither distinct values that occur `counts` times. Gives new values, perhaps with weights.

    Working from the tally makes the result independent of the order and the container. Without
    weights, the rows keep their order.
    """
    rng, widths = np.random.default_rng(seed), np.broadcast_to(step, len(values))
    if spread is not None:
        parts = spread.parts(values, counts, step, rng)
        order = parts.source.argsort(kind="stable")
        values, counts, widths = parts.centres[order], parts.counts[order], parts.widths[order]
    weights = None
    if counts.sum() > max(MAX_SINGLE_DRAWS, 4 * len(values)):
        noisy, weights = _halved(values, counts, widths, rng)
    else:
        rows = counts.astype(np.intp, copy=False)
        noisy = np.repeat(values, rows)
        widths = np.broadcast_to(step, len(noisy)) if spread is None else np.repeat(widths, rows)
        for block in blocks(len(noisy)):
            noisy[block] += (rng.random(len(noisy[block])) - 0.5) * widths[block]
    return noisy if spread is None else spread.blurred(noisy, rng), weights


def dither_chunk(values: Floats, index: int, *, step: float, seed: int) -> Floats:
    """Each chunk has its own stream of noise, so the order of work does not matter."""
    return values + (np.random.default_rng([seed, index]).random(len(values)) - 0.5) * step


def _halved(
    values: Floats, counts: Ints, width: Floats, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """Halve each value's cell again and again, splitting its count by fair coin tosses.

    That is the exact law of uniform noise down to the last cells. Giving a value cells in
    proportion to √count makes their coarseness equally slight against sampling noise everywhere.
    """
    root = np.sqrt(counts)
    cells = np.minimum(SPREAD_POINTS * root / root.sum(), counts)
    halvings = np.log2(np.maximum(cells, 1)).astype(np.int8)
    left = values - width / 2
    points, weights = [], []
    while len(left):
        done = (halvings == 0) | (counts == 1)
        points.append(left[done] + width[done] * rng.random(done.sum()))
        weights.append(counts[done])
        left, counts = left[~done], counts[~done]
        halvings, width = halvings[~done] - 1, width[~done] / 2
        lower = rng.binomial(counts, 0.5)
        counts = np.concatenate([lower, counts - lower])
        held = counts > 0
        left = np.concatenate([left, left + width])[held]
        counts, halvings, width = counts[held], np.tile(halvings, 2)[held], np.tile(width, 2)[held]
    return np.concatenate(points), np.concatenate(weights)
