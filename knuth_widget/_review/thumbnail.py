"""The small histogram that stands for a column in a review."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._results.drawn_bins import has_levels, thumbnail_bins
from knuth_widget._stats.analysis import Analysis

# A thumbnail has no room for more bars than this, and more marks would run into one.
MOST_BARS, MOST_MARKS = 120, 6
# So few evenly spaced values, such as small counts, get a bar each whatever their kind.
FEW_VALUES = 12

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Thumbnail:
    """Places run from 0 on the left to 1 on the right, and the tallest bar is 1."""

    edges: Floats
    heights: Floats
    # For each suspect code, the places that it is about. A single place has both ends equal.
    marks: dict[str, list[Stretch]]
    is_log: bool = False
    # Levels stand side by side, however far apart their numbers are.
    is_levels: bool = False

    def pooled(self, bars: int) -> Floats:
        """The heights of fewer, equal bars. An old bar that lies under two is shared by area."""
        area = np.append(0, np.cumsum(self.heights * np.diff(self.edges)))
        heights = np.diff(np.interp(np.linspace(0, 1, bars + 1), self.edges, area))
        return np.asarray(heights / heights.max())


def make_thumbnail(analysis: Analysis, observations: Sequence[Observation]) -> Thumbnail:
    places = {
        each.code: np.array(each.places[:MOST_MARKS])
        for each in observations
        if each.suspect and each.places
    }
    tally = analysis.sample.tally
    if tally is not None and (has_levels(analysis) or _are_few_and_even(tally[0])):
        return _of_levels(*tally, places)
    bins = thumbnail_bins(analysis)
    drawn = bins.transform.forward(bins.edges)

    def place(z: Floats) -> Floats:
        along = bins.transform.forward(z.clip(bins.lo, bins.hi)) - drawn[0]
        return np.asarray(along / (drawn[-1] - drawn[0]))

    heights = analysis.sample.count(bins) / bins.drawn_widths
    marks = {code: _stretches(place(each)) for code, each in places.items()}
    is_log = not bins.transform.is_linear
    whole = Thumbnail(place(bins.edges), heights / heights.max(), marks, is_log)
    if len(bins) <= MOST_BARS:
        return whole
    return Thumbnail(np.linspace(0, 1, MOST_BARS + 1), whole.pooled(MOST_BARS), marks, is_log)


def _are_few_and_even(values: Floats) -> bool:
    if len(values) > FEW_VALUES:
        return False
    steps = np.diff(values)
    return bool(np.allclose(steps, steps[:1], atol=0))


def _of_levels(levels: Floats, counts: Ints, places: dict[str, Floats]) -> Thumbnail:
    edges = np.linspace(0, 1, len(levels) + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    marks = {code: _stretches(np.interp(each, levels, centres)) for code, each in places.items()}
    return Thumbnail(edges, counts / counts.max(), marks, is_levels=True)


def _stretches(pairs: Floats) -> list[Stretch]:
    return [(low, high) for low, high in pairs.tolist()]
