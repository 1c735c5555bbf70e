"""A file's review as a tab of JupyterLab and of Notebook 7, from the installed wheel."""

import gzip
import os

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from scripts.hosts import command
from tests.browser.gestures import drag, drag_and_dither, expect_drawn, press
from tests.browser.review_tabs import (
    expect_no_code,
    listed,
    names_in,
    open_column,
    open_with_review,
    review_against,
    tab_of,
    wait_for_workers,
)
from tests.browser.test_accessibility import serious_violations

pytestmark = pytest.mark.install
# Another extension, which starts after ours.
ADD_VIEWER = """() => {
  const [name, types] = ["Stata", ["stata"]];
  jupyterapp.docRegistry.addFileType({ name: "stata", extensions: [".dta"] });
  jupyterapp.docRegistry.addWidgetFactory({ name, fileTypes: types, defaultFor: types });
}"""
NOTE_CHANGES = """() => {
  window.changes = [];
  jupyterapp.serviceManager.contents.fileChanged.connect((_, { type }) => changes.push(type));
}"""
NO_VIEWER = "parquet feather xlsx XLS xlsb ods dta sav por sas7bdat xpt csv.gz"


def test_it_is_live_follows_the_theme_and_leaves_the_file_alone(browse, folder, faithful):
    file = folder / "geyser.csv"
    faithful.to_csv(file, index=False)
    before, page, fetched = file.read_bytes(), browse(), []
    page.on("request", lambda request: "geyser.csv" in request.url and fetched.append(request.url))
    open_with_review(page, "geyser.csv")
    tab = tab_of(page)
    open_column(tab, "waiting")
    expect_drawn(tab, 9)
    drag(tab.get_by_role("img", name="waiting with 9 bins"), 0.62, 0.82)
    expect(tab).to_contain_text("73 to 90: 153 values")
    press(tab, "Rows: selection")
    expect(tab.get_by_role("region", name="First rows").locator("tbody tr")).to_have_count(10)
    press(tab, "Zoom")
    expect(tab.locator(".kw-header")).to_contain_text("153 values")
    press(tab, "Back")
    expect_drawn(tab, 9)
    drag_and_dither(tab)

    press(tab, "Reading options")
    assert serious_violations(tab) == []
    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(tab.locator(".kw")).to_have_attribute("data-theme", "dark")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    assert serious_violations(tab) == []
    command(page, "apputils:change-theme", theme="JupyterLab Light")

    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    assert (file.read_bytes(), names_in(folder)) == (before, ["geyser.csv"])
    assert [url for url in fetched if "/api/contents/" in url and "content=0" in url]
    assert [url for url in fetched if "/files/" in url or "content=1" in url] == []

    (worker,) = wait_for_workers(1)
    worker.kill()
    expect(tab).to_contain_text("The review has stopped")
    expect(tab.get_by_role("button", name="Save page")).to_be_disabled()
    expect(tab.get_by_role("button", name="Refresh")).to_be_visible()
    expect(tab.locator(".kw.kw-gone")).to_be_visible()
    open_column(tab, "eruptions")
    expect(tab).to_contain_text("Press Refresh to open it")
    expect_no_code(tab)

    viewers = "name => jupyterapp.docRegistry.preferredWidgetFactories(name).map(f => f.name)"
    for name in ("a.csv", "a.tsv", "a.json", "a.txt", "a.jsonl", "a.dat", "a.zip", "a.tar.gz"):
        assert "Review" in page.evaluate(viewers, name)[1:], name
    for ending in NO_VIEWER.split():
        assert page.evaluate(viewers, f"a.b.{ending}")[0] == "Review", ending
    for name in ("a.ipynb", "a.py", "a.png"):
        assert "Review" not in page.evaluate(viewers, name), name
    page.evaluate(ADD_VIEWER)
    assert page.evaluate(viewers, "a.dta") == ["Stata", "Editor", "Review"]


