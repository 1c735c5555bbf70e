"""A histogram of two dimensions in colour: which scale suits it, and its Matplotlib figure."""

from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats import posterior

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# On a linear scale, cells under this share of the fullest all look alike.
PALE = 0.1
# A Gaussian of up to a million points leaves fewer than this share of its occupied cells so pale.
MOST_PALE_CELLS = 0.8
# Its lightest colour still shows beside a blank cell, and it reads in grey and to the colour-blind.
COLOUR_MAP = "viridis_r"


def needs_log_colour(counts: Ints) -> bool:
    return bool(np.mean(counts[counts > 0] < PALE * counts.max()) > MOST_PALE_CELLS)


def plot_heat_map(
    counts: Ints,
    sides: list[tuple[str, Ruler, tuple[float, float]]],
    ax: "Axes | None",
    *,
    as_counts: bool,
    colorbar: bool,
    style: dict[str, Any],
) -> "Axes":
    """`sides` has the name, the ruler and the two ends of each axis."""
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise ImportError(
            'plot needs Matplotlib: install the "plot" extra, or pip install matplotlib.'
        ) from None
    ax = plt.gca() if ax is None else ax
    density = posterior.mass_moments(counts, counts.sum(), counts.size)[0]
    edges, units, labels = [], [], []
    for (name, ruler, (lo, hi)), m in zip(sides, counts.shape, strict=True):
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
    if colorbar:
        label = "Points in each cell" if as_counts else "Density" + "".join(units)
        ax.figure.colorbar(mesh, ax=ax, label=label)
    return ax
