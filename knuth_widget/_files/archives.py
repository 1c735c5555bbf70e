"""Unpack gzip, bz2, xz and zip, without letting a small file fill the memory."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from knuth_widget._files.libraries import blaming_the_file
from knuth_widget._files.limits import MOST_BYTES, check_size
from knuth_widget._files.meter import UNPACKED
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.reading import ReadContext
from knuth_widget._wording import listing, quote

_DECOMPRESSORS: dict[str, Any] = {"bz2": bz2.BZ2Decompressor, "xz": lzma.LZMADecompressor}
STREAMS = ("gzip", *_DECOMPRESSORS)
CHUNK_BYTES = 1 << 22
PACKED_CHUNK_BYTES = 1 << 16
# Once this much is unpacked, the whole size is estimated, so that a huge file is refused early.
FORETELLING_BYTES = MOST_BYTES // 16
# The estimate has to exceed the limit by this factor, since the rest may be packed less tightly.
FORETELLING_MARGIN = 1.25
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".dat", ".txt", ".json", ".jsonl", ".ndjson", ".xlsx"}
_TABLE_SUFFIXES |= {".xls", ".ods", ".parquet", ".feather", ".dta", ".sav", ".sas7bdat", ".xpt"}
_PAPERWORK = ("readme", "licen", "metadata", "codebook", "notes")


def unpack_stream(data: bytes, form: str, context: ReadContext) -> bytes:
    packed = io.BytesIO(data)
    with blaming_the_file(form):
        chunks = (
            _chunks(gzip.GzipFile(fileobj=packed)) if form == "gzip" else _streams(packed, form)
        )
        return _drain(chunks, packed, len(data), context)


def _streams(packed: io.BytesIO, form: str) -> Iterator[bytes]:
    """Every stream of a file. `bz2.open` and `lzma.open` stop in silence at a damaged later one."""
    while rest := packed.read(PACKED_CHUNK_BYTES):
        if not (rest := rest.lstrip(b"\0\r\n")):  # Padding between streams.
            continue
        stream = _DECOMPRESSORS[form]()
        yield stream.decompress(rest, CHUNK_BYTES)
        while not stream.eof:
            rest = packed.read(PACKED_CHUNK_BYTES if stream.needs_input else 0)
            if stream.needs_input and not rest:
                raise EOFError("it ends in the middle of a stream")
            yield stream.decompress(rest, CHUNK_BYTES)
        packed.seek(-len(stream.unused_data), io.SEEK_CUR)


def _chunks(stream: Any) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


def zip_members(data: bytes, form: str) -> list[str]:
    """The names of the files in a zip, which is also what xlsx and ods are."""
    with blaming_the_file(form), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(max((each.file_size for each in archive.infolist()), default=0))
        return [each.filename for each in archive.infolist() if not each.is_dir()]


def tables_among(members: list[str]) -> list[str]:
    """The files of a zip that may be tables, going by their names."""
    shown = _unhidden(members)
    tables = [x for x in shown if not PurePosixPath(x).name.lower().startswith(_PAPERWORK)] or shown
    return [x for x in tables if PurePosixPath(x).suffix.lower() in _TABLE_SUFFIXES] or tables


def _unhidden(members: list[str]) -> list[str]:
    return [name for name in members if not PurePosixPath(name).name.startswith(".")]


def choose_member(members: list[str], wanted: str | None, notes: list[str]) -> str:
    """The one table in a zip, or the file that the `sheet` option names."""
    shown = _unhidden(members)
    if named := [name for name in shown if wanted in (name, PurePosixPath(name).name)]:
        return named[0]
    if not (tables := tables_among(members)):
        raise ValueError("the zip is empty")
    if len(tables) > 1:
        cause = f"the zip holds {listing([*map(quote, tables)])}"
        raise ValueError(Note(f"{cause}; for one, pass ", Remedy("sheet", tables[0])))
    if others := [quote(name) for name in shown if name != tables[0]]:
        notes.append(f"Read {quote(tables[0])} from the zip, and not {listing(others)}.")
    return tables[0]


def unpack_member(data: bytes, member: str, context: ReadContext) -> bytes:
    packed = io.BytesIO(data)
    with blaming_the_file("zip"), zipfile.ZipFile(packed) as archive:
        if not archive.getinfo(member).flag_bits & 1:
            with archive.open(member) as stream:
                return _drain(_chunks(stream), packed, 0, context)
    raise ValueError("the zip is protected by a password; unpack it first")


def _drain(chunks: Iterator[bytes], packed: io.BytesIO, size: int, context: ReadContext) -> bytes:
    """`size` is that of the packed bytes, or 0 if only some of them are being unpacked."""
    unpacked = io.BytesIO()
    for chunk in chunks:
        unpacked.write(chunk)
        check_size(unpacked.tell())
        share = packed.tell() / size if size else 1.0
        if unpacked.tell() > FORETELLING_BYTES:
            check_size(unpacked.tell() / share / FORETELLING_MARGIN)
        context.meter.reach(share, 0, UNPACKED)
    return unpacked.getvalue()
