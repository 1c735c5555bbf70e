"""Read delimited text: find the table in it, then convert its columns."""

import re
from itertools import islice

from knuth_widget._files.columns import build_reading
from knuth_widget._files.data_lines import DataLines
from knuth_widget._files.delimiter import find_delimiter
from knuth_widget._files.footer import find_footer
from knuth_widget._files.header import Outline, find_outline
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import Reading
from knuth_widget._files.records import FEWEST_ROWS, Record, is_enough
from knuth_widget._files.splitting import NO_DELIMITER, WHITESPACE, records

_EXCEL_SEP_LINE = re.compile(r'"?sep=([ -~\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)
# A line with a quote may be the end of a quoted field, so it is never taken for a comment.
_COMMENT_LINE = re.compile(r'\n#(?: [^"\n]*)?(?=\n)')


def read_delimited(text: str, options: ReadOptions, notes: list[str]) -> Reading:
    """Read decoded text, in which every line ends with ``\\n``."""
    if not re.search(r'[^\s,;|"]', text):
        raise ValueError("the file has no data rows")
    delimiter = options.delimiter_character
    if declared := _EXCEL_SEP_LINE.match(text):
        delimiter = delimiter or declared[1]
        text = text[declared.end() :]
    delimiter = delimiter or find_delimiter(text, options.decimal, options.header, notes)

    head = _head(text, delimiter, options.header or 0)
    outline = find_outline(head, options.header, "line", notes)
    text = _cut_out_data(text, delimiter, outline, notes)
    names = None if outline.header is None else outline.header.cells
    data = [
        row for row in head if row.number >= outline.start and row.filled and not row.is_comment
    ]
    if names and delimiter == WHITESPACE and len(names) > max(row.extent for row in data):
        # "Time (s)" is one name.
        names = re.sub(r"\n(?=[(\[])", " ", "\n".join(names)).split("\n")
    if names and delimiter in (WHITESPACE, "\t") and _has_row_numbers(data, len(names)):
        names = ["", *names]
    body = DataLines(text, delimiter, outline.start, None if names is None else len(names))
    columns = body.parse(options.decimal, notes)
    return build_reading(names or [], columns, options, delimiter, body.locate, notes)


def _head(text: str, delimiter: str, header: int) -> list[Record]:
    """Take the first rows, however many comments and empty lines come before them."""
    head = []
    content = 0
    for row in records(text, delimiter):
        head.append(row)
        content += bool(row.filled and not row.is_comment and row.number > header)
        if is_enough(content, len(row.cells)):
            break
    return head


def _cut_out_data(text: str, delimiter: str, outline: Outline, notes: list[str]) -> str:
    """Keep the rows of data, each with a line end before it, and blank the others among them."""
    start = sum(len(line[0]) for line in islice(re.finditer(r".*\n", text), outline.start - 1))
    # The line end in front lets the patterns below start with a literal, which is much faster.
    text = text[start - 1 :] if start else "\n" + text
    blank = " \t\u00a0" + re.escape(delimiter)
    # pandas writes a lone missing value as "", so in one column that is not an empty row.
    cell = f"[{blank}]" if delimiter == NO_DELIMITER else f'(?:[{blank}]|"")'
    text = re.sub(rf"\n{cell}+(?=\n)", "\n", text)
    if text.endswith("\n\n"):
        text = text.rstrip("\n") + "\n"

    number = outline.start + text.count("\n") - 2
    tail: list[Record] = []
    starts = {}
    end = len(text) - 1
    while end > 0 and len(tail) < FEWEST_ROWS:
        begin = text.rfind("\n", 0, end) + 1
        line = text[begin : end + 1]
        if line.count('"') % 2:  # Part of a record that spans lines.
            break
        tail.insert(0, next(records(line, delimiter, number - len(tail))))
        starts[tail[0].number] = begin
        end = begin - 1
    if footer := find_footer(tail, outline, "line", notes):
        text = text[: starts[footer]]

    if "#" in text:
        text, comments = _COMMENT_LINE.subn("\n", text)
        if comments:
            notes.append(f"Skipped {comments} comment line(s) starting with # among the data.")
    return text


def _has_row_numbers(rows: list[Record], named: int) -> bool:
    """Recognise R's write.table and a printed DataFrame, whose first column has no name."""
    return any(
        all(
            len(row.cells) == named + 1 and row.cells[0] == str(number)
            for number, row in enumerate(rows, start=first)
        )
        for first in (0, 1)
    )
