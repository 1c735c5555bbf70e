"""A column of any library as cells: whether they are text, and which of them are equal."""

import json
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._input.containers.chunk import library_of, to_chunk

_BOOLEANS = (bool, np.bool_)


def as_series(column: Any) -> pd.Series:
    """With positions for an index. Cells keep their types, so no long integer becomes a float."""
    if isinstance(column, pd.Series | pd.Index | pd.Categorical):
        return pd.Series(column, copy=False).reset_index(drop=True)
    if isinstance(column, np.ndarray) and column.ndim == 1 and not np.ma.isMaskedArray(column):
        return pd.Series(column.astype(object) if column.dtype.kind in "SUT" else column)
    lister = next((n for n in ("to_pylist", "to_list", "tolist") if hasattr(column, n)), None)
    return pd.Series(list(column) if lister is None else getattr(column, lister)(), dtype=object)


def as_labels(column: Any) -> pd.Series | None:
    """The cells of a column that holds any text, or only true and false. Otherwise None."""
    if not _may_hold_labels(column):
        return None
    cells = as_series(column)
    is_coded = isinstance(cells.dtype, pd.CategoricalDtype)
    held = cells.cat.categories if is_coded else cells
    if held.dtype != object:
        is_label = pd.api.types.is_bool_dtype(held) or pd.api.types.is_string_dtype(held)
        is_coded_text = "values=string" in str(held.dtype) or "values=large_str" in str(held.dtype)
        return cells if is_label or is_coded_text else None
    types = set(map(type, held.dropna().to_numpy()))
    has_text = any(issubclass(each, str | bytes) for each in types)
    return cells if has_text or (types and types <= set(_BOOLEANS)) else None


def _may_hold_labels(column: Any) -> bool:
    """False where the column's own type already says numbers or times."""
    if isinstance(column, list | tuple):
        return True
    if library_of(column) == "pyarrow":
        return any(word in str(column.type) for word in ("string", "binary", "bool"))
    dtype = getattr(column, "dtype", None)
    if library_of(column) == "polars":
        return not (column.dtype.is_numeric() or column.dtype.is_temporal())
    return dtype is not None and getattr(dtype, "kind", "i") in "ObSUT"


def codes_of(column: Any) -> Ints:
    """A whole number from zero for each row, equal where the cells are, and −1 where empty."""
    try:
        chunk = to_chunk(column)
    except (TypeError, ValueError):
        return factorize(as_series(column))[0]
    codes = np.asarray(pd.factorize(chunk.values)[0], dtype=np.intp)
    if chunk.missing is not None:
        codes[chunk.missing] = -1
    return codes


def factorize(cells: pd.Series) -> tuple[Ints, Any]:
    """The codes of the cells, and the distinct ones. Lists and dictionaries go by their content."""
    try:
        codes, distinct = pd.factorize(cells)
    except (TypeError, NotImplementedError):
        codes, distinct = pd.factorize(cells.astype(object).map(_spelt_out, na_action="ignore"))
    return np.asarray(codes, dtype=np.intp), distinct


def _spelt_out(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    try:
        return json.dumps(cell, sort_keys=True, default=_plain, ensure_ascii=False)
    except (TypeError, ValueError):  # Keys that are not text, or a list that holds itself.
        return repr(cell)


def _plain(part: Any) -> Any:
    if isinstance(part, set | frozenset):
        return sorted(map(repr, part))
    return part.tolist() if hasattr(part, "tolist") else repr(part)
