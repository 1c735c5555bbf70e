"""Ticks of a horizontal axis whose labels never overlap.

They are chosen each time that the figure is drawn, so they suit whatever size, font and limits it
has by then. This module imports Matplotlib, so it is itself imported only where a figure is drawn.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateFormatter, AutoDateLocator, ConciseDateFormatter, num2date
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import AutoLocator, MaxNLocator, NullFormatter, ScalarFormatter

from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.plotting import round_ticks
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.transform import Transform

# The least gap between two labels, in heights of their font.
GAP_EMS = 0.8
# A log axis is tried with up to this many spaces between its ticks.
MOST_SPACES = 12
# Sizes between these are written out, and others as powers of ten.
PLAIN_SIZES = (1e-4, 1e12)
# Where ticks reach this far, thousands, millions and billions get a letter.
LETTERS_FROM = 2e4


class Spaced(AutoLocator):
    """The first set of ticks whose labels have room: a `preferred` one, or round numbers."""

    def __init__(self, transform: Transform, preferred: Sequence[Any]) -> None:
        super().__init__()
        self._transform, self._preferred = transform, preferred

    def tick_values(self, vmin: float, vmax: float) -> Any:
        lo, hi = sorted((vmin, vmax))
        slack = (hi - lo) * 1e-10 * self._transform.is_linear
        for choice in self._choices(lo, hi):
            ticks = np.array([each for each in choice if lo - slack <= each <= hi + slack])
            if len(ticks) > 1 and _have_room(self.axis, ticks):
                return ticks if self._transform.is_linear else self._filled(ticks, lo, hi)
        return ticks[:1]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        axis: Any = self.axis
        least = axis.get_minpos() if self._transform.name == "log" else -np.inf
        return super().nonsingular(*(each if each > 0 else max(each, least) for each in (v0, v1)))

    def _filled(self, ticks: Any, lo: float, hi: float) -> Any:
        """Two or three ticks do not show that an axis is logarithmic."""
        for each in round_ticks(self._transform, lo, hi, MOST_SPACES) if len(ticks) < 4 else ():
            more = np.union1d(ticks, [each])
            ticks = more if _have_room(self.axis, more) else ticks
        return ticks

    def _choices(self, lo: float, hi: float) -> Iterator[Any]:
        transform = self._transform
        yield from self._preferred
        # Under one factor of ten, a log axis holds too few round numbers of its own.
        if not transform.is_linear and np.ptp(transform.forward(np.array([lo, hi]))) >= 1:
            yield from (round_ticks(transform, lo, hi, most) for most in range(MOST_SPACES, 1, -1))
        yield (usual := np.asarray(super().tick_values(lo, hi)))
        for spaces in range(len(usual) - 2, 0, -1):
            yield MaxNLocator(spaces, steps=[1, 2, 5, 10]).tick_values(lo, hi)
        yield usual[(usual >= lo) & (usual <= hi)][:: max(len(usual) - 3, 1)]


class SpacedDates(AutoDateLocator):
    """Matplotlib's own dates, or every second or third of them."""

    def __call__(self) -> Any:
        ticks = np.asarray(super().__call__())  # type: ignore[no-untyped-call,unused-ignore]
        # The roundest stays, as its label names the new year, month or day.
        fields = [each.timetuple()[5:0:-1] for each in num2date(ticks, self.tz)]  # type: ignore[no-untyped-call,unused-ignore]
        roundest = min(range(len(ticks)), key=fields.__getitem__, default=0)
        thinned = (ticks[roundest % stride :: stride] for stride in range(1, len(ticks)))
        return next((each for each in thinned if _have_room(self.axis, each)), ticks[:1])


class Dates(ConciseDateFormatter):
    """The year or the day goes under the first label. In the corner it would cover the name."""

    def format_ticks(self, values: Any) -> list[str]:
        labels = super().format_ticks(values[::-1])[::-1] if len(values) else []  # type: ignore[no-untyped-call,unused-ignore]
        if labels and (start := super().get_offset()):  # type: ignore[no-untyped-call,unused-ignore]
            labels[0] = start if start.endswith(f"-{labels[0]}") else f"{labels[0]}\n{start}"
        return labels

    def get_offset(self) -> str:
        return ""


