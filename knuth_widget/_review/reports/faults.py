"""The list for a table's owner: a row for each cell that a suspect finding shows to be wrong."""

import gzip
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._input.cells import as_series
from knuth_widget._review.good_and_bad import require_whole
from knuth_widget._review.result import TableReview
from knuth_widget._wording import plural
from knuth_widget._writing import PathName, refuse_to_overwrite, write_whole

HEADINGS = ("row", "line", "column", "value", "code", "likely", "message")
DELIMITERS = {".csv": ",", ".tsv": "\t"}

# A spreadsheet runs a cell that starts like this, unless it is only a number such as -999.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![\d.,% ]*(?:[eE][-+]?\d+)?\Z))")


def as_faults(review: TableReview) -> pd.DataFrame:
    """In the table's order. A cell that two findings name has a row for each, the worse first."""
    require_whole(review)
    reading = review.opened.reading
    listed = [fault for seen in review.suspects for fault in _faults(review, seen)]
    listed.sort(key=lambda fault: fault[:2])
    faults = pd.DataFrame(listed, columns=HEADINGS, dtype=object).astype({"row": np.int64})
    lines = None if reading is None or reading.lines is None else reading.lines[faults["row"]]
    return faults.assign(line=pd.Series(lines, faults.index, dtype="Int64"))


def _faults(review: TableReview, seen: Observation) -> Iterator[tuple[Any, ...]]:
    """Under `HEADINGS`, but with the column's position where the line will be."""
    reading, text = review.opened.reading, seen.text
    for at, rows, likely in review.table.faulty_cells(seen):
        nothing: Sequence[Any] = [None] * len(rows)
        name, values = None, nothing
        if at is not None:
            name, cells = review.table.at(at).name, review.table.at(at).cells
            values = reading.typed(at, rows) if reading else as_series(cells)[rows].tolist()
        likely = nothing if likely is None else likely
        for row, value, meant in zip(rows, values, likely, strict=True):
            yield row, -1 if at is None else at, name, value, seen.code, meant, text


def check_faults_path(path: PathName) -> None:
    """What can be refused before the review is run."""
    if _ending(path) not in DELIMITERS:
        raise ValueError(f"Cannot write {os.fspath(path)!r}. End it in .csv, .tsv or .csv.gz.")
    if not Path(path).expanduser().parent.is_dir():
        raise FileNotFoundError(f"Cannot write {os.fspath(path)!r}: its folder does not exist.")


def write_faults(review: TableReview, path: PathName) -> str:
    """Gives what was done, as a sentence or two."""
    check_faults_path(path)
    refuse_to_overwrite(path, review.opened.files)
    faults = as_faults(review)
    for heading in ("column", "value", "likely", "message"):
        faults[heading] = pd.Series([_inert(each) for each in faults[heading]], dtype=object)
    # With both halves of a line's end here, a cell that holds either one is quoted.
    text = faults.to_csv(index=False, sep=DELIMITERS[_ending(path)], lineterminator="\r\n")
    # Without the byte-order mark, Excel would itself garble every accent.
    content = text.encode("utf-8-sig", "backslashreplace")
    is_zipped = os.fspath(path).lower().endswith(".gz")
    write_whole(path, gzip.compress(content, mtime=0) if is_zipped else content)
    unlisted = sum(not len(review.table.faulty_rows(seen)) for seen in review.suspects)
    rest = f" It leaves out {plural(unlisted, 'suspect finding')} that no one cell causes."
    return f"Wrote {plural(len(faults), 'fault')} to {os.fspath(path)}.{rest if unlisted else ''}"


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _ending(path: PathName) -> str:
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix
