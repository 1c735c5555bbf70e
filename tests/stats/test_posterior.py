from itertools import chain, pairwise
from math import lgamma, log

import matplotlib.figure
import mpmath
import numpy as np
import pytest
from scipy import stats

import knuth_widget as kw
from knuth_widget._stats.samples.long_tails import LongTails
from tests import reference

M = np.arange(1, 41)


def test_two_points_follow_the_closed_form():
    p = np.exp(kw.fit([0.3, 1.7], max_bins=40).log_posterior)
    np.testing.assert_allclose(p, np.where(M == 1, 1, M / (2 + M)))


def test_three_points_follow_the_closed_forms():
    p = np.exp(kw.fit([0, 0.13, 1], max_bins=40).log_posterior)
    apart = M**2 / ((2 + M / 2) * (1 + M / 2)) / 4
    np.testing.assert_allclose(p[1:], np.where(M * 0.13 < 1, 3 * apart, apart)[1:])


def test_points_alone_in_their_bins_follow_the_closed_form():
    log_p = kw.fit([0, 1.1, 2.3, 3.2, 4.5], max_bins=40).log_posterior
    for m in range(10, 41):
        assert log_p[m - 1] == pytest.approx(5 * log(m / 2) + lgamma(m / 2) - lgamma(5 + m / 2))


@pytest.mark.parametrize("n", [5, 300, 20_000, 300_000])
@pytest.mark.parametrize("step", [None, 0.1, 1])
def test_the_curve_equals_a_histogram_loop(rng, n, step):
    x = rng.lognormal(1, 0.7, n)
    x = x if step is None else np.round(x / step) * step
    expected = reference.curve(x, 60)
    fit = kw.fit(x, max_bins=60)
    np.testing.assert_allclose(fit.log_posterior, expected, rtol=0, atol=1e-6)
    assert fit.log_posterior[0] == 0
    assert fit.best == expected.argmax() + 1


@pytest.mark.parametrize("n", [0, 20_000, 400_000])
def test_values_on_and_beside_edges_fall_as_in_numpy(rng, n):
    lo, hi = -0.7, 2.9
    edges = np.concatenate([np.linspace(lo, hi, m + 1) for m in range(1, 201)])
    near = np.concatenate([edges, np.nextafter(edges, 9), np.nextafter(edges, -9)]).clip(lo, hi)
    x = rng.permutation(np.concatenate([near, rng.uniform(lo, hi, n)]))
    fit = kw.fit(x, max_bins=200)
    np.testing.assert_allclose(
        fit.log_posterior, reference.curve(np.sort(x), 200), atol=1e-6, rtol=0
    )
    for m in (1, 7, 36, 180, 977):
        histogram = fit.histogram(m)
        np.testing.assert_array_equal(histogram.edges, np.linspace(lo, hi, m + 1))
        np.testing.assert_array_equal(histogram.counts, reference.counts(x, m))


def test_values_bunched_in_one_cell_are_counted_exactly(rng):
    for bunched in (40_000, 70_000):
        x = rng.permutation(np.r_[rng.random(300_000), np.full(bunched, 0.123456)])
        np.testing.assert_array_equal(
            kw.fit(x, max_bins=1).histogram(9).counts, reference.counts(x, 9)
        )


def test_huge_counts_keep_their_precision():
    weights = [10**9, 10**9 + 70_000, 10**9 - 5]
    fit = kw.fit([0, 1, 2], weights=weights, max_bins=3)
    with mpmath.workdps(40):
        n, half = sum(weights), mpmath.mpf(0.5)
        terms = sum(mpmath.loggamma(w + half) - mpmath.loggamma(half) for w in weights)
        exact = n * mpmath.log(3) + mpmath.loggamma(1.5) - mpmath.loggamma(n + 3 * half) + terms
    assert fit.log_posterior[2] == pytest.approx(float(exact), abs=1e-4)


def test_summaries_of_the_posterior(rng):
    x = rng.normal(size=120)
    fit = kw.fit(x)
    p = np.exp(reference.curve(x, fit.max_bins))
    p /= p.sum()
    np.testing.assert_allclose(fit.probability, p)
    assert fit.mean_bins == pytest.approx(p @ np.arange(1, len(p) + 1))
    inside = np.isin(np.arange(1, len(p) + 1), fit.credible_bins(0.9))
    assert p[inside].sum() >= 0.9 > p[inside].sum() - p[inside].min()
    assert p[inside].min() >= p[~inside].max()


def test_heights_match_sampled_dirichlet_moments(rng):
    histogram = kw.fit(rng.exponential(size=60)).histogram(8)
    width = histogram.edges[1] - histogram.edges[0]
    masses = rng.dirichlet(histogram.counts + 0.5, 400_000)
    np.testing.assert_allclose(histogram.density, masses.mean(0) / width, rtol=0.01)
    np.testing.assert_allclose(histogram.std, masses.std(0) / width, rtol=0.01)
    low, high = histogram.interval(0.8)
    np.testing.assert_allclose((masses / width < low).mean(0), 0.1, atol=0.003)
    np.testing.assert_allclose((masses / width > high).mean(0), 0.1, atol=0.003)
    entropies = stats.entropy(masses, axis=1) + log(width)
    assert histogram.entropy() == pytest.approx((entropies.mean(), entropies.std()), rel=0.005)


