"""A table or a file, opened so that its columns can be analysed one by one."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from knuth_widget._input.chunked.chunks import Chunks, run
from knuth_widget._input.chunked.scanning import scan_job
from knuth_widget._input.cleaning import ValueFilter
from knuth_widget._input.column import Source, open_source
from knuth_widget._input.containers.chunk import is_pandas, library_of
from knuth_widget._input.tables import Table, as_table
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.samples.streamed import StreamedSample, count_together
from knuth_widget._wording import quote


@dataclass(frozen=True)
class OpenTable:
    """A table, with what its file had to say if it came from one."""

    table: Table
    is_dask: bool = False
    title: str = ""
    notes: tuple[str, ...] = ()
    unreadable: dict[int, str] = field(default_factory=dict)
    # If the file gave no numbers or times: the likely cause, and the option that mends it.
    why_no_column: str | None = None
    # For Dask: the columns at some positions, such that one pass serves them all.
    together: Callable[[Sequence[int]], Callable[[int], Chunks]] | None = None

    def source(self, position: int) -> Source:
        source = open_source(self.table.at(position))
        name = str(self.table.names[position])
        return replace(source, name=name, table=self.table, position=position)


def open_table(data: Any, **read_options: Any) -> OpenTable:
    if isinstance(data, str | os.PathLike):
        from knuth_widget._files import ReadOptions, read_table

        reading = read_table(data, ReadOptions(**read_options))
        table = as_table(reading.frame)
        assert table is not None
        about = reading.notes, reading.unreadable, reading.why_no_column
        return OpenTable(table, False, Path(data).name, *about)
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
        from knuth_widget._input.chunked.dask_chunks import DaskChunks

        together = partial(DaskChunks.of_table, data)
        alone = cache(lambda i: together([i])(i))
        return OpenTable(replace(table, at=alone), is_dask=True, together=together)
    if is_pandas(data, "DataFrame"):
        import pandas as pd

        # A row opens long after it was reviewed, and must not see edits made in between.
        # From version 3, pandas itself copies a column before it is edited.
        table = as_table(data.copy(deep=int(pd.__version__.split(".")[0]) < 3)) or table
    return OpenTable(table.collected())


class TrueOrFalseError(TypeError):
    """`fit` would bin these as 0 and 1, but a reviewer learns nothing from that."""


def binnable_source(opened: OpenTable, position: int) -> Source:
    column = opened.table.at(position)
    if str(getattr(column, "dtype", getattr(column, "type", ""))).lower().startswith("bool"):
        raise TrueOrFalseError("It holds true and false.")
    return opened.source(position)


def in_shared_passes(opened: OpenTable, positions: list[int]) -> dict[int, Analysis]:
    """The columns of a Dask table that two passes could serve. The others go one by one."""
    try:
        return _analyse_together(opened, [each for each in positions if _opens(opened, each)])
    except Exception:
        # Reading may run any code of the user's. Alone, the column at fault raises this again.
        return {}


def _opens(opened: OpenTable, position: int) -> bool:
    try:
        binnable_source(opened, position)
    except Exception:
        return False
    return True


def _analyse_together(opened: OpenTable, positions: list[int]) -> dict[int, Analysis]:
    assert opened.together is not None
    columns = list(map(opened.together(positions), positions))
    scans = run([scan_job(each, ValueFilter(each.domain)) for each in columns], "Scanning")
    analyses = {
        position: Analysis(Source(chunks.name, chunks).from_scan(scan, ValueFilter(chunks.domain)))
        for position, chunks, scan in zip(positions, columns, scans, strict=True)
        if scan.extent is not None
    }
    samples = [each.sample for each in analyses.values()]
    count_together([each for each in samples if isinstance(each, StreamedSample)])
    return analyses
