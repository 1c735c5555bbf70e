"""What Python sends to the browser. `js/src/payload.ts` is the other side of this file.

Positions and densities are in the units that the axis shows. `bytes` are little-endian float32
unless a comment says otherwise.
"""

from typing import Literal, TypedDict

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._diagnosis.findings import Observation

CountType = Literal["uint8", "uint16", "uint32", "float64"]


class Counts(TypedDict):
    type: CountType
    data: bytes


class Tables(TypedDict):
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
    tables: Tables
    code: str


class Note(TypedDict):
    """A finding."""

    code: str
    severity: str
    message: str
    places: list[list[float]]
    remedy: str | None


class AxisInfo(TypedDict):
    label: str
    is_date: bool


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
    aligned: Tables | None
    aligned_code: str
    fine: Trace
    pdf: Trace | None
    findings: list[Note]
    undo: str | None


class Extra(TypedDict):
    """The answer to a change of `bins` that the scene does not cover."""

    revision: int
    raw: Tables
    dithered: Tables | None


class Row(TypedDict):
    """One column of a reviewed table."""

    name: str
    n: int
    missing: int
    best: int
    step: str
    step_size: float | None
    # Bar heights from 0 to 255, one byte each.
    spark: bytes
    findings: list[Note]


class Skipped(TypedDict):
    name: str
    reason: str
    is_warning: bool


class Sheet(TypedDict):
    """A reviewed table."""

    title: str
    summary: str
    notes: list[str]
    rows: list[Row]
    skipped: list[Skipped]


class Cells(TypedDict):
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
    shapes: list[Cells]


class Scene2D(TypedDict):
    revision: int
    name: str
    summary: str
    names: list[str]
    axes: list[AxisInfo]
    raw: Variant2D
    dithered: Variant2D | None
    findings: list[Note]


class Extra2D(TypedDict):
    revision: int
    raw: Cells
    dithered: Cells | None


def floats(values: Array) -> bytes:
    largest = np.finfo(np.float32).max
    return np.clip(values, -largest, largest).astype("<f4").tobytes()


def counts(values: Array) -> Counts:
    """Whole numbers in the smallest type that holds them exactly."""
    most = values.max(initial=0)
    names: tuple[CountType, ...] = ("uint8", "uint16", "uint32")
    name = next((each for each in names if most <= np.iinfo(each).max), None) or "float64"
    return {"type": name, "data": values.astype(np.dtype(name).newbyteorder("<")).tobytes()}


def note(observation: Observation, places: list[list[float]] | None = None) -> Note:
    """Without `places` the note is for reading only, and offers no remedy."""
    remedy = None if places is None else observation.remedy
    return {
        "code": observation.code,
        "severity": observation.severity,
        "message": observation.message,
        "places": places or [],
        "remedy": None if remedy is None else remedy.label,
    }
