"""A log axis, variable widths, and the choice among them."""

import pickle
from itertools import combinations
from math import comb, lgamma, log

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp

import knuth_widget as kw
from knuth_widget._input.chunked import scanning
from knuth_widget._stats.choices.layout import better_layout, choose_layout
from knuth_widget._stats.curves import variable
from tests.reference import codes

pytestmark = pytest.mark.filterwarnings("ignore::knuth_widget.BinningWarning")
LAYOUTS = [("log", "equal"), ("linear", "variable"), ("log", "variable"), ("auto", "auto")]


def score(x, edges):
    counts, shares = np.histogram(x, edges)[0], np.diff(edges) / np.ptp(edges)
    terms = (
        lgamma(n + 0.5) - lgamma(0.5) - n * log(w) for n, w in zip(counts, shares, strict=True)
    )
    return lgamma(len(counts) / 2) - lgamma(len(x) + len(counts) / 2) + sum(terms)


def odd_columns():
    rng = np.random.default_rng(1)
    tail = rng.lognormal(size=400)
    yield from (
        tail,
        -tail,
        tail - 1,
        tail.round(1),
        tail.astype("f4"),
        tail * 1e300,
        tail * 1e-300,
    )
    yield from (1e9 + tail / 1e3, np.r_[tail, [0] * 99], np.r_[tail, 1e15], 10 ** (tail * 9 - 99))
    yield from (rng.poisson(3, 400), rng.geometric(0.01, 400), rng.poisson(9, 400) + 0.1)
    yield from (np.r_[rng.poisson(9, 400), 2**62], 2**60 + rng.poisson(9, 400))
    yield from (np.array(each) for each in ([3.0], [0, 0], [0, 1], [-1, 1], [1, 10, 1e9]))
    yield (tail * 1e3).astype("m8[s]")


@pytest.mark.parametrize(("scale", "widths"), LAYOUTS)
@pytest.mark.parametrize("x", list(odd_columns()), ids=lambda x: f"{x.dtype}{x[-1]}")
def test_edges_cover_every_value_and_count_as_numpy_does(x, scale, widths):
    fit = kw.fit(x, scale=scale, widths=widths)
    assert np.isfinite(fit.log_posterior).all()
    if scale == "auto" and np.count_nonzero(x) == len(x) - 99:  # "auto" sets a tower aside.
        assert fit.best == len(kw.knuth_bins(x, scale=scale, widths=widths)) - 1
    else:
        assert fit.best == fit.log_posterior.argmax() + 1
    for bins in (None, 1, 7, 700):
        histogram = fit.histogram(bins)
        assert len(histogram.counts) == (bins or fit.best)
        assert histogram.counts.sum() == len(x)
        np.testing.assert_array_equal(histogram.counts, np.histogram(x, histogram.edges)[0])
    assert np.histogram(x, kw.knuth_bins(x, scale=scale, widths=widths))[0].sum() == len(x)


def test_a_log_axis_has_edges_equal_in_the_logarithm_and_the_general_score(rng):
    x = rng.lognormal(size=500)
    fit = kw.fit(x, scale="log")
    assert (fit.scale, fit.widths) == ("log", "equal")
    for m in (1, 2, 13, 40):
        histogram = fit.histogram(m)
        np.testing.assert_allclose(histogram.edges, np.geomspace(x.min(), x.max(), m + 1))
        assert fit.log_posterior[m - 1] == pytest.approx(score(x, histogram.edges), abs=1e-8)
        assert histogram.density @ np.diff(histogram.edges) == pytest.approx(1)


def test_zeros_and_negative_values_get_a_symlog_axis(rng):
    x = rng.standard_cauchy(5000)
    fit = kw.fit(x, scale="log")
    assert fit.scale == kw.fit(np.r_[0, abs(x)], scale="log").scale == "symlog"
    assert fit.histogram().counts.max() < 0.15 * len(x)


