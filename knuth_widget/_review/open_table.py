"""A table or a file, opened so that its columns can be examined one by one."""

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files import Note, Reading, ReadOptions, read_table
from knuth_widget._files.notes import Spelling
from knuth_widget._input.cells import as_series
from knuth_widget._input.column import Source, as_chunks, open_source
from knuth_widget._input.containers.chunk import is_pandas, library_of, unwound
from knuth_widget._input.tables import Table, as_table
from knuth_widget._wording import printable, quote
from knuth_widget._writing import real_path


@dataclass(frozen=True)
class OpenTable:
    """`table` is safe from edits made later, since a column may be opened long after its review."""

    table: Table
    # What the user passed, and may go on editing.
    given: Any
    # `table` as a whole, where it is a pandas DataFrame.
    frame: pd.DataFrame | None = None
    # For a file: its name, how it was read, and what the reader had to say.
    title: str = ""
    options: ReadOptions | None = None
    reading: Reading | None = None
    # Where that file is, whatever the working folder becomes. Nothing may be written over it.
    files: tuple[Path, ...] = ()

    @property
    def is_dask(self) -> bool:
        return library_of(self.given).startswith("dask")

    @property
    def notes(self) -> tuple[str, ...]:
        return () if self.reading is None else self.reading.notes

    @property
    def reading_call(self) -> str:
        """For a file: the Python that reads it as this was read."""
        if self.options is None:
            return ""
        values = {each.name: getattr(self.options, each.name) for each in fields(self.options)}
        values["missing"] = [*self.options.own_marks]
        values["as_text"] = [*self.options.text_columns]
        given = [f"{name}={value!r}" for name, value in values.items() if value not in (None, [])]
        return f"kw.read_table({', '.join([repr(os.fspath(self.given)), *given])})"

    def worded(self, spell: Spelling) -> "OpenTable":
        """With the reader's remedies spelt for another host, as by `Remedy.as_flag`."""
        return self if self.reading is None else replace(self, reading=self.reading.worded(spell))

    def source(self, position: int, values: Any = None) -> Source:
        """`values` stand in for a column of text, of which they are the cells that read."""
        table = self.table
        if values is not None:
            table = replace(table, at=lambda i: values if i == position else self.table.at(i))
        source = open_source(table.at(position))
        return replace(source, name=str(table.names[position]), table=table, position=position)

    def has_changed(self, positions: Iterable[int]) -> bool:
        """Whether the user has edited, sorted or dropped rows of any of these columns."""
        live = None if self.reading is not None else as_table(self.given)
        if live is None or live.collect is not None:
            return False
        for position in positions:
            name, held = self.table.names[position], self.table.at(position)
            alike = [i for i, each in enumerate(live.names) if repr(each) == repr(name)]
            now = [live.at(i) for i in alike or range(len(live.names))]
            if not any(each is held or _are_equal(each, held) for each in now):
                return True
        return False


def open_table(data: Any, *, may_lack_columns: bool = False, **read_options: Any) -> OpenTable:
    """With `may_lack_columns`, as for a reference, `as_text` may name some that it has not."""
    if isinstance(data, str | os.PathLike):
        options, title = ReadOptions(**read_options), Path(data).name
        try:
            reading = read_table(data, options, keeps_long_rows=True)
            if not may_lack_columns:
                options.check_names([*reading.frame])
        except ValueError as error:
            if printable(title) in str(error):
                raise
            raise ValueError(Note(f"{printable(os.fspath(data))}: ", Note.of(error))) from None
        table = as_table(reading.frame)
        assert table is not None
        return OpenTable(table, data, reading.frame, title, options, reading, (real_path(data),))
    for name, value in read_options.items():
        if value is not None:
            raise TypeError(f"{name}={quote(value)} is for reading a file, and no path was given.")
    is_matrix = isinstance(data, np.ndarray) and data.ndim == 2 and not data.dtype.names
    table = as_table(dict(enumerate(data.T)) if is_matrix else data)
    if table is None:
        raise TypeError(
            f"review needs a table or a file's path, not a {type(data).__name__}. "
            "For one column, use KnuthWidget."
        )
    if library_of(data).startswith("dask"):
        from knuth_widget._input.chunked.dask_chunks import DaskChunks

        return OpenTable(
            replace(table, at=cache(lambda i: DaskChunks.of_table(data, [i])(i))), data
        )
    if is_pandas(data, "DataFrame"):
        # From version 3, pandas itself copies a column before it is edited.
        frame = data.copy(deep=int(pd.__version__.split(".")[0]) < 3)
        return OpenTable(as_table(frame) or table, data, frame)
    table = table.collected()
    held = [_held(table.at(i)) for i in range(len(table.names))]
    if isinstance(data, Mapping) and any(hasattr(each, "__next__") for each in data.values()):
        data = dict(zip(table.names, held, strict=True))
    return OpenTable(replace(table, at=held.__getitem__), data)


def _held(column: Any) -> Any:
    is_fixed = library_of(column) == "pyarrow" or as_chunks(column) is not None
    if is_fixed:
        return column
    if isinstance(column, np.ndarray | pd.Series):
        return column.copy()
    return copy.copy(unwound(column))


def _are_equal(one: Any, other: Any) -> bool:
    if library_of(one) == library_of(other) and library_of(one) in ("polars", "pyarrow"):
        return bool(one.equals(other)) or as_series(one).equals(as_series(other))
    return bool(as_series(one).equals(as_series(other)))
