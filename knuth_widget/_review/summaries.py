"""What a review keeps of each column, and of the table."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from knuth_widget._diagnosis.diagnose import diagnose, observe
from knuth_widget._diagnosis.findings import Kind, Observation, worst_first
from knuth_widget._input.cleaning import NoValuesError
from knuth_widget._input.numbers_in_text import describe_text
from knuth_widget._review.open_table import OpenTable, TrueOrFalseError
from knuth_widget._review.thumbnail import Thumbnail, make_thumbnail
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import plural

# The codes of a skipped column that was probably meant to be binned: it has no values at all, or
# they could not be read.
NO_VALUES, UNREADABLE = "dropped", "unreadable"
# The digits of a least or greatest value: enough for a glance, or all that a float is sure of.
FEW_DIGITS, ALL_DIGITS = 6, 15


@dataclass(frozen=True, kw_only=True)
class Reviewed:
    """A column or a whole table, with what was seen in it and the codes that the user accepts."""

    observations: tuple[Observation, ...] = ()
    accepted: frozenset[str] = frozenset()

    @property
    def severity(self) -> str:
        return self.observations[0].severity if self.observations else "ok"

    @property
    def suspects(self) -> list[Observation]:
        return [each for each in self.observations if self.status(each) == "suspect"]

    def status(self, seen: Observation) -> str:
        """How the review shows a finding: "accepted", "suspect", or else its severity."""
        if seen.code in self.accepted:
            return "accepted"
        return "suspect" if seen.suspect else seen.severity


class Extreme(NamedTuple):
    """A column's least or greatest value, of the user's type and as it reads."""

    value: Any
    text: str


@dataclass(frozen=True)
class ColumnReview(Reviewed):
    position: int
    name: Any
    kind: Kind
    n: int
    missing: int
    least: Extreme
    greatest: Extreme
    best: int
    resolution: Any
    step: str
    thumbnail: Thumbnail

    @property
    def rank(self) -> tuple[float, ...]:
        """By likely harm, then by the number of other warnings and findings, then as given."""
        statuses = [self.status(each) for each in self.observations]
        others = -statuses.count("warning"), -statuses.count("info")
        return *worst_first(self.suspects), *others, self.position


@dataclass(frozen=True)
class SkippedColumn(Reviewed):
    """It has one observation if it was probably meant to be binned, and otherwise none."""

    position: int
    name: Any
    reason: str
    # The rows whose text keeps it from being numbers.
    spoilt: tuple[int, ...] = ()


@dataclass(frozen=True)
class TableReview(Reviewed):
    """Its own observations are about whole rows."""

    opened: OpenTable
    columns: tuple[ColumnReview, ...]
    skipped: tuple[SkippedColumn, ...]

    @property
    def every_column(self) -> list[ColumnReview | SkippedColumn]:
        return [*self.columns, *self.skipped]

    @property
    def summary(self) -> str:
        columns = self.every_column
        suspect = sum(bool(each.suspects) for each in columns)
        accepted = sum(
            seen.code in each.accepted for each in (self, *columns) for seen in each.observations
        )
        skipped = f" ({len(self.skipped):,} skipped)" if self.skipped else ""
        parts = [
            plural(len(columns), "column") + skipped,
            f"{suspect:,} suspect" if suspect else "none suspect",
            f"{plural(accepted, 'finding')} accepted" if accepted else "",
        ]
        return " · ".join(filter(None, parts))


def summarise(position: int, name: Any, analysis: Analysis) -> ColumnReview:
    observations, diagnosis, grid = observe(analysis), diagnose(analysis), analysis.grid
    return ColumnReview(
        position,
        name,
        diagnosis.kind,
        analysis.sample.n,
        analysis.dropped.missing,
        *_extremes(analysis),
        analysis.search().best,
        diagnosis.resolution,
        "" if grid is None else analysis.ruler.describe_step(grid.step),
        make_thumbnail(analysis, observations),
        observations=observations,
    )


def _extremes(analysis: Analysis) -> tuple[Extreme, Extreme]:
    sample, ruler = analysis.sample, analysis.ruler
    # A constant's one bin is wider than its value.
    ends = np.array([sample.lo, sample.hi]) if sample.tally is None else sample.tally[0][[0, -1]]
    low, high = ends.tolist()
    is_narrow = high - low < max(abs(low), abs(high)) * 10.0 ** (2 - FEW_DIGITS)
    texts = [
        ruler.describe(z, ALL_DIGITS if is_narrow or z % 1 == 0 else FEW_DIGITS)
        for z in (low, high)
    ]
    days = [each.partition(" ")[0] for each in texts]
    if ruler.domain.time == "date" and days[0] != days[1]:
        texts = days
    least, greatest = map(Extreme, ruler.outward(ends), texts)
    return least, greatest


def skip(opened: OpenTable, position: int, error: Exception) -> SkippedColumn:
    reason, code = _why_skipped(opened, position, error)
    is_text = isinstance(error, TypeError) and not (opened.is_dask or position in opened.unreadable)
    spoilt = _spoilt_rows(opened.table.at(position)) if code and is_text else ()
    if spoilt and opened.title:
        reason += " If they mark gaps, name them with --missing (missing= in Python)."
    seen = () if code is None else (Observation(code, "warning", reason),)
    return SkippedColumn(position, opened.table.names[position], reason, spoilt, observations=seen)


def _spoilt_rows(column: Any) -> tuple[int, ...]:
    import pandas as pd

    cells = column.to_pylist() if hasattr(column, "to_pylist") else list(column)
    text = pd.Series(cells, dtype=object).dropna().map(str).str.strip()
    return tuple(text.index[(text != "") & pd.to_numeric(text, errors="coerce").isna()].tolist())


def _why_skipped(opened: OpenTable, position: int, error: Exception) -> tuple[str, str | None]:
    if position in opened.unreadable:
        reason = opened.unreadable[position]
        return f"{reason[:1].upper()}{reason[1:].removesuffix('.')}.", UNREADABLE
    if isinstance(error, TrueOrFalseError):
        return str(error), None
    if isinstance(error, NoValuesError):
        return str(error), NO_VALUES
    if isinstance(error, TypeError) and opened.is_dask:
        try:
            opened.source(position)
        except TypeError:
            return "It is not numbers or times.", None
    elif isinstance(error, TypeError):
        reason, is_meant = describe_text(opened.table.at(position)) or (str(error), False)
        return reason, UNREADABLE if is_meant else None
    # Dask's errors may run to many lines.
    message = " ".join(str(error).split())
    is_worded = isinstance(error, TypeError | ValueError)
    return message if is_worded else f"{type(error).__name__}: {message}", UNREADABLE
