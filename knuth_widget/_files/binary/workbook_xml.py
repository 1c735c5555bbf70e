"""What the XML inside a workbook shows, and the libraries that read its cells miss."""

import datetime as dt
import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.etree import ElementTree

from knuth_widget._files.limits import TooLargeError

# A cell's row and column, counted from 0.
Position = tuple[int, int]

#: Where the list of sheets is. A zip made on Windows may have backslashes.
BOOK_PART = re.compile(r"xl[/\\]workbook\w*\.xml", re.IGNORECASE)

# XML fixes neither the prefix of a tag nor the order of its attributes.
_PREFIX = rb"(?:\w{1,9}:)?"
_FORMULA = re.compile(
    rb"c( [^<>]{0,99})>\s{0,99}<%sf\b([^<>]{0,199})>(?:[^<]{0,9999}</%sf>)?"
    rb"(?:\s{0,99}<%sv>([^<]{0,99}))?" % ((_PREFIX,) * 3)
)
_ERROR = re.compile(
    rb'c( (?=[^<>]{0,99}t="e")[^<>]{0,99})>(?:<%sf\b[^<]{0,9999}(?:</%sf>)?)?<%sv>([^<]{1,99})'
    % ((_PREFIX,) * 3)
)
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"')
_ARRAY_RANGE = re.compile(rb'ref="[A-Z]{1,3}\d{1,7}:([A-Z]{1,3})(\d{1,7})"')
_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d')
_VALUE = b"office:value-type"
# Before 2.2, pandas gave each text a numeric value too, which calamine fails to parse.
_TEXT_AS_NUMBER = re.compile(rb'(office:value-type="(?:string|boolean|date)") office:value="[^"]*"')
# OpenOffice stores a failed formula as the number 0, and only its text shows the error.
_ERROR_AS_NUMBER = re.compile(
    rb'<table:table-cell(?=[^<>]{0,999}table:formula)[^<>]{0,999}office:value="0"[^<>]{0,999}>'
    rb"(?=\s{0,99}<text:p>(?:#[^#<]|Err:\d))"
)
_DURATION = re.compile(
    r"(-?)P(?:(\d{1,6})D)?T(?=\d)(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?"
)


class XlsxSheet:
    """The XML of the sheet with a given title."""

    def __init__(self, data: bytes, title: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._title = title
        self._names = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        self._book_name = next(filter(BOOK_PART.fullmatch, self._names), "xl/workbook.xml")

    def _part(self, name: str) -> bytes:
        """The names of parts ignore case."""
        return self._archive.read(self._names.get(posixpath.normpath(name).lower(), name))

    @cached_property
    def _book(self) -> bytes:
        return self._part(self._book_name)

    @cached_property
    def _xml(self) -> bytes:
        sheet = next(
            e
            for e in ElementTree.XML(self._book).iter()
            if e.get("name") == self._title and e.tag.endswith("sheet")
        )
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.XML(self._part(f"xl/_rels/{posixpath.basename(self._book_name)}.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return self._part(target[1:] if target.startswith("/") else f"xl/{target}")

    @property
    def counts_from_1904(self) -> bool:
        return bool(re.search(rb'date1904="(?:1|true)"', self._book))

    @property
    def has_negatives(self) -> bool:
        return b"v>-" in self._xml

    def area(self) -> int:
        """At least the number of cells from A1 to the last row and column in use."""
        last = re.compile(rb'row r="(\d+)').match(self._xml, max(self._xml.rfind(b'row r="'), 0))
        width = max(map(_column, {b"Z", *_BEYOND_Z.findall(self._xml)})) + 1
        return int(last[1]) * width if last else 0

    def errors(self) -> Iterator[tuple[Position, str]]:
        """The cells such as #DIV/0!, which calamine gives as empty."""
        for cell, error in _ERROR.findall(self._xml) if b't="e"' in self._xml else ():
            if address := _ADDRESS.search(cell):
                yield (int(address[2]) - 1, _column(address[1])), error.decode()

    def uncomputed(self) -> list[Position]:
        """The formulas that a script wrote and no spreadsheet has run.

        Some scripts leave the result out. Others write 0 for every one, and ask for the workbook
        to be calculated when it is next opened.
        """
        if b"f>" not in self._xml:
            return []
        awaits = re.search(rb'fullCalcOnLoad="(?:1|true)"', self._book)
        zeros: defaultdict[int, list[Position]] = defaultdict(list)
        empty, computed = [], set()
        for cell, formula, result in _FORMULA.findall(self._xml):
            if not (address := _ADDRESS.search(cell)):
                continue
            row, column = int(address[2]) - 1, _column(address[1])
            if not result and b't="str"' not in cell:
                empty.append((row, column))
            elif awaits and result in (b"0", b"0.0"):
                end = _ARRAY_RANGE.search(formula) if b'"array"' in formula else None
                rows = range(row, int(end[2]) if end else row + 1)
                for at in range(column, _column(end[1]) + 1 if end else column + 1):
                    zeros[at] += [(each, at) for each in rows]
            else:
                computed.add(column)
        return empty + [place for at in zeros.keys() - computed for place in zeros[at]]


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def with_duration(cell: Any) -> Any:
    """calamine leaves a duration that is no time of day as text, such as PT36H15M00S."""
    if type(cell) is not str or not (parts := _DURATION.fullmatch(cell)):
        return cell
    days, hours, minutes, seconds = (float(each or 0) for each in parts.groups()[1:])
    length = dt.timedelta(days, seconds, minutes=minutes, hours=hours)
    return -length if parts[1] else length


def prepared_ods(data: bytes, most_cells: int) -> bytes:
    """The file as calamine can read it. Raises `TooLargeError` if a sheet spans too many cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml")
        if max(_area(_in_use(each)) for each in content.split(b"</table:table>")) > most_cells:
            raise TooLargeError(f"spans over {most_cells:,} cells, the limit for ods")
        content, mended = _TEXT_AS_NUMBER.subn(rb"\1", content)
        if b"table:formula" in content:
            content, errors = _ERROR_AS_NUMBER.subn(_as_error, content)
            mended += errors
        if not mended:
            return data
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in ("mimetype", "META-INF/manifest.xml"):
                copy.writestr(name, archive.read(name))
            copy.writestr("content.xml", content)
    return file.getvalue()


def _as_error(tag: re.Match[bytes]) -> bytes:
    repeats = b"".join(re.findall(rb' table:number-columns-repeated="\d+"', tag[0]))
    return b'<table:table-cell%s %s="string" office:string-value="#N/A">' % (repeats, _VALUE)


def _area(sheet: bytes) -> int:
    """At least the cells from A1 to the last in use. A run of equal ones is written only once."""
    rows = sheet.split(b"</table:table-row>")
    width = max(_count(_in_use(row), b"cell", b"columns") for row in rows)
    return _count(sheet, b"row", b"rows") * width


def _in_use(xml: bytes) -> bytes:
    """The XML up to the tag with the last value. What follows only pads the sheet."""
    return xml[: xml.find(b">", xml.rfind(_VALUE)) + 1]


def _count(xml: bytes, tag: bytes, direction: bytes) -> int:
    repeats = re.findall(rb'number-%s-repeated="(\d{1,12})' % direction, xml)
    return xml.count(b"<table:table-" + tag) + sum(int(each) - 1 for each in repeats)
