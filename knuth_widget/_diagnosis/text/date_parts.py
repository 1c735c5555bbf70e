"""Dates that are kept in parts, a column for each, and that do not exist."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.role import DATE_PARTS
from knuth_widget._diagnosis.rules.relation import RELATION
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.text.common import FEW_SHARE
from knuth_widget._diagnosis.timeline.clocks import Parts, dates_in_parts
from knuth_widget._wording import number, plural


@table_check(RELATION)
def check_date_parts(table: TableData) -> Iterator[Observation]:
    for parts in table.once(dates_in_parts).values():
        if "month" not in parts or not {"year", "day"} & parts.keys():
            continue
        for part, (column, values) in parts.items():
            _, least, greatest = DATE_PARTS[part]
            last = _days_in_month(parts) if part == "day" else greatest
            rows = np.flatnonzero((values < least) | (values >= last + 1))
            # Where many are, it is another calendar or a count, such as months since a start.
            if part == "year" or not 0 < len(rows) <= FEW_SHARE * column.n:
                continue
            date = ", ".join(f"{c.name} {number(each[rows[0]])}" for c, each in parts.values())
            wrong, counts = np.unique(values[rows], return_counts=True)
            names = ["dates that exist", *(f"{part} {number(each)}" for each in wrong)]
            yield Observation(
                "relation",
                "warning",
                f"The date does not exist in {plural(len(rows), 'row')}, as with {date}.",
                subject=f"no such {part}",
                extent=len(rows) / column.n,
                columns=(column.position,),
                rows=rows,
                picture=Bars(names, [column.n - len(rows), *counts], [False] + [True] * len(wrong)),
            )


def _days_in_month(parts: Parts) -> Floats:
    """An unknown month may have 31, and an unknown year may be a leap year."""
    months, years = parts["month"][1], parts["year"][1] if "year" in parts else np.zeros(1)
    is_common_year = (years % 4 > 0) | ((years % 100 == 0) & (years % 400 > 0))
    return np.where(months == 2, 29.0 - is_common_year, 31 - np.isin(months, (4, 6, 9, 11)))
