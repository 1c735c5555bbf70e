"""Groups drawn with Matplotlib: a few overlaid, and more in rows."""

from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array, Mask
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results import plotting
from knuth_widget._results.figures.bars import Bars
from knuth_widget._results.figures.figure import draw
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.groups.analysis import GroupAnalysis, JointSearch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Four of Okabe and Ito's colours. More outlines than this cannot be followed by eye.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
# Overlaid areas are paler than a lone one, so that their outlines stay clear.
OVERLAY_ALPHA = 0.08
# The tallest bar takes this share of its row.
ROW_FILL = 0.88
# The height of a row in a new figure.
ROW_INCHES = 0.32
# The strip that marks a difference takes this share of the height.
STRIP = 0.012
# The room over the rows for that strip and its key, as a share of their height.
HEADROOM = 0.09


def group_bars(analysis: GroupAnalysis, search: JointSearch, m: int | Bins) -> list[Bars]:
    bins, counts, samples = analysis.counted(search, m)
    return [
        Bars.of(analysis.pooled, bins, own, sample, is_dithered=samples is not analysis.samples)
        for own, sample in zip(counts, samples.each, strict=True)
    ]


def plot_groups(
    analysis: GroupAnalysis,
    search: JointSearch,
    m: int | Bins,
    ax: "Axes | None",
    *,
    as_counts: bool,
    in_rows: bool,
    style: dict[str, Any],
) -> "Axes":
    is_ours, ax = ax is None, plotting.current_axes(ax)
    bins, counts, _ = analysis.counted(search, m)
    pooled, names = analysis.pooled, analysis.names
    axis, colours = pooled.ruler.axis(bins.lo, bins.hi), plotting.given_colours(style, len(names))
    if colours[0] is None:
        colours = list(
            COLOURS[: len(names)] if len(names) <= len(COLOURS) else COLOURS[:1] * len(names)
        )
    style = {key: value for key, value in style.items() if key not in ("c", "color", "label")}
    groups, handles, labels = group_bars(analysis, search, m), [], []
    in_rows, is_rose = in_rows or len(names) > len(COLOURS), ax.name == "polar"
    if in_rows and is_rose:
        raise ValueError(
            f"A rose has no rows, and room for {len(COLOURS)} groups. Draw each of "
            "c.histograms on polar axes of its own."
        )
    if not in_rows:
        for name, own, colour in zip(names, groups, colours, strict=True):
            first = len(ax.patches)
            own_style = {"color": colour, "label": name, "alpha": OVERLAY_ALPHA} | style
            if not style.get("fill", True) and "alpha" not in style:
                del own_style["alpha"]
            draw(own, ax, None, own_style, as_counts=as_counts, has_panel=False)
            handles.append(ax.patches[first])
        labels += names
    else:
        figure: Any = ax.figure
        if is_ours and len(figure.axes) == 1 and not ax.has_data():
            figure.set_figheight(max(figure.get_figheight(), 1 + ROW_INCHES * len(names)))
        _rows(ax, bins, axis, _levels(groups, as_counts), [{"color": c} | style for c in colours])
        ax.set_yticks(np.arange(len(names))[::-1] + ROW_FILL / 2, names, parse_math=False)
        ax.set_xlabel(axis.label(pooled.name), parse_math=False)
        density = "Density" if bins.transform.is_linear else "Share per factor of ten"
        ax.set_ylabel(f"{'Count' if as_counts else density}, on one scale")
    standing = analysis.standing(
        None if isinstance(m, Bins) else search, counts, np.array([len(bins)])
    )
    differs = np.asarray(standing.any(axis=0))
    if not is_rose and (strip := _strip(ax, axis.coordinates(bins.edges), differs)):
        handles, labels = [*handles, strip[0]], [*labels, "groups differ"]
    if handles:
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1.1)}
        inside = {"loc": "upper right" if in_rows else "best"}
        plotting.add_legend(ax, handles, labels, beside if is_rose else inside)
    return ax


def _levels(groups: list[Bars], as_counts: bool) -> Array:
    """Each group's bars, the ends of their error bars and their dues, as shares of a row."""
    heights = [each.heights(as_counts=as_counts) for each in groups]
    levels = np.array([[each.bars, each.low, each.high, each.due] for each in heights])
    return np.asarray(levels * (ROW_FILL / levels.max()))


def _rows(ax: "Axes", bins: Bins, axis: Axis, levels: Array, styles: list[dict[str, Any]]) -> None:
    from knuth_widget._results.figures.ticks import set_scale

    set_scale(ax, bins, axis)
    edges: Any = axis.coordinates(bins.edges)
    floors = np.arange(len(styles))[::-1]
    for floor, own, style in zip(floors, levels, styles, strict=True):
        colour, (tops, low, high, due) = style["color"], floor + own
        area = {"fill": True, "color": colour, "linewidth": 0, "alpha": plotting.FILL_ALPHA}
        line = dict(style) if "lw" in style else {"linewidth": 1} | style
        if line.pop("fill", True):
            ax.stairs(tops, edges, baseline=floor, **area)
        ax.stairs(tops, edges, baseline=floor, **line)
        plotting.mark_artefacts(ax, edges, tops, due)
        if len(bins) <= plotting.MOST_ERROR_BARS:
            ax.vlines(axis.coordinates(bins.centres), low, high, color=colour, linewidth=0.8)
        else:
            ax.stairs(high, edges, baseline=low, **area)
    ax.set_ylim(0, len(styles) * (1 + HEADROOM))
    ax.tick_params(axis="y", length=0)


def _strip(ax: "Axes", edges: Array, differs: Mask) -> list[Any]:
    """A mark along the top for each run of bins."""
    ends = np.flatnonzero(np.diff(differs, prepend=False, append=False)).reshape(-1, 2)
    style: dict[str, Any] = {"ymin": 1 - STRIP, "color": "0.25", "linewidth": 0}
    return [ax.axvspan(edges[first], edges[last], **style) for first, last in ends]
