"""Split delimited text into records, keeping their line numbers."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import Any

from knuth_widget._files.layout.cells import Record
from knuth_widget._files.limits import MOST_COLUMNS, check_table
from knuth_widget._files.values.missing import MISSING
from knuth_widget._wording import quote

#: Any run of spaces and tabs.
WHITESPACE = " "
#: For a file with one column: a control character that no ordinary line contains.
NO_DELIMITER = "\x1f"
# The search for the first row stops after this many lines, so a file of empty lines is quick.
MOST_PREAMBLE_LINES = 200_000


def lines_of(text: bytes, start: int = 0) -> Iterator[str]:
    """Yield lines lazily, each with its line end, so that the start of a large file is cheap."""
    while end := text.find(b"\n", start) + 1:
        yield text[start:end].decode()
        start = end


def records(
    lines: Iterable[str], delimiter: str, missing: frozenset[str] = MISSING
) -> Iterator[Record]:
    """Yield the records of the first lines of a file, where comments may stand."""
    seen: list[str] = []

    def prepared(line: str) -> str:
        seen.append(line)
        if delimiter == WHITESPACE:
            # Astronomy's IPAC tables have names between bars. Those are read as a comment.
            line = re.sub(r"^\|(?=[^\n]*\|)", "# ", line.lstrip(" \t"))
            line = line.replace("|", " ") if line.startswith("# ") else line
        # A comment is free text, so a quote in it must not swallow the lines that follow.
        return line.replace('"', "'") if line.startswith("# ") and line.count('"') % 2 else line

    reader = split(map(prepared, lines), delimiter)
    try:
        for fields in reader:
            yield Record(reader.line_num - len(seen) + 1, fields, missing)
            seen.clear()
    except csv.Error:
        raise unclosed_quote(reader.line_num - len(seen) + 1, seen[0]) from None


def split(
    lines: Iterable[str], delimiter: str, *, strict: bool = False, skips_spaces: bool = True
) -> Any:
    """A reader of each record's fields. Its `line_num` counts the lines that it has taken."""

    def prepared(line: str) -> str:
        if len(line) > MOST_COLUMNS:
            check_table(len(line.split(delimiter.strip(" ") or None, MOST_COLUMNS)))
        return line.replace("\t", " ").strip(" \n") + "\n" if delimiter == WHITESPACE else line

    return csv.reader(
        map(prepared, lines), delimiter=delimiter, skipinitialspace=skips_spaces, strict=strict
    )


def unclosed_quote(number: int, line: str) -> ValueError:
    return ValueError(
        f"line {number} ({quote(line[:200].rstrip())}) has a quote that is not closed where its "
        "field ends, or a field of over 128 kB; mend that line"
    )
