"""Columns too large to hold, as pieces that can be read again, and passes over them."""

import mmap
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Generic, TypeVar

import numpy as np

from knuth_widget._input.containers.chunk import (
    Chunk,
    check_one_column,
    library_of,
    name_of,
    to_chunk,
)
from knuth_widget._input.containers.domain import Domain
from knuth_widget._progress import Progress

# 32 MB of float64. A column no longer than this is simply loaded.
SLICE_ROWS = 2**22

T = TypeVar("T")


class Chunks(ABC):
    name: str
    domain: Domain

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
    work: Callable[[dict[int, Chunk]], T]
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
        self.domain = to_chunk(np.array(array[:1])).domain

    @staticmethod
    def suits(data: Any) -> bool:
        on_disk = isinstance(data, np.memmap) or (
            library_of(data) not in ("pyarrow", "xarray", "pandas", "polars", "pint")
            and all(hasattr(data, name) for name in ("chunks", "shape", "dtype", "__getitem__"))
        )
        return bool(on_disk and data.shape and data.shape[0] > SLICE_ROWS)

    def __len__(self) -> int:
        return -(-int(self._array.shape[0]) // SLICE_ROWS)

    def read(self, index: int) -> Chunk:
        chunk = to_chunk(np.array(self._array[index * SLICE_ROWS : (index + 1) * SLICE_ROWS]))
        mapping = getattr(self._array, "_mmap", None)
        # Pages that were read count against the process until released. Only a copy-on-write
        # map has anything to lose by that.
        if mapping is not None and self._array.mode != "c" and hasattr(mmap, "MADV_DONTNEED"):
            mapping.madvise(mmap.MADV_DONTNEED)
        return chunk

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

    def __init__(self, inner: Chunks, change: Callable[[Chunk], Chunk]) -> None:
        self.name, self.domain = inner.name, inner.domain
        self.inner, self.change = inner, change

    def __len__(self) -> int:
        return len(self.inner)

    @staticmethod
    def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
        def unwrap(job: Job[T]) -> Job[T]:
            assert isinstance(job.chunks, ChangedChunks)
            change, work = job.chunks.change, job.work
            return replace(
                job,
                chunks=job.chunks.inner,
                work=lambda group: work({index: change(chunk) for index, chunk in group.items()}),
            )

        return run([unwrap(job) for job in jobs], label)
