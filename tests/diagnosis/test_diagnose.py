import dask.array as da
import numpy as np
import pytest

import knuth_widget as kw
from benchmarks import diagnosis as simulation
from knuth_widget._input.chunked import scanning
from tests.diagnosis.seen import suspects
from tests.reference import codes


def test_the_diagnosis_waits_until_asked_for_and_is_made_once(rng, monkeypatch):
    from knuth_widget._diagnosis import diagnose

    calls, real = [], diagnose.check_rounding
    monkeypatch.setattr(diagnose, "check_rounding", lambda each: calls.append(1) or real(each))
    fit = kw.fit(rng.integers(0, 50, 1000))
    fit.histogram()
    assert not calls
    assert fit.diagnosis is fit.diagnosis
    assert len(calls) == 1


@pytest.fixture
def faulty(rng):
    ages = simulation.heap(rng, np.round(rng.normal(45, 12, 4000)), 0.3, 5)
    return rng.permutation(np.r_[np.minimum(ages, 65), 400])


def test_findings_come_by_likely_harm(faulty):
    assert codes(kw.fit(faulty))[:4] == ["outliers", "point_mass", "heaped", "rounded"]
    assert suspects(kw.fit(faulty)) == ["outliers", "point_mass"]


def test_order_weights_and_chunks_change_no_finding(faulty, rng):
    values, counts = np.unique(faulty, return_counts=True)
    others = [
        kw.fit(np.sort(faulty)),
        kw.fit(values, weights=counts),
        kw.fit(da.from_array(faulty, 700)),
        kw.fit(faulty, sampling_weights=rng.random(len(faulty))),
    ]
    assert [each.diagnosis for each in others] == [kw.fit(faulty).diagnosis] * len(others)


def test_chunks_with_too_many_values_to_tally_still_show_far_values_and_gaps(rng, monkeypatch):
    monkeypatch.setattr(scanning, "MAX_DISTINCT", 300)
    x = np.r_[simulation.cut_out(rng.normal(size=20_000), 0.6, 0.7), 30]
    fit = kw.fit(da.from_array(x, 5000), max_bins=100)
    assert (suspects(fit), "unchecked" in codes(fit)) == (["outliers", "gap"], True)


def test_any_mixture_of_faults_gets_each_fault_once_and_rows_for_each_suspect():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        draws = rng.choice(list(simulation.AWKWARD.values()), 3)
        parts = [draw(rng, rng.choice([1, 7, 300])) * rng.choice([1, -1, 100]) for draw in draws]
        fit = kw.fit(np.concatenate(parts).round(rng.integers(4)), max_bins=9)
        assert len(set(fit.diagnosis.findings)) == len(codes(fit))
        assert all(len(fit.diagnosis.rows(code)) for code in suspects(fit))


@pytest.mark.parametrize("fill", [1.7976931348623157e308, -1.7976931348623157e308, 9.96921e36])
def test_a_huge_fill_value_is_an_outlier(fill):
    x = np.append(kw.datasets.gaussian(500).round(1), fill)
    # NumPy 1.26 reports an overflow on dividing by a subnormal step, even where there is none.
    with np.errstate(over="ignore" if np.__version__.startswith("1.") else "warn"):
        assert kw.fit(x).diagnosis.rows("outliers").tolist() == [500]


def test_fill_values_at_both_ends_raise_no_warning(rng):
    x = np.r_[1.7e308, -1.7e308, rng.normal(size=118)]
    assert kw.fit(x).diagnosis.rows("outliers").tolist() == [0, 1]
