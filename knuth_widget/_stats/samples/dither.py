"""Uniform noise of one grid step, added to a copy of the values."""

import numpy as np

from knuth_widget._arrays import Floats, Ints

# Up to this many values each get their own draw. Past it, that would take hundreds of MB,
# however few distinct values there are.
MAX_SINGLE_DRAWS = 10_000_000
# Larger samples are shared out among about this many points instead.
SPREAD_POINTS = 2**20
BLOCK = 2**16


def dither(values: Floats, counts: Ints, step: float, seed: int) -> tuple[Floats, Ints | None]:
    """Dither distinct values that occur `counts` times. Gives new values, perhaps with weights.

    Working from the tally makes the result independent of the order and the container.
    """
    rng = np.random.default_rng(seed)
    if counts.sum() > max(MAX_SINGLE_DRAWS, 4 * len(values)):
        return _spread(values, counts, step, rng)
    noisy = np.repeat(values, counts.astype(np.intp, copy=False))
    for start in range(0, len(noisy), BLOCK):
        block = noisy[start : start + BLOCK]
        block += (rng.random(len(block)) - 0.5) * step
    return noisy, None


def dither_chunk(values: Floats, index: int, *, step: float, seed: int) -> Floats:
    """Each chunk has its own stream of noise, so the order of work does not matter."""
    return values + (np.random.default_rng([seed, index]).random(len(values)) - 0.5) * step


def _spread(
    values: Floats, counts: Ints, step: float, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """Halve each value's cell again and again, splitting its count by fair coin tosses.

    That is the exact law of uniform noise down to the last cells. Giving a value cells in
    proportion to √count makes their coarseness equally slight against sampling noise everywhere.
    """
    root = np.sqrt(counts)
    cells = np.minimum(SPREAD_POINTS * root / root.sum(), counts)
    halvings = np.log2(np.maximum(cells, 1)).astype(np.int8)
    left, width = values - step / 2, step
    points, weights = [], []
    while len(left):
        done = (halvings == 0) | (counts == 1)
        points.append(left[done] + width * rng.random(done.sum()))
        weights.append(counts[done])
        left, counts, halvings, width = left[~done], counts[~done], halvings[~done] - 1, width / 2
        lower = rng.binomial(counts, 0.5)
        counts = np.concatenate([lower, counts - lower])
        held = counts > 0
        left = np.concatenate([left, left + width])[held]
        counts, halvings = counts[held], np.tile(halvings, 2)[held]
    return np.concatenate(points), np.concatenate(weights)
