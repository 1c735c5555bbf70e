"""A review as text for a terminal: what is wrong in sentences, and then a table of the columns."""

import textwrap
import unicodedata

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.guard import Guard
from knuth_widget._review.reports import remarks
from knuth_widget._review.result import TableReview
from knuth_widget._wording import listing, printable

LONGEST_NAME = 32
SPARK_WIDTH = 12
_BLOCKS = " ▁▂▃▄▅▆▇█"
_CODE_FORMS = {"suspect": "!{}", "warning": "{}", "info": "({})", "accepted": "[{} accepted]"}
# Numbers go to the right, and words to the left.
_NUMBERS = ("missing", "min")


def as_text(
    review: TableReview, width: int = 100, *, sparks: bool = True, guard: Guard | None = None
) -> str:
    """Advice on bins is left out, unless `guard` stops at it."""
    guard = guard or Guard()
    failures, unmet = guard.failures(review), guard.unmet(review)

    def paragraph(text: str, first: str = "") -> str:
        lines = textwrap.wrap(
            printable(text), width, initial_indent=first, subsequent_indent="    "
        )
        return "\n".join(lines)

    def sentence(seen: Observation, first: str = "") -> str:
        code = _CODE_FORMS[review.status(seen)].format(seen.code)
        return paragraph(f"{code}  {remarks.subject(review, seen)}: {seen.finding.message}", first)

    # Asked for one column, a reader wants all that is known of its values.
    is_alone = len(review.columns) == 1
    all_known = [each for each in review.observations if is_alone and not each.check.is_about_bins]
    quiet = {id(o): o for o in (*failures, *all_known, *remarks.notes(review)) if not o.suspect}
    omitted = list(dict.fromkeys([*review.shown_omissions, *unmet]))
    parts = [
        [printable(": ".join(filter(None, [review.opened.title, remarks.heading(review)])))],
        [
            sentence(seen, "  same rows: " if i else "")
            for group in review.things
            for i, seen in enumerate(group)
        ],
        [paragraph(each) for each in remarks.about_omissions(review, omitted)],
        _aligned([_cells(review, each, sparks) for each in review.ranked(list(review.columns))]),
        [*map(sentence, quiet.values()), *map(paragraph, review.opened.notes)],
    ]
    if failures:
        handles = list(dict.fromkeys(map(review.handle, failures)))
        # On one line, so that no name is broken and each can be copied.
        parts.append([printable(f"Failed on {listing(handles, most=len(handles))}.")])
    if unmet:
        parts.append(["Failed, because a check that was asked for did not run."])
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _cells(review: TableReview, column: ColumnReview, sparks: bool) -> dict[str, str]:
    name, summary = printable(str(column.name)), column.summary
    seen = [each for each in review.about(column) if each.suspect]
    codes = dict.fromkeys(_CODE_FORMS[review.status(each)].format(each.code) for each in seen)
    if len(name) > LONGEST_NAME:
        # Long names often share their start, and differ at the end.
        name = f"{name[: LONGEST_NAME // 2 - 1]}…{name[-LONGEST_NAME // 2 :]}"
    return {
        "column": name,
        "kind": column.data.kind,
        "missing": remarks.missing_text(column),
        "min": printable(summary.least.text) if summary else "",
        **({"picture": _spark(column)} if sparks else {}),
        "max": printable(summary.greatest.text) if summary else remarks.label_count(column),
        "": " ".join(codes),
    }


def _spark(column: ColumnReview) -> str:
    if column.summary is not None:
        thumbnail = column.summary.thumbnail
        if thumbnail.is_levels and len(thumbnail.heights) <= SPARK_WIDTH:
            return _blocks(thumbnail.heights, apart=True)
        blocks = dict(enumerate(_blocks(thumbnail.pooled(SPARK_WIDTH))))
        return "".join((blocks | thumbnail.marks(SPARK_WIDTH)).values()) + " log" * thumbnail.is_log
    labels = column.data.labels
    if labels is None or not labels.common:
        return ""
    return _blocks(labels.counts[: min(labels.common, SPARK_WIDTH)] / labels.counts[0], apart=True)


def _blocks(heights: Floats, *, apart: bool = False) -> str:
    gap = " " if apart and 2 * len(heights) <= SPARK_WIDTH else ""
    return gap.join(_BLOCKS[level] for level in np.ceil((heights * 8).round(9)).astype(int))


def _aligned(rows: list[dict[str, str]]) -> list[str]:
    if not rows:
        return []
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
