"""Read a table from JSON, or from JSON Lines."""

import json
import re
from collections.abc import Collection
from functools import cache, partial
from itertools import compress, count, zip_longest
from typing import Any, NamedTuple

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._files.columns import build_reading
from knuth_widget._files.draft import Draft
from knuth_widget._files.limits import check_table
from knuth_widget._files.meter import SPLIT, UNPACKED
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.sheet import Sheet, StoredRows, as_draft
from knuth_widget._files.values.time_fields import YEAR, is_time
from knuth_widget._wording import quote

# What may stand around values: commas, a sequence's separator, comments and Markdown's fences.
_SPACE = re.compile(r"[\s,\x1e]*(?:(?://|```).*\n\s*){0,99}")
# "[s],[m]" is a header, and "[1] 2.5 3" is what R prints, so a bracket alone proves nothing.
_JSON_START = re.compile(
    r'\s*(?:(?://|```).*\n\s*){0,99}(?:\{\s*["}]|\[\s*(?:[\[{"\]]'
    r"|(?:-?\d[\d.eE+-]*|null|true|false|NaN)\s*(?:,|\](?=[ \t]*\n))))"
)


class Found(NamedTuple):
    """The names and the cells of each column. Or no names, and rows that may have them."""

    names: list[str] | None
    cells: list[list[Any]]
    #: What each row is filed under, if anything.
    keys: list[Any] | None = None


class _Numeral(float):
    """A number that remembers how it was written."""

    def __init__(self, text: str) -> None:
        self.text = text


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def read_json(text: bytes, context: ReadContext) -> Reading:
    """Read objects or arrays, one for each row, or an object with an array for each column."""
    try:
        values, lines = _parse(text.decode(), context)
        names, table, keys = _find_table(values[0] if len(values) == 1 else values, context.notes)
    except RecursionError:
        raise ValueError("the file is JSON that is nested too deeply to be a table") from None
    if not any(table):
        raise ValueError("the file is JSON with no data rows")
    if names is None:
        sheet = Sheet([list(map(_cell, row)) for row in table])
        if not sheet.rows:
            raise ValueError("the file is JSON with no values")
        return sheet.read(context, partial(_as_written, text, context, None, sheet.margin))
    check_table(len(table))
    is_lines = len(values) == len(set(lines)) == len(table[0]) > 1
    numbers = np.array(lines) if is_lines else np.arange(len(table[0])) + 1
    # Keys other than row numbers are no column of the table, but they stay with their rows.
    is_keyed = keys is not None and any(str(key) != str(at) for at, key in enumerate(keys))
    rows = cache(partial(_as_written, text, context, numbers.tolist()))
    names = [*names, *["index"] * is_keyed]
    origin = StoredRows("line" if is_lines else "record", names, numbers, rows, has_nulls=True)

    def drafts_of(kept: Ints) -> list[Draft]:
        is_kept = np.isin(numbers, kept).tolist()
        return [as_draft(list(map(_cell, compress(cells, is_kept)))) for cells in table]

    return build_reading(drafts_of, context, origin, numbers)


def _as_written(
    text: bytes, context: ReadContext, numbers: list[int] | None, margin: int = 0
) -> dict[int, list[str | None]]:
    """Each record's cells as text. The file is parsed again, since floats lose digits."""
    values, _ = _parse(text.decode(), context, _Numeral)
    names, table, keys = _find_table(values[0] if len(values) == 1 else values, [])
    columns = [*zip_longest(*table)][margin:] if names is None else [*table, keys or []]
    return {
        number: [cell if cell is None or type(cell) is str else _written(cell) for cell in row]
        for number, row in zip(numbers or count(1), zip_longest(*columns), strict=False)
    }


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_written(k)}: {_written(v)}" for k, v in value.items()) + "}"
    return value.text if isinstance(value, _Numeral) else json.dumps(value, ensure_ascii=False)


def _parse(text: str, context: ReadContext, number: type = float) -> tuple[list[Any], list[int]]:
    """The values at the top level, and the line on which each starts."""
    decoder, values, lines, start, at = json.JSONDecoder(parse_float=number), [], [1], 0, 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        context.meter.reach(at / len(text), UNPACKED, SPLIT)
        lines.append(lines[-1] + text.count("\n", start, space.end()))
        start = space.end()
        try:
            value, at = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = f"the file starts like JSON, but line {error.lineno} is not valid ({error.msg})"
            advice = "mend it, or if it is delimited text, pass "
            raise ValueError(Note(f"{cause}; {advice}", Remedy("delimiter"))) from None
        values.append(value)
    return values, lines[1:]


def _find_table(value: Any, notes: list[str]) -> Found:
    if isinstance(value, list):
        items = [item for item in value if item is not None]
        if _are_all(items, list):
            return Found(None, items)
        if not any(isinstance(item, list | dict) for item in items):
            return Found([""], [value])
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
    if isinstance(value.get("schema"), dict) and _are_all(value.get("data"), dict):
        return _find_table(value["data"], notes)
    if _are_all(rows := value.get("data", []), list) and isinstance(
        names := value.get("columns"), list
    ):
        check_table(len(names), len(rows))
        columns = [[row[at] if at < len(row) else None for row in rows] for at in range(len(names))]
        index = value.get("index")
        is_index = isinstance(index, list) and len(index) == len(rows)
        return Found(list(map(str, names)), columns, index if is_index else None)
    if _are_all(members, list) and len(set(map(len, members))) == 1:
        firsts = [cell for cells in members for cell in cells[:1]]
        is_flat = not any(isinstance(cell, list | dict) for cell in firsts)
        has_numbers = any(isinstance(cell, int | float) for cell in firsts)
        return Found(list(value), members) if is_flat or has_numbers else None
    if len(members) > 1 and not any(isinstance(each, list | dict) for each in members):
        if _are_row_numbers(value):  # A Series, whose index says nothing.
            return Found([""], [members], list(value))
        is_index = all(is_time(key) or key.isdigit() for key in value)
        return Found(["", ""], [list(value), members]) if is_index else None
    if not _are_all(members, dict):
        return None
    keys, columns, _ = _by_column([_flattened(each) for each in members])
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
        return Found(keys, columns, list(value))
    return Found(list(value), [list(cells) for cells in zip(*columns, strict=True)], keys)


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
    return Found(list(names), [[row.get(name) for row in rows] for name in names])


def _cell(value: Any) -> Any:
    if value is None or value != value:
        return ""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
