"""The rules that a table keeps: screened on a sample, and then confirmed on every row."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._diagnosis.order.columns import sample_of
from knuth_widget._diagnosis.table.relations import formulas, lines, orders
from knuth_widget._diagnosis.table.relations.rules import Formula, Line, Order
from knuth_widget._diagnosis.table_data import TableData

# Of each kind, so many rules for each column are confirmed, which keeps the time linear.
RULES_PER_COLUMN = 3


@dataclass(frozen=True)
class Kept:
    orders: list[Order]
    formulas: list[Formula]
    lines: list[Line]
    # Clauses that say what was left out, to follow "because".
    limits: list[str]


@np.errstate(all="ignore")
def kept_rules(table: TableData) -> Kept:
    """For `table.once`."""
    most, limits = RULES_PER_COLUMN * len(table.columns), []
    screened = orders.candidate_orders(table)
    if len(screened) > most:
        limits.append(
            f"{len(screened):,} pairs of columns keep an order, and only the {most:,} closest "
            "were tried on every row"
        )
    if len(table.binned) > formulas.WINDOW_COLUMNS:
        limits.append(
            f"sums and products were sought only among {formulas.WINDOW_COLUMNS} neighbouring "
            "columns at a time"
        )
    in_order = [each for each in screened[:most] if orders.is_limit(each) and orders.is_kept(each)]
    sums = [_with_rare_parts(each, table) for each in formulas.candidate_formulas(table)[:most]]
    return Kept(
        in_order,
        [each for each in sums if formulas.is_kept(each)],
        [each for each in lines.candidate_lines(table, in_order) if lines.is_kept(each)],
        limits,
    )


def _with_rare_parts(formula: Formula, table: TableData) -> Formula:
    broken, _ = formula.outcome
    if not len(broken):
        return formula
    rows = np.union1d(sample_of(table.rows), broken[sample_of(len(broken), 200)])
    return formulas.completed(formula, table.binned, rows)
