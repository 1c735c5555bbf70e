"""What has to be measured and mended in the XML of an ods file, before calamine reads it."""

import datetime as dt
import io
import re
import zipfile
from typing import Any

from knuth_widget._files.limits import TooLargeError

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
