"""The evidence for a finding, in one of a few forms that the browser knows how to draw.

These may hold raw values. They are thinned and coarsened when packed, so that no row is stored.
A finding without one is shown by its column's small histogram, or by where its rows lie.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from knuth_widget._arrays import Floats, Mask


@dataclass(frozen=True)
class Bars:
    """A bar for each of a few labels. The `marked` ones are what the finding is about."""

    labels: Sequence[str]
    sizes: Sequence[float]
    marked: Sequence[bool]
    # How each size reads. By default, as a count.
    texts: Sequence[str] | None = None


@dataclass(frozen=True)
class Plot:
    """Points with finite places, of which the `marked` are what the finding is about.

    As a line, they are joined in order, and a NaN in `y` breaks the line.
    """

    x: Floats
    y: Floats
    marked: Mask
    # A few words each, such as a column's name or "20 May to 2 June".
    x_label: str
    y_label: str
    is_line: bool = False
    # Stretches of x to shade, such as one that has no rows.
    shaded: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class Outlined:
    """A histogram, with that of a reference as an outline over the same equal bins."""

    heights: Floats
    outline: Floats
    # The two ends of the axis, and how they read.
    span: tuple[float, float]
    ends: tuple[str, str]
    is_log: bool = False


Picture = Bars | Plot | Outlined
