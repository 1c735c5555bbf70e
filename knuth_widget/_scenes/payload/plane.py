"""The payload of the 2-D explorer."""

from typing import TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo, Counts, Finding


class Stripes(TypedDict):
    """The bins of one axis that stand out only for the number of rounding steps that they hold."""

    bins: list[int]
    steps: list[int]
    usual: int


class Histogram2D(TypedDict):
    """One 2-D histogram. Cells with the same count share a level, and so a height and an error."""

    bins: list[int]
    # The first and the last edge along each axis.
    ends: list[list[float]]
    widths: list[str]
    stripes: list[Stripes]
    # The level of each cell, with y varying fastest.
    levels: Counts
    counts: Counts
    density: bytes
    std: bytes


class Variant2D(TypedDict):
    # The least and the greatest place along each axis.
    ends: list[list[float]]
    best: list[int]
    stone: list[int]
    max_bins: list[int]
    # The log posterior less its peak, with M_y varying fastest. It is NaN for a shape that is not
    # searched, because its bins are not whole steps or would merge levels.
    surface: bytes
    shapes: list[Histogram2D]


class Scene2D(TypedDict):
    revision: int
    name: str
    summary: str
    names: list[str]
    axes: list[AxisInfo]
    # For each axis: the places of its values if they are levels, and the only numbers of bins
    # to offer if its bins are whole steps. Either is otherwise empty.
    levels: list[list[float]]
    aligned_bins: list[list[int]]
    # Chosen once, from the best histogram, so that the key does not change while bins are dragged.
    log_colour: bool
    raw: Variant2D
    dithered: Variant2D | None
    findings: list[Finding]
    # The label of the remedy that was last applied.
    undo: str | None


class Extra2D(TypedDict):
    revision: int
    raw: Histogram2D
    dithered: Histogram2D | None
