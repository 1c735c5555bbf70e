"""The edges that bins of variable width may choose from."""

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._stats.sample import Sample
from knuth_widget._stats.span import MOST_POINTS, Span

# A cell is then a pixel or two wide. Time grows as the square of this for each M.
CELLS = 256
# A cell with this share of the distinct values, and at least so many, hides a shape of its own ...
CROWDED_SHARE, FEWEST_CROWDED = 1 / 32, 16
# ... so it is cut into this many, again and again, up to this often.
PARTS, MOST_ROUNDS = 4, 5


def lattice(sample: Sample, span: Span, cells: int = CELLS) -> Floats:
    """Cells that are equal on the span's axis, with the crowded ones cut finer.

    Only distinct values crowd a cell. Counting repeats would put a needle at every tie.
    """
    edges = np.append(span.left_edges(np.array([min(cells, span.points)])), span.hi)
    tally = sample.tally
    distinct = sample.n if tally is None else len(tally[0])
    for _ in range(MOST_ROUNDS):
        below = (
            sample.below_any(edges[1:-1]) if tally is None else tally[0].searchsorted(edges[1:-1])
        )
        held = np.diff(below, prepend=0, append=distinct)
        crowded = np.flatnonzero(held > max(CROWDED_SHARE * distinct, FEWEST_CROWDED))
        if not len(crowded) or len(edges) + (PARTS - 1) * len(crowded) > 2 * cells:
            break
        edges = np.union1d(edges, _cuts(span, edges[crowded], edges[crowded + 1]))
    return edges


def _cuts(span: Span, lefts: Floats, rights: Floats) -> Floats:
    drawn = np.linspace(span.transform.forward(lefts), span.transform.forward(rights), PARTS + 1)
    cuts: Floats = span.transform.inverse(drawn[1:-1])
    if span.grid is not None and span.points < MOST_POINTS:
        steps = np.floor((cuts - span.grid.anchor) / span.grid.step)
        cuts = span.grid.anchor + (steps + 0.5) * span.grid.step
        lefts, rights = lefts + span.grid.step / 2, rights - span.grid.step / 2
    return cuts[(cuts > lefts) & (cuts < rights)]
