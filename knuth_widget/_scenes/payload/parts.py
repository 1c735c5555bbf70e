"""The parts that every widget's payload has."""

from typing import Literal, TypedDict

import numpy as np

from knuth_widget._arrays import Array
from knuth_widget._diagnosis.findings import Observation

CountType = Literal["uint8", "uint16", "uint32", "float64"]


class Counts(TypedDict):
    type: CountType
    data: bytes


class Finding(TypedDict):
    code: str
    severity: str
    message: str
    places: list[list[float]]
    remedy: str | None


class AxisInfo(TypedDict):
    label: str
    is_date: bool


def pack_floats(values: Array) -> bytes:
    largest = np.finfo(np.float32).max
    return np.clip(values, -largest, largest).astype("<f4").tobytes()


def pack_counts(values: Array) -> Counts:
    """Whole numbers in the smallest type that holds them exactly."""
    most = values.max(initial=0)
    names: tuple[CountType, ...] = ("uint8", "uint16", "uint32")
    name = next((each for each in names if most <= np.iinfo(each).max), None) or "float64"
    return {"type": name, "data": values.astype(np.dtype(name).newbyteorder("<")).tobytes()}


def pack_finding(observation: Observation, places: list[list[float]] | None = None) -> Finding:
    """Without `places` the finding is for reading only, and offers no remedy."""
    remedy = None if places is None else observation.remedy
    return {
        "code": observation.code,
        "severity": observation.severity,
        "message": observation.message,
        "places": places or [],
        "remedy": None if remedy is None else remedy.label,
    }
