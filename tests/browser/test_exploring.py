"""Layouts, selection, zoom, guessing and taking the figure away."""

import re
from itertools import combinations

import matplotlib.image
import numpy as np
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import drag, expect_drawn, press, slider, switch
from tests.browser.test_accessibility import serious_violations

SET_UP = """%load_ext knuth_widget
import knuth_widget as kw, numpy as np, matplotlib
matplotlib.use("agg")
import matplotlib.pyplot as plt
df = kw.datasets.old_faithful().assign(note=[f"visit {i}" for i in range(272)])
df.to_csv("geyser.csv", index=False, sep=";")"""
BOXES = """all => all.filter(e => e.checkVisibility() && e.textContent.trim()).map(each => {
  const { left, right, top, bottom } = each.getBoundingClientRect();
  return [each.textContent, left, right, top, bottom];
})"""


def plot(root):
    return root.get_by_role("img", name="Histogram")


def test_select_see_rows_zoom_and_go_back(lab):
    with lab.notebook([SET_UP, "w = kw.KnuthWidget(df, 'waiting'); w"]) as (page, kernel):
        root = page.locator(".kw")
        expect_drawn(root, 9)
        drag(plot(root), 0.62, 0.82)
        kernel.wait_for("w.selection, len(w.rows)", ((73, 90), 153))
        expect(root).to_contain_text("73 to 90: 153 values (56%)")
        press(root, "Rows: selection")
        expect(root.locator("tbody tr")).to_have_count(10)
        expect(root.locator("tbody tr").first).to_contain_text("visit 0")
        assert serious_violations(root) == []
        press(root, "Zoom")
        kernel.wait_for("w.range, w.selection", ((73, 90), None))
        expect(root.locator(".kw-header")).to_contain_text("153 values")
        expect(root.locator("table")).to_have_count(0)
        press(root, "Back")
        expect_drawn(root, 9)

        kernel.run("w.selection = (50, 60)")
        expect(root).to_contain_text("50 to 60: 62 values")
        press(root, "Clear the selection")
        kernel.wait_for("w.selection, w.range", (None, None))
        switch(root, "Log axis").click()
        switch(root, "Variable widths").click()
        kernel.wait_for("w.scale, w.widths, w.bins == w.fit.best", ("log", "variable", True))
        kernel.run("w.scale = 'auto'")
        expect(switch(root, "Log axis")).not_to_be_checked()
        expect(root).to_contain_text("Chose a linear axis")
        assert page.errors == []


def test_the_copied_line_draws_what_is_on_screen(lab):
    cells = [
        SET_UP,
        "a = kw.KnuthWidget(df.waiting[df.eruptions > 3] - 60, scale='log', bins=7); a",
        "b = kw.review('geyser.csv', delimiter=';'); b",
        "c = kw.KnuthWidget(np.random.normal(size=300), round_to=0.1); c",
        "d = %knuth df.eruptions * 60 --dither\nd",
    ]
    with lab.notebook(cells) as (page, kernel):
        expect(page.locator(".kw")).to_have_count(4)
        press(page.locator(".kw").nth(1), "waiting")
        for name, root in zip("abcd", page.locator(".kw").all(), strict=True):
            press(root, "More")
            switch(root, "Counts").click()
            switch(root, "Log height").click()
            kernel.run(f"plt.close('all')\n{root.locator('.kw-more code').text_content()}")
            drawn = "plt.gca().patches[0].get_data().values.tolist(), plt.gca().get_yscale()"
            counts = kernel.run(expression=f"{name}._histogram()[1].tolist()")
            assert kernel.run(expression=drawn) == (counts, "log")


def test_layouts_and_the_offer_need_no_kernel(show, rng):
    x = rng.lognormal(0, 2, 2000)
    root = show(kw.KnuthWidget(x))
    expect(root.locator(".kw-offer .kw-thumbnail")).to_be_visible()
    press(root, "Show")
    expect(switch(root, "Log axis")).to_be_checked()
    expect(slider(root)).to_have_value(str(kw.fit(x, scale="log").best))
    assert {"0.01", "1", "100"} <= set(plot(root).locator("text").all_text_contents())
    switch(root, "Variable widths").click()
    expected = kw.fit(x, scale="log", widths="variable").histogram().counts
    expect(root).to_contain_text(f"{len(expected)} bins of variable width")
    plot(root).press("ArrowRight")
    expect(root.locator(".kw-tip").first).to_contain_text(f"{expected[0]} value")
    assert serious_violations(root) == []


