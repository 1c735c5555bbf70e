"""The payload of a comparison of groups."""

from typing import TypedDict

from knuth_widget._scenes.payload.explorer import Advice, Histograms
from knuth_widget._scenes.payload.parts import AxisInfo, Finding


class GroupTables(TypedDict):
    """Histograms with a series for each group."""

    histograms: Histograms
    # For each series, an int8 for each bin: 1 where it has clearly more of its values than the
    # other groups have, −1 where it has clearly fewer, and else 0.
    standing: list[bytes]


class Verdict(TypedDict):
    headline: str
    detail: str
    is_strong: bool


class GroupVariant(TypedDict):
    """The raw values, or the dithered copy."""

    best: int
    # Where the slider starts.
    opening: int
    max_bins: int
    peak: float
    # The joint log posterior less `peak`, from M = 1.
    curve: bytes
    tables: GroupTables
    # The call of `compare` that gives it, without its closing bracket.
    code: str


class GroupPreset(TypedDict):
    """Bins that are not on the slider: the aligned ones, or given edges."""

    key: str
    is_dithered: bool
    table: Histograms
    standing: list[bytes]
    code: str


class GroupLayout(TypedDict):
    """What is drawn under one setting of the switches Log axis and Variable widths."""

    log: bool
    variable: bool
    density_label: str
    presets: list[GroupPreset]
    raw: GroupVariant
    dithered: GroupVariant | None


class GroupScene(TypedDict):
    revision: int
    name: str
    summary: str
    verdict: Verdict
    axis: AxisInfo
    is_weighted: bool
    # The number of values in each group.
    sizes: list[int]
    grid_bins: int | None
    # The places of the values, if they are drawn with one bar a level.
    levels: list[float]
    # The limit on `bins`, which falls as the number of groups rises.
    most_bins: int
    # Equal bins on a linear axis come first.
    layouts: list[GroupLayout]
    # The layout that "auto" stands for, and one that is clearly better than the first.
    chosen: Advice | None
    offer: Advice | None
    # The values that squeeze the picture, which its remedy leaves out.
    far: Finding | None
    # The label of the button that last left values out, if that can be undone.
    undo: str | None
    notes: list[str]
    # What copied code must begin with, to run in the user's notebook.
    imports: str


class GroupExtra(TypedDict):
    """The answer to a change of `bins` that the scene does not cover."""

    revision: int
    log: bool
    variable: bool
    is_dithered: bool
    tables: GroupTables
