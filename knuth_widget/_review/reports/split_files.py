"""`--split`: the good rows and the bad, each in a file of its own."""

import codecs
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._files import Reading
from knuth_widget._files.binary.arrow import as_bytes, with_column
from knuth_widget._files.reading import Origin
from knuth_widget._files.text.splitting import quoted
from knuth_widget._files.text.text_origin import TextOrigin
from knuth_widget._review.good_and_bad import reasons_by_row, reasons_name
from knuth_widget._review.result import TableReview
from knuth_widget._wording import plural, quote
from knuth_widget._writing import refuse_to_overwrite, write_together

TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".dat", "")
TYPED_ENDINGS = (".parquet", ".feather")
#: The reason for a total, a remark or the like. The reader may be wrong, so those are not dropped.
NO_ROW = "not a row of the table"
# Cells are turned into text this many at a time, which bounds the memory.
BATCH_CELLS = 1 << 18
GZIP_WINDOW = 16 + zlib.MAX_WBITS


def check_formats(paths: Iterable[str]) -> None:
    for path in paths:
        is_typed = _ending(path) in TYPED_ENDINGS and not _is_zipped(path)
        if _ending(path) not in TEXT_ENDINGS and not is_typed:
            raise ValueError(
                f"--split cannot write {quote(path)}. End it in .csv, .tsv, .csv.gz, .parquet or "
                ".feather."
            )
        if not Path(path).expanduser().parent.is_dir():
            raise FileNotFoundError(f"Cannot write {quote(path)}: its folder does not exist.")


def write_split(review: TableReview, good_path: str, bad_path: str) -> str:
    """Every record of the file goes to one of the two. Gives what was done."""
    reading = review.opened.reading
    assert reading is not None
    for path in (good_path, bad_path):
        refuse_to_overwrite(path, review.opened.files)
    is_bad, reasons = reasons_by_row(review)
    good = reading.numbers[~is_bad]
    rest = np.setdiff1d(reading.origin.numbers, good, assume_unique=True)
    why = np.full(len(rest), NO_ROW, dtype=object)
    why[rest.searchsorted(reading.numbers[is_bad])] = reasons
    name = reasons_name(reading.origin.names)
    write_together(
        {
            good_path: _content(good_path, reading, good, "", []),
            bad_path: _content(bad_path, reading, rest, name, why.tolist()),
        }
    )
    counts = plural(len(good), "row"), plural(len(reasons), "row")
    done = f"Wrote {counts[0]} to {good_path}, and {counts[1]} to {bad_path}."
    if others := len(rest) - len(reasons):
        done += f" That also has {plural(others, reading.origin.place)} marked {NO_ROW!r}."
    return done


def _content(
    path: str, reading: Reading, numbers: Ints, name: str, added: list[str]
) -> Iterator[bytes]:
    """A file of these records. With a `name`, they gain a last column."""
    origin, ending = reading.origin, _ending(path)
    if ending in TYPED_ENDINGS:
        named = dict(zip(reading.fields, reading.frame.columns, strict=True))
        names = [named.get(at) or own or f"field {at + 1}" for at, own in enumerate(origin.names)]
        table = origin.as_arrow(numbers, names)
        return iter([as_bytes(with_column(table, name, added) if name else table, ending[1:])])
    own, encoding = (
        (origin.delimiter, origin.encoding) if isinstance(origin, TextOrigin) else (",", "utf-8")
    )
    delimiter = "\t" if ending in (".tsv", ".tab") else own
    if isinstance(origin, TextOrigin) and delimiter == own:
        pieces = origin.copy(numbers, name, added)
    else:
        lines = _lines(origin, numbers, name, added, delimiter)
        pieces = codecs.iterencode(lines, encoding, "backslashreplace")
    return _zipped(pieces) if _is_zipped(path) else pieces


def _lines(
    origin: Origin, numbers: Ints, name: str, added: list[str], delimiter: str
) -> Iterator[str]:
    def field(cell: object) -> str:
        if not isinstance(cell, str):
            return ""
        # Where a file has nulls, empty text is told from them by its quotes.
        return quoted(cell, delimiter if cell or not origin.has_nulls else None)

    def line(cells: Iterable[object]) -> str:
        return (delimiter.join(map(field, cells)) or '""') + "\n"

    if any(origin.names):
        yield line([*origin.names, *[name] * bool(name)])
    step = BATCH_CELLS // len(origin.names) + 1
    for start in range(0, len(numbers), step):
        columns = [
            x.tolist()
            for x in origin.cells(range(len(origin.names)), numbers[start : start + step])
        ]
        columns += [added[start : start + step]] if name else []
        yield "".join(map(line, zip(*columns, strict=True)))


def _zipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(wbits=GZIP_WINDOW)
    yield from map(packer.compress, pieces)
    yield packer.flush()


def _is_zipped(path: str) -> bool:
    return path.lower().endswith(".gz")


def _ending(path: str) -> str:
    return Path(path.lower().removesuffix(".gz")).suffix
