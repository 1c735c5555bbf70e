"""`kw.plot`: every value is drawn or named, and no label covers another."""

import subprocess
import sys
from itertools import combinations

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import knuth_widget as kw


@pytest.fixture
def ax():
    return Figure().subplots()


def bars(ax):
    return [each.get_data() for each in ax.patches if each.get_fill()]


def notes(ax):
    return [" ".join(each.get_text().split()) for each in ax.texts]


def overlapping(ax):
    ax.figure.draw_without_rendering()
    lo, hi = ax.get_xlim()
    ticks = [each for each in ax.get_xticklabels() if lo <= each.get_position()[0] <= hi]
    assert len(ticks) > 1
    pairs = combinations([*ticks, *ax.texts, ax.xaxis.label], 2)
    return [(a, b) for a, b in pairs if a.get_window_extent().overlaps(b.get_window_extent())]


def test_plain_values_get_the_counts_of_knuths_bins_and_no_marks(rng, ax):
    x = np.r_[rng.normal(size=500), rng.normal(12, size=500)]
    ((heights, edges, _),) = bars(kw.plot(x, ax=ax, scale="linear"))
    np.testing.assert_array_equal(edges, kw.knuth_bins(x))
    np.testing.assert_array_equal(heights, np.histogram(x, edges)[0])
    assert (heights == 0).any() and not ax.lines
    assert (notes(ax), ax.get_ylabel()) == (["n = 1,000"], "Count")


def test_a_tower_is_cut_and_named_and_the_rest_get_the_plot(rng, ax):
    kw.plot(np.r_[np.zeros(6200), rng.normal(20, 5, 3800).clip(1)], ax=ax)
    heights = bars(ax)[0].values
    assert "62% are 0" in notes(ax) and heights.sum() == 3800
    assert 0.6 < heights.max() / ax.get_ylim()[1] < 0.9


@pytest.mark.parametrize("chunks", [None, 50_000])
def test_far_and_excluded_values_are_named(rng, ax, chunks):
    near = rng.uniform(60, 100, 150_000 if chunks else 500)
    x = np.r_[near, 0, 5000, 9999, 9999, -1, -1, np.nan]
    kw.plot(da.from_array(x, chunks) if chunks else x, exclude=[-1], ax=ax)
    assert notes(ax) == [
        f"n = {len(near) + 4:,}; 1 missing and 2 excluded (−1)",
        "← 1 value at 0",
        "3 values up to 9,999 →",
    ]
    assert bars(ax)[0].values.sum() == len(near) and ax.get_xscale() == "linear"


@pytest.mark.parametrize("law", ["normal", "exponential", "poisson"])
def test_an_ordinary_tail_is_not_far(rng, ax, law):
    assert notes(kw.plot(getattr(rng, law)(size=5000), ax=ax)) == ["n = 5,000"]


def test_a_range_is_drawn_whole_and_a_fill_value_is_counted(rng):
    x = np.r_[rng.normal(size=300), 90]
    assert bars(kw.plot(x, range=(-5, 100), scale="linear", ax=Figure().gca()))[0].edges[-1] >= 100
    filled = kw.plot(np.r_[x[:-1], -1.7e308], ax=Figure().gca())
    assert notes(filled) == ["n = 300; 1 out of range"]


def test_areas_on_a_log_axis_are_true(rng, ax):
    x = rng.lognormal(4, 1.5, 3000).round() + 1
    ((heights, edges, _),) = bars(kw.plot(x, ax=ax))
    areas, counts = heights * np.diff(np.log(edges)), np.histogram(x, edges)[0]
    assert ax.get_xscale() == "log"
    np.testing.assert_allclose(areas / areas.sum(), counts / counts.sum())


def test_sampling_weights_are_summed_with_far_values_aside(rng, ax):
    x, weights = np.r_[rng.normal(size=400), 1e3], rng.uniform(10, 90, 401)
    ((heights, edges, _),) = bars(kw.plot(x, sampling_weights=weights, ax=ax))
    np.testing.assert_allclose(heights, np.histogram(x, edges, weights=weights)[0])


def test_errors_and_peaks_are_drawn_when_asked_for(faithful, ax):
    kw.plot(faithful, "waiting", errors=True, peaks=True, ax=ax)
    (_, low), (_, high) = ax.collections[-1].get_segments()[0]
    count = bars(ax)[0].values[0]
    assert [count - low, high - count] == pytest.approx([count**0.5, count**0.5 + 1], rel=0.05)
    assert "Two peaks, near 54 and 80" in notes(ax)
    assert ax.lines[0].get_xdata() == pytest.approx([54, 80], abs=0.5)


def test_groups_share_their_bins_and_are_empty_where_they_have_no_values(ax):
    penguins = kw.datasets.penguins()
    drawn = bars(kw.plot(penguins, "mass", by="species", ax=ax))
    for (heights, edges, _), (_, own) in zip(drawn, penguins.groupby("species"), strict=True):
        counts = np.histogram(own["mass"].dropna(), drawn[0].edges)[0]
        np.testing.assert_array_equal(edges, drawn[0].edges)
        np.testing.assert_allclose(heights, 100 * counts / counts.sum())
    assert ax.get_legend().get_texts()[2].get_text() == "Gentoo (n = 123)"


