"""The payload of the explorer."""

from typing import Literal, TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo, Counts, Finding, Positives


class Scale(TypedDict):
    """The data axis is even in x, in log x, or in asinh(x / constant)."""

    type: Literal["linear", "log", "symlog"]
    constant: float


class Series(TypedDict):
    """One set of values, counted in each of some histograms."""

    name: str
    total: float
    counts: Counts
    # The posterior mean and standard deviation of each bin's share of the values.
    share: Positives
    std: Positives


class Histograms(TypedDict):
    """Histograms over one range. The lists have an entry for each; the buffers run end to end."""

    scale: Scale
    lo: float
    hi: float
    # From `lo` to `hi` along the drawn axis, in the unit that densities are given per.
    length: float
    bins: list[int]
    # Each bin's left edge, as a share of that length. None where the bins share it equally.
    edges: bytes | None
    width: list[str]
    log_posterior: list[float]
    gain: list[float]
    series: list[Series]


class Trace(TypedDict):
    """A density at places that are evenly spaced along the drawn axis."""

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
    fine: Histograms
    pdf: Trace | None
    findings: list[Finding]
    undo: str | None


class Extra(TypedDict):
    """The answer to a change of `bins` that the scene does not cover."""

    revision: int
    raw: Histograms
    dithered: Histograms | None
