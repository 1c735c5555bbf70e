"""Codes stay as typed, and a mark is missing only where it cannot be a label."""

import json

import pandas as pd
import pytest

import knuth_widget as kw


def column(cells, name="x"):
    return f"{name},k\n" + "".join(f"{cell},1.5\n" for cell in cells)


@pytest.mark.parametrize(
    "cells",
    [
        "00501 90210 10001",
        "01 06 48",
        "427e2 88213 10442",
        "5e31 9a2f 1204 7731",
        "715.90 715.9 V10.3 428.0",
        "038.9 250.10 401.9",
        "581234 581235 C581236 581237",
        "+441632960001 +441632960002",
        "501234567890 4.37E+11 501234567891",
    ],
)
def test_codes_stay_as_typed(read, cells):
    reading = read(column(cells.split()))
    assert (reading.frame["x"].tolist(), reading.codes) == (cells.split(), {0})


@pytest.mark.parametrize("late", ["00501", '"00501"', "427e2"])
@pytest.mark.parametrize("remark", ["a", '"two\nlines, long"', '5" disk'])
def test_one_code_far_down_is_enough(read, late, remark):
    rows = "".join(f"b,{10000 + at},{at}\n" for at in range(1200))
    frame = read(f"remark,zip,n\n{rows}{remark},{late},7\n{rows}").frame
    assert frame["zip"][1199:1201].tolist() == ["11199", late.strip('"')]
    assert frame["n"].dtype == "int64"


@pytest.mark.parametrize(
    ("name", "cells", "is_noted"),
    [
        ("month", "01 02 11", False),
        ("depTime", "0830 1145", False),
        ("x", "1e5 200 3e4", False),
        ("gdp", "4.37E+12 98765432100", False),
        ("x", "007.5 012.0 100.5", True),
        ("x", "05 -03 12", True),
        ("age", "07" + " 31 45" * 40, True),
    ],
)
def test_padded_numbers_are_numbers(read, name, cells, is_noted):
    reading = read(column(cells.split(), name))
    assert reading.frame[name].tolist() == list(map(float, cells.split()))
    assert [f'as_text=["{name}"]' in note for note in reading.notes] == [True] * is_noted


def test_ids_that_a_spreadsheet_rounded_stay_as_typed(table):
    assert table(column(["4.37E+11", "5.1E+11"], "order_id"))["order_id"] == ["4.37E+11", "5.1E+11"]


@pytest.mark.parametrize("form", ["json", "xlsx"])
def test_what_is_stored_as_text_beside_numbers_is_a_code(table, tmp_path, form):
    columns = {"id": ["1001", "1002"], "part": ["1.10", "1.2"], "price": ["2.50", "3.75"]}

    def saved(columns):
        if form == "json":
            return json.dumps(columns)
        pd.DataFrame(columns).to_excel(tmp_path / "t.xlsx", index=False)
        return (tmp_path / "t.xlsx").read_bytes()

    assert table(saved(columns | {"n": [1, 2]})) == columns | {"price": [2.5, 3.75], "n": [1, 2]}
    assert table(saved(columns))["id"] == [1001, 1002]


@pytest.mark.parametrize(
    "cells",
    ["EU NA AS", "NA EMEA APAC", "+ - .", "++ - trace", "K Na Mg", "en na fr", "Nan Bo Ann"],
)
def test_a_mark_that_is_like_the_labels_is_one(table, cells):
    assert table(column(cells.split()))["x"] == cells.split()


@pytest.mark.parametrize(
    "cells", ["NA YES NO", "NA M F", "NULL CASH CARD", "- A+ B-", "nan red tan"]
)
def test_any_other_mark_is_missing(table, cells):
    assert table(column(cells.split()))["x"] == [None, *cells.split()[1:]]


def test_the_option_makes_such_a_label_missing(table):
    assert table(column(["EU", "NA"]), missing="NA")["x"] == ["EU", None]


@pytest.mark.parametrize(
    ("name", "cell", "options", "value"),
    [
        ("x", "16-May-10", {"dates": "ymd"}, pd.Timestamp(2016, 5, 10)),
        ("x", "16-May-10", {}, pd.Timestamp(2010, 5, 16)),
        ("x", "2016-May-10", {}, pd.Timestamp(2016, 5, 10)),
        ("x", '"+ £1,100.00"', {}, 1100),
        ("x", "- £5.00", {}, -5),
        ("x", "5:47", {}, pd.Timedelta(minutes=347)),
        ("x", "5:47", {"dates": "dmy,ms"}, pd.Timedelta(seconds=347)),
        ("Avg Pace", "5:47", {}, pd.Timedelta(seconds=347)),
        ("Avg Pace", "5:47", {"dates": "hm"}, pd.Timedelta(minutes=347)),
    ],
)
def test_more_spellings_of_values(table, name, cell, options, value):
    assert table(column([cell], name), **options)[name] == [value]


def test_the_remedy_for_a_time_keeps_the_order_that_was_given(read):
    assert read(column(["5:47"]), dates="mdy").notes[0].endswith('pass dates="mdy,ms".')


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "text", ["hits\n<1\n3\n4\n", "zip\n00501\n90210\n", "a,b\nx,y\n", "a,b\n1,2,3\n" + "1,2\n" * 9]
)
def test_read_table_keeps_every_row_of_what_is_not_all_numbers(tmp_path, text):
    (path := tmp_path / "t.csv").write_text(text)
    assert len(kw.read_table(path)) == text.count("\n") - 1
