"""What a finished figure says in words, and where, so that no word covers a bar or another word."""

import re
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.column import Column
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._results.plotting import add_legend
from knuth_widget._stats.framing import Far
from knuth_widget._stats.repeats import TOWER_SHARE
from knuth_widget._wording import listing, percent, plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The space around a note.
PAD_POINTS = 3
# The mean width of a letter, in heights of its font, or a little more.
LETTER_EMS = 0.56
# A layout is made after the notes are placed, and may shrink the axes to this share.
SURE_SHARE = 0.9
# So many excluded values are named, and so many letters of a group's name.
MOST_NAMED = 3
LONGEST_NAME = 32
# Marks the notes, so that a second histogram on the same axes keeps clear of them.
NOTE_ID = "note"
# A larger number is no year, and gets a comma.
LAST_YEAR = 2200
# However small the axes, the notes leave the bars this share of their height.
LEAST_FOR_BARS = 0.3


def about_count(column: Column, n: int) -> str:
    """As in "n = 4,417; 24 missing and 3 excluded (−999)"."""
    text = f"n = {n:,}" + f"; {column.dropped}" * bool(column.dropped.total)
    codes = listing(column.set_aside_labels, MOST_NAMED)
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


def about_group(name: str, n: int) -> str:
    short = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 11]}…{name[-10:]}"
    return f"{short} (n = {n:,})"


def value_text(ruler: Ruler, value: float) -> str:
    """A code or a round value in full, and any other to four digits."""
    digits = 10 if ruler.describe(value, 6) == ruler.describe(value) else 4
    if ruler.is_identity and LAST_YEAR < abs(value) < 1e12:
        return f"{value:,.{10 if digits == 10 else len(str(int(abs(value))))}g}"
    return ruler.describe(value, digits)


class Notes:
    """Hangs notes from the top of the axes, each as high as there is room for it."""

    def __init__(self, ax: "Axes", *, is_right_free: bool) -> None:
        self._ax, self._corner = ax, float(is_right_free)
        self._width, self._height = np.array(ax.bbox.size) * 72 / ax.figure.dpi * SURE_SHARE
        # The left and right of each note, as shares of the width, and its depth in points.
        self._taken: list[tuple[float, float, float]] = []
        for earlier in (each for each in ax.texts if each.get_gid() == NOTE_ID):
            self._reserve(earlier, earlier.xy[0])  # type: ignore[attr-defined]

    def add(self, text: str, x: float | None = None, pad: float = PAD_POINTS) -> float:
        """Beside `x`, a share of the width, or else in the corner with the lower bars.

        Gives the share of the height that its top is at.
        """
        x = self._corner if x is None else x
        note = write(self._ax, "", (x, 1), "axes fraction", -pad if x > 0.5 else pad)
        room = max(x, 1 - x) * self._width - pad
        letters = max(int(room / (LETTER_EMS * note.get_size())), 12)
        note.set(text=textwrap.fill(_signed(text), letters, break_on_hyphens=False), gid=NOTE_ID)
        depth = self._reserve(note, x) + PAD_POINTS
        note.set_y(-depth)
        return float(max(1 - depth / self._height, LEAST_FOR_BARS))

    def add_legend(self, handles: Any, names: list[str]) -> None:
        place = {"loc": "upper right" if self._corner else "upper left", "borderaxespad": 0}
        look = {"fontsize": "small", "handlelength": 1, "labelspacing": 0.25, "handletextpad": 0.5}
        self._reserve(add_legend(self._ax, handles, names, place | look), self._corner)

    def ceilings(self, places: Floats) -> Floats:
        """The share of the height that is free for each bar, given their edges as shares."""
        depths = np.zeros(len(places) - 1)
        for left, right, depth in self._taken:
            is_under = (places[1:] > left) & (places[:-1] < right)
            depths[is_under] = np.maximum(depths[is_under], depth)
        return np.asarray(np.maximum(1 - depths / self._height, LEAST_FOR_BARS))

    def _reserve(self, artist: Any, x: float) -> float:
        """Room for what stands beside `x`. Gives the depth at which that room begins."""
        width, height = artist.get_window_extent().size * 72 / self._ax.figure.dpi
        pad, reach = PAD_POINTS / self._width, (width + 3 * PAD_POINTS) / self._width
        left, right = (x - reach, x + pad) if x > 0.5 else (x - pad, x + reach)
        depth = max((low for a, b, low in self._taken if a < right and left < b), default=0.0)
        self._taken.append((left, right, depth + height + PAD_POINTS))
        return depth


def write(ax: "Axes", text: str, place: Any, system: Any, shift: float) -> Any:
    """Small text that hangs `shift` points beside a place. It is never read as a formula."""
    look: dict[str, Any] = {"ha": "right" if shift < 0 else "left", "va": "top", "size": "small"}
    look |= {"parse_math": False, "in_layout": False}
    return ax.annotate(_signed(text), place, (shift, 0), system, "offset points", **look)


def _signed(text: str) -> str:
    """With the minus sign that the ticks have."""
    return re.sub(r"(?<=[ (])-(?=\d)", "−", text)
