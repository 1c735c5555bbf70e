"""The review's table, as a reviewer uses it."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import drag_and_dither, press, switch


@pytest.fixture
def table(faithful, rng):
    far = [*rng.random(271), 900]
    return faithful[["waiting"]].assign(clean=rng.normal(size=272), far=far, known=far, site="a")


def test_it_sorts_filters_and_opens(show, table):
    root = show(kw.review(table, ignore="known:outliers"))
    names = root.get_by_role("table", name="Columns").locator("tbody th")
    expect(names).to_have_text(["far", "waiting", "clean", "known"])
    root.get_by_role("button", name="Column", exact=True).click()
    expect(names).to_have_text(["clean", "far", "known", "waiting"])
    switch(root, "Suspect only").click()
    expect(names).to_have_text(["far"])
    switch(root, "Suspect only").click()
    root.get_by_role("searchbox").fill("WAIT round")
    expect(names).to_have_text(["waiting"])
    names.get_by_role("button").press("Enter")
    drag_and_dither(root)
    expect(root).to_contain_text("Skipped “site”: It is text.")


def test_only_a_suspect_finding_is_coloured_and_marked(show, table):
    root = show(kw.review(table, ignore="known:outliers"))
    expect(root.locator(".kw-chip.kw-warning")).to_have_text(["! outliers"])
    expect(root.get_by_role("row", name="known")).to_contain_text("outliers accepted")
    marked = root.get_by_role("img", name="suspect values marked")
    assert marked.get_attribute("aria-label").startswith("Histogram of far")
    image, mark = marked.bounding_box(), marked.locator(".kw-thumb-mark").bounding_box()
    assert mark["x"] + mark["width"] == pytest.approx(image["x"] + image["width"], abs=6)
    cells = root.get_by_role("row", name="waiting").get_by_role("cell").all_inner_texts()
    assert (cells[3], cells[5]) == ("43", "96")


def test_it_says_how_many_rows_lie_below(show, rng):
    root = show(kw.review(pd.DataFrame(rng.random((30, 18)) + np.arange(18))))
    below, last = (
        root.get_by_role("button", name="more columns below"),
        root.locator("tbody th").last,
    )
    expect(below).to_have_text("4 more columns below ↓")
    expect(last).not_to_be_in_viewport()
    press(root, "more columns below")
    expect(last).to_be_in_viewport()
    expect(below).to_be_hidden()
