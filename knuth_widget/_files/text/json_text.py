"""Read a table from JSON, or from JSON Lines."""

import json
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from knuth_widget._files.columns import build_reading
from knuth_widget._files.limits import check_table
from knuth_widget._files.meter import SPLIT, UNPACKED
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.sheet import Sheet, StoredRows, as_draft
from knuth_widget._files.values.time_fields import YEAR, is_time
from knuth_widget._wording import quote

# The names and the cells of each column. Or no names, and rows that may have them among them.
Found = tuple[list[str] | None, list[list[Any]]]

# What may stand around values: commas, a sequence's separator, comments and Markdown's fences.
_SPACE = re.compile(r"[\s,\x1e]*(?:(?://|```).*\n\s*){0,99}")
# "[s],[m]" is a header, and "[1] 2.5 3" is what R prints, so a bracket alone proves nothing.
_JSON_START = re.compile(
    r'\s*(?:(?://|```).*\n\s*){0,99}(?:\{\s*["}]|\[\s*(?:[\[{"\]]'
    r"|(?:-?\d[\d.eE+-]*|null|true|false|NaN)\s*(?:,|\](?=[ \t]*\n))))"
)


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def read_json(text: str, context: ReadContext) -> Reading:
    """Read objects or arrays, one for each row, or an object with an array for each column."""
    try:
        values = _parse(text, context)
        names, table = _find_table(values[0] if len(values) == 1 else values, context.notes)
    except RecursionError:
        raise ValueError("the file is JSON that is nested too deeply to be a table") from None
    if not any(table):
        raise ValueError("the file is JSON with no data rows")
    if names is None:
        sheet = Sheet([list(map(_cell, row)) for row in table])
        if not sheet.rows:
            raise ValueError("the file is JSON with no values")
        return sheet.read(context)
    check_table(len(table))
    columns = [list(map(_cell, cells)) for cells in table]
    if context.stored_rows is not None:
        context.stored_rows.update(enumerate([names, *zip(*columns, strict=True)]))
    drafts = list(map(as_draft, columns))
    origin = StoredRows("record", dict(enumerate(zip(*columns, strict=True), start=1)))
    return build_reading(names, drafts, context, origin, np.arange(len(table[0])) + 1)


def _parse(text: str, context: ReadContext) -> list[Any]:
    decoder, values, at = json.JSONDecoder(), [], 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        context.meter.reach(at / len(text), UNPACKED, SPLIT)
        try:
            value, at = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            cause = f"the file starts like JSON, but line {error.lineno} is not valid ({error.msg})"
            advice = "mend it, or if it is delimited text, pass "
            raise ValueError(Note(f"{cause}; {advice}", Remedy("delimiter"))) from None
        values.append(value)
    return values


def _find_table(value: Any, notes: list[str]) -> Found:
    if isinstance(value, list):
        items = [item for item in value if item is not None]
        if _are_all(items, list):
            return None, items
        if not any(isinstance(item, list | dict) for item in items):
            return [""], [value]
        if _are_all(items, dict):
            return _by_column([_flattened(item) for item in items])
        value = dict(enumerate(value))
    elif found := _from_object(value, notes):
        return found
    arrays = {key: each for key, each in _flattened(value).items() if isinstance(each, list)}
    if not arrays:
        notes.append("The JSON is a single object, which was read as one row.")
        return _by_column([_flattened(value)])
    key = max(arrays, key=lambda key: (len(arrays[key]), key == "data"))
    notes.append(f"Read the longest array in the JSON, {quote(key)}, and nothing else.")
    return _find_table(arrays[key], notes)


def _from_object(value: dict[str, Any], notes: list[str]) -> Found | None:
    """The table, if the object as a whole is one in an arrangement that pandas writes."""
    members = list(value.values())
    if _are_all(rows := value.get("data", []), list) and isinstance(
        names := value.get("columns"), list
    ):
        check_table(len(names), len(rows))
        columns = [[row[at] if at < len(row) else None for row in rows] for at in range(len(names))]
        return list(map(str, names)), columns
    if _are_all(members, list) and len(set(map(len, members))) == 1:
        firsts = [cell for cells in members for cell in cells[:1]]
        is_flat = not any(isinstance(cell, list | dict) for cell in firsts)
        has_numbers = any(isinstance(cell, int | float) for cell in firsts)
        return (list(value), members) if is_flat or has_numbers else None
    if len(members) > 1 and not any(isinstance(each, list | dict) for each in members):
        if _are_row_numbers(value):  # A Series, whose index says nothing.
            return [""], [members]
        is_index = all(is_time(key) or key.isdigit() for key in value)
        return (["", ""], [list(value), members]) if is_index else None
    if not _are_all(members, dict):
        return None
    keys, columns = _by_column([_flattened(each) for each in members])
    assert keys is not None
    is_outer, is_inner = _are_row_numbers(value), _are_row_numbers(keys)
    has_arrays = [any(isinstance(cell, list) for cell in each.values()) for each in members]
    is_even = len({frozenset(each) for each in members}) == 1
    if any(has_arrays) and not (is_outer or is_inner or (is_even and not all(has_arrays))):
        return None
    # Either the columns or the rows are objects. Rows are numbered, or else more numerous.
    are_rows = (is_outer, len(value)) > (is_inner, len(keys))
    if is_outer == is_inner and keys:
        notes.append(
            f"The outer keys of the JSON, such as {quote(next(iter(value)))}, were taken for "
            f"{'rows' if are_rows else 'columns'}, and the inner ones, such as {quote(keys[0])}, "
            f"for {'columns' if are_rows else 'rows'}."
        )
    if are_rows:
        return keys, columns
    return list(value), [list(cells) for cells in zip(*columns, strict=True)]


def _are_row_numbers(keys: Collection[str]) -> bool:
    """Years are as likely to name columns."""
    return all(map(str.isdigit, keys)) and not all(map(YEAR.fullmatch, keys))


def _are_all(items: Any, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(i, kind) for i in items)


def _flattened(item: dict[Any, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, each in item.items():
        if isinstance(each, dict):
            flat.update(_flattened(each, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = each
    return flat


def _by_column(rows: list[dict[str, Any]]) -> Found:
    names = dict.fromkeys(name for row in rows for name in row)
    check_table(len(names), len(rows))
    return list(names), [[row.get(name) for row in rows] for name in names]


def _cell(value: Any) -> Any:
    if value is None or value != value:
        return ""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
