"""A column beside its namesakes in earlier deliveries, and what is stored to compare it later."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.reference import Holds, PastColumn
from knuth_widget._diagnosis.table_checks import NotChecked
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# From this many references, what is ordinary is learnt from how they differ among themselves.
ENOUGH_TO_LEARN = 3
# A counter may be reset or corrected on this share of its steps.
BACKWARD_SHARE = 0.02
# Labels come in blocks if the rows change label at most this many times for each label.
CHANGES_PER_LABEL = 2


@dataclass(frozen=True)
class Lineage:
    """`past` has the namesakes that held the same sort of thing, oldest first."""

    now: ColumnData
    past: tuple[PastColumn, ...]

    @property
    def here(self) -> tuple[int]:
        return (self.now.position,)

    @cached_property
    def distributions(self) -> list[Distribution]:
        return [each.distribution for each in self.past if each.distribution is not None]

    @cached_property
    def pooled(self) -> Distribution | None:
        return Distribution.pooled(self.distributions) if self.distributions else None

    @cached_property
    def ends(self) -> tuple[float, float] | None:
        known = [each.ends for each in self.past if each.ends is not None]
        return (min(low for low, _ in known), max(high for _, high in known)) if known else None

    @property
    def n(self) -> int:
        return sum(each.n or 0 for each in self.past)

    @cached_property
    def labels(self) -> Counter[str]:
        return sum((Counter(each.labels) for each in self.past), Counter())

    @cached_property
    def moves_on(self) -> bool:
        """Times, counters and identifiers are meant to differ from one delivery to the next."""
        is_named_or_dated = self.now.kind in ("identifier", "time") and self.now.time != "duration"
        return is_named_or_dated or any(each.is_running for each in self.past)


def namesakes(table: TableData) -> list[tuple[ColumnData, list[PastColumn]]]:
    """Columns that share a name are matched in their order."""
    by_name: list[dict[str, list[PastColumn]]] = [{} for _ in table.references]
    for named, reference in zip(by_name, table.references, strict=True):
        for past in reference.columns:
            named.setdefault(past.name, []).append(past)
    names = [str(each.name) for each in table.columns]
    return [
        (column, [named[name].pop(0) for named in by_name if named.get(name)])
        for column, name in zip(table.columns, names, strict=True)
    ]


def lineages(table: TableData) -> list[Lineage]:
    found = (
        Lineage(column, tuple(each for each in past if holds(column) in each.holds))
        for column, past in table.once(namesakes)
    )
    return [each for each in found if each.past]


def holds(column: ColumnData) -> Holds:
    if column.is_binned:
        return "dates" if column.time == "date" else "durations" if column.time else "numbers"
    if column.kind == "empty":
        return "nothing"
    return (
        "other" if column.kind == "other" else "true and false" if column.kind == "flag" else "text"
    )


def is_running(column: ColumnData) -> bool:
    """Whether the rows are sorted by it, as they are by a counter, or by a label in blocks."""
    if column.cells is None or not (column.is_binned or column.labels):
        return False
    if column.labels is not None:
        changes = np.count_nonzero(np.diff(column.codes))
        return 0 < int(changes) <= CHANGES_PER_LABEL * len(column.labels.texts) < column.n / 2
    values = column.numbers[~np.isnan(column.numbers)]
    up, down = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    # A month goes round, so it may step back once.
    return bool(up + down and min(up, down) <= max(BACKWARD_SHARE * (up + down), up + down < 12))


def too_old(what: str, columns: list[int]) -> list[NotChecked]:
    """For the columns of which only a report of an earlier release tells."""
    reason = f"the reference is a report of an earlier release, which holds no {what}"
    return [NotChecked(reason, tuple(columns), is_expected=True)] if columns else []


def is_settled(table: TableData, position: int) -> bool:
    """Whether a change of the whole column has been named already, which accounts for the rest."""
    codes = ("schema", "rescaled", "constant")
    return any(o.code in codes and o.suspect and position in o.columns for o in table.found)
