"""Read delimited text: find the table in it, then convert its columns."""

import re
from collections.abc import Iterator
from itertools import islice

from knuth_widget._files.columns import build_reading
from knuth_widget._files.layout.cells import SAMPLE_ROWS, CellKind, Record, is_enough
from knuth_widget._files.layout.footer import ROWS_AFTER_GAP, find_footer, find_next_table
from knuth_widget._files.layout.header import Outline, find_outline
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.text.data_lines import DataLines
from knuth_widget._files.text.delimiter import find_delimiter
from knuth_widget._files.text.splitting import NO_DELIMITER, WHITESPACE, lines_of, records
from knuth_widget._wording import plural

# No preamble is this long, and a file of nothing but line ends must not be walked to its end.
MOST_PREAMBLE_LINES = 200_000

_EXCEL_SEP_LINE = re.compile(r'"?sep=([ -~\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)
# A line with a quote may be the end of a quoted field, so it is never taken for a comment.
_COMMENT_LINE = re.compile(r'\n#(?: [^"\n]*)?(?=\n)')


def read_delimited(text: str, context: ReadContext) -> Reading:
    """Read decoded text, in which every line ends with `\\n`."""
    options, notes = context.options, context.notes
    delimiter = options.delimiter_character
    if declared := _EXCEL_SEP_LINE.match(text):
        delimiter = delimiter or declared[1]
        text = text[declared.end() :]
    top = _top(text, options.header or 0)
    if not re.search(r'[^\s,;|"]', top):
        raise ValueError("the file has no data rows")
    delimiter = delimiter or find_delimiter(top, options, notes)

    head, content = [], 0
    for row in records(top, delimiter, missing=options.missing_marks):
        head.append(row)
        content += bool(row.filled and not row.is_comment and row.number > (options.header or 0))
        if is_enough(content, len(row.cells)):
            break
    outline = find_outline(head, options.header, "line", notes, spaced=delimiter == WHITESPACE)
    text = _cut_out_data(text, delimiter, outline, context)
    names = outline.names
    if names and _has_row_names(text, delimiter, outline, len(names)):
        names = ["", *names]
        notes.append("The header is one name short, so the first column was taken as row names.")
    lines = DataLines(
        text, delimiter, outline.start, None if names is None else len(names), context
    )
    return build_reading(names or [], lines.parse(), context, lines.locate, delimiter)


def _top(text: str, header: int) -> str:
    lines = min(header, len(text)) + MOST_PREAMBLE_LINES
    return text[: sum(map(len, islice(lines_of(text), lines)))]


def _cut_out_data(text: str, delimiter: str, outline: Outline, context: ReadContext) -> str:
    """Keep the rows of data, each with a line end before it, and blank the others among them."""
    above = list(islice(lines_of(text), outline.start - 1))
    # The line end in front lets the patterns below start with a literal, which is much faster.
    text = text[sum(map(len, above)) - 1 :] if above else "\n" + text
    blank = " \t\u00a0" + re.escape(delimiter)
    # pandas writes a lone missing value as "", so in one column that is not an empty row.
    quotes = "" if delimiter == NO_DELIMITER else '"'
    text = re.sub(rf"\n[{blank}{quotes}]+(?=\n)", _if_empty, text).rstrip("\n") + "\n"

    notes = context.notes
    gaps = islice(_after_gaps(text, delimiter, outline, context), SAMPLE_ROWS)
    if end := find_next_table(gaps, outline, "line", notes):
        text = _before(text, end - outline.start)
    if end := find_footer(_tail(text, delimiter, outline, context), outline, "line", notes):
        text = _before(text, end - outline.start)

    repeats = 0
    for line in {above[row.number - 1] for row in outline.headings if row.filled[1:]}:
        while line.count('"') % 2 == 0 and (count := text.count("\n" + line)):
            text, repeats = text.replace("\n" + line, "\n\n"), repeats + count
    if repeats:
        notes.append(f"Skipped {plural(repeats, 'line')} among the data that repeat the header.")
    if "#" in text:
        text, comments = _COMMENT_LINE.subn("\n", text)
        if comments:
            notes.append(f"Skipped {plural(comments, 'comment line')} among the data.")
    return text


def _if_empty(line: re.Match[str]) -> str:
    """A lone quote among the delimiters opens or closes a field that spans lines."""
    return line[0] if '"' in line[0].replace('""', "") else "\n"


def _after_gaps(
    text: str, delimiter: str, outline: Outline, context: ReadContext
) -> Iterator[list[Record]]:
    number, quotes, seen = outline.start - 1, 0, 0
    for gap in re.finditer("\n" * outline.shape.spacing + "\n+", text):
        number += text.count("\n", seen, gap.end())
        quotes += text.count('"', seen, gap.end())
        seen = gap.end()
        rows = records(text, delimiter, number, start=seen, missing=context.options.missing_marks)
        yield [] if quotes % 2 else list(islice(rows, ROWS_AFTER_GAP))


def _tail(text: str, delimiter: str, outline: Outline, context: ReadContext) -> list[Record]:
    """The last records, from a line that is not inside a quoted field."""
    begin = end = len(text)
    lines = quotes = 0
    while end > 1 and not is_enough(lines, outline.shape.extent):
        start = text.rfind("\n", 0, end - 1) + 1
        lines, quotes, end = lines + 1, quotes + text.count('"', start, end), start
        begin = begin if quotes % 2 else start
    number = outline.start - 1 + text.count("\n", 0, begin)
    return list(
        records(text, delimiter, number, start=begin, missing=context.options.missing_marks)
    )


def _before(text: str, lines: int) -> str:
    """Keep this many lines, counting back from the end, which is nearer."""
    return text.rsplit("\n", text.count("\n") - lines)[0].rstrip("\n") + "\n"


def _has_row_names(text: str, delimiter: str, outline: Outline, named: int) -> bool:
    """Recognise R's write.table and a printed DataFrame, whose first column has no name."""
    rows = [row for row in islice(records(text, delimiter), SAMPLE_ROWS) if row.cells]
    # An unquoted decimal comma also adds a field, so with commas the names have to be quoted.
    return (
        (delimiter != "," or text.startswith('\n"'))
        and any(row.extent > named for row in rows)
        and all(len(row.cells) == named + 1 for row in rows)
        and all(row.cells[0].isdigit() or row.looks[0] is CellKind.WORD for row in rows)
        and len({row.cells[0] for row in rows}) == len(rows)
    )
