"""Rows far from a line that the others follow. That is less sure than a sum, so it runs later."""

import numpy as np

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.rules.lines import far_rows
from knuth_widget._diagnosis.rules.relation import RELATION, Breach, findings
from knuth_widget._diagnosis.rules.rule import Line
from knuth_widget._diagnosis.rules.screening import kept_rules
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData


@table_check(RELATION)
@np.errstate(all="ignore")
def check_lines(table: TableData) -> list[Observation]:
    lines = [each for each in table.once(kept_rules) if isinstance(each, Line)]
    return findings(table, [Breach(each, far_rows(each)) for each in lines])
