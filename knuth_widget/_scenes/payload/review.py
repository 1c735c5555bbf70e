"""The payload of the review. In its pictures each byte is a place or a height, from 0 to 240."""

from typing import TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo


class Thumbnail(TypedDict):
    """A small histogram."""

    edges: bytes
    heights: bytes
    # The heights of the reference in the same bars, if there is one.
    outline: bytes
    # The two ends of each stretch that a finding is about.
    marks: bytes
    is_log: bool
    is_levels: bool
    # The place of each value that stands far above the bars, and is cut.
    towers: bytes
    # Whether the first bar, and the last, holds far values beyond a break in the axis.
    has_far: list[bool]


class LabelBar(TypedDict):
    """A bar for one label. Sizes are shares of the room."""

    label: str
    size: float
    # Half the length of its error bar, or zero for none.
    error: float
    # Its size in the reference.
    outline: float | None
    text: str
    is_marked: bool


class Sketch(TypedDict):
    """The cells of a coarse grid in which any row lies. Each is two bytes, x and then y."""

    cells: bytes
    marked: bytes
    # The two ends of each stretch of x to shade.
    shaded: bytes
    # As a line, the cells are joined in order, and a y of 255 breaks it.
    is_line: bool


class Evidence(TypedDict):
    """The picture of a finding: one of the first three."""

    bars: list[LabelBar]
    sketch: Sketch | None
    histogram: Thumbnail | None
    # What its axes show, or how its two ends read.
    captions: list[str]


class Part(TypedDict):
    """Plain words, or one of the reader's options among them, with its value as JSON."""

    text: str
    option: str
    value: str


class Words(TypedDict):
    """A message as a notebook has it. If it names options, a host may word its `parts` itself."""

    message: str
    parts: list[Part]


class Remark(Words):
    """A finding as the review shows it."""

    code: str
    # The columns that it is about, as they read.
    subject: str
    # Whether it is suspect unless accepted.
    suspect: bool
    # What accepts it in `ignore=`. The first takes it alone, and the last is its code.
    handles: list[str]
    # What to ask the kernel for, to see its rows. Empty if it has none.
    rows: str
    # Its key in the explorer of its column, if that says it too.
    in_explorer: str
    evidence: Evidence | None


class Comparison(TypedDict):
    """The shares of a column's values and of its reference's, in bins that are drawn equal."""

    axis: AxisInfo
    low: float
    high: float
    is_log: bool
    shares: list[float]
    outline: list[float]
    summary: str


class ReviewedColumn(TypedDict):
    """One column of a reviewed table."""

    # In the table.
    position: int
    name: str
    kind: str
    missing: float
    missing_text: str
    least: str
    greatest: str
    # A column that is binned has a thumbnail, and an explorer. One of text has labels.
    thumbnail: Thumbnail | None
    labels: list[LabelBar]
    # What it holds, for a column that has no explorer, unless a finding says so.
    summary: str
    comparison: Comparison | None
    # These and the lists below are indices into `ReviewedTable.findings`.
    findings: list[int]


class ReviewedTable(TypedDict):
    """A reviewed table."""

    title: str
    size: str
    findings: list[Remark]
    # The suspect findings, in groups that are about the same rows.
    things: list[list[int]]
    # Others that a reader of the whole table should still see.
    notes: list[int]
    # A sentence for each check that did not run, and for each choice in reading the file.
    omissions: list[str]
    reading: list[Words]
    # Worst first.
    rows: list[ReviewedColumn]
