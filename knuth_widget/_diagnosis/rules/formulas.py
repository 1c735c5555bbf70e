"""Finds columns that are exactly a sum or a product of others.

On a few rows that all keep a sum, its total is a linear combination of its parts, which
elimination finds without a search among subsets. A product is a sum of logarithms.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.rules.rule import EVERY_ROW, Rows, Rule, logarithm
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import sample_rows
from knuth_widget._wording import number

# Parts stand near their total, so a wide table is searched in overlapping windows of columns.
WINDOW_COLUMNS = 40
DRAWS = 8  # If 1% of the rows break a sum, a draw of 60 is clean 55% of the time.
NEARLY_EXACT = 0.05  # What a fit leaves of a column's standard deviation, if it is worth a test.
BROKEN_SHARE = 0.02  # A formula that more of the rows break has a term that the table lacks.
PLAIN_BROKEN_SHARE = 0.05  # The same for a plain sum or product, which chance never gives.
FLOAT_SLACK = 1e-6  # Of a value's size: what is left of it after passing through float32.
MOST_PRODUCT_TERMS = 3  # As in price × quantity × discount. Longer ones fit by chance.
ROUNDED_RANGE = 90  # Whole numbers that span less are counts. Percentages may be rounded.


@dataclass(frozen=True)
class Formula(Rule):
    """The first column is a sum of the others, each with its sign, and a constant.

    In a product the signs are powers, and the constant is a factor.
    """

    signs: tuple[int, ...]
    constant: float
    # Its terms are counts, so that nothing is put down to rounding.
    exact: bool = False

    @property
    def is_product(self) -> bool:
        return self.kind == "product"

    @property
    def has_constant(self) -> bool:
        return self.constant != (1 if self.is_product else 0)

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
        if self.exact:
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
        if not self.has_constant and parts[0][0] > 0:
            return text[2:]
        return f"{number(self.constant)} {text}"

    def sides(self, rows: Rows) -> tuple[tuple[str, Floats], tuple[str, Floats]]:
        total, expected = self.columns[0], self.expected(rows)
        return (self.text, expected), (f"excess of {total.name}", total.numbers[rows] - expected)

    @property
    def breach(self) -> str:
        return f"{self.columns[0].name} unequal to {self.text}"


def rounding_of(column: ColumnData) -> float:
    """The most that rounding has moved a value. Fees that come in fives are still exact."""
    step = column.step or 0
    return (step if column.time else 10.0 ** min(np.floor(np.log10(step) + 1e-9), 0)) / 2


def kept_formulas(table: TableData, most: int) -> list[Formula]:
    """Of those that hold on a sample, the `most` shortest are tried on all the rows."""
    kept = []
    for guess in _candidates(table)[:most]:
        some = guess.outcome[0][sample_of(len(guess.outcome[0]), 200)]
        formula = _completed(guess, _filled(table), np.union1d(sample_rows(table), some))
        if len(formula.outcome[0]) <= max(_allowed_share(formula) * formula.outcome[1], 1):
            kept.append(formula)
    return kept


def _allowed_share(formula: Formula) -> float:
    """A plain formula is of shares or has no constant or minus. Its terms are rounded alike."""
    is_plain = not formula.has_constant and min(formula.signs) > 0
    is_plain |= formula.constant in (1, 100) and max(formula.signs) < 0
    is_alike = formula.is_product or len({(c.step or 0) >= 1 for c in formula.columns}) == 1
    return PLAIN_BROKEN_SHARE if is_plain and is_alike else BROKEN_SHARE


def _filled(table: TableData) -> list[ColumnData]:
    """A column that is mostly empty would leave too few whole rows."""
    return [o for o in table.usable if o.is_binned and o.time != "date" and o.n >= o.missing]


def _candidates(table: TableData) -> list[Formula]:
    columns, rows = _filled(table), sample_rows(table)
    found: dict[frozenset[ColumnData], Formula] = {}
    for first in range(0, max(len(columns) - WINDOW_COLUMNS // 2, 1), WINDOW_COLUMNS // 2):
        window = columns[first : first + WINDOW_COLUMNS]
        tried = set()
        for guess in (*_guesses(window, rows, False), *_guesses(window, rows, True)):
            terms = frozenset(guess.columns)
            if terms in found or (terms, guess.signs, guess.constant) in tried:
                continue
            tried.add((terms, guess.signs, guess.constant))
            formula = _sharpened(_completed(guess, window, rows), rows)
            if _holds(formula, rows):
                found.setdefault(frozenset(formula.columns), formula)
    return sorted(found.values(), key=lambda each: len(each.columns))


def _guesses(columns: list[ColumnData], rows: Ints, is_product: bool) -> Iterator[Formula]:
    values = {each: each.numbers[rows] for each in columns}
    if is_product:
        values = {each: logarithm(own) for each, own in values.items()}
    # The fullest columns are taken for as long as enough rows have them all.
    is_whole = np.ones(len(rows), dtype=bool)
    chosen: list[ColumnData] = []
    for column in sorted(values, key=lambda each: np.isnan(values[each]).sum()):
        left = is_whole & ~np.isnan(values[column])
        if left.sum() >= max(len(chosen) + FEWEST_ROWS, len(rows) / 10):
            is_whole = left
            chosen.append(column)
    if len(chosen) < 3:
        return
    # A total is larger than its parts, and so comes after them.
    chosen.sort(key=lambda each: np.mean(values[each][is_whole]))
    matrix = np.column_stack([values[each][is_whole] for each in chosen])
    random = np.random.default_rng(0)
    for _ in range(DRAWS):
        # It has more rows than columns, so that no fit is exact by chance.
        draw = matrix[random.permutation(len(matrix))[: len(chosen) + FEWEST_ROWS]]
        for total, signs in _dependent_columns(draw):
            parts = np.flatnonzero(signs)
            if len(parts) < 2 or (is_product and len(parts) > MOST_PRODUCT_TERMS):
                continue
            offset = float(np.median(matrix[:, total] - matrix[:, parts] @ signs[parts]))
            terms = (chosen[total], *(chosen[each] for each in parts))
            whole = tuple(int(each) for each in signs[parts])
            for constant in _constants(offset, is_product):
                yield Formula(terms, "product" if is_product else "sum", whole, constant)


def _constants(offset: float, is_product: bool) -> list[float]:
    """The plain number that it is near, such as the 100 of a percentage."""
    size = float(np.exp(offset)) if is_product else offset
    if not np.isfinite(size):
        return []
    if is_product:
        power = float(10.0 ** np.round(np.log10(size)))
        return [power if abs(size / power - 1) < 0.02 else float(f"{size:.6g}")] if size else []
    return list(dict.fromkeys([0.0, float(round(size))]))


def _dependent_columns(draw: Floats) -> Iterator[tuple[int, Floats]]:
    """Each column that is nearly a sum of earlier ones, with their signs, by the sweep operator."""
    centred = draw - draw.mean(axis=0)
    scales = np.sqrt(np.square(centred).sum(axis=0))
    is_varied = np.isfinite(scales) & (np.ptp(draw, axis=0) > 0) & (scales > 0)
    standard = np.where(is_varied, centred / scales, 0)
    swept, is_used = standard.T @ standard, np.zeros(len(scales), dtype=bool)
    for at in np.flatnonzero(is_varied):
        left = swept[at, at]
        if left < NEARLY_EXACT**2:
            weights = np.where(is_used, swept[:, at] * scales[at] / scales, 0)
            signs = np.round(weights)
            parts = np.flatnonzero(signs)
            missed = np.sum(np.square(centred[:, at] - centred[:, parts] @ signs[parts]))
            # Whole weights must do about as well as the best ones.
            is_sum = missed / scales[at] ** 2 <= 10 * max(left, FLOAT_SLACK**2)
            if is_sum and np.abs(signs).max() == 1:
                yield int(at), signs.astype(np.float64)
                continue
            if left < FLOAT_SLACK**2:
                continue  # It adds nothing to the columns before it.
        row = swept[at] / left
        swept -= np.outer(swept[:, at], row)
        swept[at], is_used[at] = row, True


def _completed(formula: Formula, columns: list[ColumnData], rows: Ints) -> Formula:
    """With any part that is so seldom above zero that a draw missed it, as tolls are."""
    while not formula.is_product:
        excess = formula.columns[0].numbers[rows] - formula.expected(rows)
        is_out = np.abs(excess) > rounding_of(formula.columns[0])
        if not 0 < 2 * is_out.sum() < len(rows):
            break
        spare = [
            each
            for each in columns
            if each not in formula.columns and np.mean(each.numbers[rows][~is_out] == 0) > 0.5
        ]
        if not spare:
            break
        parts = np.array([each.numbers[rows] for each in spare])
        # For each sign and each part, the error that would be left. An empty cell mends none.
        left = np.abs(excess - np.nan_to_num(np.array([parts, -parts])))
        left = np.nansum(left, axis=2)
        is_minus, best = np.unravel_index(left.argmin(), left.shape)
        terms, signs = (*formula.columns, spare[best]), (*formula.signs, -1 if is_minus else 1)
        longer = replace(formula, columns=terms, signs=signs)
        is_better = left.min() < (1 - FLOAT_SLACK) * np.nansum(np.abs(excess))
        if not is_better or longer.test(rows)[1].sum() < formula.test(rows)[1].sum():
            break
        formula = longer
    return formula


def _sharpened(formula: Formula, rows: Ints) -> Formula:
    """Whole numbers were not rounded if they are small, or nearly always add up exactly."""
    if formula.is_product or any((each.step or 0) < 1 for each in formula.columns):
        return formula
    exact = replace(formula, exact=True)
    is_sharp = exact.test(rows)[1].sum() >= (1 - BROKEN_SHARE) * formula.test(rows)[1].sum()
    return exact if is_sharp or np.ptp(formula.columns[0].ends) < ROUNDED_RANGE else formula


def _holds(formula: Formula, rows: Ints) -> bool:
    """Judged on rows where two parts count: where all but one are zero, a sum is only a copy."""
    breaks, keeps = formula.test(rows)
    neutral = 1 if formula.is_product else 0
    active = sum(each.numbers[rows] != neutral for each in formula.columns[1:])
    is_telling = np.asarray(active) >= 2
    kept, broken = np.sum(keeps & is_telling), np.sum(breaks & is_telling)
    return bool(kept >= FEWEST_ROWS and broken <= max(2 * _allowed_share(formula) * kept, 2))
