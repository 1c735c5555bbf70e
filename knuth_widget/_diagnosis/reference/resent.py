"""A delivery that cannot be told from an earlier one."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.reference import PastColumn
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData


@table_check(Check("resent", "reference", WRONG, is_of_table=True), needs_rows=False)
def check_resent(table: TableData) -> Iterator[Observation]:
    """It is information, since only a history can tell that the very rows were taken before."""
    for reference in reversed(table.references):
        is_alike = (reference.rows, len(reference.columns)) == (table.rows, len(table.columns))
        if is_alike and table.binned and all(map(_is_same, table.columns, reference.columns)):
            yield Observation(
                "resent",
                "info",
                f"Its rows and histograms are those of {reference.title}. It may be a copy.",
                picture=measures.then_and_now([table.rows], table.rows),
            )
            return


def _is_same(now: ColumnData, then: PastColumn) -> bool:
    if now.distribution is None or then.distribution is None:
        return not now.is_binned and (now.labels and now.labels.by_text()) == then.labels
    ours, theirs = ((d.low, d.high, d.counts) for d in (now.distribution, then.distribution))
    return all(map(np.array_equal, ours, theirs))