def test_groups_that_add_up_to_a_flat_bar_are_told_apart(rng, ax):
    x = rng.random(2000)
    low, high = bars(kw.plot(x, by=x > 0.5, ax=ax))
    assert np.minimum(low.values, high.values).sum() < 10


def test_each_group_has_its_own_share_of_a_tower(rng, ax):
    x = np.r_[np.zeros(300), rng.gamma(3, size=700), np.zeros(800), rng.gamma(3, size=200)]
    kw.plot(x, by=np.repeat(["wet", "dry"], 1000), ax=ax)
    assert notes(ax) == ["80% are 0", "30% are 0"]
    assert [each.get_text() for each in ax.get_yticklabels()] == [
        "dry (n = 1,000)",
        "wet (n = 1,000)",
    ]


def test_labels_that_only_inherit_a_name_do_not_get_it(rng):
    table = pd.DataFrame({"mass": rng.normal(size=90), "age": range(90), "old": [True, False] * 45})

    def first(by):
        legend = kw.plot(table, "mass", by=by, ax=Figure().gca()).get_legend()
        return legend.get_texts()[0].get_text()

    assert first(table["age"] > 29) == "False (n = 30)"
    assert first(table["age"] // 30) == "0 (n = 30)"
    assert first(table["old"]) == first("old") == "old = False (n = 45)"


def test_a_table_gets_a_panel_for_each_column_that_can_be_binned(rng):
    x, days = rng.normal(size=200), pd.date_range("2024-01-01", periods=200)
    table = pd.DataFrame({"a": x, "day": days, "late": [*x[1:], "?"], "none": np.nan, "b": -x})
    axes = kw.plot(table.rename(columns={"b": "a"}), exclude=[-999])
    plt.close(figure := axes[0].figure)
    assert [each.get_xlabel() for each in axes] == ["a", "day", "a"]
    assert bars(axes[2])[0].edges[0] == -x.max()
    assert figure.get_supxlabel().endswith("late and none")


def test_text_is_no_formula_and_colours_follow_the_style_sheet(rng):
    table = pd.DataFrame({r"$\oops$": rng.normal(size=60), "g": [r"$\no$", "_b"] * 30})
    with plt.style.context("ggplot"):
        ax = kw.plot(table, r"$\oops$", by="g", ax=Figure().gca())
        cycle = plt.rcParams["axes.prop_cycle"].by_key()["color"]
    ax.figure.draw_without_rendering()
    assert to_hex(ax.patches[0].get_facecolor()) == cycle[0].lower()
    assert ax.get_legend().get_texts()[1].get_text() == "_b (n = 30)"


AWKWARD = {
    "prices": lambda rng: rng.normal(450_000, 90_000, 300),
    "narrow": lambda rng: rng.normal(-73.9512, 0.002, 300),
    "decades": lambda rng: rng.lognormal(0, 6, 300),
    "signed": lambda rng: rng.standard_cauchy(300) ** 3,
    "dates": lambda rng: np.datetime64("2024-03-01") + rng.integers(0, 9e5, 300).astype("m8[s]"),
    "notes": lambda rng: np.r_[[0] * 300, rng.normal(9, 2, 300), -999, 99_999, np.nan],
}


@pytest.mark.parametrize("name", AWKWARD)
def test_no_labels_overlap_at_three_inches(rng, name):
    x = pd.Series(AWKWARD[name](rng), name="a name that is long enough")
    fit = kw.fit(x, scale="auto", max_bins=20)
    for draw in (lambda ax: kw.plot(x, ax=ax), fit.histogram().plot):
        ax = draw(Figure(figsize=(3, 2.4)).subplots())
        assert overlapping(ax) == []


def test_a_second_histogram_keeps_clear_of_the_first(rng, ax):
    kw.plot(rng.normal(size=3000), ax=ax, label="a")
    kw.plot(rng.normal(size=100), ax=ax, label="b")
    assert overlapping(ax) == [] and ax.get_ylim()[1] > bars(ax)[0].values.max()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (["a"], {}, "must be numeric"),
        ([], {}, "no values"),
        ([1, 2], {"bins": 5}, "no option 'bins'"),
        ([1, 2], {"errors": "yes"}, "errors must be"),
        ([1, 2], {"ax": "left"}, "ax must be"),
        ({"a": ["x"]}, {}, "no column with numbers"),
        ({"a": [1, 2]}, {"range": (3, 1)}, "In the column 'a'"),
    ],
)
def test_bad_input_is_refused_before_a_figure_is_opened(data, options, message):
    before = plt.get_fignums()
    with pytest.raises((TypeError, ValueError), match=message):
        kw.plot(data, **options)
    assert plt.get_fignums() == before


def test_it_names_the_extra_that_it_needs_and_loads_no_widget():
    code = """
import sys, knuth_widget as kw
sys.modules["matplotlib"] = None
try:
    kw.plot([1, 2, 4])
except ImportError as error:
    print(error)
del sys.modules["matplotlib"]
kw.plot([1, 2, 4])
assert not {"ipywidgets", "anywidget", "bqplot"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert '"plot" extra' in done.stdout
