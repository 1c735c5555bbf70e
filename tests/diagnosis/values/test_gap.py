import numpy as np

import knuth_widget as kw
from tests.diagnosis.seen import suspects
from tests.reference import message


def test_no_diamond_costs_about_1500_dollars(diamonds):
    fit = kw.fit(diamonds, "price")
    assert suspects(fit) == ["gap"]
    assert "between 1454 and 1546" in message(fit, "gap")
    assert set(diamonds.price.iloc[fit.diagnosis.rows("gap")]) == {1454, 1546}


def test_an_outage_is_a_gap_and_nights_are_not(rng):
    seconds = rng.integers(0, 100 * 86_400, 6000)
    by_day = seconds[seconds % 86_400 > 50_000]
    assert suspects(kw.fit(by_day.astype("M8[s]"))) == []
    assert suspects(kw.fit(seconds[abs(seconds - 4e6) > 3e5].astype("M8[s]"))) == ["gap"]


def test_the_valley_between_two_groups_is_no_gap(rng):
    assert suspects(kw.fit(np.r_[rng.normal(0, 1, 2000), rng.normal(12, 1, 2000)])) == []


def test_values_that_the_user_excluded_leave_no_finding(rng):
    x = rng.normal(0, 15, 20_000).round()
    assert suspects(kw.fit(x[abs(x) > 1])) == ["gap"]
    assert suspects(kw.fit(x, exclude=[-1, 0, 1])) == []
