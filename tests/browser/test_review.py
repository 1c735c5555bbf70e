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
    expect(names).to_have_text(["far", "waiting", "clean", "known", "site"])
    root.get_by_role("button", name="Column", exact=True).click()
    expect(names).to_have_text(["clean", "far", "known", "site", "waiting"])
    switch(root, "Suspect only").click()
    expect(names).to_have_text(["far"])
    switch(root, "Suspect only").click()
    root.get_by_role("searchbox").fill("WAIT")
    expect(names).to_have_text(["waiting"])
    names.get_by_role("button").press("Enter")
    drag_and_dither(root)
    root.get_by_role("searchbox").fill("")
    press(root, "site")
    expect(root.get_by_role("img", name="a: 100% (272)")).to_be_visible()
    expect(root.get_by_role("slider")).to_be_hidden()
    press(root, "clean")
    press(root, "waiting")
    expect(switch(root)).not_to_be_checked()


def test_only_a_suspect_finding_is_coloured_and_marked(show, table):
    root = show(kw.review(table, ignore="known:outliers"))
    expect(root.locator(".kw-chip.kw-warning")).to_have_text(["! outliers"])
    expect(root.get_by_role("row", name="known")).to_contain_text("outliers accepted")
    marked = root.get_by_role("row", name="far").get_by_role("img", name="suspect values marked")
    assert marked.get_attribute("aria-label").startswith("Histogram of far")
    image, mark = marked.bounding_box(), marked.locator(".kw-thumb-mark").bounding_box()
    assert mark["x"] + mark["width"] == pytest.approx(image["x"] + image["width"], abs=6)
    cells = root.get_by_role("row", name="waiting").get_by_role("cell").all_inner_texts()
    assert (cells[2], cells[4]) == ("43", "96")


def test_a_finding_accepted_on_screen_stays_accepted_in_its_explorer(show, table):
    root = show(kw.review(table, ignore="known:outliers"))
    expect(root).to_contain_text("1 thing to look at")
    loud = root.locator(".kw-opened .kw-badge.kw-warning")
    press(root, "known")
    expect(root.locator(".kw-notes")).to_contain_text("Accepted: ")
    expect(loud).to_have_count(0)
    press(root, "far")
    expect(loud).to_have_count(1)
    press(root, "Accept")
    expect(loud).to_have_count(0)
    expect(root).to_contain_text("nothing suspect · 2 findings accepted")
    argument = root.locator(".kw-ignore code").inner_text()
    eval(f"kw.review(table, {argument})").check()
    press(root.locator(".kw-sentence", has_text="known"), "Undo")
    expect(root.locator(".kw-ignore code")).to_have_text('ignore=["far:outliers[900; 1 row]"]')


def test_a_page_keeps_the_sort_the_filter_and_the_open_column(show, table):
    review = kw.review(table)
    view = {"sort": "name", "descending": True, "text": "measure"}
    review.set_state({"_table_view": view, "_selected": 2})
    review.bins = 7
    root = show(review)
    expect(root.locator("tbody th").last).to_have_text("clean")
    expect(root.get_by_role("searchbox")).to_have_value("measure")
    expect(root.get_by_role("img", name="waiting with 7 bins")).to_be_visible()


def test_a_column_opens_as_a_comparison_and_fits_a_phone(show, table):
    start = "Satisfaction with the overall "
    old = table.assign(**{start + "price": table.clean, start + "speed": table.clean})
    new = old.assign(clean=old.clean * 1000, site="A")
    root = show(kw.review(new, against=old), viewport={"width": 300, "height": 900})
    expect(root.locator(".kw-sentence").first).to_contain_text("1,000 times the reference")
    expect(root.get_by_role("row", name="price")).to_contain_text("price")
    press(root, "waiting")
    large = root.locator(".kw-opened").get_by_role("img", name="reference as an outline")
    expect(large).to_be_visible()
    scrolls = "it => it.scrollWidth > it.clientWidth"
    assert not root.evaluate(scrolls) and not root.locator(".kw-table").evaluate(scrolls)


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
    with lab.notebook([cell]) as (page, kernel):
        root = page.locator(".kw")
        shown = root.get_by_role("region", name="First rows").locator("tbody tr")
        press(root, "Rows: duplicates")
        expect(shown.locator("td").first).to_have_text("4")
        press(root, "Rows: column 15")
        expect(shown).to_contain_text("heavy")
        press(root, "Rows: column 15")
        press(root, "c3")
        press(root, "Rows: outliers")
        expect(shown).to_contain_text("900")
        shown.scroll_into_view_if_needed()
        expect(shown).to_be_in_viewport()
        assert root.bounding_box()["height"] <= 400
        press(root.locator(".kw-sentence", has_text="c3"), "Accept")
        kernel.wait_for("[f.code for f in r.findings if f.accepted]", ["outliers"])
        assert page.errors == []
