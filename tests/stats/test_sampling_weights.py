import numpy as np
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


def test_intervals_cover_the_truth_about_as_often_as_they_claim(rng):
    hits = []
    for _ in range(100):
        x, w = rng.normal(size=1000), rng.lognormal(0, 0.7, 1000)
        histogram = kw.fit(x, sampling_weights=w, range=(-2, 2)).histogram(8)
        masses = np.diff(stats.norm.cdf(histogram.edges))
        truth, (low, high) = masses / masses.sum() / 0.5, histogram.interval()
        hits.append((low < truth) & (truth < high))
    assert np.mean(hits) == pytest.approx(0.95, abs=0.025)
