"""What every Matplotlib figure shares: bars, marks for artefacts, and round ticks."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Mask
from knuth_widget._stats.transform import Transform

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Past this many bins, error bars merge into a thicket, and a band reads better.
MOST_ERROR_BARS = 60
# The opacity of the area under the bars, and of that band.
FILL_ALPHA = 0.25
BAND_ALPHA = 0.3
# Styles of the area under the outline. The others are the outline's.
_AREA_STYLES = ("alpha", "facecolor", "fc", "hatch")
# A log axis has room for about this many labels.
MOST_TICKS = 8
# Okabe and Ito's orange, darkened to read as text on white.
ARTEFACT_COLOUR = "#a85d00"
ARTEFACT_NOTE = "Hatched or dashed: an artefact of the bins"
# The gap between the axes and that note. Around a rose it leaves room for the labels.
NOTE_GAP_POINTS = 4
NOTE_GAP_POLAR_POINTS = 38


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise ImportError(
            'Plotting needs Matplotlib: install the "plot" extra, or pip install matplotlib.'
        ) from None
    return plt


def current_axes(ax: "Axes | None") -> "Axes":
    return pyplot().gca() if ax is None else ax


def draw_bars(ax: "Axes", heights: Array, edges: Any, style: dict[str, Any]) -> Any:
    """An outline over a pale area. Gives their colour, by default the next of the cycle."""
    line = dict(style)
    is_filled = line.pop("fill", True)
    area = {name: line.pop(name) for name in _AREA_STYLES if is_filled and name in line}
    if "c" in line:
        line["color"] = line.pop("c")
    if "lw" not in line:
        line.setdefault("linewidth", 1.2)
    outline = ax.stairs(heights, edges, **line)
    colour = outline.get_edgecolor()
    if is_filled:
        if "facecolor" not in area and "fc" not in area:
            area = {"facecolor": colour, "alpha": FILL_ALPHA} | area
        behind = outline.get_zorder() - 0.1
        # Naming `color` keeps Matplotlib from taking another from the cycle.
        ax.stairs(heights, edges, fill=True, color=colour, linewidth=0, zorder=behind).set(**area)
    return colour


def given_colours(style: dict[str, Any], groups: int) -> list[Any]:
    """One for each group, which is None if the style names none."""
    from matplotlib.colors import is_color_like

    given = style.get("color", style.get("c"))
    if given is None or is_color_like(given):
        return [given] * groups
    if not isinstance(given, list | tuple) or len(given) != groups:
        raise ValueError(f"color must be one colour, or a list of {groups}: one for each group.")
    return list(given)


def add_legend(ax: "Axes", handles: Any, labels: list[str], place: dict[str, Any]) -> Any:
    """Given the names themselves, Matplotlib would read $ and _ in them as markup."""
    legend = ax.legend(handles, ["name"] * len(handles), frameon=False, **place)  # type: ignore[call-overload,unused-ignore]
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    return legend


def model_style() -> dict[str, Any]:
    from matplotlib import rcParams

    return {"color": rcParams["text.color"], "linewidth": 1.2, "label": "Model", "zorder": 3}


def mark_artefacts(ax: "Axes", edges: Any, tops: Array, due: Floats) -> None:
    """`due` is where each bar would end without its artefact."""
    for is_off, look in artefact_styles(ax, tops, due):
        ax.stairs(np.where(is_off, due, np.nan), edges, baseline=tops, **look)


def artefact_styles(ax: "Axes", tops: Array, due: Floats) -> list[tuple[Mask, dict[str, Any]]]:
    """The bars that are too tall, to be hatched, and too short, to be outlined. Adds the key."""
    both = {"fill": False, "edgecolor": ARTEFACT_COLOUR, "linewidth": 0.8}
    kinds = [(due < tops, both | {"hatch": "/////"}), (due > tops, both | {"linestyle": "--"})]
    kinds = [each for each in kinds if each[0].any()]
    if kinds and not any(each.get_text() == ARTEFACT_NOTE for each in ax.texts):
        # Down the right side it meets no bar, legend or title.
        place = {"xy": (1, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        text = {"color": ARTEFACT_COLOUR, "size": "x-small", "va": "top"}
        gap = NOTE_GAP_POLAR_POINTS if ax.name == "polar" else NOTE_GAP_POINTS
        ax.annotate(ARTEFACT_NOTE, xytext=(gap, 0), rotation=-90, **place, **text)  # type: ignore[arg-type]
    return kinds


def round_ticks(transform: Transform, lo: float, hi: float, most: int = MOST_TICKS) -> list[float]:
    """Zero, then powers of ten, then their doubles and fives, for as long as labels have room."""
    is_log = transform.name == "log"
    least = math.floor(math.log10(lo if is_log else transform.knee))
    powers = np.arange(math.floor(math.log10(max(hi, -lo))), least - 1, -1)
    room = (transform.forward(hi) - transform.forward(lo)) / most
    sizes = np.outer([1, 5, 2] if room < math.log10(2) else [1], 10.0**powers).ravel()
    ticks: list[float] = []
    for value in (0.0, *np.outer(sizes, [1, -1]).ravel().tolist()):
        if lo <= value <= hi:
            distances = np.abs(transform.forward(np.array(ticks)) - transform.forward(value))
            ticks += [value] * bool((distances >= room).all())
    return sorted(ticks)
