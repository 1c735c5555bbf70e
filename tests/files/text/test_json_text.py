import json

import pandas as pd
import pytest

FRAME = pd.DataFrame({"a": [1.5, None, 3.5], "b": [2, 3, 4], "c": ["x", "y", "z"]})
TABLE = {"a": [1.5, None, 3.5], "b": [2, 3, 4], "c": ["x", "y", "z"]}
ARRAYS = [list(TABLE), *zip(*TABLE.values(), strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        *(FRAME.to_json(orient=each) for each in ("records", "columns", "index", "split")),
        FRAME.to_json(orient="table", index=False),
        FRAME.to_json(orient="records", lines=True),
        FRAME.to_json(orient="records", indent=2),
        json.dumps(FRAME.to_dict("list")),
        json.dumps(ARRAYS),
        "\n".join(map(json.dumps, ARRAYS)),
        json.dumps({"page": 1, "result": {"rows": FRAME.to_dict("records")}}),
        json.dumps([{"page": 1}, FRAME.to_dict("records")]),
    ],
)
def test_every_arrangement_gives_the_same_table(table, text):
    assert table(text) == TABLE


@pytest.mark.parametrize("text", ["[1.5, 2, null]", "[\n1.5,\n2,\nNaN\n]", "[1.5,2,null]\n"])
def test_a_list_of_numbers_is_one_column(table, text):
    assert table(text) == {"column 1": [1.5, 2, None]}


def test_arrays_without_names_lose_no_row(table):
    assert table("[1, 2.5]\n[3, 4.5]\n") == {"column 1": [1, 3], "column 2": [2.5, 4.5]}


def test_objects_may_be_nested_and_lack_keys(table):
    text = '{"t": "2024-01-31", "at": {"x": 9007199254740993}}\n{"on": true, "tags": [1]}\n'
    assert table(text) == {
        "t": [pd.Timestamp("2024-01-31"), None],
        "at.x": [2**53 + 1, None],
        "on": [None, True],
        "tags": [None, "[1]"],
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"a": 1}\n{"a": \n', "line 3"),
        ("[1, 2, 3\n", "JSON"),
        ("[]", "no data"),
        ("[" * 10**5, "nested"),
    ],
    ids=range(4),
)
def test_broken_json_is_never_read_as_delimited_text(refusal, text, cause):
    assert cause in refusal(text)


def test_names_in_brackets_are_not_json(table):
    assert table("[s],[m]\n1,2\n") == {"[s]": [1], "[m]": [2]}


@pytest.mark.parametrize("form", ["// exported today\n{}", "```json\n{}\n```\n"])
def test_a_comment_or_a_fence_does_not_hide_json(table, form):
    assert table(form.format('[["x"],\n[1.5],\n[2.5]]')) == {"x": [1.5, 2.5]}


def test_names_without_values_are_no_table(refusal):
    assert "no data rows" in refusal('{"data": {}}')


def test_a_series_is_a_column(table, read):
    series = pd.Series([4.5, None, 6.5], [3, 8, 9])
    assert table(series.to_json()) == {"column 1": [4.5, None, 6.5]}
    days = pd.date_range("2024-05-01", periods=3)
    found = table(series.set_axis(days).to_json(date_format="iso"))
    assert found == {"column 1": list(days), "column 2": [4.5, None, 6.5]}
    assert "one row" in read('{"a": 1, "b": 2}').notes[0]


@pytest.mark.parametrize("orient", ["columns", "index"])
def test_years_are_no_row_numbers(read, orient):
    frame = pd.DataFrame({1999: [1.5, 2.5, 3.5], 2000: [4.5, 5.5, 6.5]}, list("xyz"))
    reading = read(frame.to_json(orient=orient))
    assert reading.frame.to_dict("list") == {"1999": [1.5, 2.5, 3.5], "2000": [4.5, 5.5, 6.5]}
    assert "outer keys" in reading.notes[0]


def test_columns_of_one_name_are_all_kept(read):
    frame = read('{"columns": ["v", "v"], "data": [[1, 2], [3, 4]]}').frame
    assert (list(frame), frame.to_numpy().tolist()) == (["v", "v"], [[1, 2], [3, 4]])


@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", None])
def test_a_column_of_lists_hides_no_other(table, orient):
    frame = FRAME.assign(d=[[1], [], [2, 3, 4, 5]])
    text = frame.to_json(orient=orient) if orient else json.dumps(frame.to_dict("list"))
    assert table(text) == TABLE | {"d": ["[1]", "[]", "[2, 3, 4, 5]"]}
