"""The one path from what the user passed to a clean column."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._input.chunked.chunks import ChangedChunks, Chunks, SlicedChunks, run
from knuth_widget._input.chunked.scanning import Scan, clean_values, scan_job
from knuth_widget._input.cleaning import Dropped, Extent, ValueFilter, nothing_left, settle, sift
from knuth_widget._input.containers import units
from knuth_widget._input.containers.chunk import (
    Chunk,
    is_pandas,
    library_of,
    name_of,
    to_chunk,
    unwound,
)
from knuth_widget._input.containers.domain import Declared, Domain
from knuth_widget._input.containers.pairing import paired_with
from knuth_widget._input.containers.weights import read_sampling_weights, read_weights
from knuth_widget._input.excerpt import MOST_ROWS, Excerpt, first_rows
from knuth_widget._input.period import checked_period, clock_domain, on_the_clock
from knuth_widget._input.rows import CHUNKED, NoRowsError, Rows, Watched, fingerprint
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._input.tables import Table, as_table
from knuth_widget._wording import quote

# Libraries whose columns are in memory and can be read again, so no converted copy is kept.
_REREADABLE = ("numpy", "pandas", "polars", "pyarrow", "astropy", "unyt", "pint")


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
    rows: Rows
    # One for each of `values`, above zero, with the largest as 1.
    sampling_weights: Floats | None = None
    # The sampling weight, as it was given, that 1 stands for.
    weight_unit: float = 1.0
    # How many rows `weights=` was spread over; zero if it was not given.
    weighted_rows: int = 0
    # The place on the ruler and the count of each excluded value that occurred, in ascending
    # order, and how each reads. A place may lie far outside `lo` and `hi`.
    set_aside: tuple[tuple[float, int], ...] = ()
    set_aside_labels: tuple[str, ...] = ()
    # For chunks, which have too many distinct values to tally: how many values each one keeps,
    # and the function that gives them.
    sizes: tuple[int, ...] = ()
    clean: Callable[[Chunk], Floats] | None = None
    # With a period, the least and the greatest stored value before wrapping. Chunks have none.
    unwrapped_ends: tuple[float, float] | None = None

    @property
    def period(self) -> float | None:
        """The length of a turn on the ruler, if `lo` and `hi` are the same place on a circle."""
        return self.hi - self.lo if self.rows.value_filter.is_whole_turn else None

    @property
    def declared(self) -> Declared | None:
        return self.ruler.domain.declared


@dataclass(frozen=True)
class Source:
    """A column as the user gave it, before anything is left out. It can be read many times."""

    name: str
    values: Chunk | Chunks
    weights: Ints | None = None
    sampling_weights: Floats | None = None
    # Reads `values` again, while they may be the user's own memory.
    reload: Callable[[], Chunk] | None = None
    # The table that the column is in, and where. A lone column is a table of one.
    table: Table | None = None
    position: int = 0
    # Of the column as it was given, once `values` is a copy that may differ from it.
    original: tuple[int, int] | None = None
    # In stored units. See `periodic`.
    period: float | None = None
    # Reads the column from the user's table or Series as that is now. Copies keep this.
    load_given: Callable[[], Chunk] | None = None
    # The cells of text in a column of numbers or dates. They are no values, and are not missing.
    unread: Mask | None = None

    def read(self, range: Any = None, exclude: Any = None) -> Column:
        value_filter = ValueFilter.of(self.values.domain, range, exclude, self.period)
        if isinstance(self.values, Chunks):
            (scan,) = run([scan_job(self.values, value_filter)], "Scanning")
            return self.from_scan(scan, value_filter)
        chunk, weights, shares = self.values, self.weights, self.sampling_weights
        repeats = weights if shares is None else (shares > 0).astype(np.int64)
        if self.unread is not None:
            repeats = ~self.unread * (1 if repeats is None else repeats)
        weighted = None if repeats is None or repeats.all() else repeats > 0
        masks = value_filter.faults(chunk)
        keep, dropped = sift(masks, repeats)
        set_aside = value_filter.set_aside(chunk, masks, repeats)
        del masks, repeats
        stored = chunk.values
        if keep is not None:
            stored = stored[keep]
            weights, shares = (each if each is None else each[keep] for each in (weights, shares))  # type: ignore[assignment]
        if not len(stored):
            raise nothing_left(dropped, has_weightless=weighted is not None)
        ends = None if self.period is None else (stored.min(), stored.max())
        stored = value_filter.wrapped(stored)
        ruler, column = self._settle(
            Extent.of(stored, chunk.domain), value_filter, dropped, set_aside
        )
        values = ruler.inward(stored)
        origin = chunk if self.reload is None else Watched(self.reload, fingerprint(chunk))
        given = None
        if self.load_given is not None:
            known = origin.fingerprint if isinstance(origin, Watched) else self._fingerprint()
            given = Watched(self.load_given, known)
        return column(
            values=values.copy() if values is chunk.values else values,
            weights=weights,
            weighted_rows=0 if weights is None else len(weights),
            sampling_weights=None if shares is None else shares / shares.max(),
            weight_unit=1.0 if shares is None else float(shares.max()),
            rows=Rows(origin, value_filter, ruler, weighted, given=given),
            unwrapped_ends=ends,
        )

    def from_scan(self, scan: Scan, value_filter: ValueFilter) -> Column:
        """The column of a chunked source, given the result of the first pass over it."""
        assert isinstance(self.values, Chunks)
        if scan.extent is None:
            raise nothing_left(scan.dropped)
        ruler, column = self._settle(scan.extent, value_filter, scan.dropped, scan.set_aside)
        rows = Rows(None, value_filter, ruler)
        if scan.tally is None:
            clean = partial(clean_values, value_filter, ruler)
            return column(
                values=self.values, weights=None, rows=rows, sizes=scan.sizes, clean=clean
            )
        return column(values=ruler.inward(scan.tally[0]), weights=scan.tally[1], rows=rows)

    def rounded(self, step: float) -> "Source":
        """A copy with every value rounded to a multiple of `step`."""
        return self._changed(partial(_round, step), _plain(self.values.domain))

    def periodic(self, period: Any) -> "Source":
        """A source whose values are wrapped as they are read. Dates become times into a turn."""
        if period is None:
            return self
        domain = self.values.domain
        length = checked_period(domain, period)
        if domain.time != "date":
            return replace(self, period=length)
        times = self._changed(partial(on_the_clock, length), clock_domain(domain, length))
        return replace(times, period=length)

    def _changed(self, change: Callable[[Chunk], Chunk], domain: Domain) -> "Source":
        if isinstance(self.values, Chunks):
            chunks = ChangedChunks(self.values, change)
            chunks.domain = domain
            return replace(self, values=chunks)
        return replace(self, values=change(self.values), reload=None, original=self._fingerprint())

    def snapshot(self) -> "Source":
        """A source that later changes to the user's array do not reach."""
        if isinstance(self.values, Chunks):
            return self
        missing = None if self.values.missing is None else self.values.missing.copy()
        copy = replace(self.values, values=np.array(self.values.values), missing=missing)
        return replace(self, values=copy, reload=None)

    def first_rows(self, positions: Ints | Sequence[int], most: int = MOST_ROWS) -> Excerpt:
        """Rows of the column's table, with this column first.

        Raises `NoRowsError` for chunks, or if the column is no longer what was read from it.
        """
        if self.table is None or isinstance(self.values, Chunks):
            raise NoRowsError(CHUNKED)
        table = self.table.collected()
        Watched(lambda: to_chunk(table.at(self.position)), self._fingerprint())()
        return first_rows(table, positions, lead=self.position, most=most)

    def _fingerprint(self) -> tuple[int, int]:
        assert isinstance(self.values, Chunk)
        return self.original or fingerprint(self.values)

    def _settle(
        self, extent: Extent, value_filter: ValueFilter, dropped: Dropped, set_aside: Counter[float]
    ) -> tuple[Ruler, Callable[..., Column]]:
        """The ruler, and what makes the column from its values, weights and rows."""
        ruler, lo, hi = settle(value_filter.domain, extent, value_filter.bounds)
        codes = sorted(set_aside)
        return ruler, partial(
            Column,
            name=self.name,
            lo=lo,
            hi=hi,
            is_constant=extent.low == extent.high,
            ruler=ruler,
            dropped=dropped,
            set_aside=tuple((_place(ruler, code), set_aside[code]) for code in codes),
            set_aside_labels=tuple(map(value_filter.describe, codes)),
        )


