"""Tables from any library, seen as a list of named columns."""

import difflib
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from knuth_widget._input.containers.chunk import is_pandas, library_of, to_chunk
from knuth_widget._internals import dask_stand_in
from knuth_widget._wording import listing, quote

# Enough rows to tell text from numbers when an error lists the candidates.
GLANCE_ROWS = 100
_ZONED_TIME = "TIME WITH TIME ZONE"
# How to select a column of these types. DuckDB would drop the offset of a time of day, and give an
# infinite date as a real one.
_DUCKDB_TERMS = {_ZONED_TIME: "CAST({0} AS VARCHAR)"} | dict.fromkeys(
    ("DATE", "TIMESTAMP", "TIMESTAMP_NS", "TIMESTAMP WITH TIME ZONE"),
    "CASE WHEN isfinite({0}) THEN {0} END",
)


@dataclass(frozen=True)
class Table:
    """`names` may repeat and need not be strings, so columns are fetched by position."""

    names: list[Any]
    at: Callable[[int], Any]
    # For a query, whose rows may come in another order each time: runs it, for these positions.
    collect: Callable[[Sequence[int]], Callable[[int], Any]] | None = None
    # For a query too: the first few values of a column.
    glance: Callable[[int], Any] | None = None

    def collected(self, positions: Sequence[int] | None = None) -> "Table":
        """The table with its rows in one fixed order, at least for these columns."""
        if self.collect is None:
            return self
        wanted = range(len(self.names)) if positions is None else sorted(set(positions))
        return Table(self.names, self.collect(wanted))

    def matches(self, name: Any) -> list[int]:
        """The positions of the columns with this name. There is at least one."""
        found = [i for i, each in enumerate(self.names) if _same(each, name)]
        if not found:
            raise ValueError(f"The table has no column {quote(name)}. {self._suggestion(name)}")
        return found

    def index(self, name: Any) -> int:
        found = self.matches(name)
        if len(found) > 1:
            raise ValueError(
                f"The table has {len(found)} columns named {quote(name)}. "
                "Pass the one you mean by position, as in table.iloc[:, 0]."
            )
        return found[0]

    def choose(self, name: Any) -> int:
        """The position of the named column; a table of one column needs no name."""
        if name is not None:
            return self.index(name)
        if len(self.names) == 1:
            return 0
        raise ValueError(f"The data is a table: choose a column. {self._candidates()}")

    def binnable(self) -> list[int]:
        """The positions of the columns whose first rows are numbers or times."""
        return [i for i in range(len(self.names)) if _looks_binnable((self.glance or self.at)(i))]

    def _suggestion(self, name: Any) -> str:
        by_text = {str(each).strip().casefold(): each for each in self.names}
        near = difflib.get_close_matches(str(name).strip().casefold(), by_text, n=1)
        return f"Did you mean {quote(by_text[near[0]])}?" if near else self._candidates()

    def _candidates(self) -> str:
        names = [quote(self.names[i]) for i in self.binnable()]
        return f"Its numeric columns are {listing(names)}." if names else "None of them is numeric."


def as_table(data: Any) -> Table | None:
    """`data` as a Table, or None if it is not one."""
    if isinstance(data, Table):
        return data
    library = library_of(data)
    if is_pandas(data, "DataFrame"):
        return Table(list(data.columns), lambda i: data.iloc[:, i])
    if library.startswith("dask"):
        return _from_dask(data) if hasattr(type(data), "iloc") and data.ndim == 2 else None
    if library == "pyarrow" and hasattr(data, "column_names"):
        return Table(list(data.column_names), data.column)
    if library == "narwhals" and hasattr(type(data), "collect_schema"):
        return as_table(data.to_native())
    if library == "polars" and hasattr(type(data), "collect"):
        names = data.collect_schema().names()
        return _query(names, partial(_run_polars, data))
    if library == "polars" and hasattr(type(data), "to_series"):
        return Table(list(data.columns), data.to_series)
    if library.lstrip("_") == "duckdb" and hasattr(type(data), "project"):
        return _query(list(data.columns), partial(_run_duckdb, data))
    if library == "astropy" and hasattr(data, "colnames"):
        names = list(data.colnames)
    elif isinstance(data, Mapping):
        names = list(data)
    elif isinstance(data, np.ndarray) and data.dtype.names:
        names = list(data.dtype.names)
    else:
        return _through_narwhals(data) if hasattr(type(data), "columns") else None
    return Table(names, lambda i: data[names[i]])


def _from_dask(frame: Any) -> Table:
    names, samples = list(frame.columns), dask_stand_in(frame)

    def at(i: int) -> Any:
        if frame.columns.is_unique:
            return frame[names[i]]
        from knuth_widget._input.chunked.dask_chunks import DaskChunks

        return DaskChunks.of_table(frame, [i])(i)

    return Table(names, at, glance=lambda i: samples.iloc[:, i])


def _through_narwhals(data: Any) -> Table | None:
    """The tables of Ibis, Modin, cuDF and others."""
    import narwhals as nw

    frame = nw.from_native(data, pass_through=True)
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        return None
    names = frame.collect_schema().names()

    def run(positions: Sequence[int], rows: int | None) -> list[Any]:
        chosen = frame.lazy().select(nw.nth(*positions))
        held = (chosen if rows is None else chosen.head(rows)).collect()
        return [each.to_native() for each in held.iter_columns()]

    return _query(names, run)


def _query(names: list[Any], run: Callable[[Sequence[int], int | None], list[Any]]) -> Table:
    """`run` gives the columns at some positions, cut to a number of rows if one is given."""

    def collect(positions: Sequence[int]) -> Callable[[int], Any]:
        return dict(zip(positions, run(positions, None), strict=True)).__getitem__

    head = cache(lambda: run(range(len(names)), GLANCE_ROWS))
    return Table(names, lambda i: run([i], None)[0], collect, lambda i: head()[i])


def _run_polars(query: Any, positions: Sequence[int], rows: int | None) -> list[Any]:
    chosen = query.select(sys.modules["polars"].nth(list(positions)))
    return list((chosen if rows is None else chosen.head(rows)).collect().get_columns())


def _run_duckdb(relation: Any, positions: Sequence[int], rows: int | None) -> list[Any]:
    import pandas as pd

    # Columns are numbered, since their names may repeat or need quoting.
    types = [str(relation.types[i]) for i in positions]
    terms = (_DUCKDB_TERMS.get(each, "{0}") for each in types)
    chosen = relation.project(
        ", ".join(
            f"{term.format(f'#{i + 1}')} AS c{i}" for term, i in zip(terms, positions, strict=True)
        )
    )
    chosen = chosen if rows is None else chosen.limit(rows)
    if find_spec("pyarrow") is None:
        columns = [column for _, column in chosen.df().items()]
    else:
        columns = list(chosen.to_arrow_table().columns)
    for at in (at for at, each in enumerate(types) if each == _ZONED_TIME):
        texts = np.asarray(columns[at], dtype=object)
        columns[at] = [
            pd.Timestamp(f"2000-01-01 {x}").timetz() if type(x) is str else None for x in texts
        ]
    return columns


def _same(one: Any, other: Any) -> bool:
    equal = one == other
    return isinstance(equal, bool | np.bool_) and bool(equal)


def _looks_binnable(column: Any) -> bool:
    if library_of(column).startswith("dask"):
        column = dask_stand_in(column)
    try:
        to_chunk(getattr(column, "iloc", column)[:GLANCE_ROWS])
    except (TypeError, ValueError, IndexError):
        return False
    return True
