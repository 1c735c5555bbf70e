import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import knuth_widget as kw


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
