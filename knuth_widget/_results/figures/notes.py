"""What a finished figure says in words, and where, so that no word covers a bar or another word."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.column import Column
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.framing import Far
from knuth_widget._stats.repeats import TOWER_SHARE
from knuth_widget._wording import listing, percent, plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The space around a note.
PAD_POINTS = 3
# The mean width of a letter, in heights of its font, or a little more.
LETTER_EMS = 0.56
# So many excluded values are named.
MOST_NAMED = 3
# A larger number is no year, and gets a comma.
LAST_YEAR = 2200
# However small the axes, the notes leave the bars this share of their height.
LEAST_FOR_BARS = 0.3


def about_count(column: Column, n: int) -> str:
    """As in "n = 4,417; 24 missing and 3 excluded (−999)"."""
    text = f"n = {n:,}" + f"; {column.dropped}" * bool(column.dropped.total)
    codes = listing([_signed(each) for each in column.set_aside_labels], MOST_NAMED)
    return text.replace("excluded", f"excluded ({codes})")


def about_far(ruler: Ruler, far: Far, n: int, *, is_above: bool) -> str:
    """As in "3 values up to 9,999 →"."""
    link = "at" if far.nearest == far.farthest else "up to" if is_above else "down to"
    text = f"{plural(far.rows, 'value')} {link} {value_text(ruler, far.farthest)}"
    if link == "at" and far.rows >= max(TOWER_SHARE * n, 2):
        text = about_tower(ruler, far.farthest, far.rows / n)
    return f"{text}\N{NO-BREAK SPACE}→" if is_above else f"←\N{NO-BREAK SPACE}{text}"


def about_tower(ruler: Ruler, value: float, share: float) -> str:
    return f"{percent(share)} are {value_text(ruler, value)}"


def value_text(ruler: Ruler, value: float) -> str:
    if ruler.is_identity and LAST_YEAR < abs(value) < 1e12:
        return _signed(f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,g}")
    return _signed(ruler.describe(value, 6))


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text


class Notes:
    """Hangs notes from the top of the axes, each as high as there is room for it."""

    def __init__(self, ax: "Axes") -> None:
        self._ax, self._points = ax, ax.bbox.size * 72 / ax.figure.dpi
        # The left and right of each note, as shares of the width, and its depth in points.
        self._taken: list[tuple[float, float, float]] = []

    def add(self, text: str, x: float, *, to_left: bool, pad: float = PAD_POINTS) -> float:
        """Beside `x`, a share of the width. Gives the share of the height that its top is at."""
        note = write(self._ax, "", (x, 1), "axes fraction", to_left=to_left)
        room = (x if to_left else 1 - x) * self._points[0] - pad - PAD_POINTS
        letters = max(int(room / (LETTER_EMS * note.get_size())), 12)
        note.set_text(textwrap.fill(text, letters, break_on_hyphens=False))
        note.set_x(-pad if to_left else pad)
        depth = self.reserve(note, x)
        note.set_y(-depth - PAD_POINTS)
        return float(1 - (depth + PAD_POINTS) / self._points[1])

    def reserve(self, artist: Any, x: float) -> float:
        """The room from `x` to the artist's far side. Gives the depth at which that begins."""
        box = artist.get_window_extent().transformed(self._ax.transAxes.inverted())
        pad = 2 * PAD_POINTS / self._points[0]
        left, right = min(box.x0, x) - pad, max(box.x1, x) + pad
        depth = max((low for a, b, low in self._taken if a < right and left < b), default=0.0)
        self._taken.append((left, right, depth + box.height * self._points[1] + PAD_POINTS))
        return depth

    def ceilings(self, places: Floats) -> Floats:
        """The share of the height that is free for each bar, given their edges as shares."""
        depths = np.zeros(len(places) - 1)
        for left, right, depth in self._taken:
            is_under = (places[1:] > left) & (places[:-1] < right)
            depths[is_under] = np.maximum(depths[is_under], depth + PAD_POINTS)
        return np.asarray(np.maximum(1 - depths / self._points[1], LEAST_FOR_BARS))


def write(ax: "Axes", text: str, place: Any, system: Any, *, to_left: bool) -> Any:
    """Small text that hangs from a place. It is never read as a formula."""
    look: dict[str, Any] = {"ha": "right" if to_left else "left", "va": "top", "size": "small"}
    note = ax.annotate(text, place, (0, 0), system, "offset points", parse_math=False, **look)
    note.set_in_layout(False)
    return note
