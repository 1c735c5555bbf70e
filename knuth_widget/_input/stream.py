"""The first pass over chunks, and later passes over the values that it kept."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.chunks import Chunks, Job, T
from knuth_widget._input.cleaning import Dropped, Extent, faults, sift
from knuth_widget._input.kind import Bounds, Kind
from knuth_widget._input.raw import Raw
from knuth_widget._input.scale import Scale

# Exact multiplicities are kept up to this many distinct values: 4 MB for each partial result.
MAX_DISTINCT = 2**18
# Counting has a fixed cost for each task, so small chunks are pooled up to this many values.
POOLED_VALUES = 2**22

# Distinct values in order, and how often each occurs.
Tally = tuple[Array, Ints]


def tally(values: Array) -> Tally | None:
    """None if there are more than MAX_DISTINCT distinct values."""
    # Continuous data overflows within its first rows, which spares sorting the rest.
    glance = MAX_DISTINCT + MAX_DISTINCT // 8
    if len(values) > 2 * glance and len(np.unique(values[:glance])) > MAX_DISTINCT:
        return None
    distinct, counts = np.unique(values, return_counts=True)
    return (distinct, counts) if len(distinct) <= MAX_DISTINCT else None


def merge_tallies(one: Tally | None, other: Tally | None) -> Tally | None:
    if one is None or other is None:
        return None
    distinct, where = np.unique(np.concatenate([one[0], other[0]]), return_inverse=True)
    if len(distinct) > MAX_DISTINCT:
        return None
    counts = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(counts, where, np.concatenate([one[1], other[1]]))
    return distinct, counts


@dataclass(frozen=True)
class Scan:
    """What the first pass learns. `sizes` has the number of values kept in each chunk."""

    sizes: tuple[int, ...]
    dropped: Dropped
    extent: Extent | None
    tally: Tally | None


def scan_job(chunks: Chunks, bounds: Bounds) -> Job[Scan]:
    groups = [[index] for index in range(len(chunks))]
    return Job(chunks, groups, partial(_scan, chunks.kind, bounds), _merge_scans)


def _kept(raw: Raw, bounds: Bounds) -> tuple[Array, Dropped]:
    keep, dropped = sift(faults(raw, bounds))
    return (raw.values if keep is None else raw.values[keep]), dropped


def _scan(kind: Kind, bounds: Bounds, group: dict[int, Raw]) -> Scan:
    (raw,) = group.values()
    values, dropped = _kept(raw, bounds)
    extent = Extent.of(values, kind) if len(values) else None
    return Scan((len(values),), dropped, extent, tally(values))


def _merge_scans(one: Scan, other: Scan) -> Scan:
    sizes, dropped = one.sizes + other.sizes, one.dropped + other.dropped
    if one.extent is None or other.extent is None:
        return replace(other if one.extent is None else one, sizes=sizes, dropped=dropped)
    return Scan(sizes, dropped, one.extent | other.extent, merge_tallies(one.tally, other.tally))


# Changes the values of the chunk with the given number.
Change = Callable[[Floats, int], Floats]


@dataclass(frozen=True)
class Stream:
    """The clean values of a chunked column that has too many distinct ones to tally."""

    chunks: Chunks
    bounds: Bounds
    scale: Scale
    sizes: tuple[int, ...]
    changes: tuple[Change, ...] = ()

    def changed(self, change: Change) -> "Stream":
        return replace(self, changes=(*self.changes, change))

    def job(self, work: Callable[[Floats], T], merge: Callable[[T, T], T]) -> Job[T]:
        """A pass that gives `work` private arrays of values."""
        groups: list[list[int]] = []
        pooled = POOLED_VALUES
        for index, size in enumerate(self.sizes):
            if size:
                if pooled + size > POOLED_VALUES:
                    groups.append([])
                    pooled = 0
                groups[-1].append(index)
                pooled += size
        task = partial(_on_clean_values, self.bounds, self.scale, self.changes, work)
        return Job(self.chunks, groups, task, merge)


def _on_clean_values(
    bounds: Bounds,
    scale: Scale,
    changes: tuple[Change, ...],
    work: Callable[[Floats], T],
    group: dict[int, Raw],
) -> T:
    pieces = []
    for index, raw in group.items():
        values = scale.inward(_kept(raw, bounds)[0])
        for change in changes:
            values = change(values, index)
        pieces.append(values)
    return work(np.concatenate(pieces))
