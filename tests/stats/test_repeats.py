"""The picture of values that repeat, judged against the density that they were drawn from."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knuth_widget as kw
from benchmarks.repeats import RECORDS, error, rounded_to, teeth

pytestmark = pytest.mark.filterwarnings("ignore::knuth_widget.BinningWarning")


def drawn(name, n=10_000, seed=0):
    truth, record = RECORDS[name]
    rng = np.random.default_rng(seed)
    return record(truth.rvs(n, random_state=rng), rng)


def teeth_of(x, edges):
    return teeth(np.histogram(x, edges)[0], edges)


@pytest.fixture(scope="module")
def weights():
    return drawn("body weights")


@pytest.mark.parametrize("name", RECORDS)
def test_the_picture_is_about_as_close_as_the_best_equal_bins(name):
    x = drawn(name)
    assert error(x, kw.knuth_bins(x), RECORDS[name][0]) < 1.5


@pytest.mark.parametrize("name", ["body weights", "inches as cm", "two scales", "copied rows"])
def test_the_paper_gives_a_comb_and_nothing_else_does(name):
    x = drawn(name)
    papers = kw.fit(x).histogram()
    assert teeth(papers.counts, papers.edges) >= 5
    for options in ({}, {"scale": "log"}, {"widths": "variable"}, {"scale": "auto"}):
        assert teeth_of(x, kw.knuth_bins(x, **options)) <= 2, options
        dithered = kw.fit(x, dither=True, **options).histogram()
        assert dithered.counts.sum() == len(x)
        assert teeth(dithered.counts, dithered.edges) <= 2, options


def test_auto_and_aligned_are_the_picture_and_count_the_true_values(weights):
    auto = kw.fit(weights, scale="auto", widths="auto")
    edges = kw.knuth_bins(weights, scale="auto", widths="auto")
    for histogram in (auto.histogram(), auto.histogram(auto.best), auto.histogram("aligned")):
        np.testing.assert_array_equal(histogram.edges, edges)
        np.testing.assert_array_equal(histogram.counts, np.histogram(weights, edges)[0])


@pytest.mark.parametrize("step", [None, 0.5, 0.1, 0.003])
@pytest.mark.parametrize("truth", [stats.norm(), stats.lognorm(1), stats.uniform(0, 9), stats.t(4)])
def test_one_even_grid_is_never_taken_for_heaps(truth, step, rng):
    for n in (40, 400, 40_000):
        x = truth.rvs(n, random_state=rng)
        x = x if step is None else np.round(x / step) * step
        assert "repeat" not in kw.fit(x, scale="auto").method


def test_heavy_heaps_do_not_blunt_humps_that_are_only_a_few_heaps_wide(rng):
    years = np.r_[rng.normal(1930, 25, 2500), rng.normal(1965, 9, 3000), rng.normal(2005, 7, 2500)]
    years = rounded_to({1: 0.3, 10: 0.7})(years, rng)
    assert teeth_of(years, kw.knuth_bins(years)) == len(kw.fit(years).peaks()) == 2


def test_a_narrow_line_survives_among_heaps(rng):
    exact = np.r_[rng.uniform(0, 1000, 18_000), rng.normal(333, 3, 2000)]
    x = rounded_to({0.1: 0.6, 2: 0.4})(exact, rng)
    counts, edges = np.histogram(x, kw.knuth_bins(x))
    assert np.diff(edges)[0] < 1.5 * np.diff(kw.knuth_bins(exact))[0]
    assert edges[counts.argmax()] < 333 < edges[counts.argmax() + 1]


def test_dither_gives_back_the_density_that_was_rounded(rng):
    x = rounded_to({1: 0.5, 5: 0.3, 10: 0.2})(rng.normal(200, 40, 100_000), rng)
    edges = np.arange(140.5, 260, 2)
    expected = len(x) * np.diff(stats.norm.cdf(edges, 200, 40))
    raw, dithered = (kw.fit(x, dither=on).histogram(edges=edges).counts for on in (False, True))
    # In standard deviations of a count. Sampling alone gives 1.
    before, after = (
        np.sqrt(np.mean((each - expected) ** 2 / expected)) for each in (raw, dithered)
    )
    assert before > 15 and after < 2


def test_teeth_are_marked_with_the_height_that_they_should_have(rng):
    x = rounded_to({1: 0.5, 10: 0.5})(rng.uniform(0, 300, 60_000), rng)
    teethed = kw.fit(x).histogram(edges=np.arange(100.5, 200))
    dues = teethed._bars.dues.counts
    assert (dues < 0.5).tolist() == (np.arange(101, 200) % 10 == 0).tolist()
    np.testing.assert_allclose(teethed.counts * dues, 200, rtol=0.3)
    assert (kw.fit(x).histogram("aligned")._bars.dues.counts == 1).all()


def test_a_tower_does_not_change_the_width(rng):
    x = rng.gamma(4, size=3000)
    alone, towered = (np.diff(kw.knuth_bins(each))[0] for each in (x, np.r_[x, np.zeros(5000)]))
    assert 0.5 < towered / alone < 2
    assert kw.fit(np.r_[x, np.zeros(5000)]).best > 2 * kw.fit(x).best


def test_dither_leaves_a_tower_where_it_is(weights):
    for scale in (1, 10**5):
        values, counts = np.unique(np.r_[weights, [200] * 4000], return_counts=True)
        h = kw.fit(values, weights=counts * scale, dither=True).histogram(edges=[199.7, 200.3])
        assert h.counts.tolist() == [4000 * scale]


def test_order_unit_counts_and_chunks_change_nothing(weights, rng):
    edges, (values, counts) = kw.knuth_bins(weights), np.unique(weights, return_counts=True)
    np.testing.assert_array_equal(kw.knuth_bins(rng.permutation(weights)), edges)
    np.testing.assert_array_equal(kw.knuth_bins(values, weights=counts), edges)
    np.testing.assert_array_equal(kw.knuth_bins(da.from_array(weights, chunks=999)), edges)
    for unit in (1024, 2.0**-40):
        np.testing.assert_allclose(kw.knuth_bins(weights * unit) / unit, edges, atol=1e-4)


def test_sampling_weights_follow_their_rows(weights):
    heavy = 1 + 2.0 * (weights > 80)
    for options in ({"scale": "auto"}, {"dither": True}):
        h = kw.fit(weights, sampling_weights=heavy, **options).histogram()
        assert teeth(h.counts, h.edges) <= 2
        mean = np.average((h.edges[:-1] + h.edges[1:]) / 2, weights=h.counts)
        assert mean == pytest.approx(np.average(weights, weights=heavy), abs=1)


def test_a_heap_at_north_is_shared_by_both_ends_of_the_turn(rng):
    x = rounded_to({1: 0.4, 45: 0.6})(rng.uniform(0, 360, 40_000), rng) % 360
    edges = kw.knuth_bins(x, period=360)
    assert edges[-1] - edges[0] == 360 and teeth_of(x, edges) == 0
    counts = kw.fit(x, period=360, dither=True).histogram(36).counts
    np.testing.assert_allclose(counts, len(x) / 36, rtol=0.15)


def test_birthdays_that_heap_on_new_year(rng):
    days = pd.Timestamp(1975, 1, 1) + pd.to_timedelta(rng.normal(0, 3000, 20_000).round(), "D")
    days = days.where(rng.random(len(days)) < 0.7, days.to_period("Y").to_timestamp())
    h = kw.fit(days).histogram("aligned")
    assert h.counts.sum() == len(days) and len(h.counts) > 15
    assert teeth(h.counts, np.arange(len(h.edges))) == 1


def test_range_max_bins_and_resolution_are_kept_to(weights):
    assert kw.knuth_bins(weights, range=(60, 101))[[0, -1]].tolist() == [60, 101]
    assert len(kw.knuth_bins(weights, max_bins=6)) <= 7
    np.testing.assert_allclose(kw.knuth_bins(weights, resolution=5) % 5, 2.5)


@pytest.mark.parametrize(
    "odd", [[1e300], [1.7e308] * 500, [-1e12] * 3000, [5e-324] * 2, [np.nextafter(80, 0)] * 90]
)
def test_edges_cover_odd_values_among_heaps(weights, odd):
    x = np.r_[weights[:3000], odd]
    for options in ({}, {"scale": "log", "widths": "variable"}):
        assert np.histogram(x, kw.knuth_bins(x, max_bins=100, **options))[0].sum() == len(x)


def odd_tally(rng):
    size = rng.choice([13, 16, 40, 300])
    values = rng.choice(
        [
            np.arange(size),
            rng.standard_cauchy(size),
            10 ** rng.uniform(-9, 9, size),
            rng.integers(0, 6, size) + rng.integers(0, 9, size) * 1e-15,
            np.cumsum(rng.choice([1, 1, 2, 500], size)) + 1e12,
        ]
    )
    counts = rng.choice([np.full(size, 25), rng.zipf(1.5, size), rng.choice([1, 90], size)])
    return values, counts.clip(max=10**5)


@pytest.mark.parametrize("seed", range(40))
def test_any_tally_gets_edges_that_cover_it_and_dither_that_loses_no_row(seed):
    rng = np.random.default_rng(seed)
    values, counts = odd_tally(rng)
    layouts = [{}, {"scale": "auto"}, {"scale": "log", "widths": "variable"}, {"period": 7}]
    options = {"weights": counts, "max_bins": 60, **layouts[seed % 4]}
    drawn = kw.fit(values, **options).histogram("aligned")
    assert (np.diff(drawn.edges) > 0).all() and drawn.counts.sum() == counts.sum()
    assert kw.fit(values, dither=True, **options).histogram().counts.sum() == counts.sum()


@pytest.mark.parametrize("truth", [stats.expon(scale=7), stats.lognorm(1.3), stats.gamma(0.7)])
def test_variable_widths_follow_the_shape_on_the_log_axis_that_they_are_drawn_on(truth, rng):
    x = truth.rvs(8000, random_state=rng)

    def distance(widths):
        edges = np.log(kw.knuth_bins(x, scale="log", widths=widths))
        fine = np.linspace(edges[0], edges[-1], 5000)
        bars = np.interp(fine, edges, np.r_[0, np.histogram(np.log(x), edges)[0].cumsum()])
        return 1 - np.sqrt(np.diff(bars) / len(x) * np.diff(truth.cdf(np.exp(fine)))).sum()

    assert distance("variable") < 1.4**2 * distance("equal")


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({}, "equal bins, the most probable number from 1 to"),
        ({"dither": True, "seed": 7}, "(seed 7)"),
        ({"scale": "log", "widths": "variable"}, "variable-width bins on a log axis"),
        ({"scale": "auto"}, "repeated values were spread"),
    ],
)
def test_the_method_tells_of_the_histogram_that_is_given(weights, options, says):
    fit = kw.fit(weights, **options)
    assert f"10,000 values are shown in {len(fit.histogram().counts)} " in fit.method
    assert says in fit.method and "Knuth" in fit.method
