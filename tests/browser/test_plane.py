"""The explorer of two columns."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import press, slider, switch
from tests.browser.test_true_pictures import PHONE


def heat_map(root):
    return root.get_by_role("img", name="Heat map")


def expect_shape(root, across, up):
    expect(heat_map(root)).to_have_accessible_name(re.compile(f" in {across} × {up} bins"))


def type_bins(root, name, value):
    box = root.get_by_role("spinbutton", name=name)
    box.fill(str(value))
    box.press("Enter")


@pytest.fixture
def survey(rng):
    x = np.where(np.arange(3000) < 30, -999, rng.normal(size=3000))
    return pd.DataFrame({"x": x, "rating": rng.integers(1, 6, 3000)})


def test_a_rating_has_a_row_for_each_level_and_best_brings_them_back(show, survey):
    widget = kw.KnuthWidget2D(survey, exclude=[-999], max_bins=20)
    root, across = show(widget), widget.bins[0]
    expect_shape(root, across, 5)
    expect(root).to_contain_text("30 excluded")
    upright = heat_map(root).locator("g:has(> .kw-axis)").nth(1)
    assert upright.locator("text").all_text_contents() == list("12345")
    expect(root.locator(".kw-stripes")).to_have_count(0)
    expect(switch(root)).to_be_hidden()
    heat_map(root).press("ArrowRight")
    expect(root.locator(".kw-tip").first).to_contain_text("rating 1density")

    type_bins(root, "up", 4)
    expect_shape(root, across, 3)
    expect(root).to_contain_text(f"not {across} × 4: the bins of rating hold whole steps")
    expect(root.locator(".kw-stripes > *")).to_have_count(1)
    press(root, "Best")
    expect_shape(root, across, 5)
    expect(root.locator(".kw-instead")).to_be_hidden()


def test_false_columns_are_marked_until_dither_and_undoing_it_brings_them_back(show, rng):
    points = np.column_stack([np.round(rng.uniform(0, 3, 20_000), 1), rng.normal(size=20_000)])
    widget = kw.KnuthWidget2D(points, bins=(25, 4), max_bins=8)
    root, columns = show(widget), widget.histogram.counts.sum(axis=1)
    marks, drawing = root.locator(".kw-stripes > *"), heat_map(root).inner_html()
    assert marks.count() >= (columns > 1.7 * np.median(columns)).sum() > 3
    expect(heat_map(root)).to_contain_text("artefact of rounding")
    switch(root).click()
    expect(marks).to_have_count(0)
    switch(root).click()
    assert heat_map(root).inner_html() == drawing


def test_a_page_says_when_it_lacks_the_shape_that_was_typed(show, faithful):
    root = show(kw.KnuthWidget2D(faithful, max_bins=9))
    type_bins(root, "across", 30)
    expect(root.locator(".kw-instead")).to_have_text(
        re.compile(r"Showing 9 × (\d), not 30 × \1: without Python")
    )
    type_bins(root, "across", 4)
    expect(slider(root, "Bins across")).to_have_value("4")
    expect(root.locator(".kw-instead")).to_be_hidden()


def test_on_a_phone_a_finger_scrolls_past_the_posterior_and_long_names_stay_apart(show, faithful):
    table = faithful.add_prefix("Minutes measured at the Old Faithful geyser, for ")
    widget = kw.KnuthWidget2D(table, max_bins=9, bins=(2, 2))
    root = show(widget, **PHONE)
    posterior = root.get_by_role("img", name="Log posterior")
    for drawing in (heat_map(root), posterior):
        expect(drawing).to_contain_text(re.compile("…eruptions.*…waiting"))
    posterior.scroll_into_view_if_needed()
    box, top = posterior.bounding_box(), root.page.evaluate("scrollY")
    fingers = root.page.context.new_cdp_session(root.page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 3, "touchEnd"]):
        point = {"x": box["x"] + 150, "y": box["y"] + 100 + 30 * step}
        points = [] if kind == "touchEnd" else [point]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    root.page.wait_for_function(f"scrollY < {top}")
    expect_shape(root, 2, 2)
    posterior.tap()
    expect(slider(root, "Bins up")).to_have_value("5")