def test_a_page_selects_by_keyboard_and_touch_and_has_no_rows(show, faithful):
    widget = kw.KnuthWidget(faithful, "waiting")
    root, counts = show(widget, has_touch=True), widget.histogram.counts
    for key in ("ArrowRight", "Enter", "Shift+ArrowRight", "Shift+ArrowRight"):
        plot(root).press(key)
    expect(plot(root)).to_contain_text(f"{counts[:3].sum()} values")
    expect(root.get_by_role("button", name=re.compile("Rows|Zoom"))).to_have_count(0)
    plot(root).press("Escape")
    expect(root.locator(".kw-selection")).to_have_count(0)
    box, fingers = plot(root).bounding_box(), root.page.context.new_cdp_session(root.page)
    for kind, share in (("Start", 0.15), ("Move", 0.5), ("Move", 0.99), ("End", 0)):
        points = [{"x": box["x"] + share * box["width"], "y": box["y"] + 100}] if share else []
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(plot(root)).to_contain_text("272 values (100%)")


def test_a_comb_is_marked_until_the_findings_button_aligns_the_bins(show):
    x = kw.datasets.gaussian(1000, seed=4).round(1)
    root = show(kw.KnuthWidget(x))
    expect(plot(root)).to_contain_text("holds 2 steps, its neighbours 1")
    press(root, "Align the bins")
    expect(slider(root)).to_have_value(str(len(kw.knuth_bins(x)) - 1))
    expect(root.locator(".kw-artefact")).to_have_count(0)
    expect(root).to_contain_text("The bins are aligned")
    switch(root).click()
    expect(switch(root, "Align to grid")).not_to_be_checked()
    expect(root).to_contain_text("Dither is on")


def test_guess_reveal_and_round_in_a_page(show):
    x = kw.datasets.gaussian(300)
    widget = kw.KnuthWidget(x, guess=True)
    root, best = show(widget), widget.fit.best
    assert "best" not in root.aria_snapshot().lower()
    slider(root).fill("20")
    press(root, "Reveal")
    expect(root).to_contain_text(re.compile(f"You chose 20 bins.*than the best, {best}"))
    press(root, "More")
    root.get_by_role("combobox", name="Round to").select_option("0.2")
    expect(root).to_contain_text(f"best {kw.KnuthWidget(x, round_to=0.2).fit.best}")
    expect(root).to_contain_text("copy rounded to 0.2")


def test_an_empty_bin_has_no_error_bar_on_a_log_height(show):
    root = show(kw.KnuthWidget([0.11, 0.23, 0.37, 9.41, 9.73], bins=5))
    press(root, "More")
    switch(root, "Counts").click()
    switch(root, "Log height").click()
    assert root.locator(".kw-whiskers").get_attribute("d").count("V") == 2


def test_the_histogram_is_saved_alone_and_on_white(show, faithful, tmp_path):
    root = show(kw.KnuthWidget(faithful, "waiting"), color_scheme="dark")
    press(root, "More")
    switch(root, "Histogram alone").click()
    with root.page.expect_download() as download:
        press(root, "Save PNG")
    download.value.save_as(tmp_path / "figure.png")
    pixels = matplotlib.image.imread(tmp_path / "figure.png")
    assert (pixels.min(axis=2) == 1).mean() > 0.6 and pixels[..., :3].max(axis=2).min() < 0.2
    assert pixels.shape[1] / 3 < 1.1 * plot(root).bounding_box()["width"]
    expect(root).to_have_attribute("data-theme", "dark")


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_no_words_overlap_or_are_cut_at_any_width(show, rng, scale):
    x = np.r_[np.round(rng.lognormal(3, 0.8, 20_000)), [-999] * 500]
    widget = kw.KnuthWidget({"delay_in_minutes": x}, exclude=[-999, 20], scale=scale)
    widget.selection = (30, 90)
    root = show(widget)
    press(root, "More")
    switch(root, "Fit and penalty").click()
    words = root.locator("text, button, label, .kw-plot-title, .kw-message, .kw-state, .kw-part")
    for width in (300, 380, 620, 900):
        root.page.set_viewport_size({"width": width, "height": 1500})
        root.evaluate(
            "async () => { for (const _ of [1, 2]) await new Promise(requestAnimationFrame) }"
        )
        boxes = words.evaluate_all(BOXES)
        assert [box[0] for box in boxes if box[1] < 0 or box[2] > width] == []
        assert [
            (a[0], b[0])
            for a, b in combinations(boxes, 2)
            if min(a[2], b[2]) - max(a[1], b[1]) > 1 and min(a[4], b[4]) - max(a[3], b[3]) > 1
        ] == []


@pytest.mark.parametrize("host", ["parentElement", "parentElement.parentElement"])
def test_the_lower_part_can_be_reached_where_the_host_fixes_the_height(show, faithful, host):
    root = show(kw.KnuthWidget(faithful, "waiting"))
    root.page.get_by_role("heading").evaluate("title => title.remove()")
    root.evaluate(f"root => root.{host}.style.cssText = 'height: 400px; overflow: hidden'")
    plot(root).hover()
    root.page.mouse.wheel(0, 1000)
    expect(root.get_by_role("button", name="Align the bins")).to_be_in_viewport(ratio=1)
