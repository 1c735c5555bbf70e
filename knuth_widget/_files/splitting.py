"""Split delimited text into rows, keeping their line numbers."""

import csv
import re
from collections.abc import Iterator

from knuth_widget._files.records import Record
from knuth_widget._wording import quote

#: Any run of spaces and tabs.
WHITESPACE = " "
#: For a file with one column: a control character that no ordinary line contains.
NO_DELIMITER = "\x1f"


def records(
    text: str, delimiter: str, first_number: int = 1, *, check_quotes: bool = False
) -> Iterator[Record]:
    """Yield rows lazily, so that looking at the start of a large file is cheap."""
    lines: Iterator[str] = (line[0] for line in re.finditer(r".*\n", text))
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    # A comment is free text, so a quote in it must not swallow the lines that follow.
    lines = (
        line.replace('"', "'") if line.startswith("# ") and not check_quotes else line
        for line in lines
    )
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=check_quotes)
    while True:
        number = first_number + reader.line_num
        try:
            yield Record(number, [cell.strip() for cell in next(reader)])
        except StopIteration:
            return
        except csv.Error:
            # Text after a closing quote is harmless while the record stays on one line.
            if check_quotes and first_number + reader.line_num == number + 1:
                continue
            line = text.split("\n", number - first_number + 1)[number - first_number]
            raise ValueError(
                f"line {number} ({quote(line)}) has a quote that is not closed where its field "
                "ends, or a field of over 128 kB; mend that line"
            ) from None
