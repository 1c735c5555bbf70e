"""The path from what the user passed to clean points: several columns whose rows stay together."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import islice
from typing import Any

import numpy as np

from knuth_widget._arrays import Mask
from knuth_widget._input.cleaning import Dropped, Faults, ValueFilter, either, nothing_left, sift
from knuth_widget._input.column import Column, Source
from knuth_widget._input.containers.chunk import (
    MAX_ITERATED,
    Chunk,
    is_pandas,
    library_of,
    name_of,
    to_chunk,
)
from knuth_widget._input.containers.pairing import paired_with
from knuth_widget._input.rows import Watched, fingerprint
from knuth_widget._input.tables import Table, as_table
from knuth_widget._wording import listing, plural, printable, quote

# The most axes that an array can have in NumPy 1.26.
MAX_DIMENSIONS = 32


@dataclass(frozen=True)
class Points:
    """Columns of equal length. `dropped` counts rows."""

    columns: tuple[Column, ...]
    dropped: Dropped


@dataclass(frozen=True)
class PointsSource:
    """A private copy of the columns, before anything is left out. It can be read many times."""

    axes: tuple[Chunk, ...]
    # Each reads its column from the user's table again, to see that the rows are still in place.
    reloads: tuple[Callable[[], Chunk] | None, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(chunk.name for chunk in self.axes)

    def read(self, range: Any = None, exclude: Any = None) -> Points:
        """A row goes if any of its values is missing, infinite, excluded or out of range."""
        if len(self.axes) == 1 and _is_sequence(range) and len(range) == 2:
            range = [range]
        filters = list(
            zip(per_axis("range", range, len(self.axes)), self.codes(exclude), strict=True)
        )
        masks = []
        for chunk, given in zip(self.axes, filters, strict=True):
            with about_axis(chunk.name):
                masks.append(ValueFilter.of(chunk.domain, *given).faults(chunk))
        shared = Faults(*(reduce(either, each) for each in zip(*masks, strict=True)))
        keep, dropped = sift(shared)
        if dropped.total == len(self.axes[0].values):
            raise nothing_left(dropped)
        columns = []
        for chunk, reload, given in zip(self.axes, self.reloads, filters, strict=True):
            # The column excludes its own codes again, so its checks know which gaps they leave.
            own = ValueFilter.of(chunk.domain, *given).faults(chunk).excluded
            wanted = None if keep is None else either(keep, own)
            kept = chunk if wanted is None else _part(chunk, wanted)
            column = Source(chunk.name, kept).read(*given)
            origin = chunk if reload is None else Watched(reload, fingerprint(chunk))
            rows = replace(column.rows, origin=origin, shared=shared)
            columns.append(replace(column, dropped=dropped, rows=rows))
        return Points(tuple(columns), dropped)

    def codes(self, exclude: Any) -> tuple[Any, ...]:
        """`exclude` for each axis, from one list for all, a list for each, or a dict by name."""
        if isinstance(exclude, Mapping):
            by_name = {str(name): codes for name, codes in exclude.items()}
            if unknown := [name for name in by_name if name not in self.names]:
                raise ValueError(
                    f"exclude names {quote(unknown[0])}, but the columns are "
                    f"{listing([quote(name) for name in self.names])}."
                )
            return tuple(by_name.get(name) for name in self.names)
        if _is_sequence(exclude) and any(map(_is_sequence, exclude)):
            return per_axis("exclude", exclude, len(self.axes))
        return (exclude,) * len(self.axes)


def _part(chunk: Chunk, rows: Mask) -> Chunk:
    missing = None if chunk.missing is None else chunk.missing[rows]
    return replace(chunk, values=chunk.values[rows], missing=missing)


def open_points(points: Any, columns: Any = None) -> PointsSource:
    """Choose the columns, check their types and copy them. An array's are named by position."""
    _refuse_dask(points)
    table = as_table(points)
    has_names = table is not None
    table = table or _by_position(points)
    positions = _choose(table, columns, has_names)
    names, table = table.names, table.collected(positions)
    axes, first = [], table.at(positions[0])
    for position in positions:
        column = table.at(position)
        _refuse_dask(column)
        name = str(table.names[position]) if has_names else _label(table, position, column)
        column = paired_with(first, column, f"The column {quote(name)}")
        with about_axis(name):
            chunk = to_chunk(column)
        missing = None if chunk.missing is None else chunk.missing.copy()
        axes.append(replace(chunk, values=np.array(chunk.values), missing=missing, name=name))
    if len({len(chunk.values) for chunk in axes}) > 1:
        lengths = listing([f"{quote(chunk.name)} has {len(chunk.values):,}" for chunk in axes])
        raise ValueError(f"The columns differ in length: {lengths}. Give each one value per point.")
    if len(axes[0].values) <= 3 and len(axes) >= 10:
        raise ValueError(
            f"The points are {plural(len(axes[0].values), 'row')} of {len(axes)} values. "
            "Transpose them, so that each row is a point."
        )
    is_editable = is_pandas(points, "DataFrame")
    reloads = (partial(_read_again, points, names[i]) if is_editable else None for i in positions)
    return PointsSource(tuple(axes), tuple(reloads))


