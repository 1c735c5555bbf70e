"""The small histogram that stands for a column in a review."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.framing import framed

# A thumbnail has no room for more bars than this.
MOST_BARS = 120
# So few evenly spaced values, such as small counts, get a bar each whatever their kind.
FEW_VALUES = 12
# Far values get this share of the width at their end, which is one letter of a sparkline. Their
# bar takes the outer part of it, and the break in the axis takes the rest.
FAR_SLOT = 1 / 12
FAR_BAR = 1 / 40
# An outline is cut off at this height, or a reference that lies in one bar would flatten the rest.
TALLEST_OUTLINE = 1.5


@dataclass(frozen=True)
class Thumbnail:
    """Places run from 0 on the left to 1 on the right, and the tallest bar is 1."""

    edges: Floats
    heights: Floats
    # The values at the edges, in the terms of `ColumnData.numbers`. For levels, the levels.
    values: Floats
    is_log: bool = False
    # Levels stand side by side, however far apart their numbers are.
    is_levels: bool = False
    # The values that stand far above the bars, and are not counted in them.
    towers: tuple[float, ...] = ()
    # The share of the values that the bars hold.
    share: float = 1.0
    # Whether the first bar, and the last, holds far values beyond a break in the axis.
    has_far: tuple[bool, bool] = (False, False)

    def place(self, values: Floats) -> Floats:
        places = (self.edges[:-1] + self.edges[1:]) / 2 if self.is_levels else self.edges
        return np.interp(values, self.values, places)

    def outline(self, reference: Distribution, step: float | None) -> Floats:
        """The heights that a reference rounded to `step` would have here. They may pass 1."""
        is_other = (reference.low < reference.high) | ~np.isin(reference.low, self.towers)
        if not is_other.any():
            return np.zeros(len(self.heights))
        area = self.heights @ np.diff(self.edges) / self.share
        area *= reference.counts[is_other].sum() / reference.n
        reference = Distribution(
            reference.low[is_other], reference.high[is_other], reference.counts[is_other]
        )
        if self.is_levels:
            ends = np.r_[
                self.values[0], self.values[:-1] / 2 + self.values[1:] / 2, self.values[-1]
            ]
        else:
            ends, reference = self.values, reference.spread(step)
        below = np.r_[reference.below(ends[:-1]), reference.below(ends[-1:], inclusive=True)]
        heights = np.diff(below) * area / np.diff(self.edges).clip(min=1e-9)
        return np.asarray(heights.clip(max=TALLEST_OUTLINE))

    def pooled(self, bars: int) -> Floats:
        """The heights of fewer, equal bars. An old bar that lies under two is shared by area."""
        area = np.append(0, np.cumsum(self.heights * np.diff(self.edges)))
        heights = np.diff(np.interp(np.linspace(0, 1, bars + 1), self.edges, area))
        return np.asarray(heights / heights.max())

    def marks(self, letters: int) -> dict[int, str]:
        """For a sparkline: the letters that stand for a cut tower or for far values, by place."""
        cut = np.minimum(self.place(np.array(self.towers)) * letters, letters - 1).astype(int)
        far = zip((0, letters - 1), "←→", self.has_far, strict=True)
        return dict.fromkeys(cut.tolist(), "╪") | {at: mark for at, mark, is_so in far if is_so}


def make_thumbnail(analysis: Analysis, to_numbers: Callable[[Floats], Floats]) -> Thumbnail:
    tally = analysis.sample.tally
    if tally is not None and (has_levels(analysis) or _are_few_and_even(tally[0])):
        levels, counts = tally
        edges = np.linspace(0, 1, len(levels) + 1)
        return Thumbnail(edges, counts / counts.max(), to_numbers(levels), is_levels=True)
    frame = framed(analysis)
    bins, counts = frame.picture.bins, frame.count(analysis.sample).bins
    edges, values = bins.transform.forward(bins.edges), bins.edges
    edges = (edges - edges[0]) / (edges[-1] - edges[0])
    if len(bins) > MOST_BARS:
        fewer = np.linspace(0, 1, MOST_BARS + 1)
        counts = np.diff(np.interp(fewer, edges, np.append(0, np.cumsum(counts))))
        edges, values = fewer, np.interp(fewer, edges, values)
    below, above = frame.below, frame.above
    edges = np.interp(edges, [0, 1], [FAR_SLOT * bool(below), 1 - FAR_SLOT * bool(above)])
    tallest = (counts / np.diff(edges)).max() or 1
    if below:
        edges, counts = np.r_[0, FAR_BAR, edges], np.r_[below.rows, 0, counts]
        values = np.r_[below.farthest, min(below.nearest / 2 + values[0] / 2, values[0]), values]
    if above:
        edges, counts = np.r_[edges, 1 - FAR_BAR, 1], np.r_[counts, 0, above.rows]
        values = np.r_[values, max(above.nearest / 2 + values[-1] / 2, values[-1]), above.farthest]
    heights = np.minimum(counts / np.diff(edges) / tallest, 1)
    return Thumbnail(
        edges,
        heights,
        to_numbers(values),
        is_log=not bins.transform.is_linear,
        towers=tuple(to_numbers(frame.towers).tolist()) if len(frame.towers) else (),
        share=float(heights @ np.diff(edges) * tallest / analysis.sample.size),
        has_far=(bool(below), bool(above)),
    )


def _are_few_and_even(values: Floats) -> bool:
    if len(values) > FEW_VALUES:
        return False
    steps = np.diff(values)
    return bool(np.allclose(steps, steps[:1], atol=0))
