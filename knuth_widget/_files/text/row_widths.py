"""Rows of delimited text that have more or fewer fields than the table has columns."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._files.layout.cells import CellKind, Record
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.text.line_index import LineIndex
from knuth_widget._files.text.splitting import WHITESPACE
from knuth_widget._wording import quote

# With more than this share of its rows too long, a file has another delimiter or header.
LONG_ROW_SHARE = 0.2


def join_long_rows(lines: LineIndex, rows: Ints, width: int, notes: list[str]) -> None:
    """If few rows have a cell that no column holds, keep it as part of their last."""
    wide = rows[lines.widths[rows] > width].tolist()
    if len(wide) > LONG_ROW_SHARE * len(rows) or lines.delimiter == WHITESPACE:
        return
    if long := [at for at in wide if at not in lines.spans and _overflows(lines, width, at)]:
        notes.append(
            f"Line {long[0] + 1} has {lines.widths[long[0]]} fields and the header {width}; in "
            f"long lines ({len(long):,} in all), the extra ones were joined to the last cell."
        )
    for at in long:
        lines.join_last_fields(at, width)


def check_widths(
    lines: LineIndex, rows: Ints, sample: list[Record], width: int, is_named: bool, notes: list[str]
) -> int | None:
    """Refuse a row with a cell that no column holds. If rows differ in width, give the usual."""
    widths = lines.widths[rows]
    misfits: Iterator[int] = filter(
        partial(_overflows, lines, width), rows[widths > width].tolist()
    )
    if lines.delimiter == WHITESPACE:
        misfits = chain(misfits, _unaligned(lines, rows[widths < width], sample))
    if (at := next(misfits, None)) is not None:
        row = Record(at + 1, lines.fields(at))
        cause = (
            f"line {row.number} ({quote(lines.delimiter.join(row.cells))}) has {row.extent} "
            f"field(s), but {'the header has' if is_named else 'other lines have'} {width}"
        )
        advice = ("; mend the line, or pass ", Remedy("delimiter"), " or ", Remedy("header"))
        raise ValueError(Note(cause, *advice))
    if widths.min() == widths.max():
        return None
    counts = np.bincount(widths)
    usual = len(counts) - 1 - int(counts[::-1].argmax())
    if len(short := rows[widths < min(width, widths.max())]):
        notes.append(
            f"Line {short[0] + 1} has {lines.widths[short[0]]} of {width} fields; short lines "
            f"({len(short):,} in all) were filled at the end with missing values."
        )
    if len(long := np.setdiff1d(rows[widths > max(usual, width)], list(lines.unjoined))):
        notes.append(
            f"Line {long[0] + 1} has {lines.widths[long[0]]} fields and most have {usual}; long "
            f"lines ({len(long):,} in all) lost only empty ones, but a stray delimiter may have "
            "shifted their cells."
        )
    return usual


def _overflows(lines: LineIndex, width: int, at: int) -> bool:
    ending = (lines.delimiter * int(lines.widths[at] - width) + "\n").encode()
    is_padding = at not in lines.spans and lines.text.endswith(ending, 0, lines.starts[at + 1])
    if is_padding and lines.delimiter != WHITESPACE:
        return False
    return any(field.strip() for field in lines.fields(at)[width:])


def _unaligned(lines: LineIndex, shorts: Ints, sample: list[Record]) -> Iterator[int]:
    """Between spaces an empty cell leaves no trace, so a short row must show what it lacks.

    It does if only remarks would be left over, or if it lines up with a full row.
    """
    model = lines.line(max(sample, key=lambda row: len(row.cells)).number - 1)
    needed = max(
        at + 1
        for row in sample
        for at, kind in enumerate(row.kinds)
        if kind is not CellKind.WORD or not at
    )
    for at in shorts[lines.widths[shorts] < needed].tolist():
        ends = _field_ends(lines.line(at))
        if "  " not in model or ends != _field_ends(model)[: len(ends)]:
            yield at


def _field_ends(line: str) -> list[int]:
    return [field.end() for field in re.finditer(r"\S+", line)]
