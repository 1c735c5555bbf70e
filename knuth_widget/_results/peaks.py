"""The peaks that the data support, and the sentence that says so."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.peaks.hills import Hill, Hills, axis_for_peaks, find_hills
from knuth_widget._wording import listing

NUMBER_WORDS = ("One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
# One line has room for this many positions of peaks, and of bumps.
MOST_PEAKS_NAMED = 3
MOST_BUMPS_NAMED = 2
# A position is printed to about this share of the width of the peak's top.
PRINTED_SHARE = 0.25
# The usual turns: where each starts, its length, and how that is written.
TURNS = (
    (0, 360, "360"),
    (-180, 360, "360"),
    (0, 24, "24"),
    (0, 2 * np.pi, "2 * np.pi"),
    (-np.pi, 2 * np.pi, "2 * np.pi"),
)
# As shares of a turn: how far short of its ends the values may stop, as 16 points of the compass
# do, and how far from an end a peak may lie.
SHORT_OF_END = 1 / 16
NEAR_END = 1 / 6


@dataclass(frozen=True)
class Peak:
    """One of the peaks from `Fit.peaks`.

    Attributes
    ----------
    position
        Where the density is highest, of the data's kind.
    low, high
        The valleys on its two sides, or the ends of the data. With a period, one of them may lie
        outside the turn, so that `low` is always below `high`.
    share
        The share of the values, or of their weight, between those.
    """

    position: Any
    low: Any
    high: Any
    share: float


class Peaks(tuple[Peak, ...]):
    """The result of `Fit.peaks`: a tuple from left to right, which prints as a sentence."""

    _sentence: str

    def __new__(cls, peaks: Iterable[Peak], sentence: str = "") -> "Peaks":
        made = super().__new__(cls, peaks)
        made._sentence = sentence
        return made

    def __str__(self) -> str:
        return self._sentence

    def __repr__(self) -> str:
        return f"<Peaks: {self._sentence}>"


def hills_of(analysis: Analysis, layout: Layout, level: float = 0.95) -> Hills:
    """The peaks on the ruler. They depend on the axis, and not on any bins or noise."""
    key = f"{__name__} {layout.log} {level}"
    if key not in analysis.memo:
        analysis.memo[key] = find_hills(analysis, axis_for_peaks(analysis, log=layout.log), level)
    hills: Hills = analysis.memo[key]
    return hills


def peaks_of(analysis: Analysis, layout: Layout, level: float = 0.95) -> Peaks:
    hills, ruler = hills_of(analysis, layout, level), analysis.ruler
    found = []
    for each in hills.real:
        places = ruler.outward(np.array([each.position, each.low, each.high]))
        position, low, high = places if ruler.domain.time else places.tolist()
        found.append(Peak(position, low, high, each.share))
    return Peaks(found, sentence(analysis, layout, hills))


def sentence(analysis: Analysis, layout: Layout, hills: Hills) -> str:
    """As in "Two peaks, near 54 and 80; the bump near 63 could be chance"."""
    count, bumps = len(hills.real), hills.doubtful
    axis = f" on a {'log' if hills.is_log else 'linear'} axis" * bool(
        layout.log and analysis.log_span
    )
    if hills.is_flat:
        return f"No peak stands out{axis}"

    def near(some: tuple[Hill, ...]) -> str:
        return f"near {listing([_rounded(analysis, each) for each in some])}"

    number = NUMBER_WORDS[count - 1] if count <= len(NUMBER_WORDS) else count
    text = f"{number} peak{'s' * (count > 1)}{axis}"
    text += f", {near(hills.real)}" if count <= MOST_PEAKS_NAMED else ""
    if len(bumps) > MOST_BUMPS_NAMED:
        text += f"; {len(bumps)} more bumps could be chance"
    elif bumps:
        text += f"; the bump{'s' * (len(bumps) > 1)} {near(bumps)} could be chance"
    if period := _likely_period(analysis, hills):
        text += f"; if the two ends meet, pass period={period}"
    return text


def _likely_period(analysis: Analysis, hills: Hills) -> str | None:
    """Where the values run once round a compass or a clock, and have a peak at both ends."""
    ruler, first, last = analysis.ruler, hills.real[0], hills.real[-1]
    if (
        analysis.is_wrapped
        or first is last
        or not (ruler.is_identity or ruler.domain.is_time_of_day)
    ):
        return None
    places = ruler.numbers(np.array([first.low, first.position, last.position, last.high]))
    for start, length, period in [(0, 86_400, '"1 day"')] if ruler.domain.time else TURNS:
        least, low, high, most = (places - start) / length
        is_whole = 0 <= least <= SHORT_OF_END and 1 - SHORT_OF_END <= most <= 1
        if is_whole and max(low, 1 - high) <= NEAR_END:
            return period
    return None


def _rounded(analysis: Analysis, hill: Hill) -> str:
    """A position, with no more digits than are known."""
    place, precision = hill.position, hill.blur * PRINTED_SHARE
    if analysis.period is not None and place > analysis.sample.hi - precision / 2:
        place = analysis.sample.lo
    step = 0 if analysis.grid is None else analysis.grid.step
    return analysis.ruler.describe_roughly(place, max(precision, step))