def _read_again(frame: Any, name: Any) -> Chunk:
    table = as_table(frame)
    assert table is not None
    return to_chunk(table.at(table.index(name)))


def per_axis(name: str, value: Any, dimensions: int) -> tuple[Any, ...]:
    """An option that is given once for all axes, or once for each."""
    if not _is_sequence(value):
        return (value,) * dimensions
    if len(value) != dimensions:
        raise ValueError(
            f"{name}={quote(value)} has length {len(value)}, but the points have "
            f"{plural(dimensions, 'dimension')}. Give one entry for each."
        )
    return tuple(value)


@contextmanager
def about_axis(name: str) -> Iterator[None]:
    """Begin the message of an input error with the axis that it concerns."""
    try:
        yield
    except (TypeError, ValueError) as error:
        error_type = TypeError if isinstance(error, TypeError) else ValueError
        raise error_type(f"{printable(name)}: {error}") from None


def _is_sequence(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping | Set):
        return False
    return hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0


def _refuse_dask(data: Any) -> None:
    held = getattr(data, "data", None) if library_of(data) == "xarray" else data
    if library_of(held).startswith("dask"):
        raise TypeError(
            f"Points must be in memory, but this {type(data).__name__} is held in Dask chunks. "
            "Load the columns, or a sample of their rows, with compute()."
        )


def _by_position(points: Any) -> Table:
    """An array, a list of rows or a single column, as a table."""
    if isinstance(points, str | bytes) or not (
        isinstance(points, Iterable) or hasattr(points, "shape")
    ):
        raise TypeError(
            f"The points must be an (N, D) array, a list of rows or a table, not {quote(points)}."
        )
    if not hasattr(points, "__array__"):
        return _from_rows(points)
    shape = np.shape(points)
    if len(shape) > 2:
        raise ValueError(
            f"The points have shape {shape}, and (N, D) is needed. Reshape them to one row each."
        )
    if len(shape) < 2:
        return Table([0], lambda _: points)
    return Table(list(range(shape[1])), lambda i: points[:, i])


def _from_rows(points: Iterable[Any]) -> Table:
    rows = points if isinstance(points, list | tuple) else list(islice(points, MAX_ITERATED + 1))
    if rows is not points and len(rows) > MAX_ITERATED:
        raise ValueError(
            f"The {type(points).__name__} gives more than {MAX_ITERATED:,} rows. Pass an array."
        )
    if not rows or not _is_sequence(rows[0]):
        return Table([0], lambda _: rows)
    width = len(rows[0])
    for number, row in enumerate(rows):
        if not _is_sequence(row) or len(row) != width:
            raise ValueError(
                f"The points are ragged: row 0 has {plural(width, 'value')}, but row {number} is "
                f"{quote(row)}. Give every row one value for each axis, with None for a gap."
            )
    # Each column gets its own type, so that dates may stand beside numbers.
    by_column = list(zip(*rows, strict=True))
    return Table(list(range(width)), by_column.__getitem__)


def _choose(table: Table, columns: Any, has_names: bool) -> list[int]:
    if columns is None:
        positions = table.binnable() if has_names else table.names
    else:
        names = list(columns) if _is_sequence(columns) else [columns]
        if not has_names and any(isinstance(name, str) for name in names):
            raise TypeError(
                f"columns={quote(columns)} needs a table. Choose an array's columns by position."
            )
        positions = [table.index(name) for name in names]
        if len(set(positions)) < len(positions):
            raise ValueError(f"columns={quote(columns)} repeats a column. Name each one once.")
    if not positions:
        raise ValueError("There is no column to bin. Give at least one of numbers or times.")
    if len(positions) > MAX_DIMENSIONS:
        raise ValueError(
            f"The points have {len(positions):,} dimensions, and the limit is {MAX_DIMENSIONS}. "
            "Choose a few with columns=, or transpose the data so that each row is a point."
        )
    return positions


def _label(table: Table, position: int, column: Any) -> str:
    if len(table.names) == 1 and name_of(column):
        return name_of(column)
    return "xyz"[position] if len(table.names) <= 3 else f"column {position}"
