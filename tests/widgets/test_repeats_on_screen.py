"""Values that repeat: the explorer opens on the paper's answer, and each cure gives the shape."""

import numpy as np
import pytest

import knuth_widget as kw
from tests.groups.naive import assert_same

pytestmark = pytest.mark.filterwarnings("ignore::knuth_widget.BinningWarning")


@pytest.fixture
def prices(rng):
    """Half are round thousands, and the rest lie on no grid."""
    values = rng.lognormal(9, 0.5, 4000)
    values[::2] = values[::2].round(-3)
    return values


def teeth(counts):
    middle, beside = counts[1:-1], np.maximum(counts[:-2], counts[2:])
    return int((middle - beside > 3 * np.sqrt(middle + beside)).sum())


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_dither_and_align_each_cure_heaps_on_no_grid(prices, scale):
    widget = kw.KnuthWidget(prices, scale=scale)
    assert widget.bins == kw.fit(prices, scale=scale).best and teeth(widget.histogram.counts) >= 5
    picture = kw.knuth_bins(prices, scale=scale)
    widget.set_state({"_view": {"preset": "aligned"}, "bins": len(picture) - 1})
    np.testing.assert_array_equal(widget.histogram.edges, picture)
    widget.dither = True
    widget.bins = widget.fit.best
    noisy = widget.histogram.counts
    assert teeth(noisy) <= 1
    before = widget._scene
    widget.seed = 1
    assert widget._scene is not before and (widget.histogram.counts != noisy).any()


def test_auto_opens_on_the_picture_and_aligned_bins_outlast_a_change_of_axis(prices):
    widget = kw.KnuthWidget(prices, scale="auto")
    np.testing.assert_array_equal(widget.histogram.edges, kw.knuth_bins(prices, scale="auto"))
    widget = kw.KnuthWidget(prices)
    widget.set_state({"_view": {"preset": "aligned"}, "bins": len(kw.knuth_bins(prices)) - 1})
    widget.scale = "log"
    np.testing.assert_array_equal(widget.histogram.edges, kw.knuth_bins(prices, scale="log"))


def test_a_comparison_opens_on_the_shape_and_keeps_to_it(prices):
    groups = {"a": prices[:2000], "b": prices[2000:]}
    c = kw.compare(groups)
    assert_same(c, kw.compare(groups, bins="aligned"))
    for change in ({}, {"scale": "log"}, {"range": (2000, 20_000)}, {"seed": 3}, {"data": groups}):
        for name, value in change.items():
            setattr(c, name, value)
        for h in c.histograms.values():  # Aligned bins may differ in width.
            widths = np.diff(np.log(h.edges) if c.scale == "log" else h.edges)
            assert teeth(h.counts * widths.mean() / widths) <= 1
    c.bins = 77
    assert teeth(c.histograms["a"].counts) >= 5


def test_a_comparison_counts_in_the_edges_given(prices):
    groups, edges = {"a": prices[:2000], "b": prices[2000:]}, [3000, 5000, 9000, 20_000]
    c = kw.compare(groups, edges=iter(edges))
    for change in ({}, {"scale": "log"}, {"data": groups}):
        for name, value in change.items():
            setattr(c, name, value)
        for name, h in c.histograms.items():
            assert h.edges.tolist() == edges
            np.testing.assert_array_equal(h.counts, np.histogram(groups[name], edges)[0])
    with pytest.raises(ValueError, match="bins or edges, not both"):
        kw.compare(groups, bins=3, edges=edges)
    with pytest.raises(ValueError, match="edges"):
        kw.compare(groups, edges=edges[::-1])
