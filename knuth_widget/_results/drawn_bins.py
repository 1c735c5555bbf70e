"""The bins to draw raw values in, so that no bar is an artefact of their grid."""

from knuth_widget._diagnosis.bins.search_checks import better_axis
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.picture import bins_to_draw

__all__ = ["bins_to_draw", "has_levels", "thumbnail_bins"]


def thumbnail_bins(analysis: Analysis) -> Bins:
    """For a glance at a column: free of any comb, and on a log axis where that is better."""
    offer = None if has_levels(analysis) else better_axis(analysis)
    if offer is None and (bins := bins_to_draw(analysis)):
        return bins
    search = analysis.search() if offer is None else analysis.search(None, offer.layout)
    return search.curve.histogram(search.best)[0]
