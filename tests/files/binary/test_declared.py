import datetime
import decimal
import io
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from astropy.time import Time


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


@pytest.fixture
def displayed(read, tmp_path):
    """Read back one column that a statistics program shows in this format."""

    def displayed(kind, display, values):
        write = getattr(pyreadstat, f"write_{kind}")
        write(
            pd.DataFrame({"V": values}, dtype=float), tmp_path / "f", variable_format={"V": display}
        )
        return read((tmp_path / "f").read_bytes())

    return displayed


def since(epoch, moment, unit):
    start, end = map(datetime.datetime.fromisoformat, (epoch, moment))
    return (end - start) / datetime.timedelta(**{unit: 1})


@pytest.mark.parametrize(
    ("kind", "display"),
    [
        *(("sav", each) for each in ("TIME11.2", "DTIME14", "MTIME8")),
        *(("xport", each) for each in ("TIME8.", "HHMM5.", "MMSS8.2", "HOUR4.", "E8601TM8.")),
    ],
)
def test_declared_durations_may_be_negative_or_over_a_day(displayed, kind, display):
    seconds = [-90.5, 45, 3 * 86_400 + 7]
    assert displayed(kind, display, seconds).frame["V"].dt.total_seconds().tolist() == seconds


@pytest.mark.parametrize(
    ("kind", "displays", "epoch", "unit", "moment"),
    [
        ("sav", "MOYR8 WKYR10 QYR6 JDATE7 EDATE10", "1582-10-14", "seconds", "2019-07-01"),
        ("sav", "DATETIME23.3 YMDHMS22", "1582-10-14", "seconds", "2019-07-01 08:00:00.123"),
        (
            "xport",
            "MONYY7. YYQ6. WORDDATE18. E8601DA10. YYMMN6.",
            "1960-01-01",
            "days",
            "1955-04-01",
        ),
        ("xport", "DTMONYY7. E8601DZ25. NLDATM20.", "1960-01-01", "seconds", "2019-07-01 08:30"),
        ("dta", "%tc %-tcHH:MM", "1960-01-01", "milliseconds", "2019-07-01 08:00:00.123"),
        ("dta", "%td %-tdCCYY %d", "1960-01-01", "days", "1955-04-01"),
    ],
)
def test_every_format_of_a_date_gives_dates(displayed, kind, displays, epoch, unit, moment):
    for display in displays.split():
        column = displayed(kind, display, [since(epoch, moment, unit), None, 0]).frame["V"]
        assert column.tolist() == [pd.Timestamp(moment), pd.NaT, pd.Timestamp(epoch)], display


@pytest.mark.parametrize("display", ["%tw", "%tm", "%tq", "%th", "%ty"])
def test_the_periods_of_stata_start_where_pandas_has_them(displayed, tmp_path, display):
    ours = displayed("dta", display, [1977, None, 1700 if display == "%ty" else -53]).frame["V"]
    assert ours.tolist() == pd.read_stata(tmp_path / "f")["V"].tolist()


def test_leap_seconds_are_taken_out_as_astropy_counts_them(displayed):
    months = pd.date_range("1972-01-01", "2019-01-01", freq="6MS")
    moments = months.union(months[1:] - pd.Timedelta(seconds=1))
    times = Time(moments.to_pydatetime())
    counted = (times - times[0]).sec.round() + since("1960-01-01", "1972-01-01", "seconds")
    assert displayed("dta", "%tC", counted * 1000).frame["V"].tolist() == moments.tolist()


@pytest.mark.parametrize(
    ("kind", "display"), [("sav", "DATE11"), ("xport", "DATE9."), ("dta", "%tm")]
)
def test_a_date_that_no_calendar_holds_is_noted(displayed, kind, display):
    one, most = (displayed(kind, display, [500, far, 9e15]) for far in (600, 8e15))
    assert one.frame["V"].notna().tolist() == [True, True, False] and "missing" in one.notes[0]
    assert most.frame["V"].tolist() == [500, 8e15, 9e15] and "keeps its numbers" in most.notes[0]


def test_periods_are_dates(table):
    frame = pd.DataFrame({"p": pd.period_range("2021-04", periods=2, freq="M")})
    assert table(frame.to_parquet())["p"] == list(pd.to_datetime(["2021-04-01", "2021-05-01"]))
