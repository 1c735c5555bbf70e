"""From a column's values back to their positions in the data as given."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._input.cleaning import Fault, Faults, ValueFilter, first_faults, sift
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.rulers.ruler import Ruler

# Rows are gone through this many at a time, so that no question needs a copy of the column.
BLOCK_ROWS = 2**16
# The words in a row of the table that `_digests` sums. It is odd so that negating all the values
# changes the sum: an even number of flipped sign bits would cancel when the sum overflows.
SUM_WIDTH = 1023
# The values in one block of `fingerprint`, which stays in the processor's cache for both sums.
SUM_ROWS = 128 * SUM_WIDTH

CHUNKED = "Chunked data has no row positions. Filter it by value, or load the column first."


class NoRowsError(ValueError):
    """Positions cannot be given. The message says why."""


def fingerprint(chunk: Chunk) -> tuple[int, int]:
    """Changes if the values or their order do."""
    if chunk.values.dtype == object:
        chunk = replace(chunk, values=np.array([hash(each) for each in chunk.values], np.int64))
    checksum = 0
    for array in (chunk.values, chunk.missing):
        for start in range(0, 0 if array is None else len(array), SUM_ROWS):
            assert array is not None
            for part in _digests(array[start : start + SUM_ROWS]):
                checksum = zlib.crc32(part.data, checksum)
    return len(chunk.values), checksum


def _digests(block: Array) -> tuple[Array, ...]:
    """A block's words, laid out as a table: the sum of each row and column, and the bytes left.

    Sums are far quicker than a checksum. An edit changes both of its sums, and a value that moves
    leaves its row or its column.
    """
    raw = np.ascontiguousarray(block).view(np.uint8)
    whole = len(raw) - len(raw) % (8 * SUM_WIDTH)
    if not whole:
        return (raw,)
    words = raw[:whole].view(np.uint64).reshape(-1, SUM_WIDTH)
    return np.add.reduce(words, 1), np.add.reduce(words, 0), raw[whole:]


@dataclass(frozen=True)
class Watched:
    """A column in the user's hands. It is not copied, but read again and checked when needed."""

    load: Callable[[], Chunk]
    fingerprint: tuple[int, int]

    def __call__(self) -> Chunk:
        try:
            chunk = self.load()
            if fingerprint(chunk) == self.fingerprint:
                return chunk
        except (TypeError, ValueError, LookupError):
            pass  # It could be read before, so it has changed.
        raise NoRowsError(
            "The data has changed since it was read, so its rows cannot be found. Pass it again, "
            "and collect a lazy query first."
        )


@dataclass(frozen=True)
class Rows:
    """Ascending positions, counted from zero. A row of zero weight is in no answer.

    Every method raises `NoRowsError` for chunks, and for data that has changed since it was read.
    """

    origin: Chunk | Watched | None
    value_filter: ValueFilter
    ruler: Ruler
    # False for the rows that have no weight.
    weighted: Mask | None = None
    # For one axis of points, whose rows also go for the faults of the others.
    shared: Faults | None = None
    # The column in the table that the user holds now, where `origin` may be a copy or a view.
    given: Watched | None = None

    def check_unchanged(self) -> None:
        """Call this before positions go to the user, who will apply them to their own table."""
        if self.given is not None:
            self.given()

    def between(self, *stretches: tuple[float, float]) -> Ints:
        """The binned rows in any of these stretches of the ruler, ends included."""

        def is_inside(z: Floats) -> Mask:
            inside = np.zeros(len(z), dtype=bool)
            for low, high in stretches:
                inside |= (z >= low) & (z <= high)
            return inside

        return self.where(is_inside)

    def within(self, low: Any, high: Any) -> Ints:
        """Like `between`, with the ends in the user's terms. None leaves a side open."""
        domain = self.ruler.domain
        ends = (None if end is None else domain.position("selection", end) for end in (low, high))
        inner = ValueFilter(domain, (next(ends), next(ends)))
        found = []
        for positions, kept in self._kept():
            outside = inner.faults(kept).outside
            found.append(positions if outside is None else positions[~outside])
        return np.concatenate(found)

    def where(self, test: Callable[[Floats], Mask]) -> Ints:
        """The binned rows that pass `test`, which sees values on the ruler, a block at a time."""
        return np.concatenate([positions[test(z)] for positions, z in self.blocks()])

    def left_out(self, *faults: Fault) -> Ints:
        """The rows with any of these faults, each counted under its first; by default, with any."""
        found = [np.zeros(0, dtype=np.int64)]
        for rows, _, masks in self._pieces():
            named = dict(zip(Faults._fields, first_faults(masks), strict=True))
            for mask in (named[each] for each in faults or Faults._fields):
                if mask is not None:
                    mask = mask if self.weighted is None else mask & self.weighted[rows]
                    found.append(np.flatnonzero(mask) + rows.start)
        return np.unique(np.concatenate(found))

    def blocks(self) -> Iterator[tuple[Ints, Floats]]:
        """The positions of the binned rows and their values on the ruler, in row order."""
        for positions, kept in self._kept():
            yield positions, self.ruler.inward(kept.values)

    def values(self) -> Floats:
        """The values of `blocks` in one new array."""
        return np.concatenate([z for _, z in self.blocks()])

    def _kept(self) -> Iterator[tuple[Ints, Chunk]]:
        for rows, piece, masks in self._pieces():
            keep, _ = sift(masks)
            keep = np.ones(len(piece.values), dtype=bool) if keep is None else keep
            keep = keep if self.weighted is None else keep & self.weighted[rows]
            positions = np.flatnonzero(keep).astype(np.int64, copy=False) + rows.start
            values = self.value_filter.wrapped(piece.values[keep])
            yield positions, replace(piece, values=values, missing=None)

    def _pieces(self) -> Iterator[tuple[slice, Chunk, Faults]]:
        if self.origin is None:
            raise NoRowsError(CHUNKED)
        chunk = self.origin if isinstance(self.origin, Chunk) else self.origin()
        for start in range(0, len(chunk.values), BLOCK_ROWS):
            rows = slice(start, start + BLOCK_ROWS)
            missing = None if chunk.missing is None else chunk.missing[rows]
            piece = replace(chunk, values=chunk.values[rows], missing=missing)
            if self.shared is None:
                yield rows, piece, self.value_filter.faults(piece)
            else:
                yield rows, piece, Faults(*(m if m is None else m[rows] for m in self.shared))
