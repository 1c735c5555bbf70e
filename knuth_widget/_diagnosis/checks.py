"""What is known of each finding's code. Every list of codes is derived from these declarations.

The checks of one column's values run as one ordered pipeline, `diagnose.py`, and are declared
here. A check of a table is declared in its own file, with `table_checks.table_check`.
"""

from dataclasses import dataclass
from typing import Literal

Scope = Literal["values", "text", "order", "pair", "table", "reference"]

# How much a fault is likely to hurt an analysis that overlooks it. Values that are plainly wrong
# come first, then values that are cut off, filled in or absent, then those that are only coarse.
WRONG, MISREAD, FILLED_IN, ABSENT, INCOMPLETE, COARSE, HARMLESS = 6, 5, 4, 3, 2, 1, 0


@dataclass(frozen=True)
class Check:
    code: str
    scope: Scope
    harm: int = HARMLESS
    # Whether the rows that it points at are themselves wrong. Those beside a gap are not.
    rows_at_fault: bool = False
    # It is about the table as a whole, and so is named without a column.
    is_of_table: bool = False
    # It says that the bins need care, and nothing against the values.
    is_about_bins: bool = False
    # It bears only on equal bins on a linear axis.
    plain_only: bool = False
    # The edges that `knuth_bins` gives already deal with it.
    mended_by_edges: bool = False
    # It holds for a column that is one axis of points, whatever stands beside it.
    holds_for_axis: bool = False

    @property
    def can_be_suspect(self) -> bool:
        return self.harm > HARMLESS


# In the order in which a reader should deal with findings of the same severity and harm.
VALUE_CHECKS = (
    Check("constant", "values", ABSENT, holds_for_axis=True),
    Check("date_code", "values", MISREAD, holds_for_axis=True),
    Check("outliers", "values", WRONG, rows_at_fault=True, holds_for_axis=True),
    Check("point_mass", "values", FILLED_IN, rows_at_fault=True, holds_for_axis=True),
    Check("gap", "values", INCOMPLETE, holds_for_axis=True),
    Check("cliff", "values", COARSE, holds_for_axis=True),
    Check("heaped", "values", mended_by_edges=True, holds_for_axis=True),
    Check("ties", "values", is_about_bins=True, holds_for_axis=True),
    Check("rounded", "values", is_about_bins=True, mended_by_edges=True),
    Check("at_limit", "values", is_about_bins=True, plain_only=True),
    Check("too_few", "values", is_about_bins=True),
    Check("dropped", "values", ABSENT, mended_by_edges=True),
    Check("long_tail", "values", is_about_bins=True),
    Check("unchecked", "values", is_about_bins=True),
)

# The checks of a table join these as `registry.py` loads them.
DECLARED = {each.code: each for each in VALUE_CHECKS}
