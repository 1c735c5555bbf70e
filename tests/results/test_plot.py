from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import stats

import knuth_widget as kw
from knuth_widget._results.plotting import ARTEFACT_COLOUR, ARTEFACT_NOTE


@pytest.fixture
def ax():
    return Figure().subplots()


def outlines(ax):
    return [each for each in ax.patches if not each.get_fill()]


def test_overlays_follow_the_colour_cycle_and_have_one_legend_entry_each(rng, ax):
    for name in "ab":
        kw.fit(rng.normal(size=500)).histogram(100 if name == "a" else 9).plot(ax, label=name)
    cycle = plt.rcParams["axes.prop_cycle"].by_key()["color"]
    assert [to_hex(each.get_edgecolor()) for each in outlines(ax)] == list(map(to_hex, cycle[:2]))
    assert ax.get_legend_handles_labels()[1] == ["a", "b"]


def test_counts_and_styles_are_drawn_as_given(rng, ax):
    histogram = kw.fit(rng.normal(size=500)).histogram()
    histogram.plot(ax, counts=True, color="red", ls="--", lw=3, alpha=0.5)
    outline, area = ax.patches
    np.testing.assert_array_equal(outline.get_data().values, histogram.counts)
    assert (outline.get_linestyle(), outline.get_linewidth(), ax.get_ylabel()) == ("--", 3, "Count")
    assert area.get_facecolor() == (1, 0, 0, 0.5)


@pytest.mark.parametrize(("shift", "name"), [(0, "log"), (-1, "asinh")])
def test_on_a_log_axis_drawn_areas_are_shares(rng, ax, shift, name):
    histogram = kw.fit(rng.lognormal(0, 2, 2000) + shift, scale="log").histogram()
    histogram.plot(ax)
    heights, edges, _ = outlines(ax)[0].get_data()
    areas = heights * np.diff(ax.xaxis.get_transform().transform(edges))
    assert ax.get_xscale() == name
    np.testing.assert_allclose(areas / areas.sum(), histogram.density * np.diff(edges))
    assert "100" in [each.get_text() for each in ax.get_xticklabels()]


def test_counts_get_the_poisson_interval(ax):
    histogram = kw.fit([0.5] * 19 + [2.5], range=(0, 3)).histogram(3)
    histogram.plot(ax, counts=True)
    ends = [each[:, 1] for each in ax.collections[0].get_segments()]
    # From Gehrels (1986), tables 1 and 2.
    np.testing.assert_allclose(ends, [[14.68, 24.44], [0, 1.841], [0.173, 3.3]], atol=0.006)
    low, high = histogram.interval(0.9, counts=True)
    np.testing.assert_allclose(stats.poisson.cdf(histogram.counts, high), 0.05)
    np.testing.assert_allclose(stats.poisson.sf([18, 0], low[[0, 2]]), 0.05)


def marks(ax):
    """Each marked bar's height, and what it is due."""
    drawn = [
        each.get_data() for each in ax.patches if to_hex(each.get_edgecolor()) == ARTEFACT_COLOUR
    ]
    pairs = [zip(each.baseline, each.values, strict=True) for each in drawn]
    return {top: due for each in pairs for top, due in each if not np.isnan(due)}


def test_the_false_peak_of_counts_on_a_log_axis_is_marked(ax):
    histogram = kw.fit(kw.datasets.flights(), "delay", scale="log").histogram()
    due = marks(histogram.plot(ax, counts=True))
    assert due[659] > due[332] > due[536]
    assert [each.get_text() for each in ax.texts] == [ARTEFACT_NOTE]
    density = histogram.plot(Figure().subplots())
    assert not marks(density) and not density.texts


@pytest.mark.parametrize("groups", [1, 2, 5])
def test_a_comb_is_marked_unless_it_is_dithered(ax, groups):
    table = pd.DataFrame({"x": np.repeat(np.arange(70), 400), "g": np.arange(28_000) % groups})

    def drawn(ax, **options):
        if groups == 1:
            return kw.fit(table, "x", **options).histogram(60).plot(ax, counts=True)
        return kw.compare(table, "x", by="g", bins=60, **options).plot(ax, counts=True)

    due = marks(drawn(ax))
    assert len(due) == (1 if groups < 5 else 5)
    assert all(each % 1 == pytest.approx(top % 1 / 2) for top, each in due.items() if groups == 5)
    assert groups == 5 or due == {800 / groups: 400 / groups}
    assert not marks(drawn(Figure().subplots(), dither=True))


def test_a_bin_that_the_range_cuts_is_drawn_as_narrow_as_it_is(rng, ax):
    histogram = kw.fit(rng.uniform(0, 300, 300_000), range=(70, 181)).histogram(width=3)
    assert histogram.edges[[0, 1, -2, -1]].tolist() == [70, 72, 180, 181]
    np.testing.assert_allclose(histogram.density, 1 / 111, rtol=0.1)
    due = marks(histogram.plot(ax, counts=True))
    assert list(due) == histogram.counts[[0, -1]].tolist()
    np.testing.assert_allclose(list(due.values()), 3000, rtol=0.1)


def test_a_month_that_the_record_ends_in_is_marked(ax):
    days = pd.date_range("2024-07-01", "2024-10-10").repeat(10)
    assert marks(kw.fit(days).histogram(width="1 month").plot(ax, counts=True)) == {100: 305}


def test_labels_of_dates_do_not_overlap(rng, ax):
    kw.fit(np.datetime64("2024-01-01") + rng.integers(0, 99, 500).astype("m8[D]")).histogram().plot(
        ax
    )
    ax.figure.draw_without_rendering()
    boxes = [each.get_window_extent() for each in ax.get_xticklabels()]
    assert len(boxes) > 3 and all(a.x1 < b.x0 for a, b in pairwise(boxes))


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize("edges", [None, [-20, 20, 90, 200, 340]])
def test_the_areas_of_a_rose_are_shares(rng, counts, edges):
    fit = kw.fit(np.degrees(rng.vonmises(0, 1, 5000)), period=360)
    histogram, ax = fit.histogram(edges=edges), Figure().add_subplot(projection="polar")
    histogram.plot(ax, counts=counts)
    starts, widths, radii = np.transpose(
        [(p.get_x(), p.get_width(), p.get_height()) for p in ax.patches]
    )
    areas = widths * radii**2
    np.testing.assert_allclose(areas / areas.sum(), histogram.counts / 5000, atol=5e-4)
    np.testing.assert_allclose(np.degrees(starts), histogram.edges[:-1])
    assert (ax.get_ylim()[0], ax.get_theta_offset(), ax.get_theta_direction()) == (0, np.pi / 2, -1)


def test_a_rose_needs_a_period():
    with pytest.raises(ValueError, match="period=360"):
        kw.fit([1, 2, 4]).histogram().plot(Figure().add_subplot(projection="polar"))
