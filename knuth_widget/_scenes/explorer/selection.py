"""A stretch of a column that the user selects, or that shows its false spikes."""

import ast
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.period import wrap
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._scenes.histograms import axis_of
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.analysis import Analysis, once
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.layout import grid_shows
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.grids.comb import without_heaps
from knuth_widget._wording import percent, plural, printable, quote

# The two ends, in the user's terms and both included. None leaves a side open.
Selection = tuple[Any, Any]
# An end is written with few digits, if that moves it by less than this share of the selection.
SHORTENING = 0.01
# Ends are described to this many digits, and more where all the values share their first ones.
DIGITS = 7
MOST_DIGITS = 17  # Enough for any float64.
# To round an end outward, it is pushed by each of these in turn, times its size over 10 ** digits.
# Half of the last digit shown lies in that range, whatever the leading digit.
NUDGES = (0, 0.5, 1.5, 5, 50)
# 41 steps in 32 bins put two steps in about every third bar, and no inner edge on a step. The
# bars are then wide enough to see, even on a phone.
CLOSE_STEPS, CLOSE_BINS = 41, 32
# With fewer than this many times those steps, the whole column shows its spikes as well.
LEAST_ZOOM = 2


def checked_selection(analysis: Analysis, given: Any) -> Selection:
    """Around a turn it may run from 350 to 10."""
    domain = analysis.ruler.domain
    try:
        if isinstance(given, str):
            raise TypeError
        low, high = given
    except (TypeError, ValueError):
        raise TypeError(
            f"selection must be a pair (low, high) or None, not {quote(given)}."
        ) from None
    ends = [domain.position("selection", end) for end in (low, high) if end is not None]
    if ends != sorted(ends) and not analysis.is_wrapped:
        raise ValueError(f"selection must not have low above high, as in {quote(given)}.")
    return low, high


def selection_of(
    analysis: Analysis, bins: Bins, counts: Array, low: float, high: float
) -> Selection:
    """What takes in just the values of the bars from about `low` to `high` on the drawn axis.

    Noise moves values across the edges, so a bar's values are found by their ranks. Equal values
    are never parted: they go with the bars that hold most of them.
    """
    ruler, sample, places = analysis.ruler, analysis.sample, axis_of(analysis).place(bins.edges)
    first = min(int(np.abs(places - low).argmin()), len(bins) - 1)
    last = max(int(np.abs(places - high).argmin()), first + 1)
    ends = bins.edges[[first, last]]
    # Noise also draws in the ends of the range.
    ends[0] = ends[0] if first else min(ends[0], sample.lo)
    ends[1] = np.nextafter(ends[1], -np.inf) if last < len(bins) else max(ends[1], sample.hi)
    if sample.tally is None:
        return outward_ends(ruler, ends)
    values = sample.tally[0]
    below = np.append(sample.below_any(values), counts.sum())
    ranks = np.append(0, np.cumsum(counts))[[first, last]]
    start, stop = (int(np.abs(below - each).argmin()) for each in ranks)
    if start == stop and ranks[0] < ranks[1]:  # The bars are only a part of one value's pile.
        start = min(int(below.searchsorted(ranks.mean(), "right")), len(values)) - 1
        stop = start + 1
    is_moved = (values.searchsorted(ends[0]), values.searchsorted(ends[1], "right")) != (
        start,
        stop,
    )
    if start < stop and (is_moved or analysis.found_grid is not None or not ruler.is_identity):
        ends = values[[start, stop - 1]]
    elif is_moved:
        ends[:] = values[max(start - 1, 0) : start + 1].mean()
    elif ruler.is_identity:
        slack = SHORTENING * (ends[1] - ends[0])
        ends[0] = _short(ends[0], slack, lambda z: values.searchsorted(z) == start)
        ends[1] = _short(ends[1], slack, lambda z: values.searchsorted(z, "right") == stop)
    return outward_ends(ruler, ends)


def selected_rows(analysis: Analysis, selection: Selection) -> Ints:
    rows = analysis.column.rows
    rows.check_unchanged()
    if analysis.is_wrapped:
        return rows.between(*_stretches(analysis, selection))
    return rows.within(*selection)


def _stretches(analysis: Analysis, selection: Selection) -> list[tuple[float, float]]:
    """On the ruler. There are two if the selection passes the end of a turn."""
    sample, chosen = analysis.sample, analysis.column.rows.value_filter
    low = sample.lo if selection[0] is None else _on_ruler(analysis, selection[0])
    high = sample.hi if selection[1] is None else _on_ruler(analysis, selection[1])
    if chosen.period is None:
        return [(low, high)]
    turn = analysis.ruler.length(chosen.period)
    if high - low >= turn:
        return [(sample.lo, sample.hi)]
    low, high = (
        end if 0 <= end - sample.lo <= turn else float(wrap(np.array([end]), sample.lo, turn)[0])
        for end in (low, high)
    )
    return [(low, high)] if low <= high else [(low, sample.lo + turn), (sample.lo, high)]


def outward_ends(ruler: Ruler, ends: Floats) -> Selection:
    """Two places on the ruler, in the user's terms."""
    outward = ruler.outward(ends)
    low, high = outward if ruler.domain.time else outward.tolist()
    if (precision := ruler.domain.precision) is not None:
        low, high = (
            _short(end, math.inf, lambda z, end=end: precision.nearest(z) == precision.nearest(end))  # type: ignore[misc]
            for end in (low, high)
        )
    return low, high


