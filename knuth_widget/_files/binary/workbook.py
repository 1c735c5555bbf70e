"""Read one sheet of a workbook: xlsx, xlsb, xls or ods."""

import datetime as dt
import io
import re
import warnings
from contextlib import suppress
from functools import cached_property
from itertools import repeat
from typing import Any

from knuth_widget._files.binary.workbook_xml import XlsxSheet, prepared_ods, with_duration
from knuth_widget._files.libraries import blaming_the_file, is_installed, library
from knuth_widget._files.meter import SPLIT, UNPACKED, Meter
from knuth_widget._files.notes import Note, Remedy, either
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.sheet import EPOCH, MAC_EPOCH, NEAR_EPOCH, TABLE_VALUES, Sheet
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._wording import listing, plural, quote

# calamine takes 32 bytes for each cell from A1 to the last one, however few are filled, and ends
# the process if it cannot have them. A larger xlsx goes to openpyxl, which streams.
LARGEST_DENSE_AREA = 30_000_000
# calamine tells nothing until it has parsed a sheet, which takes about this share of its time.
PARSED = 0.75
# The number of rows that a sheet of an xlsx can have.
LAST_ROW = 2**20
# An xls has a run of at least 16 XF records. Bytes 6 and 7 of each choose its number format.
_XLS_CELL_FORMATS = re.compile(rb"(?:\xe0\0\x14\0.{20}){8,}|(?:\xe0\0\x10\0.{16}){8,}", re.DOTALL)
_XLS_COUNTS_FROM_1904 = b"\x22\0\x02\0\x01\0"  # The record Date1904, set to 1.
_SAVE_AGAIN = "open the workbook in a spreadsheet program, recalculate it and save it"


def read_workbook(data: bytes, form: str, context: ReadContext) -> Reading:
    """Read the sheet asked for, or else the first visible one that holds a table."""
    book, wanted = _Workbook(data, form, context.meter), context.options.sheet
    with blaming_the_file(form):
        titles = book.titles()
    if wanted is None:
        choices = [title for title, is_visible in titles.items() if is_visible] or list(titles)
    else:  # Excel itself ignores case in the names of sheets.
        choices = [title for title in titles if title.casefold() == str(wanted).casefold()]
    if not choices:
        known = listing([*map(quote, titles)]) or "none"
        cause = f"there is no sheet {quote(wanted or '')}; the workbook has {known}"
        raise ValueError(
            Note(f"{cause}; pass ", either("sheet", [*titles][:3])) if titles else cause
        )
    seen = []
    for title in choices:
        with blaming_the_file(form):
            sheet, uncomputed = book.sheet(title)
        most, values = sheet.count_values()
        seen.append(((most == TABLE_VALUES, values, len(sheet.rows)), title, sheet, uncomputed))
        if most == TABLE_VALUES:
            break
    _, title, sheet, uncomputed = max(seen, key=lambda each: each[0])
    context.meter.reach(1, UNPACKED, SPLIT)
    if uncomputed and (len(sheet.rows) <= 1):
        raise ValueError(
            f"the formulas of sheet {quote(title)} have no saved results; {_SAVE_AGAIN}"
        )
    if not sheet.rows:
        raise ValueError(f"sheet {quote(title)} is empty")
    if wanted is None and len(titles) > 1:
        others = listing([quote(other) for other in titles if other != title])
        context.notes.append(
            Note(f"Read sheet {quote(title)}; for {others}, pass ", Remedy("sheet"), ".")
        )
    if uncomputed:
        context.notes.append(
            f"There is no saved result for {plural(uncomputed, 'formula')}, "
            f"which count as missing; {_SAVE_AGAIN}."
        )
    return sheet.read(context)


def sheet_titles(data: bytes, form: str, context: ReadContext) -> list[str]:
    with blaming_the_file(form):
        return list(_Workbook(data, form, context.meter).titles())


