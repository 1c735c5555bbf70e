"""Angles and times of day."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw


@pytest.mark.parametrize("options", [{}, {"widths": "variable"}, {"range": (-180, 180)}])
def test_bins_cover_one_turn_and_count_the_wrapped_values(rng, options):
    x = rng.normal(0, 60, 2000) + 360 * rng.integers(-3, 4, 2000)
    for data in (x, da.from_array(x, chunks=700)):
        histogram = kw.fit(data, period=360, **options).histogram()
        start = options.get("range", [0])[0]
        assert histogram.edges[[0, -1]].tolist() == [start, start + 360]
        wanted = np.histogram((x - start) % 360 + start, histogram.edges)[0]
        np.testing.assert_array_equal(histogram.counts, wanted)


@pytest.mark.parametrize("step", [10, 22.5])
def test_north_has_one_bin_and_edges_fall_between_the_points_of_the_compass(step):
    points = np.repeat(np.arange(0, 361, step), 100)[50:-50]
    fit = kw.fit(points, period=360)
    for bins in (4, 7, round(360 / step)):
        histogram = fit.histogram(bins)
        assert np.ptp(histogram.edges) == 360 and set(histogram.edges % step) == {step / 2}
        np.testing.assert_allclose(histogram.counts / np.diff(histogram.edges), 100 / step)
    assert fit.best == 1 and not [f for f in fit.diagnosis.findings if f.severity == "warning"]


@pytest.mark.parametrize("decimals", [-1, 9])
def test_a_peak_at_north_is_one_peak(rng, decimals):
    x = (np.degrees(rng.vonmises(0, 3, 2000)) % 360).round(decimals)
    assert len(kw.fit(x).peaks()) == 2
    (peak,) = kw.fit(x, period=360).peaks()
    assert min(peak.position % 360, -peak.position % 360) < 8
    assert peak.high - peak.low == pytest.approx(360)


def test_edges_and_widths_may_cross_north():
    fit = kw.fit([350, 355, 0, 360, 5, 90, 180, 725], period=360)
    assert fit.histogram(edges=[-45, 45, 135, 225, 315]).counts.tolist() == [6, 1, 1, 0]
    assert fit.histogram(width=90).counts.tolist() == [4, 1, 1, 2]
    with pytest.raises(ValueError, match="must divide the period"):
        fit.histogram(width=100)
    with pytest.raises(ValueError, match="one turn at most"):
        fit.histogram(edges=[0, 200, 400])


def test_dates_become_the_local_time_of_day():
    mornings = pd.date_range("2024-03-01 07:30", periods=90, freq="D", tz="Europe/Berlin")
    counts = kw.fit(mornings, period="1 day").histogram(width="1 hour").counts
    assert (len(counts), counts[7]) == (24, 90)


@pytest.mark.parametrize("period", [0, -360, np.inf, np.nan, "north"])
def test_a_period_must_be_a_positive_length(period):
    with pytest.raises((TypeError, ValueError), match="period"):
        kw.fit([1, 2, 4], period=period)
