"""What the checks of text share: the columns that they read, and a finding on some labels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from knuth_widget._diagnosis.findings import Cells, Observation
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# Faulty labels, by their index in a column's `Labels`, each with what was meant if that is known.
Meant = Mapping[int, str | None]

# Slips are the exception. What more than this share of a column does is one of its habits.
FEW_SHARE = 0.05
# A slip is at least this many times rarer than the label that was meant.
RARER_BY = 10
# No more of a column's labels than this are compared, which bounds the time on a column of names.
MOST_LABELS = 50_000


def text_columns(table: TableData) -> Iterator[tuple[ColumnData, Labels]]:
    for column in table.columns:
        if column.labels is not None and not column.labels.is_boolean:
            yield column, column.labels


def about_labels(
    code: str, column: ColumnData, labels: Labels, meant: Meant, fact: str
) -> Observation:
    """A warning. Its picture has the first faulty labels, each after the one that was meant."""
    faulty = list(meant)
    index = {text: i for i, text in enumerate(labels.texts)}
    paired = (at for i in faulty[:2] for at in (index.get(meant[i] or "", i), i))
    shown = list(dict.fromkeys([*paired, *range(min(labels.common, 2))]))
    seen = Observation(
        code,
        "warning",
        fact,
        subject="\n".join(sorted(labels.texts[i] for i in faulty)),
        extent=float(labels.counts[faulty].sum() / (labels.n + labels.missing)),
        columns=(column.position,),
        picture=labels.bars(shown, meant),
    )
    if labels.codes is None:
        return seen
    rows = np.flatnonzero(np.isin(labels.codes, faulty))
    likely = [meant[i] for i in labels.codes[rows].tolist()]
    return replace(seen, rows=rows, cells=(Cells(column.position, rows, likely),))
