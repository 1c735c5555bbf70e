"""The small histogram that stands for a column in a review."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._results.drawn_bins import has_levels, thumbnail_bins
from knuth_widget._stats.analysis import Analysis

# A thumbnail has no room for more bars than this.
MOST_BARS = 120
# So few evenly spaced values, such as small counts, get a bar each whatever their kind.
FEW_VALUES = 12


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

    def place(self, values: Floats) -> Floats:
        places = (self.edges[:-1] + self.edges[1:]) / 2 if self.is_levels else self.edges
        return np.interp(values, self.values, places)

    def outline(self, reference: Distribution, step: float | None) -> Floats:
        """The heights that a reference rounded to `step` would have here. They may pass 1."""
        if self.is_levels:
            ends = np.r_[
                self.values[0], self.values[:-1] / 2 + self.values[1:] / 2, self.values[-1]
            ]
        else:
            ends, reference = self.values, reference.spread(step)
        below = np.r_[reference.below(ends[:-1]), reference.below(ends[-1:], inclusive=True)]
        widths = np.diff(self.edges)
        return np.asarray(np.diff(below) * (self.heights @ widths) / widths.clip(min=1e-9))

    def pooled(self, bars: int) -> Floats:
        """The heights of fewer, equal bars. An old bar that lies under two is shared by area."""
        area = np.append(0, np.cumsum(self.heights * np.diff(self.edges)))
        heights = np.diff(np.interp(np.linspace(0, 1, bars + 1), self.edges, area))
        return np.asarray(heights / heights.max())


def make_thumbnail(analysis: Analysis, to_numbers: Callable[[Floats], Floats]) -> Thumbnail:
    tally = analysis.sample.tally
    if tally is not None and (has_levels(analysis) or _are_few_and_even(tally[0])):
        levels, counts = tally
        edges = np.linspace(0, 1, len(levels) + 1)
        return Thumbnail(edges, counts / counts.max(), to_numbers(levels), is_levels=True)
    bins = thumbnail_bins(analysis)
    drawn = bins.transform.forward(bins.edges)
    edges = (drawn - drawn[0]) / (drawn[-1] - drawn[0])
    heights = analysis.sample.count(bins) / bins.drawn_widths
    is_log = not bins.transform.is_linear
    whole = Thumbnail(edges, heights / heights.max(), to_numbers(bins.edges), is_log)
    if len(bins) <= MOST_BARS:
        return whole
    fewer = np.linspace(0, 1, MOST_BARS + 1)
    return Thumbnail(fewer, whole.pooled(MOST_BARS), np.interp(fewer, edges, whole.values), is_log)


def _are_few_and_even(values: Floats) -> bool:
    if len(values) > FEW_VALUES:
        return False
    steps = np.diff(values)
    return bool(np.allclose(steps, steps[:1], atol=0))
