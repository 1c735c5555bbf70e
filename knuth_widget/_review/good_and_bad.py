"""The good rows of a table and the bad, in the library that it came in."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.containers.chunk import is_pandas, library_of
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._review.result import TableReview

REASONS = "findings"


def reasons_by_row(review: TableReview) -> tuple[Mask, list[str]]:
    """Which rows are themselves at fault, and for each of those its findings as text."""
    if review.table.is_chunked:
        raise NoRowsError("The columns differ in length." if review.table.is_ragged else CHUNKED)
    for each in review.omitted:
        if each.is_crash:
            raise NoRowsError(f"No row can be called good, because {each.reason}.")
    reasons = np.full(review.table.rows, "", dtype=object)
    for seen in review.suspects:
        rows = _at_fault(review, seen)
        if rows is not None:
            # The code leads, so that a spreadsheet never takes a column's name for a formula.
            names = ", ".join(map(str, review.names_of(seen.columns)))
            reasons[rows] += f"; {seen.code} in {names}" if names else f"; {seen.code}"
    is_bad = np.asarray(reasons != "")
    return is_bad, [each.removeprefix("; ") for each in reasons[is_bad]]


def _at_fault(review: TableReview, seen: Observation) -> Ints | None:
    # A value that was cut off is true as far as it goes, and leaving it out would bias the rest.
    if seen.cause in ("ceiling", "floor"):
        return None
    if seen.faulty_rows is not None:
        return seen.faulty_rows
    if seen.pick_faulty is not None:
        narrowed = Observation(seen.code, "info", "", pick=seen.pick_faulty, columns=seen.columns)
        return review.table.rows_of(narrowed)
    return review.table.rows_of(seen) if seen.check.rows_at_fault else None


def reasons_name(names: list[Any]) -> str:
    name = REASONS
    while name in map(str, names):
        name += "_"
    return name


def split(review: TableReview) -> tuple[Any, Any]:
    return parted(review, *reasons_by_row(review))


def parted(review: TableReview, is_bad: Mask, reasons: list[str]) -> tuple[Any, Any]:
    name = reasons_name(review.opened.table.names)
    return _taken(review, ~is_bad, {}), _taken(review, is_bad, {name: reasons})


def _taken(review: TableReview, is_kept: Mask, added: dict[str, list[str]]) -> Any:
    opened, rows = review.opened, np.flatnonzero(is_kept)
    given, library = opened.given, library_of(opened.given)
    if opened.frame is not None:
        frame = opened.frame.iloc[rows].copy()
        for name, reasons in added.items():
            frame[name] = pd.Series(reasons, dtype=str).array
        return frame
    names = [*opened.table.names, *added]
    columns = [_take(opened.table.at(i), rows) for i in range(len(opened.table.names))]
    if isinstance(given, Mapping):
        return dict(zip(names, [*columns, *added.values()], strict=True))
    texts = [np.array(each, dtype=str) for each in added.values()]
    if library == "astropy":
        return type(given)([*columns, *texts], names=names, meta=given.meta)
    if isinstance(given, np.ndarray):
        if given.dtype.names:
            arrays = [*columns, *texts]
            types = [(n, a.dtype, a.shape[1:]) for n, a in zip(names, arrays, strict=True)]
            return np.rec.fromarrays(arrays, dtype=types).view(np.ndarray)
        # A plain array has one type, so that with the reasons holds objects.
        parts: list[Array] = [*columns, *(each.astype(object) for each in texts)]
        return np.column_stack(parts)
    return _as_frame(given, names, columns, list(added.values()))


def _take(column: Any, rows: Ints) -> Any:
    if isinstance(column, list | tuple | range):
        return [column[i] for i in rows]
    if is_pandas(column, "Series") or library_of(column) == "pyarrow":
        return column.take(rows)
    return column[rows]


def _as_frame(given: Any, names: list[Any], columns: list[Any], added: list[list[str]]) -> Any:
    """A query was run once to be reviewed, and those are the rows that are given back."""
    held, library = library_of(columns[0]), library_of(given).lstrip("_")
    if held == "polars":
        polars = sys.modules["polars"]
        texts = [polars.Series(each, dtype=polars.String) for each in added]
        frame = polars.DataFrame(dict(zip(names, [*columns, *texts], strict=True)))
        return frame.lazy() if hasattr(type(given), "collect") else frame
    if held == "pyarrow":
        arrow = sys.modules["pyarrow"]
        kind = type(given) if library == "pyarrow" else arrow.Table
        texts = [arrow.array(each, arrow.string()) for each in added]
        frame = kind.from_arrays([*columns, *texts], names=names)
        return sys.modules["duckdb"].from_arrow(frame) if library == "duckdb" else frame
    parts = [pd.Series(each).reset_index(drop=True) for each in (*columns, *added)]
    frame = pd.concat(parts, axis=1, keys=names)
    return sys.modules["duckdb"].from_df(frame) if library == "duckdb" else frame
