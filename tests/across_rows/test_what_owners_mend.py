"""Faults across rows that a table's owner would mend, beside the sound tables most like them."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from tests.across_rows.logs import reviewed, suspects, the_only, trips, weather

ROWS = [3, 20, 41]


def shares(rows, parts, whole, decimals):
    values = whole * np.random.default_rng(0).dirichlet([4] * parts, rows)
    return pd.DataFrame(values.round(decimals)).add_prefix("party ")


@pytest.mark.parametrize(
    ("rows", "parts", "whole", "decimals"),
    [(50, 2, 100, 1), (50, 4, 100, 0), (900, 6, 100, 1), (900, 3, 1, 3)],
)
def test_shares_that_do_not_add_up(rows, parts, whole, decimals):
    table = shares(rows, parts, whole, decimals)
    assert not suspects(table)
    table.loc[ROWS, "party 1"] += 0.08 * whole
    seen, names = the_only("relation", table)
    assert (names, seen.rows.tolist()) == (set(table), ROWS)
    assert f"unequal to {whole};" in seen.message


def test_shares_of_nothing_and_shares_that_lack_a_part_are_sound():
    table = shares(300, 4, 100, 1)
    table.loc[ROWS] = 0
    assert not suspects(table)
    assert not suspects(table.iloc[:, 1:])


@pytest.mark.parametrize("per_hour", [1, 60, 3600])
def test_times_that_pass_midnight_break_no_rule(per_hour):
    rng = np.random.default_rng(0)
    start = rng.uniform(0, 24, 3000)
    hours = pd.DataFrame({"start_time": start, "end_time": (start + rng.gamma(4, 0.04, 3000)) % 24})
    assert 0 < (hours.end_time < hours.start_time).mean() < 0.01
    assert not suspects((hours * per_hour).round(2))


@pytest.mark.parametrize("column", ["tip", "zone"])
def test_a_column_that_stops_being_recorded(column):
    table = trips().assign(zone=np.random.default_rng(0).choice(["north", "south"], 1000))
    is_late = table.start > "2024-03-24"
    seen, names = the_only("outage", table.assign(**{column: table[column].mask(is_late)}))
    assert (names, seen.rows.tolist()) == ({column}, np.flatnonzero(is_late).tolist())
    assert "to the end" in seen.message
    assert not suspects(table.assign(**{column: table[column].where(is_late)}))


def test_a_column_that_comes_and_goes_has_not_stopped():
    table = trips()
    is_windy = (table.start.dt.hour < 6) & (table.start < "2024-03-26")
    assert not suspects(table.assign(gust=np.where(is_windy, table.index % 30, np.nan)))


def test_cases_that_are_still_open_have_no_outage():
    table = trips()
    assert not suspects(table.assign(end=table.end.mask(table.start > "2024-03-24")))


@pytest.mark.parametrize("days", [6, 12, 40, 400])
def test_a_shop_that_shuts_at_night_and_at_weekends(days):
    seconds = np.random.default_rng(0).integers(0, days * 86_400, 40_000)
    time = pd.Series(pd.Timestamp("2024-01-03") + pd.to_timedelta(np.sort(seconds), "s"))
    time = time[time.dt.hour.between(9, 16) & (time.dt.day_of_week < 5)]
    assert not reviewed(time.to_frame("sold")).suspects


def test_an_exact_total_of_many_rare_parts_holds_in_any_order_of_the_rows():
    rng = np.random.default_rng(0)
    parts = pd.DataFrame(rng.poisson([50, 30, 20, *np.geomspace(1, 0.005, 15)], (1500, 18)))
    table = parts.add_prefix("agency ").assign(total=parts.sum(axis=1))
    for seed in range(3):
        assert not suspects(table.sample(frac=1, random_state=seed))


@pytest.mark.parametrize("derive", [lambda c: (1.8 * c + 32).round(1), lambda c: np.exp(c / 9)])
def test_a_derived_column_makes_no_duplicates(derive):
    celsius = np.random.default_rng(1).normal(12, 7, 800).round(1)
    table = pd.DataFrame({"c": celsius, "d": derive(celsius), "k": celsius + 273.15})
    assert len(kw.review(table).split()[1]) == 0


def test_a_reading_that_reaches_360_is_no_bearing():
    table = weather()
    table["load"] = (180 + 178 * np.sin(np.arange(len(table)) / 70)).round(1)
    table.loc[440, "load"] += 110
    assert the_only("spike", table)[0].rows.tolist() == [440]


def test_each_column_of_a_joint_finding_has_its_own_faulty_cells():
    table = weather()
    table.loc[100:139, "temp"], table.loc[110:139, "pressure"] = 12.25, 1010.25
    review = reviewed(table)
    (seen,) = review.suspects
    cells = {each.column: each.rows.tolist() for each in review.table.faulty_cells(seen)}
    assert cells == {1: list(range(100, 140)), 2: list(range(110, 140))}
