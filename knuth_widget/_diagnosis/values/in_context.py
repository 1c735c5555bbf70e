"""What the table tells of a column's findings, that the column alone cannot."""

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.table_data import ColumnData, TableData


def judge(column: ColumnData, table: TableData) -> tuple[Observation, ...]:
    return column.observations
