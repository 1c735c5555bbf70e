import numpy as np
import pytest
from scipy.special import xlogy

import knuth_widget as kw
from tests import reference


@pytest.mark.parametrize(("n", "bound"), [(30, 16), (1000, 50), (1001, 51), (27_000, 150)])
def test_the_search_starts_at_the_papers_bound(rng, n, bound):
    assert kw.fit(rng.normal(size=n)).max_bins == bound


def test_a_heavy_tail_widens_the_search_until_the_peak_is_inside(rng):
    samples = rng.lognormal(size=(8, 10_000))
    fits = [kw.fit(x) for x in samples]
    assert [fit.best for fit in fits] == [kw.fit(x, max_bins=900).best for x in samples]
    assert {fit.max_bins for fit in fits} <= {108, 216, 432, 864}
    assert max(fit.best for fit in fits) > 108


def test_widening_has_a_limit(rng):
    assert kw.fit(rng.standard_cauchy(10_000)).max_bins == 2000


def test_repeats_do_not_widen_the_search(rng):
    assert kw.fit(np.r_[np.zeros(500), rng.normal(size=500)]).max_bins == 50


def test_the_search_stops_at_the_grid(rng):
    x = np.round(rng.normal(size=5000) * 2)
    assert kw.fit(x).max_bins == np.ptp(x)
    assert kw.fit(x, dither=True).max_bins == np.ptp(x) + 1
    assert kw.fit(x, max_bins=77).max_bins == kw.fit(x, max_bins=77, dither=True).max_bins == 77


def test_old_faithful(faithful):
    fit = kw.fit(faithful, "waiting")
    assert (fit.best, fit.diagnosis.resolution, fit.diagnosis.rounded) == (9, 1, True)
    assert fit.log_posterior.max() == pytest.approx(36.9, abs=0.05)
    assert fit.diagnosis.asymptote == pytest.approx(448.6, abs=0.05)
    assert "rounded to 1." in reference.message(fit, "rounded")
    bests = [kw.fit(faithful, "waiting", dither=True, seed=seed).best for seed in range(100)]
    assert np.isin(bests, (9, 10)).mean() > 0.9


def test_the_papers_densities():
    def bests(draw):
        return [kw.fit(draw(1000, seed)).best for seed in range(60)]

    assert np.median(bests(kw.datasets.uniform)) == 1
    assert np.median(bests(kw.datasets.four_steps)) == 4
    assert np.mean(bests(kw.datasets.gaussian)) == pytest.approx(12, abs=1)
    assert np.median(bests(kw.datasets.three_peaks)) > 35


def test_dithering_is_seeded_and_stays_within_half_a_step(rng):
    x = rng.integers(0, 10, 20_000)
    first, again, other = (kw.fit(x, dither=True, seed=seed) for seed in (1, 1, 2))
    reference.assert_same_fit(first, again)
    assert not np.array_equal(first.log_posterior, other.log_posterior)
    histogram = first.histogram(100)
    assert -0.5 <= histogram.edges[0] < -0.49 and 9.49 < histogram.edges[-1] <= 9.5
    assert histogram.counts.std() < 1.3 * np.sqrt(200)
    assert first.diagnosis == other.diagnosis == kw.fit(x).diagnosis


def test_dithering_a_billion_values_gives_the_scatter_of_uniform_noise():
    fit = kw.fit([0, 1, 2, 3], weights=[250_000_000] * 4, dither=True)
    counts = fit.histogram(400).counts
    assert counts.sum() == 10**9
    assert counts.std() == pytest.approx(np.sqrt(2.5e6), rel=0.2)


def test_values_on_no_grid_are_dithered_only_given_a_resolution(rng):
    x = rng.normal(size=500)
    reference.assert_same_fit(kw.fit(x, dither=True), kw.fit(x))
    given = kw.fit(x, dither=True, resolution=0.1)
    assert given.diagnosis.resolution == 0.1
    assert 0 < abs(given.histogram().edges[0] - x.min()) <= 0.05


@pytest.mark.parametrize("decimals", [0, 9])
def test_akaike_s_sweep_stops_early_without_changing_its_answer(rng, decimals):
    x = rng.lognormal(0, 2, 60).round(decimals)
    counts = (np.histogram(x, m)[0] for m in range(1, 1201))
    scores = [xlogy(each, each * len(each) / 60).sum() - len(each) for each in counts]
    assert kw.fit(x, max_bins=1200).rules["akaike"] == np.argmax(scores) + 1