class Readable(ScalarFormatter):
    """40,000 and 2.5M, with no factor in the corner. By default years get no comma."""

    def __init__(self, grouped_from: float = 1e4) -> None:
        super().__init__()
        self._grouped_from = grouped_from
        self.set_locs([])

    def set_locs(self, locs: Sequence[float]) -> None:
        self._size = max(map(abs, locs), default=0.0)
        # A letter saves nothing where ticks differ only in their last digits.
        are_short = all(float(f"{each:.4g}") == round(each, 9) for each in locs)
        self._has_letters = are_short and self._size >= LETTERS_FROM

    def __call__(self, x: float, pos: int | None = None) -> str:
        if x and not PLAIN_SIZES[0] <= abs(x) < PLAIN_SIZES[1]:
            lead, power = f"{x:.7e}".split("e")
            factor = {1: "", -1: "-"}.get(float(lead), rf"{float(lead):.8g}\times")  # type: ignore[call-overload]
            return f"${factor}10^{{{int(power)}}}$"
        thousands = sum(abs(x) >= each for each in (1e3, 1e6, 1e9)) * self._has_letters
        comma = "," * bool(self._size >= self._grouped_from)
        digits = f"{x / 1000**thousands + 0.0:{comma}.12g}"
        return self.fix_minus(digits + ("", "k", "M", "B")[thousands])

    def get_offset(self) -> str:
        return ""


def set_scale(ax: Any, bins: Bins, axis: Axis, preferred: Sequence[Any] = ()) -> None:
    """The scale and ticks of the horizontal axis. On a linear one, those that the user set stay."""
    x, transform = ax.xaxis, Transform(bins.transform.name, knee=bins.transform.knee * axis.factor)
    if axis.is_date:
        x.update_units(axis.coordinates(bins.edges))
        if isinstance(x.get_major_formatter(), AutoDateFormatter):
            x.set_major_locator(SpacedDates() if x.isDefault_majloc else x.get_major_locator())  # type: ignore[no-untyped-call,unused-ignore]
            x.set_major_formatter(Dates(x.get_major_locator()))  # type: ignore[no-untyped-call,unused-ignore]
    elif not transform.is_linear:
        knee = {"linear_width": transform.knee} if transform.name == "symlog" else {}
        ax.set_xscale("asinh" if knee else "log", **knee)
        x.set(major_formatter=Readable(1e3), minor_formatter=NullFormatter())
        x.set_major_locator(Spaced(transform, preferred))
    elif type(x.get_major_locator()) is AutoLocator:
        x.set_major_locator(Spaced(transform, preferred))


def tidy(axis: Any, *, is_whole: bool, grouped_from: float = 1e4) -> None:
    """Readable labels in place of Matplotlib's own, and no tick between two whole numbers."""
    if type(axis.get_major_formatter()) is ScalarFormatter:
        axis.set_major_formatter(Readable(grouped_from))
    if is_whole and isinstance(axis.get_major_locator(), AutoLocator):
        axis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])


def _have_room(axis: Any, ticks: Any) -> bool:
    font = axis.majorTicks[0].label1.get_fontproperties().copy()
    widths = np.array([_width(each, font) for each in axis.major.formatter.format_ticks(ticks)])
    along = axis.axes.get_xaxis_transform().transform(np.c_[ticks, np.zeros(len(ticks))])[:, 0]
    gaps = np.abs(np.diff(along)) * 72 / axis.figure.dpi - (widths[1:] + widths[:-1]) / 2
    return bool((gaps >= GAP_EMS * font.get_size_in_points()).all())


@lru_cache(maxsize=1024)
def _width(label: str, font: FontProperties) -> float:
    """In points."""
    measure = text_to_path.get_text_width_height_descent
    return float(max(measure(line, font, line.count("$") == 2)[0] for line in label.split("\n")))
