"""The list for a table's owner: a row for each cell that a suspect finding shows to be wrong."""

import gzip
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._diagnosis.findings import Cells, Observation
from knuth_widget._input.cells import as_series
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._review.result import TableReview
from knuth_widget._wording import plural, quote
from knuth_widget._writing import PathName, refuse_to_overwrite, write_whole

HEADINGS = ("row", "line", "column", "value", "code", "likely", "message")
DELIMITERS = {".csv": ",", ".tsv": "\t"}

# A spreadsheet runs a cell that starts like this, unless it is only a number such as -999.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![\d.,% ]*(?:[eE][-+]?\d+)?\Z))")


def as_faults(review: TableReview) -> pd.DataFrame:
    """In the table's order. A cell that two findings name has a row for each, the worse first."""
    table, reading = review.table, review.opened.reading
    if table.is_chunked:
        raise NoRowsError("The columns differ in length." if table.is_ragged else CHUNKED)
    for each in review.omitted:
        if each.is_crash:
            raise NoRowsError(f"The list would lack faults, because {each.reason}.")
    named = [(seen, cells) for seen in review.suspects for cells in table.faulty_cells(seen)]
    named.sort(key=lambda pair: -1 if pair[1].column is None else pair[1].column)
    parts = [_listed(review, seen, cells) for seen, cells in named]
    faults = pd.concat([pd.DataFrame(columns=HEADINGS), *parts]).astype({"row": np.int64})
    lines = None if reading is None or reading.lines is None else reading.lines[faults["row"]]
    faults["line"] = pd.array([None] * len(faults) if lines is None else lines, dtype="Int64")
    return faults.sort_values("row", kind="stable", ignore_index=True)


def _listed(review: TableReview, seen: Observation, cells: Cells) -> pd.DataFrame:
    at, rows, reading = cells.column, cells.rows, review.opened.reading
    nothing = [None] * len(rows)
    name: Any = None
    values: list[Any] = nothing
    if at is not None:
        column = review.table.at(at)
        name = column.name
        values = reading.typed(at, rows) if reading else as_series(column.cells)[rows].tolist()
    listed = {
        "row": rows,
        "column": [name] * len(rows),
        "value": values,
        "code": [seen.code] * len(rows),
        "likely": nothing if cells.likely is None else cells.likely,
        "message": [seen.text] * len(rows),
    }
    return pd.DataFrame({key: pd.Series(each, dtype=object) for key, each in listed.items()})


def check_faults_path(path: PathName) -> None:
    """What can be refused before the review is run."""
    if _ending(path) not in DELIMITERS:
        raise ValueError(
            f"The faults cannot be written to {quote(os.fspath(path))}. "
            "End it in .csv, .tsv or .csv.gz."
        )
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
