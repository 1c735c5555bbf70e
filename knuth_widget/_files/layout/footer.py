"""Find where a table ends: at another table, or at the totals and remarks below it."""

import re
from collections.abc import Iterable
from itertools import pairwise

from knuth_widget._files.layout.cells import CellKind, Record, describe
from knuth_widget._files.layout.header import Outline
from knuth_widget._files.layout.total_rows import is_summary, names_statistic
from knuth_widget._files.messages import as_option
from knuth_widget._files.values.dates import DIGITS_TO_ZERO

# After a gap, another table's names come within this many rows: below a title and a subtitle.
ROWS_AFTER_GAP = 5

_REMARK = re.compile(r"[^\W\d][\w ]*:(?:\s|$)|[*©†]|\(\d+ rows?\b")


def find_next_table(
    after_gaps: Iterable[list[Record]], outline: Outline, place: str, notes: list[str]
) -> int | None:
    """Given the first rows after each gap, find the row at which another table begins."""
    shape = outline.shape
    for rows in after_gaps:
        for row, below in pairwise(row for row in rows if row.filled):
            if shape.is_data(row) or repeats_heading(row, outline):
                break
            if below.values and shape.is_heading(row) and not row.is_comment:
                notes.append(
                    f"Skipped everything from {place} {rows[0].number} on, as another table; "
                    f"to read that one, pass {as_option('header', row.number)}."
                )
                return rows[0].number
    return None


def find_footer(tail: list[Record], outline: Outline, place: str, notes: list[str]) -> int | None:
    """Give the number of the footer's first row, if the last rows of the table have one."""
    shape = outline.shape
    if not shape.columns:
        return None
    rows = [row for row in tail if row.filled and row.number >= outline.start]
    end = len(rows)
    while end > 1 and (not shape.is_data(rows[end - 1]) or _is_labelled(rows[end - 1])):
        end -= 1
    # A label that the data have too, such as the "Total" of each group, is part of the data.
    labels = {_label(row).translate(DIGITS_TO_ZERO) for row in rows[:end]} - {""}
    is_apart, first = False, None
    for at in range(end, len(rows)):
        row = rows[at]
        is_apart = is_apart or row.number - rows[at - 1].number > shape.spacing
        is_known = _label(row).translate(DIGITS_TO_ZERO) in labels
        is_footer = is_summary(_label(row), labels) or _is_footer(row, rows[0], outline, is_apart)
        if row.is_comment or (is_footer and not is_known):
            first = first or at
        elif row.values and (is_known or not names_statistic(_label(row))):
            first = None
    if first is None:
        return None
    notes.append(f"Skipped {describe(rows[first:], place)} below the table, as totals or remarks.")
    return rows[first].number


def repeats_heading(row: Record, outline: Outline) -> bool:
    return any(row.filled == heading.filled for heading in outline.headings)


def _label(row: Record) -> str:
    """The row's first cell that is not empty, if it is a word."""
    return row.filled[0] if row.looks[row.cells.index(row.filled[0])] is CellKind.WORD else ""


def _is_labelled(row: Record) -> bool:
    return names_statistic(_label(row)) or bool(_REMARK.match(_label(row)))


def _is_footer(row: Record, model: Record, outline: Outline, is_apart: bool) -> bool:
    shape, label = outline.shape, _label(row)
    clashes = shape.clashes(row)
    if shape.breadth == 1:
        return len(row.filled) == 1 and bool(label) and (is_apart or _is_labelled(row))
    if names_statistic(label) and (clashes or is_apart):
        return True
    is_remark = bool(_REMARK.match(label)) and not _REMARK.match(model.filled[0])
    is_short = len(row.cells) < shape.breadth
    if shape.agreements(row):
        is_unlike = label in clashes or not row.cells[0] or is_short
        return (
            (is_remark and label.endswith(":"))
            or (is_apart and (is_remark or is_unlike))
            or (label in clashes and is_short)
        )
    is_prose = CellKind.MISSING not in (
        look for look, cell in zip(row.looks, row.cells, strict=True) if cell
    )
    is_broken = is_short or (bool(clashes) and len(row.filled) < shape.breadth)
    is_heading = len(clashes) > 1 and shape.is_heading(row)
    return is_remark or is_heading or (is_prose and (is_apart or is_broken))
