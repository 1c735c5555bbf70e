"""The rules that a table keeps: screened on a sample, and then confirmed on every row."""

import numpy as np

from knuth_widget._diagnosis.rules.formulas import kept_formulas
from knuth_widget._diagnosis.rules.lines import kept_lines
from knuth_widget._diagnosis.rules.orders import kept_orders
from knuth_widget._diagnosis.rules.rule import Rule
from knuth_widget._diagnosis.table_data import TableData

# Of each kind, so many rules for each column are confirmed, which keeps the time linear.
RULES_PER_COLUMN = 3
FEWEST_ROWS = 20  # With fewer, no rule can be told from chance.


@np.errstate(all="ignore")
def kept_rules(table: TableData) -> list[Rule]:
    """For `table.once`. The surest kinds come first."""
    if table.rows < FEWEST_ROWS:
        return []
    most = RULES_PER_COLUMN * len(table.columns)
    orders = kept_orders(table, most)
    return [*kept_formulas(table, most), *orders, *kept_lines(table, orders)]
