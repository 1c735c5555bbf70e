"""Log axes, variable widths, and what the explorer says of its own picture."""

import re

import bqplot
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from traitlets import TraitError

import knuth_widget as kw
from knuth_widget._scenes.explorer.layouts import counted_ahead
from knuth_widget._stats.samples.sample import HeldSample
from tests.reference import assert_same_fit
from tests.widgets.state import sent_table

OTHERS = [("log", "equal"), ("linear", "variable"), ("log", "variable")]


def layout_of(widget):
    wanted = (widget.fit.scale != "linear", widget.fit.widths == "variable")
    layouts = [widget._scene, *widget._scene["others"]]
    return next(each for each in layouts if (each["log"], each["variable"]) == wanted)


def note(widget, code):
    return next((each for each in widget._scene["findings"] if each["code"] == code), None)


@pytest.mark.parametrize("options", ["plain", "dithered", "weights", "sampling_weights"])
def test_the_scene_has_every_layout_as_fit_gives_it(rng, options):
    x = np.round(rng.lognormal(3, 1, 600) - 10)
    options = {
        "plain": {"exclude": [5], "range": (None, 200)},
        "dithered": {"dither": True, "resolution": 2, "seed": 3},
        "weights": {"weights": rng.integers(1, 5, 600)},
        "sampling_weights": {"sampling_weights": rng.random(600)},
    }[options]
    widget = kw.KnuthWidget(x, **options)
    scene = widget._scene
    for scale, widths in OTHERS:
        widget.scale, widget.widths = scale, widths
        expected = kw.fit(x, scale=scale, widths=widths, **options)
        assert_same_fit(widget.fit, expected)
        assert widget.bins == expected.best and widget._scene is scene
        layout, histogram = layout_of(widget), expected.histogram()
        counts, density, std = sent_table(
            (layout["dithered"] or layout["raw"])["tables"], widget.bins
        )
        np.testing.assert_allclose(counts, histogram.counts, rtol=1e-6)
        np.testing.assert_allclose(std / density, histogram.std / histogram.density, rtol=1e-3)
        np.testing.assert_array_equal(widget.histogram.edges, histogram.edges)


def test_heights_on_a_log_axis_are_shares_per_factor_of_ten(rng):
    widget = kw.KnuthWidget(10 ** rng.uniform(0, 4, 20_000), scale="log", bins=8)
    _, density, _ = sent_table(layout_of(widget)["raw"]["tables"], 8)
    np.testing.assert_allclose(density, 0.25, rtol=0.06)


def test_auto_says_what_it_chose_and_a_better_view_is_offered(rng):
    x = rng.lognormal(0, 2, 2000)
    widget = kw.KnuthWidget(x)
    assert widget._scene["offer"]["log"] and widget._scene["chosen"] is None
    widget.scale = "auto"
    assert (widget.scale, widget.fit.scale, widget.bins) == ("auto", "log", widget.fit.best)
    assert widget._scene["chosen"]["message"].startswith("Chose a log axis, as 90% of the values")
    assert "Chose a log axis" in repr(widget)
    assert kw.KnuthWidget(rng.normal(size=2000))._scene["offer"] is None


def test_dates_have_no_log_axis():
    widget = kw.KnuthWidget(np.arange(500).astype("M8[h]"))
    assert not any(each["log"] for each in widget._scene["others"])
    with pytest.raises(TraitError, match="dates have none"):
        widget.scale = "log"
    assert widget.scale == "linear"


def test_chunks_get_other_layouts_on_request(rng, monkeypatch):
    monkeypatch.setattr("knuth_widget._input.chunked.scanning.MAX_DISTINCT", 100)
    x = rng.gamma(6, size=3000)
    widget = kw.KnuthWidget(da.from_array(x, chunks=1000))
    assert (widget._scene["others"], widget._scene["on_request"]) == ([], ["variable", "log"])
    widget.set_state({"scale": "log"})
    expected = kw.fit(x, scale="log").histogram().counts
    np.testing.assert_array_equal(
        sent_table(layout_of(widget)["raw"]["tables"], widget.bins)[0], expected
    )


