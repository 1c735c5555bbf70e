"""Read a table from JSON, or from JSON Lines."""

import json
import re
from typing import Any

import numpy as np

from knuth_widget._files.columns import build_reading
from knuth_widget._files.limits import check_table
from knuth_widget._files.messages import as_option
from knuth_widget._files.meter import SPLIT, UNPACKED
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.sheet import Sheet, as_draft
from knuth_widget._wording import quote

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
        table = _find_table(values[0] if len(values) == 1 else values, context.notes)
    except RecursionError:
        raise ValueError("the file is JSON that is nested too deeply to be a table") from None
    if not any(table.values() if isinstance(table, dict) else table):
        raise ValueError("the file is JSON with no data rows")
    if isinstance(table, list):
        sheet = Sheet([list(map(_cell, row)) for row in table])
        if not sheet.rows:
            raise ValueError("the file is JSON with no values")
        return sheet.read(context)
    check_table(len(table))
    drafts = [as_draft(list(map(_cell, cells))) for cells in table.values()]
    return build_reading(
        list(table), drafts, context, "record", np.arange(len(drafts[0].values)) + 1
    )


def _parse(text: str, context: ReadContext) -> list[Any]:
    decoder, values, at = json.JSONDecoder(), [], 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        context.meter.reach(at / len(text), UNPACKED, SPLIT)
        try:
            value, at = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise ValueError(
                f"the file starts like JSON, but line {error.lineno} is not valid ({error.msg}); "
                f"mend it, or if it is delimited text, pass {as_option('delimiter', 'CHAR')}"
            ) from None
        values.append(value)
    return values


def _find_table(value: Any, notes: list[str]) -> dict[str, list[Any]] | list[list[Any]]:
    """The columns by name, or else rows that may have their names among them."""
    if isinstance(value, list):
        items = [item for item in value if item is not None]
        if items and all(isinstance(item, list) for item in items):
            return items
        if not any(isinstance(item, list | dict) for item in items):
            return {"": value} if value else {}
        if all(isinstance(item, dict) for item in items):
            return _by_column([_flattened(item) for item in items])
        value = dict(enumerate(value))
    elif _are_all(value.get("data"), list) and isinstance(names := value.get("columns"), list):
        return _by_column([dict(zip(map(str, names), row, strict=False)) for row in value["data"]])
    elif _are_all(list(value.values()), list) and len(set(map(len, value.values()))) == 1:
        if not any(isinstance(cell, list | dict) for cells in value.values() for cell in cells[:1]):
            return {name: cells for name, cells in value.items() if cells}
    elif _are_all(list(value.values()), dict) and not any(map(_holds_array, value.values())):
        # pandas writes either columns or rows as objects. Rows are numbered, or more numerous.
        inner = _by_column([_flattened(each) for each in value.values()])
        is_numbered = [all(map(str.isdigit, keys)) for keys in (value, inner)]
        if (is_numbered[0], len(value)) > (is_numbered[1], len(inner)):
            return inner
        return {name: [each.get(key) for key in inner] for name, each in value.items()}
    arrays = {key: each for key, each in _flattened(value).items() if isinstance(each, list)}
    if not arrays:
        return _by_column([_flattened(value)])
    key = max(arrays, key=lambda key: (len(arrays[key]), key == "data"))
    notes.append(f"Read the longest array in the JSON, {quote(key)}, and nothing else.")
    return _find_table(arrays[key], notes)


def _are_all(items: Any, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(i, kind) for i in items)


def _holds_array(item: dict[str, Any]) -> bool:
    return any(isinstance(each, list) for each in item.values())


def _flattened(item: dict[Any, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, each in item.items():
        if isinstance(each, dict):
            flat.update(_flattened(each, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = each
    return flat


def _by_column(rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for row in rows for name in row)
    check_table(len(names), len(rows))
    return {name: [row.get(name) for row in rows] for name in names}


def _cell(value: Any) -> Any:
    if value is None or value != value:
        return ""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
