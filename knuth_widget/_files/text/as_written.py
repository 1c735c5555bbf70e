"""The cells of a table in delimited text exactly as the file has them, to write them out again."""

import re
from dataclasses import dataclass

from knuth_widget._files.reading import ReadContext
from knuth_widget._files.text.delimited import find_rows, has_row_names, read_rows
from knuth_widget._files.text.encoding import with_plain_line_ends
from knuth_widget._files.text.splitting import NO_DELIMITER, WHITESPACE


@dataclass(frozen=True)
class WrittenTable:
    """Cells with only their enclosing quotes taken off. Short rows are filled, long ones kept."""

    #: None if the file has no names.
    header: list[str] | None
    #: One for each row of the frame that `read_table` gives, in the same order.
    rows: list[list[str]]
    #: A comma for a file of one column, and one space for any run of them.
    delimiter: str
    #: As Python names it. With "utf-8-sig" and "utf-16", it writes a byte-order mark.
    encoding: str


def cells_as_written(text: bytes, encoding: str, context: ReadContext) -> WrittenTable:
    """`text` is UTF-8 with the file's own line ends, which a quoted cell may hold."""
    lines, outline = find_rows(with_plain_line_ends(text), context)
    numbers = read_rows(lines, outline, context).lines
    assert numbers is not None
    line_ends = re.findall(rb"\r\n?|\n", text) if lines.spans else []
    skips_spaces = lines.has_spaced_quotes or lines.delimiter == WHITESPACE

    def cells(at: int) -> list[str]:
        fields = lines.fields(at, skips_spaces=skips_spaces)
        if at not in lines.spans:
            return fields
        ends = (end.decode() for end in line_ends[at : at + lines.spans[at]])
        return [re.sub("\n", lambda _: next(ends), field) for field in fields]

    rows = [cells(number - 1) for number in numbers.tolist()]
    header = outline.names
    if header is not None:
        written = cells(outline.headings[0].number - 1)
        header = written if [name.strip() for name in written] == header else header
        header = [""] * has_row_names(lines, len(header)) + header
    width = len(header) if header else max(map(len, rows))
    rows = [
        lines.unjoined.get(number - 1)
        or (row if len(row) == width else (row + [""] * width)[:width])
        for number, row in zip(numbers.tolist(), rows, strict=True)
    ]
    return WrittenTable(header, rows, lines.delimiter.replace(NO_DELIMITER, ","), encoding)
