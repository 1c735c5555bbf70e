"""How many cells an ods file stands for. It writes a run of equal rows or cells only once."""

import io
import re
import zipfile

_VALUE = b"office:value-type"


def largest_area(data: bytes) -> int:
    """At least the number of cells from A1 to the last row and column in use, in any sheet."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = archive.read("content.xml").split(b"</table:table>")
    return max(_area(_in_use(each)) for each in sheets)


def _area(sheet: bytes) -> int:
    rows = sheet.split(b"</table:table-row>")
    width = max(_count(_in_use(row), b"cell", b"columns") for row in rows)
    return _count(sheet, b"row", b"rows") * width


def _in_use(xml: bytes) -> bytes:
    """Up to the tag with the last value. What follows is padding, to the end of the sheet."""
    return xml[: xml.find(b">", xml.rfind(_VALUE)) + 1]


def _count(xml: bytes, tag: bytes, direction: bytes) -> int:
    repeats = re.findall(rb'number-%s-repeated="(\d{1,12})' % direction, xml)
    return xml.count(b"<table:table-" + tag) + sum(int(each) - 1 for each in repeats)
