"""The best number of bins must not mislead."""

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._stats.grids.comb import false_bars
from tests.reference import codes, message


@pytest.mark.parametrize("step", [1, 0.1, 2.54])
def test_the_steps_in_each_bin_are_those_that_numpy_puts_there(step):
    points = np.arange(-30, 40) * step
    analysis, ms = kw.fit(np.repeat(points, 400))._analysis, np.arange(1, 150)
    held, usual, is_false = false_bars(analysis.sample, analysis.grid, ms)
    np.testing.assert_array_equal(held, np.concatenate([np.histogram(points, m)[0] for m in ms]))
    of_60 = slice(ms[:59].sum(), ms[:60].sum())
    assert usual[59] == 1
    np.testing.assert_array_equal(is_false[of_60], held[of_60] == 2)


def test_a_step_that_is_lost_in_the_noise_marks_no_bar(rng):
    analysis = kw.fit(rng.normal(size=1000).round(3))._analysis
    assert not false_bars(analysis.sample, analysis.grid, np.arange(1, 30))[2].any()


def test_the_needle_is_known_and_its_counts_are_numpys():
    x = kw.datasets.gaussian(1000, seed=4).round(1)
    fit = kw.fit(x, max_bins=100)
    assert 69 in fit._analysis.needles(100)
    np.testing.assert_array_equal(fit.histogram(69).counts, np.histogram(x, 69)[0])
    assert kw.fit(np.rint(x * 10))._analysis.needles(100) == []


def test_the_default_search_never_ends_on_a_needle():
    cut = 0
    for seed in range(30):
        x = kw.datasets.gaussian(4000, seed).round(1)
        fit, whole = kw.fit(x), kw.fit(x, max_bins=round(np.ptp(x) * 10))
        assert fit.best == fit.log_posterior.argmax() + 1
        assert fit.best not in fit._analysis.needles(fit.max_bins)
        cut += whole.best in whole._analysis.needles(whole.max_bins)
    assert cut, "no sample had a needle to avoid"


def test_the_search_goes_on_where_the_shape_asks_though_the_distinct_values_are_flat(rng):
    x = np.r_[rng.integers(0, 20_000, 50_000), rng.integers(7000, 7080, 4000)]
    fit = kw.fit(x)
    assert fit.max_bins > 189 < fit.best


def test_a_search_that_repeats_would_carry_on_says_that_it_was_cut_short(rng):
    fit = kw.fit(np.r_[np.zeros(500), rng.normal(size=500)])
    assert "point_mass" in codes(fit, "warning")
    assert "cut short at 50" in message(fit, "at_limit")


def test_a_bar_that_is_tall_for_one_value_is_no_artefact():
    analysis = kw.fit(np.r_[np.repeat(np.arange(60), 200), np.full(9000, 70)])._analysis
    held, usual, is_false = false_bars(analysis.sample, analysis.grid, np.array([60]))
    assert held[-1] > usual[0] and not is_false[-1]
    assert is_false[0]
