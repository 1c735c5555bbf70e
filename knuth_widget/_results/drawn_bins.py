"""The bins to draw raw values in, so that no bar is an artefact of their grid."""

from knuth_widget._diagnosis.bins.search_checks import better_axis
from knuth_widget._diagnosis.diagnose import grid_shows
from knuth_widget._diagnosis.profile.kinds import are_levels
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.alignment import aligned_bins, level_bins, turn_bins
from knuth_widget._stats.choices.rhythm import calendar_bins


def has_levels(analysis: Analysis) -> bool:
    """Whether the column is drawn with one bar a level."""
    tally = analysis.sample.tally
    if tally is None or analysis.given_step is not None or analysis.is_constant:
        return False
    return are_levels(analysis)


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
    if calendar_bins(analysis) or (analysis.grid is not None and grid_shows(analysis.unweighted)):
        return aligned_bins(analysis, seed)
    return None


def thumbnail_bins(analysis: Analysis) -> Bins:
    """For a glance at a column: free of any comb, and on a log axis where that is better."""
    offer = None if has_levels(analysis) else better_axis(analysis)
    if offer is None and (bins := bins_to_draw(analysis)):
        return bins
    search = analysis.search() if offer is None else analysis.search(None, offer.layout)
    return search.curve.histogram(search.best)[0]
