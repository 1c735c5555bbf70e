"""The picture: the bins that show the shape of the values, whatever repeats among them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from knuth_widget._arrays import Array
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.alignment import aligned_bins, level_bins, turn_bins
from knuth_widget._stats.choices.layout import grid_shows
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.choices.shape_bins import shape_bins
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._stats.repeats import Tower
from knuth_widget._stats.samples.sample import Sample

# What settled the edges. "posterior" is its mode, for the values as they are.
Rule = Literal["posterior", "levels", "calendar", "shape", "steps"]


@dataclass(frozen=True, eq=False)
class Picture:
    """The bins cover every value, but `counts` leave out the rows of the `towers`."""

    bins: Bins
    towers: tuple[Tower, ...]
    layout: Layout
    rule: Rule
    # The values without the towers.
    rest: Sample

    @cached_property
    def counts(self) -> Array:
        return self.rest.count(self.bins)


def picture(analysis: Analysis, layout: Layout, seed: int = 0) -> Picture:
    layout = (analysis.shape or analysis).possible(layout)
    key = "picture", layout, seed
    if key not in analysis.memo:
        rule, bins = _choose(analysis, layout, seed)
        towers = () if rule == "levels" else analysis.towers
        rest = analysis.without_towers if towers else analysis.sample
        analysis.memo[key] = Picture(bins, towers, layout, rule, rest)
    found: Picture = analysis.memo[key]
    return found


def bins_to_draw(analysis: Analysis, seed: int = 0, layout: Layout = PLAIN) -> Bins | None:
    """What takes the place of the most probable bins, or None where those will do."""
    drawn = picture(analysis, layout, seed)
    return None if drawn.rule == "posterior" else drawn.bins


def ready_bins(analysis: Analysis, layout: Layout, seed: int, *, is_dithered: bool) -> Bins:
    """The picture's bins. Where they are the most probable ones, dither may choose their number."""
    drawn = picture(analysis, layout, seed)
    if drawn.rule != "posterior" or not is_dithered:
        return drawn.bins
    return analysis.search(None, layout).curve.bins(analysis.search(seed, layout).best)


def _choose(analysis: Analysis, layout: Layout, seed: int) -> tuple[Rule, Bins]:
    is_plain, is_turn = layout == PLAIN, analysis.period is not None
    if is_plain and has_levels(analysis):
        bins = level_bins(analysis)
        covers_turn = (bins.lo, bins.hi) == (analysis.span.lo, analysis.span.hi)
        if len(bins) <= (analysis.given_max_bins or len(bins)) and (covers_turn or not is_turn):
            return "levels", bins
    if is_plain and not is_turn and (calendar := calendar_bins(analysis)):
        return "calendar", calendar[1]
    if analysis.shape is not None:
        return "shape", shape_bins(analysis, layout)
    if is_plain and is_turn and analysis.grid is not None and (steps := turn_bins(analysis)):
        return "steps", steps
    if is_plain and grid_shows(analysis):
        return "steps", aligned_bins(analysis, seed)
    search = analysis.search(None, layout)
    return "posterior", search.curve.bins(search.best)
