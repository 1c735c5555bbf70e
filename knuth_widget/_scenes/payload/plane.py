"""The payload of the 2-D explorer."""

from typing import TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo, Counts, Finding


class Histogram2D(TypedDict):
    """One 2-D histogram. Cells with the same count share a level, and so a height and an error."""

    bins: list[int]
    widths: list[str]
    # The level of each cell, with y varying fastest.
    levels: Counts
    counts: Counts
    density: bytes
    std: bytes


class Variant2D(TypedDict):
    lo: list[float]
    hi: list[float]
    best: list[int]
    stone: list[int]
    max_bins: list[int]
    # The log posterior less its peak, with M_y varying fastest.
    surface: bytes
    shapes: list[Histogram2D]


class Scene2D(TypedDict):
    revision: int
    name: str
    summary: str
    names: list[str]
    axes: list[AxisInfo]
    # Chosen once, from the best histogram, so that the key does not change while bins are dragged.
    log_colour: bool
    raw: Variant2D
    dithered: Variant2D | None
    findings: list[Finding]


class Extra2D(TypedDict):
    revision: int
    raw: Histogram2D
    dithered: Histogram2D | None
