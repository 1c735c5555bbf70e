"""The fit and the findings of every column of a table."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.chunks import Chunks, run
from knuth_widget._input.column import Source, open_source
from knuth_widget._input.raw import is_pandas, library_of
from knuth_widget._input.spoilers import describe_text
from knuth_widget._input.stream import scan_job
from knuth_widget._input.tables import Table, as_table
from knuth_widget._progress import Progress
from knuth_widget._results.edges import aligned_bins
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.streamed_sample import StreamedSample
from knuth_widget._wording import plural, quote

# A thumbnail has no room for more bars than this.
SPARK_BARS = 120
# Dask columns share their passes in groups of this many, each with 16 MB of counts in flight.
COLUMNS_PER_PASS = 16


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
class OpenTable:
    """A table, with what its file had to say if it came from one."""

    table: Table
    is_dask: bool = False
    title: str = ""
    notes: tuple[str, ...] = ()
    unreadable: dict[int, str] = field(default_factory=dict)

    def source(self, position: int) -> Source:
        source = open_source(self.table.at(position))
        return Source(str(self.table.names[position]), source.values)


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


def open_table(data: Any, **read_options: Any) -> OpenTable:
    if isinstance(data, str | os.PathLike):
        from knuth_widget._files import ReadOptions, read_table

        reading = read_table(data, ReadOptions(**read_options))
        table = as_table(reading.frame)
        assert table is not None
        return OpenTable(table, False, Path(data).name, reading.notes, reading.unreadable)
    for name, value in read_options.items():
        if value is not None:
            raise TypeError(f"{name}={quote(value)} is for reading a file, and no path was given.")
    if isinstance(data, np.ndarray) and data.ndim == 2 and not data.dtype.names:
        data = dict(enumerate(data.T))
    table = as_table(data)
    if table is None:
        raise TypeError(
            f"review needs a table or a file's path, not a {type(data).__name__}. "
            "For one column, use KnuthWidget."
        )
    if library_of(data).startswith("dask"):
        from knuth_widget._input.dask_chunks import DaskChunks

        return OpenTable(Table(table.names, DaskChunks.of_table(data)), is_dask=True)
    if is_pandas(data, "DataFrame"):
        # A row opens long after it was reviewed, and must not see edits made in between.
        table = as_table(data.copy()) or table
    return OpenTable(table)


def review_table(opened: OpenTable, only: list[int] | None = None) -> TableReview:
    """A fault in one column is recorded as the reason for skipping it."""
    names = opened.table.names
    positions = list(range(len(names))) if only is None else only
    columns, skipped = [], []
    with Progress("Reviewing columns", len(positions)) as progress:
        for start in range(0, len(positions), COLUMNS_PER_PASS):
            group = positions[start : start + COLUMNS_PER_PASS]
            ready = _in_shared_passes(opened, group) if opened.is_dask else {}
            for position in group:
                try:
                    shared = ready.pop(position, None)
                    analysis = shared or Analysis(_source(opened, position).read())
                    columns.append(_summarise(position, names[position], analysis))
                    del shared, analysis  # Or two columns' values would be held at once.
                except Exception as error:
                    skipped.append(_skip(opened, position, error))
                progress.advance()
    return TableReview(opened, tuple(sorted(columns, key=lambda each: each.rank)), tuple(skipped))


def tallest_of(heights: Array, bars: int) -> Array:
    """The tallest in each of `bars` equal runs. Where there are fewer heights, they repeat."""
    return np.maximum.reduceat(heights, np.arange(bars) * len(heights) // bars)


class _TrueOrFalseError(TypeError):
    """`fit` would bin these as 0 and 1, but a reviewer learns nothing from that."""


def _source(opened: OpenTable, position: int) -> Source:
    column = opened.table.at(position)
    if str(getattr(column, "dtype", getattr(column, "type", ""))).lower().startswith("bool"):
        raise _TrueOrFalseError("It holds true and false.")
    return opened.source(position)


def _in_shared_passes(opened: OpenTable, positions: list[int]) -> dict[int, Analysis]:
    """The columns of a Dask table that two passes could serve. The others go one by one."""
    sources = {}
    for position in positions:
        try:
            sources[position] = _source(opened, position)
        except (TypeError, ValueError):
            continue
    jobs = [
        scan_job(each.values, (None, None))
        for each in sources.values()
        if isinstance(each.values, Chunks)
    ]
    try:
        scans = run(jobs, "Scanning")
    except (TypeError, ValueError):
        return {}
    analyses = {
        position: Analysis(source.from_scan(scan, (None, None)))
        for (position, source), scan in zip(sources.items(), scans, strict=True)
        if scan.extent is not None
    }
    samples = [each.sample for each in analyses.values()]
    StreamedSample.count_together([each for each in samples if isinstance(each, StreamedSample)])
    return analyses


def _summarise(position: int, name: Any, analysis: Analysis) -> ColumnReview:
    report, grid = analysis.report, analysis.grid
    best = analysis.raw.best(analysis.max_bins)
    counts = analysis.sample.counts_of(best)
    if report.grid_shows and analysis.grid_ends_search(analysis.max_bins):
        # Five stars span four steps, and four bins would merge two of them.
        counts = aligned_bins(analysis, 0).counts
    if len(counts) > SPARK_BARS:
        counts = tallest_of(counts, SPARK_BARS)
    return ColumnReview(
        position,
        name,
        analysis.sample.n,
        analysis.dropped.missing,
        best,
        report.diagnosis.resolution,
        "" if grid is None else analysis.scale.describe_step(grid.step),
        report.observations,
        counts / counts.max(),
    )


def _skip(opened: OpenTable, position: int, error: Exception) -> SkippedColumn:
    name = opened.table.names[position]
    if position in opened.unreadable:
        return SkippedColumn(name, opened.unreadable[position], True)
    if isinstance(error, _TrueOrFalseError):
        return SkippedColumn(name, str(error))
    if isinstance(error, TypeError):
        if opened.is_dask:
            return SkippedColumn(name, "It is not numbers or times.")
        return SkippedColumn(
            name, *(describe_text(opened.table.at(position)) or (str(error), False))
        )
    reason = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    return SkippedColumn(name, reason, True)
