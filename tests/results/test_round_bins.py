"""Round widths, and whole days and weeks for times that have a rhythm."""

import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw
from knuth_widget._stats.choices.round_bins import offered_widths

pytestmark = pytest.mark.filterwarnings("ignore::knuth_widget.BinningWarning")


def test_edges_are_multiples_of_the_width(rng):
    x = rng.normal(2000, 900, 1000)
    histogram = kw.fit(x).histogram(width=500)
    assert set(np.diff(histogram.edges)) == {500} and histogram.edges[0] % 500 == 0
    assert histogram.counts[0] and histogram.counts[-1]
    np.testing.assert_array_equal(histogram.counts, np.histogram(x, histogram.edges)[0])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_round_width_on_a_grid_makes_no_comb(dtype):
    x = np.repeat(np.arange(-10, 31) * 0.1, 50).astype(dtype)
    histogram = kw.fit(x).histogram(width=0.1)
    assert set(histogram.counts) == {50}
    np.testing.assert_array_equal(histogram.counts, np.histogram(x, histogram.edges)[0])
    np.testing.assert_allclose(histogram.edges, np.arange(-10, 32) / 10, atol=1e-6)


def test_a_range_ends_where_it_says():
    edges = kw.fit(np.arange(101), range=(0, 100)).histogram(width=25).edges
    np.testing.assert_array_equal(edges, [0, 25, 50, 75, 100])


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "America/Santiago"])
@pytest.mark.parametrize(
    ("width", "holds"),
    [
        ("1 hour", lambda e: (e.minute == 0).all() and e.to_series().diff().nunique() == 1),
        ("1 day", lambda e: (e.hour <= 1).all() and len(set(e.date)) == len(e)),
        ("1 week", lambda e: (e.day_of_week == 0).all() and (e.hour == 0).all()),
        ("3 months", lambda e: (e.day == 1).all() and set(e.month) == {1, 4, 7, 10}),
    ],
)
def test_times_get_edges_on_the_local_calendar(rng, zone, width, holds):
    times = pd.DatetimeIndex(rng.integers(1.68e18, 1.71e18, 2000).view("M8[ns]"))
    times = times.tz_localize("UTC").tz_convert(zone) if zone else times
    histogram = kw.fit(times).histogram(width=width)
    edges = pd.DatetimeIndex(histogram.edges)
    assert holds(edges) and not edges.nanosecond.any()
    np.testing.assert_array_equal(histogram.counts, np.histogram(times.asi8, edges.asi8)[0])
    assert histogram.counts.sum() == 2000


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        ([1, 2], {"width": 0}, "above zero"),
        ([1, 2], {"width": 1e-9}, "more than 1,000,000 bins"),
        ([1, 2], {"width": "1 week"}, "must be in numbers"),
        ([1, 2], {"width": 1, "bins": 2}, "not both"),
        (np.array([1, 99], "m8[D]"), {"width": "1 month"}, "needs dates"),
        (np.array([1, 99], "M8[D]"), {"width": 7}, "needs a duration"),
    ],
)
def test_a_bad_width_is_named(data, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        kw.fit(data).histogram(**options)


def test_a_round_width_that_matches_the_steps_costs_nothing():
    offers = offered_widths(kw.fit(kw.datasets.four_steps(5000))._analysis)
    costs = {each.width: each.nats for each in offers}
    assert abs(costs[1]) < 3 and costs[0.5] < -5 and costs[2] < -100


def test_a_daily_rhythm_gets_whole_local_days(rng):
    days = pd.to_timedelta(rng.triangular(0, 200, 365, 20_000).astype(int), "D")
    clock = pd.Timestamp("2023") + days + pd.to_timedelta(rng.uniform(8, 18, 20_000), "h")
    edges = kw.knuth_bins(clock.tz_localize("America/New_York"))
    assert (edges == edges.normalize()).all() and len(edges) > 6


def test_weekdays_get_whole_weeks_and_times_with_no_rhythm_are_left_alone(rng):
    edges = pd.DatetimeIndex(kw.knuth_bins(rng.choice(pd.bdate_range("2023", "2024"), 5000)))
    assert (edges.day_of_week == 0).all() and len(edges) > 6
    times = rng.normal(1.7e9, 3e6, 5000).astype("M8[s]")
    np.testing.assert_array_equal(kw.knuth_bins(times), kw.fit(times).histogram().edges)


def test_flags_and_levels_get_one_bar_each(rng):
    np.testing.assert_array_equal(kw.knuth_bins(rng.integers(0, 2, 500)), [-0.5, 0.5, 1.5])
    stars = rng.integers(1, 6, 500)
    np.testing.assert_array_equal(kw.fit(stars).histogram("aligned").counts, np.bincount(stars)[1:])


@pytest.mark.parametrize("years", [[1999, 2008], [2007, 2008, 2009], range(1952, 2008, 5)])
def test_a_few_years_get_one_bar_each(years):
    x = np.repeat(years, 100)
    assert np.histogram(x, kw.knuth_bins(x))[0].tolist() == [100] * len(years)
