"""Split delimited text into records, keeping their line numbers."""

import importlib.util
import re
from collections.abc import Iterable, Iterator
from typing import Any

from knuth_widget._files.layout.cells import Record
from knuth_widget._files.limits import MOST_BYTES
from knuth_widget._files.values.missing import MISSING

#: Any run of spaces and tabs.
WHITESPACE = " "
#: For a file with one column: a control character that no ordinary line contains.
NO_DELIMITER = "\x1f"
# The search for the first row stops after this many lines, so a file of empty lines is quick.
MOST_PREAMBLE_LINES = 200_000
#: Excel's way to declare the delimiter.
SEP_LINE = re.compile(rb'"?sep=([ -~\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)


def _unlimited_csv() -> Any:
    """Python's reader stops at a cell of 128 kB. This copy of it leaves that limit to others."""
    spec: Any = importlib.util.find_spec("_csv")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(MOST_BYTES)
    return module


csv = _unlimited_csv()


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
    for fields in reader:
        yield Record(reader.line_num - len(seen) + 1, fields, missing)
        seen.clear()


def split(
    lines: Iterable[str], delimiter: str, *, strict: bool = False, skips_spaces: bool = True
) -> Any:
    """A reader of each record's fields. Its `line_num` counts the lines that it has taken."""
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=skips_spaces, strict=strict)


def quoted(cell: str, delimiter: str | None = None) -> str:
    """The cell as a field. Given a `delimiter`, it is in quotes only if it needs them."""
    is_plain = delimiter and not any(mark in cell for mark in f'{delimiter}"\r\n')
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'
