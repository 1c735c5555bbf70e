"""Uniform noise over a grid step or a heap's own stretch, added to a copy of the values."""

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.counting import blocks
from knuth_widget._stats.samples.spread import Parts, Spread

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
    rng = np.random.default_rng(seed)
    is_too_many = counts.sum() > max(MAX_SINGLE_DRAWS, 4 * len(values))
    if spread is None and not is_too_many:
        noisy = np.repeat(values, counts.astype(np.intp, copy=False))
        for block in blocks(len(noisy)):
            noisy[block] += (rng.random(len(noisy[block])) - 0.5) * step
        return noisy, None
    whole = Parts(np.arange(len(values)), values, counts, np.full(len(values), step))
    parts = whole if spread is None else spread.parts(values, counts, step, rng)
    if is_too_many:
        part, offsets, weights = _halved(parts.counts, rng)
    else:
        order = parts.source.argsort(kind="stable")
        part, weights = order.repeat(parts.counts[order]), None
        offsets = rng.random(len(part))
    noisy = parts.centres[part] + (offsets - 0.5) * parts.widths[part]
    sources = values[parts.source[part]]
    return noisy if spread is None else spread.blurred(noisy, sources, rng), weights


def dither_chunk(values: Floats, index: int, *, step: float, seed: int) -> Floats:
    """Each chunk has its own stream of noise, so the order of work does not matter."""
    return values + (np.random.default_rng([seed, index]).random(len(values)) - 0.5) * step


def _halved(counts: Ints, rng: np.random.Generator) -> tuple[Ints, Floats, Ints]:
    """Halve each part again and again, splitting its count by fair coin tosses.

    That is the exact law of uniform noise down to the last cells. Giving a part cells in proportion
    to √count makes their coarseness equally slight against sampling noise everywhere. Gives each
    cell's part, a place in that from 0 to 1, and its count.
    """
    root = np.sqrt(counts)
    cells = np.minimum(SPREAD_POINTS * root / root.sum(), counts)
    halvings = np.log2(np.maximum(cells, 1)).astype(np.int8)
    part, left, width, found = np.arange(len(counts)), np.zeros(len(counts)), 1.0, []
    while len(part):
        done = (width * 2.0 ** halvings[part] <= 1) | (counts == 1)
        found.append((part[done], left[done] + width * rng.random(done.sum()), counts[done]))
        part, left, counts, width = part[~done], left[~done], counts[~done], width / 2
        lower = rng.binomial(counts, 0.5)
        counts = np.concatenate([lower, counts - lower])
        held = counts > 0
        left = np.concatenate([left, left + width])[held]
        part, counts = np.tile(part, 2)[held], counts[held]
    parts, places, weights = map(np.concatenate, zip(*found, strict=True))
    return parts, places, weights
