"""Accepting one finding alone, by a handle such as `age:point_mass[-999; 24 rows]`.

The handle is an item of `ignore=` like any other, so it outlives the review that gave it. It goes
on covering the same fault, but no other in that column, and not the same once it is far worse.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from zlib import crc32

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import printable

# A fault that was accepted may spread to this many times as many rows, as in a log that grows.
ACCEPTED_GROWTH = 2
# A longer subject is cut, and a checksum stands for the rest.
LONGEST_SUBJECT_CHARACTERS = 48

_HANDLE = re.compile(r"((?:.*:)?[a-z_]+\[.*?)(?:(?:; )?(\d+) rows?)?\]", re.DOTALL)


def parted(ignore: Any) -> tuple[Any, frozenset[str]]:
    """What `ignore=` accepts by column and code, and the handles of single findings."""
    if isinstance(ignore, Mapping | bytes) or not isinstance(ignore, Iterable):
        return ignore, frozenset()
    items = [ignore] if isinstance(ignore, str) else list(ignore)
    alone = [each for each in items if isinstance(each, str) and _HANDLE.fullmatch(each)]
    return [each for each in items if each not in alone], frozenset(alone)


def own_handle(column_and_code: str, seen: Observation, table: TableData) -> str:
    subject = printable(seen.subject or _values_of(seen, table))
    if len(subject) > LONGEST_SUBJECT_CHARACTERS:
        subject = f"{subject[:LONGEST_SUBJECT_CHARACTERS]}… {crc32(subject.encode()):08x}"
    rows = table.rows_of(seen) if seen.suspect else None
    size = "" if rows is None else f"{len(rows)} {'row' if len(rows) == 1 else 'rows'}"
    return f"{column_and_code}[{'; '.join(filter(None, [subject, size]))}]"


def _values_of(seen: Observation, table: TableData) -> str:
    """Where a finding names no values either, all that it says is its subject."""
    stretches = (
        " to ".join(dict.fromkeys(map(table.columns[seen.columns[0]].describe, ends)))
        for ends in table.places_of(seen).tolist()
        if seen.columns
    )
    return ", ".join(stretches) or f"{crc32(printable(seen.message).encode()):08x}"


def covers(accepted: str, own: str, seen: Observation) -> bool:
    """Whether a handle that was accepted takes in `seen`, whose own handle is `own`."""
    then, now = _HANDLE.fullmatch(accepted), _HANDLE.fullmatch(own)
    if then is None or now is None or then[1] != now[1]:
        return False
    growth = 1 if seen.is_stated else ACCEPTED_GROWTH
    return then[2] is None or int(now[2] or 0) <= growth * int(then[2])
