"""Dask arrays and columns as chunks, computed on whatever scheduler the user has."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import dask
import numpy as np
from dask.base import get_scheduler
from dask.callbacks import Callback

from knuth_widget._input.chunks import Chunks, Job, T
from knuth_widget._input.containers import Chunk, check_one_column, name_of, to_chunk
from knuth_widget._internals import dask_stand_in
from knuth_widget._progress import Progress

# A merge holds this many partial results at once, each of up to 16 MB.
FAN_IN = 4


class DaskChunks(Chunks):
    """Delayed `parts`, each a piece of a column, or of a table if `position` picks the column."""

    def __init__(self, parts: list[Any], sample: Any, name: str, position: int | None) -> None:
        model = to_chunk(sample)
        self.name = name
        self.domain = model.domain
        self.dtype = sample.dtype
        self.parts = parts
        self.convert = partial(_convert, model, position)

    @classmethod
    def of(cls, data: Any) -> "DaskChunks":
        if hasattr(data, "npartitions") and hasattr(data, "dtypes") and data.ndim == 1:
            return cls(data.to_delayed(), _sample(data), name_of(data), None)
        if data.shape[1:] != (1,):
            check_one_column(data.shape)
        return cls(list(data.to_delayed().ravel()), np.zeros(1, data.dtype), "", None)

    @classmethod
    def of_table(cls, frame: Any) -> "Callable[[int], DaskChunks]":
        """Columns by position that share the table's parts, so that one pass serves them all."""
        parts = frame.to_delayed()
        return lambda i: cls(parts, _sample(frame.iloc[:, i]), str(frame.columns[i]), i)

    def __len__(self) -> int:
        return len(self.parts)

    @staticmethod
    def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
        leaves = [_leaves(job) for job in jobs]
        roots = [_tree(job.merge, each) for job, each in zip(jobs, leaves, strict=True)]
        flat = [leaf for each in leaves for leaf in each]
        client = getattr(get_scheduler(), "__self__", None)
        with Progress(label, len(flat)) as progress:
            if hasattr(client, "gather"):
                return _on_cluster(client, roots, flat, progress)
            keys = {leaf.key for leaf in flat}
            with Callback(posttask=lambda key, *_: progress.advance(key in keys)):
                return list(dask.compute(*roots))


def _sample(series: Any) -> Any:
    """A stand-in with the column's type. Objects and categories can be judged only when read."""
    if series.dtype == object or series.dtype.name == "category":
        return np.zeros(1)
    return dask_stand_in(series)


def _convert(model: Chunk, position: int | None, part: Any) -> Chunk:
    chunk = to_chunk(part if position is None else part.iloc[:, position])
    if chunk.domain.time != model.domain.time and len(chunk.values):
        raise TypeError("A partition's type differs from the column's. Set it with astype().")
    if model.domain.time and len(chunk.values):
        return replace(
            chunk,
            values=chunk.values.view(chunk.domain.dtype).astype(model.domain.dtype).view("i8"),
        )
    if chunk.values.dtype.kind == "f":
        return chunk  # A column declared as integers may turn out to hold NaN or fractions.
    wide = np.float64 if model.values.dtype.kind == "f" else model.values.dtype
    return replace(chunk, values=chunk.values.astype(wide, copy=False))


def _leaves(job: Job[T]) -> list[Any]:
    chunks = job.chunks
    assert isinstance(chunks, DaskChunks)
    convert, work = chunks.convert, job.work

    def leaf(group: Sequence[int], *parts: Any) -> T:
        return work({index: convert(part) for index, part in zip(group, parts, strict=True)})

    task = dask.delayed(leaf, name="knuth-chunk", pure=False)
    return [task(group, *(chunks.parts[index] for index in group)) for group in job.groups]


def _tree(merge: Callable[[T, T], T], level: list[Any]) -> Any:
    task = dask.delayed(lambda *results: reduce(merge, results), name="knuth-merge", pure=False)
    while len(level) > 1:
        level = [task(*level[i : i + FAN_IN]) for i in range(0, len(level), FAN_IN)]
    return level[0]


def _on_cluster(client: Any, roots: list[Any], leaves: list[Any], progress: Progress) -> list[Any]:
    from distributed import as_completed

    # A future for a leaf would pin its result in memory; one for an empty follower does not.
    followers = [dask.delayed(lambda _: None, name="knuth-done")(leaf) for leaf in leaves]
    futures = client.compute([*roots, *followers])
    try:
        for _ in as_completed(futures[len(roots) :]):
            progress.advance()
        return list(client.gather(futures[: len(roots)]))
    finally:
        client.cancel(futures)
