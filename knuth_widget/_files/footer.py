"""Find the totals and remarks below a table."""

import re
from itertools import pairwise

from .header import Layout
from .rows import Kind, Row, describe

_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average"
    r"|итого|合計|合计)\s?:?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"[^\W\d][\w ]*:(?:\s|$)|[*©]|\(\d+ rows?\b")


def find_footer(tail: list[Row], layout: Layout, place: str, notes: list[str]) -> int | None:
    """Give the number of the footer's first row, if the last rows of the file have one."""
    rows = [row for row in tail if row.filled and row.number >= layout.start]
    end = len(rows)
    while end > 1 and _is_footer(rows[end - 1], rows[: end - 1], layout):
        end -= 1
    if end == len(rows):
        return None
    notes.append(f"Skipped {describe(rows[end:], place)} below the table, as totals or remarks.")
    return rows[end].number


def _is_footer(row: Row, before: list[Row], layout: Layout) -> bool:
    label = row.filled[0]
    if row.is_comment:
        return True
    # A label that other rows have too, such as the "Total" of each group, is part of the data.
    if any(label in other.cells for other in before):
        return False
    if _TOTAL.fullmatch(label):
        return layout.breadth > 1
    at = row.cells.index(label)
    if row.kinds[at] is not Kind.WORD or not layout.value_columns:
        return False
    is_set_apart = any(
        lower.number > upper.number + 1 and not lower.count(Kind.VALUE, layout.value_columns)
        for upper, lower in pairwise([*before, row])
    )
    is_remark = bool(_REMARK.match(label)) and not _REMARK.match(before[0].filled[0])
    if row.count(Kind.VALUE, layout.value_columns):
        return is_remark and (label.endswith(":") or row.number > before[-1].number + 1)
    is_lone = len(row.filled) == 1 < layout.breadth
    is_out_of_place = at in layout.value_columns or len(row.cells) < layout.breadth
    is_prose = row.kinds.count(Kind.WORD) == len(row.filled)
    return is_remark or (is_set_apart and is_prose) or (is_lone and is_out_of_place)
