"""The exact surface and its histograms, against NumPy and the paper's formula."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import gammaln, logsumexp
from scipy.stats import beta

import knuth_widget as kw
from knuth_widget._stats.nd import axis, exhaustive, lines, scores


def by_formula(counts):
    n, m = counts.sum(), counts.size
    prior = gammaln(m / 2) - m * gammaln(0.5) - gammaln(n + m / 2)
    return n * np.log(m) + prior + gammaln(counts + 0.5).sum()


def by_loop(points, bounds, score=by_formula, **options):
    surface = np.empty(bounds)
    for index in np.ndindex(*bounds):
        surface[index] = score(np.histogramdd(points, np.add(index, 1), **options)[0])
    return surface


def gaussian(n, dimensions, seed=0):
    return np.random.default_rng(seed).standard_normal((n, dimensions))


@pytest.mark.parametrize("bounds", [(13, 9), (3, 14), (5, 7, 4), (3, 2, 4, 3), (1, 6)])
@pytest.mark.parametrize("decimals", [1, 15])
def test_surface_and_summaries_match_a_loop(bounds, decimals):
    points = gaussian(400, len(bounds)).round(decimals)
    fit, expected = kw.fit_nd(points, max_bins=bounds), by_loop(points, bounds)
    np.testing.assert_allclose(fit.log_posterior, expected, atol=1e-9)
    assert fit.best == tuple(np.add(np.unravel_index(expected.argmax(), bounds), 1))
    weights = np.exp(expected - logsumexp(expected))
    assert fit.mean_bins == pytest.approx([(weights * (m + 1)).sum() for m in np.indices(bounds)])
    assert fit.log_evidence == pytest.approx(logsumexp(expected) - math.log(expected.size))
    assert (fit.method, fit.evaluations, fit.log_evidence_error) == ("exhaustive", expected.size, 0)


@pytest.mark.parametrize("table_cost", [0, math.inf], ids=["table", "runs"])
def test_each_kernel_is_exact_when_split_into_small_blocks(monkeypatch, table_cost):
    monkeypatch.setattr(lines, "TABLE_COST", table_cost)
    monkeypatch.setattr(lines, "MAX_TABLE", 60)
    monkeypatch.setattr(lines, "RUN_BLOCK", 500)
    monkeypatch.setattr(axis, "MAX_KEPT_LABELS", 0)
    monkeypatch.setattr(exhaustive, "BATCH_EDGES", 25)
    points = gaussian(150, 3).round(1)
    fit = kw.fit_nd(points, max_bins=(4, 15, 5), method="exhaustive")
    np.testing.assert_allclose(fit.log_posterior, by_loop(points, (4, 15, 5)), atol=1e-9)


@pytest.mark.slow
@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(-3, 3)), min_size=1, max_size=25))
def test_points_on_edges_fall_as_in_numpy(rows):
    points, limits = np.array(rows) / 10, [(0, 1.2), (-0.3, 0.3)]
    fit = kw.fit_nd(points, max_bins=(6, 4), range=limits)
    expected = by_loop(points, fit.max_bins, range=limits)
    np.testing.assert_allclose(fit.log_posterior, expected, atol=1e-9)


@pytest.mark.parametrize("bins", [None, 3, (1, 1, 1), (300, 2, 70)])
def test_histogram_matches_numpy_and_the_beta_posterior(bins):
    points = gaussian(500, 3).round(1)
    fit = kw.fit_nd(points, max_bins=8)
    histogram = fit.histogram(bins)
    counts, edges = np.histogramdd(points, bins or fit.best)
    np.testing.assert_array_equal(histogram.counts, counts)
    for ours, theirs in zip(histogram.edges, edges, strict=True):
        np.testing.assert_array_equal(ours, theirs)
    volume = math.prod(each[1] - each[0] for each in edges)
    assert histogram.density.sum() * volume == pytest.approx(1)
    if counts.size > 1:
        mass = beta(counts + 0.5, 500 - counts + (counts.size - 1) / 2)
        np.testing.assert_allclose(histogram.density * volume, mass.mean())
        np.testing.assert_allclose(histogram.std * volume, mass.std())


def test_stone_minimises_its_risk_over_the_same_shapes():
    points = gaussian(800, 2)
    risk = by_loop(points, (16, 16), lambda c: c.size * (2 - 801 * ((c / 800) ** 2).sum()))
    expected = np.add(np.unravel_index(risk.argmin(), risk.shape), 1)
    assert kw.fit_nd(points, max_bins=16)._surface.stone == tuple(expected)


def test_the_papers_gaussian_gets_far_fewer_cells_than_by_stone():
    fit = kw.fit_nd(gaussian(10_000, 2))
    assert fit.max_bins == (108, 108)
    assert all(10 <= m <= 17 for m in fit.best)
    assert math.prod(fit._surface.stone) > 2 * math.prod(fit.best)


@pytest.mark.parametrize("cells", [2.0, 19_999.0, 20_000.0, 1e9, 1e18, 1e60])
@pytest.mark.parametrize("n", [3, 5000])
def test_the_posterior_keeps_its_digits_for_any_number_of_cells(n, cells):
    with mpmath.workdps(100):
        m = mpmath.mpf(cells)
        expected = n * mpmath.log(m) + mpmath.loggamma(m / 2) - mpmath.loggamma(n + m / 2)
    found = scores.log_posterior(n, np.array([cells]), np.zeros(1))[0]
    assert found == pytest.approx(float(expected), abs=1e-9)


def test_cells_past_int64_are_still_told_apart():
    points = gaussian(50, 8)
    points = np.concatenate([points, points[:5]])
    counts = kw.fit_nd(points, max_bins=1)._surface.cloud.sparse_counts((2**16,) * 8)
    assert sorted(counts[counts > 0]) == [1] * 45 + [2] * 5


def test_of_equally_probable_shapes_the_simplest_wins():
    assert scores.tied_for_best(np.array([5.0, 4.999, 5 + 1e-12]), 100).tolist() == [0, 2]
    assert scores.simplest(np.array([[2, 2], [3, 1], [1, 3]])) == (1, 3)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize(
    "values",
    [
        gaussian(500, 1)[:, 0],
        gaussian(500, 1)[:, 0].round(),
        np.exp(gaussian(3000, 1)[:, 0]).round(3),
        np.array([4.0, 4.0, np.nan]),
    ],
    ids=["plain", "coarse", "widened", "constant"],
)
def test_one_dimension_agrees_with_fit(values, dither):
    one, many = kw.fit(values, dither=dither, seed=7), kw.fit_nd(values, dither=dither, seed=7)
    assert (many.n, many.max_bins, many.best) == (one.n, (one.max_bins,), (one.best,))
    np.testing.assert_array_equal(many.log_posterior, one.log_posterior)
    assert many.mean_bins == pytest.approx((one.mean_bins,))
    np.testing.assert_array_equal(many.histogram().edges[0], one.histogram().edges)
    np.testing.assert_array_equal(many.histogram().counts, one.histogram().counts)
    np.testing.assert_allclose(many.histogram().density, one.histogram().density)
    assert many.diagnosis.findings == one.diagnosis.findings
    assert many.diagnosis.resolution == (one.diagnosis.resolution,)


def test_results_are_frozen_and_brief():
    fit = kw.fit_nd(gaussian(200, 2))
    histogram = fit.histogram((3, 4))
    for result in (fit, histogram):
        assert len(repr(result)) < 100
        with pytest.raises(AttributeError):
            result.n = 1
    for array in (fit.log_posterior, histogram.counts, histogram.density, *histogram.edges):
        assert not array.flags.writeable
