"""Hold a table as it is now, and later take some of its rows, all in its own library."""

import copy
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.binary.arrow import take_cells, take_rows, with_column
from knuth_widget._files.text.splitting import quoted
from knuth_widget._input.column import as_chunks
from knuth_widget._input.containers.chunk import is_pandas, library_of, unwound

# DuckDB's types that do not come back from Arrow as they went. They are held as text.
_BEYOND_ARROW = re.compile(r"HUGEINT|\bBIT\b|\bTIME WITH|INTERVAL|VARIANT|GEOMETRY")


def held(data: Any) -> Any:
    """A copy that later edits do not reach. A query is run, once, since its order may vary."""
    library = library_of(data).lstrip("_")
    if is_pandas(data, "DataFrame"):
        # From version 3, pandas itself copies a column before it is edited.
        return data.copy(deep=int(pd.__version__.split(".")[0]) < 3)
    if isinstance(data, Mapping):
        return {name: _held_column(column) for name, column in data.items()}
    if isinstance(data, np.ndarray) or library == "astropy":
        return data.copy()
    if library == "polars":
        return data.collect() if hasattr(type(data), "collect") else data.clone()
    if library == "duckdb":
        return DuckRows.of(data)
    if library == "pyarrow":
        return data
    import narwhals as nw

    native = data.to_native() if library == "narwhals" else nw.from_native(data).lazy().collect()
    return held(native)


def _held_column(column: Any) -> Any:
    if library_of(column) == "pyarrow" or as_chunks(column) is not None:
        return column
    return (
        column.copy() if isinstance(column, np.ndarray | pd.Series) else copy.copy(unwound(column))
    )


def part(whole: Any, given: Any, rows: Ints, added: dict[str, list[str]]) -> Any:
    """These rows of what was `held` of the table `given`, with any `added` columns of text."""
    table = _taken(whole, rows)
    for name, texts in added.items():
        table = _with_texts(table, name, texts)
    if isinstance(table, DuckRows):
        return table.relation()
    is_lazy = library_of(table) == "polars" and hasattr(type(given), "collect")
    return table.lazy() if is_lazy else table


def _taken(data: Any, rows: Ints) -> Any:
    """Of a table, or of one column."""
    if isinstance(data, DuckRows):
        return replace(data, rows=_taken(data.rows, rows))
    if isinstance(data, dict):
        return {name: _taken(column, rows) for name, column in data.items()}
    if isinstance(data, pd.DataFrame | pd.Series):
        return data.take(rows)
    if library_of(data) == "pyarrow":
        return (take_rows if hasattr(data, "schema") else take_cells)(data, rows)
    return (
        data[rows]
        if hasattr(data, "shape") or hasattr(data, "colnames")
        else [data[i] for i in rows.tolist()]
    )


def _with_texts(table: Any, name: str, texts: list[str]) -> Any:
    """`table` is the caller's own, and may be changed."""
    if isinstance(table, DuckRows):
        rows = _with_texts(table.rows, f"c{len(table.names)}", texts)
        return replace(
            table, rows=rows, names=[*table.names, name], types=[*table.types, "VARCHAR"]
        )
    if library_of(table) == "pyarrow":
        return with_column(table, name, texts)
    if library_of(table) == "polars":
        polars = sys.modules["polars"]
        return table.hstack([polars.Series(name, texts, polars.String)])
    if isinstance(table, pd.DataFrame):
        key = (name, *[""] * (table.columns.nlevels - 1)) if table.columns.nlevels > 1 else name
        table = table.copy()
        table[key] = pd.Series(texts, dtype=str).array
        return table
    if not isinstance(table, np.ndarray):
        table[name] = texts if isinstance(table, dict) else np.array(texts, dtype=str)
        return table
    if not table.dtype.names:  # A plain array has one type, so with the texts it holds objects.
        stack = np.ma.column_stack if np.ma.isMaskedArray(table) else np.column_stack
        return stack([table.astype(object), np.array(texts, dtype=object)])
    columns = {each: table[each] for each in table.dtype.names} | {name: np.array(texts, dtype=str)}
    empty = np.ma.empty if np.ma.isMaskedArray(table) else np.empty
    wider = empty(len(table), [(each, x.dtype, x.shape[1:]) for each, x in columns.items()])
    for each, column in columns.items():
        wider[each] = column
    return wider.view(np.recarray) if isinstance(table, np.recarray) else wider


@dataclass(frozen=True)
class DuckRows:
    """The rows of a DuckDB relation, which can be made one again on the same connection."""

    source: Any
    names: list[str]
    types: list[str]
    #: In Arrow if it is installed, or else as text in pandas. The columns are c0, c1 and so on.
    rows: Any

    @classmethod
    def of(cls, relation: Any) -> "DuckRows":
        types, has_arrow = list(map(str, relation.types)), find_spec("pyarrow") is not None
        are_text = (not has_arrow or bool(_BEYOND_ARROW.search(kind)) for kind in types)
        terms = (f"#{at + 1}{'::VARCHAR' * x} AS c{at}" for at, x in enumerate(are_text))
        chosen = relation.project(", ".join(terms))
        return cls(
            relation, relation.columns, types, chosen.to_arrow_table() if has_arrow else chosen.df()
        )

    def relation(self) -> Any:
        duckdb, knuth_widget_rows = sys.modules["duckdb"], self.rows
        try:
            # A relation does not give its connection, but runs a query on it. That finds the rows
            # by the name of their variable, unless the connection forbids it.
            rows = self.source.query("knuth_widget_source", "FROM knuth_widget_rows")
        except duckdb.CatalogException:
            is_frame = isinstance(self.rows, pd.DataFrame)
            rows = (duckdb.from_df if is_frame else duckdb.from_arrow)(knuth_widget_rows)
        terms = (
            f"CAST(c{at} AS {kind}) AS {quoted(name)}"
            for at, (name, kind) in enumerate(zip(self.names, self.types, strict=True))
        )
        return rows.project(", ".join(terms))
