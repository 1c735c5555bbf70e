"""What the XML inside an xlsx file shows, and the libraries that read its cells do not."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree

# A cell's row and column, counted from 0.
Position = tuple[int, int]

_CELL = rb'c r="([A-Z]{1,3})(\d{1,7})"'
_TAG = rb"<(?:\w{1,9}:)?"
_FORMULA = re.compile(
    _CELL
    + rb"([^<>]{0,99})>"
    + _TAG
    + rb"f\b([^<>]{0,199})>(?:[^<]{0,9999}</[\w:]{0,10}f>)?(?:"
    + _TAG
    + rb"v>([^<]{0,99}))?"
)
_ARRAY_RANGE = re.compile(rb'ref="[A-Z]{1,3}\d{1,7}:([A-Z]{1,3})(\d{1,7})"')
_NEGATIVE = re.compile(
    _CELL + rb"[^<>]{0,99}>(?:<f\b[^<>]{0,199}>(?:[^<]{0,9999}</f>)?)?<v>(-[\d.eE+-]{1,30})<"
)
_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d')


class XlsxSheet:
    """The XML of the sheet with a given title."""

    def __init__(self, data: bytes, title: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._title = title

    @cached_property
    def _book(self) -> bytes:
        return self._archive.read("xl/workbook.xml")

    @cached_property
    def _xml(self) -> bytes:
        sheet = next(
            e
            for e in ElementTree.XML(self._book).iter()
            if e.get("name") == self._title and e.tag.endswith("sheet")
        )
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.XML(self._archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return self._archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    @property
    def counts_from_1904(self) -> bool:
        return bool(re.search(rb'date1904="(?:1|true)"', self._book))

    def area(self) -> int:
        """At least the number of cells from A1 to the last row and column in use."""
        last = re.compile(rb'row r="(\d+)').match(self._xml, max(self._xml.rfind(b'row r="'), 0))
        width = max(map(_column, {b"Z", *_BEYOND_Z.findall(self._xml)})) + 1
        return int(last[1]) * width if last else 0

    def negatives(self) -> Iterator[tuple[Position, float]]:
        for letters, row, value in _NEGATIVE.findall(self._xml):
            yield (int(row) - 1, _column(letters)), float(value)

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
        for letters, digits, cell, formula, result in _FORMULA.findall(self._xml):
            row, column = int(digits) - 1, _column(letters)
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
