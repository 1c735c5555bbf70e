"""The playground and the bqplot figures."""

import bqplot
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances
from scipy import stats

import knuth_widget as kw
from knuth_widget._widgets.playground import SOURCES
from tests.reference import assert_same_fit, codes


def controls(playground):
    return {each.description: each for each in playground.children[0].children}


@pytest.mark.parametrize("label", [name for name, (_, density) in SOURCES.items() if density])
def test_each_generator_draws_from_its_density(label):
    function, density = SOURCES[label]
    draw, x = getattr(kw.datasets, function), np.linspace(-8, 12, 200_001)
    cumulative = np.cumsum(density.pdf(x)) * 1e-4
    assert stats.kstest(draw(20_000, seed=1), lambda v: np.interp(v, x, cumulative)).pvalue > 0.01
    assert np.array_equal(draw(5, 1), draw(5, 1)) and not np.array_equal(draw(5, 1), draw(5, 2))


def test_a_student_can_round_clean_data_and_dither_it_back():
    playground = kw.playground()
    explorer = playground.explorer
    assert (codes(explorer.fit), controls(playground)["Rounding"].label) == ([], "none")
    controls(playground)["Rounding"].value = 0.2
    assert codes(explorer.fit, "warning") == ["rounded"]
    explorer.dither = True
    assert 6 <= explorer.fit.best <= 18
    explorer.round_to = 0.3
    assert controls(playground)["Rounding"].value == explorer.round_to == 0.3


@pytest.mark.slow
def test_every_source_works_at_both_ends_of_the_sizes():
    playground = kw.playground()
    control = controls(playground)
    for source, size, step in [(s, n, d) for s in SOURCES for n, d in ((2, 5.0), (100_000, 0.0))]:
        control["Source"].value, control["Sample size"].value = source, size
        control["Rounding"].value = step
        assert playground.explorer.fit.n == (272 if source == "Old Faithful" else size)


def test_drawing_again_gives_the_next_seed():
    playground = kw.playground()
    controls(playground)["Draw again"].click()
    assert_same_fit(playground.explorer.fit, kw.fit(kw.datasets.gaussian(1000, seed=5)))


def test_figures_follow_the_explorer(faithful):
    widget = kw.KnuthWidget(faithful, "waiting")
    figures = widget.to_bqplot()
    assert isinstance(figures.histogram, bqplot.Figure)
    dates = np.datetime64("2024-01-01") + faithful.waiting.to_numpy().astype("m8[D]")
    for name, value in [("bins", 20), ("dither", True), ("seed", 1), ("data", faithful.eruptions)]:
        setattr(widget, name, value)
        (bars, errors), histogram = figures.histogram.marks, widget.histogram
        np.testing.assert_allclose(bars.y, histogram.density)
        np.testing.assert_allclose(
            errors.y.reshape(-1, 6).max(1), histogram.density + histogram.std
        )
        np.testing.assert_array_equal(figures.posterior.marks[0].y, widget.fit.log_posterior)
    assert figures.posterior.marks[1].x[-1] > widget.fit.max_bins
    widget.data = dates
    assert isinstance(figures.histogram.axes[0].scale, bqplot.DateScale)


def test_a_click_sets_bins_until_the_figure_is_closed(faithful):
    widget = kw.KnuthWidget(faithful, "waiting")
    before = len(_instances)
    figures = widget.to_bqplot()
    bars, points = figures.histogram.marks[0], figures.posterior.marks[-1]
    points._handle_custom_msgs(None, {"event": "element_click", "data": {"x": 14, "index": 13}})
    assert widget.bins == len(bars.y) == 14
    figures.close()
    widget.bins = 5
    assert len(bars.y) == 14
    assert len(_instances) == before


def test_closing_the_playground_closes_its_parts():
    before = len(_instances)
    kw.playground().close()
    assert len(_instances) == before
