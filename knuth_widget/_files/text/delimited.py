"""Read delimited text: find the table in it, even out its rows, then convert its columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._files.columns import build_reading
from knuth_widget._files.draft import Draft
from knuth_widget._files.layout.cells import (
    SAMPLE_ROWS,
    SHORTEST_TABLE,
    CellKind,
    Record,
    is_enough,
)
from knuth_widget._files.layout.footer import count_table_rows
from knuth_widget._files.layout.header import Outline, find_outline
from knuth_widget._files.limits import check_table
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.text.data_lines import DataLines
from knuth_widget._files.text.delimiter import find_delimiter
from knuth_widget._files.text.line_index import LineIndex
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

# With more than this share of its rows too long, a file has another delimiter or header.
LONG_ROW_SHARE = 0.2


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
        _join_long_rows(lines, rows, len(names), context.notes)
    sample = lines.sample(rows[:SAMPLE_ROWS], context.options.missing_marks)
    width = len(names) if names else max(len(row.cells) for row in sample)
    usual = _check_widths(lines, rows, sample, width, bool(names), context.notes)
    table = DataLines(lines, rows, sample, width, context)
    origin = TextOrigin(data, encoding, table, outline, names or [""] * width)

    def drafts_of(numbers: Ints) -> list[Draft]:
        if len(numbers) == len(rows):
            return table.parse(origin.name)
        some = lines.sample(numbers[:SAMPLE_ROWS] - 1, context.options.missing_marks)
        return replace(table, rows=numbers - 1, sample=some).parse(origin.name)

    reading = build_reading(drafts_of, context, origin, rows + 1, lines.delimiter)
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


def _join_long_rows(lines: LineIndex, rows: Ints, width: int, notes: list[str]) -> None:
    """If few rows have a cell that no column holds, keep it as part of their last."""
    wide = rows[lines.widths[rows] > width].tolist()
    if len(wide) > LONG_ROW_SHARE * len(rows) or lines.delimiter == WHITESPACE:
        return
    if long := [at for at in wide if at not in lines.spans and _overflows(lines, width, at)]:
        notes.append(
            f"Line {long[0] + 1} has {lines.widths[long[0]]} fields and the header {width}; in "
            f"long lines ({len(long):,} in all), the extra ones were joined to the last cell."
        )
    for at in long:
        lines.join_last_fields(at, width)


def _check_widths(
    lines: LineIndex, rows: Ints, sample: list[Record], width: int, is_named: bool, notes: list[str]
) -> int | None:
    """Refuse a row with a cell that no column holds. If rows differ in width, give the usual."""
    widths = lines.widths[rows]
    misfits: Iterator[int] = filter(
        partial(_overflows, lines, width), rows[widths > width].tolist()
    )
    if lines.delimiter == WHITESPACE:
        misfits = chain(misfits, _unaligned(lines, rows[widths < width], sample))
    if (at := next(misfits, None)) is not None:
        row = Record(at + 1, lines.fields(at))
        cause = (
            f"line {row.number} ({quote(lines.delimiter.join(row.cells))}) has {row.extent} "
            f"field(s), but {'the header has' if is_named else 'other lines have'} {width}"
        )
        advice = ("; mend the line, or pass ", Remedy("delimiter"), " or ", Remedy("header"))
        raise ValueError(Note(cause, *advice))
    if widths.min() == widths.max():
        return None
    counts = np.bincount(widths)
    usual = len(counts) - 1 - int(counts[::-1].argmax())
    if len(short := rows[widths < min(width, widths.max())]):
        notes.append(
            f"Line {short[0] + 1} has {lines.widths[short[0]]} of {width} fields; short lines "
            f"({len(short):,} in all) were filled at the end with missing values."
        )
    if len(long := np.setdiff1d(rows[widths > max(usual, width)], list(lines.unjoined))):
        notes.append(
            f"Line {long[0] + 1} has {lines.widths[long[0]]} fields and most have {usual}; long "
            f"lines ({len(long):,} in all) lost only empty ones, but a stray delimiter may have "
            "shifted their cells."
        )
    return usual


def _overflows(lines: LineIndex, width: int, at: int) -> bool:
    ending = (lines.delimiter * int(lines.widths[at] - width) + "\n").encode()
    is_padding = at not in lines.spans and lines.text.endswith(ending, 0, lines.starts[at + 1])
    if is_padding and lines.delimiter != WHITESPACE:
        return False
    return any(field.strip() for field in lines.fields(at)[width:])


def _unaligned(lines: LineIndex, shorts: Ints, sample: list[Record]) -> Iterator[int]:
    """Between spaces an empty cell leaves no trace, so a short row must show what it lacks.

    It does if only remarks would be left over, or if it lines up with a full row.
    """
    model = lines.line(max(sample, key=lambda row: len(row.cells)).number - 1)
    needed = max(
        at + 1
        for row in sample
        for at, kind in enumerate(row.kinds)
        if kind is not CellKind.WORD or not at
    )
    for at in shorts[lines.widths[shorts] < needed].tolist():
        ends = _field_ends(lines.line(at))
        if "  " not in model or ends != _field_ends(model)[: len(ends)]:
            yield at


def _field_ends(line: str) -> list[int]:
    return [field.end() for field in re.finditer(r"\S+", line)]
