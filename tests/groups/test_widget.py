import gc
import re
import weakref

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import StepPatch
from traitlets import TraitError

import knuth_widget as kw
from knuth_widget._results.verdict import evidence
from knuth_widget._scenes import page
from knuth_widget._scenes.payload.compare import GroupScene
from knuth_widget._scenes.payload.explorer import Extra
from tests.groups.naive import assert_same
from tests.widgets.state import state_size
from tests.widgets.test_payload import conforms


@pytest.fixture
def penguins():
    return kw.datasets.penguins()


@pytest.fixture
def c(penguins):
    return kw.compare(penguins, "mass", by="species")


@pytest.fixture
def ax():
    yield plt.figure().add_subplot()
    plt.close("all")


def test_the_browser_gets_pythons_counts(c):
    c.bins = 500
    assert conforms(c._scene, GroupScene) and conforms(c._extra, Extra)
    for packed, h in zip(c._extra["raw"]["series"], c.histograms.values(), strict=True):
        counts = np.frombuffer(packed["counts"]["data"], packed["counts"]["type"])
        assert counts.tolist() == h.counts.tolist()
    c.dither = True
    assert c._extra["dithered"]["bins"] == [500]


@pytest.mark.parametrize(
    "change", [{"scale": "log"}, {"widths": "variable"}, {"range": (3000, 5000)}, {"scale": "auto"}]
)
def test_setting_a_trait_is_like_passing_it(c, penguins, change):
    for name, value in change.items():
        setattr(c, name, value)
        assert getattr(c, name) == value
    assert_same(c, kw.compare(penguins, "mass", by="species", **change))


def test_the_browser_changes_the_layout_without_a_new_scene(c):
    scene = c._scene
    c.set_state({"widths": "variable", "bins": 5})
    assert c._scene is scene and c.bins == 5
    assert np.ptp(np.diff(c.histograms["Adelie"].edges)) > 100


def test_auto_says_what_it_chose(rng):
    groups = dict(enumerate(rng.lognormal(0, 2, (2, 500))))
    assert "Chose a log axis" in repr(kw.compare(groups, scale="auto", widths="auto"))
    assert kw.compare(groups)._scene["offer"]["log"]


@pytest.mark.parametrize(
    "change",
    [{"bins": 0}, {"bins": 9000}, {"scale": 2}, {"range": (5900, 7000)}, {"data": pd.DataFrame()}],
)
def test_a_refused_value_changes_nothing(c, change):
    before, scene = repr(c), c._scene
    with pytest.raises(TraitError):
        setattr(c, *next(iter(change.items())))
    assert (repr(c), c.range, c._scene) == (before, None, scene)


def test_new_data_is_drawn_in_place_and_later_changes_to_it_are_not(c, penguins):
    fewer = penguins[penguins.species != "Gentoo"].copy()
    c.data = fewer
    expected = kw.compare(fewer, "mass", by="species", range=(3000, 4000))
    fewer.loc[:, "mass"] = 0
    c.range = (3000, 4000)
    assert_same(c, expected)


@pytest.mark.parametrize(
    ("factor", "words"),
    [(1e-9, "No clear.*under 0.001"), (5, "Weak"), (50, "Strong"), (234_567, "Very.*230,000")],
)
def test_the_words_follow_the_factor(factor, words):
    said = evidence(np.log(factor))
    assert re.match(words, said)
    assert ("does not show that they are the same" in said) == (factor < 10)


@pytest.mark.parametrize(
    ("shifts", "words"),
    [
        ([0, 10], r"are 25% apart\. .*Medians: 19\.5 for a and 29\.5 for b\. .*over a million"),
        ([0, 0], r"0% apart, which could be chance\. Both have the median 19\.5\. No clear"),
        ([3000, 3000, 3020, 3000, 3001], r"group, c, is 49% apart.* from 3020 for a to 3040 for c"),
    ],
)
def test_the_verdict_leads_with_the_size_of_the_difference(shifts, words):
    groups = {"abcde"[i]: np.arange(40_000) % 40 + shift for i, shift in enumerate(shifts)}
    assert re.search(words, repr(kw.compare(groups)))


