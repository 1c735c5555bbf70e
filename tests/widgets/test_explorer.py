import gc
import tracemalloc
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from ipywidgets.widgets.widget import _instances
from scipy import stats
from traitlets import TraitError

import knuth_widget as kw
from tests.reference import assert_same_fit, codes
from tests.widgets.state import click, sent_table, state_size


@pytest.fixture
def widget(faithful):
    return kw.KnuthWidget(faithful, "waiting")


def test_fit_and_histogram_follow_the_traits(widget, faithful):
    assert (widget.bins, widget.dither, widget.seed, widget.round_to) == (9, False, 0, None)
    widget.bins, widget.dither, widget.seed = np.int64(20), True, 3
    expected = kw.fit(faithful, "waiting", dither=True, seed=3)
    assert_same_fit(widget.fit, expected)
    np.testing.assert_array_equal(widget.histogram.counts, expected.histogram(20).counts)
    assert widget.bins == 20


def test_the_browser_gets_pythons_numbers_for_every_place_on_the_slider(widget):
    for name in ("raw", "dithered"):
        widget.dither = name == "dithered"
        variant = widget._scene[name]
        assert variant["tables"]["bins"] == list(range(1, 160))
        curve = np.frombuffer(variant["curve"], "<f4") + variant["peak"]
        np.testing.assert_allclose(curve[:33], widget.fit.log_posterior, atol=1e-4)
        np.testing.assert_allclose(variant["tables"]["log_posterior"], curve, atol=1e-3)
        for bins in (2, 9, 159):
            expected = widget.fit.histogram(bins)
            sent = sent_table(variant["tables"], bins)
            np.testing.assert_allclose(
                sent, [expected.counts, expected.density, expected.std], 1e-4
            )


def test_the_gain_in_fit_is_the_likelihood_ratio(widget):
    counts, tables = widget.histogram.counts, widget._scene["raw"]["tables"]
    likelihoods = stats.multinomial.logpmf(counts, 272, [counts / 272, np.full(9, 1 / 9)])
    assert tables["gain"][8] == pytest.approx(likelihoods[0] - likelihoods[1], abs=0.01)
    assert tables["log_posterior"][8] == pytest.approx(36.93, abs=0.02)


def test_any_other_number_of_bins_is_answered(widget):
    assert widget._extra is None
    widget.bins = 700
    np.testing.assert_array_equal(sent_table(widget._extra["raw"], 700)[0], widget.histogram.counts)
    widget.seed = 1
    assert widget._extra["revision"] == widget._scene["revision"]
    assert widget._extra["dithered"]["bins"] == [700]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("bins", bad) for bad in (0, -3, 2.5, "9", None, True, 10**9)),
        *(("dither", bad) for bad in ("yes", None, 2)),
        *(("seed", bad) for bad in (-1, 1.5, None, 2**60)),
        *(("round_to", bad) for bad in (0, -1, np.nan, "1", 5e-324)),
        *(("scale", bad) for bad in ("symlog", None, True)),
        *(("widths", bad) for bad in ("uneven", 3)),
        *(("range", bad) for bad in ((5, 1), 7, "ab", (500, 600), (0, np.inf))),
        *(("selection", bad) for bad in ((5, 1), 7, ("a", "b"), (np.nan, 1))),
        ("guess", "yes"),
        *(("data", bad) for bad in ([], ["a"], None, pd.DataFrame({"other": [1]}))),
    ],
)
def test_an_invalid_value_changes_nothing(widget, name, value):
    before, data = widget.get_state(), widget.data
    with pytest.raises(TraitError):
        setattr(widget, name, value)
    assert widget.get_state() == before
    assert widget.data is data and widget.fit.n == 272


def test_traits_can_be_linked_and_observed(widget, rng):
    slider, seen = ipywidgets.IntSlider(min=1), []
    ipywidgets.link((widget, "bins"), (slider, "value"))
    widget.observe(lambda change: seen.append((change.name, widget.fit.n)), ["bins", "data"])
    slider.value = 30
    widget.data = rng.random(1000)
    assert seen == [("bins", 272), ("bins", 1000), ("data", 1000)]
    assert slider.value == widget.fit.best == 1


