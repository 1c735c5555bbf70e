"""A stretch of a column that the user has selected."""

import ast
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.containers.domain import Domain
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._scenes.explorer.layouts import axis_of
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._wording import percent, plural, quote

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


def checked_selection(domain: Domain, given: Any) -> Selection:
    try:
        if isinstance(given, str):
            raise TypeError
        low, high = given
    except (TypeError, ValueError):
        raise TypeError(
            f"selection must be a pair (low, high) or None, not {quote(given)}."
        ) from None
    ends = [domain.position("selection", end) for end in (low, high) if end is not None]
    if ends != sorted(ends):
        raise ValueError(f"selection must not have low above high, as in {quote(given)}.")
    return low, high


def selection_of(analysis: Analysis, bins: Bins, low: float, high: float) -> Selection:
    """What takes in just the values of the bins from about `low` to `high` on the drawn axis."""
    ruler, tally, places = (
        analysis.ruler,
        analysis.sample.tally,
        axis_of(analysis).place(bins.edges),
    )
    first = min(int(np.abs(places - low).argmin()), len(bins) - 1)
    last = max(int(np.abs(places - high).argmin()), first + 1)
    ends = bins.edges[[first, last]]
    if tally is not None:
        # A value on an edge belongs to the bin after it, and a selection includes both its ends.
        values = tally[0]
        start, stop = values.searchsorted(ends)
        stop = len(values) if last == len(bins) else stop
        if start < stop and (analysis.found_grid is not None or not ruler.is_identity):
            ends = values[[start, stop - 1]]
        elif ruler.is_identity:
            slack = SHORTENING * (ends[1] - ends[0])
            ends[1] = ends[1] if last == len(bins) else np.nextafter(ends[1], -np.inf)
            ends[0] = _short(ends[0], slack, lambda z: values.searchsorted(z) == start)
            ends[1] = _short(ends[1], slack, lambda z: values.searchsorted(z, "right") == stop)
    return outward_ends(ruler, ends)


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


def pack_stretch(analysis: Analysis, selection: Selection, revision: int) -> payload.Stretch:
    sample, axis = analysis.sample, axis_of(analysis)
    low = sample.lo if selection[0] is None else _on_ruler(analysis, selection[0])
    high = sample.hi if selection[1] is None else _on_ruler(analysis, selection[1])
    edges = np.array([low, np.nextafter(max(low, high), np.inf)])
    if sample.tally is None:
        count = distinct = int(np.diff(sample.below_any(edges))[0])
    else:
        start, stop = sample.tally[0].searchsorted(edges)
        count, distinct = int(sample.tally[1][start:stop].sum()), int(stop - start)
    share = percent(count / sample.n)
    if analysis.unweighted is not analysis:
        share = f"{percent(float(np.diff(sample.below_any(edges))[0]) / sample.size)} of the weight"
    shown = np.clip([low, high], analysis.span.lo, analysis.span.hi).tolist()
    digits = DIGITS + int(math.log10(max(abs(sample.lo) / (sample.hi - sample.lo), 1)))
    printed = [_printed(analysis, shown[0], digits, -1), _printed(analysis, shown[1], digits, 1)]
    # A lone value would otherwise be a hairline in the middle of its bar.
    half = analysis.grid.step / 2 if analysis.grid and low == high else 0
    return {
        "revision": revision,
        "low": axis.place(shown[0] - half),
        "high": axis.place(shown[1] + half),
        "ends": " to ".join(dict.fromkeys(printed)),
        "amount": f"{plural(count, 'value')} ({share})",
        "is_counted": True,
        "can_zoom": distinct > 1,
        "has_rows": count > 0,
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
