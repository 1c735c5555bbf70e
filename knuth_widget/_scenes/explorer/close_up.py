"""The stretch of a long column in which its false spikes are plain to see."""

from typing import NamedTuple

import numpy as np

from knuth_widget._diagnosis.diagnose import grid_shows
from knuth_widget._results.drawn_bins import has_levels
from knuth_widget._scenes.explorer.selection import Selection, outward_ends
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.grids.comb import without_heaps

# 41 steps in 32 bins put two steps in about every third bar, and no inner edge on a step. The
# bars are then wide enough to see, even on a phone.
STEPS = 41
BINS = 32
# With fewer than this many times those steps, the whole column shows its spikes as well.
LEAST_ZOOM = 2


class CloseUp(NamedTuple):
    ends: Selection
    bins: int


@once
def close_up(analysis: Analysis) -> CloseUp | None:
    """Where the values are densest, leaving heaps aside: those are real spikes."""
    grid, tally = analysis.grid, analysis.sample.tally
    if grid is None or tally is None or analysis.given_step is not None:
        return None
    is_short = (analysis.grid_bins or 0) < LEAST_ZOOM * STEPS
    if is_short or analysis.is_wrapped or has_levels(analysis):
        return None
    if not grid_shows(analysis.unweighted):
        return None
    values, below = tally[0], np.append(0, np.cumsum(without_heaps(tally[1])))
    stops = values.searchsorted(values + (STEPS + 0.5) * grid.step)
    first = int((below[stops] - below[:-1]).argmax())
    ends = values[[first, stops[first] - 1]]
    bins = round((ends[1] - ends[0]) / grid.step * BINS / STEPS)
    return CloseUp(outward_ends(analysis.ruler, ends), bins) if bins > BINS / 4 else None
