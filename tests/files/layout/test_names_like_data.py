"""Names that are numbers, rows under the names that are no data, and cells of any length."""

import csv

import numpy as np
import pandas as pd
import pytest


def labelled(columns, low, high):
    values = np.random.default_rng(1).integers(low, high, (20, columns))
    return "".join(
        f"{chr(65 + at)}ton,{','.join(map(str, row))}\n" for at, row in enumerate(values)
    )


@pytest.mark.parametrize(
    ("names", "low", "high"),
    [
        ("town,2019", 5, 9000),
        ("town,1,2,3,4", 0, 9),
        ("town,0,5,10,20,50", 0, 900),
        ("town,0.1,0.5,0.9", 20, 80),
        ("town,202401,202402", 0, 900),
        (",0", 0, 900),
    ],
)
def test_numbers_unlike_the_rows_are_names(read, names, low, high):
    frame = read(f"{names}\n{labelled(names.count(','), low, high)}").frame
    assert (len(frame), list(frame)[1:]) == (20, names.split(",")[1:])


@pytest.mark.parametrize("first", ["Zed,512", "Zed,120,500,700", "Aton,1,2,3"])
def test_numbers_like_the_rows_are_data(read, first):
    assert len(read(f"{first}\n{labelled(first.count(','), 0, 900)}").frame) == 21


def test_the_top_of_a_ranking_is_data(read):
    rows = "".join(f"{chr(65 + at)}ton,{90 - at},{900 - 9 * at}\n" for at in range(20))
    assert len(read(rows).frame) == 20


@pytest.mark.parametrize(
    ("second", "is_data"),
    [
        ("(in thousands),,", False),
        ("These figures are provisional,,", False),
        (",per cent of all,", False),
        (",Response,Open-Ended Response", False),
        ("Isle of Man,,", True),
        ("Zed,refused,", True),
    ],
)
def test_a_remark_under_the_names_is_no_row(read, second, is_data):
    frame = read(f"town,a,b\n{second}\n{labelled(2, 0, 900)}").frame
    assert (len(frame), list(frame)) == (20 + is_data, ["town", "a", "b"])


def test_a_last_row_that_shares_a_label_with_the_others_is_data(read):
    rows = "".join(f"P{at},{20 + at}.5,red\n" for at in range(12))
    assert read(f"who,kg,team\n{rows}Max,22.5,red\n").frame["who"].iloc[-1] == "Max"


@pytest.mark.parametrize("top", ["", "Parcels\n"])
@pytest.mark.parametrize("piece", ["1.5 2.5, ", '"a": 1,\n'])
def test_a_cell_may_have_any_length(read, top, piece):
    frame = pd.DataFrame({"n": range(9), "shape": ["x", f"({piece * 20_000})", *"abcdefg"]})
    limit = csv.field_size_limit()
    pd.testing.assert_frame_equal(read(top + frame.to_csv(index=False)).frame, frame)
    assert csv.field_size_limit() == limit < 140_000


def test_pandas_table_json_may_be_wider_than_long(read):
    frame = pd.DataFrame(np.arange(12).reshape(2, 6) + 0.5).add_prefix("c")
    pd.testing.assert_frame_equal(read(frame.to_json(orient="table", index=False)).frame, frame)