def test_options_mend_a_refusal_and_outlast_a_change_and_a_reload(browse, folder):
    file = folder / "it's.csv"
    file.write_text("3,6\n2,5\n1,7\n9,9\n")
    page = browse()
    open_with_review(page, file.name)
    tab = tab_of(page)
    expect(tab.get_by_role("alert")).to_contain_text("choose Decimal mark")
    expect(tab.get_by_label("Sheet")).to_be_hidden()
    tab.get_by_label("Missing marks").fill("9,9, n.d.")
    press(tab, "Decimal mark “,”")
    expect(tab.locator(".kw")).to_contain_text("3.6")
    expect(tab.locator(".kw")).not_to_contain_text("9.9")
    expect(tab.get_by_role("alert")).to_be_hidden()

    tab.get_by_label("Encoding").fill("klingon")
    tab.get_by_label("Encoding").press("Enter")
    expect(tab.get_by_role("alert")).to_contain_text("'klingon' is unknown")
    expect(tab.locator(".kw")).to_contain_text("3.6")

    file.write_text("# A title\nkg\n3,6\n2,5\n1,7\n9,9\n4,4\n")
    expect(tab).to_contain_text("it's.csv has changed")
    press(tab, "Refresh")
    expect(tab.locator(".kw")).to_contain_text("4.4")
    expect(tab.get_by_text("A title")).to_be_visible()
    wait_for_workers(1)

    page.evaluate(NOTE_CHANGES)
    press(tab, "Save page")
    expect(tab).to_contain_text("Saved it's-review.html")
    # Each makes the file browser list the folder, which fails if the draft is renamed meanwhile.
    assert page.evaluate("changes") == ["rename"]
    assert "knuth-data" in (folder / "it's-review.html").read_text()
    assert page.url.endswith(f"/tree/{folder.name}")
    page.reload()
    expect(tab.locator(".kw")).to_contain_text("4.4")
    wait_for_workers(1)


@pytest.fixture
def deliveries(folder, faithful):
    """In June's second sheet the waits are in seconds. By name, June would come first."""
    for name, factor in (("may.xlsx", 1), ("june.xlsx", 60)):
        with pd.ExcelWriter(folder / name) as book:
            faithful.to_excel(book, sheet_name="North", index=False)
            spoilt = faithful.assign(waiting=faithful.waiting * factor)
            spoilt.to_excel(book, sheet_name="South", index=False)
    os.utime(folder / "may.xlsx", (1e9, 1e9))
    return "may.xlsx", "june.xlsx"


def test_the_notebook_has_the_reference_the_options_and_what_was_accepted(
    browse, folder, deliveries, monkeypatch
):
    (folder / "june-review.ipynb").write_text("mine")
    page = browse()
    review_against(page, *deliveries)
    tab = tab_of(page)
    press(tab, "Reading options")
    tab.get_by_label("Sheet").select_option("South")
    press(tab, "Read again")
    expect(tab.locator(".kw")).to_contain_text("rescaled")
    press(tab, "Accept")
    press(tab, "Read again")
    press(tab, "Continue in a notebook")
    expect(page.locator(".jp-Notebook:visible")).to_contain_text("kw.review(")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")

    assert (folder / "june-review.ipynb").read_text() == "mine"
    assert not [name for name in names_in(folder) if name.lower().startswith("untitled")]
    notebook = nbformat.read(folder / "june-review-2.ipynb", as_version=4)
    nbformat.validate(notebook)
    monkeypatch.chdir(folder)
    exec(notebook.cells[0].source, names := {})
    same = kw.review("june.xlsx", against="may.xlsx", sheet="South", ignore="waiting:rescaled")
    assert names["review"].findings == same.findings
    assert [each.code for each in same.findings if each.accepted] == ["rescaled"]


def test_notebook_7_opens_it_in_a_page_of_its_own(installed_jupyter, folder, deliveries, page):
    page.goto(f"{installed_jupyter.address}/tree/{folder.name}?token={installed_jupyter.token}")
    with page.context.expect_page() as opened:
        review_against(page, *deliveries, ["Control"])  # Here a plain click opens the file.
    tab = tab_of(opened.value)
    expect(tab.locator(".kw")).to_contain_text("against may.xlsx")
    open_column(tab, "waiting")
    expect_drawn(tab, 9)
    wait_for_workers(1)
    opened.value.close()
    wait_for_workers(0)


def test_a_long_read_shows_progress_and_can_be_cancelled(browse, folder, rng):
    rows = "".join(f'"{x:.2f} kg";1{i % 9}.01.2024\n' for i, x in enumerate(rng.random(10_000)))
    (folder / "long.csv.gz").write_bytes(gzip.compress(rows.encode()) * 600)
    page = browse()
    listed(page, "long.csv.gz").dblclick()
    tab = tab_of(page)
    expect(tab.locator("progress[value]")).to_be_visible()
    (worker,) = wait_for_workers(1)
    worker.suspend()
    listing = page.evaluate("path => jupyterapp.serviceManager.contents.get(path)", folder.name)
    assert [each["name"] for each in listing["content"]] == ["long.csv.gz"]
    press(tab, "Cancel")
    expect(tab).to_contain_text("cancelled")
    wait_for_workers(0)
