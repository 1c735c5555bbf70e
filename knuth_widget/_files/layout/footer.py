"""Find where a table ends: at another table, or at the totals and remarks below it."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._files.layout.cells import SAMPLE_ROWS, CellKind, Record, describe, words_of
from knuth_widget._files.layout.header import Outline
from knuth_widget._files.layout.totals import is_summary, names_statistic
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.values.time_fields import DIGITS_TO_ZERO
from knuth_widget._wording import plural

# After a gap, another table's names come within this many rows: below a title and a subtitle.
ROWS_AFTER_GAP = 5

_REMARK = re.compile(r"[^\W\d][\w ]*:(?:\s|$)|[*©†]|\(\d+ rows?\b")


def count_table_rows(
    numbers: Ints,
    sample: Callable[[Ints], list[Record]],
    outline: Outline,
    place: str,
    notes: list[str],
) -> int:
    """How many of the rows with these numbers come before another table or a footer.

    `sample` gives the first few of the rows that it is asked for.
    """
    spacing = outline.shape.spacing
    gaps = np.flatnonzero(np.diff(numbers) > spacing)[:SAMPLE_ROWS] + 1
    after_gaps = (sample(numbers[at : at + ROWS_AFTER_GAP]) for at in gaps)
    if end := _find_next_table(after_gaps, outline, place, notes):
        numbers = numbers[numbers < end]
    if end := _find_footer(sample(numbers[::-1])[::-1], outline, place, notes):
        numbers = numbers[numbers < end]
    is_single = outline.shape.extent == 1 and len(numbers) > 1
    steps = np.diff(numbers) if is_single and outline.shape.columns else np.ones(1, int)
    # In a double-spaced file, the names too are two lines above the next.
    least = min(steps.min(), outline.start - outline.headings[-1].number if outline.headings else 2)
    if empty := int((steps // least - 1).sum()):
        notes.append(
            f"Skipped {plural(empty, f'empty {place}')} among the data; in a single column they "
            "may stand for missing values."
        )
    return len(numbers)


def _find_next_table(
    after_gaps: Iterable[list[Record]], outline: Outline, place: str, notes: list[str]
) -> int | None:
    """Given the first rows after each gap, find the row at which another table begins."""
    shape = outline.shape
    for rows in after_gaps:
        for row, below in pairwise(row for row in rows if row.filled):
            if shape.is_data(row) or repeats_heading(row, outline):
                break
            if below.values and shape.is_heading(row) and not row.is_comment:
                skipped = f"Skipped everything from {place} {rows[0].number} on, as another table"
                remedy = Remedy("header", row.number)
                notes.append(Note(f"{skipped}; to read that one, pass ", remedy, "."))
                return rows[0].number
    return None


def _find_footer(tail: list[Record], outline: Outline, place: str, notes: list[str]) -> int | None:
    """Give the number of the footer's first row, if the last rows of the table have one."""
    shape = outline.shape
    if not shape.columns:
        return None
    rows = [row for row in tail if row.filled and row.number >= outline.start]
    end = len(rows)
    while end > 1 and (not shape.is_data(rows[end - 1]) or _is_labelled(rows[end - 1])):
        end -= 1
    if end == len(rows):
        return None
    # A label that the data have too, such as the "Total" of each group, is part of the data.
    labels = {_label(row).translate(DIGITS_TO_ZERO) for row in rows[:end]} - {""}
    words = {word for row in rows[:end] for word in words_of(row)}
    is_apart, first = False, None
    for at in range(end, len(rows)):
        row = rows[at]
        is_apart = is_apart or row.number - rows[at - 1].number > shape.spacing
        is_known = _label(row).translate(DIGITS_TO_ZERO) in labels
        # Max of the red team is a person. If he is the maximum after all, the sums will show it.
        is_footer = is_summary(_label(row), labels) and words.isdisjoint(words_of(row))
        is_footer = is_footer or _is_footer(row, rows[0], outline, is_apart)
        if shape.is_comment(row) or (is_footer and not is_known):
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
    return row.filled[0] if row.kinds[row.cells.index(row.filled[0])] is CellKind.WORD else ""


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
        kind for kind, cell in zip(row.kinds, row.cells, strict=True) if cell
    )
    is_broken = is_short or (bool(clashes) and len(row.filled) < shape.breadth)
    is_heading = len(clashes) > 1 and shape.is_heading(row)
    return is_remark or is_heading or (is_prose and (is_apart or is_broken))