def test_new_data_keeps_the_column_and_the_options(faithful):
    widget = kw.KnuthWidget(faithful, "waiting", max_bins=20)
    widget.data = faithful.iloc[:200]
    assert (widget.fit.n, widget.fit.max_bins, widget._scene["name"]) == (200, 20, "waiting")
    widget.data = faithful.eruptions
    assert widget._scene["name"] == "eruptions"
    widget.data = faithful
    assert widget._scene["name"] == "waiting"


def test_rounding_a_copy_can_be_undone(rng):
    x = rng.normal(size=1000)
    widget = kw.KnuthWidget(x, bins=30)
    assert widget._scene["dithered"] is None and 0.1 in widget._scene["round_steps"]
    widget.round_to = 0.1
    assert_same_fit(widget.fit, kw.fit(np.round(x, 1)))
    assert (widget.bins, widget._scene["copy_note"]) == (30, "copy rounded to 0.1")
    assert widget.data is x and widget._scene["dithered"] is not None
    widget.round_to = None
    assert_same_fit(widget.fit, kw.fit(x))


def test_remedies_apply_in_turn_and_can_be_undone(rng):
    widget = kw.KnuthWidget(np.r_[rng.exponential(size=1000), [-999] * 200], max_bins=4)
    stale = widget._scene["revision"]
    click(widget, remedy="point_mass")
    assert (widget.fit.n, codes(widget.fit, "warning")) == (1000, ["at_limit"])
    click(widget, remedy="at_limit")
    assert (widget.fit.max_bins, codes(widget.fit, "warning")) == (50, [])
    assert widget.bins == widget.fit.best
    click(widget, step="undo", revision=stale)
    assert widget.fit.max_bins == 50
    click(widget, step="undo")
    click(widget, step="undo")
    assert (widget.fit.n, widget.fit.max_bins, widget._scene["undo"]) == (1200, 4, None)


def test_the_aligned_bins_are_those_of_knuth_bins(widget, faithful):
    edges = kw.knuth_bins(faithful.waiting)
    widget.set_state({"_view": {"preset": "aligned"}, "bins": len(edges) - 1})
    np.testing.assert_array_equal(widget.histogram.edges, edges)
    np.testing.assert_array_equal(widget.histogram.counts, np.histogram(faithful.waiting, edges)[0])
    widget.bins = 5
    assert len(widget.histogram.counts) == 5


@pytest.mark.parametrize(
    ("column", "options", "remedy"),
    [
        ("x", {"seed": 4, "max_bins": np.int64(25), "range": np.array([-1, 2])}, None),
        ("x", {"round_to": 0.2, "weights": "w"}, None),
        ("far", {}, "outliers"),
        ("when", {"resolution": np.timedelta64(2, "h")}, "outliers"),
        ("long", {"range": (np.timedelta64(5, "h"), None)}, "outliers"),
    ],
)
def test_the_copied_line_reproduces_the_fit(rng, column, options, remedy):
    df = pd.DataFrame({"x": rng.normal(size=500), "w": rng.integers(1, 4, 500)})
    df["far"] = [*df.x[1:], 1e4]
    df["long"] = pd.to_timedelta(np.round(df.far * 9 + 40), "h")
    df["when"] = pd.Timestamp("2024-01-01", tz="Europe/Paris") + df.long
    widget = kw.KnuthWidget(df, column, dither=True, **options)
    if remedy:
        click(widget, remedy=remedy)
        assert widget.fit.n < 500
    code = (widget._scene["dithered"] or widget._scene["raw"])["code"]
    assert_same_fit(eval(code, {"kw": kw, "np": np, "df": df}), widget.fit)


