"""The payload of a comparison of groups."""

from typing import TypedDict

from knuth_widget._scenes.payload.explorer import Preset, Search, Subject, Switches
from knuth_widget._scenes.payload.parts import Finding


class Verdict(TypedDict):
    headline: str
    detail: str
    is_strong: bool


class GroupLayout(Switches):
    density_label: str
    presets: list[Preset]
    # Their code lacks its closing bracket.
    raw: Search
    dithered: Search | None


class GroupScene(Subject, GroupLayout):
    """Its own layout is equal bins on a linear axis."""

    others: list[GroupLayout]
    verdict: Verdict
    # The number of values in each group.
    sizes: list[int]
    # The limit on `bins`, which falls as the number of groups rises.
    most_bins: int
    # The values that squeeze the picture, which its remedy leaves out.
    far: Finding | None
    notes: list[str]
