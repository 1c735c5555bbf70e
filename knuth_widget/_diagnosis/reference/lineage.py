"""A column beside its namesakes in earlier deliveries."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.profile.reference import Holds, PastColumn
from knuth_widget._diagnosis.profile.role import DATE_PARTS
from knuth_widget._diagnosis.reference.measures import outlined
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# From this many references, what is ordinary is learnt from how they differ among themselves.
ENOUGH_TO_LEARN = 3
# Fewer values than this may be anything by chance: all alike, all different, or of one sign.
FEWEST_ROWS = 20
# Once one of these is accepted, what the column held before it no longer applies.
BREAKS = {"schema", "rescaled", "new_labels", "lost_labels"}

_PERIOD = re.compile(
    r".*\d.*|(jan|feb)(r?uary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?|oct|nov|dec|\w+ber"
    r"|mon|tue|wed|thu|fri|sat|sun|\w+day|spring|summer|autumn|fall|winter",
    re.IGNORECASE,
)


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
        total: Counter[str] = Counter()
        for each in self.past:
            total.update(each.labels)
        return total

    @cached_property
    def is_stamp(self) -> bool:
        """Whether it names a delivery's period or batch, and so gives way to the next."""
        last, (low, high) = self.past[-1], self.now.ends
        if not self.now.is_binned:
            return names_periods(last) and (last.distinct == 1 or last.is_running)
        is_numbered = low > 0 and low % 1 == high % 1 == 0
        return is_numbered and last.ends is not None and last.ends[0] == last.ends[1]

    @cached_property
    def moves_on(self) -> bool:
        """Dates, their parts, counters and identifiers are meant to differ in each delivery."""
        now = self.now
        if now.kind in ("identifier", "time") and now.time != "duration":
            return True
        is_dated = now.role in DATE_PARTS and now.role not in ("hour", "minute")
        return is_dated or self.is_stamp or any(each.is_running for each in self.past)

    def change(
        self, code: str, message: str, is_suspect: object = True, **more: Any
    ) -> Observation:
        """A finding on it, which no reference can excuse. By default it shows both histograms."""
        if "picture" not in more:
            more["picture"] = outlined(self.now, self.pooled)
        return Observation(
            code, warning_if(is_suspect), message, columns=self.here, is_news=True, **more
        )


def names_periods(column: PastColumn) -> bool:
    """Whether each label is a month, a weekday or a season, or has a number in it."""
    return all(map(_PERIOD.fullmatch, column.labels or ()))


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
    found = []
    for column, past in table.once(namesakes):
        start = max((i for i, each in enumerate(past) if each.faults & BREAKS), default=0)
        if alike := tuple(each for each in past[start:] if holds(column) in each.holds):
            found.append(Lineage(column, alike))
    return found


def holds(column: ColumnData) -> Holds:
    if column.is_binned:
        return "dates" if column.time == "date" else "durations" if column.time else "numbers"
    if column.kind == "empty":
        return "nothing"
    return (
        "other" if column.kind == "other" else "true and false" if column.kind == "flag" else "text"
    )
