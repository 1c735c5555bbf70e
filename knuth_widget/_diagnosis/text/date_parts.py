"""Dates that are kept in parts, a column for each, and that do not exist."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.role import DATE_PARTS, Role, words_in
from knuth_widget._diagnosis.rules.relation import RELATION
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import FEW_SHARE
from knuth_widget._diagnosis.timeline.clocks import MONTHS
from knuth_widget._wording import number, plural

# The columns of one date, each with its values as numbers.
Parts = dict[Role, tuple[ColumnData, Floats]]


@table_check(RELATION)
def check_date_parts(table: TableData) -> Iterator[Observation]:
    for parts in _dates(table):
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


def _dates(table: TableData) -> list[Parts]:
    """Those whose names differ only by the part go together, as birth_day and birth_month do."""
    dates: dict[tuple[str, ...], Parts] = defaultdict(dict)
    for column in table.columns:
        words = " ".join(words_in(column.name)).removesuffix(" of month").split()
        for part, (names, least, greatest) in DATE_PARTS.items():
            values = _numbers(column) if names.intersection(words) else np.zeros(0)
            if ((values >= least) & (values <= greatest)).sum() > column.n / 2:
                dates[tuple(w for w in words if w not in names)].setdefault(part, (column, values))
    return [each for each in dates.values() if "month" in each and {"year", "day"} & each.keys()]


def _numbers(column: ColumnData) -> Floats:
    if column.is_binned:
        return column.numbers
    starts = [text.strip()[:3].lower() for text in column.labels.texts] if column.labels else []
    months = [MONTHS.index(each) + 1 if each in MONTHS else np.nan for each in starts]
    return np.array([*months, np.nan])[column.codes] if months else np.zeros(0)


def _days_in_month(parts: Parts) -> Floats:
    """An unknown month may have 31, and an unknown year may be a leap year."""
    months, years = parts["month"][1], parts["year"][1] if "year" in parts else np.zeros(1)
    is_common_year = (years % 4 > 0) | ((years % 100 == 0) & (years % 400 > 0))
    return np.where(months == 2, 29.0 - is_common_year, 31 - np.isin(months, (4, 6, 9, 11)))
