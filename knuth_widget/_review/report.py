"""A reviewed table as text for a terminal."""

import textwrap
import unicodedata

import numpy as np

from knuth_widget._review.guard import Guard
from knuth_widget._review.remarks import Remark, about_rows, about_skipped
from knuth_widget._review.summaries import ColumnReview, TableReview
from knuth_widget._review.thumbnail import Thumbnail
from knuth_widget._wording import listing, printable

LONGEST_NAME = 32
SPARK_WIDTH = 12
_BLOCKS = " ▁▂▃▄▅▆▇█"
_CODE_FORMS = {"suspect": "!{}", "warning": "{}", "info": "({})", "accepted": "[{} accepted]"}
# Numbers go to the right, and words to the left.
_NUMBERS = ("n", "missing", "bins", "step", "min")


def as_text(
    review: TableReview, width: int = 100, *, sparks: bool = True, guard: Guard | None = None
) -> str:
    """The table, and in full the findings that are suspect or that `guard` stops at."""
    guard = guard or Guard()

    def paragraph(text: str) -> str:
        return textwrap.fill(printable(text), width, initial_indent="  ", subsequent_indent="    ")

    def said(remark: Remark) -> str:
        label = f"{_CODE_FORMS[remark.status].format(remark.code)}  " if remark.code else ""
        return paragraph(label + remark.message)

    title = printable(review.opened.title)
    lines = [f"{title}: {review.summary}" if title else review.summary]
    lines += [*map(paragraph, review.opened.notes), *map(said, about_rows(review))]
    if review.columns:
        lines += ["", *_aligned([_cells(each, sparks) for each in review.columns])]
    for column in review.columns:
        # Asked for one column, a reader wants all that is known of it.
        shown = [
            said(Remark(column.status(each), each.code, each.message))
            for each in column.observations
            if len(review.columns) == 1 or each in column.suspects or guard.stops_at(column, each)
        ]
        if shown:
            lines += ["", printable(str(column.name)), *shown]
    if review.skipped:
        lines += ["", "Skipped", *map(said, about_skipped(review))]
    if failures := guard.failures(review):
        lines += ["", paragraph(f"Failed on {listing(failures)}.").lstrip()]
    return "\n".join(lines)


def _cells(column: ColumnReview, sparks: bool) -> dict[str, str]:
    name = printable(str(column.name))
    codes = [_CODE_FORMS[column.status(each)].format(each.code) for each in column.observations]
    return {
        "column": name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…",
        "n": f"{column.n:,}",
        "missing": f"{column.missing:,}",
        "bins": f"{column.best:,}",
        "step": printable(column.step) or "-",
        "kind": column.kind,
        "min": printable(column.least.text),
        **({"histogram": _spark(column.thumbnail)} if sparks else {}),
        "max": printable(column.greatest.text),
        "findings": " ".join(codes) or "-",
    }


def _spark(thumbnail: Thumbnail) -> str:
    heights, gap = thumbnail.heights, ""
    if not thumbnail.is_levels or len(heights) > SPARK_WIDTH:
        heights = thumbnail.pooled(SPARK_WIDTH)
    elif 2 * len(heights) <= SPARK_WIDTH:
        gap = " "
    blocks = gap.join(_BLOCKS[level] for level in np.ceil((heights * 8).round(9)).astype(int))
    return blocks + " log" * thumbnail.is_log


def _aligned(rows: list[dict[str, str]]) -> list[str]:
    rows = [{head: head for head in rows[0]}, *rows]
    widths = {head: max(_width(row[head]) for row in rows) for head in rows[0]}

    def padded(head: str, cell: str) -> str:
        padding = " " * (widths[head] - _width(cell))
        return padding + cell if head in _NUMBERS else cell + padding

    return ["  ".join(padded(*each) for each in row.items()).rstrip() for row in rows]


def _width(text: str) -> int:
    """Columns on a terminal: two for a wide character, none for a combining one."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