def test_excluded_values_keep_their_place_and_share(rng):
    x = np.r_[rng.normal(50, 9, 850), [-999] * 50, [50] * 100]
    assert kw.KnuthWidget(x, exclude=iter([-999, 50, 7]))._scene["set_aside"] == [
        {"place": 50, "label": "50 set aside: 100 values (10%)", "brief": "50: 10%"},
        {"place": -999, "label": "-999 set aside: 50 values (5%)", "brief": "-999: 5%"},
    ]


def test_the_heading_gives_the_effective_size(rng):
    widget = kw.KnuthWidget(rng.normal(size=200), sampling_weights=[1, 3] * 100)
    assert widget._scene["summary"] == "200 values · effective size 160"


def test_only_bars_with_an_odd_number_of_steps_are_marked():
    tables = kw.KnuthWidget(np.repeat(np.arange(151), 400))._scene["raw"]["tables"]
    start = sum(range(144))
    steps = np.frombuffer(tables["comb"]["steps"]["data"], tables["comb"]["steps"]["type"])
    held = np.histogram(np.arange(151), 144)[0]
    np.testing.assert_array_equal(steps[start : start + 144], np.where(held == 1, 0, held))
    assert tables["comb"]["usual"][143] == 1 and (held == 2).sum() == 7


def test_a_needle_above_the_best_is_explained(faithful):
    widget = kw.KnuthWidget(kw.datasets.gaussian(1000, seed=4).round(1))
    assert widget.bins != 69 and "needle at 69 bins" in note(widget, "needle")["message"]
    assert note(kw.KnuthWidget(faithful.waiting), "needle") is None


@pytest.mark.parametrize("step", [0.1, 0.01, 0.001])
def test_the_curve_goes_on_past_the_search_on_any_grid(rng, step):
    widget = kw.KnuthWidget(np.round(rng.normal(size=5000) / step) * step)
    assert len(widget._scene["raw"]["curve"]) / 4 >= 1.5 * widget.fit.max_bins


