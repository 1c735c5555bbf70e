"""Groups as the user gave them, and as clean columns on one ruler."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunked.chunks import Chunks, run
from knuth_widget._input.chunked.scanning import clean_values, scan_job
from knuth_widget._input.cleaning import sift
from knuth_widget._input.column import Column, Source
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._wording import listing, quote


@dataclass(frozen=True)
class Columns:
    """Each group has the ruler and the two ends of the `pooled` values."""

    pooled: Column
    groups: dict[Any, Column]
    # The keys of the groups that were left with no value.
    empty: list[Any]
    by: str


@dataclass(frozen=True)
class GroupedSource:
    """`members` is the index in `keys` of each row's group, or else each group's chunks."""

    pooled: Source
    keys: list[Any]
    members: Ints | list[Chunks]
    # The name of the labels, if they have one.
    by: str = ""

    def periodic(self, period: Any) -> "GroupedSource":
        """As `Source.periodic`, which turns dates into times of the day or week."""
        members: Any = self.members
        if isinstance(members, list):
            members = [Source("", each).periodic(period).values for each in members]
        return replace(self, pooled=self.pooled.periodic(period), members=members)

    def read(self, range: Any = None, exclude: Any = None, fewest: int = 2) -> Columns:
        pooled = self.pooled.read(range, exclude)
        if isinstance(self.members, list):
            columns = _scanned(pooled, self.members)
        else:
            pooled, columns = self._split(pooled, self.members)
        groups = {key: each for key, each in zip(self.keys, columns, strict=True) if each}
        empty = [key for key in self.keys if key not in groups]
        if len(groups) < fewest:
            none = f" There are none in {listing([quote(key) for key in empty])}." if empty else ""
            left_out = f" Left out: {pooled.dropped}." if empty and pooled.dropped.total else ""
            only = "the rows with no label have" if None in groups else f"{quote(*groups)} has"
            raise ValueError(
                f"compare needs values in at least two groups, and only {only} any."
                f"{none}{left_out} For one group, use KnuthWidget."
            )
        return Columns(pooled, groups, empty, self.by)

    def _split(self, pooled: Column, codes: Ints) -> tuple[Column, list[Column | None]]:
        source, values, shares = self.pooled, pooled.values, pooled.sampling_weights
        assert isinstance(source.values, Chunk) and not isinstance(values, Chunks)
        given = source.sampling_weights
        repeats = source.weights if given is None else (given > 0).astype(np.int64)
        keep, _ = sift(pooled.rows.value_filter.faults(source.values), repeats)
        codes = codes if keep is None else codes[keep]
        order = codes.astype(np.uint8).argsort(kind="stable")
        rows = np.split(order, np.cumsum(np.bincount(codes, minlength=len(self.keys)))[:-1])
        as_read = pooled

        def heaviest(own: Ints) -> float:
            """The largest sampling weight of a group, as the user gave it."""
            return as_read.weight_unit * float(np.asarray(as_read.sampling_weights)[own].max())

        if shares is not None:
            shares = _effective(shares, rows)
            pooled = replace(pooled, sampling_weights=shares)
        return pooled, [
            replace(
                pooled,
                values=values[own],
                weights=None if pooled.weights is None else pooled.weights[own],
                sampling_weights=None if shares is None else shares[own],
                weight_unit=1.0 if shares is None else heaviest(own) / shares[own].max(),
            )
            if len(own)
            else None
            for own in rows
        ]


def _effective(shares: Floats, rows: list[Ints]) -> Floats:
    """Each group weighs as much as its effective size, whatever the scale of its own weights."""
    scaled = np.empty_like(shares)
    for own in filter(len, rows):
        weights = shares[own] / shares[own].max()
        scaled[own] = weights * (weights.sum() / (weights @ weights))
    return np.asarray(scaled / scaled.max())


def _scanned(pooled: Column, members: list[Chunks]) -> list[Column | None]:
    """One pass over all the groups. Those with few distinct values are then held as a tally."""
    value_filter, ruler = pooled.rows.value_filter, pooled.ruler
    scans = run([scan_job(each, value_filter) for each in members], "Scanning the groups")
    columns: list[Column | None] = []
    for chunks, scan in zip(members, scans, strict=True):
        if scan.extent is None:
            columns.append(None)
        elif scan.tally is None:
            clean = partial(clean_values, value_filter, ruler)
            columns.append(replace(pooled, values=chunks, sizes=scan.sizes, clean=clean))
        else:
            values, weights = ruler.inward(scan.tally[0]), scan.tally[1]
            columns.append(replace(pooled, values=values, weights=weights, sizes=(), clean=None))
    return columns
