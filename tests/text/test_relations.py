import calendar

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from tests.text.cases import listed, observed


@pytest.fixture
def orders(rng):
    shop = rng.integers(0, 12, 600)
    towns = np.array(["Leeds", "York", "Lyon", "Paris", "Bonn", "Mainz"])
    return pd.DataFrame(
        {
            "shop_id": 100 + shop,
            "town": towns[shop // 2],
            "country": np.array(["England", "France", "Germany"])[shop // 4],
            "paid": rng.choice(["cash", "card"], 600),
        }
    )


def named(table):
    faults = kw.review(table, ignore="duplicates").faults()
    return faults[["row", "column", "code", "likely"]].to_numpy().tolist()


@pytest.mark.parametrize("row", [0, 300, 599])
@pytest.mark.parametrize("column", ["town", "country"])
def test_only_the_cell_that_disagrees_is_blamed(orders, column, row):
    right = orders.loc[row, column]
    orders.loc[row, column] = orders[column][orders.country != orders.country[row]].iloc[0]
    assert named(orders) == [[row, column, "relation", right]]


def test_slips_in_many_small_groups(rng):
    customer = rng.permutation(np.arange(300).repeat(6))
    region = np.array(["north", "south", "east", "west"])[customer % 4]
    rows = [np.flatnonzero(customer == each)[2] for each in (4, 40, 80, 120)]
    region[rows] = "west"
    assert named({"customer_id": customer, "region": region}) == [
        [row, "region", "relation", "north"] for row in sorted(rows)
    ]


def test_a_group_with_two_labels_is_no_fault(orders):
    assert not named(orders)
    orders.loc[orders.index[orders.shop_id == 100][::5], "town"] = "York"
    assert not named(orders)


def test_a_rare_label_does_not_disagree_with_everything(orders):
    orders["refund"] = ["no"] * 597 + ["yes"] * 3
    assert not observed(orders, "relation")


def days(**names):
    dates = pd.date_range("2023-01-01", "2024-12-31")
    table = pd.DataFrame({"year": dates.year, "month": dates.month, "day": dates.day})
    return table.rename(columns=names)


@pytest.mark.parametrize(
    ("row", "part", "value"),
    [(40, "day", 29), (100, "day", 31), (5, "day", 0), (5, "day", 32), (9, "month", 13)],
)
@pytest.mark.parametrize("prefix", ["", "birth_"])
def test_a_date_in_parts_that_does_not_exist(row, part, value, prefix):
    table = days().add_prefix(prefix)
    table.loc[row, prefix + part] = value
    (seen,) = observed(table, "relation")
    assert seen.suspect and seen.rows.tolist() == [row]
    assert table.columns[seen.columns[0]] == prefix + part


def test_the_calendar_is_pythons():
    dates = [
        (y, m, d) for y in (1900, 2000, 2023, 2024) for m in range(1, 13) for d in range(1, 32)
    ]
    table = pd.DataFrame(dates, columns=["year", "month", "day"])
    wrong = [i for i, (y, m, d) in enumerate(dates) if d > calendar.monthrange(y, m)[1]]
    table["month"] = table["month"].map(calendar.month_abbr.__getitem__)
    assert observed(table, "relation")[0].rows.tolist() == wrong


def test_counts_of_months_and_days_are_no_dates(rng):
    assert not observed(days(), "relation")
    terms = {"month": rng.integers(0, 16, 300), "day": rng.integers(0, 40, 300)}
    assert not observed(terms, "relation")


def shops(rng, tmp_path, row):
    rows = [
        f"Shop {i},{rng.choice(['Ely', 'March'])},{rng.normal(50, 5):.1f},{rng.choice(['a', 'b'])}"
        for i in range(200)
    ]
    rows[50] = row
    (tmp_path / "t.csv").write_text("\n".join(["shop,town,kg,grade", *rows]))
    return observed(tmp_path / "t.csv", "unreadable")


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("Smith, Sons,Ely,50.1,a", "too far to the right"),
        ("Shop 50Ely,50.1,a", "too far to the left"),
        ("Shop 50Ely,50.1,a,", "too far to the left"),
        ("Shop 50,Ely,50.1,a,late", "more fields than columns"),
        ("Shop 50,Soham,Ely,a", "among numbers is text"),
        ("Shop 50,Soham,ask the owner,a", "among numbers is text"),
    ],
)
def test_a_shift_is_named_only_where_the_types_show_it(rng, tmp_path, row, says):
    (seen,) = shops(rng, tmp_path, row)
    assert says in seen.message and seen.rows.tolist() == [50]
    assert listed(tmp_path / "t.csv")


def test_a_repeated_header_is_one_broken_row(orders):
    joined = pd.concat([orders[:300], orders.columns.to_frame().T, orders[300:]])
    (seen,) = observed(joined, "unreadable")
    assert "column names are repeated" in seen.message and seen.rows.tolist() == [300]
