"""Bins whose edges the user gave."""

from typing import Any

import numpy as np

from knuth_widget._input.period import SAME_LENGTH
from knuth_widget._input.rulers.given_edges import read_edges
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.transform import LINEAR, Transform


def given_bins(analysis: Analysis, given: Any, transform: Transform) -> Bins:
    """They are drawn on the fit's axis, if that has room for them."""
    places, edges = read_edges(given, analysis.ruler)
    period, sample = analysis.period, analysis.sample
    if period is not None and places[-1] - places[0] > period * (1 + SAME_LENGTH):
        raise ValueError(
            f"edges span {analysis.ruler.describe_length(places[-1] - places[0])}, which is more "
            f"than the period of {analysis.ruler.describe_length(period)}. Give one turn at most."
        )
    if transform.name == "log" and places[0] <= transform.zero:
        above = places[places > transform.zero] - transform.zero
        transform = Transform("symlog", transform.zero, float(above[0])) if len(above) else LINEAR
    drawn = np.diff(transform.forward(places))
    return Bins(
        places,
        transform=transform,
        round_edges=edges,
        is_variable=not np.allclose(drawn, drawn[0], atol=0),
        is_given=True,
        turn=None if period is None else (sample.lo, sample.hi),
    )
