"""A review as a DataFrame, with a row for each column."""

from typing import Any

import pandas as pd

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.reports.remarks import about_omissions, subject
from knuth_widget._review.result import TableReview
from knuth_widget._wording import listing


def as_frame(review: TableReview, *, text: bool = False) -> pd.DataFrame:
    """Without `text`, only the binned columns, each with the findings that are about it alone."""
    columns = review.ranked(list(review.columns)) if text else review.binned
    found = [review.about(each, alone=not text) for each in columns]
    summaries = [each.summary for each in columns]

    def codes(seen: list[Observation]) -> str:
        return ", ".join(dict.fromkeys(each.code for each in seen))

    def details(seen: list[Observation]) -> str:
        return " ".join(
            "(Accepted) " * (review.status(o) == "accepted") + o.finding.message for o in seen
        )

    best = [each and each.best for each in summaries]
    values = {
        "n": [each.data.n for each in columns],
        "missing": [each.data.missing for each in columns],
        "best": pd.array(best, dtype="Int64") if text else best,
        "resolution": _unconverted([each and each.resolution for each in summaries]),
        "severity": [seen[0].severity if seen else "ok" for seen in found],
        "findings": list(map(codes, found)),
        "details": list(map(details, found)),
        "kind": [each.data.kind for each in columns],
        "min": _unconverted([each and each.least.value for each in summaries]),
        "max": _unconverted([each and each.greatest.value for each in summaries]),
        "suspect": [codes([o for o in seen if review.status(o) == "suspect"]) for seen in found],
    }
    if text:
        counts = [each.data.labels and len(each.data.labels.texts) for each in columns]
        values["labels"] = pd.array(counts, dtype="Int64")
    names = pd.Index([each.name for each in columns], name="column", tupleize_cols=False)
    frame = pd.DataFrame(values, index=names)
    in_frame = {id(each) for seen in found for each in seen}
    frame.attrs["notes"] = [
        *review.opened.notes,
        *(
            f"{subject(review, each)}: " * bool(each.columns) + each.finding.message
            for each in review.observations
            if id(each) not in in_frame and not _is_reason(review, each)
        ),
        *([] if text else _about_skipped(review.skipped)),
        *about_omissions(review, review.shown_omissions),
    ]
    return frame


def _unconverted(values: list[Any]) -> Any:
    """pandas would make times of the numbers beside a time, and floats of long integers."""
    is_plain = all(each is None or isinstance(each, float) for each in values)
    return values if is_plain else pd.array(values, dtype=object)


def _is_reason(review: TableReview, seen: Observation) -> bool:
    return any(seen.message == each.data.reason for each in review.skipped)


def _about_skipped(columns: list[ColumnReview]) -> list[str]:
    names: dict[str, list[str]] = {}
    for each in columns:
        names.setdefault(each.data.reason, []).append(str(each.name))
    return [
        f"Skipped {listing(alike)}: {reason.replace('It ', 'Each ', len(alike) > 1)}"
        for reason, alike in names.items()
    ]
