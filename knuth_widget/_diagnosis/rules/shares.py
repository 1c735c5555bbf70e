"""Columns that stand side by side and add up to 100, or to 1, as shares of a whole do."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.rules.formulas import FLOAT_SLACK, WINDOW_COLUMNS, rounding_of
from knuth_widget._diagnosis.rules.rule import EVERY_ROW, Rows, Rule
from knuth_widget._diagnosis.sampling import FEWEST_ROWS
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.timeline.timeline import sample_rows

KEPT_SHARE = 0.9  # With fewer rows that add up, the table lacks a part, such as "undecided".


@dataclass(frozen=True)
class Shares(Rule):
    whole: float

    def total(self, rows: Rows) -> Floats:
        return np.asarray(np.sum([each.numbers[rows] for each in self.columns], axis=0))

    def test(self, rows: Rows = EVERY_ROW) -> tuple[Mask, Mask]:
        total = self.total(rows)
        rounding = sum(map(rounding_of, self.columns)) + FLOAT_SLACK * self.whole
        # A row of zeros had nothing to share out. A part under half a step may be left out too.
        errors = np.where(total == 0, np.nan, np.abs(total - self.whole))
        return errors > 2 * rounding, errors <= rounding

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        first = self.columns[0]
        return (str(first.name), first.numbers[rows]), ("sum of the shares", self.total(rows))

    @property
    def breach(self) -> str:
        return f"{' + '.join(str(each.name) for each in self.columns)} unequal to {self.whole:g}"


def kept_shares(table: TableData) -> list[Shares]:
    columns = [each for each in table.usable if each.is_binned and not each.time]
    rows = sample_rows(table, 200)
    values = np.nan_to_num([each.numbers[rows] for each in columns])
    kept: list[Shares] = []
    middles = np.median(values, axis=1) if columns else np.zeros(0)
    for first in np.flatnonzero((middles >= 0) & (middles < 100)).tolist():
        sums = np.cumsum(values[first : first + WINDOW_COLUMNS], axis=0)
        medians = np.sort(sums, axis=1)[:, len(rows) // 2]
        for whole in (100, 1):
            # A part that is mostly zero leaves the median as it was, so each such end is tried.
            ends = first + 1 + np.flatnonzero(np.abs(medians / whole - 1) <= 0.02)
            tried = [
                Shares(tuple(columns[first:end]), "shares", whole)
                for end in ends
                if end > first + 1
            ]
            good = [each for each in tried if _is_kept(each, table)]
            kept += sorted(good, key=lambda each: -each.test(rows)[1].sum())[:1]
    # Without a first part that is mostly zero, the others nearly add up too.
    return [one for one in kept if not any({*one.columns} < {*other.columns} for other in kept)]


def _is_kept(shares: Shares, table: TableData) -> bool:
    rows = sample_rows(table)
    parts, total = np.array([each.numbers[rows] for each in shares.columns]), shares.total(rows)
    # It says nothing unless several parts vary by far more than their rounding.
    is_varied = np.nan_to_num(parts).std(axis=1) > 2 * sum(map(rounding_of, shares.columns))
    kept = np.count_nonzero(shares.test(rows)[1])
    return bool(is_varied.sum() > 1 and kept >= max(FEWEST_ROWS, KEPT_SHARE * np.sum(total > 0)))
