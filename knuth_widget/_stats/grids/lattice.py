"""The edges that bins of variable width may choose from."""

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.grids.span import MOST_POINTS, Span
from knuth_widget._stats.samples.sample import Sample

# A cell is then a pixel or two wide. Time grows as the square of this for each M.
CELLS = 256
# A cell with this share of the distinct values, and at least so many, hides a shape of its own ...
CROWDED_SHARE, FEWEST_CROWDED = 1 / 32, 16
# ... so it is cut into this many, again and again, up to this often.
PARTS, MOST_ROUNDS = 4, 5
# A cell holds a step if so many cells on its two sides differ by this factor and this many sigmas.
STEP_REACH, STEP_RATIO, STEP_SIGMAS = 3, 2, 4.5
# An edge at a step can be placed far better than to one cell. The clearest are cut into this many.
MOST_STEPS, STEP_PARTS = 10, 8


def lattice(sample: Sample, span: Span, cells: int = CELLS) -> Floats:
    """Cells that are equal on the span's axis, cut finer where they are crowded or hold a step.

    Only distinct values are counted. Counting repeats would put a needle at every tie.
    """
    edges = even = np.append(span.left_edges(np.array([min(cells, span.points)])), span.hi)
    held = _distinct_counts(sample, edges)
    most = max(CROWDED_SHARE * held.sum(), FEWEST_CROWDED)
    steps = _steps(held, most)
    for _ in range(MOST_ROUNDS):
        crowded = np.flatnonzero(held > most)
        if not len(crowded) or len(edges) + (PARTS - 1) * len(crowded) > 2 * cells:
            break
        edges = np.union1d(edges, _cuts(span, edges[crowded], edges[crowded + 1], PARTS))
        held = _distinct_counts(sample, edges)
    steps = steps[: (2 * cells + 1 - len(edges)) // (STEP_PARTS - 1)]
    return np.union1d(edges, _cuts(span, even[steps], even[steps + 1], STEP_PARTS))


def _distinct_counts(sample: Sample, edges: Floats) -> Ints:
    tally = sample.tally
    if tally is None:
        return np.diff(sample.below_any(edges[1:-1]), prepend=0, append=sample.n)
    return np.diff(tally[0].searchsorted(edges[1:-1]), prepend=0, append=len(tally[0]))


def _steps(held: Ints, crowded: float) -> Ints:
    """The cells across which the density jumps, clearest first. Crowded ones are cut anyway."""
    sums = np.convolve(held, np.ones(STEP_REACH), "valid")
    before, after = sums[: -STEP_REACH - 1], sums[STEP_REACH + 1 :]
    low, high = np.minimum(before, after), np.maximum(before, after)
    sigmas = (high - low) / np.sqrt(high + low + 1)
    is_step = (sigmas > STEP_SIGMAS) & (high > STEP_RATIO * low) & (high <= STEP_REACH * crowded)
    found = np.flatnonzero(is_step)
    return found[np.argsort(-sigmas[found])[:MOST_STEPS]] + STEP_REACH


def _cuts(span: Span, lefts: Floats, rights: Floats, parts: int) -> Floats:
    drawn = np.linspace(span.transform.forward(lefts), span.transform.forward(rights), parts + 1)
    cuts: Floats = span.transform.inverse(drawn[1:-1])
    if span.grid is not None and span.points < MOST_POINTS:
        steps = np.floor((cuts - span.grid.anchor) / span.grid.step)
        cuts = span.grid.anchor + (steps + 0.5) * span.grid.step
        lefts, rights = lefts + span.grid.step / 2, rights - span.grid.step / 2
    return cuts[(cuts > lefts) & (cuts < rights)]
