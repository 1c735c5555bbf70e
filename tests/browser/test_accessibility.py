from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import expect_drawn, press, slider, switch

AXE = Path(__file__).parents[2] / "js" / "node_modules" / "axe-core" / "axe.min.js"


def serious_violations(root):
    root.page.evaluate(AXE.read_text(encoding="utf-8"))
    # Describing each element that passes would take most of the time.
    run = "async element => (await axe.run(element, { resultTypes: ['violations'] })).violations"
    found = root.evaluate(run)
    return [
        (each["id"], [node["html"] for node in each["nodes"]])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


@pytest.fixture(params=["explorer", "review", "plane"])
def busy(request, show, faithful):
    """Opens each widget with everything that it has on show."""
    table = faithful.assign(
        waiting=np.r_[faithful.waiting[6:], [-999] * 6], a_long_column_name="text"
    )
    makers = {
        "explorer": lambda: kw.KnuthWidget(table, "waiting", pdf=lambda x: 0.01),
        "review": lambda: kw.review(table),
        "plane": lambda: kw.KnuthWidget2D(table),
    }

    def open_widget(**options):
        root = show(makers[request.param](), **options)
        if request.param == "review":
            press(root, "waiting")
        if request.param != "plane":
            press(root, "More")
            for name in ("Rival rules", "Average over M", "Fit and penalty"):
                switch(root, name).click()
        return root

    return open_widget


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(busy, theme):
    root = busy(color_scheme=theme)
    expect(root).to_have_attribute("data-theme", theme)
    assert serious_violations(root) == []
    switch(root).click()
    assert serious_violations(root) == []


def test_axe_finds_nothing_serious_in_the_playground(lab):
    from scripts.hosts import command

    with lab.notebook(["import knuth_widget as kw; kw.playground()"]) as (page, _):
        for theme in ("dark", "light"):
            command(page, "apputils:change-theme", theme=f"JupyterLab {theme.title()}")
            expect(page.locator(".kw")).to_have_attribute("data-theme", theme)
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
            assert serious_violations(page.locator(".widget-vbox")) == []


# A phone, and a projector of 1280 pixels at 200%.
@pytest.mark.parametrize(("width", "scale"), [(360, 1), (640, 2)])
def test_nothing_overflows(busy, width, scale):
    root = busy(viewport={"width": width, "height": 700}, device_scale_factor=scale)
    rights = root.locator("button, input, select, svg[role=img], li, table").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().right)"
    )
    assert max(rights) <= width == root.page.evaluate("document.documentElement.scrollWidth")


def test_changes_are_announced(show, faithful):
    root = show(kw.KnuthWidget(faithful, "waiting"))
    live = root.locator("[aria-live]")
    expect(live).to_have_text("")
    slider(root).press("ArrowRight")
    switch(root).press("Space")
    expect(live).to_contain_text("10 bins, each 5.32 wide, dithered")
    expect(slider(root)).to_have_attribute("aria-valuetext", "10 bins")


def test_touch(show, faithful):
    options = {"has_touch": True, "is_mobile": True, "viewport": {"width": 360, "height": 900}}
    root = show(kw.KnuthWidget(faithful, "waiting"), **options)
    root.get_by_role("img", name="Histogram").tap()
    expect(root.locator(".kw-tip").first).to_contain_text("values")
    # The taps come first: a browser takes one just after a swipe as stopping the fling.
    switch(root).tap()
    expect_drawn(root, 9, dithered=True)
    box = root.get_by_role("img", name="Log posterior").bounding_box()
    fingers = root.page.context.new_cdp_session(root.page)
    for kind, share in (
        ("touchStart", 0.3),
        ("touchMove", 0.6),
        ("touchMove", 0.99),
        ("touchEnd", 0),
    ):
        points = [{"x": box["x"] + share * box["width"], "y": box["y"] + 100}] if share else []
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect_drawn(root, 159, dithered=True)
