"""No view draws an unmarked artefact, every switch undoes, and what is printed holds."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

import knuth_widget as kw
from tests.browser.gestures import drag, press, slider, switch

PHONE = {"viewport": {"width": 360, "height": 500}, "has_touch": True, "is_mobile": True}
# Tries every run of three presses, and lists those after which pressing the last switch again
# does not give back the picture and the switches that it left.
NOT_UNDONE = """(root, names) => {
  const input = name => [...root.querySelectorAll("label")].find(e => e.textContent === name);
  const picture = () => JSON.stringify([
    root.querySelector(".kw-state").textContent,
    root.querySelector(".kw-bars, .kw-series").getAttribute("d"),
    [...root.querySelectorAll("[role=switch]")].map(each => each.checked)]);
  const faults = [];
  let tried = 0;
  const visit = run => {
    for (const name of run.length < 3 ? names : []) {
      if (input(name).hidden) continue;
      const before = picture();
      input(name).click();
      if (picture() === before) faults.push(`${name} does nothing after ${run}`);
      visit([...run, name]);
      input(name).click();
      tried++;
      if (picture() !== before) faults.push(`${name} is not undone after ${run}`);
    }
  };
  visit([]);
  return { faults, tried };
}"""


@pytest.fixture(scope="module")
def delays():
    return kw.KnuthWidget(kw.datasets.flights(), "delay").to_html()


def plot(root):
    return root.get_by_role("img", name="Histogram")


def test_the_delays_show_their_artefacts_and_the_zoom_that_makes_them_plain(open_offline, delays):
    root = open_offline(delays).locator(".kw")
    opening = root.locator(".kw-state").text_content()
    press(root, "Zoom to the spikes")
    expect(plot(root)).to_contain_text("holds 2 steps, its neighbours 1")
    hatched = root.locator(".kw-artefact:not(.kw-solid):not(.kw-lacking)").first
    assert hatched.get_attribute("d").count("M") >= 5
    switch(root).click()
    expect(root.locator(".kw-artefact")).to_have_count(0)
    press(root, "Back")
    expect(root.locator(".kw-state")).to_have_text(opening)

    switch(root, "Log axis").click()
    expect(root.locator(".kw-artefact")).to_have_count(0)
    press(root, "More")
    switch(root, "Counts").click()
    assert root.locator(".kw-artefact").first.get_attribute("d").count("M") >= 2
    expect(root).not_to_contain_text("no longer shows")
    press(root, "Show density")
    expect(root.locator(".kw-artefact")).to_have_count(0)


def test_whatever_the_order_a_switch_gives_back_the_picture_that_was_left(open_offline, delays):
    root = open_offline(delays).locator(".kw")
    slider(root).fill("60")
    names = ["Dither", "Align to grid", "Log axis", "Variable widths"]
    result = root.evaluate(NOT_UNDONE, names)
    assert result["faults"] == [] and result["tried"] > 50
    for name in ("Align to grid", "Dither", "Dither", "Align to grid"):
        switch(root, name).click()
    expect(slider(root)).to_have_value("60")
    expect(switch(root)).not_to_be_checked()


def test_a_finger_scrolls_past_the_curve_and_the_slider_keeps_to_the_search(open_offline, rng):
    widget = kw.KnuthWidget(rng.normal(size=400).round(2))
    root = open_offline(widget.to_html(), **PHONE).locator(".kw")
    curve = root.get_by_role("img", name="Log posterior")
    fingers = root.page.context.new_cdp_session(root.page)

    def touch(*moves):
        curve.scroll_into_view_if_needed()
        box = curve.bounding_box()
        for index, (right, down) in enumerate([(0, 0), *moves]):
            point = {"x": box["x"] + 0.8 * box["width"] + right, "y": box["y"] + 150 + down}
            kind = "touchMove" if index else "touchStart"
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return int(slider(root).input_value())

    expect(slider(root)).to_have_attribute("max", str(round(1.5 * widget.fit.max_bins + 0.1)))
    tapped = touch()
    assert tapped > widget.fit.max_bins
    dragged = touch((-30, 2), (-120, 4))
    assert dragged < tapped / 3
    assert touch((1, -4), (2, -40), (3, -120)) == dragged


def test_a_printed_interval_holds_the_values_that_it_counts(show, rng):
    x = np.r_[1.5649, rng.lognormal(4, 1, 300).clip(2, 2000), 2132.4]
    root = show(kw.KnuthWidget(x, scale="log", bins=4))
    drag(plot(root), 0.15, 0.99)
    expect(plot(root)).to_contain_text("1.56 to 2133: 302 values")


@pytest.mark.parametrize("is_weighted", [False, True])
def test_counts_have_poisson_intervals(show, rng, is_weighted):
    x = np.r_[rng.uniform(0, 1, 19), rng.uniform(2, 3, 1000)]
    weights = np.where(x < 1, 7.0, 1.0) if is_weighted else None
    root = show(kw.KnuthWidget(x, bins=3, range=(0, 3), sampling_weights=weights))
    press(root, "More")
    switch(root, "Counts").click()
    bar = re.search(r",([\d.]+)V([\d.]+)H[^M]*$", root.locator(".kw-bars").get_attribute("d"))
    floor, top = map(float, bar.groups())
    ends = re.findall(r",([\d.]+)V([\d.]+)", root.locator(".kw-whiskers").get_attribute("d"))
    drawn = 1000 * (floor - np.array(ends, float)) / (floor - top)
    tail, counts = stats.norm.cdf(-1), np.array([19, 0, 1000])
    low, high = stats.chi2.ppf(tail, 2 * counts) / 2, stats.chi2.isf(tail, 2 * counts + 2) / 2
    unit = np.array([[7], [4], [1]]) if is_weighted else 1
    np.testing.assert_allclose(drawn, unit * np.c_[np.nan_to_num(low), high], atol=0.7)
    if not is_weighted:
        plot(root).press("ArrowRight")
        expect(root).to_contain_text("68% interval 14.7 to 24.4")


def test_a_rating_is_revealed_and_best_with_one_bar_a_level(show, rng):
    root = show(kw.KnuthWidget(rng.integers(1, 6, 200), guess=True))
    press(root, "Reveal")
    expect(root).to_contain_text("There are 5 levels, so each gets its own bar.")
    expect(root).to_contain_text("5 levels, one bar each")
    slider(root).fill("3")
    press(root, "Best")
    expect(root).to_contain_text("5 levels, one bar each")


def test_the_peaks_are_a_secret_until_reveal_and_do_not_follow_the_slider(show, faithful):
    widget = kw.KnuthWidget(faithful, "eruptions", scale="log", guess=True)
    root = show(widget)
    press(root, "More")
    assert "peak" not in (root.aria_snapshot() + repr(widget)).lower()
    press(root, "Reveal")
    expect(root).to_contain_text(re.compile(r"You chose \d+ bins, which is"))
    expect(root.locator(".kw-peaks")).to_have_text(f"{widget.fit.peaks()}.")
    switch(root, "Mark peaks").click()
    marks = root.locator(".kw-peak:not(.kw-doubtful)")
    places = [each.get_attribute("d") for each in marks.all()]
    slider(root).fill("1")
    assert len(places) == 2
    assert [each.get_attribute("d") for each in marks.all()] == places
