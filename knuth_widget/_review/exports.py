"""A reviewed table for a program: as a DataFrame, and as JSON."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from knuth_widget._review.remarks import about_rows, about_skipped
from knuth_widget._review.summaries import ColumnReview, Reviewed, TableReview

if TYPE_CHECKING:
    import pandas as pd

# The version of the JSON. Fields may be added within a version; none is removed or changed.
JSON_FORMAT = 1


def as_frame(review: TableReview) -> "pd.DataFrame":
    import pandas as pd

    def unconverted(values: list[Any]) -> Any:
        """pandas would make times of the numbers beside a time, and floats of long integers."""
        is_plain = all(each is None or isinstance(each, float) for each in values)
        return values if is_plain else pd.array(values, dtype=object)

    columns = review.columns
    values = {
        "n": [each.n for each in columns],
        "missing": [each.missing for each in columns],
        "best": [each.best for each in columns],
        "resolution": unconverted([each.resolution for each in columns]),
        "severity": [each.severity for each in columns],
        "findings": [", ".join(seen.code for seen in each.observations) for each in columns],
        "details": [_details(each) for each in columns],
        "kind": [each.kind for each in columns],
        "min": unconverted([each.least.value for each in columns]),
        "max": unconverted([each.greatest.value for each in columns]),
        "suspect": [", ".join(seen.code for seen in each.suspects) for each in columns],
    }
    names = pd.Index([each.name for each in columns], name="column", tupleize_cols=False)
    frame = pd.DataFrame(values, index=names)
    frame.attrs["notes"] = [
        *review.opened.notes,
        *(each.message for each in about_rows(review)),
        *(f"Skipped {each.message}" for each in about_skipped(review)),
    ]
    return frame


def _details(column: ColumnReview) -> str:
    return " ".join(
        "(Accepted) " * (seen.code in column.accepted) + seen.message
        for seen in column.observations
    )


def as_json(review: TableReview) -> str:
    document = {
        "format": JSON_FORMAT,
        "file": review.opened.title,
        "notes": review.opened.notes,
        **_findings(review),
        "columns": [
            {
                "name": str(each.name),
                "kind": each.kind,
                "n": each.n,
                "missing": each.missing,
                "min": _plain(each.least.value),
                "max": _plain(each.greatest.value),
                "best": each.best,
                "resolution": step_size(each),
                "step": each.step or None,
                "severity": each.severity,
                **_findings(each),
            }
            for each in review.columns
        ],
        "skipped": [
            {
                "name": str(each.name),
                "severity": "warning" if each.observations else "info",
                "reason": each.reason,
                **_findings(each),
            }
            for each in review.skipped
        ],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _findings(part: Reviewed) -> dict[str, Any]:
    return {
        "suspect": [seen.code for seen in part.suspects],
        "findings": [
            {
                "code": seen.code,
                "severity": seen.severity,
                "message": seen.message,
                "suspect": part.status(seen) == "suspect",
                "accepted": part.status(seen) == "accepted",
            }
            for seen in part.observations
        ],
    }


def step_size(column: ColumnReview) -> float | None:
    """The step as a number, which for times is in seconds."""
    if column.resolution is None:
        return None
    return min(float(_plain(column.resolution)), float(np.finfo(np.float64).max))


def _plain(value: Any) -> Any:
    """A number as it is, a duration in seconds, and a date in ISO 8601."""
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if hasattr(value, "isoformat"):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value
