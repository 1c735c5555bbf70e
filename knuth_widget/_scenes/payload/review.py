"""The payload of the review."""

from typing import TypedDict


class Remark(TypedDict):
    """A finding as the review shows it, or a note."""

    # "suspect", "accepted", "warning" or "info".
    status: str
    code: str
    message: str
    # What to ask the kernel for, to see its rows. Empty if it has none, or an explorer shows them.
    rows: str


class Thumbnail(TypedDict):
    """Each byte is a place or a height, from 0 to 240."""

    edges: bytes
    heights: bytes
    # The two ends of each stretch that a suspect finding is about.
    marks: bytes
    is_log: bool
    is_levels: bool


class ReviewedColumn(TypedDict):
    """One column of a reviewed table."""

    name: str
    kind: str
    n: int
    missing: int
    least: str
    greatest: str
    best: int
    step: str
    step_size: float | None
    thumbnail: Thumbnail
    findings: list[Remark]


class ReviewedTable(TypedDict):
    """A reviewed table."""

    title: str
    summary: str
    rows: list[ReviewedColumn]
    # About whole rows, skipped columns, and how the file was read.
    remarks: list[Remark]
