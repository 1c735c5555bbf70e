import numpy as np
import pytest

import knuth_widget as kw
from tests.diagnosis.seen import remedy, seen_as, suspects
from tests.reference import codes


@pytest.mark.parametrize(
    ("levels", "code", "times"), [((0, 1), 9, 7), ((1, 2, 3, 4, 5), 99, 1), ((1, 2, 3), -9, 40)]
)
def test_a_code_among_levels_is_suspect_and_leaves_the_kind(rng, levels, code, times):
    x = rng.choice(levels, 3000)
    fit = kw.fit(np.r_[x, [code] * times])
    assert (codes(fit), suspects(fit)) == (["point_mass"], ["point_mass"])
    assert fit.diagnosis.kind == kw.fit(x).diagnosis.kind
    assert fit.diagnosis.rows("point_mass").tolist() == list(range(3000, 3000 + times))
    assert remedy(fit, "point_mass") == {"exclude": [code]}


def test_a_lone_stray_that_looks_like_no_code_is_an_outlier(rng):
    fit = kw.fit(np.r_[53, rng.integers(1, 6, 1000)])
    assert suspects(fit) == ["outliers"]
    assert fit.diagnosis.rows("outliers").tolist() == [0]


def test_a_rare_last_level_is_no_stray(rng):
    assert suspects(kw.fit(np.r_[3, rng.integers(1, 3, 1000)])) == []


def test_a_nine_just_below_a_scale_is_one_of_its_steps(rng):
    years_of_school = np.r_[[9] * 7, rng.choice([12, 14, 16, 17, 18, 20], 600)]
    assert suspects(kw.fit(years_of_school)) == []
    assert suspects(kw.fit(np.r_[years_of_school, [99] * 7])) == ["point_mass"]


@pytest.mark.parametrize(("year", "times"), [(1900, 40), (1899, 400), (2040, 40), (1935, 300)])
def test_a_year_that_stands_in_for_unknown_ones_is_suspect(rng, year, times):
    born = np.rint(rng.triangular(1925, 1975, 2006, 2000))
    assert suspects(kw.fit(born)) == []
    fit = kw.fit(np.r_[born, [year] * times])
    assert (fit.diagnosis.kind, suspects(fit)) == ("time", ["point_mass"])
    assert remedy(fit, "point_mass") == {"exclude": [year]}


@pytest.mark.parametrize("year", [1950, 2009])
def test_the_year_in_which_records_begin_or_end_is_no_code(rng, year):
    assert suspects(kw.fit(np.r_[rng.integers(1950, 2010, 1000), [year] * 900])) == []


@pytest.mark.parametrize("sign", [1, -1])
def test_the_button_for_outliers_counts_the_codes_that_go_with_them(rng, sign):
    x = sign * np.r_[rng.normal(50, 5, 500).round(1), 150, [999] * 12]
    fit = kw.fit(x)
    assert seen_as(fit, "outliers").remedy.label == "Leave out 13 far values"
    assert kw.fit(x, **remedy(fit, "outliers")).n == len(x) - 13
