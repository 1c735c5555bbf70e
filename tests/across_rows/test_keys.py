import numpy as np
import pandas as pd
import pytest

from tests.across_rows.logs import reviewed, stations, suspects, the_only, trips


@pytest.mark.parametrize("name", ["trip_id", "orderid", "ticket"])
def test_an_identifier_that_a_few_rows_repeat(name):
    table = trips().rename(columns={"trip_id": name})
    if name == "ticket":
        table[name] = "T" + table[name].astype(str)
    table.loc[[400, 900], name] = table[name][[7, 8]].to_numpy()
    seen, names = the_only("repeated_key", table)
    assert names == {name}
    assert (seen.rows.tolist(), seen.beside.tolist()) == ([400, 900], [7, 8])
    assert dict(zip(seen.picture.labels, seen.picture.sizes, strict=True)) == {
        "once": 996,
        "twice": 2,
    }


def test_a_time_that_comes_twice_in_its_series():
    table = stations()
    table.loc[303, "time"] = table.time[300]
    seen, names = the_only("repeated_key", table)
    assert (names, seen.rows.tolist()) == ({"time", "station"}, [303])
    assert "(2024-03-05 04:00 for 'A')" in seen.message


def test_an_order_and_its_line_make_a_key():
    table = trips(600).drop(columns="trip_id")
    table["order_id"], table["line"] = 5000 + np.arange(600) // 3, 1 + np.arange(600) % 3
    assert not suspects(table)
    table.loc[4, "line"] = 1
    assert the_only("repeated_key", table)[1] == {"order_id", "line"}


def test_key_is_held_to_whatever_its_name_and_however_often_it_repeats():
    table = pd.DataFrame({"who": list("abcab"), "day": [1, 1, 1, 2, 1], "x": range(5)})
    assert not suspects(table)
    assert the_only("repeated_key", table, key="who")[0].rows.tolist() == [3, 4]
    assert the_only("repeated_key", table, key=["who", "day"])[0].rows.tolist() == [4]


def test_customers_who_return_and_amounts_that_coincide_are_not_keys():
    rng = np.random.default_rng(0)
    table = trips().assign(
        customer_id=rng.integers(10_000, 30_000, 1000), salary=rng.integers(20_000, 90_000, 1000)
    )
    assert table.customer_id.duplicated().any() and table.salary.duplicated().any()
    assert not suspects(table)


def test_a_category_may_be_the_rest_of_the_key():
    table = trips().assign(leg=["out"] * 940 + ["back"] * 60)
    table.loc[940:, "trip_id"] = table.trip_id[:60].to_numpy()
    assert not suspects(table)


def test_whole_rows_entered_twice_are_duplicates_alone():
    table = trips()
    codes = {each.code for each in reviewed(pd.concat([table, table.iloc[:3]])).suspects}
    assert codes & {"duplicates", "repeated_key"} == {"duplicates"}
