"""`against=`: earlier deliveries, each as its JSON report tells of it."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from knuth_widget._diagnosis.profile.reference import UNNAMED, Reference
from knuth_widget._files import Note
from knuth_widget._review.history.stored_report import as_reference, decoded, is_report
from knuth_widget._review.index_levels import index_levels
from knuth_widget._review.open_table import OpenTable, open_table
from knuth_widget._review.reports.json_report import as_document
from knuth_widget._review.result import TableReview
from knuth_widget._review.running import review_table
from knuth_widget._wording import listing, quote
from knuth_widget._writing import real_path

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
        is_path = _is_path(each)
        try:
            document = _document(each, is_path, read_options, {"key": key, "order": order})
            references.append(as_reference(document, Path(each).name if is_path else ""))
        except (ValueError, TypeError, OSError) as error:
            which = repr(os.fspath(each)) if is_path else f"number {number}" * (len(given) > 1)
            kind = type(error) if isinstance(error, OSError | TypeError) else ValueError
            opening = f"Cannot use the reference{f' {which}'.rstrip()}. "
            raise kind(Note(opening, Note.of(error))) from None
    return references


def refuse_unrelated(references: Sequence[Reference], opened: OpenTable) -> None:
    names = set(map(str, opened.table.names))
    for reference in references:
        which = "" if reference.title == UNNAMED else f" {quote(reference.title)}"
        if names.isdisjoint(each.name for each in reference.columns):
            had = listing([quote(each.name) for each in reference.columns]) or "none"
            raise ValueError(
                f"The reference{which} shares no column with the table. Its columns are {had}."
            )
        if reference.rows == 0:
            raise ValueError(f"The reference{which} has no rows, so there is nothing to compare.")


def data_files(against: Sequence[Any]) -> list[Path]:
    """A report may be written over by the next, but a table may not."""
    paths = (real_path(each) for each in against if _is_path(each))
    return [each for each in paths if not is_report(_stored(each))]


def _is_path(given: Any) -> bool:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and not _is_json(given))


def _is_json(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("{") and '"' in text


def _document(
    given: Any, is_path: bool, read_options: Mapping[str, Any], named: dict[str, Any]
) -> Any:
    result = getattr(given, "__dict__", {}).get("_result", given)
    if isinstance(result, TableReview):
        return as_document(result)
    if isinstance(given, str) and not is_path:
        return decoded(given)
    stored = _stored(Path(given).expanduser()) if is_path else given
    if is_report(stored):
        return stored
    if (np.isscalar(given) and not is_path) or given is None:
        raise TypeError(f"It must be a table, a path, a review or a report, not {quote(given)}.")
    opened = open_table(given, may_lack_columns=True, **(read_options if is_path else {}))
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
        return decoded(content)
    except ValueError:
        if "".join(text.split()).startswith('{"format":'):
            raise
        return None  # JSON Lines, which the reader of tables knows.
