"""`check`, `limits` and `split`."""

import csv
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import knuth_widget as kw
from knuth_widget._cli import main


@pytest.fixture
def table(rng):
    table = pd.DataFrame({"=age": rng.normal(40, 8, 300).round(), "kg": rng.normal(70, 5, 300)})
    table.loc[7, "=age"], table.loc[[7, 20], "kg"] = 140, [7000, 9000]
    return table.assign(town=rng.choice(["Ely", "March"], 300))


def test_check_lists_what_is_not_accepted(table):
    with pytest.raises(kw.ReviewError) as raised:
        kw.review(table, ignore="=age:outliers").check()
    assert [each.columns for each in raised.value.findings] == [("kg",)]
    assert "kg:outliers" in str(raised.value) and "=age" not in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert kw.review(table, ignore="outliers").check() is None


@pytest.mark.parametrize(
    ("values", "limits", "rows"),
    [
        ([0, 5, 110, 111, -1, None], (0, 110), [3, 4]),
        (np.array([0, 1, 2]) + 2**60, (None, 2**60 + 1), [2]),
        (pd.to_datetime(["2024-01-31 23:30", "2024-02-01 00:00"]), (None, "2024-01-31"), [1]),
        ([0, 5, np.inf, -3], (None, 4), [1, 2]),
        (np.array([0.1, 0.05, 0.2], np.float32), (None, 0.1), [2]),
        (pd.to_datetime(["2024-01-01", "2023-12-31", None]), ("2024-01-01", None), [1]),
    ],
)
def test_limits_include_their_ends(values, limits, rows):
    assert (
        kw.review({"x": values}, limits={"x": limits}).rows("x", "out_of_limits").tolist() == rows
    )


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ({"kgs": (0, 1)}, "Did you mean 'kg'"),
        ({"kg": 5}, "must be a pair"),
        ({"kg": (9, 1)}, "low at or below high"),
        ({"kg": ("a", 1)}, "must be in numbers"),
        ({"town": (0, 1)}, "It is text"),
    ],
)
def test_limits_that_cannot_be_are_an_error(table, limits, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        kw.review(table, limits=limits)


def test_the_good_and_the_bad_add_up_to_the_input(table):
    table = table.set_axis([5] * 150 + list(range(150)))
    before = table.copy()
    good, bad = kw.review(table, limits={"=age": (0, 110)}, ignore="=age:outliers").split()
    assert bad.pop("findings").tolist() == [
        "out_of_limits in =age; outliers in kg",
        "outliers in kg",
    ]
    pd.testing.assert_frame_equal(bad, before.iloc[[7, 20]])
    pd.testing.assert_frame_equal(good, before.iloc[np.delete(np.arange(300), [7, 20])])
    pd.testing.assert_frame_equal(table, before)


def test_rows_at_a_ceiling_are_good_and_one_without_a_key_is_bad(rng):
    table = pd.DataFrame({"id": np.arange(900.0), "age": rng.normal(70, 15, 900).clip(max=90)})
    table.loc[[3, 8], "id"] = None
    review = kw.review(table, key="id")
    assert {each.code for each in review.findings if each.suspect} == {"point_mass", "repeated_key"}
    assert review.split()[1].index.tolist() == [3, 8]


def test_the_rows_beside_a_gap_are_innocent(rng):
    x = rng.normal(50, 10, 6000)
    review = kw.review(pd.DataFrame({"x": x[np.abs(x - 50) > 2], "void": None}))
    assert {each.code for each in review.findings if each.suspect} == {"gap", "dropped"}
    assert review.split()[1].empty


@pytest.mark.parametrize(
    "make", [pl.from_pandas, pa.Table.from_pandas, lambda t: t.to_dict("list")]
)
def test_split_answers_in_the_library_that_was_given(table, make):
    given = make(table.assign(findings="mine"))
    good, bad = kw.review(given).split()
    assert type(good) is type(bad) is type(given)
    assert (len(good["kg"]), len(bad["findings"]), len(bad["findings_"])) == (298, 2, 2)


def test_the_command_copies_every_cell_as_it_was_written(rng, tmp_path):
    rows = [[f"{i:05}", f"{rng.normal(70, 5):.2f}".replace(".", ","), " é;\r\n"] for i in range(99)]
    rows[4][1], header = "7000,00", ["id", "=kg", "note"]
    paths = [tmp_path / name for name in ("t.csv", "good.csv", "bad.csv")]
    with paths[0].open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows([header, *rows])
    assert main([str(paths[0]), "--limit", "=kg=0..200", "--split", *map(str, paths[1:])]) == 0
    _, good, bad = (
        list(csv.reader(each.read_bytes().decode("cp1252").splitlines(True), delimiter=";"))
        for each in paths
    )
    assert good == [header, *rows[:4], *rows[5:]]
    assert bad == [[*header, "findings"], [*rows[4], "out_of_limits in =kg; outliers in =kg"]]


def test_a_typed_file_is_split_into_typed_files(table, tmp_path):
    source, good, bad = (str(tmp_path / n) for n in ("t.parquet", "good.parquet", "bad.csv.gz"))
    table.to_parquet(source)
    assert main([source, "--split", good, bad]) == 0
    assert pd.read_parquet(good).equals(table.drop([7, 20]).reset_index(drop=True))
    assert pd.read_csv(bad).kg.tolist() == [7000, 9000]


def test_failed_on_lists_every_name(tmp_path, capsys):
    table = pd.DataFrame(np.nan, range(3), [f"c{i}" for i in range(20)]).assign(x=[1, 2, 4])
    table.to_csv(tmp_path / "t.csv", index=False)
    assert main([str(tmp_path / "t.csv"), "--fail-on", "suspect"]) == 1
    assert capsys.readouterr().out.partition("Failed on ")[2].count(":dropped") == 20


def test_rows_refuses_a_table_that_was_edited_since(table):
    review = kw.review(table)
    table.drop(review.rows("=age", "outliers"), inplace=True)
    with pytest.raises(ValueError, match="has changed since"):
        review.rows("kg", "outliers")
    assert review.split()[1].kg.tolist() == [7000, 9000]


def test_a_parquet_file_keeps_its_own_types(table, tmp_path):
    source, good, bad = (str(tmp_path / f"{name}.parquet") for name in ("t", "good", "bad"))
    own = pa.Table.from_pandas(table).append_column("price", pa.array([Decimal("1.10")] * 300))
    pq.write_table(own.append_column("small", pa.array([1, None] * 150, pa.int8())), source)
    assert main([source, "--split", good, bad]) == 0
    assert pq.read_table(bad).drop_columns("findings").equals(pq.read_table(source).take([7, 20]))


def test_a_row_with_a_field_too_many_is_bad_and_loses_nothing(table, tmp_path):
    source, good, bad = (tmp_path / f"{name}.csv" for name in ("t", "good", "bad"))
    lines = table.drop([7, 20]).to_csv(index=False).splitlines()
    source.write_text("\n".join([*lines[:50], "41,70,5,Ely", *lines[50:]]))
    assert main([str(source), "--split", str(good), str(bad)]) == 0
    assert good.read_text().splitlines() == lines
    assert bad.read_text().splitlines()[1].startswith("41,70,5,Ely,unreadable in ")