def test_one_bin_is_certain():
    histogram = kw.fit([0, 1, 4]).histogram(1)
    assert (histogram.density[0], histogram.std[0]) == (0.25, 0)
    np.testing.assert_array_equal(histogram.interval(), [[0.25], [0.25]])
    assert histogram.entropy() == pytest.approx((log(4), 0))


def test_the_averaged_density_matches_sampling(rng):
    x = rng.normal(size=80)
    fit, places = kw.fit(x), np.array([x.min(), -0.8, 0.1, 1.2, x.max()])
    draws = []
    for m, times in enumerate(rng.multinomial(300_000, fit.probability), 1):
        heights = rng.dirichlet(reference.counts(x, m) + 0.5, times) * m / np.ptp(x)
        draws.append(heights[:, np.minimum((places - x.min()) / np.ptp(x) * m, m - 1).astype(int)])
    mean, std = fit.averaged(places)
    np.testing.assert_allclose(mean, np.concatenate(draws).mean(0), rtol=0.01)
    np.testing.assert_allclose(std, np.concatenate(draws).std(0), rtol=0.01)
    np.testing.assert_array_equal(fit.averaged([[-99, 99]]), np.zeros((2, 1, 2)))
    assert fit.averaged(0.1)[0] == mean[2]


def test_the_limit_is_where_the_curve_ends_up():
    x = np.repeat([0.0, 1, 2, 5], [3, 1, 4, 2])
    fit = kw.fit(x, max_bins=5000)
    assert fit.diagnosis.asymptote == pytest.approx(log(15 * 105 * 3))
    assert fit.log_posterior[-1] == pytest.approx(fit.diagnosis.asymptote, abs=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_rules_agree_with_numpy(seed):
    rng = np.random.default_rng(seed)
    x = rng.gamma(3, size=rng.integers(50, 5000))
    fit = kw.fit(x)
    for ours, theirs in [
        ("freedman_diaconis", "fd"),
        *((n, n) for n in ("scott", "sturges", "stone")),
    ]:
        assert fit.rules[ours] == len(np.histogram_bin_edges(x, theirs)) - 1

    def akaike(m):
        held = reference.counts(x, m)
        return m - held[held > 0] @ np.log(held[held > 0] * m)

    assert fit.rules["akaike"] == min(range(1, fit.max_bins + 1), key=akaike)


def test_rules_stay_bounded_where_numpy_would_not(rng):
    assert kw.fit([*rng.normal(size=999), 1e15]).rules["freedman_diaconis"] == 1000
    assert kw.fit([0] * 99 + [1]).rules["freedman_diaconis"] == 1
    assert set(kw.fit([2, 2]).rules.values()) == {1}


def test_results_are_frozen_and_readable(faithful):
    fit = kw.fit(faithful, "waiting")
    with pytest.raises(AttributeError):
        fit.best = 3
    for array in (fit.log_posterior, fit.probability, fit.histogram().counts):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert repr(fit) == "<Fit: 9 bins for 272 values, probability 0.99 among 1 to 33>"
    assert repr(fit.histogram()) == "<Histogram: 272 values in 9 bins from 43 to 96>"


@pytest.mark.parametrize("bins", [9, 100])
def test_plot_draws_the_heights_on_the_given_axes(faithful, bins):
    histogram = kw.fit({r"$\bad$": faithful.waiting}).histogram(bins)
    figure = matplotlib.figure.Figure()
    ax = histogram.plot(figure.subplots())
    heights, edges, _ = ax.patches[0].get_data()
    np.testing.assert_allclose(heights, histogram.density)
    np.testing.assert_allclose(edges, histogram.edges)
    assert all(a < b for a, b in pairwise(edges))
    figure.draw_without_rendering()
    assert ax.get_xlabel() == r"$\bad$"


@pytest.mark.parametrize("decimals", [1, 12])
@pytest.mark.parametrize("tails", ["high", "low", "both"])
def test_long_tails_are_counted_as_numpy_counts_them(rng, tails, decimals):
    x = (
        rng.lognormal(0, 1.5, 2000)
        * {"high": 1, "low": -1, "both": rng.choice([-1, 1], 2000)}[tails]
    )
    x = np.sort(x.round(decimals))
    counter = LongTails(x, x[0], x[-1], 1, 300)
    assert counter.is_quicker
    wanted = [np.histogram(x, m)[0] for m in range(1, 301)]
    for cuts, counts in zip(chain.from_iterable(counter.cuts()), wanted, strict=True):
        assert [*filter(None, np.diff(cuts))] == [*filter(None, counts)]
    values, repeats = np.unique(x, return_counts=True)
    for fit in (kw.fit(x, max_bins=300), kw.fit(values, weights=repeats, max_bins=300)):
        for m in (2, 77, 300):
            assert fit.log_posterior[m - 1] == pytest.approx(
                reference.log_posterior_of(wanted[m - 1])
            )
