"""The parts that every widget's payload has."""

import math
import zlib
from typing import Literal, TypedDict

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._diagnosis.findings import Observation

CountType = Literal["uint8", "uint16", "uint32", "float32", "float64"]
DITHERED = "Dither is on, so that no longer shows."
ALIGNED = "The bins are aligned to the steps, so that no longer shows."
LAST_STEP = 2**16 - 1


class Counts(TypedDict):
    type: CountType
    data: bytes


class Positives(TypedDict):
    """Numbers to about four digits: each uint16 is a step from `least` to `most` on a log scale."""

    least: float
    most: float
    data: bytes


class Finding(TypedDict):
    key: str
    code: str
    severity: str
    message: str
    suspect: bool
    # For a tooltip.
    detail: str
    # What to say instead while Dither is on, or the bins keep to the grid, if that deals with it.
    dithered: str | None
    aligned: str | None
    # The note is left out while any of these is on screen. See `conditions` in explorer/notes.ts.
    silent_with: list[str]
    # Aligning the bins deals with it. The first such note gets the button.
    is_aligned_away: bool
    # It gets the button for the scene's `close_up`.
    has_close_up: bool
    has_rows: bool
    places: list[list[float]]
    remedy: str | None


class AxisInfo(TypedDict):
    label: str
    is_date: bool


def pack_floats(values: Array) -> bytes:
    largest = np.finfo(np.float32).max
    return np.clip(values, -largest, largest).astype("<f4").tobytes()


def pack_counts(values: Array) -> Counts:
    """Whole numbers in the smallest type that holds them exactly, and others as float32."""
    if values.dtype.kind == "f" and (values % 1).any():
        return {"type": "float32", "data": pack_floats(values)}
    most = values.max(initial=0)
    names: tuple[CountType, ...] = ("uint8", "uint16", "uint32")
    name = next((each for each in names if most <= np.iinfo(each).max), None) or "float64"
    return {"type": name, "data": values.astype(np.dtype(name).newbyteorder("<")).tobytes()}


def pack_positives(values: Array) -> Positives:
    """A zero, which only the error of a lone bin is, is sent as the least of the others."""
    logs = np.log(np.maximum(values, values[values > 0].min(initial=1)))
    low, high = float(logs.min()), float(logs.max())
    steps = np.rint((logs - low) * (LAST_STEP / (high - low or 1)))
    return {"least": math.exp(low), "most": math.exp(high), "data": steps.astype("<u2").tobytes()}


def key_of(seen: Observation) -> str:
    """Tells a finding from the others of its column, which may have the same code."""
    subject = seen.subject or repr([float(end) for each in seen.places for end in each])
    return f"{seen.code}:{zlib.crc32(ascii(subject).encode()):x}"


def pack_finding(observation: Observation, places: list[list[float]] | None = None) -> Finding:
    """Without `places` the finding is for reading only, and offers no remedy."""
    remedy = None if places is None else observation.remedy
    check = observation.check
    is_aligned_away = check.is_about_bins and check.mended_by_edges
    silent_with = ["other_layout"] if check.plain_only else []
    if is_aligned_away:
        silent_with.append("uneven_counts")  # It would say that the steps no longer show.
    if remedy is not None and "scale" in remedy.options:
        silent_with += ["log_axis", "offer"]
    return {
        "key": key_of(observation),
        "code": observation.code,
        "severity": observation.severity,
        "message": observation.text,
        "suspect": observation.suspect,
        "detail": observation.detail,
        "dithered": f"{observation.seen} {DITHERED}" if observation.seen else None,
        "aligned": f"{observation.seen} {ALIGNED}" if observation.seen else None,
        "silent_with": silent_with,
        "is_aligned_away": is_aligned_away,
        "has_close_up": is_aligned_away and observation.remedy is not None,
        "has_rows": places is not None and observation.has_rows,
        "places": places or [],
        "remedy": None if remedy is None else remedy.label,
    }
