"""A model against the bins, held to closed forms."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import knuth_widget as kw


@pytest.mark.parametrize("options", [{}, {"scale": "log"}, {"scale": "log", "widths": "variable"}])
@pytest.mark.parametrize("model", [stats.lognorm(1.5), stats.t(2), stats.gamma(0.5)])
def test_a_distribution_and_its_density_are_integrated_over_each_bin(rng, options, model):
    histogram = kw.fit(model.rvs(900, random_state=rng), **options).histogram()
    wanted = 900 * np.diff(model.cdf(histogram.edges))
    for given in (model, model.pdf):
        np.testing.assert_allclose(histogram.expected(given), wanted, rtol=1e-5, atol=1e-9)


def test_a_narrow_line_and_a_function_of_one_number_are_integrated_too():
    histogram = kw.fit([0, 30, 60, 100]).histogram(2)
    np.testing.assert_allclose(histogram.expected(stats.norm(71.3, 0.02).pdf), [0, 4], atol=1e-6)
    decay = histogram.expected(lambda x: math.exp(-x / 50) / 50 if x > 0 else 0)
    np.testing.assert_allclose(decay, -4 * np.diff(np.exp([0, -1, -2])))


def test_a_range_cuts_the_model_off_as_it_does_the_values(rng):
    fit = kw.fit(rng.normal(size=2000), range=(0, 1.5))
    masses = np.diff(stats.norm.cdf(fit.histogram(5).edges))
    for model in (stats.norm(), stats.norm.pdf):
        np.testing.assert_allclose(fit.histogram(5).expected(model), fit.n * masses / masses.sum())


def test_a_discrete_value_on_an_edge_is_in_the_bin_that_counts_it(rng):
    histogram = kw.fit(rng.poisson(3, 500)).histogram(edges=[0, 2, 4, 6])
    points = np.arange(7)
    wanted = np.histogram(points, histogram.edges, weights=stats.poisson.pmf(points, 3))[0]
    np.testing.assert_allclose(histogram.expected(stats.poisson(3)), 500 * wanted)


def test_a_model_is_wrapped_around_a_period(rng):
    quarters = kw.fit(rng.uniform(0, 360, 100), period=360).histogram(edges=[0, 90, 180, 270, 360])
    near = 100 * (stats.norm.cdf(3) - 0.5)
    wanted = [near, 50 - near, 50 - near, near]
    np.testing.assert_allclose(quarters.expected(stats.norm(0, 30)), wanted, atol=1e-6)
    np.testing.assert_allclose(quarters.expected(lambda x: 1 / 360), 25)
    halves = kw.fit(rng.uniform(0, 6, 100), period=2 * np.pi).histogram(2)
    for model in (stats.vonmises(2), stats.vonmises(2).pdf):
        np.testing.assert_allclose(halves.expected(model), 50)


def test_a_model_of_durations_is_in_seconds(rng):
    fit = kw.fit(pd.to_timedelta(rng.exponential(60, 500), "s"))
    histogram = fit.histogram(edges=pd.to_timedelta([0, 1, 2], "min"))
    wanted = -500 * np.diff(np.exp([0, -1, -2]))
    np.testing.assert_allclose(histogram.expected(stats.expon(scale=60)), wanted)


@pytest.mark.parametrize(
    ("model", "error", "words"),
    [
        ("norm", TypeError, "frozen SciPy distribution"),
        (stats.gamma, TypeError, "frozen with its parameters"),
        (stats.norm(0, -1), ValueError, "cdf does not rise"),
        (np.sin, ValueError, "never negative"),
        (stats.norm.logpdf, ValueError, "never negative"),
        (lambda x: x * np.nan, ValueError, "gives nan"),
        (lambda x: np.exp(-x * x / 2), ValueError, "integrates to 2.5"),
        (lambda x: stats.norm.pdf(x) / 2, ValueError, "integrates to 0.5 in all"),
        (lambda x: [0.1, 0.2], ValueError, "one density for each x"),
        (lambda x, mean: x, TypeError, "function of x alone"),
    ],
)
def test_what_is_no_density_is_refused(rng, model, error, words):
    with pytest.raises(error, match=words):
        kw.fit(rng.normal(size=1000)).histogram().expected(model)


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize(("shift", "scale"), [(0, "linear"), (0, "log"), (-1, "log")])
def test_the_true_model_is_drawn_on_its_bars_on_every_axis(rng, counts, shift, scale):
    model, ax = stats.lognorm(0.5, shift), Figure().subplots()
    histogram = kw.fit(model.rvs(20_000, random_state=rng), scale=scale).histogram(8)
    assert histogram.plot(ax, counts=counts, model=model, residuals=True) is ax
    bars, drawn = (ax.patches[i].get_data().values for i in (0, -1))
    expected, is_full = histogram.expected(model), histogram.counts > 500
    np.testing.assert_allclose(
        (drawn / expected)[is_full], bars[is_full] / histogram.counts[is_full], rtol=0.002
    )
    panel = ax.figure.axes[1]
    pearson = (histogram.counts - expected) / np.sqrt(expected)
    np.testing.assert_allclose(panel.lines[-1].get_ydata(), pearson)
    assert panel.get_xscale() == ax.get_xscale()


def test_residuals_of_weighted_counts_have_a_spread_of_one(rng):
    residuals = []
    for _ in range(20):
        x = rng.normal(size=3000)
        histogram = kw.fit(x, sampling_weights=np.exp(x), range=(-2, 2)).histogram(20)
        residuals += [*histogram._bars.residuals(histogram.expected(stats.norm(1)))]
    assert np.std(residuals) == pytest.approx(1, abs=0.12)


def test_the_residuals_of_a_comb_are_hollow(rng):
    fit = kw.fit(rng.normal(0, 5, 20_000).round())
    for bins, fill in ((30, "none"), ("aligned", "full")):
        ax = fit.histogram(bins).plot(Figure().subplots(), model=stats.norm(0, 5), residuals=True)
        assert {each.get_fillstyle() for each in ax.figure.axes[1].lines[1:]} == {fill}


def test_overlays_share_one_panel_inside_the_figure(rng):
    ax = Figure(layout="constrained").subplots()
    for _ in range(2):
        fit = kw.fit(pd.Series(rng.normal(size=300), name="mass"))
        fit.histogram().plot(ax, model=stats.norm(), residuals=True)
    _, panel = ax.figure.axes
    ax.figure.draw_without_rendering()
    assert (ax.get_xlabel(), panel.get_xlabel()) == ("", "mass")
    assert 0 < panel.get_tightbbox().y0 < panel.bbox.y1 < ax.bbox.y0
    with pytest.raises(ValueError, match="needs a model"):
        fit.histogram().plot(ax, residuals=True)
