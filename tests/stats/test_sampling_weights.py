import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knuth_widget as kw
from tests import reference


def test_counts_are_the_weights_scaled_to_the_effective_size(rng):
    x, w = rng.normal(size=800), rng.uniform(500, 3000, 800)
    fit, size = kw.fit(x, sampling_weights=w), w.sum() ** 2 / (w @ w)
    assert (fit.n, fit.effective_size) == (800, pytest.approx(size))
    for m in (1, 5, 30):
        counts = np.histogram(x, m, weights=w * size / w.sum())[0]
        np.testing.assert_allclose(fit.histogram(m).counts, counts, atol=1e-9)
        prior = reference.lgamma(m / 2) - m * reference.lgamma(0.5) - reference.lgamma(size + m / 2)
        expected = size * np.log(m) + prior + sum(reference.lgamma(k + 0.5) for k in counts)
        assert fit.log_posterior[m - 1] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("options", [{}, {"dither": True}, {"scale": "auto", "widths": "auto"}])
def test_neither_the_scale_of_the_weights_nor_the_order_of_rows_matters(rng, options):
    x, w = rng.lognormal(size=800).round(1), rng.exponential(size=800)
    fit = kw.fit(x, sampling_weights=w, **options)
    for factor in (1e-200, 7, 1e200):
        other = kw.fit(x[::-1], sampling_weights=w[::-1] * factor, **options)
        np.testing.assert_allclose(other.log_posterior, fit.log_posterior, atol=1e-7)
    assert fit.diagnosis == kw.fit(x, **options).diagnosis


def test_equal_weights_are_no_weights(rng):
    x = rng.normal(size=500)
    weighted, plain = kw.fit(x, sampling_weights=np.full(500, 0.3)), kw.fit(x)
    np.testing.assert_allclose(weighted.log_posterior, plain.log_posterior, atol=1e-8)
    assert weighted.rules == plain.rules


@pytest.mark.slow
@pytest.mark.parametrize(("spread", "noise"), [(1, 0.7), (0.7, 0)])
def test_every_bin_s_interval_covers_the_truth_about_as_often_as_it_claims(rng, spread, noise):
    masses, hits = np.diff(stats.norm.cdf(np.linspace(-2, 2, 11))), []
    for _ in range(200):
        x = rng.normal(0, spread, 2000)
        w = np.exp(x * x / 2 * (spread**-2 - 1)) * rng.lognormal(0, noise, 2000)
        histogram = kw.fit(x, sampling_weights=w, range=(-2, 2)).histogram(10)
        truth, (low, high) = masses / masses.sum() / 0.4, histogram.interval()
        hits.append((low < truth) & (truth < high))
    assert np.mean(hits) == pytest.approx(0.95, abs=0.02)
    assert np.mean(hits, axis=0).min() > 0.9


def test_error_bars_follow_the_linearised_variance_of_a_weighted_share(rng):
    x = rng.uniform(0, 1, 20_000)
    w = np.exp(3 * x)
    fit = kw.fit(x, sampling_weights=w, range=(0, 1))
    histogram, inside = fit.histogram(4), (x * 4).astype(int) == np.arange(4)[:, None]
    shares = inside @ w / w.sum()
    std = np.sqrt((inside - shares[:, None]) ** 2 @ w**2) / w.sum()
    np.testing.assert_allclose(histogram.std / 4, std, rtol=0.002)
    counts = histogram.counts
    factors = fit._analysis.sample.std_factors(histogram.edges[:-1], np.array([4]), counts)
    np.testing.assert_allclose(
        factors**2 * shares * (1 - shares) / counts.sum(), std**2, rtol=0.002
    )


def test_the_bar_of_a_bin_of_light_values_reaches_down_to_their_weight():
    x, w = np.r_[np.linspace(0, 0.9, 500), 2, 2, 2], np.r_[np.ones(500), 0.01, 0.01, 0.01]
    histogram = kw.fit(x, sampling_weights=w).histogram(2)
    assert histogram.density[1] - histogram.std[1] == pytest.approx(0.03 / 500, rel=0.3)


def test_one_huge_weight_is_a_warning(rng):
    x, w = rng.normal(60, 9, 2000).round(2), rng.uniform(1, 30, 2000)
    assert "too_few" not in [f.code for f in kw.fit(x, sampling_weights=w).diagnosis.findings]
    w[7] = 7e6
    (found,) = [f for f in kw.fit(x, sampling_weights=w).diagnosis.findings if f.code == "too_few"]
    assert found.severity == "warning"
    assert f"2,000 values to an effective 1.01. One row, with the value {x[7]}," in found.message


@pytest.mark.parametrize("option", ["weights", "sampling_weights"])
def test_series_of_weights_are_paired_by_their_index(rng, option):
    table = pd.DataFrame({"x": rng.normal(size=300), "w": rng.integers(1, 9, 300)})
    for x in (table.x.sort_values(), table.x[table.x > 0]):
        counts = kw.fit(x, **{option: table.w}).histogram(6).sums
        np.testing.assert_allclose(counts, np.histogram(x, 6, weights=table.w[x.index])[0])
    with pytest.raises(ValueError, match="shares no entry of its index"):
        kw.fit(table.x, **{option: table.w.set_axis(table.index + 300)})
    with pytest.raises(ValueError, match="position 0"):
        kw.fit(table.x, **{option: table.w[1:]})
