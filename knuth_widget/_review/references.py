"""`against=`: earlier deliveries, each as its JSON report tells of it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.reference import (
    UNNAMED,
    Course,
    Holds,
    PastColumn,
    PastFinding,
    Reference,
)
from knuth_widget._review.index_levels import index_levels
from knuth_widget._review.open_table import open_table
from knuth_widget._review.reports.json_report import JSON_FORMAT, as_document
from knuth_widget._review.result import TableReview
from knuth_widget._review.running import review_table
from knuth_widget._wording import quote

# A report says what it is within its first bytes, in whatever order its keys were written.
_GLANCE_BYTES = 64
_MOST_REPORT_BYTES = 200_000_000


def read_references(
    against: Any, read_options: Mapping[str, Any], key: Any = None, order: Any = None
) -> list[Reference]:
    """A table or a file is reviewed first, with the same options as the new one."""
    given = list(against) if isinstance(against, list | tuple) else [against]
    if not given:
        raise ValueError("against is an empty list. Give at least one reference, or None.")
    references = []
    for number, each in enumerate(given, 1):
        is_path = isinstance(each, os.PathLike) or (isinstance(each, str) and not _is_json(each))
        title = Path(each).name if is_path else ""
        try:
            document = _document(each, is_path, read_options, {"key": key, "order": order})
            named = title or document.get("file") or UNNAMED
            references.append(_parse(document, named))
        except (ValueError, TypeError, OSError) as error:
            which = quote(os.fspath(each)) if is_path else f"number {number}" * (len(given) > 1)
            kind = type(error) if isinstance(error, OSError | TypeError) else ValueError
            raise kind(f"Cannot use the reference{f' {which}'.rstrip()}. {error}") from None
    return references


def _is_json(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("{") and '"' in text


def _is_report(value: Any) -> bool:
    return (
        isinstance(value, Mapping)
        and isinstance(value.get("format"), int)
        and {"columns", "skipped"} <= value.keys()
    )


def _document(
    given: Any, is_path: bool, read_options: Mapping[str, Any], named: dict[str, Any]
) -> Mapping[str, Any]:
    result = getattr(given, "__dict__", {}).get("_result", given)
    if isinstance(result, TableReview):
        return as_document(result)
    if is_path:
        stored = _stored(Path(given).expanduser())
    else:
        stored = _decoded(given) if isinstance(given, str) else given
    if _is_report(stored):
        return dict(stored)
    if isinstance(given, str) and not is_path:
        raise ValueError("It is JSON, but not a report of knuth-widget.")
    if (np.isscalar(given) and not is_path) or given is None:
        raise TypeError(f"It must be a table, a path, a review or a report, not {quote(given)}.")
    opened = open_table(given, **(read_options if is_path else {}))
    names = [*opened.table.names, *(each.name for each in index_levels(opened.frame))]
    usable = {
        option: each
        for option, each in named.items()
        if each in names or (isinstance(each, list | tuple) and all(n in names for n in each))
    }
    return as_document(review_table(opened, key=usable.get("key"), order=usable.get("order")))


def _stored(path: Path) -> Any:
    """What a file of JSON holds, if it may be a report. PowerShell's `>` writes UTF-16."""
    if not path.is_file() or path.stat().st_size > _MOST_REPORT_BYTES:
        return None
    with path.open("rb") as file:
        start = file.read(_GLANCE_BYTES)
        text = start.decode(json.detect_encoding(start), errors="ignore")
        if not _is_json(text):
            return None
        content = start + file.read()
    try:
        return _decoded(content)
    except ValueError:
        if "".join(text.split()).startswith('{"format":'):
            raise
        return None  # JSON Lines, which the reader of tables knows.


def _decoded(content: str | bytes) -> Any:
    try:
        return json.loads(content.lstrip("\ufeff") if isinstance(content, str) else content)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"It is a damaged report: {error}.") from None