def test_times_with_a_rhythm_are_aligned_to_the_calendar(rng):
    hours = 24 * rng.integers(0, 60, 5000) + rng.uniform(9, 17, 5000)
    widget = kw.KnuthWidget(pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h"))
    assert "follow the calendar" in note(widget, "rhythm")["aligned"]
    widget.set_state(
        {"_view": {"preset": "aligned"}, "bins": widget._scene["presets"][0]["table"]["bins"][0]}
    )
    edges = pd.DatetimeIndex(widget.histogram.edges)
    assert (edges == edges.normalize()).all()


def test_levels_open_with_one_bar_each(rng):
    x = rng.choice([1, 2, 3, 4, 5], 500, p=[0.1, 0.2, 0.4, 0.2, 0.1])
    widget = kw.KnuthWidget(x)
    np.testing.assert_array_equal(widget.histogram.counts, np.bincount(x)[1:])
    assert widget._scene["levels"] == [1, 2, 3, 4, 5]


def test_a_categorical_with_too_many_levels_to_see_is_binned(rng):
    df = pd.DataFrame({"x": pd.Categorical(rng.permutation(30_000)), "g": [0, 1] * 15_000})
    widget = kw.KnuthWidget(df, "x")
    assert (widget.fit.diagnosis.kind, widget.bins, widget._scene["levels"]) == ("level", 1, [])
    assert kw.compare(df, "x", by="g")._scene["levels"] == []


def test_round_widths_are_those_of_fit(rng):
    x = rng.normal(5000, 1500, 2000)
    widget = kw.KnuthWidget(x)
    preset = next(each for each in widget._scene["presets"] if each["key"] in ("500", "500.0"))
    widget.set_state({"_view": {"preset": preset["key"]}, "bins": preset["table"]["bins"][0]})
    assert not (widget.histogram.edges % 500).any() and abs(preset["nats"]) < 30
    np.testing.assert_array_equal(
        sent_table(preset["table"], widget.bins)[0], np.histogram(x, widget.histogram.edges)[0]
    )


def test_bqplot_draws_each_bar_between_its_own_edges(rng):
    x = rng.lognormal(3, 1.5, 1000)
    widget = kw.KnuthWidget(x)
    figure = widget.to_bqplot().histogram
    bars, line = figure.marks
    for widget.scale, widget.widths in OTHERS:
        edges, histogram = line.x.reshape(-1, 6)[:, 0], widget.histogram
        np.testing.assert_allclose(edges, histogram.edges[:-1])
        is_log = isinstance(figure.axes[0].scale, bqplot.LogScale)
        drawn = np.log10(histogram.edges) if is_log else histogram.edges
        assert np.diff(drawn) @ line.y[::6] == pytest.approx(1)
        assert (is_log, bars.visible, line.fill) == (widget.scale == "log", False, "bottom")
    widget.data = x - 20
    assert {"0", "100"} <= set(figure.axes[0].tick_labels.values())


@pytest.mark.parametrize("decimals", [1, 12])
def test_counts_that_are_kept_for_a_scene_are_numpys(rng, decimals):
    x = rng.standard_cauchy(4000).round(decimals)
    sample = HeldSample(x.copy(), None, x.min(), x.max())
    with counted_ahead(sample):
        assert len(sample.counted) > 60
        for m, counts in enumerate(sample.counted, 1):
            np.testing.assert_array_equal(counts, np.histogram(x, m)[0])
    assert not sample.counted


def test_a_note_with_a_button_asks_for_no_python(rng):
    heaped = np.r_[rng.normal(50, 15, 900).round(), 5 * rng.normal(10, 3, 900).round()]
    widgets = [
        kw.KnuthWidget(heaped, max_bins=4),
        kw.KnuthWidget(kw.datasets.flights(), "delay"),
        kw.KnuthWidget(pd.to_timedelta(heaped, unit="min")),
    ]
    notes = [each for widget in widgets for each in widget._scene["findings"] if each["remedy"]]
    assert {each["code"] for each in notes} >= {"heaped", "rounded", "at_limit", "long_tail"}
    for each in notes:
        assert not re.search("=|knuth_bins", each["message"]) and each["message"].endswith(".")


def test_angles_cover_one_turn_with_one_peak_and_no_false_spikes(rng):
    wind = np.degrees(rng.vonmises(0, 2, 2000)).round(-1)
    widget = kw.KnuthWidget(wind, period=360)
    assert np.ptp(widget.histogram.edges) == 360
    assert widget.histogram.counts[0] == np.sum(wind % 360 < widget.histogram.edges[1])
    assert "period 360" in repr(widget) and "One peak, near 0." in repr(widget)
    assert note(widget, "rounded") is None


def test_an_identifier_has_no_peaks(rng):
    batches = rng.choice(np.r_[1000:1400, 3000:3400], 500, replace=False)
    assert kw.KnuthWidget({"order_id": batches})._scene["peaks"] is None
    assert kw.KnuthWidget(batches + rng.random(500))._scene["peaks"]["sentence"].startswith("Two")


def test_bqplot_greys_the_bars_that_hold_an_extra_step(rng):
    widget = kw.KnuthWidget(rng.integers(0, 42, 5000) / 10, bins=32)
    figure = widget.to_bqplot().histogram
    has_two = np.histogram(np.arange(42) / 10, 32)[0] == 2
    assert [each == "#555555" for each in figure.marks[0].colors] == has_two.tolist()
    assert "artefacts" in figure.axes[0].label
    widget.dither = True
    assert len(figure.marks[0].colors) == 1 and "artefacts" not in figure.axes[0].label


def test_the_fit_on_screen_keeps_the_seed(faithful):
    options = {"dither": True, "seed": 11}
    shown, own = (
        kw.KnuthWidget(faithful, "waiting", **options).fit,
        kw.fit(faithful.waiting, **options),
    )
    assert len(shown.histogram("aligned").counts) == len(own.histogram("aligned").counts) == 11
