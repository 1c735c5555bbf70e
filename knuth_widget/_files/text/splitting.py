"""Split delimited text into records, keeping their line numbers."""

import csv
import re
from collections.abc import Iterator

from knuth_widget._files.layout.cells import Record
from knuth_widget._files.limits import MOST_COLUMNS, check_table
from knuth_widget._files.values.missing import MISSING
from knuth_widget._wording import quote

#: Any run of spaces and tabs.
WHITESPACE = " "
#: For a file with one column: a control character that no ordinary line contains.
NO_DELIMITER = "\x1f"


def lines_of(text: str, start: int = 0) -> Iterator[str]:
    """Yield lines lazily, each with its line end, so that the start of a large file is cheap."""
    while end := text.find("\n", start) + 1:
        yield text[start:end]
        start = end


def records(
    text: str,
    delimiter: str,
    first_number: int = 1,
    *,
    start: int = 0,
    missing: frozenset[str] = MISSING,
    check_quotes: bool = False,
) -> Iterator[Record]:
    """Yield the records from the character `start` on."""
    lines = (_prepared(line, delimiter, check_quotes) for line in lines_of(text, start))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=check_quotes)
    while True:
        number = first_number + reader.line_num
        try:
            yield Record(number, next(reader), missing)
        except StopIteration:
            return
        except csv.Error:
            # Text after a closing quote is harmless while the record stays on one line.
            if check_quotes and first_number + reader.line_num == number + 1:
                continue
            line = text[start:].split("\n", number - first_number + 1)[number - first_number]
            raise ValueError(
                f"line {number} ({quote(line[:200])}) has a quote that is not closed where its "
                "field ends, or a field of over 128 kB; mend that line"
            ) from None


def _prepared(line: str, delimiter: str, check_quotes: bool) -> str:
    if len(line) > MOST_COLUMNS:
        check_table(len(line.split(delimiter.strip(" ") or None, MOST_COLUMNS)))
    if delimiter == WHITESPACE:
        line = line.replace("\t", " ").strip(" \n") + "\n"
        # Names between bars, above values that have none, are a comment like any other.
        line = re.sub(r"^\|(?=[^\n]*\|)", "# ", line)
        line = line.replace("|", " ").rstrip() + "\n" if line.startswith("# ") else line
    # A comment is free text, so a quote in it must not swallow the lines that follow.
    return line.replace('"', "'") if line.startswith("# ") and not check_quotes else line
