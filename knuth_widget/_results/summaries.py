"""What a review keeps of each column, and of the table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._diagnosis.diagnose import diagnose, grid_shows, observe
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.spoilers import describe_text
from knuth_widget._results.open_table import OpenTable, TrueOrFalseError
from knuth_widget._stats.alignment import aligned_bins
from knuth_widget._stats.analysis import Analysis
from knuth_widget._wording import plural

# A thumbnail has no room for more bars than this.
SPARK_BARS = 120


@dataclass(frozen=True)
class ColumnReview:
    position: int
    name: Any
    n: int
    missing: int
    best: int
    resolution: Any
    step: str
    observations: tuple[Observation, ...]
    # The best histogram's counts, with the tallest as 1.
    spark: Floats

    @property
    def severity(self) -> str:
        return self.observations[0].severity if self.observations else "ok"

    @property
    def rank(self) -> tuple[int, int, int]:
        """Worst first: by the number of warnings, then of other findings, then as in the table."""
        warnings = sum(each.severity == "warning" for each in self.observations)
        return -warnings, -len(self.observations), self.position


@dataclass(frozen=True)
class SkippedColumn:
    name: Any
    reason: str
    # True for a column that was probably meant to be binned.
    is_warning: bool = False


@dataclass(frozen=True)
class TableReview:
    opened: OpenTable
    columns: tuple[ColumnReview, ...]
    skipped: tuple[SkippedColumn, ...]

    @property
    def has_warning(self) -> bool:
        return any(each.severity == "warning" for each in self.columns) or any(
            each.is_warning for each in self.skipped
        )

    @property
    def summary(self) -> str:
        warned = sum(each.severity == "warning" for each in self.columns)
        parts = [plural(len(self.columns), "column"), f"{warned or 'none'} with warnings"]
        return " · ".join(parts + ([f"{len(self.skipped):,} skipped"] if self.skipped else []))


def tallest_of(heights: Array, bars: int) -> Array:
    """The tallest in each of `bars` equal runs. Where there are fewer heights, they repeat."""
    return np.maximum.reduceat(heights, np.arange(bars) * len(heights) // bars)


def summarise(position: int, name: Any, analysis: Analysis) -> ColumnReview:
    observations, grid, best = observe(analysis), analysis.grid, analysis.search().best
    counts = analysis.raw.histogram(best)[1]
    if grid_shows(analysis) and analysis.grid_ends_search(analysis.max_bins):
        # Five stars span four steps, and four bins would merge two of them.
        counts = analysis.sample.count(aligned_bins(analysis, 0))
    if len(counts) > SPARK_BARS:
        counts = tallest_of(counts, SPARK_BARS)
    return ColumnReview(
        position,
        name,
        analysis.sample.n,
        analysis.dropped.missing,
        best,
        diagnose(analysis).resolution,
        "" if grid is None else analysis.ruler.describe_step(grid.step),
        observations,
        counts / counts.max(),
    )


def skip(opened: OpenTable, position: int, error: Exception) -> SkippedColumn:
    name = opened.table.names[position]
    if position in opened.unreadable:
        return SkippedColumn(name, opened.unreadable[position], True)
    if isinstance(error, TrueOrFalseError):
        return SkippedColumn(name, str(error))
    if isinstance(error, TypeError):
        if opened.is_dask:
            return SkippedColumn(name, "It is not numbers or times.")
        return SkippedColumn(
            name, *(describe_text(opened.table.at(position)) or (str(error), False))
        )
    reason = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    return SkippedColumn(name, reason, True)