def zoom_range(analysis: Analysis, selection: Selection) -> Selection:
    """A range that passes the end of a turn starts a turn earlier."""
    turn, stretches = analysis.column.rows.value_filter.period, _stretches(analysis, selection)
    if turn is None or len(stretches) == 1:
        return selection
    ends = [stretches[0][0] - analysis.ruler.length(turn), stretches[1][1]]
    return outward_ends(analysis.ruler, np.array(ends))


def pack_stretch(analysis: Analysis, selection: Selection, revision: int) -> payload.Stretch:
    sample, axis = analysis.sample, axis_of(analysis)
    stretches = _stretches(analysis, selection)
    low, high = stretches[0][0], stretches[-1][1]
    edges = [np.array([a, max(a, np.nextafter(b, np.inf))]) for a, b in stretches]
    count = distinct = size = sum(np.diff(sample.below_any(each))[0] for each in edges)
    if sample.tally is not None:
        held = [sample.tally[1][slice(*sample.tally[0].searchsorted(each))] for each in edges]
        count, distinct = sum(each.sum() for each in held), sum(map(len, held))
    share = percent(size / sample.size) + " of the weight" * (analysis.unweighted is not analysis)
    shown = np.clip([low, high], analysis.span.lo, analysis.span.hi).tolist()
    digits = DIGITS + int(math.log10(max(abs(sample.lo) / (sample.hi - sample.lo), 1)))
    printed = [_printed(analysis, shown[0], digits, -1), _printed(analysis, shown[1], digits, 1)]
    if len(stretches) == 1 and (high < analysis.span.lo or low > analysis.span.hi or low > high):
        printed = ["…" if end is None else printable(str(end)) for end in selection]
    # A lone value would otherwise be a hairline in the middle of its bar.
    half = analysis.grid.step / 2 if analysis.grid and low == high else 0
    return {
        "revision": revision,
        "low": axis.place(shown[0] - half),
        "high": axis.place(shown[1] + half),
        "ends": " to ".join(dict.fromkeys(printed)),
        "amount": f"{plural(int(count), 'value')} ({share})",
        "is_counted": True,
        "can_zoom": bool(distinct > 1),
        "has_rows": bool(count),
        "drawn_on": None,
    }


def _printed(analysis: Analysis, end: float, digits: int, side: int) -> str:
    """The lower (`side` is −1) or upper end of a selection, such that it keeps the same values.

    It is rounded outward where the nearest number would leave one out, and gets more digits where
    that would take one in.
    """
    ruler, tally = analysis.ruler, analysis.sample.tally
    if ruler.domain.time == "date" or ruler.domain.is_time_of_day:
        return ruler.describe(end)

    def keeps_values(text: str) -> bool:
        try:
            place = _on_ruler(analysis, text if ruler.domain.time else ast.literal_eval(text))
        except (TypeError, ValueError, SyntaxError):
            return False
        if tally is None:
            return side * (place - end) >= 0
        mine, printed = tally[0].searchsorted([end, place], "right" if side > 0 else "left")
        return bool(mine == printed)

    size = abs(end - ruler.position(0))
    texts = (
        ruler.describe(end + side * nudge * size * 10.0**-each, each)
        for each in range(digits, MOST_DIGITS + 1)
        for nudge in NUDGES
    )
    return next(filter(keeps_values, texts), ruler.describe(end, MOST_DIGITS))


def _on_ruler(analysis: Analysis, end: Any) -> float:
    domain = analysis.ruler.domain
    stored = domain.position("selection", end)
    try:
        return analysis.ruler.position(
            domain.precision.nearest(stored) if domain.precision else stored
        )
    except OverflowError:
        return math.copysign(math.inf, stored)


def _short(value: float, slack: float, will_do: Callable[[float], Any]) -> float:
    """The nearby number with the fewest digits that will do."""
    roundings = (float(f"{value:.{digits}e}") for digits in range(16))
    return next((z for z in roundings if abs(z - value) <= slack and will_do(z)), value)


class CloseUp(NamedTuple):
    ends: Selection
    bins: int


@once
def close_up(analysis: Analysis) -> CloseUp | None:
    """For a long column: where its values are densest, leaving aside heaps, which are real."""
    grid, tally = analysis.grid, analysis.sample.tally
    if grid is None or tally is None or analysis.given_step is not None:
        return None
    is_short = (analysis.grid_bins or 0) < LEAST_ZOOM * CLOSE_STEPS
    if is_short or analysis.is_wrapped or has_levels(analysis):
        return None
    if not grid_shows(analysis.unweighted):
        return None
    values, below = tally[0], np.append(0, np.cumsum(without_heaps(tally[1])))
    stops = values.searchsorted(values + (CLOSE_STEPS + 0.5) * grid.step)
    first = int((below[stops] - below[:-1]).argmax())
    ends = values[[first, stops[first] - 1]]
    bins = round((ends[1] - ends[0]) / grid.step * CLOSE_BINS / CLOSE_STEPS)
    return CloseUp(outward_ends(analysis.ruler, ends), bins) if bins > CLOSE_BINS / 4 else None
