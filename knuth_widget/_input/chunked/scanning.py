"""The first pass over chunks: what to leave out, the extent, and a tally if it is small."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.chunked.chunks import Chunks, Job
from knuth_widget._input.cleaning import Dropped, Extent, ValueFilter, sift
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.rulers.ruler import Ruler

# Exact multiplicities are kept up to this many distinct values: 4 MB for each partial result.
MAX_DISTINCT = 2**18

# Distinct values in order, and how often each occurs.
Tally = tuple[Array, Ints]


def tally(values: Array) -> Tally | None:
    """None if there are more than MAX_DISTINCT distinct values."""
    # Continuous data overflows within its first rows, which spares sorting the rest.
    glance = MAX_DISTINCT + MAX_DISTINCT // 8
    if len(values) > 2 * glance and len(np.unique(values[:glance])) > MAX_DISTINCT:
        return None
    distinct, counts = np.unique(values, return_counts=True)
    return (
        (distinct, counts.astype(np.int64, copy=False)) if len(distinct) <= MAX_DISTINCT else None
    )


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
    set_aside: Counter[float]
    extent: Extent | None
    tally: Tally | None


def scan_job(chunks: Chunks, value_filter: ValueFilter) -> Job[Scan]:
    groups = [[index] for index in range(len(chunks))]
    return Job(chunks, groups, partial(_scan, value_filter), _merge_scans)


def _scan(value_filter: ValueFilter, group: dict[int, Chunk]) -> Scan:
    (chunk,) = group.values()
    masks = value_filter.faults(chunk)
    keep, dropped = sift(masks)
    values = value_filter.wrapped(chunk.values if keep is None else chunk.values[keep])
    extent = Extent.of(values, value_filter.domain) if len(values) else None
    return Scan(
        (len(values),), dropped, value_filter.set_aside(chunk, masks), extent, tally(values)
    )


def _merge_scans(one: Scan, other: Scan) -> Scan:
    sizes, dropped = one.sizes + other.sizes, one.dropped + other.dropped
    set_aside = one.set_aside + other.set_aside
    if one.extent is None or other.extent is None:
        filled = other if one.extent is None else one
        return replace(filled, sizes=sizes, dropped=dropped, set_aside=set_aside)
    extent = one.extent | other.extent
    return Scan(sizes, dropped, set_aside, extent, merge_tallies(one.tally, other.tally))


def clean_values(value_filter: ValueFilter, ruler: Ruler, chunk: Chunk) -> Floats:
    """The values that the scan kept, on the ruler."""
    keep, _ = sift(value_filter.faults(chunk))
    return ruler.inward(value_filter.wrapped(chunk.values if keep is None else chunk.values[keep]))
