"""A delivery that cannot be told from an earlier one."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.reference import PastColumn
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData


@table_check(Check("resent", "reference", WRONG, is_of_table=True), needs_rows=False)
def check_resent(table: TableData) -> Iterator[Observation]:
    """Outside a history it is information, since a table may be compared with itself."""
    for reference in [each for each in table.references if each.is_copy] or table.references[::-1]:
        is_alike = (reference.rows, len(reference.columns)) == (table.rows, len(table.columns))
        if reference.is_copy:
            message = f"It has the very rows of an earlier delivery, {reference.title}."
        elif is_alike and table.binned and all(map(_is_same, table.columns, reference.columns)):
            message = f"Its rows and histograms are those of {reference.title}. It may be a copy."
        else:
            continue
        picture = measures.then_and_now([table.rows], table.rows)
        yield Observation(
            "resent", warning_if(reference.is_copy), message, picture=picture, is_news=True
        )
        return


def _is_same(now: ColumnData, then: PastColumn) -> bool:
    if now.distribution is None or then.distribution is None:
        return not now.is_binned and (now.labels and now.labels.by_text()) == then.labels
    ours, theirs = ((d.low, d.high, d.counts) for d in (now.distribution, then.distribution))
    return all(map(np.array_equal, ours, theirs))
