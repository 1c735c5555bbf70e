"""Packs a reviewed table for the browser."""

import numpy as np

from knuth_widget._review.exports import step_size
from knuth_widget._review.guard import OF_TABLE
from knuth_widget._review.remarks import Remark, about_rows, about_skipped
from knuth_widget._review.summaries import ColumnReview, TableReview
from knuth_widget._scenes.payload import review as payload

# The side of a thumbnail. It fits a byte, and most small numbers of bars divide it.
SIDE = 240


def pack_sheet(result: TableReview) -> payload.ReviewedTable:
    skipped = about_skipped(result, "“{}”")
    remarks = [
        *about_rows(result),
        *(each._replace(message=f"Skipped {each.message}") for each in skipped),
        *(Remark("info", "", note) for note in result.opened.notes),
    ]
    return {
        "title": result.opened.title,
        "summary": result.summary,
        "rows": [_row(each) for each in result.columns],
        "remarks": [_remark(*each) for each in remarks],
    }


def _row(column: ColumnReview) -> payload.ReviewedColumn:
    thumbnail = column.thumbnail
    marks = [each for seen in column.suspects for each in thumbnail.marks.get(seen.code, ())]
    return {
        "name": str(column.name),
        "kind": column.kind,
        "n": column.n,
        "missing": column.missing,
        "least": column.least.text,
        "greatest": column.greatest.text,
        "best": column.best,
        "step": column.step,
        "step_size": step_size(column),
        "thumbnail": {
            "edges": np.rint(thumbnail.edges * SIDE).astype(np.uint8).tobytes(),
            # Rounded up, so that a bar with one value in it is not lost.
            "heights": np.ceil(thumbnail.heights * SIDE).astype(np.uint8).tobytes(),
            "marks": np.rint(np.array(marks) * SIDE).astype(np.uint8).tobytes(),
            "is_log": thumbnail.is_log,
            "is_levels": thumbnail.is_levels,
        },
        "findings": [
            _remark(column.status(seen), seen.code, seen.message) for seen in column.observations
        ],
    }


def rows_key(position: int) -> str:
    """How the browser asks for the spoilt rows of a skipped column."""
    return f"column {position + 1}"


def _remark(status: str, code: str, message: str, position: int | None = None) -> payload.Remark:
    rows = code if code == OF_TABLE else "" if position is None else rows_key(position)
    return {"status": status, "code": code, "message": message, "rows": rows}
