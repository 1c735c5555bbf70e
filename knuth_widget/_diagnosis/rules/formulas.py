"""Finds columns that are exactly a sum or a product of others.

On a few rows that all keep a sum, its total is a linear combination of its parts, which
elimination finds without a search among subsets. A product is a sum of logarithms.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.rules.rule import (
    FLOAT_SLACK,
    Formula,
    logarithm,
    rounding_of,
)
from knuth_widget._diagnosis.sampling import percentile, sample_of, usable
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# Parts stand near their total, so a wide table is searched in overlapping windows of columns.
WINDOW_COLUMNS = 40
DRAWS = 8  # If 1% of the rows break a sum, a draw of 60 is clean 55% of the time.
SPARE_ROWS = 16  # A draw has so many more rows than columns, so that no fit is exact by chance.
FILLED_SHARE = 0.5  # A column with fewer cells filled would leave too few whole rows.
NEARLY_EXACT = 0.05  # What a fit leaves of a column's standard deviation, if it is worth a test.
EXACT = 1e-6  # With less than this left, a column adds nothing to those before it.
BROKEN_SHARE = 0.02  # A formula that more of the rows break has a term that the table lacks.
PLAIN_BROKEN_SHARE = 0.05  # The same for a plain sum or product, which chance never gives.
FEWEST_ROWS = 20  # So many rows must keep it that would not without each of two of its parts.
MOST_PRODUCT_TERMS = 3  # As in price × quantity × discount. Longer ones fit by chance.
ROUNDED_RANGE = 90  # Whole numbers that span less are counts. Percentages may be rounded.


def kept_formulas(table: TableData, most: int) -> list[Formula]:
    """Of those that hold on a sample, the `most` shortest are tried on all the rows."""
    kept = []
    for guess in _candidates(table)[:most]:
        some = guess.outcome[0][sample_of(len(guess.outcome[0]), 200)]
        formula = _completed(guess, table.binned, np.union1d(sample_of(table.rows), some))
        if len(formula.outcome[0]) <= max(_allowed_share(formula) * formula.outcome[1], 1):
            kept.append(formula)
    return kept


def _allowed_share(formula: Formula) -> float:
    """A plain formula has no constant and no minus, and its terms are rounded alike."""
    is_plain = formula.constant == formula.is_product and min(formula.signs) > 0
    is_alike = formula.is_product or len({(c.step or 0) >= 1 for c in formula.columns}) == 1
    return PLAIN_BROKEN_SHARE if is_plain and is_alike else BROKEN_SHARE


def _candidates(table: TableData) -> list[Formula]:
    columns = [
        each
        for each in table.once(usable)
        if each.is_binned and each.time != "date" and each.n >= FILLED_SHARE * table.rows
    ]
    rows = sample_of(table.rows)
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
        if left.sum() >= max(len(chosen) + SPARE_ROWS, len(rows) / 10):
            is_whole = left
            chosen.append(column)
    if len(chosen) < 3:
        return
    # A total is larger than its parts, and so comes after them.
    chosen.sort(key=lambda each: np.mean(values[each][is_whole]))
    matrix = np.column_stack([values[each][is_whole] for each in chosen])
    random = np.random.default_rng(0)
    for _ in range(DRAWS):
        draw = matrix[random.permutation(len(matrix))[: len(chosen) + SPARE_ROWS]]
        for total, signs in _dependent_columns(draw):
            parts = np.flatnonzero(signs)
            if len(parts) < 2 or (is_product and len(parts) > MOST_PRODUCT_TERMS):
                continue
            offset = float(np.median(matrix[:, total] - matrix[:, parts] @ signs[parts]))
            terms = (chosen[total], *(chosen[each] for each in parts))
            whole = tuple(int(each) for each in signs[parts])
            for constant in _constants(offset, is_product):
                yield Formula(terms, whole, constant, is_product)


def _constants(offset: float, is_product: bool) -> list[float]:
    """The plain number that it is near, such as the 100 of a percentage."""
    size = float(np.exp(offset)) if is_product else offset
    if not np.isfinite(size):
        return []
    if is_product:
        power = float(10.0 ** np.round(np.log10(size)))
        return [power if abs(size / power - 1) < 0.02 else float(f"{size:.6g}")] if size else []
    return list(dict.fromkeys([0.0, float(f"{size:.2g}")]))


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
            is_sum = missed / scales[at] ** 2 <= 10 * max(left, EXACT**2)
            if is_sum and np.abs(signs).max() == 1:
                yield int(at), signs.astype(np.float64)
                continue
            if left < EXACT**2:
                continue
        row = swept[at] / left
        swept -= np.outer(swept[:, at], row)
        swept[at], is_used[at] = row, True


def _completed(formula: Formula, columns: list[ColumnData], rows: Ints) -> Formula:
    """With any part that is so seldom above zero that a draw missed it, as tolls are."""
    while not formula.is_product:
        breaks, keeps = formula.test(rows)
        broken = rows[breaks]
        if not 0 < len(broken) < keeps.sum():
            break
        excess = formula.columns[0].numbers[broken] - formula.expected(broken)
        trials = [
            replace(formula, columns=(*formula.columns, each), signs=(*formula.signs, sign))
            for each in columns
            for sign in (1, -1)
            if each not in formula.columns and np.isclose(sign * each.numbers[broken], excess).any()
        ]
        better = (each for each in trials if each.test(rows)[1].sum() > keeps.sum())
        if (longer := next(better, None)) is None:
            break
        formula = longer
    return formula


def _sharpened(formula: Formula, rows: Ints) -> Formula:
    """Whole numbers were not rounded if they are small, or nearly always add up exactly."""
    if formula.is_product or any((each.step or 0) < 1 for each in formula.columns):
        return formula
    exact = replace(formula, is_exact=True)
    is_sharp = exact.test(rows)[1].sum() >= (1 - BROKEN_SHARE) * formula.test(rows)[1].sum()
    return exact if is_sharp or np.ptp(formula.columns[0].ends) < ROUNDED_RANGE else formula


def _holds(formula: Formula, rows: Ints) -> bool:
    """Judged on rows where two parts count: where all but one are zero, a sum is only a copy."""
    breaks, keeps = formula.test(rows)
    active = sum(each.numbers[rows] != formula.is_product for each in formula.columns[1:])
    is_telling = np.asarray(active) >= 2
    kept, broken = np.sum(keeps & is_telling), np.sum(breaks & is_telling)
    if kept < FEWEST_ROWS or broken > max(2 * _allowed_share(formula) * kept, 2):
        return False
    # Where the rounding is as coarse as the values, anything would fit.
    total = formula.columns[0].numbers[rows]
    others = np.abs(np.random.default_rng(0).permutation(total) - formula.expected(rows))
    errors = total - formula.expected(rows)
    # And rounding errs both ways.
    is_centred = formula.is_product or abs(percentile(errors, 0.5)) <= rounding_of(
        formula.columns[0]
    ) + FLOAT_SLACK * percentile(np.abs(total), 0.5)
    return is_centred and percentile(np.abs(errors), 0.9) <= 0.2 * percentile(others, 0.9)
