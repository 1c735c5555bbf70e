"""From a review's finding back to the rows of the table."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.finding_rows import rows_of
from knuth_widget._diagnosis.table.duplicates import duplicate_rows
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._review.guard import OF_TABLE, checked_code, spelt
from knuth_widget._review.summaries import NO_VALUES, SkippedColumn, TableReview
from knuth_widget._wording import quote


def finding_rows(review: TableReview, name: Any, code: str) -> Ints:
    opened, table = review.opened, review.opened.table
    if opened.is_dask:
        raise NoRowsError(CHUNKED)
    if checked_code(code) == OF_TABLE and name is None:
        return duplicate_rows(table)
    position = table.index(spelt(table, name))
    if code == OF_TABLE:
        raise ValueError(f"Duplicated rows belong to no column. Use rows(None, {OF_TABLE!r}).")
    column = next(each for each in review.every_column if each.position == position)
    seen = next((each for each in column.observations if each.code == code), None)
    if isinstance(column, SkippedColumn):
        if seen is not None and column.spoilt:
            return np.array(column.spoilt, dtype=np.int64)
        if seen is None or code != NO_VALUES:
            raise NoRowsError(f"Column {quote(name)} was skipped. {column.reason}")
        return np.arange(len(table.at(position)))
    if seen is None:
        return np.zeros(0, dtype=np.int64)
    return rows_of(opened.source(position).read(), seen)
