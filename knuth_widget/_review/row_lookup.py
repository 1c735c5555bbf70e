"""From a review's findings back to the rows of the table."""

from typing import Any

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.registry import declared
from knuth_widget._input.rows import CHUNKED, NoRowsError
from knuth_widget._review.result import TableReview
from knuth_widget._review.stated_options import checked_code, positions_of
from knuth_widget._wording import quote


def rows_by_name(review: TableReview, name: Any, code: str) -> Ints:
    """For the table that the user holds now, so its columns must be as they were reviewed."""
    table, check = review.opened.table, declared()[checked_code(code)]
    if review.opened.is_dask:
        raise NoRowsError(CHUNKED)
    found = [each for each in review.observations if each.code == code]
    if name is None and (check.is_of_table or None not in table.names):
        involved = {at for each in found for at in each.columns} or set(range(len(table.names)))
    elif check.is_of_table:
        raise ValueError(f"The rows of {code!r} belong to no column. Use rows(None, {code!r}).")
    elif name in review.table.gone:
        return np.zeros(0, dtype=np.int64)
    else:
        involved = {table.index(table.names[positions_of(table, name)[0]])}
        found = [each for each in found if not involved.isdisjoint(each.columns)]
        column = review.table.columns[min(involved)]
        is_unread = column.kind == "other" and code == "unreadable"
        if is_unread or (not found and check.scope == "values" and not column.is_binned):
            raise NoRowsError(f"Column {quote(name)} was skipped. {column.reason}")
    for omission in review.omitted:
        applies = not omission.columns or not involved.isdisjoint(omission.columns)
        if not found and code in omission.codes and applies and not omission.is_expected:
            raise NoRowsError(f"{code} was not checked, because {omission.reason}.")
    if review.opened.has_changed(at for at in involved if at < len(table.names)):
        raise NoRowsError(
            "The table has changed since it was reviewed, so these positions would point at other "
            "rows. Review it again, or take the rows of every finding before you edit it."
        )
    if check.scope == "values":
        # Beside a code of −999, zeros that mean "none" are no rows to mend.
        found = [each for each in found if each.suspect or each.is_known] or found
    return np.unique(np.concatenate([np.zeros(0, np.int64), *(rows(review, f) for f in found)]))


def rows(review: TableReview, seen: Observation) -> Ints:
    """In the table as it was reviewed."""
    found = review.table.rows_of(seen)
    return np.zeros(0, dtype=np.int64) if found is None else found
