import astropy.units as u
import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
import seaborn

import knuth_widget as kw

pytestmark = pytest.mark.filterwarnings("error::knuth_widget.BinningWarning")


def test_clean_data_gets_the_best_edges(rng):
    x = rng.normal(size=1000)
    np.testing.assert_array_equal(kw.knuth_bins(x), kw.fit(x).histogram().edges)


@pytest.mark.parametrize("step", [0.1, 0.25, 2.54 / 10])
@pytest.mark.parametrize("seed", range(5))
def test_rounded_data_gets_whole_steps_between_grid_points(step, seed):
    x = np.round(np.random.default_rng(seed).normal(size=2000) / step) * step + 3.3
    edges = kw.knuth_bins(x)
    np.testing.assert_allclose((edges - 3.3) / step % 1, 0.5, atol=1e-6)
    assert len(set(np.round(np.diff(edges) / step, 6))) == 1
    counts = np.histogram(x, edges)[0]
    assert counts.sum() == 2000 and counts[0] and counts[-1]
    tall = counts[counts > 30]
    assert np.count_nonzero(np.diff(np.sign(np.diff(tall)))) <= 3, "a comb"


def test_dithered_edges_still_cover_the_values(rng):
    x = np.round(rng.normal(size=1000), 3)
    for seed in range(10):
        assert np.histogram(x, kw.knuth_bins(x, dither=True, seed=seed))[0].sum() == 1000


def test_several_faults_give_one_warning(rng):
    x = np.r_[rng.normal(size=50), [0] * 20, 1e6]
    with pytest.warns(kw.BinningWarning, match="far above.*makes up.*only 71") as caught:
        kw.knuth_bins(x)
    assert [each.filename for each in caught] == [__file__]


def test_edges_are_ready_for_the_plotting_libraries(rng, faithful):
    days = pd.Series(np.datetime64("2024-01-01") + rng.poisson(40, 1000).astype("m8[D]"))
    for values in (faithful.waiting, days, days.dt.tz_localize("Asia/Kolkata")):
        ax = matplotlib.figure.Figure().subplots()
        assert ax.hist(values, kw.knuth_bins(values))[0].sum() == len(values)
    ax = matplotlib.figure.Figure().subplots()
    seaborn.histplot(faithful, x="waiting", bins=kw.knuth_bins(faithful, "waiting"), ax=ax)
    assert sum(bar.get_height() for bar in ax.patches) == 272
    lengths = rng.normal(size=500) * u.m
    assert np.histogram(lengths, kw.knuth_bins(lengths))[0].sum() == 500


def test_bounded_data_gets_no_false_dip_at_its_ends():
    scores = np.repeat(np.arange(101), np.linspace(25, 75, 101).round().astype(int))
    edges = kw.knuth_bins(scores)
    assert (np.diff(np.histogram(scores, edges)[0]) > 0).all()
    assert edges[-1] - edges[0] <= 102


def test_aligned_edges_honour_range_and_max_bins(faithful, rng):
    edges = kw.knuth_bins(faithful.waiting, range=(50, 80))
    assert (edges[0], edges[-1]) == (49.5, 80.5)
    assert np.histogram(faithful.waiting, edges)[0].sum() == faithful.waiting.between(50, 80).sum()
    edges = kw.knuth_bins(faithful.waiting, range=(30, 110))
    assert edges[0] <= 30 and edges[-1] >= 110
    with pytest.warns(kw.BinningWarning, match="end of the search"):
        assert len(kw.knuth_bins(rng.poisson(30, 30_000), max_bins=10)) <= 11
