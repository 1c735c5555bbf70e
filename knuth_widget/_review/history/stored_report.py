"""A JSON report read back as a reference. It may be old, or edited, so every value is checked."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.reference import (
    UNNAMED,
    Course,
    Holds,
    PastColumn,
    PastFinding,
    Reference,
)
from knuth_widget._review.reports.json_report import JSON_FORMAT
from knuth_widget._wording import quote

# No table has more rows, and sums of such counts stay within 64 bits.
_MOST_ROWS = 10**15
# The offset of a date before standard time has seconds, which pandas does not read.
_OFFSET = re.compile(r"(.*T[\d:.]+)([-+])(\d\d):(\d\d)(?::(\d\d))?")


def decoded(content: str | bytes) -> Any:
    try:
        return json.loads(content.lstrip("\ufeff") if isinstance(content, str) else content)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"It is a damaged report: {error}.") from None


def is_report(value: Any) -> bool:
    """Of any format. In a table, "format" would name a column and not a number."""
    return isinstance(value, Mapping) and (
        isinstance(value.get("format"), int) or {"columns", "skipped", "notes"} <= value.keys()
    )


def as_reference(document: Any, title: str = "") -> Reference:
    if not is_report(document):
        raise ValueError("It is JSON, but not a report of knuth-widget.")
    if (number := document.get("format", "none")) != JSON_FORMAT:
        raise ValueError(f"It has format {number}, and this knuth-widget reads {JSON_FORMAT}.")
    try:
        binned = [_binned(each) for each in document["columns"]]
        counted = [(each.n or 0) + (each.missing or 0) for each in binned]
        rows = _count(document["rows"]) if "rows" in document else max(counted, default=None)
        text = {each["position"]: each for each in document.get("text_columns", ())}
        skipped = [
            _skipped(each, text.get(each.get("position")), rows) for each in document["skipped"]
        ]
        columns = sorted(
            zip([*document["columns"], *document["skipped"]], [*binned, *skipped], strict=True),
            key=lambda pair: pair[0].get("position", 0),
        )
        for each in document.get("relations", ()):
            _check_relation(each)
        findings, faults = _findings(document), defaultdict(set)
        for each in (each for each in findings if each.was_fault):
            for name in each.columns:
                faults[name].add(each.code)
        return Reference(
            title or str(document.get("file") or UNNAMED),
            rows,
            tuple(replace(each, faults=frozenset(faults[each.name])) for _, each in columns),
            findings,
            {name: list(document[name]) for name in ("relations",) if name in document},
            str(document.get("reason") or ""),
        )
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"It is a damaged report: {cause}.") from None


def _count(value: Any) -> int:
    if not 0 <= _real(value) <= _MOST_ROWS:
        raise ValueError(f"{quote(value)} is no count")
    return int(value)


def _real(value: Any) -> float:
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"{quote(value)} is no number")
    return float(value)


def _seconds(date: str) -> float:
    """Since 1970, in UTC."""
    found = _OFFSET.fullmatch(date)
    local, sign, *parts = found.groups("0") if found else (date, "+", "0", "0", "0")
    offset = int(f"{sign}1") * (3600 * int(parts[0]) + 60 * int(parts[1]) + int(parts[2]))
    since = np.datetime64(local, "us") - np.datetime64(0, "us")
    return _real(float(since / np.timedelta64(1, "s"))) - offset


def _holds(column: Mapping[str, Any], otherwise: tuple[Holds, ...]) -> tuple[Holds, ...]:
    return (column["holds"],) if column.get("holds") in get_args(Holds) else otherwise


def _binned(column: Mapping[str, Any]) -> PastColumn:
    holds: tuple[Holds, ...] = ("numbers", "dates", "durations")
    ends = distribution = None
    if "min" in column or "max" in column:
        is_date = isinstance(column["min"], str)
        holds = ("dates",) if is_date else ("numbers", "durations")
        least, greatest = sorted(
            map(_seconds if is_date else _real, [column["min"], column["max"]])
        )
        ends = (least, greatest)
    if "histogram" in column:
        bins = column["histogram"]
        low, high = (np.array([*map(_real, bins[each])]) for each in ("low", "high"))
        counts = np.array([*map(_count, bins["counts"])], dtype=np.int64)
        is_whole = len(low) == len(high) == len(counts) and all(low <= high)
        if not (is_whole and ends and counts.any() and column["n"]):
            raise ValueError(f"the histogram of {quote(column['name'])} is not whole")
        distribution = Distribution(low, high, counts)
    return PastColumn(
        str(column["name"]),
        _holds(column, holds),
        str(column.get("kind")),
        _count(column["n"]),
        _count(column["missing"]),
        ends,
        abs(_real(column["resolution"])) if column["resolution"] else None,
        distribution,
        distinct=_count(column["distinct"]) if column.get("distinct") else None,
        is_running=bool(column.get("running")),
        course=Course(*map(_real, column["course"])) if column.get("course") else None,
    )


def _skipped(
    column: Mapping[str, Any], text: Mapping[str, Any] | None, rows: int | None
) -> PastColumn:
    name, is_empty = str(column["name"]), "no values" in column["reason"].lower()
    # Earlier releases also skipped text that is mostly numbers or dates.
    anything = tuple(each for each in get_args(Holds) if each != "nothing")
    holds = _holds(column, ("nothing",) if is_empty else anything)
    if text is None:
        n, missing = (0, rows) if holds == ("nothing",) else (None, None)
        return PastColumn(name, holds, n=n, missing=missing)
    labels = {str(label): _count(count) for label, count in text["labels"].items() if count}
    if not sum(labels.values()) <= _count(text["n"]) > 0:
        raise ValueError(f"the labels of {quote(name)} do not add up")
    return PastColumn(
        name,
        holds,
        str(text["kind"]),
        _count(text["n"]),
        _count(text["missing"]),
        labels=labels,
        distinct=_count(text["distinct"]),
        is_running=bool(text["running"]),
        digits=_count(text.get("digits") or 0),
    )


def _check_relation(entry: Mapping[str, Any]) -> None:
    """A kind that a later release wrote is passed over."""
    kind, names = entry["kind"], entry["columns"]
    is_whole = isinstance(names, list) and all(isinstance(each, str) for each in [kind, *names])
    if kind in ("sum", "product"):
        signs = [*map(_real, entry["signs"])]
        is_whole &= len(names) == len(signs) + 1 > 1 and {*signs} <= {1, -1}
        is_whole &= isinstance(entry["exact"], bool) and math.isfinite(entry["constant"])
    elif kind == "line":
        is_whole &= all(math.isfinite(entry[each]) for each in ("slope", "intercept", "reach"))
        is_whole &= len(names) in (2, 3) and [*map(type, entry["log"])] == [bool, bool]
    elif kind == "shares":
        is_whole &= len(names) > 1 and entry["whole"] in (1, 100)
    elif kind == "order":
        is_whole &= len(names) == 2
    if not (is_whole and _count(entry["broken"]) < _count(entry["rows"])):
        raise ValueError(f"the relation of {quote(names)} is not whole")


def _findings(document: Mapping[str, Any]) -> tuple[PastFinding, ...]:
    if "all_findings" in document:
        return tuple(
            PastFinding(
                str(each["code"]),
                tuple(map(str, each["columns"])),
                bool(each["suspect"] or each["accepted"] or each["known"]),
                None if each["rows"] is None else _count(each["rows"]),
                tuple(map(tuple, np.reshape([*map(_real, each["values"])], (-1, 2)).tolist())),
                str(each["subject"]) if "subject" in each else None,
            )
            for each in document["all_findings"]
        )
    parts = [
        ((), document),
        *(((str(c["name"]),), c) for c in (*document["columns"], *document["skipped"])),
    ]
    return tuple(
        PastFinding(str(each["code"]), names, each["severity"] == "warning")
        for names, part in parts
        for each in part.get("findings", ())
    )
