"""The picture: the bins that show the shape of the values, whatever repeats among them."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.alignment import aligned_bins, level_bins, turn_bins
from knuth_widget._stats.choices.layout import choose_layout, grid_shows
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._stats.repeats import Tower, find_towers


@dataclass(frozen=True, eq=False)
class Picture:
    """The bins cover every value, but `counts` leave out the rows of the `towers`."""

    bins: Bins
    counts: Array
    towers: tuple[Tower, ...]
    layout: Layout


def picture(analysis: Analysis, layout: Layout | None = None, seed: int = 0) -> Picture:
    """Without a `layout`, the axis and the widths are chosen too."""
    if layout is None:
        layout = PLAIN if has_levels(analysis) else choose_layout(analysis, "auto", "auto").layout
    search, sample = analysis.search(None, layout), analysis.sample
    bins = bins_to_draw(analysis, seed) if search.layout == PLAIN else None
    bins = bins or search.curve.histogram(search.best)[0]
    counts, towers = sample.count(bins).copy(), []
    if sample.tally is not None and not has_levels(analysis):
        for value in sample.tally[0][find_towers(sample.tally[1])]:
            count = np.diff(sample.below_any(np.array([value, np.nextafter(value, np.inf)])))[0]
            towers.append(Tower(float(value), count))
            counts[bins.index(value)] -= count
    return Picture(bins, counts, tuple(towers), search.layout)


def bins_to_draw(analysis: Analysis, seed: int = 0) -> Bins | None:
    """What takes the place of the best equal bins, or None where those will do."""
    is_turn = analysis.period is not None
    if has_levels(analysis):
        bins = level_bins(analysis)
        covers_turn = (bins.lo, bins.hi) == (analysis.span.lo, analysis.span.hi)
        if len(bins) <= (analysis.given_max_bins or len(bins)) and (covers_turn or not is_turn):
            return bins
    if is_turn:
        return None if analysis.grid is None else turn_bins(analysis)
    if calendar_bins(analysis) or grid_shows(analysis):
        return aligned_bins(analysis, seed)
    return None
