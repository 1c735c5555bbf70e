import datetime
import decimal
import io
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest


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


def test_int96_stamps_keep_their_date_and_their_digits(table):
    columns = {
        "far": [datetime.datetime(9999, 12, 31), datetime.datetime(1, 1, 1)],
        "fine": pa.array([10**18 + 1, None], pa.timestamp("ns")),
    }
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, use_deprecated_int96_timestamps=True)
    assert table(file.getvalue()) == columns | {"fine": [pd.Timestamp(10**18 + 1), None]}


def write_stream(frame, path):
    table = pa.table(frame)
    with pa.ipc.new_stream(path, table.schema) as stream:
        stream.write_table(table)


@pytest.mark.parametrize(
    "write",
    [
        pd.DataFrame.to_feather,
        write_stream,
        *(partial(pd.DataFrame.to_stata, write_index=False, version=each) for each in (114, 118)),
        pyreadstat.write_sav,
        partial(pyreadstat.write_sav, compress=True),
        pyreadstat.write_por,
        pyreadstat.write_sas7bdat,
        pyreadstat.write_xport,
        partial(pyreadstat.write_xport, file_format_version=5),
    ],
)
def test_what_statisticians_save_is_known_by_its_content(table, tmp_path, write):
    columns = {
        "X": [1.5, None, 0.0],
        "SITE": ["a", "b", "c"],
        "T": list(pd.to_datetime(["2024-01-31 10:30", "1950-06-01 00:00", "2001-02-03 04:05"])),
    }
    write(pd.DataFrame(columns), str(tmp_path / "saved"))
    assert table((tmp_path / "saved").read_bytes()) == columns


def test_labels_leave_numbers_as_numbers_and_declared_gaps_are_missing(table, tmp_path):
    frame, labels = pd.DataFrame({"age": [31, 99, 45]}), {"age": {99: "refused"}}
    frame.to_stata(tmp_path / "a", write_index=False, value_labels=labels)
    pyreadstat.write_sav(
        frame, tmp_path / "b", variable_value_labels=labels, missing_ranges={"age": [99]}
    )
    assert table((tmp_path / "a").read_bytes()) == {"age": [31, 99, 45]}
    assert table((tmp_path / "b").read_bytes()) == {"age": [31, None, 45]}


def test_declared_dates_and_times_of_day_get_their_types(table, tmp_path):
    days, clocks = [datetime.date(9999, 12, 31), None], [datetime.time(10, 30), None]
    pyreadstat.write_sav(pd.DataFrame({"day": days, "clock": clocks}), tmp_path / "a")
    assert table((tmp_path / "a").read_bytes()) == {
        "day": [datetime.datetime(9999, 12, 31), None],
        "clock": [datetime.timedelta(hours=10.5), None],
    }
