"""What the user says of a table (`ignore`, `limits`, `key`, `order`), checked against its names."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from difflib import get_close_matches
from typing import Any

from knuth_widget._diagnosis.registry import declared
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._input.tables import Table
from knuth_widget._review.accepting import parted
from knuth_widget._review.result import Accepted
from knuth_widget._wording import quote

# Seconds since 1970, as floats, still tell this from nothing.
LAST_MOMENT_SECONDS = 1e-6
_NUMBER = r"[-+]?(?:[\d.]+(?:[eE][-+]?\d+)?|inf)"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def checked_code(code: Any, *more: str) -> str:
    if not isinstance(code, str) or code not in (*more, *declared()):
        choices = ", ".join([*more, *sorted(declared())])
        raise ValueError(f"No finding has the code {quote(code)}. Choose from {choices}.")
    return code


def positions_of(table: Table, name: Any) -> list[int]:
    """Of the columns with this name, or whose name reads so, as 3 does for "3"."""
    if isinstance(name, str) and not any(str(each) == name == each for each in table.names):
        name = next((each for each in table.names if str(each) == name), name)
    return table.matches(name)


def read_ignore(ignore: Any, table: Table) -> Accepted:
    """A finding that is named need not occur, or mending the data would break the pipeline."""
    accepted: set[tuple[int | None, str]] = set()
    for name, code in map(named_by, ignored_items(ignore)):
        positions = [None] if name is None else positions_of(table, name)
        accepted |= {(position, code) for position in positions}
    return frozenset(accepted)


def named_by(item: Any) -> tuple[Any, str]:
    """The column, if any, and the code in one item of `ignore=`."""
    # The handle of one finding alone names its column itself, and matches nothing if that has gone.
    if isinstance(item, str) and (item in declared() or parted([item])[1]):
        return None, item
    # No code has a colon, so a name may.
    pair = item.rsplit(":", 1) if isinstance(item, str) else item
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        alike = get_close_matches(str(item), declared(), 1, 0.8) or ["duplicates"]
        raise ValueError(
            f"Cannot ignore {quote(item)}. Write COLUMN:CODE, as in 'age:heaped', "
            f"or a code alone, as in {alike[0]!r}."
        )
    code = checked_code(pair[1])
    if declared()[code].is_of_table:
        raise ValueError(f"The finding {code!r} belongs to no column. Ignore {code!r} alone.")
    return pair[0], code


def ignored_items(ignore: Any) -> Iterator[Any]:
    if isinstance(ignore, Mapping):
        for name, codes in ignore.items():
            yield from ((name, code) for code in ignored_items(codes))
    elif isinstance(ignore, Iterable) and not isinstance(ignore, str | bytes):
        yield from ignore
    elif ignore is not None:
        yield ignore


def read_columns(
    option: str, names: Any, table: Table, levels: list[ColumnData]
) -> tuple[int, ...] | None:
    """`key=` or `order=`: one name, or a list of them. Each may be that of a level of the index."""
    if names is None:
        return None
    is_one = not isinstance(names, list | tuple) or (type(names) is tuple and names in table.names)
    listed = [names] if is_one else names
    if not listed:
        raise ValueError(f"{option} must name at least one column.")

    def find(name: Any) -> list[int]:
        is_column = name in table.names
        in_index = [each.position for each in levels if each.name == name and not is_column]
        return in_index or positions_of(table, name)

    try:
        return tuple(dict.fromkeys(at for name in listed for at in find(name)))
    except ValueError as error:
        raise ValueError(f"{option}: {error}") from None


def limits_in(text: str) -> tuple[Any, Any] | None:
    """Those of `0..110` or `2024-01-01..`. Between numbers a colon or a comma serves too."""
    found = re.fullmatch(r"([^=]*?)\.\.([^=.][^=]*|\.\d+|)", text) or re.fullmatch(
        rf"({_NUMBER}|)[:,]({_NUMBER}|)", text
    )
    ends = [each.strip() for each in found.groups()] if found else []
    if not any(ends):
        return None
    low, high = (
        (int if end.lstrip("+-").isdigit() else float)(end)
        if re.fullmatch(_NUMBER, end)
        else end or None
        for end in ends
    )
    return low, high


def name_limits(limits: Any, table: Table) -> dict[int, tuple[Any, Any]]:
    """The pairs as given, by position. What they mean depends on what the column holds."""
    if not isinstance(limits, Mapping | None):
        raise TypeError(f"limits must be like {{'age': (0, 110)}}, not {quote(limits)}.")
    named: dict[int, tuple[Any, Any]] = {}
    for name, pair in (limits or {}).items():
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise TypeError(
                f"The limits of {quote(name)} must be a pair (low, high), not {quote(pair)}. "
                "Either end may be None."
            )
        named |= dict.fromkeys(positions_of(table, name), (pair[0], pair[1]))
    return named


def _is_a_day(end: Any) -> bool:
    """As an upper limit, a date with no time allows the whole of that day."""
    return type(end) is date or (isinstance(end, str) and bool(_DAY.fullmatch(end.strip())))


def settle_limits(column: ColumnData, pair: tuple[Any, Any]) -> tuple[float, float]:
    """In the terms of `column.numbers`."""
    domain, option = column.domain, f"limits[{quote(column.name)}]"
    if domain is None:
        return -math.inf, math.inf

    def number(end: Any, default: float) -> float:
        if end is None or (isinstance(end, float) and math.isinf(end)):
            return default if end is None else end
        position = domain.position(option, end)
        return position / domain.ticks_per_second if domain.time else position

    low, high = number(pair[0], -math.inf), number(pair[1], math.inf)
    if domain.time == "date" and _is_a_day(pair[1]):
        high += DAY_SECONDS - LAST_MOMENT_SECONDS
    if low > high:
        raise ValueError(
            f"The limits of {quote(column.name)} must have low at or below high, not {quote(pair)}."
        )
    return low, high
