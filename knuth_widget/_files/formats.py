"""Open a local file and hand it to the reader for its format."""

import gzip
import os
import re
import zlib
from dataclasses import replace
from pathlib import Path

from knuth_widget._files.delimited import read_delimited
from knuth_widget._files.encoding import decode
from knuth_widget._files.messages import first_line
from knuth_widget._files.missing import blank_marks
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.parquet import read_parquet
from knuth_widget._files.reading import Reading
from knuth_widget._files.workbook import read_workbook
from knuth_widget._wording import quote

GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURE = b"PK\x03\x04"
# "PAR1" alone could be the name of a CSV file's first column; a binary page header follows it.
PARQUET_SIGNATURE = re.compile(rb"PAR1[\x00-\x08\x15]")
OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
MARKUP_START = re.compile(r'\s*(?:<(?:!doctype|html|table|\?xml)|(?:\[\s*)?\{\s*")', re.IGNORECASE)
WORK_IT_OUT = ReadOptions()


def read_table(
    path: str | os.PathLike[str],
    options: ReadOptions = WORK_IT_OUT,
) -> Reading:
    """Read a delimited text, Parquet or xlsx file, gzipped or not.

    Raises ``OSError`` if the file cannot be opened, ``ImportError`` if its format needs an extra
    that is not installed, and ``ValueError`` if its content is broken or ambiguous.
    """
    reading = _read(path, options)
    return replace(reading, frame=blank_marks(reading.frame, options.own_marks))


def _read(path: str | os.PathLike[str], options: ReadOptions) -> Reading:
    data = _load(os.fspath(path))
    suffix = Path(path).suffix.lower()
    if data.startswith(OLD_EXCEL_SIGNATURE):
        raise ValueError(
            "the file is an old .xls or a password-protected workbook; save it as plain xlsx or CSV"
        )
    if data.startswith(ZIP_SIGNATURE) or suffix == ".xlsx":
        return read_workbook(data, options)
    if options.sheet is not None:
        raise ValueError(f"sheet {quote(options.sheet)} was asked for, but the file is not xlsx")
    if PARQUET_SIGNATURE.match(data) or suffix == ".parquet":
        return read_parquet(data)
    notes: list[str] = []
    text = decode(data, options.encoding, notes)
    del data  # A large file should not be held twice while it is parsed.
    if options.delimiter is None and MARKUP_START.match(text):
        raise ValueError("the file holds HTML, XML or JSON, not a table; save it as CSV")
    return read_delimited(text, options, notes)


def _load(name: str) -> bytes:
    if re.match(r"[A-Za-z][\w+.-]+://", name):
        raise FileNotFoundError(f"{name!r} is a URL and only local files are read; download it")
    try:
        path = Path(os.path.expanduser(name))
        if path.is_dir():
            raise IsADirectoryError("it is a directory; name one file in it")
        data = path.read_bytes()
    except OSError as error:
        raise type(error)(f"cannot read {name!r}: {error.strerror or error}") from None
    if data.startswith(GZIP_SIGNATURE):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip file is damaged: {first_line(error)}") from error
    if not data:
        raise ValueError("the file is empty")
    return data
