"""A histogram drawn with Matplotlib, for papers."""

from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._input.ruler import Ruler
from knuth_widget._stats.bins import Bins

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOUR = "#0072b2"
# Past this many bins, error bars merge into a thicket, and a band reads better.
MOST_ERROR_BARS = 60


def plot(bins: Bins, counts: Array, ruler: Ruler, name: str, ax: "Axes | None") -> "Axes":
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise ImportError(
            'Histogram.plot needs Matplotlib: install the "plot" extra, or pip install matplotlib.'
        ) from None
    ax = plt.gca() if ax is None else ax
    axis = ruler.axis(bins.lo, bins.hi)
    density, std = (axis.density(each) for each in bins.heights(counts))
    edges: Any = axis.coordinates(bins.edges)
    ax.stairs(density, edges, fill=True, color=COLOUR, alpha=0.25, linewidth=0)
    ax.stairs(density, edges, color=COLOUR, linewidth=1.2)
    low, high = np.maximum(density - std, 0), density + std
    if len(density) <= MOST_ERROR_BARS:
        centres = axis.coordinates(bins.centres)
        ax.errorbar(centres, density, [density - low, std], fmt="none", color=COLOUR, capsize=2)
    else:
        ax.stairs(high, edges, baseline=low, fill=True, color=COLOUR, alpha=0.3, linewidth=0)
    # A name with dollar signs is not a formula.
    ax.set_xlabel(axis.label(name), parse_math=False)
    ax.set_ylabel(axis.density_label)
    return ax
