"""The kinds of rule between columns, and how each tells the rows that break it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.sampling import percentile, sample_of
from knuth_widget._diagnosis.table_data import ColumnData
from knuth_widget._wording import number

Rows = Ints | slice
EVERY_ROW = slice(None)
REFUNDED_SHARE = 0.03  # A column with more of its values below zero is not one of amounts.
FLOAT_SLACK = 1e-6  # Of a value's size: what is left of it after passing through float32.


@dataclass(frozen=True)
class Rule:
    columns: tuple[ColumnData, ...]

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        """For each row, whether it breaks the rule and whether it keeps it. It may do neither."""
        raise NotImplementedError

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        """The name and the values of what to draw across, and of what to draw upwards."""
        return quantity(self.columns[:-1], rows), quantity(self.columns[-1:], rows)

    @property
    def breach(self) -> str:
        """What a row that breaks it has, to follow "3 rows have"."""
        raise NotImplementedError

    @property
    def terms(self) -> dict[str, Any]:
        """Its kind, and what else is needed to rebuild it from its columns."""
        raise NotImplementedError

    @cached_property
    def outcome(self) -> tuple[Ints, int]:
        """The rows that break it, and how many keep it."""
        breaks, keeps = self.test()
        return np.flatnonzero(breaks), int(np.count_nonzero(keeps))

    @property
    def broken_share(self) -> float:
        broken, kept = self.outcome
        return len(broken) / max(len(broken) + kept, 1)


@dataclass(frozen=True)
class Order(Rule):
    """The first column is never above the second."""

    def margins(self, rows: Rows = EVERY_ROW) -> Floats:
        low, high = self.columns
        margins = high.numbers[rows] - low.numbers[rows]
        # Rows in which both are zero would make any two sparse columns look alike.
        margins[(margins == 0) & (low.numbers[rows] == 0)] = np.nan
        if self._is_of_amounts:
            margins[(low.numbers[rows] < 0) & (high.numbers[rows] < 0)] = np.nan
        return margins

    @cached_property
    def _is_of_amounts(self) -> bool:
        """In a refund a part and its total are both below zero, and change places."""
        low = self.columns[0]
        some = low.numbers[sample_of(len(low.numbers))]
        return not low.time and low.ends[0] < 0 <= percentile(some, REFUNDED_SHARE)

    @property
    def slack(self) -> float:
        """A date may seem to come before a time on the same day, and so with any rounding."""
        fine, coarse = sorted(each.step or 0 for each in self.columns)
        return 0.999 * coarse if coarse > 1.5 * fine else 0.001 * coarse

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        margins = self.margins(rows)
        return margins < -self.slack, margins >= -self.slack

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        (low, high), (across, up) = self.columns, super().sides(rows)
        # Hours are lost on an axis of years.
        margins = f"{high.name} − {low.name}", self.margins(rows)
        return across, margins if low.time == "date" else up

    @property
    def breach(self) -> str:
        low, high = self.columns
        return f"{high.name} {'before' if low.kind == 'time' else 'below'} {low.name}"

    @property
    def terms(self) -> dict[str, Any]:
        return {"kind": "order"}


@dataclass(frozen=True)
class Formula(Rule):
    """The first column is a sum of the others, each with its sign, and a constant.

    In a product the signs are powers, and the constant is a factor.
    """

    signs: tuple[int, ...]
    constant: float
    is_product: bool
    # Its terms are counts, so that nothing is put down to rounding.
    is_exact: bool = False

    def expected(self, rows: Rows) -> Floats:
        result: Any = self.constant
        for column, sign in zip(self.columns[1:], self.signs, strict=True):
            part = column.numbers[rows]
            if self.is_product:
                result = result * part if sign > 0 else result / part
            else:
                result = result + part if sign > 0 else result - part
        return np.asarray(result)

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        expected, total = self.expected(rows), self.columns[0].numbers[rows]
        errors = np.abs(total - expected)
        if self.is_exact:
            return errors > 0, errors == 0
        keeps = errors <= FLOAT_SLACK * np.abs(total)
        doubtful = np.flatnonzero(~keeps & np.isfinite(errors))
        at = doubtful if isinstance(rows, slice) else rows[doubtful]
        keeps[doubtful] = errors[doubtful] <= self._rounding(at, expected[doubtful])
        return ~keeps & np.isfinite(errors), keeps

    def _rounding(self, rows: Ints, expected: Floats) -> Floats:
        """How far out the rounding of each term can put the result."""
        slack = np.full(len(rows), rounding_of(self.columns[0]))
        for column in self.columns[1:]:
            size = np.abs(column.numbers[rows])
            error = rounding_of(column) + FLOAT_SLACK * size
            if self.is_product:
                # A whole number in a product is a count, and so exact.
                error = np.abs(expected) * (FLOAT_SLACK if column.step == 1 else error / size)
            slack += np.nan_to_num(error)
        return np.asarray(1.001 * slack)

    @property
    def text(self) -> str:
        more, less = ("×", "÷") if self.is_product else ("+", "−")
        parts = sorted(
            zip(self.signs, self.columns[1:], strict=True),
            key=lambda each: (-each[0], each[1].position),
        )
        text = " ".join(f"{more if sign > 0 else less} {each.name}" for sign, each in parts)
        if self.constant == self.is_product and parts[0][0] > 0:
            return text[2:]
        return f"{number(self.constant)} {text}"

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        total, expected = self.columns[0], self.expected(rows)
        return (self.text, expected), (f"excess of {total.name}", total.numbers[rows] - expected)

    @property
    def breach(self) -> str:
        return f"{self.columns[0].name} unequal to {self.text}"

    @property
    def terms(self) -> dict[str, Any]:
        kind = "product" if self.is_product else "sum"
        return {
            "kind": kind,
            "signs": list(self.signs),
            "constant": self.constant,
            "exact": self.is_exact,
        }


def rounding_of(column: ColumnData) -> float:
    """The most that rounding has moved a value. Fees that come in fives are still exact."""
    step = column.step or 0
    return (step if column.time else 10.0 ** min(np.floor(np.log10(step) + 1e-9), 0)) / 2


@dataclass(frozen=True)
class Line(Rule):
    """The last column lies near a straight line in the first, on linear or on log axes.

    With three columns, the first two are dates, and stand for the time between them.
    """

    # For each of the two axes.
    is_log: tuple[bool, bool]
    slope: float
    intercept: float
    # How far from the line a row may lie.
    reach: float

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        across, up = (
            (f"{name} (log)", logarithm(values)) if is_log else (name, values)
            for (name, values), is_log in zip(Rule.sides(self, rows), self.is_log, strict=True)
        )
        return across, up

    def distances(self, rows: Rows = EVERY_ROW) -> Floats:
        (_, x), (_, y) = self.sides(rows)
        return np.asarray(np.abs(y - self.slope * x - self.intercept))

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        distances = self.distances(rows)
        return distances > self.reach, distances <= self.reach

    @property
    def breach(self) -> str:
        *first, last = self.columns
        return f"{last.name} far out of line with {quantity(first, slice(0))[0]}"

    @property
    def terms(self) -> dict[str, Any]:
        sizes = {"slope": self.slope, "intercept": self.intercept, "reach": self.reach}
        return {"kind": "line", "log": list(self.is_log), **sizes}


def quantity(columns: Sequence[ColumnData], rows: Rows) -> tuple[str, Floats]:
    """The name and the values of one column, or of the time from one to another."""
    first, last = columns[0], columns[-1]
    if len(columns) == 1:
        return str(first.name), first.numbers[rows]
    return f"the time from {first.name} to {last.name}", last.numbers[rows] - first.numbers[rows]


def logarithm(values: Floats) -> Floats:
    """NaN for what is not positive."""
    return np.log(np.where(values > 0, values, np.nan))


def rebuilt(terms: Mapping[str, Any], columns: tuple[ColumnData, ...]) -> Rule | None:
    """The rule that gave these `terms`. None for a kind that a later release wrote."""
    kind = terms["kind"]
    if kind in ("sum", "product"):
        signs, constant = tuple(terms["signs"]), float(terms["constant"])
        return Formula(columns, signs, constant, kind == "product", bool(terms["exact"]))
    if kind == "line":
        sizes = (float(terms[each]) for each in ("slope", "intercept", "reach"))
        return Line(columns, (bool(terms["log"][0]), bool(terms["log"][1])), *sizes)
    return Order(columns) if kind == "order" else None
