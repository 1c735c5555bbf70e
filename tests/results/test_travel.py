"""Edges of the user's own, and histograms handed to other libraries."""

import re
from pathlib import Path

import boost_histogram as bh
import dask.array as da
import hist
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import knuth_widget as kw


@pytest.mark.parametrize("edges", [[0, 10, 25, 100], [-5.5, 3], range(0, 40, 7), [900, 901]])
def test_given_edges_count_as_numpy_does(rng, edges):
    x, repeats = rng.exponential(20, 3000).round(), rng.integers(0, 4, 3000)
    for fit, weights in (
        (kw.fit(x), None),
        (kw.fit(x, scale="log", widths="variable"), None),
        (kw.fit(x, weights=repeats), repeats),
        (kw.fit(da.from_array(x, chunks=1000)), None),
    ):
        histogram = fit.histogram(edges=edges)
        np.testing.assert_array_equal(histogram.edges, edges)
        np.testing.assert_array_equal(histogram.counts, np.histogram(x, edges, weights=weights)[0])
        assert histogram.density @ np.diff(edges) == pytest.approx(1)


def test_edges_may_be_dates_and_the_values_outside_them_are_named():
    days = pd.date_range("2024-01-01", "2024-12-31", tz="Europe/Berlin")
    histogram = kw.fit(days).histogram(edges=["2024-01-01", "2024-02-01", "2024-02-29"])
    assert histogram.counts.tolist() == [31, 29] and histogram.edges[1] == days[31]
    assert repr(histogram).endswith("and 306 outside>")
    assert histogram.to_frame().left[1] == days[31]


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"edges": [0, 5, 3]}, ValueError, "must rise, but 5 is followed by 3"),
        ({"edges": [0, 1, 1]}, ValueError, "must rise"),
        ({"edges": [1]}, ValueError, "from 2 to"),
        ({"edges": [0, np.nan]}, ValueError, "edges"),
        ({"edges": [0, np.inf]}, ValueError, "edges"),
        ({"edges": 5}, TypeError, "must be a list"),
        ({"edges": [0, 1], "bins": 3}, ValueError, "bins or edges, not both"),
    ],
)
def test_bad_edges_are_refused(given, error, words):
    with pytest.raises(error, match=words):
        kw.fit([1, 2, 4]).histogram(**given)


def test_a_frame_has_a_row_a_bin(rng):
    x = rng.normal(size=400)
    histogram = kw.fit(x).histogram(7)
    frame, (counts, edges) = histogram.to_frame(), np.histogram(x, 7)
    np.testing.assert_array_equal(
        frame[["left", "right", "count"]].T, [edges[:-1], edges[1:], counts]
    )
    np.testing.assert_array_equal(frame[["density_low", "density_high"]].T, histogram.interval())
    frame.iloc[0] = 0
    assert histogram.edges[0] == x.min()


@pytest.mark.parametrize("options", [{}, {"scale": "log"}, {"dither": True}])
def test_hist_gets_the_sums_of_weights_and_of_their_squares(rng, options):
    x, w = rng.lognormal(size=900), rng.uniform(100, 5000, 900)
    histogram = kw.fit(pd.Series(x, name="mass"), sampling_weights=w, **options).histogram(9)
    converted = hist.Hist(histogram)
    np.testing.assert_allclose(converted.axes[0].edges, histogram.edges)
    np.testing.assert_allclose(converted.values(), np.histogram(x, histogram.edges, weights=w)[0])
    squares = np.histogram(x, histogram.edges, weights=w * w)[0]
    np.testing.assert_allclose(converted.variances(), squares, rtol=1e-6)
    assert converted.axes[0].label == "mass"


def test_plain_counts_are_their_own_variances_and_a_turn_is_circular(rng):
    histogram = kw.fit(rng.uniform(0, 360, 200), period=360).histogram(6)
    converted = bh.Histogram(histogram)
    assert converted.values().tolist() == converted.variances().tolist() == [*histogram.counts]
    assert converted.axes[0].traits.circular


def test_each_group_and_a_widget_keep_their_own_sums_of_weights(rng):
    table = pd.DataFrame({"x": rng.normal(size=600).round(1), "g": ["a", "b", "b"] * 200})
    table["w"] = rng.uniform(1, 9, 600) * np.where(table.g == "a", 1000, 1)
    histograms = kw.compare(table, "x", by="g", sampling_weights="w").histograms
    for key, own in table.groupby("g"):
        sums = np.histogram(own.x, histograms[key].edges, weights=own.w)[0]
        np.testing.assert_allclose(histograms[key].sums, sums, atol=1e-6)
        assert histograms[key].variances.sum() == pytest.approx(own.w @ own.w)
    widget = kw.KnuthWidget(table, "x", sampling_weights="w", dither=True, bins=40)
    np.testing.assert_allclose(widget.histogram.variances, widget.fit.histogram(40).variances)


@pytest.mark.slow
def test_the_manual_s_lines_for_other_libraries_draw_every_value_in_its_bin():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    miles = kw.datasets.flights()["distance"]
    names = {"plt": plt, "miles": miles, "h": kw.fit(miles, scale="log").histogram(12)}
    exec(re.search(r"import altair.*?(?=```)", page, re.DOTALL)[0], names)
    plt.close(names["ax"].figure)
    counts, edges = np.histogram(miles, names["h"].edges)
    wanted = np.column_stack([edges[:-1], edges[1:], counts])
    boxes = [each.get_bbox() for each in names["ax"].patches]
    np.testing.assert_allclose([(box.x0, box.x1, box.y1) for box in boxes], wanted)
    (bar,) = names["figure"].data
    left = bar.x + bar.offset
    np.testing.assert_allclose(np.column_stack([left, left + bar.width, bar.y]), wanted)
    spec = names["chart"].to_dict()
    (rows,), fields = (
        spec["datasets"].values(),
        [spec["encoding"][k]["field"] for k in ("x", "x2", "y")],
    )
    np.testing.assert_allclose([[row[each] for each in fields] for row in rows], wanted)
