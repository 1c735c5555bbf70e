"""Tell a file's format from its first bytes."""

import re

from knuth_widget._files.binary.workbook_xml import BOOK_PART

#: Enough to reach the furthest signature.
SIGNATURE_BYTES = 1024
ZIP_START, XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# No signature is letters alone, since a text file's first column could have those as its name.
_READABLE = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": ZIP_START + rb"|PK\x05\x06",
    "xls": XLS_START,
    "Parquet": rb"PAR1[\x00-\x08\x15]",
    "Feather": rb"ARROW1\x00|FEA1\x00|\xff\xff\xff\xff..\x00\x00",
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\x00\x01]",
    "SPSS": rb"\$FL[23]@\(#\)",
    "SPSS portable": rb".{40}ASCII SPSS PORT FILE",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
}
_AS_CSV = "save the table as CSV"
_UNPACK = "unpack it first"
# What each is called, its signature, and what to do with it.
_REFUSED = [
    ("a tar archive", rb".{257}ustar[\x00 ]", _UNPACK),
    ("a 7z archive", rb"7z\xbc\xaf", _UNPACK),
    ("a RAR archive", rb"Rar!\x1a", _UNPACK),
    ("packed with Zstandard (zstd)", rb"\x28\xb5\x2f\xfd", _UNPACK),
    ("packed with LZ4", rb"\x04\x22\x4d\x18", _UNPACK),
    ("packed with Unix compress", rb"\x1f\x9d", _UNPACK),
    ("R data (RDS or RData)", rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00", "save it with write.csv"),
    ("an SQLite database", rb"SQLite format 3\x00", "load a table with pandas.read_sql"),
    ("a DuckDB database", rb".{8}DUCK.\x00", "load a table with duckdb"),
    ("an Access database", rb"\x00\x01\x00\x00Standard (?:Jet|ACE)", _AS_CSV),
    ("a MATLAB file", rb"MATLAB \d\.\d MAT-file", "load it with scipy.io.loadmat"),
    ("HDF5 or NetCDF-4", rb"\x89HDF\r\n", "load it with h5py, xarray or pandas.read_hdf"),
    ("NetCDF", rb"CDF[\x01\x02\x05]", "load it with xarray"),
    ("FITS", rb"SIMPLE  = {20}T", "load it with astropy.table.Table.read"),
    ("a NumPy array (npy)", rb"\x93NUMPY", "load it with numpy.load"),
    ("a Python pickle", rb"\x80[\x02-\x05]", "if you trust it, load it with pandas.read_pickle"),
    ("ORC", rb"ORC[\x00-\x08\x0e-\x1f]|ORC\n[\x00-\x1f]", "load it with pandas.read_orc"),
    ("Avro", rb"Obj\x01", _AS_CSV),
    ("a dBase table (dbf)", rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{3}\x00", _AS_CSV),
    ("a SAS catalogue", rb"\x00{12}\xc2\xea\x81\x63", "name the .sas7bdat file beside it"),
    ("a SAS CPORT file", rb"\*\*COMPRESSED\*\* ", _AS_CSV),
    ("a PDF document", rb"%PDF-\d", _AS_CSV),
    ("an RTF document", rb"\{\\rtf", _AS_CSV),
    ("an image", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", _AS_CSV),
]
# A file that one kind of zip always holds.
_ZIP_READABLE = {"xl/workbook.bin": "xlsb", "content.xml": "ods"}
_ZIP_REFUSED = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}
# A file with one of these suffixes and no signature is damaged, and must not be tried as text.
_SUFFIXES = {".xlsx": "xlsx", ".parquet": "Parquet", ".feather": "Feather", ".sas7bdat": "SAS"}
_MARKUP = re.compile(r"\s*<(?:(?P<html>!doctype html|html|table)|[?!a-z][^<>\n]*>\s*<|\?xml)", re.I)


def format_of(data: bytes, suffix: str) -> str:
    """Name a format that can be read, "text" being the last resort, or refuse a known one."""
    start = data[:SIGNATURE_BYTES]
    for form, signature in _READABLE.items():
        if re.match(signature, start, re.DOTALL):
            if form == "xls" and "EncryptedPackage".encode("utf-16-le") in data:
                raise ValueError("the workbook is protected by a password; save it without one")
            return form
    for name, signature, remedy in _REFUSED:
        if re.match(signature, start, re.DOTALL):
            raise _refusal(name, remedy)
    return _SUFFIXES.get(suffix, "text")


def format_of_zip(members: list[str]) -> str:
    for member, name in _ZIP_REFUSED.items():
        if member in members:
            raise _refusal(name, _AS_CSV)
    if members and all(member.endswith(".npy") for member in members):
        raise _refusal("NumPy arrays (npz)", "load it with numpy.load")
    if any(map(BOOK_PART.fullmatch, members)):
        return "xlsx"
    return next((form for member, form in _ZIP_READABLE.items() if member in members), "zip")


def refuse_markup(text: str) -> None:
    if markup := _MARKUP.match(text[:SIGNATURE_BYTES]):
        name = "HTML" if markup["html"] or "<html" in text[:SIGNATURE_BYTES].lower() else "XML"
        raise _refusal(name, f"load it with pandas.read_{name.lower()}, or {_AS_CSV}")


def _refusal(name: str, remedy: str) -> ValueError:
    return ValueError(f"the file is {name}, which is not read; {remedy}")
