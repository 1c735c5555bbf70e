"""Parse the data rows of delimited text with pandas."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._files.columns import Draft
from knuth_widget._files.layout.cells import CellKind, Record, is_enough
from knuth_widget._files.messages import as_option, first_line
from knuth_widget._files.meter import MeteredBytes
from knuth_widget._files.reading import ReadContext
from knuth_widget._files.text.splitting import WHITESPACE, records
from knuth_widget._files.values.decimal_mark import MarkEvidence, weigh_marks
from knuth_widget._files.values.missing import STARS
from knuth_widget._files.values.numerals import PLAIN
from knuth_widget._input.containers.objects import EXACT_INTEGERS
from knuth_widget._wording import quote

# pandas rounds floats correctly by default from 3.1, where the option is deprecated.
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
EXACT_FLOATS: dict[str, Any] = (
    {} if _PANDAS_VERSION >= (3, 1) else {"float_precision": "round_trip"}
)
# pandas can take this integer for a missing value.
NULL_SENTINEL = str(-(2**63))
# A word or an ISO date, which pandas cannot take for a number or a boolean.
_NEVER_CONVERTED = re.compile(r"(?!true|false|inf|nan)[a-z]|\d{4}-\d\d-", re.IGNORECASE)


@dataclass(frozen=True)
class DataLines:
    """The data rows of a text file."""

    #: Begins with the line end before the first row.
    text: str
    delimiter: str
    #: The line of the file that holds the first row.
    start: int
    #: The number of fields in the header, if there is one.
    named: int | None
    context: ReadContext

    def parse(self) -> list[Draft]:
        """Let pandas convert the columns of plain numbers, and keep the others as cells."""
        decimal, missing = self.context.options.decimal, self.context.options.missing_marks
        sample: list[Record] = []
        for row in self._rows():
            sample.append(row)
            if is_enough(len(sample), len(row.cells)):
                break
        if not sample:
            raise ValueError("the file has no data rows")
        allowed = self.named or max(len(row.cells) for row in sample)
        width = max(allowed, self._checked_width(iter(sample), allowed))
        cells = [
            [row.cells[at] for row in sample if at < row.extent and row.cells[at] not in missing]
            for at in range(width)
        ]
        marks = [weigh_marks(column) for column in cells]
        proven = [evidence.proven for evidence in marks]
        mark = decimal or ("," if proven.count(",") > proven.count(".") else ".")
        mark = "." if mark == self.delimiter else mark
        # Whether 1.234 is a decimal even in a column that cannot prove it.
        is_given = bool(decimal) or set(proven) - {None} == {mark}
        is_given = is_given or (self.delimiter == "," and "," not in proven)
        plain = {
            at
            for at, evidence in enumerate(marks)
            if decimal in (None, mark)
            and all(map(PLAIN[mark].fullmatch, cells[at]))
            and (is_given or evidence.proven or not evidence.ambiguous)
        }
        # pandas finds text by itself faster than it reads a column that is declared as text.
        textual = {at for at in range(width) if any(map(_NEVER_CONVERTED.match, cells[at]))}
        frame = self._read(width, allowed, mark, plain | textual)
        # Rows past the sample can hold anything, so some columns need their text after all.
        doubtful = {at for at in plain if not _is_settled(frame[at], is_given or bool(proven[at]))}
        gappy = {at for at in plain if frame[at].hasnans}
        if gappy and NULL_SENTINEL in self.text:
            doubtful |= gappy
        if doubtful:
            plain -= doubtful
            frame = self._read(width, allowed, mark, plain | textual)
        self._check_shape(frame, allowed, sample)
        return [
            Draft(_restore_integers(frame[at], cells[at]), MarkEvidence(proven[at]))
            if at in plain
            else Draft(frame[at])
            for at in range(width)
        ]

    def locate(self, index: int) -> str:
        """Name the line of a row of the frame."""
        row = next(islice(self._rows(), index, None), None)
        return f"line {row.number}" if row else f"data row {index + 1}"

    def _rows(self, *, check_quotes: bool = False) -> Iterator[Record]:
        rows = records(self.text, self.delimiter, self.start - 1, check_quotes=check_quotes)
        return (row for row in rows if row.cells)

    def _read(self, width: int, allowed: int, mark: str, inferred: set[int]) -> pd.DataFrame:
        try:
            return self._read_csv(width, mark, inferred)
        except pd.errors.ParserError as error:
            if "out of memory" in str(error):
                raise MemoryError from None
            wider = self._checked_width(self._rows(check_quotes=True), allowed)
            if wider > width:  # Only trailing delimiters.
                return self._read(wider, allowed, mark, inferred)
            last = deque(self._rows(), maxlen=1)[0]
            raise ValueError(
                f"line {last.number} ({quote(' '.join(last.cells))}) cannot be parsed, and may "
                f"have a quote that is not closed: {first_line(error)}"
            ) from error

    def _read_csv(self, width: int, mark: str, inferred: set[int]) -> pd.DataFrame:
        # A full-width first line makes pandas pad short rows and refuse long ones.
        ruler = self.delimiter.join(["_"] * width)
        return pd.read_csv(
            MeteredBytes((ruler + self.text).encode("utf-8", "replace"), self.context.meter),
            sep=r"\s+" if self.delimiter == WHITESPACE else self.delimiter,
            header=0,
            names=range(width),
            dtype={at: str for at in range(width) if at not in inferred},
            decimal=mark,
            na_values=sorted(self.context.options.missing_marks - STARS),
            keep_default_na=False,
            skipinitialspace=True,
            low_memory=False,  # In chunks, a long row at the start of a chunk goes unnoticed.
            **EXACT_FLOATS,
        )

    def _checked_width(self, rows: Iterator[Record], allowed: int) -> int:
        width = 0
        for row in rows:
            if row.extent > allowed:
                raise self._misfit(row, allowed)
            width = max(width, len(row.cells))
        return width

    def _check_shape(self, frame: pd.DataFrame, allowed: int, sample: list[Record]) -> None:
        """Look for what pandas lets pass, with a slow scan only if a quick count is off."""
        overflows = bool(frame.iloc[:, allowed:].notna().any(axis=None))
        may_swallow = '"' in self.text and self._count_lines() > len(frame)
        if overflows or may_swallow:
            self._checked_width(self._rows(check_quotes=True), allowed)
        if allowed == 1 or not frame[allowed - 1].hasnans:
            return
        is_spaced = self.delimiter == WHITESPACE
        if is_spaced or self.text.count(self.delimiter) < len(frame) * (allowed - 1):
            shorts = (row for row in self._rows() if len(row.cells) < allowed)
            short = self._short_between_spaces(shorts, sample) if is_spaced else next(shorts, None)
            if short and not frame[allowed - 1].isna().all():
                self.context.notes.append(
                    f"Line {short.number} has {len(short.cells)} of {allowed} fields; "
                    "short lines were filled at the end with missing values."
                )

    def _short_between_spaces(
        self, shorts: Iterator[Record], sample: list[Record]
    ) -> Record | None:
        """An empty cell leaves no trace, so a short row must show that it lacks the last ones.

        It does if only remarks would be left over, or if it lines up with a full row.
        """
        full = max(sample, key=lambda row: len(row.cells))
        needed = max(
            at + 1
            for row in sample
            for at, look in enumerate(row.looks)
            if look is not CellKind.WORD or not at
        )
        first, lines = None, self.text.split("\n")
        model = lines[full.number - self.start + 1]
        for row in shorts:
            ends = _field_ends(lines[row.number - self.start + 1])
            is_lined_up = "  " in model and ends == _field_ends(model)[: len(ends)]
            if len(row.cells) < needed and not is_lined_up:
                raise self._misfit(row, self.named or len(full.cells))
            first = first or row
        return first

    def _count_lines(self) -> int:
        return self.text.count("\n") - 1 - len(re.findall(r"\n(?=\n)", self.text))

    def _misfit(self, row: Record, allowed: int) -> ValueError:
        others = "the header has" if self.named else "other lines have"
        return ValueError(
            f"line {row.number} ({quote(self.delimiter.join(row.cells))}) has {row.extent} "
            f"field(s), but {others} {allowed}; mend the line, or pass "
            f"{as_option('delimiter', 'CHAR')} or {as_option('header', 'N')}"
        )


def _field_ends(line: str) -> list[int]:
    return [field.end() for field in re.finditer(r"\S+", line)]


def _is_settled(column: pd.Series, mark_is_known: bool) -> bool:
    """Whether pandas' conversion of a column is certain to be the right one."""
    if column.dtype.kind != "f":
        return column.dtype.kind in "iu"
    values = column.dropna().to_numpy()
    if not len(values):
        return True
    is_large = max(values.max(), -values.min()) >= EXACT_INTEGERS
    may_be_rounded_integers = is_large and (values == np.floor(values)).all()
    return mark_is_known and not may_be_rounded_integers


def _restore_integers(column: pd.Series, sample: list[str]) -> pd.Series:
    """Undo the conversion to floats that pandas applies to integers with gaps."""
    if sample and all(cell.lstrip("+-").isdigit() for cell in sample) and column.hasnans:
        values = column.dropna()
        if len(values) and (values == values.round()).all():
            return column.astype("Int64")
    return column
