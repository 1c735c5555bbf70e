"""What each bar is due, against the grid points that NumPy counts in its bin."""

import numpy as np
import pytest

import knuth_widget as kw
from knuth_widget._stats.artefacts import bar_dues


def dues_of(fit, histogram):
    return bar_dues(fit._analysis, histogram._bins, histogram.counts)


def test_counts_that_are_flat_on_a_log_axis_are_flat_once_given_their_due():
    points = np.arange(1, 300)
    fit = kw.fit(
        points, weights=np.rint(1e5 * np.log((points + 0.5) / (points - 0.5))), scale="log"
    )
    histogram = fit.histogram(14)
    dues, counts = dues_of(fit, histogram), histogram.counts
    assert counts.max() > 1.5 * counts.min()
    np.testing.assert_allclose(counts * dues.counts, counts.mean(), rtol=0.021)
    assert (dues.density == 1).all()


def test_equal_bins_are_due_the_usual_number_of_steps():
    fit = kw.fit(np.repeat(np.arange(70), 400))
    histogram = fit.histogram(60)
    assert set(histogram.counts) == {400, 800}
    for due in dues_of(fit, histogram):
        assert set(histogram.counts * due) == {400}


@pytest.mark.parametrize("step", [1, 0.1, None])
def test_a_bin_that_the_range_cuts_short_is_due_its_whole_width(rng, step):
    x = rng.uniform(0, 30, 300_000) if step is None else np.repeat(np.arange(0, 30, step), 500)
    fit = kw.fit(x.round(9), range=(3, 22))
    bins = kw._stats.bins.Bins(np.arange(3.0, 25, 3))
    counts = fit._analysis.sample.count(bins)
    assert counts[-1] < 0.7 * counts[0]
    for due in bar_dues(fit._analysis, bins, counts):
        np.testing.assert_allclose(counts * due, counts[0], rtol=0.03)


def test_a_bar_with_a_heap_in_it_is_a_real_spike():
    x = np.r_[np.repeat(np.arange(70), 400), np.zeros(500)]
    fit = kw.fit(x)
    histogram = fit.histogram(60)
    due = dues_of(fit, histogram).counts
    assert (histogram.counts[0], due[0]) == (1300, 1)
    assert set(due[histogram.counts == 800]) == {0.5}
