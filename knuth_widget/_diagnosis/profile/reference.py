"""An earlier delivery, as far as its report tells of it. None stands for what it does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from knuth_widget._diagnosis.profile.distribution import Distribution

# What a column holds, as far as a program that loads it would care.
Holds = Literal["numbers", "dates", "durations", "text", "true and false", "nothing", "other"]
# The title of a reference that did not come from a file.
UNNAMED = "the reference"


class Course(NamedTuple):
    """Of a series: about where it starts and ends, and how far it may move in a few rows."""

    first: float
    last: float
    stride: float


@dataclass(frozen=True)
class PastColumn:
    name: str
    # A report of an earlier release may leave several possibilities.
    holds: tuple[Holds, ...]
    kind: str | None = None
    n: int | None = None
    missing: int | None = None
    # These are in the terms of `ColumnData.numbers`.
    ends: tuple[float, float] | None = None
    step: float | None = None
    distribution: Distribution | None = None
    # The counts of its common labels, and how many labels or whole numbers it had in all.
    labels: dict[str, int] | None = None
    distinct: int | None = None
    # Of text that is all numerals: the length of the shortest. Otherwise zero.
    digits: int = 0
    # Whether its values went only one way down the rows, as a counter's do.
    is_running: bool = False
    course: Course | None = None
    # The codes of the suspect findings on it. It is a reference, so they were accepted.
    faults: frozenset[str] = frozenset()

    @property
    def shares(self) -> Mapping[Any, float]:
        """Of its common labels or values."""
        counts = self.distribution.common if self.distribution else self.labels
        return {each: count / (self.n or 1) for each, count in (counts or {}).items()}


@dataclass(frozen=True)
class PastFinding:
    code: str
    columns: tuple[str, ...]
    # Whether it was suspect, or would have been but for `ignore=` or a reference.
    was_fault: bool
    # How many rows it was about, and the stretches of values that it named.
    rows: int | None = None
    places: tuple[tuple[float, float], ...] | None = None
    subject: str | None = None


@dataclass(frozen=True)
class Reference:
    title: str
    rows: int | None
    columns: tuple[PastColumn, ...]
    findings: tuple[PastFinding, ...]
    # Its `TableData.remembered`. A report from before a check existed lacks that check's entry.
    remembered: Mapping[str, Any] = field(default_factory=dict)
    # Why it was accepted into a history, where it did not simply pass.
    reason: str = ""

    def had(self, code: str) -> bool:
        return any(each.code == code and each.was_fault for each in self.findings)
