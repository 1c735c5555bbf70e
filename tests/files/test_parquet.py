import datetime
import decimal
import io

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq


def test_declared_types_are_kept_exactly(table):
    columns = {
        "big": [2**53 + 1, None],
        "price": [decimal.Decimal("0.10"), None],
        "day": [datetime.date(2024, 1, 31), None],
        "code": ["007", "1"],
    }
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    assert table(file.getvalue()) == columns | {
        "price": [0.1, None],
        "day": [pd.Timestamp("2024-01-31"), None],
    }


def test_an_index_is_a_column_only_if_it_has_a_name(table):
    frame = pd.DataFrame({"x": [1.5, 2.5, 3.5]}, index=[4, 9, 5])
    assert list(table(frame.to_parquet())) == ["x"]
    assert list(table(frame.rename_axis("t").to_parquet())) == ["x", "t"]