@pytest.mark.slow
@pytest.mark.parametrize("groups", [2, 32])
def test_the_state_is_small_and_holds_no_value(rng, groups):
    x = np.round(rng.lognormal(8, 2, 60_000))
    c = kw.compare(x, by=np.arange(len(x)) % groups, max_bins=750)
    c.bins = min(10_000, 24_000 // groups)
    assert state_size(c) < 780_000, "a third more once it is saved"
    secret = np.array([123.456789, *rng.uniform(0, 500, 50)])
    state = repr(kw.compare({"a": secret, "b": [0, 500]}).get_state()).encode()
    assert b"123.45" not in state


def test_a_page_holds_the_bins_on_screen(c):
    c.bins = 400
    state = page.read(c.to_html()).data["state"]
    assert state["bins"] in state["_scene"]["raw"]["tables"]["bins"]


def test_the_copied_line_gives_the_same_histograms(penguins):
    options = {"range": (3000, None), "exclude": [3500], "dither": True, "seed": 4}
    c = kw.compare(penguins, "mass", by="species", **options)
    code = c._scene["dithered"]["code"]
    assert_same(c, eval(f"{code})", {"kw": kw, "data": penguins}))


def test_a_closed_widget_is_freed(penguins):
    c = kw.compare(penguins, "mass", by="species")
    watch = weakref.ref(c)
    c.close()
    del c
    gc.collect()
    assert watch() is None


def test_a_few_groups_are_plotted_over_one_another_with_plain_names(rng, ax):
    c = kw.compare({"_a $x$": rng.normal(0, 1, 300), "$\\b$": rng.normal(2, 1, 300)})
    assert c.plot(ax) is ax
    ax.figure.canvas.draw()
    assert [t.get_text() for t in ax.get_legend().get_texts()] == [*c.histograms, "groups differ"]
    outlines = [p for p in ax.patches if isinstance(p, StepPatch) and not p.get_fill()]
    assert len({p.get_edgecolor() for p in outlines}) == 2
    for outline, h in zip(outlines, c.histograms.values(), strict=True):
        np.testing.assert_allclose(outline.get_data().values, h.density)


def test_many_groups_are_plotted_in_rows_on_one_scale(rng, ax):
    c = kw.compare({f"${i}": rng.lognormal(size=100 * i) for i in range(1, 7)}, scale="log")
    c.plot(ax, counts=True).figure.canvas.draw()
    assert [t.get_text() for t in ax.get_yticklabels()] == list(c.histograms)
    rows = [p.get_data() for p in ax.patches if not p.get_fill()]
    totals = np.array([(row.values - row.baseline).sum() for row in rows])
    np.testing.assert_allclose(totals / totals[0], range(1, 7))
    assert ax.get_xscale() == "log" and ax.get_legend() is None


def press(c, step):
    c._receive({"step": step, "revision": c._scene["revision"]}, [])


@pytest.mark.parametrize("codes", [1, 60])
def test_far_values_that_squeeze_the_picture_can_be_left_out_and_brought_back(rng, codes):
    clean = {"a": rng.normal(0, 1, 500), "b": rng.normal(1, 1, 500)}
    spoilt = clean | {"a": np.r_[clean["a"], [-99999] * codes]}
    c = kw.compare(spoilt, max_bins=30, bins=7)
    assert "-99999" in c._scene["far"]["message"] and c._scene["offer"] is None
    press(c, "leave_out")
    assert [h.counts.sum() for h in c.histograms.values()] == [500, 500]
    assert c._scene["far"] is None and c.histograms["a"].edges[0] > -5
    assert_same(c, eval(f"{c._scene['raw']['code']})", {"kw": kw, "data": spoilt}))
    c.scale = "log"
    press(c, "undo")
    assert (c.bins, c.scale, c.range, c._scene["undo"]) == (7, "linear", None, None)
    press(c, "leave_out")
    c.data = spoilt
    assert c.histograms["a"].counts.sum() == 500 + codes


def test_a_group_that_lies_apart_is_not_offered_for_leaving_out(rng):
    assert (
        kw.compare({"a": rng.normal(size=900), "b": [999, 998]}, max_bins=30)._scene["far"] is None
    )
