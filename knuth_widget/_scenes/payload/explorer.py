"""The payload of the explorer."""

from typing import Literal, TypedDict

from knuth_widget._scenes.payload.parts import AxisInfo, Counts, Finding, Positives


class Scale(TypedDict):
    """With x measured from `zero`, the data axis is even in x, log x or asinh(x / constant)."""

    type: Literal["linear", "log", "symlog"]
    zero: float
    constant: float


class Series(TypedDict):
    """One set of values, counted in each of some histograms."""

    name: str
    total: float
    counts: Counts
    # The posterior mean and standard deviation of each bin's share of the values.
    share: Positives
    std: Positives
    # With sampling weights: what one value adds to each bin's count.
    weight: Positives | None
    # For a group, an int8 for each bin: 1 where it has clearly more of its values than the other
    # groups have, −1 where it has clearly fewer, and else 0.
    standing: bytes | None


class CountErrors(TypedDict):
    """How far the Poisson interval reaches below and above some counts, which ascend from 0.

    The browser interpolates between them.
    """

    counts: bytes
    below: bytes
    above: bytes


class Comb(TypedDict):
    """The bars that stand out only for the number of grid points that they hold."""

    # That number for each such bar, and zero for the others.
    steps: Counts
    # What most bars hold, in each histogram.
    usual: list[int]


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
    # In words. The list is empty where a histogram's bins differ in width.
    width: list[str]
    log_posterior: list[float]
    gain: list[float]
    series: list[Series]
    count_errors: CountErrors
    comb: Comb | None
    # For artefacts of other bins than the paper's: the height that each bar is due, in percent of
    # its own, or zero if it is no artefact. None where no bar is one.
    count_dues: Counts | None
    density_dues: Counts | None
    # Whether those come from values that repeat.
    is_heaped: bool


class Trace(TypedDict):
    """A density at places that are evenly spaced along the drawn axis."""

    lo: float
    hi: float
    density: bytes
    std: bytes | None


class Rule(TypedDict):
    name: str
    bins: int


class Search(TypedDict):
    """Of the raw values, or of the dithered copy."""

    best: int
    max_bins: int
    peak: float
    # The log posterior less `peak`, from M = 1, so that float32 is exact where it matters.
    curve: bytes
    tables: Histograms
    # The call that gives it.
    code: str


class Variant(Search):
    # The M that owe their height on it to float error.
    needles: list[int]
    rules: list[Rule]
    averaged: Trace


class Peak(TypedDict):
    place: float
    # Its label, ever briefer.
    texts: list[str]
    # False for a bump that could be chance.
    is_real: bool


class Peaks(TypedDict):
    sentence: str
    marks: list[Peak]


class Preset(TypedDict):
    """Bins that are not on the slider: aligned ones, a round width, or given edges."""

    key: str
    # Only given edges count the dithered copy too.
    is_dithered: bool
    # The log posterior less the best's, for a round width.
    nats: float | None
    table: Histograms
    # The expression that gives the histogram.
    code: str


class Switches(TypedDict):
    """One setting of the switches Log axis and Variable widths."""

    log: bool
    variable: bool


class PackedLayout(Switches):
    density_label: str
    raw: Variant
    # None where noise would change no count.
    dithered: Variant | None
    # The aligned bins come first, if there are any.
    presets: list[Preset]
    # Drawn faintly behind the bars.
    fine: Histograms
    pdf: Trace | None
    # None for levels and for a constant.
    peaks: Peaks | None


class Advice(Switches):
    message: str


class SetAside(TypedDict):
    place: float
    label: str
    # For where the label has no room.
    brief: str


class Tower(TypedDict):
    """One value with a large share. Dither spreads it `reach` to either side."""

    place: float
    reach: float
    # In each series, on the scale of its counts.
    rows: list[float]
    label: str


class CloseUp(TypedDict):
    """A zoom in which false spikes are wide enough to see. Only a page holds its scene."""

    bins: int
    scene: "Scene | None"


class Subject(TypedDict):
    """What the scenes of one column and of its groups both have."""

    revision: int
    name: str
    summary: str
    axis: AxisInfo
    is_weighted: bool
    grid_bins: int | None
    # The places of the values, for a column that is drawn with one bar a level.
    levels: list[float]
    towers: list[Tower]
    # The layout that "auto" stands for, and one that is clearly better than the scene's own.
    chosen: Advice | None
    offer: Advice | None
    # The label of the remedy that Undo would take back.
    undo: str | None
    # What copied code must begin with, to run in the user's notebook.
    imports: str


class Scene(Subject, PackedLayout):
    """Its own layout is the paper's: equal bins on a linear axis."""

    # Says so while a rounded copy stands in for the data.
    copy_note: str
    limit: float | None
    round_steps: list[float]
    others: list[PackedLayout]
    # The switches, "log" and "variable", whose other layouts the kernel will send when asked.
    on_request: list[str]
    set_aside: list[SetAside]
    findings: list[Finding]
    close_up: CloseUp | None
    # What the key calls the curve of `pdf=`, and the Python that gives it.
    pdf_name: str
    pdf_code: str | None
    # The label of the button that leaves a zoom, or a range that was given.
    way_back: str | None


class Extra(Switches):
    """The answer to a change of `bins` that the scene does not cover."""

    revision: int
    # Groups take so many bytes that they get only the one that is on screen.
    raw: Histograms | None
    dithered: Histograms | None


class Shown(Switches):
    """Which of a scene's histograms is on screen."""

    bins: int
    dither: bool
    preset: str | None


class Stretch(TypedDict):
    """The selection. The browser makes one from its bars, and Python then counts the values."""

    revision: int
    # Around a turn, `low` is the greater if the selection passes the end of the axis.
    low: float
    high: float
    ends: str
    amount: str
    is_counted: bool
    can_zoom: bool
    has_rows: bool
    # The bins that the browser selected from. The slider may have moved by the time it is counted.
    drawn_on: Shown | None


class Excerpt(TypedDict):
    """The answer to a request for rows. It is a message, and never part of the state."""

    request: str
    caption: str
    names: list[str]
    # So many of the first columns are those that the rows are about.
    leads: int
    positions: list[int]
    # A DataFrame's index, a column for each level, unless it only repeats the positions.
    index_names: list[str]
    index: list[list[str]]
    cells: list[list[str]]
    # For duplicates: the row that each one repeats, which for an original is itself.
    copies: list[int] | None
    # Where the pages on either side start, if there are any.
    previous: int | None
    next: int | None