def _parse(document: Mapping[str, Any], title: str) -> Reference:
    if document["format"] != JSON_FORMAT:
        raise ValueError(
            f"It has format {document['format']}, and this knuth-widget reads {JSON_FORMAT}."
        )
    try:
        binned = [_binned(each) for each in document["columns"]]
        counted = [(each.n or 0) + (each.missing or 0) for each in binned]
        rows = int(document["rows"]) if "rows" in document else max(counted, default=None)
        text = {each["position"]: each for each in document.get("text_columns", ())}
        skipped = [
            _skipped(each, text.get(each.get("position")), rows) for each in document["skipped"]
        ]
        columns = sorted(
            zip([*document["columns"], *document["skipped"]], [*binned, *skipped], strict=True),
            key=lambda pair: pair[0].get("position", 0),
        )
        return Reference(title, rows, tuple(c for _, c in columns), _findings(document), document)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"It is a damaged report: {cause}.") from None


def _binned(column: Mapping[str, Any]) -> PastColumn:
    ends = [column[each] for each in ("min", "max") if each in column]
    holds: tuple[Holds, ...] = ("numbers", "dates", "durations")
    if ends:
        holds = ("dates",) if isinstance(ends[0], str) else ("numbers", "durations")
    distribution = None
    if "histogram" in column:
        low, high, counts = (
            np.array(column["histogram"][each], dtype=np.float64)
            for each in ("low", "high", "counts")
        )
        if not (low.ndim == 1 and low.shape == high.shape == counts.shape and counts.sum() > 0):
            raise ValueError(f"the histogram of {quote(column['name'])} is not whole")
        distribution = Distribution(low, high, counts.astype(np.int64))
    return PastColumn(
        str(column["name"]),
        (column["holds"],) if "holds" in column else holds,
        column.get("kind"),
        int(column["n"]),
        int(column["missing"]),
        (_number(ends[0]), _number(ends[1])) if ends else None,
        column["resolution"] and float(column["resolution"]),
        distribution,
        is_running=bool(column.get("running")),
        course=Course(*map(float, column["course"])) if column.get("course") else None,
    )


def _number(end: Any) -> float:
    return float(pd.Timestamp(end).timestamp() if isinstance(end, str) else end)


def _skipped(
    column: Mapping[str, Any], text: Mapping[str, Any] | None, rows: int | None
) -> PastColumn:
    name, reason = str(column["name"]), column["reason"]
    holds: tuple[Holds, ...]
    if "holds" in column:
        holds = (column["holds"],)
    elif "no values" in reason.lower():
        holds = ("nothing",)
    else:
        # Earlier releases also skipped text that is mostly numbers or dates.
        holds = ("text", "true and false", "numbers", "dates", "durations", "other")
    if text is None:
        is_empty = holds == ("nothing",)
        return PastColumn(
            name, holds, n=0 if is_empty else None, missing=rows if is_empty else None
        )
    return PastColumn(
        name,
        holds,
        text["kind"],
        int(text["n"]),
        int(text["missing"]),
        labels={str(label): int(count) for label, count in text["labels"].items()},
        distinct=int(text["distinct"]),
        is_running=bool(text["running"]),
    )


def _findings(document: Mapping[str, Any]) -> tuple[PastFinding, ...]:
    if "all_findings" in document:
        return tuple(
            PastFinding(
                each["code"],
                tuple(each["columns"]),
                bool(each["suspect"] or each["accepted"] or each["known"]),
                each["rows"] and int(each["rows"]),
                tuple((float(a), float(b)) for a, b in np.reshape(each["values"], (-1, 2))),
            )
            for each in document["all_findings"]
        )
    parts = [
        ((), document),
        *(((str(c["name"]),), c) for c in (*document["columns"], *document["skipped"])),
    ]
    return tuple(
        PastFinding(each["code"], names, each["severity"] == "warning")
        for names, part in parts
        for each in part.get("findings", ())
    )
