"""The payload of the explorer."""

from typing import TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo, Counts, Finding


class Histograms(TypedDict):
    """Histograms over one range. The lists have an entry for each; the buffers run end to end."""

    lo: float
    hi: float
    bins: list[int]
    width: list[str]
    log_posterior: list[float]
    gain: list[float]
    penalty: list[float]
    # Multiplies a density into the count that a bin of that height would hold.
    to_count: list[float]
    counts: Counts
    density: bytes
    std: bytes


class Trace(TypedDict):
    """A density at evenly spaced places."""

    lo: float
    hi: float
    density: bytes
    std: bytes | None


class Rule(TypedDict):
    name: str
    bins: int


class Variant(TypedDict):
    """The raw values, or the dithered copy."""

    best: int
    max_bins: int
    peak: float
    # The log posterior less `peak`, from M = 1, so that float32 is exact where it matters.
    curve: bytes
    rules: list[Rule]
    averaged: Trace
    tables: Histograms
    code: str


class Scene(TypedDict):
    revision: int
    name: str
    summary: str
    # Says so while a rounded copy stands in for the data.
    copy_note: str
    axis: AxisInfo
    density_label: str
    grid_bins: int | None
    limit: float | None
    round_steps: list[float]
    raw: Variant
    dithered: Variant | None
    aligned: Histograms | None
    aligned_code: str
    fine: Trace
    pdf: Trace | None
    findings: list[Finding]
    undo: str | None


class Extra(TypedDict):
    """The answer to a change of `bins` that the scene does not cover."""

    revision: int
    raw: Histograms
    dithered: Histograms | None
