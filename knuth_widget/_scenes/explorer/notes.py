"""What the explorer says under its controls: the findings, and remarks on its own picture."""

from dataclasses import replace

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.layouts import reach_of
from knuth_widget._scenes.histograms import axis_of
from knuth_widget._scenes.payload.parts import DITHERED, Finding, pack_finding
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.curves.search import PLAIN
from knuth_widget._wording import listing

REPEATS = "Some values repeat far more than their neighbours."
FAIR = "The bins are chosen so that this no longer shows."
OF_HEAPS = ("heaped", "ties")
RHYTHM = "These times rise and fall with the day or the week."


def pack_notes(exploration: Exploration) -> list[Finding]:
    analysis = exploration.analysis
    axis = axis_of(analysis)
    seen, findings = list(exploration.observations), []
    if analysis.is_heaped and not any(each.code in OF_HEAPS for each in seen):
        advice = "They show as false spikes. Align the bins, or dither."
        seen.append(Observation("ties", "info", REPEATS, advice=advice))
    for each in seen:
        # The steps never show between a turn's sectors, and are the lesser fault beside heaps.
        if each.code == "rounded" and (analysis.is_heaped or analysis.dither_step(PLAIN) is None):
            continue
        places = [[axis.place(low), axis.place(high)] for low, high in each.places]
        note = pack_finding(
            each if _follows_grid(analysis, each) else replace(each, seen=""), places
        )
        if analysis.is_heaped and each.code in OF_HEAPS:
            said = each.seen or each.message
            note["dithered"], note["aligned"] = f"{said} {DITHERED}", f"{said} {FAIR}"
            note["is_aligned_away"] = True
        if analysis.shape is not None and each.code == "at_limit":
            note["silent_with"] += ["aligned_bins", *["dither"] * analysis.is_heaped]
        findings.append(note)
    return [*_rhythm(analysis), *findings, *_needles(analysis)]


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
