"""The edges that bins of variable width may choose from."""

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.grids.span import MOST_POINTS, Span
from knuth_widget._stats.samples.sample import Sample

# The lattice starts from this many equal cells, each a pixel or two wide. Time grows as the square.
CELLS = 256
# The constants below were chosen by hand, and benchmarks/accuracy.py measures their effect.

# A cell is *crowded*, and may hide a shape of its own, with over this share of the distinct values.
CROWDED_SHARE = 1 / 32
# A crowded cell also has more distinct values than this.
FEWEST_CROWDED = 16
# Each round cuts every crowded cell into this many.
CROWDED_PARTS = 4
MOST_ROUNDS = 5
# A *step* is a jump in the density. It is judged from this many cells on each side of a cell.
STEP_REACH_CELLS = 3
# One side must hold this many times as much as the other ...
STEP_RATIO = 2
# ... and more by this many standard deviations.
STEP_SIGMAS = 4.5
# A cell with a step is cut into this many, since an edge there can be placed very exactly.
STEP_PARTS = 8
# Only this many of the clearest steps are cut.
MOST_STEPS = 10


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
        if not len(crowded) or len(edges) + (CROWDED_PARTS - 1) * len(crowded) > 2 * cells:
            break
        edges = np.union1d(edges, _cuts(span, edges[crowded], edges[crowded + 1], CROWDED_PARTS))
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
    sums = np.convolve(held, np.ones(STEP_REACH_CELLS), "valid")
    before, after = sums[: -STEP_REACH_CELLS - 1], sums[STEP_REACH_CELLS + 1 :]
    low, high = np.minimum(before, after), np.maximum(before, after)
    sigmas = (high - low) / np.sqrt(high + low + 1)
    is_step = (
        (sigmas > STEP_SIGMAS) & (high > STEP_RATIO * low) & (high <= STEP_REACH_CELLS * crowded)
    )
    found = np.flatnonzero(is_step)
    return found[np.argsort(-sigmas[found])[:MOST_STEPS]] + STEP_REACH_CELLS


def _cuts(span: Span, lefts: Floats, rights: Floats, parts: int) -> Floats:
    drawn = np.linspace(span.transform.forward(lefts), span.transform.forward(rights), parts + 1)
    cuts: Floats = span.transform.inverse(drawn[1:-1])
    if span.grid is not None and span.points < MOST_POINTS:
        cuts = span.grid.between_points(cuts)
        lefts, rights = lefts + span.grid.step / 2, rights - span.grid.step / 2
    return cuts[(cuts > lefts) & (cuts < rights)]