@pytest.mark.parametrize("shift", [1, 0, -40])
def test_on_a_grid_edges_fall_between_points_and_a_step_apart(rng, shift):
    x = (np.floor(rng.lognormal(2, 1.2, 3000)) + shift) / 10
    fit = kw.fit(x, scale="log")
    for m in (2, fit.best, 90, int(np.ptp(x) * 10)):
        edges = fit.histogram(m).edges * 10
        np.testing.assert_allclose(edges % 1, 0.5, atol=1e-6)
        assert np.diff(edges).min() > 0.99
    assert kw.fit(x, scale="log", dither=True).best == fit.best


@pytest.mark.parametrize("n", [12, 300, 200_000])
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_variable_widths_agree_with_enumerating_all_edges(rng, n, scale):
    x = np.r_[1, 9, rng.binomial(8, 0.3, n) + 1]
    fit = kw.fit(x, widths="variable", scale=scale, max_bins=9)
    values, counts = np.unique(x, return_counts=True)
    assert np.ptp(values) == 8 and fit.max_bins == 9

    def quick_score(edges):
        drawn = np.log(edges) if scale == "log" else edges
        held, shares = (
            np.histogram(values, edges, weights=counts)[0],
            np.diff(drawn) / np.ptp(drawn),
        )
        terms = sum(lgamma(k + 0.5) - lgamma(0.5) for k in held) - held @ np.log(shares)
        return lgamma(len(held) / 2) - lgamma(len(x) + len(held) / 2) + terms

    for m in range(1, 10):
        choices = [[0.5, *inner, 9.5] for inner in combinations(np.arange(1.5, 9), m - 1)]
        scores = [quick_score(each) for each in choices]
        expected = logsumexp(scores) - log(comb(8, m - 1))
        assert fit.log_posterior[m - 1] == pytest.approx(expected, rel=1e-9, abs=1e-8)
        assert quick_score(fit.histogram(m).edges) == pytest.approx(max(scores), rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("size", [0.1, 30, 1e4])
def test_the_quick_sums_equal_a_plain_log_sum_exp(rng, size):
    scores = np.where(np.tri(60, k=-1), rng.normal(size=(60, 60)) * size, -np.inf)
    reached, expected = scores[:, 0], []
    for _ in range(59):
        expected.append(reached[-1])
        reached = logsumexp(scores + reached, axis=1)
    np.testing.assert_allclose(np.fromiter(variable._log_sums(scores), float, 59), expected)


def test_variable_widths_find_the_steps():
    x = kw.datasets.four_steps(20_000)
    np.testing.assert_allclose(kw.knuth_bins(x, widths="variable"), range(5), atol=0.02)


def test_far_values_leave_variable_widths_their_detail(rng):
    x = np.r_[rng.normal(size=5000), -1e4, 1e4]
    edges = kw.knuth_bins(x, widths="variable")
    assert np.count_nonzero(abs(edges) < 3) >= 8


def test_a_gaussian_stays_linear_and_equal(rng):
    samples = [rng.normal(mean, size=n) for mean in (0, 4, 50) for n in (50, 500, 5000) * 5]
    samples += [each.round(1) for each in samples]
    fits = [kw.fit(x, scale="auto", widths="auto") for x in samples]
    assert np.mean([(f.scale, f.widths) == ("linear", "equal") for f in fits]) >= 0.95


def test_auto_takes_a_log_axis_for_a_long_tail_and_never_for_a_narrow_range(rng):
    tail = rng.lognormal(0, 1.5, 5000)
    assert kw.fit(tail, scale="auto").scale == "log"
    assert kw.fit(tail + tail.max(), scale="auto").scale == "linear"
    assert "of the values fill" in choose_layout(kw.fit(tail)._analysis, "auto").reason


def test_peaks_get_variable_widths_and_repeats_do_not(rng):
    peaks = kw.fit(kw.datasets.three_peaks(5000), widths="auto")
    assert peaks.widths == "variable" and better_layout(peaks._analysis).layout.variable
    assert kw.fit(np.repeat(rng.normal(size=60), 10), widths="auto").widths == "equal"


def test_a_long_tail_is_information_until_the_axis_is_log(rng):
    x = rng.lognormal(0, 1.5, 5000)
    assert "long_tail" in codes(kw.fit(x), "info")
    assert not {"long_tail", "at_limit"} & set(codes(kw.fit(x, scale="log")))
    assert "long_tail" not in codes(kw.fit(np.r_[rng.normal(50, 1, 500), 1e4]))


@pytest.mark.parametrize(("scale", "widths"), LAYOUTS)
def test_weights_range_and_chunks_change_nothing(rng, monkeypatch, scale, widths):
    options = {"scale": scale, "widths": widths, "range": (-2, 60)}
    x = rng.lognormal(size=3000) - 1
    values, counts = np.unique(x.round(1), return_counts=True)
    pairs = [(kw.fit(x.round(1), **options), kw.fit(values, weights=counts, **options))]
    monkeypatch.setattr(scanning, "MAX_DISTINCT", 100)
    pairs += [(kw.fit(x, **options), kw.fit(da.from_array(x, 700), **options))]
    pairs += [(pairs[0][0], pickle.loads(pickle.dumps(pairs[0][0])))]
    for one, other in pairs:
        np.testing.assert_allclose(one.log_posterior, other.log_posterior)
        np.testing.assert_array_equal(one.histogram().edges, other.histogram().edges)


def test_dithering_over_a_given_step_smooths_heaps_on_a_log_axis(rng):
    x = rng.lognormal(4, 0.5, 4000).round()
    x[::2] = (x[::2] / 10).round() * 10
    fit = kw.fit(x, scale="log", resolution=10, dither=True)
    assert fit.histogram().counts.sum() == 4000
    assert fit.best < kw.fit(x, scale="log").best / 2


def test_error_bars_and_entropy_match_draws_from_the_posterior(rng):
    histogram = kw.fit(rng.lognormal(size=200), widths="variable").histogram(6)
    masses, widths = rng.dirichlet(histogram.counts + 0.5, 100_000), np.diff(histogram.edges)
    np.testing.assert_allclose(histogram.std, (masses / widths).std(axis=0), rtol=0.02)
    np.testing.assert_allclose(
        histogram.interval(0.5)[1], np.quantile(masses / widths, 0.75, 0), rtol=0.02
    )
    entropies = -(masses * np.log(masses / widths)).sum(axis=1)
    assert histogram.entropy() == pytest.approx((entropies.mean(), entropies.std()), rel=0.01)


def test_bad_options_are_named():
    with pytest.raises(ValueError, match="scale must be 'linear', 'log' or 'auto', not 'ln'"):
        kw.fit([1, 2], scale="ln")
    with pytest.raises(ValueError, match="widths must be"):
        kw.knuth_bins([1, 2], widths=None)
    dates = pd.date_range("2024", periods=9)
    with pytest.raises(ValueError, match="dates have none"):
        kw.fit(dates, scale="log")
    assert kw.fit(dates, scale="auto").scale == "linear"


@pytest.mark.parametrize("n", [10_000, 200_000])
def test_a_large_gaussian_keeps_equal_widths(n):
    rng = np.random.default_rng(n)
    assert {kw.fit(rng.normal(size=n), widths="auto").widths for _ in range(8)} == {"equal"}


def test_a_step_in_the_density_is_placed_more_finely_than_a_lattice_cell():
    rng = np.random.default_rng(0)
    for step in rng.uniform(0.3, 0.7, 6):
        x = np.concatenate([rng.uniform(0, step, 18_000), rng.uniform(step, 1, 2_000)])
        edges = kw.fit(x, widths="variable").histogram().edges
        assert np.abs(edges - step).min() < 1 / 256 / 8


def test_averaged_heights_whose_squares_would_overflow_scale_with_the_values(rng):
    x = rng.lognormal(size=300)
    plain, tiny = (kw.fit(x * unit, scale="log").averaged(x[:9] * unit) for unit in (1, 2.0**-600))
    np.testing.assert_allclose(np.array(tiny) * 2.0**-600, plain, rtol=1e-6)
    f = kw.fit([2.4, 3e16, 2.5e291], scale="log")
    assert np.isfinite(f.averaged([3.0, 1e17])).all()
