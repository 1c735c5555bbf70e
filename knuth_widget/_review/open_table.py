"""A table or a file, opened so that its columns can be examined one by one."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files import Note, Reading, ReadOptions, Remedy, read_table
from knuth_widget._files.notes import Spelling
from knuth_widget._input.cells import as_series
from knuth_widget._input.column import Source, open_source
from knuth_widget._input.containers.chunk import library_of
from knuth_widget._input.tables import Table, as_table
from knuth_widget._review.parting import DuckRows, held
from knuth_widget._wording import printable, quote
from knuth_widget._writing import real_path


@dataclass(frozen=True)
class OpenTable:
    """`table` is safe from edits made later, since a column may be opened long after its review."""

    table: Table
    # What the user passed, and may go on editing.
    given: Any
    # `table` as a whole, in its own library.
    whole: Any = None
    # For a file: its name, how it was read, and what the reader had to say.
    title: str = ""
    options: ReadOptions | None = None
    reading: Reading | None = None
    # Where that file is, whatever the working folder becomes. Nothing may be written over it.
    files: tuple[Path, ...] = ()
    # What its history has to say, such as that a setting was of no use.
    remarks: tuple[str, ...] = ()
    # How the host words a remedy.
    spell: Spelling = Remedy.as_argument

    @property
    def frame(self) -> pd.DataFrame | None:
        return self.whole if isinstance(self.whole, pd.DataFrame) else None

    @property
    def is_dask(self) -> bool:
        return library_of(self.given).startswith("dask")

    @property
    def notes(self) -> tuple[str, ...]:
        return (*(self.reading.notes if self.reading else ()), *self.remarks)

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
        return replace(self, reading=self.reading and self.reading.worded(spell), spell=spell)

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
            name, then = self.table.names[position], self.table.at(position)
            alike = [i for i, each in enumerate(live.names) if repr(each) == repr(name)]
            now = [live.at(i) for i in alike or range(len(live.names))]
            if not any(each is then or _are_equal(each, then) for each in now):
                return True
        return False


def open_table(data: Any, *, may_lack_columns: bool = False, **read_options: Any) -> OpenTable:
    """With `may_lack_columns`, as for a reference, `as_text` may name some that it has not."""
    if isinstance(data, str | os.PathLike):
        options, title = ReadOptions(**read_options), Path(data).name
        try:
            reading = read_table(data, options)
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
    table = _as_table(data)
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
    whole = held(data)
    if isinstance(data, Mapping) and any(hasattr(each, "__next__") for each in data.values()):
        data = whole
    table = _as_table(whole.relation() if isinstance(whole, DuckRows) else whole) or table
    return OpenTable(table.collected(), data, whole)


def _as_table(data: Any) -> Table | None:
    is_matrix = isinstance(data, np.ndarray) and data.ndim == 2 and not data.dtype.names
    return as_table(dict(enumerate(data.T)) if is_matrix else data)


def _are_equal(one: Any, other: Any) -> bool:
    if library_of(one) == library_of(other) and library_of(one) in ("polars", "pyarrow"):
        return bool(one.equals(other)) or as_series(one).equals(as_series(other))
    return bool(as_series(one).equals(as_series(other)))
