"""Two pandas Series are paired by their index, as pandas pairs them. All else goes by position."""

from typing import Any

import numpy as np

from knuth_widget._input.containers.chunk import is_pandas

_BY_POSITION = "To pair them by position, pass it with .to_numpy()."


def paired_with(values: Any, other: Any, name: str) -> Any:
    """`other` in the order of the rows of `values`, and missing for those that it lacks."""
    if not (is_pandas(values, "Series") and is_pandas(other, "Series")):
        return other
    if other.index.equals(values.index):
        return other
    if not other.index.is_unique:
        raise ValueError(
            f"{name} has another index than the values, with repeats, so its rows cannot be "
            f"matched to theirs. {_BY_POSITION}"
        )
    try:
        is_found = other.index.get_indexer(values.index) >= 0
    except (TypeError, ValueError):
        is_found = np.zeros(0, dtype=bool)
    if len(values) and not is_found.any():
        raise ValueError(f"{name} shares no entry of its index with the values. {_BY_POSITION}")
    # A gap would turn integers into floats, which do not hold the large ones.
    has_gaps = not is_found.all() and other.dtype.kind in "iub"
    return (other.convert_dtypes() if has_gaps else other).reindex(values.index)
