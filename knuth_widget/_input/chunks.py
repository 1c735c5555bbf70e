"""Columns too large to hold, as pieces that can be read again, and passes over them."""

import mmap
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Generic, TypeVar

import numpy as np

from knuth_widget._input.kind import Kind
from knuth_widget._input.raw import Raw, check_one_column, library_of, name_of, to_raw
from knuth_widget._progress import Progress

# 32 MB of float64. A column no longer than this is simply loaded.
SLICE_ROWS = 2**22

T = TypeVar("T")


class Chunks(ABC):
    name: str
    kind: Kind

    @abstractmethod
    def __len__(self) -> int: ...

    @staticmethod
    @abstractmethod
    def run(jobs: "Sequence[Job[T]]", label: str) -> list[T]:
        """Do jobs on chunks of this class, in one pass where they share a source."""


@dataclass(frozen=True)
class Job(Generic[T]):
    """Apply `work` to each group of chunks, given by number, and `merge` the results in order."""

    chunks: Chunks
    groups: Sequence[Sequence[int]]
    work: Callable[[dict[int, Raw]], T]
    merge: Callable[[T, T], T]


def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
    """The result of each job. They must all be on one class of chunks."""
    return jobs[0].chunks.run(jobs, label) if jobs else []


class SlicedChunks(Chunks):
    """A memmap, or an array on disk that reads by slice, as those of HDF5 and Zarr do."""

    def __init__(self, array: Any) -> None:
        if array.shape[1:] != (1,):
            check_one_column(array.shape)
        self._array = array
        self.name = name_of(array)
        self.kind = to_raw(np.array(array[:1])).kind

    def __len__(self) -> int:
        return -(-int(self._array.shape[0]) // SLICE_ROWS)

    def read(self, index: int) -> Raw:
        raw = to_raw(np.array(self._array[index * SLICE_ROWS : (index + 1) * SLICE_ROWS]))
        mapping = getattr(self._array, "_mmap", None)
        # Pages that were read count against the process until released. Only a copy-on-write
        # map has anything to lose by that.
        if mapping is not None and self._array.mode != "c" and hasattr(mmap, "MADV_DONTNEED"):
            mapping.madvise(mmap.MADV_DONTNEED)
        return raw

    @staticmethod
    def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
        def part(job: Job[T], group: Sequence[int]) -> T:
            assert isinstance(job.chunks, SlicedChunks)
            result = job.work({index: job.chunks.read(index) for index in group})
            progress.advance()
            return result

        with Progress(label, sum(len(job.groups) for job in jobs)) as progress:
            return [reduce(job.merge, (part(job, group) for group in job.groups)) for job in jobs]


class ChangedChunks(Chunks):
    """Other chunks, with a function applied to each as it is read."""

    def __init__(self, inner: Chunks, change: Callable[[Raw], Raw]) -> None:
        self.name, self.kind = inner.name, inner.kind
        self._inner, self._change = inner, change

    def __len__(self) -> int:
        return len(self._inner)

    @staticmethod
    def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
        def unwrap(job: Job[T]) -> Job[T]:
            assert isinstance(job.chunks, ChangedChunks)
            change, work = job.chunks._change, job.work
            return replace(
                job,
                chunks=job.chunks._inner,
                work=lambda group: work({index: change(raw) for index, raw in group.items()}),
            )

        return run([unwrap(job) for job in jobs], label)


def as_chunks(data: Any) -> Chunks | None:
    """`data` as chunks, or None if it is best held in memory."""
    if type(data) is np.ndarray:
        return None
    if isinstance(data, Chunks):
        return data
    library = library_of(data)
    if library == "xarray" and (chunks := as_chunks(data.data)) is not None:
        chunks.name = name_of(data)
        chunks.kind = replace(chunks.kind, unit=data.attrs.get("units"))
        return chunks
    if library.startswith("dask") and hasattr(data, "to_delayed"):
        from knuth_widget._input.dask_chunks import DaskChunks

        return DaskChunks.of(data)
    on_disk = isinstance(data, np.memmap) or (
        library not in ("pyarrow", "xarray", "pandas", "polars")
        and all(hasattr(data, name) for name in ("chunks", "shape", "dtype", "__getitem__"))
    )
    return SlicedChunks(data) if on_disk and data.shape and data.shape[0] > SLICE_ROWS else None
