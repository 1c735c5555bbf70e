"""A tab reads, saves and records only what its user may, by the folder and by the authorizer."""

import json

import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import press
from tests.browser.hosts.test_review_route import answer, connect
from tests.browser.review_tabs import (
    choose,
    expect_no_code,
    listed,
    names_in,
    press_and_wait,
    tab_of,
)

pytestmark = pytest.mark.install


@pytest.fixture
def feed(folder, faithful):
    """A history with May in it, and a June whose waits are in seconds."""
    faithful.to_csv(folder / "may.csv", index=False)
    faithful.assign(waiting=faithful.waiting * 60).to_csv(folder / "june.csv", index=False)
    kw.review(folder / "may.csv", history=folder / "feed").record()
    return folder / "feed"


def record(tab, reason):
    press(tab, "Record…")
    tab.get_by_label("Why is this delivery all right?").fill(reason)
    tab.get_by_role("button", name="Record", exact=True).click()


def expect_downloads_alone(tab, folder):
    before = names_in(folder)
    for label, name in (("Save page", "june-review.html"), ("Continue", "june-review.ipynb")):
        press(tab, label)
        expect(tab).to_contain_text("was not saved. You may not write in this folder.")
        with tab.page.expect_download() as offered:
            press(tab, "Download")
        assert offered.value.suggested_filename == name
        assert "june.csv" in offered.value.path().read_text()
        press(tab, "Dismiss")
    assert names_in(folder) == before


def test_a_delivery_is_recorded_only_by_one_who_may_write(browse, folder, feed):
    page = browse()
    listed(page, "june.csv").click()
    listed(page, "feed").click(modifiers=["Control"])
    listed(page, "feed").click(button="right")
    choose(page, "Review against the history feed")
    tab = tab_of(page)
    expect(tab.locator(".kw")).to_contain_text("60 times the reference")
    expect_no_code(tab)
    records = names_in(feed)

    for each in (folder, feed):
        each.chmod(0o555)
    try:
        expect_downloads_alone(tab, folder)
        record(tab, "in seconds now")
        expect(tab).to_contain_text("It was not recorded. You may not write")
    finally:
        for each in (folder, feed):
            each.chmod(0o755)

    page.context.add_cookies(
        [{"name": "role", "value": "viewer", "url": page.url.split("/user")[0]}]
    )
    try:
        press_and_wait(tab, "Review without the reference")
        press(tab, "Review against…")
        dialog = page.locator(".jp-Dialog")
        dialog.get_by_text("feed", exact=True).click()
        press(dialog, "Select")
        expect(tab.locator(".kw")).to_contain_text("60 times the reference")
        expect_downloads_alone(tab, folder)
        record(tab, "in seconds now")
        expect(tab).to_contain_text("You may not write in the history's folder")
    finally:
        page.context.clear_cookies(name="role")
    assert names_in(feed) == records

    # A socket has the rights of whoever opened it.
    press(tab, "Reading options")
    press_and_wait(tab, "Read again")
    record(tab, "in seconds now")
    expect(tab).to_contain_text("Recorded in feed")
    assert json.loads(max(feed.iterdir()).read_text())["reason"] == "in seconds now"


def test_a_history_is_read_and_written_only_where_the_contents_api_would(
    installed_jupyter, folder, feed
):
    def job(history):
        return {"path": f"{folder.name}/may.csv", "against": [], "options": {}, "history": history}

    for name in (".hidden", "payroll", "archive", "mixed"):
        (folder / name).mkdir()
    (folder / "mixed" / "payroll.json").write_bytes(max(feed.iterdir()).read_bytes())
    closed = [f"{folder.name}/{each}" for each in (".hidden", "payroll", "mixed", "may.csv", "no")]
    for history in [*closed, "..", f"{folder.name}/../..", str(feed), "", None]:
        with connect(installed_jupyter) as socket:
            assert "may not read" in answer(socket, **job(history))["reason"], history
    with connect(installed_jupyter) as socket:
        assert answer(socket, **job(f"{folder.name}/archive"))["kind"] == "answer"
        assert "may not write" in answer(socket, kind="record", reason="why", id=1)["reason"]
    assert names_in(folder / "archive") == []
