import numpy as np
import pandas as pd

import knuth_widget as kw
from tests.across_rows.logs import trips


def listed(table):
    """The columns that `relation` lists in each row. Those rows are the ones set aside."""
    review = kw.review(table)
    faults = review.faults()
    assert set(review.split()[1].index) == set(faults.row)
    return faults[faults.code == "relation"].groupby("row").column.agg(set).to_dict()


def test_each_cell_of_the_rule_is_listed_where_nothing_shows_which():
    table = trips()
    table.loc[[10, 500], "end"] = table.start - pd.Timedelta(hours=1)
    assert listed(table) == {10: {"start", "end"}, 500: {"start", "end"}}


def test_a_value_far_beyond_the_others_is_listed_alone_in_either_column():
    table = trips()
    table.loc[10, "end"] -= pd.Timedelta(days=365)
    table.loc[500, "start"] += pd.Timedelta(days=365)
    table.loc[900, "end"] = table.start[900] - pd.Timedelta(hours=1)
    assert listed(table) == {10: {"end"}, 500: {"start"}, 900: {"start", "end"}}


def test_the_latest_start_is_not_blamed_for_being_the_latest():
    table = trips()
    last = table.start.idxmax()
    table.loc[last, "end"] -= pd.Timedelta(days=1)
    assert listed(table) == {last: {"start", "end"}}


def test_the_cell_that_two_broken_sums_share_is_listed_alone(rng):
    table = pd.DataFrame(rng.integers(100, 900, (500, 3)), columns=["a", "b", "c"])
    table = table.assign(ab=table.a + table.b, bc=table.b + table.c)
    table.loc[7, "b"] += 50
    assert listed(table) == {7: {"b"}}


def test_a_wrong_value_is_not_cleared_by_one_that_was_worked_out_from_it(rng):
    cm = np.sort(rng.uniform(100, 200, 800))
    kg = 0.5 * cm + rng.normal(0, 1, 800)
    kg[20] = 95
    table = pd.DataFrame({"cm": cm, "kg": kg, "lb": 2.2046 * kg}).round(1)
    (columns,) = listed(table.sample(frac=1, random_state=0, ignore_index=True)).values()
    assert columns & {"kg", "lb"}