@pytest.mark.parametrize("pdf", [stats.norm(), stats.norm.pdf, lambda x: float(stats.norm.pdf(x))])
def test_a_true_density_is_evaluated_in_python(rng, pdf):
    trace = kw.KnuthWidget(rng.normal(size=200), pdf=pdf)._scene["pdf"]
    density = np.frombuffer(trace["density"], "<f4")
    places = np.linspace(trace["lo"], trace["hi"], len(density))
    np.testing.assert_allclose(density, stats.norm.pdf(places), rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"range": (0, 2)}, stats.truncnorm(0, 2).pdf),
        ({"period": 5}, lambda x: sum(stats.norm.pdf(x + 5 * k) for k in range(-3, 3))),
    ],
)
def test_a_model_is_cut_off_and_wrapped_as_the_values_are(rng, options, expected):
    scene = kw.KnuthWidget(rng.normal(size=200), pdf=stats.norm(), **options)._scene
    density = np.frombuffer(scene["pdf"]["density"], "<f4")
    places = np.linspace(scene["pdf"]["lo"], scene["pdf"]["hi"], len(density))
    np.testing.assert_allclose(density, expected(places), rtol=2e-3)
    assert scene["pdf_name"] == "model"


@pytest.mark.parametrize("pdf", [3, lambda x: -x, lambda x: [1, 2]])
def test_a_bad_density_is_refused(pdf):
    with pytest.raises((TypeError, ValueError), match="pdf"):
        kw.KnuthWidget([1, 2, 4], pdf=pdf)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (lambda rng: rng.normal(size=1_000_000).round(2), {}),
        (lambda rng: rng.standard_cauchy(100_000).round(3), {}),
        (lambda rng: np.arange(20_000) ** 2, {"max_bins": 4000, "weights": np.full(20_000, 10**7)}),
    ],
)
def test_the_state_is_under_a_megabyte(rng, draw, options):
    widget = kw.KnuthWidget(draw(rng), **options)
    widget.bins = 9999
    assert state_size(widget) < 1_000_000
    assert len(widget._esm) + len(widget._css) < 130_000


def test_the_text_summary_stands_in_for_the_widget(widget):
    text = widget._repr_mimebundle_()[0]["text/plain"]
    assert text == repr(widget)
    assert text.startswith("waiting: 272 values · step 1\nBest: 9 bins")
    assert "warning: Values are rounded to 1." in text


@pytest.mark.slow
def test_closed_widgets_leave_nothing_behind(rng):
    def cycle(times):
        for _ in range(times):
            widget = kw.KnuthWidget(rng.integers(0, 12, 20_000))
            gone = weakref.ref(widget)
            widget.close()
        del widget
        gc.collect()
        assert gone() is None

    cycle(3)
    open_before = len(_instances)
    tracemalloc.start()
    cycle(200)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(_instances) == open_before
    assert kept < 500_000


def test_held_changes_end_where_they_were_set(widget, rng):
    with widget.hold_trait_notifications():
        widget.data = rng.random(500)
        widget.bins = 30
    assert (widget.fit.n, widget.bins) == (500, 30)


def test_a_rounded_copy_is_named_and_does_not_outlive_its_scale(rng):
    x = rng.normal(size=1000)
    widget = kw.KnuthWidget(x, round_to=0.5)
    assert "copy rounded to 0.5" in repr(widget)
    widget.data = x / 1000
    assert (widget.round_to, codes(widget.fit)) == (None, [])


@pytest.mark.parametrize("order", [1, -1])
def test_options_and_data_that_are_set_together_all_hold(widget, rng, order):
    x = rng.lognormal(4, 1, 500)
    changes = [("round_to", 5), ("scale", "log"), ("range", (1, 400)), ("data", x)]
    with widget.hold_trait_notifications():
        for name, value in changes[::order]:
            setattr(widget, name, value)
    assert (widget.round_to, widget.scale, widget.range) == (5, "log", (1, 400))
    assert_same_fit(widget.fit, kw.fit(np.round(x / 5) * 5, scale="log", range=(1, 400)))


def test_a_guess_starts_elsewhere_and_gives_nothing_away(faithful, rng):
    for values in (faithful.waiting, rng.random(50), rng.normal(size=40)):
        widget = kw.KnuthWidget(values, guess=True)
        assert max(widget.bins, widget.fit.best) >= 2.5 * min(widget.bins, widget.fit.best)
        assert "Best" not in repr(widget)
        widget.guess, widget.bins = False, widget.fit.best
        assert "Best" in repr(widget)
        widget.guess = True
        assert widget.bins != widget.fit.best
