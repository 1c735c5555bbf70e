"""Puts a histogram's figure together: its bars, artefacts, model and residuals."""

from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._results import plotting
from knuth_widget._results.figures.bars import Bars, Heights
from knuth_widget._results.figures.rose import draw_rose

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The panel of residuals takes this share of the axes' height, and the gap above it this share.
PANEL_SHARE = 0.24
GAP_SHARE = 0.03
# Its band holds about 95% of the residuals of a true model, and it reaches at least this far.
BAND_SIGMAS = 2
LEAST_REACH_SIGMAS = 3.5
# Residuals beyond this are drawn as arrows at the rim, or one would flatten all the others.
MOST_REACH_SIGMAS = 12
PANEL_LABEL = "Residual (σ)"


def draw(
    bars: Bars,
    ax: "Axes | None",
    expected: Floats | None,
    style: dict[str, Any],
    *,
    as_counts: bool,
    has_panel: bool,
) -> "Axes":
    ax, heights = plotting.current_axes(ax), bars.heights(as_counts=as_counts)
    from knuth_widget._results.figures.ticks import set_scale

    model = None if expected is None else expected * heights.per_count
    if ax.name == "polar":
        if has_panel:
            raise ValueError("A rose has no room for residuals. Draw those on ordinary axes.")
        draw_rose(ax, bars, heights, model, style, as_counts=as_counts)
        return ax
    set_scale(ax, bars.bins, bars.axis)
    edges: Any = bars.axis.coordinates(bars.bins.edges)
    colour = _draw_histogram(ax, bars, heights, edges, style)
    plotting.mark_artefacts(ax, edges, heights.bars, heights.due)
    if model is not None:
        ax.stairs(model, edges, baseline=None, **plotting.model_style())
    ax.set_ylabel(heights.label)
    lowest = _panel_of(ax) or ax
    if has_panel and expected is not None:
        lowest = _panel_of(ax) or _add_panel(ax)
        _draw_residuals(lowest, bars, bars.residuals(expected), colour)
    # A name with dollar signs is not a formula.
    lowest.set_xlabel(bars.axis.label(bars.name), parse_math=False)
    return ax


def _draw_histogram(
    ax: "Axes", bars: Bars, heights: Heights, edges: Any, style: dict[str, Any]
) -> Any:
    """Gives its colour."""
    colour = plotting.draw_bars(ax, heights.bars, edges, style)
    if len(bars.bins) <= plotting.MOST_ERROR_BARS:
        errors = [heights.bars - heights.low, heights.high - heights.bars]
        centres = bars.axis.coordinates(bars.bins.centres)
        ax.errorbar(centres, heights.bars, errors, fmt="none", color=colour, capsize=2, linewidth=1)
    else:
        band = {"fill": True, "color": colour, "alpha": plotting.BAND_ALPHA, "linewidth": 0}
        ax.stairs(heights.high, edges, baseline=heights.low, **band)
    return colour


def _panel_of(ax: "Axes") -> "Axes | None":
    """The panel that an earlier histogram on these axes has added."""
    shared = [each for each in ax.get_shared_x_axes().get_siblings(ax) if each.get_gid()]
    return next((each for each in shared if each.get_gid() == _panel_id(ax)), None)


def _panel_id(ax: "Axes") -> str:
    if ax not in ax.figure.axes:
        raise ValueError("Inset axes have no room for residuals. Draw those on ordinary axes.")
    return f"residuals-{ax.figure.axes.index(ax)}"


def _add_panel(ax: "Axes") -> "Axes":
    figure, cell = ax.figure, ax.get_subplotspec()
    if cell is None:
        left, bottom, width, height = ax.get_position().bounds
        taken = (PANEL_SHARE + GAP_SHARE) * height
        ax.set_position((left, bottom + taken, width, height - taken))
        panel = figure.add_axes((left, bottom, width, PANEL_SHARE * height), sharex=ax)
    else:
        # Cells of a grid are what `tight_layout` and constrained layouts make room for.
        ratios = (1 - PANEL_SHARE, PANEL_SHARE)
        rows = cell.subgridspec(2, 1, height_ratios=ratios, hspace=2 * GAP_SHARE)
        ax.set_subplotspec(rows[0])
        panel = figure.add_subplot(rows[1], sharex=ax)
    panel.set_gid(_panel_id(ax))
    panel.axhspan(-BAND_SIGMAS, BAND_SIGMAS, color="0.5", alpha=0.15, linewidth=0)
    panel.axhline(0, color="0.5", linewidth=0.8)
    panel.set(ylabel=PANEL_LABEL, ylim=(-LEAST_REACH_SIGMAS, LEAST_REACH_SIGMAS))
    ax.tick_params(axis="x", which="both", labelbottom=False)
    ax.xaxis.get_offset_text().set_visible(False)
    ax.set_xlabel("")
    # Adding axes makes them pyplot's current ones, and `plt.legend()` is meant for the histogram.
    figure.sca(ax)
    return panel


def _draw_residuals(panel: "Axes", bars: Bars, residuals: Floats, colour: Any) -> None:
    centres = bars.axis.coordinates(bars.bins.centres)
    shown = residuals.clip(-MOST_REACH_SIGMAS, MOST_REACH_SIGMAS)
    markers = np.select([shown < residuals, shown > residuals], ["^", "v"], "o")
    is_artefact = bars.dues.density != 1
    # What the teeth of a comb gain, the bars between them lack, so none can be held to the model.
    is_artefact |= is_artefact[1:-1].any()
    for marker, is_marked in sorted(set(zip(markers.tolist(), is_artefact.tolist(), strict=True))):
        own = (markers == marker) & (is_artefact == is_marked)
        look: dict[str, Any] = {"color": colour, "markersize": 3.5 if marker == "o" else 6}
        if is_marked:
            look |= {"color": plotting.ARTEFACT_COLOUR, "fillstyle": "none"}
        panel.plot(centres[own], shown[own], marker, **look)
    reach = max(panel.get_ylim()[1], 1.2 * float(np.abs(shown).max()))
    panel.set_ylim(-reach, reach)
