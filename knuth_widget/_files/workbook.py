"""Read one sheet of an xlsx workbook."""

import datetime
import importlib
import io
import re
import warnings
import zipfile
from collections import Counter
from typing import Any

import pandas as pd

from knuth_widget._files.columns import Parsed, build_reading
from knuth_widget._files.footer import find_footer
from knuth_widget._files.header import find_outline
from knuth_widget._files.messages import as_option, first_line
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import Reading
from knuth_widget._files.records import SAMPLE_ROWS, Look, Record
from knuth_widget._wording import listing, quote

Cell = str | int | float
Sheet = dict[int, list[Cell]]

# A cover sheet has at most a date and a version in one column. A table has more.
TABLE_VALUES = 3

_FORMULA_WITHOUT_RESULT = re.compile(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, options: ReadOptions) -> Reading:
    """Read the sheet asked for, or else the first visible one that holds a table."""
    notes: list[str] = []
    sheet = _load_sheet(data, options.sheet, notes)
    numbers = list(sheet)
    skipped = sum(number <= (options.header or 0) for number in numbers)
    head = _as_rows(sheet, numbers[: skipped + SAMPLE_ROWS])
    outline = find_outline(head, options.header, "row", notes)
    footer = find_footer(_as_rows(sheet, numbers[-SAMPLE_ROWS:]), outline, "row", notes)
    kept = [number for number in numbers if outline.start <= number < (footer or numbers[-1] + 1)]
    cells = pd.DataFrame([sheet[number] for number in kept], dtype=object)
    columns = [Parsed(cells[at]) for at in cells.columns]
    names = outline.header.cells if outline.header else []
    return build_reading(names, columns, options, None, lambda at: f"row {kept[at]}", notes)


def _load_sheet(data: bytes, wanted: str | None, notes: list[str]) -> Sheet:
    try:
        openpyxl = importlib.import_module("openpyxl")
    except ImportError as error:
        raise ImportError(
            'reading xlsx needs openpyxl: install the "xlsx" extra, or: pip install openpyxl'
        ) from error
    try:
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions that it drops, which hold no values.
            warnings.simplefilter("ignore", UserWarning)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            titles = [sheet.title for sheet in book.worksheets]
            title, sheet = _choose_sheet(book.worksheets, wanted)
        uncomputed = _has_uncomputed_formulas(data)
    except Exception as error:  # A damaged workbook raises whatever the zip or XML parser does.
        raise ValueError(
            f"the file is not readable as xlsx ({first_line(error)}); save it again as xlsx or CSV"
        ) from error
    if title is None:
        raise ValueError(
            f"there is no sheet {quote(wanted)}; the workbook has {listing([*map(quote, titles)])}"
        )
    advice = "open the workbook in a spreadsheet program and save it"
    if not sheet:
        cause = f"; its formulas have no saved results, so {advice}" if uncomputed else ""
        raise ValueError(f"sheet {quote(title)} is empty{cause}")
    if wanted is None and len(titles) > 1:
        others = listing([quote(other) for other in titles if other != title])
        notes.append(f"Read sheet {quote(title)}; for {others}, pass {as_option('sheet', 'NAME')}.")
    if uncomputed:
        notes.append(f"Some formulas have no saved result and count as missing; {advice}.")
    return sheet


def _choose_sheet(worksheets: list[Any], wanted: str | None) -> tuple[str | None, Sheet]:
    if wanted is not None:
        # Excel itself ignores case in the names of sheets.
        named = [ws for ws in worksheets if ws.title.casefold() == str(wanted).casefold()]
        return (named[0].title, _cells(named[0])) if named else (None, {})
    fallbacks = []
    for worksheet in [ws for ws in worksheets if ws.sheet_state == "visible"] or worksheets:
        sheet = _cells(worksheet)
        rows = _as_rows(sheet, list(sheet)[:SAMPLE_ROWS])
        values = Counter(at for r in rows for at, kind in enumerate(r.looks) if kind is Look.VALUE)
        if max(values.values(), default=0) >= TABLE_VALUES:
            return worksheet.title, sheet
        fallbacks.append(((values.total(), len(sheet)), worksheet.title, sheet))
    return max(fallbacks, key=lambda fallback: fallback[0])[1:]


def _cells(worksheet: Any) -> Sheet:
    """Give the rows that are not empty by their number, without the empty columns at the left."""
    worksheet.reset_dimensions()  # Some programs declare a smaller sheet than they write.
    rows = (list(map(_plain, row)) for row in worksheet.iter_rows(values_only=True))
    sheet = {number: row for number, row in enumerate(rows, start=1) if set(row) - {""}}
    width = max(map(len, sheet.values()), default=0)
    margin = min(
        (next(at for at, cell in enumerate(row) if cell != "") for row in sheet.values()), default=0
    )
    return {number: row[margin:] + [""] * (width - len(row)) for number, row in sheet.items()}


def _plain(value: object) -> Cell:
    """Spell all but numbers as text, so that stored and typed dates can share a column."""
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).strip()


def _as_rows(sheet: Sheet, numbers: list[int]) -> list[Record]:
    return [Record(number, [str(cell) for cell in sheet[number]]) for number in numbers]


def _has_uncomputed_formulas(data: bytes) -> bool:
    """Find formulas that a script wrote and no spreadsheet ran, which openpyxl shows as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        return any(_FORMULA_WITHOUT_RESULT.search(archive.read(name)) for name in parts)
