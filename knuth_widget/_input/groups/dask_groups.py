"""The groups of a Dask column. They share its partitions, so one pass serves them all."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from operator import itemgetter
from typing import Any

import dask

from knuth_widget._input.chunked.dask_chunks import DaskChunks
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.groups.labels import (
    MOST_GROUPS,
    TooManyGroupsError,
    in_order,
    read_labels,
)


def of_table(
    frame: Any, position: int, by: Sequence[int], where: str
) -> tuple[DaskChunks, dict[Any, DaskChunks]]:
    """The column at `position` and its groups, given the positions of the labels."""
    whole = DaskChunks.of_table(frame, sorted({position, *by}))(position)
    names = [frame.columns[i] for i in by]
    return whole, _groups(whole, whole.parts, lambda part: [part[n] for n in names], where)


def of_column(whole: DaskChunks, by: Any, where: str) -> dict[Any, DaskChunks]:
    """`by` is a Dask column or array too."""
    parts = list(by.to_delayed()) if hasattr(by, "to_delayed") and by.ndim == 1 else []
    if len(parts) != len(whole):
        raise TypeError(
            "For Dask data, by must name a column of the table, or be a Dask column with the "
            "same partitions as the values."
        )
    return _groups(whole, parts, lambda part: [part], where)


def _groups(
    whole: DaskChunks, labels: list[Any], pick: Callable[[Any], list[Any]], where: str
) -> dict[Any, DaskChunks]:
    convert = whole.convert

    def keys_in(part: Any) -> tuple[list[Any], list[Any]]:
        """Those that occur, and the order that the user declared for them."""
        columns = pick(part)
        found = read_labels(columns, where)
        return found.keys, columns[0].cat.categories.tolist() if found.is_declared else []

    look = dask.delayed(keys_in, name="knuth-labels", pure=False)
    # The first partition is read alone, so that a column with too many labels is refused early.
    seen = [look(labels[0]).compute()]
    seen += dask.compute(*map(look, labels[1:]))
    keys = list(dict.fromkeys(key for found, _ in seen for key in found))
    if len(keys) > MOST_GROUPS:
        raise TooManyGroupsError(where)
    keys, order = in_order(keys), seen[0][1]
    if order and all(each == order for _, each in seen):
        keys = [key for key in (*order, None) if key in keys]

    def split(part: Any, labelled: Any) -> list[Chunk]:
        chunk, found = convert(part), read_labels(pick(labelled), where)
        if len(found.codes) != len(chunk.values):
            raise ValueError(f"{where} and the values have partitions of different lengths.")
        masks = (found.codes == (found.keys.index(k) if k in found.keys else -1) for k in keys)
        missing = chunk.missing
        return [
            replace(chunk, values=chunk.values[m], missing=None if missing is None else missing[m])
            for m in masks
        ]

    task = dask.delayed(split, name="knuth-split", pure=False)
    parts = [task(*pair) for pair in zip(whole.parts, labels, strict=True)]
    groups = {key: copy(whole) for key in keys}
    for index, each in enumerate(groups.values()):
        each.parts, each.convert = parts, itemgetter(index)  # type: ignore[assignment]
    return groups
