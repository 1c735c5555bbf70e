"""The tab is for people who write no code: each remedy is a button, and no choice is lost."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from scripts.hosts import command
from tests.browser.gestures import press
from tests.browser.review_tabs import (
    expect_no_code,
    listed,
    open_column,
    open_with_review,
    press_and_wait,
    review_against,
    tab_of,
    wait_for_workers,
)

pytestmark = pytest.mark.install
# As real-time collaboration has it: the server's own files, under another name.
ADD_DRIVE = """([name, folder]) => {
  const { contents } = jupyterapp.serviceManager;
  const drive = new contents._defaultDrive.constructor({ name });
  const get = drive.get.bind(drive);
  drive.get = (path, options) => get(folder + path, options);
  contents.addDrive(drive);
}"""


def orders(far=900, errors=1):
    rows = [
        f"{1 + i % 12:02}/{1 + i // 12:02}/2024,{5 + i * 37 % 101 / 10},{1000 + i * 7 % 90}"
        for i in range(120)
    ]
    rows[30 : 30 + errors] = [f"07/{3 + i:02}/2024,error,1001" for i in range(errors)]
    rows[60] = f"01/06/2024,{far},1002"
    return "Orders of the year\n\nday,kg,shop\n" + "\n".join(rows) + "\n"


def test_each_remedy_is_a_button_and_refresh_keeps_the_place(browse, folder):
    file = folder / "orders.csv"
    file.write_text(orders())
    page = browse()
    open_with_review(page, file.name)
    tab = tab_of(page)
    table = tab.get_by_role("table", name="Columns")
    open_column(tab, "day")
    expect_no_code(tab)
    press(tab, "Header line…")
    expect(tab.get_by_label("Header line")).to_be_focused()
    tab.get_by_label("Keep as typed").select_option("shop")
    press_and_wait(tab, "Dates “Day first”")
    expect(table.get_by_role("row", name="day")).to_contain_text("2024-10-12")
    expect(table.get_by_role("row", name="shop")).to_contain_text("labels")

    press(tab.locator(".kw-things .kw-sentence[data-code=outliers]"), "Accept")
    press(table, "Kind")
    tab.get_by_role("searchbox").fill("measure")
    open_column(tab, "kg")
    expect(tab.get_by_role("slider", name="Bins")).to_be_visible()
    expect_no_code(tab)
    press(tab, "Save faults")
    expect(tab).to_contain_text("Saved orders-faults.csv")
    faults = pd.read_csv(folder / "orders-faults.csv")
    assert faults[["line", "column", "value"]].values.tolist() == [[34, "kg", "error"]]
    press(tab.locator(".kw-opened .kw-sentence[data-code=unreadable]"), "Rows")
    cells = tab.get_by_role("region", name="First rows").get_by_role("cell")
    expect(cells).to_have_text(["30", "34", "error", "07/03/2024", "1001"])

    # What was accepted covers the same fault in one more row, and not a far worse value.
    press(tab.locator(".kw-things .kw-sentence[data-code=unreadable]"), "Accept")
    file.write_text(orders(far=90_000, errors=2))
    press_and_wait(tab, "Refresh")
    expect(tab.locator(".kw-header")).to_contain_text("kg · 118 values")
    expect(table.locator("tbody th")).to_have_text(["kg"])
    expect(table.get_by_role("columnheader", name="Kind")).to_have_attribute(
        "aria-sort", "ascending"
    )
    expect(table.locator(".kw-chip")).to_have_text(["! outliers", "✓ unreadable accepted"])

    press(tab, "Do not keep shop as typed")
    tab.get_by_label("Dates").select_option("mdy")
    tab.evaluate("""tab => {
      tab.querySelector(".kw-lab-options").requestSubmit();
      tab.querySelector("[data-tone=busy] button").click();
    }""")
    expect(tab.get_by_label("Dates")).to_have_value("dmy")
    expect(tab.get_by_role("button", name="Do not keep shop as typed")).to_be_visible()
    wait_for_workers(1)


def test_sheets_named_by_month_are_compared_either_way(browse, folder, faithful):
    for month, factor in (("Jan", 1), ("Feb", 60)):
        book = io.BytesIO()
        with pd.ExcelWriter(book) as sheets:
            faithful.head(9).add_prefix("mean ").to_excel(sheets, sheet_name="Summary", index=False)
            spoilt = faithful.assign(waiting=faithful.waiting * factor)
            spoilt.to_excel(sheets, sheet_name=month, index=False)
        (folder / f"{month.lower()}.xlsx").write_bytes(book.getvalue())
    page = browse()
    review_against(page, "jan.xlsx", "feb.xlsx")
    tab = tab_of(page)
    press(tab, "Sheet…")
    tab.get_by_label("Sheet", exact=True).select_option("Feb")
    press(tab, "Read again")
    expect(tab.get_by_role("alert")).to_contain_text("'jan.xlsx' holds several tables")
    expect_no_code(tab)
    tab.get_by_label("Reference table").select_option("Jan")
    press(tab, "Read again")
    expect(tab.locator(".kw")).to_contain_text("60 times the reference")

    press(tab, "Swap")
    expect(tab.locator(".kw")).to_contain_text("jan.xlsx · 272 rows · 2 columns · against feb.xlsx")
    expect(tab.locator(".kw-chip.kw-warning")).to_have_text(["! rescaled"])
    expect(page.locator(".kw-lab")).to_have_count(1)
    expect(listed(page, "feb.xlsx")).to_be_visible()


def test_a_drive_is_read_only_if_it_is_the_servers_disk(browse, folder):
    (folder / "copy" / folder.name).mkdir(parents=True)
    (folder / "t.csv").write_text("kg\n1.5\n2.5\n4\n")
    (folder / "copy" / folder.name / "t.csv").write_text("other\n1\n")
    page = browse()
    tab = tab_of(page)
    for drive, start in (("Cloud", f"{folder.name}/copy/"), ("RTC", "")):
        page.evaluate(ADD_DRIVE, [drive, start])
        command(page, "docmanager:open", path=f"{drive}:{folder.name}/t.csv", factory="Review")
        expect(tab).to_contain_text("not on the server's own disk" if start else "3 rows")
    press(tab, "Save page")
    expect(tab).to_contain_text("Saved t-review.html")
    assert (folder / "t-review.html").exists()
