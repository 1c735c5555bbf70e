"""What the XML inside an xlsx file shows, and the libraries that read its cells do not."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from functools import cached_property
from xml.etree import ElementTree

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
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"')
_ARRAY_RANGE = re.compile(rb'ref="[A-Z]{1,3}\d{1,7}:([A-Z]{1,3})(\d{1,7})"')
_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d')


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
