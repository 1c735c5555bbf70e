"""What the explorer says under its controls: the findings, and remarks on its own picture."""

from dataclasses import replace

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.layouts import axis_of, reach_of
from knuth_widget._scenes.payload.parts import Finding, pack_finding
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.curves.search import PLAIN
from knuth_widget._wording import listing

RHYTHM = "These times rise and fall with the day or the week."


def pack_notes(exploration: Exploration) -> list[Finding]:
    """What the review has found `benign` is no warning here either."""
    analysis, benign = exploration.analysis, exploration.benign
    axis = axis_of(analysis)
    findings = [
        pack_finding(
            each if _follows_grid(analysis, each) else replace(each, seen=""),
            [[axis.place(low), axis.place(high)] for low, high in each.places],
        )
        for each in exploration.observations
        # The sectors of a turn keep between grid points, so the steps never show.
        if not (each.code == "rounded" and analysis.dither_step(PLAIN) is None)
    ]
    judged = (each | {"suspect": False} if each["code"] in benign else each for each in findings)
    return [*_rhythm(analysis), *judged, *_needles(analysis)]


def _follows_grid(analysis: Analysis, seen: Observation) -> bool:
    """Whether Dither and Align hide it: rounding, or heaps on multiples of `resolution=`."""
    return seen.code == "rounded" or (analysis.given_step is not None and seen.remedy is None)


def _rhythm(analysis: Analysis) -> list[Finding]:
    calendar = calendar_bins(analysis)
    if calendar is None:
        return []
    message = f"{RHYTHM} Bins of an odd length catch that unevenly, and show false waves."
    note = pack_finding(Observation("rhythm", "info", message))
    note["aligned"] = f"{RHYTHM} The bins now follow the calendar, {calendar[0]} each."
    return [note | {"silent_with": ["other_layout", "round_bins"], "is_aligned_away": True}]


def _needles(analysis: Analysis) -> list[Finding]:
    """A note on the curve's needles that reach the best's height, and so seem to contradict it."""
    search, reach = analysis.search(), reach_of(analysis)
    curve = search.curve.up_to(reach)
    tall = [f"{m:,}" for m in analysis.needles(reach) if curve[m - 1] >= curve[search.best - 1]]
    if not tall:
        return []
    message = (
        f"The curve has a needle at {listing(tall)} bins, which is not real. Edges there fall "
        "right on the rounded values, and the computer's last digit decides which bin they join."
    )
    note = pack_finding(Observation("needle", "info", message))
    return [note | {"silent_with": ["other_layout", "dither", "aligned_bins", "round_bins"]}]
