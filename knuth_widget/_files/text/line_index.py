"""Where each line of delimited text ends and how many fields it has, counted by NumPy."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import numpy.typing as npt

from knuth_widget._arrays import Array, Ints, Mask
from knuth_widget._files.layout.cells import Record, Shape, is_enough
from knuth_widget._files.text.splitting import (
    NO_DELIMITER,
    WHITESPACE,
    csv,
    lines_of,
    quoted,
    split,
)

Bytes = npt.NDArray[np.uint8]

# Text is scanned in blocks this large, which stay in the processor's cache with their masks.
BLOCK_BYTES = 1 << 18
NEWLINE, QUOTE, TAB = b'\n"\t'
_CODE_START = re.compile(r"\s*(?:0|\d+[eE])\d")


class LineIndex:
    """The lines of a text that ends with a line end, counted from 0, and the rows among them.

    A *row* is a line that starts a record and is not empty. Only lines whose quotes are out of the
    ordinary are split in Python.
    """

    def __init__(self, text: bytes, delimiter: str, first: int, shape: Shape) -> None:
        """The lines before `first` are no rows. `shape` tells whether a line looks like data."""
        self.text, self.delimiter = text, delimiter
        self._bytes = np.frombuffer(text, np.uint8)
        #: The fields in which some line may have a code, such as 01001 or 891e3.
        self.code_fields: set[int] = set()
        ends, widths, unusual = zip(*self._count_blocks(), strict=True)
        #: Where each line starts, and then the length of the text.
        self.starts: Ints = np.concatenate([[0], *ends])
        #: The number of fields in the record that each line starts.
        self.widths: Ints = np.concatenate(widths)
        self._initials = self._bytes[self.starts[:-1]]
        self.is_row: Mask = ~self._are_empty()
        self.is_row[:first] = False
        #: For each record of several lines: how many it has.
        self.spans: dict[int, int] = {}
        #: The lines on which a quote opens and is not closed.
        self.unclosed: list[int] = []
        #: The lines whose stray quotes would swallow rows, written again with those as text.
        self.mended: dict[int, str] = {}
        #: The fields of each line that had too many, and is in `mended` with the last ones joined.
        self.unjoined: dict[int, list[str]] = {}
        #: The lines on which a quoted field opens that holds some lines like rows.
        self.swallowing: list[int] = []
        #: Whether a space stands before some quote, which may then still open a field.
        self.has_spaced_quotes = False
        for at in np.flatnonzero(np.concatenate(unusual)).tolist():
            if self.is_row[at] and at not in self.mended:
                self._follow_quotes(at, shape)

    def line(self, at: int) -> str:
        return self.mended.get(at) or self.text[self.starts[at] : self.starts[at + 1]].decode()

    def fields(self, at: int, *, skips_spaces: bool = True) -> list[str]:
        lines = map(self.line, range(at, at + self.spans.get(at, 1)))
        return list(next(split(lines, self.delimiter, skips_spaces=skips_spaces)))

    def join_last_fields(self, at: int, width: int) -> None:
        """A space follows each delimiter, so that 10 and 158 do not become the number 10,158."""
        self.unjoined[at] = self.fields(at, skips_spaces=self.has_spaced_quotes)
        fields = self.fields(at)
        fields[width - 1 :] = [f"{self.delimiter} ".join(fields[width - 1 :])]
        self.mended[at] = self.delimiter.join(map(quoted, fields)) + "\n"

    def sample(self, rows: Iterable[int], missing: frozenset[str]) -> list[Record]:
        """As many of these rows as it takes to judge a table."""
        sample = []
        for at in map(int, rows):
            sample.append(Record(at + 1, self.fields(at), missing))
            if is_enough(len(sample), int(self.widths[at])):
                break
        return sample

    def rows_that_start(self, prefix: bytes) -> list[int]:
        found = np.flatnonzero(self._initials == prefix[0])
        for offset, byte in islice(enumerate(prefix), 1, None):
            if len(found):
                found = found[self._bytes.take(self.starts[found] + offset, mode="clip") == byte]
        return list(found[self.is_row[found]].tolist())

    def blocks(self, rows: Ints) -> Iterator[bytes]:
        """The text of these rows and no others, in pieces."""
        lasts = rows + 1
        # A mended line counts as no lines of the text: its new form is yielded after the run.
        if lengths := self.spans | dict.fromkeys(self.mended, 0):
            for place in np.flatnonzero(np.isin(rows, list(lengths))):
                lasts[place] += lengths[rows[place]] - 1
        breaks = np.flatnonzero(rows[1:] != lasts[:-1])
        firsts, finals, lasts = (
            rows[np.r_[0, breaks + 1]],
            rows[np.r_[breaks, -1]],
            lasts[np.r_[breaks, -1]],
        )
        for start, end, last in zip(
            self.starts[firsts].tolist(), self.starts[lasts].tolist(), finals.tolist(), strict=True
        ):
            for at in range(start, end, BLOCK_BYTES):
                yield self.text[at : min(at + BLOCK_BYTES, end)]
            if last in self.mended:
                yield self.mended[last].encode()

    def _count_blocks(self) -> Iterator[tuple[Ints, Array, Mask]]:
        """For each line: its end, its number of fields, and whether quotes make that unsure."""
        start, mark = 0, ord(self.delimiter)
        while start < len(self.text):
            end = self.text.find(b"\n", start + BLOCK_BYTES) + 1 or len(self.text)
            block = self._bytes[start:end]
            is_newline = block == NEWLINE
            ends = np.flatnonzero(is_newline) + 1
            starts = np.concatenate([[0], ends[:-1]])
            is_mark = block == mark
            if self.delimiter == WHITESPACE:
                is_mark |= (block == TAB) | is_newline
            is_unusual = np.zeros(len(ends), bool)
            if self.text.find(b'"', start, end) >= 0:
                is_quoted, is_unusual = _find_quoted(block, is_mark | is_newline, ends)
                is_mark &= ~is_quoted
            if self.delimiter == WHITESPACE:  # One mark for each field: the first after it.
                is_mark[1:] &= ~is_mark[:-1]
                is_mark[0] = False
            if len(places := _signs_of_codes(block, is_mark)):
                before = np.flatnonzero(is_mark).searchsorted
                fields = before(places) - before(starts[ends.searchsorted(places, "right")])
                self.code_fields.update(np.flatnonzero(np.bincount(fields)).tolist())
            # Sums are several times quicker in the type of their terms.
            narrowest = np.min_scalar_type((ends - starts).max())
            marks = np.add.reduceat(is_mark.view(np.uint8), starts, dtype=narrowest)
            yield ends + start, marks.astype(np.int32) + (self.delimiter != WHITESPACE), is_unusual
            start = end

    def _are_empty(self) -> Mask:
        """Whether each line holds nothing but spaces, delimiters and empty quotes."""
        blanks = f" \t\u00a0\n{self.delimiter}"
        is_empty: Mask = self._initials == NEWLINE
        is_blank = np.zeros(256, bool)
        is_blank[list(f'{blanks}"'.encode())] = True
        maybe = np.flatnonzero(is_blank[self._initials] & ~is_empty)
        for places in (self.starts[:-1], self.starts[1:] - 3) if len(maybe) else ():
            maybe = maybe[is_blank[self._bytes[places[maybe] + 1]]]
        for at in maybe.tolist():
            line = self.text[self.starts[at] : self.starts[at + 1]].decode()
            # pandas writes a lone missing value as "", so in one column that is not an empty row.
            line = line if self.delimiter == NO_DELIMITER else line.replace('""', "")
            is_empty[at] = not line.strip(blanks)
        return is_empty

    def _measure(self, at: int, fields: list[str]) -> None:
        self.widths[at] = len(fields)
        self.code_fields.update(x for x, field in enumerate(fields) if _CODE_START.match(field))

    def _follow_quotes(self, at: int, shape: Shape) -> None:
        line = self.line(at)
        if line.startswith("# ") and line.count('"') % 2:  # A comment is free text.
            return
        if self.delimiter != WHITESPACE and not self.has_spaced_quotes:
            self.has_spaced_quotes = bool(re.search(rf'(?:^|{re.escape(self.delimiter)}) +"', line))
        reader = split(lines_of(self.text, self.starts[at]), self.delimiter, strict=True)
        try:
            self._measure(at, next(reader))
        except csv.Error:
            # Text after a closing quote is harmless while the record stays on one line.
            fields = self.fields(at)
            self._measure(at, fields)
            if reader.line_num > 1 or fields[-1].endswith("\n"):
                self.unclosed.append(at)
            return
        if reader.line_num == 1:
            return
        inside = [x for x in range(at, at + reader.line_num) if self.is_row[x]]
        cells = [self.line(x)[:-1].split(self.delimiter.strip(" ") or None) for x in inside]
        width = len(shape.run[-1].cells)
        like_rows = [len(each) == width and shape.is_data(Record(0, each)) for each in cells]
        if all(like_rows) and len(inside) > 1:
            for x, each in zip(inside, cells, strict=True):
                self._measure(x, each)
                if '"' in self.line(x):
                    fields = [quoted(cell) if cell.count('"') % 2 else cell for cell in each]
                    self.mended[x] = self.delimiter.join(fields) + "\n"
            return
        if 2 * sum(like_rows[1:-1]) > max(len(inside) - 2, 0):
            self.swallowing.append(at)
        self.spans[at] = reader.line_num
        self.is_row[at + 1 : at + reader.line_num] = False


def _signs_of_codes(block: Bytes, is_mark: Mask) -> Ints:
    """Where a digit follows an e or a leading zero, which pandas would read as a number."""
    is_sign = block[:-2] <= QUOTE  # Or a space, a tab or a line end.
    is_sign |= is_mark[:-2]
    is_sign &= block[1:-1] == ord("0")
    is_sign |= (block[1:-1] | ord(" ")) == ord("e")
    is_sign &= block[2:] - np.uint8(ord("0")) < 10
    places = np.flatnonzero(is_sign) + 1
    if block[0] == ord("0") and block[1:2].tobytes().isdigit():
        places = np.r_[0, places]
    after = block[places + 2]
    return places.compress((after != ord(":")) & (after != ord("/")))  # Not 09:30 or 01/02.


def _find_quoted(block: Bytes, is_boundary: Mask, ends: Ints) -> tuple[Mask, Mask]:
    """The bytes inside quotes, and the lines with a quote that is open or starts within a field."""
    is_quote = block == QUOTE
    is_quoted = _running_parity(is_quote)
    is_unusual = np.diff(is_quoted[ends - 1], prepend=False)
    if is_unusual.any():
        toggles = is_quote.copy()
        toggles[ends[is_unusual] - 1] = True  # So that every line starts outside quotes.
        is_quoted = _running_parity(toggles)
    is_misplaced = (is_quote & is_quoted)[1:] & ~(is_boundary | is_quote)[:-1]
    is_unusual[np.searchsorted(ends, np.flatnonzero(is_misplaced) + 1, "right")] = True
    return is_quoted, is_unusual


def _running_parity(bits: Mask) -> Mask:
    """`np.logical_xor.accumulate`, done on 64 bits at a time."""
    packed = np.packbits(bits, bitorder="little")
    words = np.concatenate([packed, np.zeros(-len(packed) % 8, np.uint8)]).view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << np.uint64(shift)
    # A word's top bit is its own parity. Where the words before it are odd, it is inverted.
    words[1:] ^= -np.bitwise_xor.accumulate(words[:-1] >> np.uint64(63))
    return np.unpackbits(words.view(np.uint8), count=len(bits), bitorder="little").view(bool)