def _place(ruler: Ruler, stored: float) -> float:
    try:
        return ruler.position(stored)
    except OverflowError:
        return math.copysign(math.inf, stored)


def _plain(domain: Domain) -> Domain:
    return replace(domain, declared=None, precision=None)


def _round(step: float, chunk: Chunk) -> Chunk:
    """Dividing last gives 0.3 where multiplying by 0.1 would give 0.30000000000000004."""
    x = chunk.values.astype(np.float64, copy=False)
    with np.errstate(over="ignore", invalid="ignore"):
        near = np.round(x * (1 / step)) / (1 / step) if step < 1 else np.round(x / step) * step
    # Where the number of steps overflows, the step is finer than the value's last digit.
    return replace(chunk, values=np.where(np.isfinite(near), near, x), domain=_plain(chunk.domain))


def open_source(
    data: Any, column: Any = None, weights: Any = None, sampling_weights: Any = None
) -> Source:
    """Choose the column and check its type. Weights may name another column of the table."""
    if weights is not None and sampling_weights is not None:
        raise TypeError(
            "Give weights or sampling_weights, not both. weights counts repeated values, and "
            "sampling_weights is for surveys and Monte Carlo samples."
        )
    given = sampling_weights if weights is None else weights
    table = None if type(data) is np.ndarray and not data.dtype.names else as_table(data)
    position, whole = 0, data
    if table is not None:
        position = table.choose(column)
        named = [table.index(given)] if isinstance(given, str) else []
        held = table.collected([position, *named])
        data, given = held.at(position), held.at(named[0]) if named else given
    elif column is not None and not isinstance(data, str):
        raise TypeError(
            f"column={quote(column)} needs a table, but the data is a {type(data).__name__}. "
            "Other options are passed by keyword, as in max_bins=50."
        )
    source = _open_column(data)
    if table is not None:
        source = replace(source, name=str(table.names[position]), table=table, position=position)
    if table is not None and table.collect is None and not isinstance(data, Iterator):
        name = table.names[position]
        source = replace(source, load_given=partial(_column_now, whole, name, position))
    elif is_pandas(whole, "Series"):
        source = replace(source, load_given=source.reload)
    if given is None:
        return source
    if isinstance(source.values, Chunks):
        option = "sampling_weights" if weights is None else "weights"
        raise TypeError(f"{option} cannot be used with chunked data. Load the column first.")
    given = paired_with(data, given, "sampling_weights" if weights is None else "weights")
    if weights is None:
        return replace(source, sampling_weights=read_sampling_weights(given, source.values))
    return replace(source, weights=read_weights(given, source.values))


