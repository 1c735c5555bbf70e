"""A review as JSON, for programs and for the review of a later delivery. It holds no row."""

import json
import re
from typing import Any

import numpy as np

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.reference.known import stored_places
from knuth_widget._diagnosis.reference.lineage import holds
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._input.cells import codes_of
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.result import TableReview

# The version of the JSON. Keys may be added within a version; none is removed or changed.
JSON_FORMAT = 1
# A finding keeps this many of the stretches of values that it names.
MOST_PLACES = 40
# `skipped` tells of a column only what kept it from being binned.
_REASON_CODES = ("dropped", "unreadable")


def as_json(review: TableReview, **more: Any) -> str:
    text = json.dumps(as_document(review) | more, indent=2, allow_nan=False)
    # A list of numbers takes one line. No string has a raw line break, so none can match.
    return re.sub(r"\[\n([-+\d.e,\s]+)\]", lambda found: f"[{' '.join(found[1].split())}]", text)


def as_document(review: TableReview) -> dict[str, Any]:
    return {
        "format": JSON_FORMAT,
        "file": review.opened.title,
        "notes": list(review.opened.notes),
        **_findings(review, [each for each in review.observations if not each.columns]),
        "columns": [_binned(review, each) for each in review.binned],
        "skipped": [_skipped(review, each) for each in review.skipped],
        "rows": review.table.rows,
        "against": [each.title for each in review.table.references],
        "text_columns": [_text(review, each) for each in review.skipped if each.data.labels],
        "all_findings": [_in_full(review, each) for each in review.observations],
        "not_checked": [
            {
                "codes": list(each.codes),
                "columns": _names(review, each.columns),
                "reason": each.reason,
                "crashed": each.is_crash,
                "expected": each.is_expected,
            }
            for each in review.omitted
        ],
        **review.table.remembered,
    }


def _binned(review: TableReview, column: ColumnReview) -> dict[str, Any]:
    data, summary, seen = column.data, column.summary, review.about(column, alone=True)
    assert summary is not None and data.distribution is not None
    return {
        "name": str(data.name),
        "kind": data.kind,
        "n": data.n,
        "missing": data.missing,
        "min": _plain(summary.least.value),
        "max": _plain(summary.greatest.value),
        "best": summary.best,
        "resolution": data.step,
        "step": summary.step or None,
        "severity": seen[0].severity if seen else "ok",
        **_findings(review, seen),
        "position": data.position,
        "holds": holds(data),
        "distinct": _distinct(data),
        "running": data.is_running,
        "course": None if data.course is None else list(data.course),
        "histogram": {
            name: getattr(data.distribution, name).tolist() for name in ("low", "high", "counts")
        },
    }


def _distinct(data: ColumnData) -> int | None:
    """Only of whole numbers in memory. Others are no key, however seldom they repeat."""
    is_whole = not data.time and data.ends[0] % 1 == data.ends[1] % 1 == (data.step or 0) % 1 == 0
    if data.values is None or not is_whole:
        return None
    return int(np.count_nonzero(np.bincount(codes_of(data.values) + 1)[1:]))


def _skipped(review: TableReview, column: ColumnReview) -> dict[str, Any]:
    seen = [each for each in review.about(column, alone=True) if each.code in _REASON_CODES]
    return {
        "name": str(column.name),
        "severity": seen[0].severity if seen else "info",
        "reason": column.data.reason,
        **_findings(review, seen),
        "position": column.position,
        "holds": holds(column.data),
    }


def _text(review: TableReview, column: ColumnReview) -> dict[str, Any]:
    data, labels = column.data, column.data.labels
    assert labels is not None
    return {
        "name": str(data.name),
        "kind": data.kind,
        "n": data.n,
        "missing": data.missing,
        "distinct": len(labels.texts),
        "position": data.position,
        "labels": labels.by_text(),
        "digits": labels.digits,
        "running": data.is_running,
        **_findings(review, review.about(column, alone=True)),
    }


def _findings(review: TableReview, seen: list[Observation]) -> dict[str, Any]:
    return {
        "suspect": list(dict.fromkeys(o.code for o in seen if review.status(o) == "suspect")),
        "findings": [_finding(review, each) for each in seen],
    }


def _finding(review: TableReview, seen: Observation) -> dict[str, Any]:
    return {
        "code": seen.code,
        "severity": seen.severity,
        "message": seen.finding.message,
        "suspect": review.status(seen) == "suspect",
        "accepted": review.status(seen) == "accepted",
    }


def _in_full(review: TableReview, seen: Observation) -> dict[str, Any]:
    could_be_suspect = seen.severity == "warning" and seen.check.can_be_suspect
    rows = review.table.rows_of(seen) if could_be_suspect else None
    places = stored_places(seen, review.table)
    return _finding(review, seen) | {
        "columns": _names(review, seen.columns),
        "subject": seen.subject,
        "known": seen.is_known,
        "rows": None if rows is None else len(rows),
        "values": places[np.isfinite(places).all(axis=1)][:MOST_PLACES].ravel().tolist(),
    }


def _names(review: TableReview, columns: tuple[int, ...]) -> list[str]:
    return list(map(str, review.names_of(columns)))


def _plain(value: Any) -> Any:
    """A number as it is, a duration in seconds, and a date in ISO 8601."""
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if hasattr(value, "isoformat"):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value
