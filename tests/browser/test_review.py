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
    expect(below).to_be_visible()
    count = int(below.inner_text().split()[0])
    expect(root.locator("tbody tr").nth(17 - count)).to_be_in_viewport(ratio=0.5)
    expect(root.locator("tbody tr").nth(18 - count)).not_to_be_in_viewport(ratio=0.5)
    expect(last).not_to_be_in_viewport()
    press(root, "more columns below")
    expect(last).to_be_in_viewport()
    expect(below).to_be_hidden()


def test_rows_come_from_the_kernel_and_a_short_host_scrolls(lab):
    cell = """import knuth_widget as kw, numpy as np, pandas as pd
df = pd.DataFrame(np.random.default_rng(0).random((300, 14))).add_prefix("c")
df.loc[7, "c3"], df["kg"] = 900, [*range(299), "heavy"]
r = kw.review(df.iloc[[*range(300), 4]]); r.layout.height = "400px"; r"""
    with lab.notebook([cell]) as (page, _):
        root = page.locator(".kw")
        shown = root.get_by_role("region", name="First rows").locator("tbody tr")
        press(root, "Rows: duplicates")
        expect(shown.locator("td").first).to_have_text("300")
        press(root, "Rows: column 15")
        expect(shown).to_contain_text("heavy")
        press(root, "Rows: column 15")
        press(root, "c3")
        press(root, "Rows: outliers")
        expect(shown).to_contain_text("900")
        shown.scroll_into_view_if_needed()
        expect(shown).to_be_in_viewport()
        assert root.bounding_box()["height"] <= 400
        assert page.errors == []
