"""Dask arrays and columns as chunks, computed on whatever scheduler the user has."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import dask
import numpy as np
from dask.base import get_scheduler
from dask.callbacks import Callback

from knuth_widget._input.chunked.chunks import Chunks, Job, T
from knuth_widget._input.containers.chunk import Chunk, check_one_column, name_of, to_chunk
from knuth_widget._internals import dask_stand_in
from knuth_widget._progress import Progress
from knuth_widget._wording import quote

# A merge holds this many partial results at once, each of up to 16 MB.
FAN_IN = 4
# Enough values to tell what a column of objects holds.
GLANCE_ROWS = 100

# A column's name, and how many columns before it have the same.
Key = tuple[Any, int]


class DaskChunks(Chunks):
    """Delayed `parts`, each a piece of a column, or of a table if `key` picks the column.

    `sample` has made-up values of the column's type.
    """

    def __init__(self, parts: list[Any], sample: Any, name: str, key: Key | None = None) -> None:
        self.name, self.dtype, self.parts = name, sample.dtype, parts
        # Objects and categories can be judged only when read.
        if sample.dtype == object or sample.dtype.name == "category":
            glances = (dask.delayed(_glance, pure=False)(part, key).compute() for part in parts)
            model = next((each for each in glances if each is not None), Chunk(np.zeros(0)))
        else:
            model = to_chunk(sample)
        self.domain = model.domain
        self.convert = partial(_convert, model, key)

    @classmethod
    def of(cls, data: Any) -> "DaskChunks":
        if not hasattr(data, "blocks"):
            return cls(data.to_delayed(), dask_stand_in(data), name_of(data))
        if data.shape[1:] != (1,):
            check_one_column(data.shape)
        return cls(list(data.to_delayed().ravel()), np.zeros(1, data.dtype), "")

    @classmethod
    def of_table(cls, frame: Any, positions: Sequence[int]) -> "Callable[[int], DaskChunks]":
        """The columns at `positions`. They share their parts, so one pass serves them all.

        No other column is read, so none can spoil these.
        """
        names, samples = list(frame.columns), dask_stand_in(frame)
        chosen = frame[[names[i] for i in positions]] if frame.columns.is_unique else frame
        parts = chosen.to_delayed()

        def column(i: int) -> DaskChunks:
            key = names[i], names[:i].count(names[i])
            return cls(parts, samples.iloc[:, i], str(names[i]), key)

        return column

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


def _pick(part: Any, key: Key | None) -> Any:
    """By name, since the files behind a table need not agree on the order of its columns."""
    if key is None:
        return part
    name, repeat = key
    found = part.columns.get_indexer_for([name])
    if len(found) <= repeat or found[repeat] < 0:
        raise ValueError(f"A partition has no column {quote(name)}. Check the files' headers.")
    return part.iloc[:, found[repeat]]


def _glance(part: Any, key: Key | None) -> Chunk | None:
    """The first values that are present, if there are any."""
    column = _pick(part, key)
    present = column.dropna() if hasattr(column, "dropna") else column
    chunk = to_chunk(getattr(present, "iloc", present)[:GLANCE_ROWS])
    return None if chunk.absent.all() else chunk


def _convert(model: Chunk, key: Key | None, part: Any) -> Chunk:
    """A partition in the column's type, which Dask only guesses from the first rows."""
    chunk = to_chunk(_pick(part, key))
    if chunk.domain.time != model.domain.time or (chunk.domain.zone is None) != (
        model.domain.zone is None
    ):
        if not chunk.absent.all():
            raise TypeError("A partition's type differs from the column's. Set it with astype().")
        rows = len(chunk.values)
        return Chunk(np.zeros(rows, model.values.dtype), np.ones(rows, bool), model.domain)
    if model.domain.time:
        finer = model.domain.ticks_per_second // chunk.domain.ticks_per_second
        present = chunk.values if chunk.missing is None else chunk.values[~chunk.missing]
        if finer > 1 and np.abs(present).max(initial=0) >= 2**63 // finer:
            raise ValueError(
                f"A partition has times that {model.domain.dtype} cannot hold. "
                "Set a coarser unit with astype()."
            )
        times = chunk.values.view(chunk.domain.dtype).astype(model.domain.dtype, copy=False)
        return replace(chunk, values=times.view(np.int64))
    if model.domain.unit is not None and chunk.domain.unit != model.domain.unit:
        raise TypeError("A partition's unit differs from the column's. Convert them to one.")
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
