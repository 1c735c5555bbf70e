import numpy as np

import knuth_widget as kw
from tests.diagnosis.seen import remedy, suspects
from tests.reference import codes, message


def test_the_end_of_the_search_is_hidden_by_no_other_warning(rng):
    x = rng.exponential(size=5000)
    assert "max_bins=50" in message(kw.fit(x, max_bins=4), "at_limit")
    assert codes(kw.fit(np.r_[x, np.zeros(900)], max_bins=4)) == ["point_mass", "at_limit"]


def test_a_long_tail_is_information_with_a_log_axis_as_its_remedy(rng):
    fit = kw.fit(rng.lognormal(0, 1.5, 2000))
    assert "long_tail" in codes(fit, "info")
    assert (suspects(fit), remedy(fit, "long_tail")) == ([], {"scale": "log"})


def test_one_far_value_is_no_long_tail(rng):
    assert "long_tail" not in codes(kw.fit(np.r_[rng.normal(size=1000), 500]))


def test_the_end_of_the_search_is_named_among_years_too(rng):
    built = np.r_[rng.integers(1870, 2014, 650), [1900] * 280]
    fit = kw.fit(built)
    assert (fit.diagnosis.kind, codes(fit)) == ("time", ["point_mass", "at_limit"])
    assert kw.fit(built, dither=True, **remedy(fit, "at_limit")).best > 2 * fit.best
