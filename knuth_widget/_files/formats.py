"""Open a local file and hand it to the reader for its format."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from knuth_widget._files.archives import (
    STREAMS,
    choose_member,
    tables_among,
    unpack_member,
    unpack_stream,
    zip_members,
)
from knuth_widget._files.binary.declared import read_declared
from knuth_widget._files.binary.workbook import read_workbook, sheet_titles
from knuth_widget._files.limits import MOST_BYTES, TooLargeError, check_size
from knuth_widget._files.meter import Meter
from knuth_widget._files.no_column import why_no_column
from knuth_widget._files.notes import CodeAdvice, Note
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import ReadContext, Reading
from knuth_widget._files.signatures import (
    XLS_START,
    ZIP_START,
    format_of,
    format_of_zip,
    refuse_markup,
)
from knuth_widget._files.text.delimited import read_delimited
from knuth_widget._files.text.encoding import SAMPLE_BYTES, to_utf8, with_plain_line_ends
from knuth_widget._files.text.json_text import is_json, read_json
from knuth_widget._wording import printable, quote

T = TypeVar("T")

WORK_IT_OUT = ReadOptions()
WORKBOOKS = ("xlsx", "xlsb", "xls", "ods")
# Formats within formats: a zip of a gzipped workbook has three. This stops a zip that holds itself.
MOST_WRAPPINGS = 4
READ_BYTES = 1 << 24


def read_table(path: str | os.PathLike[str], options: ReadOptions = WORK_IT_OUT) -> Reading:
    """Read a file of any format that is known, packed or not.

    Raises `OSError` if the file cannot be opened, `ImportError` if its format needs an extra
    that is not installed, and `ValueError` if its content is broken, ambiguous or too large.
    """
    return _metered(os.fspath(path), options, _read)


def sheet_names(path: str | os.PathLike[str]) -> list[str]:
    """What the option `sheet` may be: a workbook's sheets, or the tables of a zip with several.

    Any other file has none, and only its first bytes are read.
    """
    with open(os.path.expanduser(path), "rb") as file:
        if not file.read(len(ZIP_START)).startswith((ZIP_START, XLS_START)):
            return []
    return _metered(os.fspath(path), WORK_IT_OUT, _sheet_names)


def _sheet_names(name: str, context: ReadContext) -> list[str]:
    if (data := _load(name)).startswith(ZIP_START):
        members = zip_members(data, "zip")
        if format_of_zip(members) == "zip" and len(tables := tables_among(members)) > 1:
            return tables
    data, form, context = _unwrap(name, context)
    return sheet_titles(data, form, context) if form in WORKBOOKS else []


def _metered(name: str, options: ReadOptions, read: Callable[[str, ReadContext], T]) -> T:
    try:
        with Meter(f"Reading {printable(Path(name).name)}") as meter:
            return read(name, ReadContext(options, meter))
    except TooLargeError as error:
        problem = str(error)
    except MemoryError:
        problem = "does not fit in the memory that is free"
    # Raised out here, so that no traceback keeps what was read so far in memory.
    raise ValueError(Note(f"{name!r} {problem}.", CodeAdvice(f" {_dask_route(name, problem)}")))


def _read(name: str, context: ReadContext) -> Reading:
    data, form, context = _unwrap(name, context)
    options, is_text = context.options, False
    if form in WORKBOOKS:
        reading = read_workbook(data, form, context)
    elif options.sheet is not None:
        raise ValueError(
            f"sheet {quote(options.sheet)} was asked for, but the file has no such sheet"
        )
    elif form != "text":
        reading = read_declared(data, form, context)
    else:
        text, encoding = to_utf8(data, options.encoding, context.notes)
        text = with_plain_line_ends(text)
        if is_text := _is_delimited(text, options):
            reading = read_delimited(text, data, encoding, context)
        else:
            reading = read_json(text, context)
    return replace(reading, why_no_column=why_no_column(reading, options, is_text=is_text))


def _is_delimited(text: bytes, options: ReadOptions) -> bool:
    if options.delimiter is not None:
        return True
    start = text[:SAMPLE_BYTES].decode("utf-8", "ignore")
    refuse_markup(start)
    return not is_json(start)


def _unwrap(name: str, context: ReadContext) -> tuple[bytes, str, ReadContext]:
    """The bytes of the table itself, their format, and the context with the options left to use."""
    data = _load(name)
    for _ in range(MOST_WRAPPINGS):
        if not data:
            raise ValueError("the file is empty")
        suffix = Path(name).suffix.lower()
        form = format_of(data, suffix)
        if form in STREAMS:
            data = unpack_stream(data, form, context)
            continue
        if form == "zip":
            members = zip_members(data, suffix[1:] if suffix[1:] in WORKBOOKS else form)
            form = format_of_zip(members)
        if form != "zip":
            return data, form, context
        name = choose_member(members, context.options.sheet, context.notes)
        data = unpack_member(data, name, context)
        if context.options.sheet in (name, Path(name).name):
            context = replace(context, options=replace(context.options, sheet=None))
    raise ValueError("the file is one archive inside another, many times over; unpack it first")


def _load(name: str) -> bytes:
    if re.match(r"[A-Za-z][\w+.-]+://", name):
        raise FileNotFoundError(f"{name!r} is a URL and only local files are read; download it")
    try:
        path = Path(os.path.expanduser(name))
        if path.is_dir():
            raise IsADirectoryError("it is a directory; name one file in it")
        check_size(path.stat().st_size)
        if path.is_file():
            return path.read_bytes()
        data = bytearray()
        with path.open("rb") as pipe:  # Its size is not known beforehand.
            while len(data) <= MOST_BYTES and (chunk := pipe.read(READ_BYTES)):
                data += chunk
        check_size(len(data))
        return bytes(data)
    except OSError as error:
        raise type(error)(f"cannot read {name!r}: {error.strerror or error}") from None


def _dask_route(name: str, problem: str) -> str:
    path = Path(name)
    is_packed = path.suffix.lower() in (".gz", ".bz2", ".xz", ".zip")
    path = path.with_suffix("") if is_packed else path
    suffix = path.suffix.lower()
    is_parquet = suffix in (".parquet", ".pq")
    first = "Unpack it, then review" if is_packed else "Review"
    if not is_parquet and suffix not in ("", ".csv", ".tsv", ".txt", ".dat"):
        first, path = "Save it as CSV, then review", path.with_suffix(".csv")
    function, choice = ("read_parquet", "columns") if is_parquet else ("read_csv", "usecols")
    arguments = repr(str(path)) + (f", {choice}=[...]" if "columns" in problem else "")
    return f"{first} it in parts with Dask: kw.review(dask.dataframe.{function}({arguments}))"
