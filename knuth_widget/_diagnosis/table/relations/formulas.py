"""Finds columns that are exactly a sum or a product of others.

On a few rows that all keep a sum, its total is a linear combination of its parts, which
elimination finds without a search among subsets. A product is a sum of logarithms.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.order.columns import percentile, sample_of, usable
from knuth_widget._diagnosis.table.relations.rules import Formula, logarithm
from knuth_widget._diagnosis.table_data import ColumnData, TableData

# Parts stand near their total, so a wide table is searched in overlapping windows of columns.
WINDOW_COLUMNS = 40
DRAWS = 6  # If 1% of the rows break a sum, one of six draws of 60 rows is clean 99% of the time.
SPARE_ROWS = 16  # A draw has so many more rows than columns, so that no fit is exact by chance.
FILLED_SHARE = 0.5  # A column with fewer cells filled would leave too few whole rows.
NEARLY_EXACT = 0.05  # What a fit leaves of a column's standard deviation, if it is worth a test.
EXACT = 1e-6  # With less than this left, a column adds nothing to those before it.
BROKEN_SHARE = 0.02  # A formula that more of the rows break has a term that the table lacks.
FEWEST_ROWS = 20  # So many rows must keep it that would not without each of two of its parts.
MOST_PRODUCT_TERMS = 3


def candidate_formulas(table: TableData) -> list[Formula]:
    """Those that hold on a sample."""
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
            formula = completed(guess, window, rows)
            if _holds(formula, rows):
                found.setdefault(frozenset(formula.columns), formula)
    return sorted(found.values(), key=lambda each: len(each.columns))


def _guesses(columns: list[ColumnData], rows: Ints, is_product: bool) -> Iterator[Formula]:
    values = {each: each.numbers[rows] for each in columns}
    if is_product:
        values = {each: logarithm(own) for each, own in values.items()}
    # The fullest columns are taken for as long as enough rows have them all.
    is_whole, chosen = np.ones(len(rows), dtype=bool), []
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
                yield int(at), signs
                continue
            if left < EXACT**2:
                continue
        row = swept[at] / left
        swept -= np.outer(swept[:, at], row)
        swept[at], is_used[at] = row, True


def completed(formula: Formula, columns: list[ColumnData], rows: Ints) -> Formula:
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


def _holds(formula: Formula, rows: Ints) -> bool:
    """Judged on rows where two parts count: where all but one are zero, a sum is only a copy."""
    breaks, keeps = formula.test(rows)
    active = sum(each.numbers[rows] != formula.is_product for each in formula.columns[1:])
    is_telling = np.asarray(active) >= 2
    kept, broken = np.sum(keeps & is_telling), np.sum(breaks & is_telling)
    if kept < FEWEST_ROWS or broken > max(2 * BROKEN_SHARE * kept, 2):
        return False
    # Where the rounding is as coarse as the values, anything would fit.
    total = formula.columns[0].numbers[rows]
    others = np.abs(np.random.default_rng(0).permutation(total) - formula.expected(rows))
    errors = np.abs(total - formula.expected(rows))
    return percentile(errors, 0.9) <= 0.2 * percentile(others, 0.9)


def is_kept(formula: Formula) -> bool:
    broken, kept = formula.outcome
    return len(broken) <= max(BROKEN_SHARE * kept, 1)
