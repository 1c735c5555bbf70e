"""Heaps and towers, in the explorer and in a comparison."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import press, slider, switch

TALLEST = "bars => bars.getBBox().height / bars.ownerSVGElement.height.baseVal.value"


def drawn_by_copied_line(root, **names):
    code = root.locator("code").text_content()
    try:
        eval(code, {"kw": kw, **names})
        return plt.gca()
    finally:
        plt.close("all")


@pytest.mark.parametrize("place", [0.0, 12.0, 60.0])
def test_one_click_cuts_a_tower_and_another_gives_the_picture_back(show, rng, place):
    rain = np.r_[np.full(3000, place), rng.gamma(4, 3, 2000)]
    root = show(kw.KnuthWidget(rain))
    bars, bins = root.locator(".kw-bars"), slider(root).input_value()
    flat = bars.get_attribute("d")
    expect(root.locator(".kw-tower")).to_have_count(0)
    press(root, "Cut the tower")
    expect(root.get_by_role("img", name="Histogram")).to_contain_text(f"60% are {place:g}")
    expect(root.locator(".kw-break")).to_have_count(1)
    assert bars.evaluate(TALLEST) > 0.5
    assert drawn_by_copied_line(root, data=rain).get_ylim()[1] < 0.1
    press(root, "Undo the cut")
    expect(slider(root)).to_have_value(bins)
    expect(bars).to_have_attribute("d", flat)


def test_heaps_are_marked_until_either_cure_on_either_axis(show):
    root = show(kw.KnuthWidget(kw.datasets.weather(), "temperature"))
    marked = root.get_by_text("artefact of repeated values")
    for _ in ("linear", "log"):
        for cure in ("Dither", "Align to grid"):
            expect(marked).to_be_visible()
            switch(root, cure).click()
            expect(root).to_contain_text("no longer shows")
            expect(marked).to_have_count(0)
            switch(root, cure).click()
        switch(root, "Log axis").click()


def test_a_comparison_draws_a_tower_apart_and_gives_each_groups_share(show, rng):
    dry = {"a": 700, "b": 500}
    root = show(
        kw.compare({k: np.r_[np.zeros(n), rng.gamma(4, 3, 1000 - n)] for k, n in dry.items()})
    )
    expect(root).to_contain_text("60% are 0, and are drawn apart: 50% for b and 70% for a.")
    tops = root.locator("path.kw-series").first.get_attribute("d")
    first, *others = map(float, re.findall(r"V([\d.]+)H", tops))
    assert min(others) < first


def test_a_comparison_moves_between_its_given_aligned_and_equal_bins(show):
    weather = kw.datasets.weather()
    table = weather.assign(month=weather["time"].dt.month)
    root = show(kw.compare(table, "temperature", by="month", edges=[10, 30, 40, 70]))
    state = root.locator(".kw-state")
    expect(state).to_have_text("3 shared bins, given")
    switch(root).click()
    expect(state).to_have_text("3 shared bins, given, dithered")
    for name, words in (("Align to grid", "wide, aligned"), ("Given edges", "given, dithered")):
        switch(root, name).click()
        expect(state).to_contain_text(words)
        ax = drawn_by_copied_line(root, data=table)
        assert len(ax.patches[0].get_data().values) == int(slider(root).input_value())
    switch(root).click()
    slider(root).fill("60")
    expect(state).to_have_text(re.compile(r"^60 shared bins, each \S+ wide$"))
    expect(root).to_contain_text("artefact")
    press(root, "Align the bins")
    expect(root).not_to_contain_text("artefact")
    switch(root, "Align to grid").click()
    expect(slider(root)).to_have_value("60")
