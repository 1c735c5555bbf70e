"""Read delimited text: find the table in it, then convert its columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from knuth_widget._files.columns import build_reading
from knuth_widget._files.layout.cells import SAMPLE_ROWS, CellKind, Record, is_enough
from knuth_widget._files.layout.footer import count_table_rows
from knuth_widget._files.layout.header import Outline, find_outline
from knuth_widget._files.layout.shape import SHORTEST_TABLE
from knuth_widget._files.limits import check_table
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.text.data_lines import DataLines
from knuth_widget._files.text.delimiter import find_delimiter
from knuth_widget._files.text.line_index import LineIndex
from knuth_widget._files.text.row_widths import check_widths, join_long_rows
from knuth_widget._files.text.splitting import (
    MOST_PREAMBLE_LINES,
    SEP_LINE,
    WHITESPACE,
    lines_of,
    records,
)
from knuth_widget._files.text.text_origin import TextOrigin
from knuth_widget._files.values.missing import MISSING
from knuth_widget._wording import plural, quote


def read_delimited(text: bytes, data: bytes, encoding: str, context: ReadContext) -> Reading:
    """`text` is the file's `data` in UTF-8, with `\\n` ending every line."""
    lines, outline = _find_rows(text, context)
    rows, names = np.flatnonzero(lines.is_row), outline.names
    if names and outline.headings[0].cells == names:
        names = list(map(str, outline.headings[0].fields))
    if names and _has_row_names(lines, len(names)):
        names = ["", *names]
        context.notes.append(
            "The header is one name short, so the first column was taken as row names."
        )
    if names:
        join_long_rows(lines, rows, len(names), context.notes)
    sample = lines.sample(rows[:SAMPLE_ROWS], context.options.missing_marks)
    width = len(names) if names else max(len(row.cells) for row in sample)
    usual = check_widths(lines, rows, sample, width, bool(names), context.notes)
    table = DataLines(lines, rows, sample, width, context)
    origin = TextOrigin(data, encoding, table, outline, names or [""] * width)
    reading = build_reading(table.parse(origin.name), context, origin, rows + 1, lines.delimiter)
    if usual is None:
        return reading
    widths = lines.widths[reading.numbers - 1]
    uneven = np.flatnonzero(widths != usual)
    return replace(
        reading, uneven_rows=dict(zip(uneven.tolist(), widths[uneven].tolist(), strict=True))
    )


def _find_rows(text: bytes, context: ReadContext) -> tuple[LineIndex, Outline]:
    """Index the lines so that the rows of data are the only rows."""
    options, notes, missing = context.options, context.notes, context.options.missing_marks
    delimiter, start = options.delimiter_character, 0
    if declared := SEP_LINE.match(text):
        delimiter, start = delimiter or declared[1].decode(), declared.end()

    def top() -> Iterator[str]:
        most = min(options.header or 0, len(text)) + MOST_PREAMBLE_LINES
        return islice(lines_of(text, start), most)

    if not any(re.search(r'[^\s,;|"]', line) for line in top()):
        raise ValueError("the file has no data rows")
    delimiter = delimiter or find_delimiter(top(), options, notes)
    head, content = [], 0
    for row in records(top(), delimiter, missing):
        check_table(len(row.cells))
        head.append(row)
        content += bool(row.filled and not row.is_comment and row.number > (options.header or 0))
        if is_enough(content, len(row.cells)):
            break
    header = (
        _line_of_lone_name(head, delimiter, top()) if options.header is None else options.header
    )
    outline = find_outline(head, header, "line", notes, spaced=delimiter == WHITESPACE)

    lines = LineIndex(text, delimiter, outline.start - 1, outline.shape)
    numbers = np.flatnonzero(lines.is_row) + 1
    count = count_table_rows(
        numbers, lambda some: lines.sample(some - 1, missing), outline, "line", notes
    )
    if count < len(numbers):
        lines.is_row[numbers[count] - 1 :] = False
    _drop_headings_and_comments(lines, outline, context)
    if not lines.is_row.any():
        raise ValueError("the file has no data rows")
    _check_quotes(lines, notes)
    return lines, outline


def _drop_headings_and_comments(lines: LineIndex, outline: Outline, context: ReadContext) -> None:
    notes = context.notes
    headings = {lines.line(row.number - 1) for row in outline.headings if row.filled[1:]}
    if repeats := [at for line in headings for at in lines.rows_that_start(line.encode())]:
        lines.is_row[repeats] = False
        notes.append(
            f"Skipped {plural(len(repeats), 'line')} among the data that repeat the header."
        )
    comments, labelled = lines.rows_that_start(b"#\n"), list[int]()
    for at in lines.rows_that_start(b"# "):
        is_full = lines.widths[at] == len(outline.shape.run[-1].cells)
        row = Record(at + 1, lines.fields(at), context.options.missing_marks)
        (labelled if is_full and outline.shape.fills_columns(row) else comments).append(at)
    if comments:
        lines.is_row[comments] = False
        notes.append(f"Skipped {plural(len(comments), 'comment line')} among the data.")
    if labelled:
        notes.append(
            f"Line {labelled[0] + 1} ({quote(lines.line(labelled[0]).rstrip())}) starts like a "
            "comment; such lines were kept as data where they fill the columns."
        )


def _check_quotes(lines: LineIndex, notes: list[str]) -> None:
    def first(found: list[int]) -> int | None:
        return next((at for at in found if lines.is_row[at]), None)

    if (at := first(lines.unclosed)) is not None:
        raise ValueError(
            f"line {at + 1} ({quote(lines.line(at)[:200].rstrip())}) has a quote that is not "
            "closed where its field ends; mend that line"
        )
    if (at := first(list(lines.mended))) is not None:
        notes.append(
            f"Stray quotes, as on line {at + 1}, were read as text, since the lines between them "
            "are rows of the table."
        )
    if (at := first(lines.swallowing)) is not None:
        notes.append(
            f"The quoted cell on line {at + 1} runs on to line {at + lines.spans[at]}, over lines "
            "that look like rows; if they are, take out the stray quotes."
        )


def _has_row_names(lines: LineIndex, named: int) -> bool:
    """Recognise R's write.table and a printed DataFrame, whose first column has no name."""
    first = np.flatnonzero(lines.is_row)[:SAMPLE_ROWS]
    if (lines.widths[first] != named + 1).any():
        return False
    is_quoted = lines.line(first[0]).startswith('"')
    return _start_with_names(lines.sample(first, MISSING), named, lines.delimiter, is_quoted)


def _line_of_lone_name(head: list[Record], delimiter: str, top: Iterator[str]) -> int | None:
    """1 if the first line is no title, but names the one column beside the row names."""
    if len(head) < SHORTEST_TABLE or len(head[0].cells) != 1 or head[0].kinds != [CellKind.WORD]:
        return None
    name, first = islice(top, 2)
    is_name = name.startswith('"') or " " not in name
    has_values = head[1].values > (head[1].kinds[:1] == [CellKind.NUMBER])
    is_short = is_name and has_values and all(len(row.cells) == 2 for row in head[1:])
    return 1 if is_short and _start_with_names(head[1:], 1, delimiter, first[0] == '"') else None


def _start_with_names(rows: list[Record], named: int, delimiter: str, is_quoted: bool) -> bool:
    # An unquoted decimal comma also adds a field, so with commas the names have to be quoted.
    return (
        (delimiter != "," or is_quoted)
        and any(row.extent > named for row in rows)
        and all(row.cells[0].isdigit() or row.kinds[0] is CellKind.WORD for row in rows)
        and len({row.cells[0] for row in rows}) == len(rows)
    )
