"""Dates that cannot be right, and habits of dates that are no fault."""

import numpy as np
import pytest

import knuth_widget as kw
from tests.diagnosis.seen import suspects
from tests.reference import message

TODAY = np.datetime64("today", "D")
RECENT = {
    "three days": lambda r: TODAY - r.integers(400, 403, 900),
    "two years": lambda r: TODAY - r.integers(1, 730, 900),
    "a long past": lambda r: TODAY - r.exponential(1500, 900).clip(max=11_000).astype(int),
    "in batches": lambda r: r.choice(TODAY - r.integers(1, 3000, 20), 900),
}


@pytest.mark.parametrize("name", RECENT)
@pytest.mark.parametrize(
    "wrong", ["1970-01-01", "0014-03-09", "1900-01-01", "9999-12-31", TODAY + 3000]
)
def test_one_impossible_date_is_found(rng, name, wrong):
    fit = kw.fit(np.append(RECENT[name](rng), np.datetime64(wrong, "D")), max_bins=9)
    named = [row for code in suspects(fit) for row in fit.diagnosis.rows(code)]
    assert 900 in named and len(named) < 5


def test_a_date_soon_to_come_is_found_after_dates_that_stop_today(rng):
    fit = kw.fit(np.append(RECENT["two years"](rng), TODAY + 40))
    assert "in the future" in message(fit, "outliers")
    assert suspects(kw.fit(TODAY + rng.integers(-300, 300, 900))) == []


@pytest.mark.parametrize("wrong", [14, 214, 20_144, 0])
@pytest.mark.parametrize("years", [(2013, 2017), (1950, 2020)])
def test_one_impossible_year_is_found(rng, years, wrong):
    fit = kw.fit(np.append(rng.integers(*years, 900), wrong), max_bins=9)
    assert [fit.diagnosis.rows(code).tolist() for code in suspects(fit)] == [[900]]


def test_a_stand_in_among_dates_of_birth_is_found_and_a_batch_is_not(rng):
    born = np.datetime64("1940-01-01") + rng.integers(0, 22_000, 2000)
    for day, expected in (("1970-01-01", ["point_mass"]), ("1971-05-17", [])):
        assert suspects(kw.fit(np.r_[born, [np.datetime64(day)] * 60])) == expected
