"""The payload of the review."""

from typing import TypedDict

from knuth_widget._scenes.payload.parts import Finding


class ReviewedColumn(TypedDict):
    """One column of a reviewed table."""

    name: str
    n: int
    missing: int
    best: int
    step: str
    step_size: float | None
    # Bar heights from 0 to 255, one byte each.
    spark: bytes
    findings: list[Finding]


class Skipped(TypedDict):
    name: str
    reason: str
    is_warning: bool


class Sheet(TypedDict):
    """A reviewed table."""

    title: str
    summary: str
    notes: list[str]
    rows: list[ReviewedColumn]
    skipped: list[Skipped]
