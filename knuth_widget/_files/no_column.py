"""Explain why a file gave no column of numbers or times."""

from collections import Counter

import pandas as pd

from knuth_widget._files.layout.cells import SAMPLE_ROWS
from knuth_widget._files.notes import Note, Remedy
from knuth_widget._files.options import ReadOptions
from knuth_widget._files.reading import Reading
from knuth_widget._files.values.numerals import LIMIT, is_number
from knuth_widget._wording import listing, quote

# Up to this many different words among numbers are offered as marks of a missing value.
MOST_MARKS = 5
# Whatever might separate fields, with its name as an option.
_DELIMITERS = {"\t": "tab", **{mark: mark for mark in ";|,:~^!@&=/"}, " ": "space"}


def why_no_column(reading: Reading, options: ReadOptions, *, is_text: bool) -> str | None:
    """The likely cause and its remedy, or None if there is such a column."""
    frame = reading.frame
    kinds = (getattr(dtype, "categories", dtype) for dtype in frame.dtypes)
    for at, each in enumerate(kinds):
        if getattr(each, "dtype", each).kind in "biufmM" and frame.iloc[:, at].notna().any():
            return None
    columns = [frame.iloc[:, at].dropna() for at in range(min(frame.shape[1], SAMPLE_ROWS))]
    if any(len(each) and all(type(cell) is int for cell in each) for each in columns):
        return None  # Integers too large for a machine type.
    for at, reason in reading.unreadable.items():
        return Note(f"In {quote(frame.columns[at])}, ", reason, ".")
    cause = next(filter(None, (_spoilt(each, options) for each in columns)), None)
    cause = cause or (_unsplit(columns) if is_text else None)
    if cause:
        return cause
    unsaved = [note for note in reading.notes if "no saved result" in note]
    filled = next((each for each in columns if len(each)), None)
    if unsaved or filled is None:
        return "".join(unsaved) or "Every cell below the names is empty or marked as missing."
    hints = [part for note in reading.notes if Note(note).remedies for part in (" ", note)]
    return Note(f"All are text: {quote(filled.name)} has {quote(filled.iloc[0])}.", *hints)


def _spoilt(column: pd.Series, options: ReadOptions) -> str | None:
    counts = column.astype(str).value_counts()
    words = [text for text in counts.index if not is_number(text)]
    if not words or len(words) == len(counts):
        return None
    cause = f"The numbers in {quote(column.name)} are mixed with {listing([*map(quote, words)])}"
    if options.header is not None and words == [column.iloc[0]] and counts[words[0]] == 1:
        return f"{cause}, which may be its name; leave out the header option."
    if limit := next(filter(LIMIT.match, words), None):
        return f"{cause}. A cell like {quote(limit)} is a limit and no gap, so it was kept."
    if len(words) > MOST_MARKS or not all(map(str.isprintable, words)):
        return Note(f"{cause}; correct those, or name each with ", Remedy("missing"), ".")
    return Note(f"{cause}; to count those as missing, pass ", Remedy("missing", words), ".")


def _unsplit(columns: list[pd.Series]) -> str | None:
    for column in columns:
        cells = column.iloc[-SAMPLE_ROWS:].astype(str).tolist()
        for mark, name in _DELIMITERS.items():
            rows = (cell.split(mark.strip(" ") or None) for cell in cells if mark in cell)
            found = Counter(at for row in rows for at, x in enumerate(row) if is_number(x.strip()))
            if 2 * max(found.values(), default=0) > len(cells):
                cause = f"Cells like {quote(cells[-1])} look like several fields"
                return Note(f"{cause}; to split them, pass ", Remedy("delimiter", name), ".")
    return None
