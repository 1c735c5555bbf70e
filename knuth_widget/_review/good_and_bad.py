"""The good rows of a table and the bad, in the library that it came in."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Mask
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._review.parting import part
from knuth_widget._review.result import TableReview

REASONS = "findings"


def require_whole(review: TableReview) -> None:
    """Refuse to say which rows are at fault unless all are at hand, and every check ran."""
    if review.table.is_chunked:
        raise NoRowsError("The columns differ in length." if review.table.is_ragged else CHUNKED)
    for each in review.omitted:
        if each.is_crash:
            raise NoRowsError(f"No row can be called good, because {each.reason}.")


def reasons_by_row(review: TableReview) -> tuple[Mask, list[str]]:
    """Which rows are themselves at fault, and for each of those its findings as text."""
    require_whole(review)
    reasons = np.full(review.table.rows, "", dtype=object)
    # The code leads, so that a spreadsheet never takes a column's name for a formula.
    for seen in review.suspects:
        names = ", ".join(map(str, review.names_of(seen.columns)))
        reasons[review.table.faulty_rows(seen)] += f"\0{seen.code}" + f" in {names}" * bool(names)
    is_bad = np.asarray(reasons != "")
    return is_bad, ["; ".join(dict.fromkeys(each.split("\0")[1:])) for each in reasons[is_bad]]


def reasons_name(names: list[Any]) -> str:
    """One that no column has, even for a database, which ignores case."""
    name = REASONS
    while name in (str(x[0] if isinstance(x, tuple) else x).strip().lower() for x in names):
        name += "_"
    return name


def split(review: TableReview) -> tuple[Any, Any]:
    is_bad, reasons = reasons_by_row(review)
    opened, reading = review.opened, review.opened.reading
    whole, name = opened.whole, reasons_name(opened.table.names)
    if reading is not None:
        whole = reading.origin.restored(reading.frame, reading.fields, reading.numbers)
    good, bad = np.flatnonzero(~is_bad), np.flatnonzero(is_bad)
    return part(whole, opened.given, good, {}), part(whole, opened.given, bad, {name: reasons})