def _column_now(data: Any, name: Any, position: int) -> Chunk:
    """Other columns may have come or gone since, or this one may have been renamed."""
    table = as_table(data)
    assert table is not None
    found = [at for at, each in enumerate(table.names) if repr(each) == repr(name)]
    return to_chunk(table.at(found[0] if len(found) == 1 else position))


def _open_column(data: Any) -> Source:
    if (chunks := as_chunks(data)) is not None:
        return Source(chunks.name, chunks)
    data = unwound(data)
    chunk = to_chunk(data)
    is_rereadable = library_of(data) in _REREADABLE or isinstance(data, list | tuple)
    reload = partial(to_chunk, data) if is_rereadable else partial(replace, chunk)
    return Source(chunk.name, chunk, reload=reload, table=Table([chunk.name], (data,).__getitem__))


def as_chunks(data: Any) -> Chunks | None:
    """`data` as chunks, or None if it is best held in memory."""
    if type(data) is np.ndarray:
        return None
    if isinstance(data, Chunks):
        return data
    library = library_of(data)
    if library == "xarray" and (chunks := as_chunks(data.data)) is not None:
        chunks.name = name_of(data)
        if not (chunks.domain.time or chunks.domain.is_quantity):
            chunks.domain = replace(chunks.domain, unit=data.attrs.get("units"))
        return chunks
    if units.is_quantity(data) and (chunks := as_chunks(units.bare(data))) is not None:
        chunks.domain = replace(chunks.domain, unit=units.unit_of(data), is_quantity=True)
        return chunks
    if library.startswith("dask") and hasattr(data, "to_delayed"):
        from knuth_widget._input.chunked.dask_chunks import DaskChunks

        return DaskChunks.of(data)
    return SlicedChunks(data) if SlicedChunks.suits(data) else None
