"""A histogram drawn with Matplotlib, for papers."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._input.rulers.ruler import Axis, Ruler
from knuth_widget._stats import posterior
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.transform import Transform

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Past this many bins, error bars merge into a thicket, and a band reads better.
MOST_ERROR_BARS = 60
FILL_ALPHA, BAND_ALPHA = 0.25, 0.3
# Styles of the area under the outline. The others are the outline's.
_AREA_STYLES = ("alpha", "facecolor", "fc", "hatch")
# A log axis has room for about this many labels.
MOST_TICKS = 8


def current_axes(ax: "Axes | None") -> "Axes":
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise ImportError(
            'Plotting needs Matplotlib: install the "plot" extra, or pip install matplotlib.'
        ) from None
    return plt.gca() if ax is None else ax


def plot(
    bins: Bins,
    counts: Array,
    ruler: Ruler,
    name: str,
    ax: "Axes | None",
    as_counts: bool,
    style: dict[str, Any],
) -> "Axes":
    ax, axis = current_axes(ax), ruler.axis(bins.lo, bins.hi)
    if as_counts:
        share, std = posterior.mass_moments(counts, counts.sum(), len(bins))
        heights, middle, std = counts, share * counts.sum(), std * counts.sum()
        # An empty bin has some posterior mass, which must not look like a count.
        low, high = (
            np.clip(middle - std, 0, counts),
            np.maximum(middle + std, counts) * (counts > 0),
        )
        height_label = "Count"
    else:
        heights, std = bins.drawn_heights(counts)
        height_label = "Share per factor of ten"
        if bins.transform.is_linear:
            heights, std, height_label = (
                axis.density(heights),
                axis.density(std),
                axis.density_label,
            )
        low, high = np.maximum(heights - std, 0), heights + std
    set_scale(ax, bins, axis)
    edges: Any = axis.coordinates(bins.edges)
    colour = _draw_bars(ax, heights, edges, style)
    if len(bins) <= MOST_ERROR_BARS:
        errors = [heights - low, high - heights]
        centres = axis.coordinates(bins.centres)
        ax.errorbar(centres, heights, errors, fmt="none", color=colour, capsize=2, linewidth=1)
    else:
        ax.stairs(high, edges, baseline=low, fill=True, color=colour, alpha=BAND_ALPHA, linewidth=0)
    # A name with dollar signs is not a formula.
    ax.set_xlabel(axis.label(name), parse_math=False)
    ax.set_ylabel(height_label)
    return ax


def _draw_bars(ax: "Axes", heights: Array, edges: Any, style: dict[str, Any]) -> Any:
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


def set_scale(ax: "Axes", bins: Bins, axis: Axis) -> None:
    from matplotlib.ticker import NullFormatter

    transform = Transform(bins.transform.name, knee=bins.transform.knee * axis.factor)
    if transform.is_linear:
        return
    if transform.name == "log":
        ax.set_xscale("log")
    else:
        ax.set_xscale("asinh", linear_width=transform.knee)
    # Matplotlib's own labels overlap near zero, and over less than a few factors of ten.
    lo, hi = axis.place(bins.lo), axis.place(bins.hi)
    if ax.has_data():
        lo, hi = min(lo, ax.dataLim.x0), max(hi, ax.dataLim.x1)
    ticks = round_ticks(
        transform, lo if transform.name == "symlog" or lo > 0 else axis.place(bins.lo), hi
    )
    if len(ticks) > 1:
        ax.set_xticks(ticks, [_tick_label(each) for each in ticks])
        ax.xaxis.set_minor_formatter(NullFormatter())


def round_ticks(transform: Transform, lo: float, hi: float) -> list[float]:
    """Zero, then powers of ten, then their doubles and fives, for as long as labels have room."""
    is_log = transform.name == "log"
    least = math.floor(math.log10(lo if is_log else transform.knee))
    powers = np.arange(math.floor(math.log10(max(hi, -lo))), least - 1, -1)
    room = (transform.forward(hi) - transform.forward(lo)) / MOST_TICKS
    sizes = np.outer([1, 5, 2] if room < math.log10(2) else [1], 10.0**powers).ravel()
    ticks: list[float] = []
    for value in (0.0, *np.outer(sizes, [1, -1]).ravel().tolist()):
        if lo <= value <= hi:
            distances = np.abs(transform.forward(np.array(ticks)) - transform.forward(value))
            ticks += [value] * bool((distances >= room).all())
    return sorted(ticks)


def _tick_label(value: float) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:,g}".replace("-", "−")
    lead, power = f"{value:.0e}".split("e")
    factor = {"1": "", "-1": "-"}.get(lead, lead + r"\times")
    return f"${factor}10^{{{int(power)}}}$"
