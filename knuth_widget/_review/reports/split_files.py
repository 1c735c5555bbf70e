"""`--split`: the good rows and the bad, each in a file of its own."""

import csv
import gzip
import io
from collections.abc import Iterable
from importlib import import_module
from itertools import compress
from pathlib import Path
from typing import Any

import pandas as pd

from knuth_widget._arrays import Mask
from knuth_widget._files import read_as_written
from knuth_widget._files.libraries import library
from knuth_widget._files.text.as_written import WrittenTable
from knuth_widget._review.good_and_bad import parted, reasons_by_row, reasons_name
from knuth_widget._review.result import TableReview
from knuth_widget._wording import plural, quote
from knuth_widget._writing import write_whole

TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".dat", "")
TYPED_ENDINGS = (".parquet", ".feather")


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
    """From text, a workbook or JSON, each cell is copied as written. Gives what was done."""
    opened = review.opened
    assert opened.options is not None
    is_bad, reasons = reasons_by_row(review)
    written = read_as_written(opened.given, opened.options)
    frames = parted(review, is_bad, reasons)
    parts: list[WrittenTable | None] = [None, None]
    if written is not None:
        header, marks = written.header, (written.delimiter, written.encoding)
        # The extra fields of a long row share its last cell, so that its reason is under its name.
        last = len(opened.table.names) - 1
        rows = ([*r[:last], marks[0].join(r[last:])] for r in compress(written.rows, is_bad))
        bad = zip(rows, reasons, strict=True)
        parts = [
            WrittenTable(header, list(compress(written.rows, ~is_bad)), *marks),
            WrittenTable(
                header and [*header, reasons_name(header)],
                [[*row, why] for row, why in bad],
                *marks,
            ),
        ]
    paths = (good_path, bad_path)
    typed = _typed_parts(review, is_bad, reasons)
    # Neither is written until both are ready.
    for path, content in zip(paths, list(map(_content, paths, frames, parts, typed)), strict=True):
        write_whole(path, gzip.compress(content, mtime=0) if _is_zipped(path) else content)
    good, bad_rows = (plural(len(each), "row") for each in frames)
    return f"Wrote {good} to {good_path}, and {bad_rows} to {bad_path}."


def _typed_parts(review: TableReview, is_bad: Mask, reasons: list[str]) -> list[Any]:
    """The Arrow tables of a Parquet or Feather file, whose own types reading has simplified."""
    path = Path(review.opened.given).expanduser()
    with path.open("rb") as file:
        form = {b"PAR1": "parquet", b"ARRO": "feather"}.get(file.read(4))
    if form is None:
        return [None, None]
    table, arrow = import_module(f"pyarrow.{form}").read_table(path), import_module("pyarrow")
    texts = arrow.array(reasons, arrow.string())
    bad = table.filter(is_bad).append_column(reasons_name(table.column_names), texts)
    return [table.filter(~is_bad), bad]


def _content(path: str, frame: pd.DataFrame, written: WrittenTable | None, typed: Any) -> bytes:
    ending = _ending(path)
    if ending in TYPED_ENDINGS:
        if typed is None:
            if written is not None:
                rows = [row[: len(frame.columns)] for row in written.rows]
                frame = pd.DataFrame(rows, columns=frame.columns, dtype=object)
            typed = library("pyarrow", "Parquet", "parquet").Table.from_pandas(
                frame, preserve_index=False
            )
        file, module = io.BytesIO(), import_module(f"pyarrow{ending}")
        (module.write_table if ending == ".parquet" else module.write_feather)(typed, file)
        return file.getvalue()
    if typed is not None:
        frame = pd.DataFrame(typed.to_pydict(), dtype=object)
    own = "," if written is None else written.delimiter
    delimiter = "\t" if ending in (".tsv", ".tab") else own
    if written is None:
        return bytes(frame.to_csv(index=False, sep=delimiter, lineterminator="\n").encode())
    text = io.StringIO()
    # With the writer's own line ends it quotes a cell that holds either half of one.
    for row in [*filter(None, [written.header]), *written.rows]:
        csv.writer(text, delimiter=delimiter).writerow(row)
        text.seek(text.tell() - len("\r\n"))
        text.write("\n")
    text.truncate()
    return text.getvalue().encode(written.encoding, errors="backslashreplace")


def _is_zipped(path: str) -> bool:
    return path.lower().endswith(".gz")


def _ending(path: str) -> str:
    return Path(path.lower().removesuffix(".gz")).suffix
