"""One finding is one fault, and its cause is named only where the values show it."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from knuth_widget._diagnosis.diagnose import doubts, observe
from knuth_widget._stats.curves.search import PLAIN
from tests.diagnosis.seen import suspects
from tests.reference import message


def test_a_code_and_a_ceiling_are_two_faults(rng):
    x = np.r_[rng.normal(60, 12, 3000).round().clip(max=80), [-999] * 30]
    piles = [each for each in observe(kw.fit(x)._analysis) if each.code == "point_mass"]
    assert [(each.cause, each.remedy.options["exclude"]) for each in piles] == [
        ("code", [-999]),
        ("ceiling", [80]),
    ]


def test_the_rows_of_a_code_are_without_the_zeros_that_mean_none(rng):
    x = np.r_[[-999] * 30, np.zeros(500), rng.exponential(5, 1000).round(1)]
    assert kw.fit(x).diagnosis.rows("point_mass").tolist() == list(range(30))


@pytest.mark.parametrize("seed", range(6))
def test_a_close_up_of_a_tail_blames_no_decimal_point(seed):
    x = np.random.default_rng(seed).pareto(2, 5000) + 1
    fit = kw.fit(np.r_[x[x < 20], 55], range=(4, 60), max_bins=20)
    assert "would fit" not in repr(fit.diagnosis)


def test_far_values_are_without_a_pile_among_them(rng):
    x = np.r_[rng.uniform(80, 95, 30), [88.3] * 400, rng.normal(10, 3, 8000)]
    assert kw.fit(x).diagnosis.rows("outliers").tolist() == list(range(30))


def test_a_factor_of_ten_is_not_named_where_anything_would_fit(rng):
    assert "would fit" not in message(kw.fit(np.r_[rng.uniform(12, 99, 500), 640]), "outliers")


@pytest.mark.parametrize(("decimals", "code"), [(2, "rounded"), (0, "heaped")])
def test_a_converted_unit_is_named(rng, decimals, code):
    inches = rng.normal(67, 4, 3000).round()
    assert "whole inches, stored as cm" in message(kw.fit((inches * 2.54).round(decimals)), code)
    assert "stored as" not in repr(kw.fit((inches * 2.7).round(decimals)).diagnosis)


def test_zeros_on_a_circle_are_said_to_take_in_the_full_turn(rng):
    degrees = np.r_[[0] * 400, [360] * 90, rng.integers(1, 36, 3000) * 10]
    assert "0, counted with 360, makes up" in message(kw.fit(degrees, period=360), "point_mass")


def test_a_mean_that_was_filled_in_between_whole_numbers_is_found(rng):
    x = rng.normal(25.5, 9, 4000).round()
    assert "It is their mean" in message(kw.fit(np.r_[x, [x.mean().round(1)] * 90]), "point_mass")


def test_a_popular_value_among_a_few_even_steps_is_no_filled_in_mean(rng):
    routes = np.r_[30 + rng.exponential(150, 60).round(), 3, 9, 15]
    x = np.r_[2003 - routes, 2003 + routes].repeat(np.tile(rng.integers(20, 400, 63), 2))
    assert "their mean" not in repr(kw.fit(np.r_[x, [2002] * 200]).diagnosis)


def test_a_value_that_is_less_popular_than_others_is_no_filled_in_mean(rng):
    x = rng.normal(577, 150, 3000).round()
    x = np.r_[x - round(x.mean()) + 577, np.repeat([450, 700], 100), [577] * 90]
    assert "their mean" not in repr(kw.fit(x).diagnosis)


def test_zeros_above_negative_values_do_not_read_as_the_bottom(rng):
    x = np.r_[rng.uniform(-40, -1, 40), np.zeros(40), rng.normal(38, 5, 3000)].round(4)
    assert "where its neighbours suggest" in message(kw.fit(x), "point_mass")


def test_zeros_among_longitudes_do_not_mean_none(rng):
    x = np.r_[np.zeros(40), rng.uniform(-120, 40, 3000)].round(4)
    assert suspects(kw.fit(pd.Series(x, name="longitude"))) == ["point_mass"]
    assert suspects(kw.fit(pd.Series(x, name="profit"))) == []


def test_the_advice_on_a_gap_names_no_cause(rng):
    x = rng.normal(50, 10, 5000)
    assert message(kw.fit(x[(x < 50) | (x > 53)]), "gap").endswith(". Check why there are none.")


def test_a_far_value_is_found_beside_a_few_levels_in_a_small_sample():
    assert suspects(kw.fit(np.r_[np.resize(np.arange(60.5, 67), 30), 9000])) == ["outliers"]


def test_a_few_costs_among_zeros_are_a_long_tail():
    assert suspects(kw.fit(np.r_[np.zeros(900), 90, 300, 1100, 2400, 41_000, 330_000])) == []


def test_the_edge_of_a_gap_is_no_cliff():
    draws = (np.random.default_rng(seed).normal(50, 10, 5000) for seed in range(15))
    assert all(suspects(kw.fit(x[(x < 50) | (x > 53)], max_bins=2)) == ["gap"] for x in draws)


def test_one_zero_among_readings_is_found(rng):
    assert suspects(kw.fit(np.r_[0, 0, rng.normal(100, 20, 5000).round()])) == ["outliers"]


@pytest.mark.parametrize("case", list(simulation.defects()), ids=lambda case: case.label)
def test_the_quick_checks_warn_of_every_fault_that_the_full_ones_do(rng, case):
    analysis = kw.fit(case.draw(rng, 1000), max_bins=case.max_bins)._analysis
    quick = doubts(analysis, PLAIN)
    faults = [each for each in observe(analysis) if each.suspect or each.code == "date_code"]
    assert {each.finding.message for each in faults} <= set(quick)
