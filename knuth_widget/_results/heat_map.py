"""A histogram of two dimensions in colour: which scale suits it, and its Matplotlib figure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._results.plotting import current_axes
from knuth_widget._stats import posterior

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# On a linear scale, cells under this share of the fullest all look alike.
PALE = 0.1
# A Gaussian of up to a million points leaves fewer than this share of its occupied cells so pale.
MOST_PALE_CELLS = 0.8
# Its lightest colour still shows beside a blank cell, and it reads in grey and to the colour-blind.
COLOUR_MAP = "viridis_r"
# The mark of a false bin lies outside the frame, and is this share of the plot's size.
RIM = 0.02


class Side(NamedTuple):
    """One axis of a histogram."""

    name: str
    ruler: Ruler
    ends: tuple[float, float]
    # For each bin, whether it stands out only for the number of rounding steps that it holds.
    is_false: Mask


def needs_log_colour(counts: Ints) -> bool:
    return bool(np.mean(counts[counts > 0] < PALE * counts.max()) > MOST_PALE_CELLS)


def plot_heat_map(
    counts: Ints,
    sides: Sequence[Side],
    ax: "Axes | None",
    *,
    as_counts: bool,
    colorbar: bool,
    style: dict[str, Any],
) -> "Axes":
    ax = current_axes(ax)
    from matplotlib.ticker import MaxNLocator

    density = posterior.mass_moments(counts, counts.sum(), counts.size)[0]
    edges, units, labels = [], [], []
    for (name, ruler, (lo, hi), _), m in zip(sides, counts.shape, strict=True):
        axis = ruler.axis(lo, hi)
        edges.append(axis.coordinates(np.linspace(lo, hi, m + 1)))
        density = axis.density(density * (m / (hi - lo)))
        units += [f" per {axis.density_unit}"] if axis.density_unit else []
        labels.append(axis.label(name))
    # A name with dollar signs is not a formula.
    ax.set_xlabel(labels[0], parse_math=False)
    ax.set_ylabel(labels[1], parse_math=False)
    style = {"cmap": COLOUR_MAP, "norm": "log" if needs_log_colour(counts) else "linear", **style}
    heights = np.ma.MaskedArray(counts if as_counts else density, mask=counts == 0)
    mesh = ax.pcolormesh(*edges, heights.T, **style)
    for drawn, own in zip((ax.xaxis, ax.yaxis), edges, strict=True):
        # Edges halfway between whole numbers are those of levels or counts.
        if own.dtype.kind == "f" and (own % 1 == 0.5).all():
            drawn.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    _mark_false_bins(ax, sides, edges)
    if colorbar:
        label = "Points in each cell" if as_counts else "Density" + "".join(units)
        ax.figure.colorbar(mesh, ax=ax, label=label)
    return ax


def _mark_false_bins(ax: "Axes", sides: Sequence[Side], edges: list[Array]) -> None:
    """Over each false column, and beside each false row."""
    style: dict[str, Any] = {"color": "0.35", "linewidth": 0.3, "clip_on": False}
    spans: list[Any] = [ax.axvspan, ax.axhspan]
    marks = [
        span(own[k], own[k + 1], 1 + RIM / 4, 1 + RIM, **style)
        for span, side, own in zip(spans, sides, edges, strict=True)
        for k in np.flatnonzero(side.is_false)
    ]
    if marks:
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1 + RIM)}
        look: dict[str, Any] = {"borderaxespad": 0, "frameon": False, "fontsize": "small"}
        ax.legend(marks[:1], ["artefact of rounding"], handleheight=0.3, **place, **look)
