"""Parse the data rows of delimited text with pandas.

The *careful* way is to take a column as text, and leave it to `Draft`. The *quick* way is to let
pandas convert a column whose sample is plain, and to fall back if a later cell does not fit. Both
give the same result.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Ints
from knuth_widget._files.draft import Draft
from knuth_widget._files.layout.cells import CellKind, Record, kind_of
from knuth_widget._files.meter import SPLIT, UNPACKED, Meter
from knuth_widget._files.notes import first_line
from knuth_widget._files.reading import ReadContext
from knuth_widget._files.text.line_index import LineIndex
from knuth_widget._files.text.pieces import Pieces, in_threads, thread_count
from knuth_widget._files.text.splitting import WHITESPACE
from knuth_widget._files.values.codes import PADDED
from knuth_widget._files.values.missing import ANSWERS
from knuth_widget._files.values.numerals import PLAIN, MarkEvidence, weigh_marks
from knuth_widget._files.values.time_fields import AsciiCells
from knuth_widget._input.containers.objects import EXACT_INTEGERS

# pandas rounds floats correctly by default from 3.1, where the option is deprecated.
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
EXACT_FLOATS: dict[str, Any] = (
    {} if _PANDAS_VERSION >= (3, 1) else {"float_precision": "round_trip"}
)
# In a column with gaps, pandas can read this integer as one more gap.
NULL_SENTINEL = str(-(2**63)).encode()
# If this share of the delimiters have a space after them, that is how the file separates cells.
PADDED_SHARE = 0.9
# Room for a time that is longer than any in the sample, as 12/31/2024 is than 1/1/2024.
SPARE_TIME_BYTES = 4
# pandas splits this many cells before it converts them, which bounds its memory. Tuned.
CHUNK_CELLS = 1 << 18
# Each chunk makes a Series of each column, so a wide table takes at least this many rows at a time.
FEWEST_CHUNK_ROWS = 4096

# An integer of this many digits may be rounded as a float.
_LONG_INTEGER = re.compile(rb"(?<![\d.])\d{16}\d*(?![\d.eE])")
_BOOLEANS = {"True", "TRUE", "true", "False", "FALSE", "false"}


@dataclass(frozen=True)
class DataLines:
    """The data rows of a text file, none of which has a filled field beyond `width`."""

    lines: LineIndex
    rows: Ints
    sample: list[Record]
    width: int
    context: ReadContext

    def parse(self, name_of: Callable[[int], str]) -> list[Draft]:
        drafts = self._quick_drafts()
        self._add_careful(drafts, [at for at in range(self.width) if at not in drafts])

        def survey(at: int) -> None:
            drafts[at].name = name_of(at)
            drafts[at].survey(self.context.options)

        in_threads(survey, [*drafts], self._threads)
        # If a column casts doubt on the decimal mark, the floats are read again as evidence.
        evidence = [draft.evidence for draft in drafts.values()]
        is_doubted = any(x.proven != self._mark and (x.proven or x.ambiguous) for x in evidence)
        # A column that proved it in the sample may also have turned out to be text.
        is_unproven = any(x.proven for x in self._evidence) and not any(x.proven for x in evidence)
        if is_doubted or is_unproven:
            floats = (at for at, draft in drafts.items() if draft.values.dtype.kind == "f")
            self._add_careful(drafts, [at for at in floats if drafts[at].evidence.proven != "."])
        return [drafts[at] for at in range(self.width)]

    @cached_property
    def _cells(self) -> list[list[str]]:
        """Of each column, the cells in the sample that are not missing."""
        missing = self.context.options.missing_marks
        return [
            [x.cells[at] for x in self.sample if at < len(x.cells) and x.cells[at] not in missing]
            for at in range(self.width)
        ]

    @cached_property
    def _evidence(self) -> list[MarkEvidence]:
        return [weigh_marks(column) for column in self._cells]

    @cached_property
    def _mark(self) -> str:
        proven = [evidence.proven for evidence in self._evidence]
        mark = self.context.options.decimal or (
            "," if proven.count(",") > proven.count(".") else "."
        )
        return "." if mark == self.lines.delimiter else mark

    def _quick_drafts(self) -> dict[int, Draft]:
        """The columns that pandas can be trusted with, by position."""
        options, mark = self.context.options, self._mark
        proven = {each.proven for each in self._evidence if not each.is_weak} - {None}
        # Whether the mark is settled for the whole file, even for a column of cells like 1.234.
        is_given = bool(options.decimal) or proven == {mark}
        is_given = is_given or (self.lines.delimiter == "," and "," not in proven)
        numbers, flags, words, types = set(), set(), set(), dict[int, Any]()
        for at, (cells, evidence) in enumerate(zip(self._cells, self._evidence, strict=True)):
            may_be_code = at in self.lines.code_fields or any(map(PADDED.fullmatch, cells))
            if not may_be_code and all(map(PLAIN[mark].fullmatch, cells)):
                is_clear = is_given or evidence.proven or not evidence.ambiguous
                is_clear = is_clear and not evidence.is_weak
                # A decimal comma beside decimal points calls for a note.
                is_clear = is_clear and (mark == "." or "." not in proven)
                if is_clear and options.decimal in (None, mark):
                    numbers.add(at)
                    continue
            kinds = set(map(kind_of, cells))
            if cells and _BOOLEANS.issuperset(cells):
                flags.add(at)
            elif kinds == {CellKind.TIME} and not options.own_marks:
                types[at] = f"S{max(len(cell.encode()) for cell in cells) + SPARE_TIME_BYTES}"
            elif kinds - {CellKind.NUMBER}:
                words.add(at)  # pandas finds text by itself faster than it reads declared text.
            else:
                types[at] = str
        drafts: dict[int, Draft | None] = {}
        for at, column in self.read(range(self.width), types, numbers | flags).items():
            if at in numbers:
                drafts[at] = self._numbers(column, at, is_given)
            elif at in flags:
                is_flag = pd.api.types.infer_dtype(column) == "boolean"
                kind = "boolean" if column.hasnans else bool
                drafts[at] = Draft(column.astype(kind)) if is_flag else None
            elif at in words or types[at] is str:
                is_text = pd.api.types.infer_dtype(column) == "string" or at not in words
                drafts[at] = Draft(column) if is_text else None
            else:
                drafts[at] = _times(np.ascontiguousarray(column, types[at]))
        return {at: draft for at, draft in drafts.items() if draft is not None}

    def _add_careful(self, drafts: dict[int, Draft], columns: list[int]) -> None:
        if columns:
            cells = self.read(columns, dict.fromkeys(columns, str))
            drafts.update({at: Draft(cells[at]) for at in columns})

    def _numbers(self, column: pd.Series, at: int, is_mark_given: bool) -> Draft | None:
        """None unless pandas' conversion is certain to be the right one."""
        evidence, sample = MarkEvidence(self._evidence[at].proven), self._cells[at]
        if column.dtype.kind != "f":
            return Draft(column, evidence) if column.dtype.kind in "iu" else None
        values = column.to_numpy()
        is_gap = np.isnan(values)
        if (has_gaps := is_gap.any()) and self._has_sentinel:
            return None
        if is_gap.all():  # If the cells say "none", that needs a note.
            return None if self._has_answers else Draft(column)
        # Whole numbers in the billions may be ids that a spreadsheet has rounded.
        size = max(np.fmax.reduce(values), -np.fmin.reduce(values))
        if (
            size >= 1e10
            and (is_gap | (values == values.round())).all()
            and b"E+1" in self.lines.text
        ):
            return None
        is_large = size >= EXACT_INTEGERS
        if is_large and _LONG_INTEGER.search(self.lines.text):
            return None
        is_integer = not sample or sample[0].lstrip("+-").isdigit()
        if has_gaps and is_integer and not is_large and (is_gap | (values == values.round())).all():
            # pandas gives integers with gaps as floats.
            integers = pd.arrays.IntegerArray(np.where(is_gap, 0, values).astype(np.int64), is_gap)
            is_sure = sample and (is_mark_given or evidence.proven or not self._has_mark)
            return Draft(pd.Series(integers), evidence) if is_sure else None
        return Draft(column, evidence) if is_mark_given or evidence.proven else None

    @cached_property
    def _has_sentinel(self) -> bool:
        return NULL_SENTINEL in self.lines.text

    @cached_property
    def _has_answers(self) -> bool:
        return any(word.encode() in self.lines.text for word in ANSWERS)

    @cached_property
    def _has_mark(self) -> bool:
        return self._mark.encode() in self.lines.text

    @cached_property
    def skips_spaces(self) -> bool:
        """Whether the spaces after a delimiter belong to it, and not to the next cell."""
        if self.lines.delimiter == WHITESPACE or self.lines.has_spaced_quotes:
            return True
        text = "".join(self.lines.line(row.number - 1) for row in self.sample)
        mark = self.lines.delimiter
        filled = len(re.findall(f"{re.escape(mark)}(?![{re.escape(mark)}\n])", text))
        return text.count(f"{mark} ") > PADDED_SHARE * filled

    def read(
        self, columns: Sequence[int], types: dict[int, Any], converted: Collection[int] = ()
    ) -> dict[int, pd.Series]:
        """Only in the `converted` columns do marks become missing values."""
        lines, marks = self.lines, sorted(self.context.options.missing_marks)
        is_spaced = lines.delimiter == WHITESPACE
        # A first line of full width makes pandas pad short rows. `usecols` lets long ones pass.
        full_line = (lines.delimiter.join(["_"] * self.width) + "\n").encode()

        def parse(first: int, end: int) -> None:
            rows = self.rows[first:end]
            size = int(lines.starts[rows[-1] + 1] - lines.starts[rows[0]])
            frames = pd.read_csv(
                _Stream(chain([full_line], lines.blocks(rows)), size, self.context.meter),
                sep=r"\s+" if is_spaced else lines.delimiter,
                header=0,
                names=range(self.width),
                usecols=columns,
                index_col=False,
                dtype=types,
                decimal=self._mark,
                na_values={at: marks if at in converted else [""] for at in columns},
                keep_default_na=False,
                skipinitialspace=self.skips_spaces,
                skip_blank_lines=False,
                low_memory=False,
                chunksize=max(CHUNK_CELLS // self.width, FEWEST_CHUNK_ROWS),
                **EXACT_FLOATS,
            )
            start = first
            for frame in frames:
                for at, piece in frame.items() if start + len(frame) <= end else ():
                    pieces[at].add(start, piece)
                start += len(frame)
            if start != end:
                raise _unparsable(f"{len(rows):,} lines gave {start - first:,} rows")

        pieces = {at: Pieces(len(self.rows)) for at in columns}
        cuts = [len(self.rows) * at // self._threads for at in range(self._threads + 1)]
        try:
            in_threads(lambda ends: parse(*ends), list(pairwise(cuts)), self._threads)
        except pd.errors.ParserError as error:
            if "out of memory" in str(error):
                raise MemoryError from None
            raise _unparsable(first_line(error)) from error
        return {at: each.joined() for at, each in pieces.items()}

    @cached_property
    def _threads(self) -> int:
        return min(thread_count(len(self.lines.text)), len(self.rows))


class _Stream:
    """Blocks of text as a file for pandas, which tell a meter how far it has read them."""

    def __init__(self, blocks: Iterator[bytes], size: int, meter: Meter) -> None:
        self._blocks, self._size, self._meter, self._done = blocks, size, meter, 0

    def __iter__(self) -> Iterator[bytes]:
        return self._blocks

    def read(self, size: int = -1) -> bytes:
        self._meter.reach(min(self._done / self._size, 1), UNPACKED, SPLIT)
        block = next(self._blocks, b"")
        self._done += len(block)
        return block


def _times(cells: AsciiCells) -> Draft | None:
    is_cut = cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any()
    return None if is_cut else Draft(pd.Series(), time_cells=cells)


def _unparsable(cause: str) -> ValueError:
    return ValueError(
        f"the rows cannot be parsed, and may have a quote that is not closed: {cause}"
    )
