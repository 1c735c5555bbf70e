"""Habits of raw tables that a check could miss, or take for a fault."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw


def suspects(table):
    return {(each.code, *each.columns) for each in kw.review(table).findings if each.suspect}


def test_survey_codes_just_above_the_ages_are_found(rng):
    ages = np.r_[rng.gamma(9, 3, 3000).round().clip(12, 62), [98] * 20, [99] * 150]
    review = kw.review({"x": rng.permutation(ages)})
    assert len(review.rows("x", "point_mass")) == 170


def test_top_coding_is_found_among_lumpy_values(rng):
    levels = np.sort(rng.choice(np.arange(7, 499), 300, replace=False))
    values = np.r_[rng.choice(levels, 9000, p=rng.dirichlet(np.full(300, 0.3))), [500] * 900]
    assert suspects({"x": rng.permutation(values)}) == {("point_mass", "x")}


def test_a_stretch_of_codes_is_an_outage_where_the_hour_has_dots(rng, tmp_path):
    at = pd.date_range("2024-03-13", periods=1500, freq="h")
    level = (50 + np.cumsum(rng.normal(0, 0.3, 1500))).round(1)
    level[700:760] = -200
    table = {"Date": at.strftime("%d/%m/%Y"), "Time": at.strftime("%H.%M.%S"), "level": level}
    pd.DataFrame(table).to_csv(tmp_path / "t.csv", index=False)
    assert suspects(tmp_path / "t.csv") == {("point_mass", "level"), ("outage", "level")}


@pytest.mark.parametrize(("days", "hours", "is_outage"), [(6, (8, 18), False), (28, (0, 24), True)])
def test_a_saturday_without_rows_is_an_outage_only_if_others_have_some(rng, days, hours, is_outage):
    seconds = rng.integers(0, days, 6000) * 86_400 + rng.uniform(*hours, 6000) * 3600
    at = pd.Timestamp("2024-05-01") + pd.to_timedelta(np.sort(seconds).round(), "s")
    table = pd.DataFrame({"at": at, "price": rng.lognormal(size=6000)})
    found = suspects(table[at.normalize() != "2024-05-04"])
    assert (("outage", "at") in found) == is_outage


def test_the_empty_steps_of_a_thin_tail_count_against_its_round_top(rng):
    ages = (18 + rng.gamma(3, 7, 500)).round()
    ages = np.r_[ages[ages < 75], [76, 79, 80, 83, 85, 88], [90] * 5]
    assert suspects({"age": rng.permutation(ages)}) == {("point_mass", "age")}
