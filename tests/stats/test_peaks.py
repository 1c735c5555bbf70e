"""Peaks of known densities. benchmarks/peaks.py has the rates, from many more samples."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import knuth_widget as kw
from benchmarks import peaks as known

PAIR = known.mixture((0.7, 0, 1), (0.3, 6, 1))


def positions(peaks):
    return [each.position for each in peaks]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Flat", "Two steps", "Flat, rounded", "Flat, heaped on fives"])
def test_one_peak_is_seldom_taken_for_two(rng, name):
    draw = known.ONE_PEAK[name]
    # At a rate of 5%, more than 13 of 150 would come once in a hundred seeds.
    assert sum(len(kw.fit(draw(rng, 600)).peaks()) > 1 for _ in range(150)) <= 13


@pytest.mark.parametrize("options", [{}, {"max_bins": 3}, {"widths": "variable"}, {"dither": True}])
def test_peaks_part_the_values_at_the_valley_whatever_the_bins(rng, options):
    x = PAIR(rng, 4000).round(2)
    left, right = peaks = kw.fit(x, **options).peaks()
    assert peaks == kw.fit(x[::-1]).peaks() == pickle.loads(pickle.dumps(peaks))
    assert positions(peaks) == pytest.approx([0, 6], abs=0.3)
    assert (left.low, left.high, right.high) == (x.min(), right.low, x.max())
    assert 2.5 < left.high < 4 and left.share == pytest.approx(np.mean(x < left.high))


def test_the_claw_has_five_and_a_stricter_level_never_has_more(rng):
    claw = kw.fit(known.CLAW(rng, 5000)).peaks()
    assert positions(claw) == pytest.approx([-1, -0.5, 0, 0.5, 1], abs=0.07)
    assert str(claw).startswith("Five peaks")
    fit = kw.fit(known.CLAW(rng, 500))
    counts = [len(fit.peaks(level)) for level in (0.5, 0.9, 0.99, 1 - 1e-12)]
    assert counts == sorted(counts, reverse=True) and counts[0] > counts[-1] == 1
    with pytest.raises(ValueError, match="level"):
        fit.peaks(95)


def test_weights_make_and_unmake_peaks(rng):
    x = rng.uniform(-3, 9, 5000)
    bumps = np.exp(-x * x / 2) + np.exp(-((x - 6) ** 2) / 2) / 3
    peaks = kw.fit(x, sampling_weights=bumps).peaks()
    assert [each.share for each in peaks] == pytest.approx([0.75, 0.25], abs=0.03)
    assert str(kw.fit(x).peaks()) == "No peak stands out"
    rounded = PAIR(rng, 2000).round(1)
    values, repeats = np.unique(rounded, return_counts=True)
    assert kw.fit(values, weights=repeats).peaks() == kw.fit(rounded).peaks()


def test_peaks_are_counted_on_the_axis_of_the_fit(rng):
    x = np.exp(known.mixture((0.5, 0, 1), (0.5, 3.5, 1))(rng, 3000))
    assert len(kw.fit(x).peaks()) == 1
    peaks = kw.fit(x, scale="log").peaks()
    assert np.log(positions(peaks)) == pytest.approx([0, 3.5], abs=0.4)
    assert str(peaks).startswith("Two peaks on a log axis")


@pytest.mark.slow
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_chunks_have_the_peaks_of_their_values(rng, scale):
    x = PAIR(rng, 300_000)
    x = np.exp(2 * x) if scale == "log" else x
    fit = kw.fit(da.from_array(x, chunks=100_000), scale=scale)
    assert fit._analysis.sample.tally is None
    found = np.log(positions(fit.peaks())) / 2 if scale == "log" else positions(fit.peaks())
    assert found == pytest.approx([0, 6], abs=0.2)
    assert [each.share for each in fit.peaks()] == pytest.approx([0.7, 0.3], abs=0.01)


def test_a_peak_that_is_one_value_lies_on_it(rng):
    x = np.r_[np.zeros(3000), -rng.exponential(500, 20), rng.exponential(50, 2000)]
    assert positions(kw.fit(x).peaks()) == [0]
    assert [(each.position, each.share) for each in kw.fit([7] * 5).peaks()] == [(7, 1)]


def test_heaped_prices_that_fall_from_zero_peak_there(rng):
    x = rng.exponential(100, 4000)
    x = np.where((rng.random(4000) < 0.4) & (x > 25), (x / 50).round() * 50, x)
    assert positions(kw.fit(x).peaks()) == pytest.approx([0], abs=25)


def test_fill_values_near_the_largest_float_change_no_peak(rng):
    x = np.r_[PAIR(rng, 500), 1.7e308, -1.7e308]
    assert positions(kw.fit(x).peaks()) == pytest.approx([0, 6], abs=0.5)


def test_the_peaks_of_dates_are_dates(rng):
    start = pd.Timestamp("2024-03-01")
    first, second = positions(kw.fit(start + pd.to_timedelta(PAIR(rng, 2000), "D")).peaks())
    assert abs(first - start) < pd.Timedelta("8h") > abs(second - start - pd.Timedelta("6D"))


@given(
    st.lists(st.sampled_from([0, 1e-300, 0.1, 5, 10, 359.99]) | st.floats(-1e6, 1e6), min_size=1),
    st.sampled_from([{}, {"scale": "log"}, {"period": 360}]),
    st.integers(0, 9),
)
def test_any_values_have_peaks_that_share_them_out(values, options, seed):
    repeats = np.random.default_rng(seed).choice([1, 2, 40, 5000], len(values))
    peaks = kw.fit(values, weights=repeats, max_bins=2, **options).peaks()
    assert sum(each.share for each in peaks) == pytest.approx(1)
    assert all(each.low <= each.position <= each.high for each in peaks)


def test_a_small_group_beyond_a_gap_is_a_peak(rng):
    samples = (np.r_[rng.normal(size=1970), rng.normal(9, 1, 30)] for _ in range(10))
    assert all(positions(kw.fit(x).peaks()) == pytest.approx([0, 9], abs=1) for x in samples)


@pytest.mark.parametrize("unit", [1, 1 / 60, 2.54])
def test_no_unit_and_no_knee_changes_the_peaks_on_a_log_axis(rng, unit):
    signed = kw.fit(unit * rng.standard_t(1.5, 20_000), scale="log").peaks()
    assert str(signed).startswith("One peak on a linear axis")
    sizes = np.exp(known.mixture((0.5, 0, 0.7), (0.5, 4, 0.7))(rng, 3000))
    few, many = (kw.fit(unit * np.r_[[0] * n, sizes], scale="log").peaks() for n in (3, 2000))
    assert np.log(np.array(positions(few)) / unit) == pytest.approx([0, 4], abs=0.3)
    assert len(many) == 3 and (many[0].position, many[0].share) == (0, pytest.approx(0.4, abs=0.01))


def test_converted_units_and_a_popular_value_make_no_peak(rng):
    pounds = rng.normal(160, 25, 30_000).round()
    assert positions(kw.fit((pounds * 0.4536).round()).peaks()) == pytest.approx([72.6], abs=2)
    pounds[:900] = 120
    assert positions(kw.fit(pounds).peaks()) == pytest.approx([160], abs=4)


@pytest.mark.parametrize("period", [24, 360])
def test_peaks_at_both_ends_of_a_turn_suggest_its_period(rng, period):
    x = rng.normal(0, period / 5, 2000) % period
    assert str(kw.fit(x).peaks()).endswith(f"pass period={period}")
    assert "period" not in f"{kw.fit(x, period=period).peaks()} {kw.fit(x * 1.5).peaks()}"


def test_the_textbook_columns_have_two_peaks(faithful):
    assert len(kw.fit(faithful, "waiting").peaks()) == 2
    assert len(kw.fit(kw.datasets.penguins(), "flipper_length").peaks()) == 2
