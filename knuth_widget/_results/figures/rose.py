"""A histogram around a circle, with the area of each sector true to its share."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._results import plotting
from knuth_widget._results.figures.bars import Bars, Heights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A turn is labelled in the first of these numbers of parts that makes each part round.
TICKS_PER_TURN = (8, 12, 7, 10, 6, 5)
# An arc is drawn as this many straight lines to a turn.
LINES_PER_TURN = 360
MOST_RINGS = 4
# Keeps a label as wide as "18:00" off the rim.
LABEL_PAD_POINTS = 8


def draw_rose(
    ax: "Axes",
    bars: Bars,
    heights: Heights,
    model: Floats | None,
    style: dict[str, Any],
    *,
    as_counts: bool,
) -> None:
    """A sector's area grows as the square of its radius, so the radius is the height's root."""
    period, ruler = bars.window.period, bars.ruler
    if period is None:
        raise ValueError(
            "Polar axes need a fit with a period, such as fit(x, period=360), to go once round."
        )
    angles = (bars.bins.edges - ruler.position(0)) * (2 * math.pi / period)
    widths = np.diff(angles)
    # A wider sector needs less radius for the same count. A density has allowed for that already.
    narrowness = widths.mean() / widths if as_counts else 1
    is_even = np.allclose(narrowness, 1)

    def radii(each: Array) -> Floats:
        return np.asarray(np.sqrt(each * narrowness))

    tops = radii(heights.bars)
    colour = _draw_sectors(ax, angles, tops, style)
    if len(widths) <= plotting.MOST_ERROR_BARS:
        middles = angles[:-1] + widths / 2
        ax.vlines(middles, radii(heights.low), radii(heights.high), color=colour, linewidth=1)
    due = radii(heights.bars * bars.dues.density)
    for is_off, look in plotting.artefact_styles(ax, tops, due):
        start, rise = angles[:-1][is_off], (due - tops)[is_off]
        ax.bar(start, rise, widths[is_off], tops[is_off], align="edge", **look)
    if model is not None:
        points = np.maximum(np.ceil(widths / (2 * math.pi) * LINES_PER_TURN).astype(np.intp), 2)
        arcs = [np.linspace(angles[i], angles[i + 1], n) for i, n in enumerate(points.tolist())]
        ax.plot(np.concatenate(arcs), radii(model).repeat(points), **plotting.model_style())
    label = heights.label if is_even else "Count in a sector of mean width"
    _label(ax, bars, period, f"{label}, by area")


def _draw_sectors(ax: "Axes", angles: Floats, radii: Floats, style: dict[str, Any]) -> Any:
    """Gives their colour, by default the next of the cycle."""
    from matplotlib.colors import to_rgba

    style = dict(style)
    alpha, given = style.pop("alpha", plotting.FILL_ALPHA), style.pop("c", style.pop("color", None))
    sectors = ax.bar(angles[:-1], radii, np.diff(angles), align="edge", color=given)
    sectors.set_label(style.pop("label", None))
    colour = to_rgba(sectors[0].get_facecolor(), 1)
    for each in sectors:
        each.set(facecolor=to_rgba(colour, alpha), edgecolor=colour, linewidth=1)
        each.set(**style)
    return colour


def _label(ax: Any, bars: Bars, period: float, height_label: str) -> None:
    from matplotlib.ticker import MaxNLocator

    ruler = bars.ruler
    is_radians = math.isclose(period, 2 * math.pi, rel_tol=1e-3) and ruler.is_identity
    if not is_radians and ax.get_theta_offset() == 0 and ax.get_theta_direction() == 1:
        # As on a compass or a clock, unless the user has turned the axes already.
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
    if not (is_radians or (ruler.is_identity and period == 360)):
        length = period * bars.axis.factor
        parts = next((n for n in TICKS_PER_TURN if round(length / n, 9).is_integer()), 4)
        shares = np.arange(parts) / parts
        labels = [ruler.describe(ruler.position(0) + each * period, 4) for each in shares.tolist()]
        ax.set_xticks(2 * math.pi * shares, labels)
    ax.tick_params(axis="x", pad=LABEL_PAD_POINTS)
    ax.set_xlim(0, 2 * math.pi)
    top = 1.03 * ax.dataLim.y1
    rings = np.asarray(MaxNLocator(MOST_RINGS, steps=[1, 2, 5, 10]).tick_values(0, top**2))
    rings = rings[(rings > 0) & (rings <= top**2)]
    ax.set_yticks(np.sqrt(rings), [f"{each:g}" for each in rings], fontsize="small")
    ax.set_ylim(0, top)
    # The rings are labelled on the emptiest side.
    emptiest = bars.bins.centres[(bars.counts / bars.bins.widths).argmin()] - ruler.position(0)
    ax.set_rlabel_position(360 * emptiest / period)
    ax.set_xlabel(
        f"{bars.name}: {height_label.lower()}" if bars.name else height_label, parse_math=False
    )
