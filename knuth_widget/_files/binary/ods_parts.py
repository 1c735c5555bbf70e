"""What has to be measured and mended in the XML of an ods file, before calamine reads it."""

import io
import re
import zipfile

from knuth_widget._files.limits import TooLargeError

_VALUE = b"office:value-type"
# Before 2.2, pandas gave each text a numeric value too, which calamine fails to parse.
_TEXT_AS_NUMBER = re.compile(rb'(office:value-type="(?:string|boolean|date)") office:value="[^"]*"')


def prepared_ods(data: bytes, most_cells: int) -> bytes:
    """The file as calamine can read it. Raises `TooLargeError` if a sheet spans too many cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml")
        if max(_area(_in_use(each)) for each in content.split(b"</table:table>")) > most_cells:
            raise TooLargeError(f"spans over {most_cells:,} cells, the limit for ods")
        content, mended = _TEXT_AS_NUMBER.subn(rb"\1", content)
        if not mended:
            return data
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in ("mimetype", "META-INF/manifest.xml"):
                copy.writestr(name, archive.read(name))
            copy.writestr("content.xml", content)
    return file.getvalue()


def _area(sheet: bytes) -> int:
    """At least the cells from A1 to the last in use. A run of equal ones is written only once."""
    rows = sheet.split(b"</table:table-row>")
    width = max(_count(_in_use(row), b"cell", b"columns") for row in rows)
    return _count(sheet, b"row", b"rows") * width


def _in_use(xml: bytes) -> bytes:
    """Up to the tag with the last value. What follows is padding, to the end of the sheet."""
    return xml[: xml.find(b">", xml.rfind(_VALUE)) + 1]


def _count(xml: bytes, tag: bytes, direction: bytes) -> int:
    repeats = re.findall(rb'number-%s-repeated="(\d{1,12})' % direction, xml)
    return xml.count(b"<table:table-" + tag) + sum(int(each) - 1 for each in repeats)
