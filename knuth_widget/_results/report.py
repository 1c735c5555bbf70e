"""A reviewed table as text for a terminal, and as JSON for a program."""

import dataclasses
import json
import textwrap
import unicodedata
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._results.summaries import ColumnReview, TableReview, tallest_of
from knuth_widget._wording import printable

# The version of the JSON. Fields may be added within a version; none is removed or changed.
JSON_FORMAT = 1
LONGEST_NAME = 32
SPARK_WIDTH = 12
_BLOCKS = " ▁▂▃▄▅▆▇█"


def as_text(review: TableReview, width: int = 100, *, sparks: bool = True) -> str:
    def paragraph(text: str) -> str:
        return textwrap.fill(printable(text), width, initial_indent="  ", subsequent_indent="    ")

    title = printable(review.opened.title)
    lines = [f"{title}: {review.summary}" if title else review.summary]
    lines += [paragraph(note) for note in review.opened.notes]
    if review.columns:
        head = ["column", "n", "missing", "bins", "step", "histogram" * sparks, "findings"]
        lines += ["", *_aligned([head, *(_cells(each, sparks) for each in review.columns)])]
    for column in review.columns:
        warnings = [each for each in column.observations if each.severity == "warning"]
        # Asked for one column, a reader wants all that is known of it.
        shown = column.observations if len(review.columns) == 1 else warnings
        if shown:
            lines += ["", printable(str(column.name))]
            lines += [paragraph(f"{each.severity}: {each.message}") for each in shown]
    if review.skipped:
        lines += ["", "Skipped"]
        lines += [
            paragraph(f"{'warning: ' * each.is_warning}{each.name}: {each.reason}")
            for each in review.skipped
        ]
    return "\n".join(lines)


def as_json(review: TableReview) -> str:
    document = {
        "format": JSON_FORMAT,
        "file": review.opened.title,
        "notes": review.opened.notes,
        "columns": [
            {
                "name": str(each.name),
                "n": each.n,
                "missing": each.missing,
                "best": each.best,
                "resolution": step_size(each),
                "step": each.step or None,
                "severity": each.severity,
                "findings": [dataclasses.asdict(seen.finding) for seen in each.observations],
            }
            for each in review.columns
        ],
        "skipped": [
            {
                "name": str(each.name),
                "severity": "warning" if each.is_warning else "info",
                "reason": each.reason,
            }
            for each in review.skipped
        ],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def step_size(column: ColumnReview) -> float | None:
    """The step as a number, which for times is in seconds."""
    step: Any = column.resolution
    if isinstance(step, np.timedelta64):
        return float(step / np.timedelta64(1, "s"))
    return None if step is None else min(float(step), float(np.finfo(np.float64).max))


def _cells(column: ColumnReview, sparks: bool) -> list[str]:
    name = printable(str(column.name))
    codes = [
        each.code if each.severity == "warning" else f"({each.code})"
        for each in column.observations
    ]
    return [
        name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…",
        f"{column.n:,}",
        f"{column.missing:,}",
        f"{column.best:,}",
        printable(column.step) or "-",
        _spark(column.spark) if sparks else "",
        " ".join(codes) or "-",
    ]


def _spark(heights: Floats) -> str:
    tallest = tallest_of(heights, SPARK_WIDTH)
    return "".join(_BLOCKS[level] for level in np.ceil(tallest * 8).astype(int))


def _aligned(rows: list[list[str]]) -> list[str]:
    """Numbers to the right, words to the left."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(i: int, cell: str) -> str:
        padding = " " * (widths[i] - _width(cell))
        return padding + cell if 1 <= i <= 4 else cell + padding

    return ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows]


def _width(text: str) -> int:
    """Columns on a terminal: two for a wide character, none for a combining one."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
