"""Which group each row is in. The key of the rows that have no label is None."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._input.containers.chunk import library_of, unwound
from knuth_widget._wording import printable

# Enough for a group for each day of a month. So many rows about fill a screen.
MOST_GROUPS = 32
# Labels are first counted in this many rows, so that a column of identifiers is refused at once.
GLANCE_ROWS = 10_000
MISSING = "(missing)"


class TooManyGroupsError(ValueError):
    def __init__(self, where: str) -> None:
        super().__init__(
            f"{where} has more than {MOST_GROUPS} groups, which is the most that can be drawn. "
            "Keep the rows of the groups that matter, merge the rare ones into one, or cut a "
            "numeric column into bands, as pd.qcut(column, 4) does."
        )


@dataclass(frozen=True)
class Labels:
    """Row i is in the group `keys[codes[i]]`."""

    keys: list[Any]
    codes: Ints
    # Whether the keys are categories, whose order is the user's.
    is_declared: bool = False


def read_labels(columns: Sequence[Any], where: str) -> Labels:
    """With several columns, a key is a tuple. Only the groups that occur are given, in order."""
    first, *others = (_factorise(each, where) for each in columns)
    if not others:
        return first
    keys, codes = [(key,) for key in first.keys], first.codes
    for other in others:
        size = len(other.keys)
        pairs, codes = np.unique(codes * size + other.codes, return_inverse=True)
        keys = [(*keys[pair // size], other.keys[pair % size]) for pair in pairs.tolist()]
        if len(keys) > MOST_GROUPS:
            raise TooManyGroupsError(where)
    return Labels(keys, codes)


def in_order(keys: Sequence[Any]) -> list[Any]:
    """Sorted where they can be, and else by their text. What is missing comes last."""

    def place(key: Any, by: Any) -> Any:
        return [(each is None, by(each)) for each in (key if isinstance(key, tuple) else [key])]

    try:
        return sorted(keys, key=lambda key: place(key, lambda each: each))
    except TypeError:
        return sorted(keys, key=lambda key: place(key, str))


def names_of(keys: Sequence[Any], by: str = "") -> list[str]:
    """How each key reads. Those that would read alike, as 1 and "1" do, are spelt out.

    A bare number on a plot would pass for a height, so it gets the labels' name, `by`.
    """
    prefix = f"{printable(by)} = " if by else ""
    names = [prefix * isinstance(key, int | float) + _name(key) for key in keys]
    times = Counter(names)
    return [
        printable(repr(key)) if times[name] > 1 and key is not None else name
        for key, name in zip(keys, names, strict=True)
    ]


def _name(key: Any) -> str:
    if key is None:
        return MISSING
    if isinstance(key, tuple):
        return ", ".join(map(_name, key))
    # One missing label turns a column of whole numbers into floats.
    if isinstance(key, float):
        return str(key).removesuffix(".0")
    text = str(key).removesuffix(" 00:00:00") if hasattr(key, "hour") else str(key)
    return printable(text) if text.strip() else "(blank)"


def _factorise(column: Any, where: str) -> Labels:
    import pandas as pd

    column = unwound(column)
    if library_of(column).startswith("dask"):
        raise TypeError(f"{where} is a Dask column, and the values are not. Compute it first.")
    is_flat = len(getattr(column, "shape", [0])) == 1
    if np.isscalar(column) or not (is_flat and hasattr(column, "__getitem__")):
        raise TypeError(f"{where} must be one column of labels, with one for each value.")
    try:
        if _as_series(getattr(column, "iloc", column)[:GLANCE_ROWS]).nunique() > MOST_GROUPS:
            raise TooManyGroupsError(where)
        series = _as_series(column)
        codes, distinct = pd.factorize(series)
    except TypeError as error:
        raise TypeError(f"{where} must hold labels such as text or numbers ({error}).") from None
    has_missing = bool((codes < 0).any())
    if len(distinct) + has_missing > MOST_GROUPS:
        raise TooManyGroupsError(where)
    found = [_plain(each) for each in distinct.tolist()]
    is_declared = isinstance(series.dtype, pd.CategoricalDtype)
    keys = [found[i] for i in np.argsort(distinct.codes)] if is_declared else in_order(found)
    # The code of a missing label is −1, which picks the last of these.
    places = np.array([*map(keys.index, found), len(keys)])
    return Labels([*keys, *[None] * has_missing], places[codes], is_declared)


def _plain(key: Any) -> Any:
    return key.item() if isinstance(key, np.generic) else key


def _as_series(column: Any) -> Any:
    import pandas as pd

    library = library_of(column)
    if library == "narwhals":
        return _as_series(column.to_native())
    if library == "pyarrow":
        return column.to_pandas(integer_object_nulls=True)
    if library == "polars":
        series = pd.Series(column.to_list(), dtype=object)
        is_enum = type(column.dtype).__name__ == "Enum"
        order = is_enum and pd.CategoricalDtype(column.dtype.categories.to_list())
        return series.astype(order) if is_enum else series
    if library == "pandas":
        return pd.Series(column, copy=False)
    if isinstance(column, list | tuple):
        return pd.Series(list(column), dtype=object)
    array = np.asarray(column)
    # FITS files hold text as bytes, and numbers in the other byte order.
    native = str if array.dtype.kind == "S" else array.dtype.newbyteorder("=")
    series, mask = pd.Series(array.astype(native, copy=False)), getattr(column, "mask", False)
    return series.astype(object).mask(np.asarray(mask)) if np.any(mask) else series
