"""Which findings are suspect. The others stay findings, with their severity."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from knuth_widget._cli import main
from tests.diagnosis.seen import suspects
from tests.reference import codes


def piled(x, *piles):
    return np.concatenate([x, *(np.full(count, float(value)) for value, count in piles)])


def marks(rng):
    return simulation.bunch(rng, rng.normal(58, 12, 6000).round(), 49.5, 3, 0.85)


BENIGN = {
    "dry days": ("point_mass", lambda r: piled(r.exponential(4, 900).round(1), (0, 400))),
    "few pools": ("point_mass", lambda r: piled(r.normal(500, 90, 60).round(), (0, 900))),
    "no change": ("point_mass", lambda r: piled(r.normal(0, 3, 900), (0, 90))),
    "full marks": ("point_mass", lambda r: piled(100 * r.beta(5, 2, 900), (100, 90))),
    "popular prices": (
        "point_mass",
        lambda r: piled(r.lognormal(3, 0.6, 2000).round(2), (9.99, 150), (19.99, 200)),
    ),
    "thirds": (
        "point_mass",
        lambda r: piled(r.uniform(1, 99, 2000).round(1), (33.3, 90), (50, 140), (66.7, 80)),
    ),
    "round sums": ("heaped", lambda r: simulation.heap(r, r.gamma(6, 1e4, 3000).round(), 0.4, 1e4)),
    "a step at no round number": (
        "cliff",
        lambda r: simulation.thin(r, r.normal(7, 1, 9000) + 0.33, 0.2),
    ),
    "empty cells": ("dropped", lambda r: piled(r.normal(size=300), (np.nan, 700))),
    "a constant": ("constant", lambda r: np.full(300, 7)),
    "dates as numbers": ("date_code", lambda r: simulation.date_codes(r, 500)),
}
SUSPECT = {
    "no pulse": ("point_mass", lambda r: piled(r.normal(72, 12, 700).round(), (0, 35))),
    "no skinfold": ("point_mass", lambda r: piled(r.normal(29, 7, 500).round(), (0, 230))),
    "a cap at 100": ("point_mass", lambda r: r.exponential(35, 2000).clip(max=100)),
    "a detection limit": ("point_mass", lambda r: r.lognormal(0, 1, 900).clip(min=0.5)),
    "a median filled in": ("point_mass", lambda r: piled(r.gamma(4, 10, 3000).round(), (37, 250))),
    "a default": ("point_mass", lambda r: piled(r.normal(40, 10, 3000), (55, 100))),
    "a pass mark": ("cliff", marks),
    "an infinity": ("dropped", lambda r: piled(r.normal(size=300), (np.inf, 1))),
}


@pytest.mark.parametrize("name", BENIGN | SUSPECT)
def test_a_warning_is_suspect_only_if_there_is_something_to_mend(rng, name):
    code, draw = (BENIGN | SUSPECT)[name]
    fit = kw.fit(draw(rng), max_bins=60)
    assert code in codes(fit, "warning")
    assert suspects(fit) == [code] * (name in SUSPECT)


@pytest.mark.parametrize("trials", [(1, 25), (2, 13)])
@pytest.mark.parametrize(("whole", "decimals"), [(100, 0), (100, 1), (1, 9)])
def test_shares_of_small_counts_are_not_suspect_but_a_code_in_them_is(rng, trials, whole, decimals):
    k = rng.integers(*trials, 900)
    shares = (whole * rng.binomial(k, 0.4) / k).round(decimals)
    assert suspects(kw.fit(shares, max_bins=30)) == []
    assert suspects(kw.fit(piled(shares, (-999, 9)), max_bins=30)) == ["point_mass"]


def verdicts(table, code):
    return {f.columns[0]: f.suspect for f in kw.review(table).findings if f.code == code}


def test_dry_hours_are_not_suspect():
    rain = kw.datasets.weather().filter(like="precip")
    assert list(verdicts(rain, "point_mass").values()) == [False]


def test_a_name_settles_whether_zeros_can_be_real_but_makes_no_finding(rng):
    led_down = piled(rng.lognormal(3, 1.5, 1950).round(2), (0, 50))
    apart = piled(rng.lognormal(3, 0.4, 1950).round(2), (0, 50))
    table = {"a": led_down, "UnitPrice": led_down, "b": apart, "tip_amount": apart}
    table["price"] = rng.lognormal(3, 1.5, 2000)
    expected = {"a": False, "UnitPrice": True, "b": True, "tip_amount": False}
    assert verdicts(table, "point_mass") == expected


def test_one_trip_of_no_distance_is_found(rng):
    trips = np.r_[0, rng.lognormal(1.5, 1, 999).round(2)]
    review = kw.review({"trip_distance": trips, "toll": rng.permutation(trips)})
    assert [f.columns for f in review.findings if f.suspect] == [("trip_distance",)]
    assert review.rows("trip_distance", "outliers").tolist() == [0]


def test_identifiers_and_coordinates_may_have_gaps_but_no_codes(rng):
    x = rng.permutation(simulation.cut_out(rng.normal(40, 3, 3000), 0.4, 0.5))
    table = pd.DataFrame(dict.fromkeys(["depth", "num_rooms", "storeId", "pickup_lat"], x))
    assert verdicts(table, "gap") == dict(zip(table, [True, True, False, False], strict=True))
    table.iloc[0] = 0
    assert verdicts(table, "outliers") == dict.fromkeys(table, True)


def test_a_gap_that_a_series_leapt_once_is_not_suspect(rng):
    total = np.cumsum(np.where(np.arange(3000) == 1500, 200, rng.exponential(size=3000)))
    table = {"running": total, "shuffled": rng.permutation(total)}
    assert verdicts(table, "gap") == {"running": False, "shuffled": True}


def test_a_month_apart_from_the_others_is_suspect_only_if_it_is_no_month(rng):
    months = rng.binomial(8, 0.6, 9000) + 1
    table = {"month": piled(months, (12, 20)), "start_month": piled(months, (40, 20))}
    suspect = {f.columns for f in kw.review(table).findings if f.suspect and f.columns}
    assert suspect == {("start_month",)}


def test_a_series_may_linger_at_its_top(rng):
    steps = np.r_[np.arange(200, 307), np.arange(305, 200, -1)]
    series = np.repeat(steps, np.select([steps == 306, abs(steps - 250) < 9], [45, 40], 3)) / 10
    table = {"series": series, "shuffled": rng.permutation(series), "sorted": np.sort(series)}
    assert verdicts(table, "point_mass") == {"series": False, "shuffled": True, "sorted": True}


def test_sorting_a_table_does_not_excuse_its_gap(diamonds):
    assert verdicts(diamonds[["price"]].sort_values("price"), "gap") == {"price": True}


def test_zeros_that_a_label_explains_are_not_suspect(rng):
    area = piled(rng.normal(480, 90, 950).round(), (0, 50))
    kinds = np.where(area == 0, "no garage", rng.choice(["attached", "detached"], 1000))
    (seen,) = (
        f for f in kw.review({"area": area, "kind": kinds}).findings if f.code == "point_mass"
    )
    assert not seen.suspect
    assert seen.message.endswith("These are the rows where 'kind' is 'no garage'.")
    assert verdicts({"area": area, "kind": rng.permutation(kinds)}, "point_mass") == {"area": True}


def test_only_the_rows_at_fault_are_split_off(rng):
    table = pd.DataFrame(
        {
            "paid": piled(rng.exponential(40, 1500).round(2), (0, 300), (25, 170), (-999, 30)),
            "ratio": piled(rng.normal(size=1000), (np.inf, 2), (np.nan, 998)),
            "age": simulation.heap(rng, rng.normal(45, 9, 2000).round(), 0.4, 5),
        }
    )
    table.loc[:199, "paid"] = 50
    review = kw.review(table)
    assert {f.code for f in review.findings if f.suspect} == {"point_mass", "dropped"}
    assert review.split()[1].index.tolist() == [1000, 1001, *range(1970, 2000)]


def test_a_benign_warning_still_fails_a_strict_run_and_one_that_names_it(tmp_path, rng):
    path = tmp_path / "rain.csv"
    pd.DataFrame({"rain": piled(rng.exponential(4, 900), (0, 400))}).to_csv(path, index=False)
    options = (["--fail-on", "suspect"], ["--fail-on", "point_mass"], ["--strict"])
    assert [main([str(path), *each]) for each in options] == [0, 1, 1]
