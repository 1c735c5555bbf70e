import numpy as np
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from knuth_widget._diagnosis.diagnose import observe
from tests.reference import codes, message


@pytest.mark.parametrize("case", list(simulation.defects()), ids=lambda case: case.label)
def test_planted_defects_are_named(case):
    assert case.rate(2000, 10) == 1
    assert case.rate(5000, 4) == 1


@pytest.mark.parametrize("case", list(simulation.false_alarms()), ids=lambda case: case.label)
def test_sound_data_draws_no_warning(case):
    assert case.rate(500, 50) <= 0.02
    assert case.rate(20_000, 10) == 0


def test_what_was_left_out_is_counted_by_kind(rng):
    fit = kw.fit(np.r_[rng.random(200), [np.nan] * 3, np.inf, -np.inf, 7], range=(0, 1))
    assert fit.n == 200
    assert "3 missing, 2 infinite and 1 out of range" in message(fit, "dropped")


@pytest.mark.parametrize(
    "values", [[7], [7.5] * 500, [1e308] * 3, [0] * 3, [5e-324] * 2, [2**63 - 1]]
)
def test_a_constant_gets_one_bin(values):
    fit = kw.fit(values, max_bins=20, dither=True)
    edges = fit.histogram().edges
    assert (fit.best, fit.histogram().counts.tolist()) == (1, [len(values)])
    assert edges[0] <= values[0] <= edges[1] and edges[0] < edges[1]
    assert "constant" in codes(fit, "warning")


@pytest.mark.parametrize(
    ("n", "warnings", "notes"),
    [(99, ["too_few"], []), (100, [], ["too_few"]), (149, [], ["too_few"]), (150, [], [])],
)
def test_small_samples_are_graded(rng, n, warnings, notes):
    fit = kw.fit(rng.normal(size=n))
    assert (codes(fit, "warning"), codes(fit, "info")) == (warnings, notes)


def test_a_posterior_with_no_clear_peak_is_noted():
    fit = kw.fit(np.random.default_rng(15).exponential(size=160) ** 1.5)
    assert len(fit.credible_bins()) > 8
    assert "no clear peak" in message(fit, "too_few")


@pytest.mark.parametrize(("decimals", "severity"), [(1, "warning"), (2, "info")])
def test_rounding_is_graded_by_whether_it_shows(rng, decimals, severity):
    fit = kw.fit(np.round(rng.normal(size=1000), decimals))
    assert [(f.code, f.severity) for f in fit.diagnosis.findings] == [("rounded", severity)]
    assert fit.diagnosis.rounded


def test_a_few_distinct_round_values_are_no_comb():
    assert codes(kw.fit([0, 0.1, 1]), "warning") == ["too_few"]


def test_a_point_mass_is_named_with_its_share(rng):
    fit = kw.fit(np.r_[rng.normal(size=900), [-999] * 100])
    assert codes(fit) == ["point_mass"]
    assert "-999 makes up 10%" in message(fit, "point_mass")


def test_a_code_beside_a_long_tail_is_not_called_a_floor(rng):
    fit = kw.fit(np.r_[rng.lognormal(10, 1, 2000), [-999] * 90])
    assert "a code for missing data" in message(fit, "point_mass")


def test_a_spike_among_far_apart_repeats_is_a_point_mass(rng):
    x = np.r_[np.repeat(rng.uniform(0, 15, 70), 5), [18.1] * 130, [19.6] * 30, [22.3] * 12]
    assert "18.1 makes up 25%" in message(kw.fit(x), "point_mass")


@pytest.mark.parametrize(("fives", "tens", "multiple"), [(0.3, 0, 5), (0, 0.3, 10), (0.3, 0.1, 5)])
def test_heaping_names_the_multiple(rng, fives, tens, multiple):
    ages = np.round(rng.normal(45, 14, 4000))
    fit = kw.fit(simulation.heap(rng, simulation.heap(rng, ages, fives, 5), tens, 10))
    assert f"multiples of {multiple}:" in message(fit, "heaped")
    assert "point_mass" not in codes(fit)


def test_clock_times_heap_on_quarter_hours(rng):
    minutes = simulation.heap(rng, np.round(rng.normal(600, 90, 3000)), 0.3, 15)
    fit = kw.fit(np.datetime64("2024-05-01") + minutes.astype("m8[m]"))
    assert "multiples of 15 minutes" in message(fit, "heaped")


def test_heaps_far_finer_than_the_bins_are_only_information(rng):
    prices = simulation.heap(rng, np.round(rng.gamma(5, 200, 2000), 2), 0.5, 1)
    fit = kw.fit(prices)
    assert (codes(fit, "warning"), "heaped" in codes(fit)) == ([], True)


def test_printed_thirds_are_not_heaping(rng):
    assert "heaped" not in codes(kw.fit(np.round(rng.integers(30, 90, 2000) / 3, 1)))


def test_ties_are_seen_through_a_nominal_grid(rng):
    fit = kw.fit(np.round(np.log(1.0 + rng.poisson(30, 2000)), 6))
    assert codes(fit, "warning") == ["ties"]


def test_accidental_ties_of_float32_are_not_reported(rng):
    assert codes(kw.fit(rng.uniform(100, 101, 100_000).astype(np.float32))) == []


def test_outliers_are_counted_and_located(rng):
    fit = kw.fit(np.r_[rng.normal(size=1000), 4000, 5000])
    assert codes(fit, "warning") == ["outliers"]
    assert message(fit, "outliers").startswith("2 values (4000 and 5000) lie far above")


def test_the_end_of_the_search_is_hidden_by_no_other_warning(rng):
    x = rng.exponential(size=5000)
    assert "max_bins=50" in message(kw.fit(x, max_bins=4), "at_limit")
    assert codes(kw.fit(np.r_[x, np.zeros(900)], max_bins=4)) == ["point_mass", "at_limit"]


def test_the_diagnosis_waits_until_asked_for_and_is_made_once(rng, monkeypatch):
    from knuth_widget._diagnosis import diagnose

    calls, real = [], diagnose.check_rounding
    monkeypatch.setattr(diagnose, "check_rounding", lambda each: calls.append(1) or real(each))
    fit = kw.fit(rng.integers(0, 50, 1000))
    fit.histogram()
    assert not calls
    assert fit.diagnosis is fit.diagnosis
    assert len(calls) == 1


@pytest.mark.parametrize("planted", [(998, 999), (-999, -998), (-999, 9999)])
@pytest.mark.parametrize("times", [30, 300])
def test_several_codes_are_all_named_and_can_be_left_out(rng, planted, times):
    fit = kw.fit(np.r_[rng.normal(40, 10, 3000).round(), np.repeat(planted, times)])
    assert all(f"{code} " in message(fit, "point_mass") for code in planted)
    (seen,) = (each for each in observe(fit._analysis) if each.code == "point_mass")
    assert kw.fit(planted * 2 + (40,), **seen.remedy.options).n == 1


def test_heaping_offers_no_remedy_that_is_already_applied(rng):
    ages = simulation.heap(rng, np.round(rng.normal(45, 14, 4000)), 0.3, 5)
    assert "resolution=5" in message(kw.fit(ages), "heaped")
    assert "resolution=" not in message(kw.fit(ages, resolution=5), "heaped")
