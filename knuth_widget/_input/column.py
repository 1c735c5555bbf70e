"""The one path from what the user passed to a clean column."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunks import ChangedChunks, Chunks, SlicedChunks, run
from knuth_widget._input.cleaning import Dropped, Extent, faults, nothing_left, settle, sift
from knuth_widget._input.containers import Chunk, library_of, name_of, to_chunk
from knuth_widget._input.domain import Bounds
from knuth_widget._input.ruler import Ruler
from knuth_widget._input.scanning import Scan, clean_values, scan_job
from knuth_widget._input.tables import as_table
from knuth_widget._input.weights import read_weights
from knuth_widget._wording import quote


@dataclass(frozen=True)
class Column:
    """Finite float64 values between `lo` and `hi`, on `ruler`.

    An array of `values` is never the user's own, which the statistics may reorder.
    """

    name: str
    values: Floats | Chunks
    weights: Ints | None
    lo: float
    hi: float
    is_constant: bool
    ruler: Ruler
    dropped: Dropped
    # For chunks, which have too many distinct values to tally: how many values each one keeps,
    # and the function that gives them.
    sizes: tuple[int, ...] = ()
    clean: Callable[[Chunk], Floats] | None = None


@dataclass(frozen=True)
class Source:
    """A column as the user gave it, before anything is left out. It can be read many times."""

    name: str
    values: Chunk | Chunks
    weights: Ints | None = None

    def read(self, range: Any = None) -> Column:
        bounds = self.values.domain.bounds(range)
        if isinstance(self.values, Chunks):
            (scan,) = run([scan_job(self.values, bounds)], "Scanning")
            return self.from_scan(scan, bounds)
        keep, dropped = sift(faults(self.values, bounds), self.weights)
        stored, weights = self.values.values, self.weights
        if keep is not None:
            stored, weights = stored[keep], None if weights is None else weights[keep]
        if not len(stored):
            raise nothing_left(dropped)
        extent = Extent.of(stored, self.values.domain)
        ruler, lo, hi = settle(self.values.domain, extent, bounds)
        values = ruler.inward(stored)
        if values is self.values.values and not self.values.is_private:
            values = values.copy()
        constant = extent.low == extent.high
        return Column(self.name, values, weights, lo, hi, constant, ruler, dropped)

    def from_scan(self, scan: Scan, bounds: Bounds) -> Column:
        """The column of a chunked source, given the result of the first pass over it."""
        assert isinstance(self.values, Chunks)
        if scan.extent is None:
            raise nothing_left(scan.dropped)
        ruler, lo, hi = settle(self.values.domain, scan.extent, bounds)
        constant = scan.extent.low == scan.extent.high
        column = Column(self.name, self.values, None, lo, hi, constant, ruler, scan.dropped)
        if scan.tally is None:
            return replace(column, sizes=scan.sizes, clean=partial(clean_values, bounds, ruler))
        return replace(column, values=ruler.inward(scan.tally[0]), weights=scan.tally[1])

    def rounded(self, step: float) -> "Source":
        """A copy with every value rounded to a multiple of `step`.

        Dividing last gives 0.3 where multiplying by 0.1 would give 0.30000000000000004.
        """

        def change(chunk: Chunk) -> Chunk:
            with np.errstate(over="ignore", invalid="ignore"):
                if step < 1:
                    return replace(chunk, values=np.round(chunk.values * (1 / step)) / (1 / step))
                return replace(chunk, values=np.round(chunk.values / step) * step)

        if isinstance(self.values, Chunks):
            return replace(self, values=ChangedChunks(self.values, change))
        return replace(self, values=change(self.values))

    def snapshot(self) -> "Source":
        """A source that later changes to the user's array do not reach."""
        if isinstance(self.values, Chunks):
            return self
        return replace(self, values=replace(self.values, values=np.array(self.values.values)))


def open_source(data: Any, column: Any = None, weights: Any = None) -> Source:
    """Choose the column and check its type. `weights` may name another column of the table."""
    name = None
    table = None if type(data) is np.ndarray and not data.dtype.names else as_table(data)
    if table is not None:
        position = table.choose(column)
        data, name = table.at(position), str(table.names[position])
        if isinstance(weights, str):
            weights = table.at(table.index(weights))
    elif column is not None and not isinstance(data, str):
        raise TypeError(
            f"column={quote(column)} needs a table, but the data is a {type(data).__name__}. "
            "Other options are passed by keyword, as in max_bins=50."
        )
    chunks = as_chunks(data)
    values = to_chunk(data) if chunks is None else chunks
    if weights is not None:
        if isinstance(values, Chunks):
            raise TypeError("weights cannot be used with chunked data. Load the column first.")
        weights = read_weights(weights, len(values.values))
    return Source(values.name if name is None else name, values, weights)


def as_chunks(data: Any) -> Chunks | None:
    """`data` as chunks, or None if it is best held in memory."""
    if type(data) is np.ndarray:
        return None
    if isinstance(data, Chunks):
        return data
    library = library_of(data)
    if library == "xarray" and (chunks := as_chunks(data.data)) is not None:
        chunks.name = name_of(data)
        chunks.domain = replace(chunks.domain, unit=data.attrs.get("units"))
        return chunks
    if library.startswith("dask") and hasattr(data, "to_delayed"):
        from knuth_widget._input.dask_chunks import DaskChunks

        return DaskChunks.of(data)
    return SlicedChunks(data) if SlicedChunks.suits(data) else None