class _Workbook:
    """calamine is fast and reads every form. openpyxl reads xlsx where calamine cannot."""

    def __init__(self, data: bytes, form: str, meter: Meter) -> None:
        self._data, self._form, self._meter = data, form, meter
        self._is_fast = form != "xlsx" or is_installed("python_calamine")
        if not self._is_fast and not is_installed("openpyxl"):
            library("python_calamine", form, "xlsx")

    @cached_property
    def _calamine(self) -> Any:
        module = library("python_calamine", self._form, "xlsx")
        data = prepared_ods(self._data, LARGEST_DENSE_AREA) if self._form == "ods" else self._data
        return module.CalamineWorkbook.from_filelike(io.BytesIO(data))

    @cached_property
    def _openpyxl(self) -> Any:
        module = library("openpyxl", "this xlsx", "xlsx")
        return module.load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)

    def titles(self) -> dict[str, bool]:
        """Each worksheet's title, and whether it is visible."""
        if not self._is_fast:
            with warnings.catch_warnings():
                # openpyxl warns about styles and extensions that it drops, which hold no values.
                warnings.simplefilter("ignore", UserWarning)
                return {each.title: each.sheet_state == "visible" for each in self._openpyxl}
        return {
            each.name: str(each.visible).endswith(".Visible")
            for each in self._calamine.sheets_metadata
            if str(each.typ).endswith("WorkSheet")
        }

    def sheet(self, title: str) -> tuple[Sheet, int]:
        """A sheet, and how many of its formulas have no result."""
        if self._form == "ods":
            return Sheet([list(map(with_duration, row)) for row in self._fast_rows(title)]), 0
        if self._form != "xlsx":
            is_mac = self._form == "xls" and _XLS_COUNTS_FROM_1904 in self._data
            return Sheet(self._with_negative_times(self._fast_rows(title), title, is_mac)), 0
        parts, rows = XlsxSheet(self._data, title), None
        if self._is_fast and parts.area() <= LARGEST_DENSE_AREA:
            with suppress(ValueError, OverflowError):
                rows = self._fast_rows(title)
                if parts.has_negatives:
                    rows = self._with_negative_times(rows, title, parts.counts_from_1904)
        rows = self._streamed_rows(title) if rows is None else rows
        uncomputed = parts.uncomputed()
        for (row, column), cell in (*parts.errors(), *zip(uncomputed, repeat(""))):
            with suppress(IndexError):
                rows[row][column] = cell
        return Sheet(rows), len(uncomputed)

    def _fast_rows(self, title: str) -> list[list[Any]]:
        self._meter.reach(0, UNPACKED, SPLIT)
        sheet = self._calamine.get_sheet_by_name(title)
        self._meter.reach(PARSED, UNPACKED, SPLIT)
        return list(sheet.to_python(skip_empty_area=False))

    def _with_negative_times(
        self, rows: list[list[Any]], title: str, is_mac: bool
    ) -> list[list[Any]]:
        """calamine gives any moment before the epoch as a mere time of day."""
        if not any(dt.time in map(type, row) for row in rows):
            return rows
        plain = _Workbook(_without_formats(self._data, self._form), self._form, self._meter)
        for row, numbers in zip(rows, plain._fast_rows(title), strict=True):
            for at, days in enumerate(numbers):
                if type(row[at]) is dt.time and isinstance(days, int | float) and days < 0:
                    since = dt.timedelta(milliseconds=round(days * DAY_SECONDS * 1000))
                    row[at] = (
                        since if -since < NEAR_EPOCH else since + (MAC_EPOCH if is_mac else EPOCH)
                    )
        return rows

    def _streamed_rows(self, title: str) -> list[list[Any]]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            worksheet = self._openpyxl[title]
            declared, rows = worksheet.max_row or LAST_ROW, list[list[Any]]()
            worksheet.reset_dimensions()  # Some programs declare a smaller sheet than they write.
            for row in worksheet.iter_rows(values_only=True):
                rows.append(["" if cell is None else cell for cell in row])
                self._meter.reach(min(len(rows) / declared, 1), UNPACKED, SPLIT)
            return rows


def _without_formats(data: bytes, form: str) -> bytes:
    """The workbook with no cell formatted as a time, so that each gives its stored number."""
    if form != "xls":  # A zip has no checksum of its names.
        return re.sub(rb"styles(?=\.xml|\.bin)", b"unused", data, flags=re.IGNORECASE)

    def plain(records: re.Match[bytes]) -> bytes:
        changed, size = bytearray(records[0]), 4 + records[0][2]
        changed[6::size] = changed[7::size] = bytes(len(changed) // size)
        return bytes(changed)

    return _XLS_CELL_FORMATS.sub(plain, data)
