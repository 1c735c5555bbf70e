"""Find the totals and remarks below a table."""

import re
from itertools import pairwise

from knuth_widget._files.header import Outline
from knuth_widget._files.records import Look, Record, describe

_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average"
    r"|итого|合計|合计)\s?:?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"[^\W\d][\w ]*:(?:\s|$)|[*©]|\(\d+ rows?\b")


def find_footer(tail: list[Record], outline: Outline, place: str, notes: list[str]) -> int | None:
    """Give the number of the footer's first row, if the last rows of the file have one."""
    rows = [row for row in tail if row.filled and row.number >= outline.start]
    end = len(rows)
    while end > 1 and _is_footer(rows[end - 1], rows[: end - 1], outline):
        end -= 1
    if end == len(rows):
        return None
    notes.append(f"Skipped {describe(rows[end:], place)} below the table, as totals or remarks.")
    return rows[end].number


def _is_footer(row: Record, before: list[Record], outline: Outline) -> bool:
    label = row.filled[0]
    if row.is_comment:
        return True
    # A label that other rows have too, such as the "Total" of each group, is part of the data.
    if any(label in other.cells for other in before):
        return False
    if _TOTAL.fullmatch(label):
        return outline.breadth > 1
    at = row.cells.index(label)
    if row.looks[at] is not Look.WORD or not outline.value_columns:
        return False
    is_set_apart = any(
        lower.number > upper.number + 1 and not lower.count(Look.VALUE, outline.value_columns)
        for upper, lower in pairwise([*before, row])
    )
    is_remark = bool(_REMARK.match(label)) and not _REMARK.match(before[0].filled[0])
    if row.count(Look.VALUE, outline.value_columns):
        return is_remark and (label.endswith(":") or row.number > before[-1].number + 1)
    is_lone = len(row.filled) == 1 < outline.breadth
    is_out_of_place = at in outline.value_columns or len(row.cells) < outline.breadth
    is_prose = row.looks.count(Look.WORD) == len(row.filled)
    return is_remark or (is_set_apart and is_prose) or (is_lone and is_out_of_place)
