"""Exported pages, with the network off. They run the same front end as a notebook."""

from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from tests.browser.gestures import drag, drag_and_dither, expect_drawn, press, slider, switch

EVIL = '</script><img src=x onerror="window.hacked=1"><!--'


def test_slider_dither_and_hover(show, faithful):
    widget = kw.KnuthWidget(faithful, "waiting")
    root = show(widget)
    places = [each.bounding_box() for each in (root, slider(root))]
    drag_and_dither(root)
    assert [each.bounding_box() for each in (root, slider(root))] == places
    expect(root.locator(".kw-ghost")).to_be_attached()
    switch(root).click()
    drag(root.get_by_role("img", name="Log posterior"), 0.3, 0.995)
    expect_drawn(root, 159)
    expect(root).to_contain_text("159 was not tried")
    slider(root).fill("5")
    times = widget.fit.probability[8] / widget.fit.probability[4]
    expect(root).to_contain_text(f"5 is {float(f'{times:.2g}'):,.0f} times less probable")
    press(root, "Best")
    histogram = root.get_by_role("img", name="Histogram")
    histogram.hover(position={"x": 70, "y": 100})
    expect(root.locator(".kw-tip").first).to_have_text(
        "43.0 to 48.916 valuesdensity 0.0101 ± 0.00241"
    )
    histogram.press("ArrowRight")
    expect(root.locator(".kw-tip").first).to_contain_text(f"{widget.histogram.counts[1]} values")


def test_the_slider_offers_only_what_the_page_holds(show, rng):
    root = show(kw.KnuthWidget(rng.standard_cauchy(20_000)))
    slider(root).press("End")
    visited = []
    for _ in range(8):
        visited.append(int(slider(root).input_value()))
        expect(root.get_by_role("img", name=f"with {visited[-1]:,} bins")).to_be_visible()
        slider(root).press("ArrowLeft")
    assert (np.diff(visited) < 0).all() and np.diff(visited).min() < -50


def test_a_lone_value_stays_visible(show, rng):
    root = show(kw.KnuthWidget(np.r_[rng.normal(size=100_000), 60], bins=1500))
    press(root, "More")
    for name in (None, "Counts", "Log height"):
        if name:
            switch(root, name).click()
        last = root.locator(".kw-bars").get_attribute("d").split("M")[-1]
        left, bottom, top, right, _ = map(
            float, last.replace("V", ",").replace("H", ",").split(",")
        )
        assert left > 400 and right - left >= 0.9 and bottom - top >= 1.9


def test_teaching_aids_start_folded_and_figures_save(show, faithful, tmp_path):
    widget = kw.KnuthWidget(faithful, "waiting", pdf=lambda x: 1 / 53)
    root = show(widget)
    expect(root.locator(".kw-rule-mark, .kw-averaged-band, .kw-term")).to_have_count(0)
    press(root, "More")
    for name in ("Rival rules", "Average over M", "Fit and penalty"):
        switch(root, name).click()
    expect(root.locator(".kw-averaged-band")).to_have_count(1)
    expect(root.locator(".kw-breakdown")).to_contain_text("Log posterior36.9")
    press(root, "Sturges")
    expect_drawn(root, widget.fit.rules["sturges"])
    expect(root.locator("code")).to_have_text("kw.fit(df, 'waiting').histogram(10).plot(model=pdf)")
    for kind in ("SVG", "PNG"):
        with root.page.expect_download() as download:
            press(root, f"Save {kind}")
        assert download.value.suggested_filename == f"waiting-10-bins.{kind.lower()}"
        download.value.save_as(tmp_path / f"figure.{kind.lower()}")
    assert "best 9" in "".join(ElementTree.parse(tmp_path / "figure.svg").getroot().itertext())
    pixels = matplotlib.image.imread(tmp_path / "figure.png")
    assert (pixels[..., 2] - pixels[..., 0] > 0.1).mean() > 0.05, "blue bars"

    switch(root, "Align to grid").click()
    expect_drawn(root, len(kw.knuth_bins(faithful.waiting)) - 1)
    root.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(root, "Copy Python")
    assert (
        root.page.evaluate("navigator.clipboard.readText()")
        == "kw.fit(df, 'waiting').histogram('aligned').plot(model=pdf)"
    )


def test_the_plane(show, faithful):
    widget = kw.KnuthWidget2D(faithful, bins=(2, 2))
    root = show(widget)
    root.get_by_role("img", name="Heat map").hover(position={"x": 100, "y": 250})
    expect(root.locator(".kw-tip").first).to_contain_text(f"{widget.histogram.counts[0, 0]} points")
    slider(root, "Bins up").fill("7")
    switch(root).click()
    expect(root.get_by_role("img", name="dithered, in 2 × 7 bins")).to_be_visible()
    press(root, "Best")
    expect(root).to_contain_text("is the most probable")


@pytest.mark.parametrize(
    "make", [lambda t: kw.KnuthWidget(t, EVIL), lambda t: kw.KnuthWidget2D(t, EVIL, "b"), kw.review]
)
def test_names_stay_text(show, faithful, make):
    table = pd.DataFrame(
        {EVIL: faithful.waiting, "b": faithful.eruptions, "c": [*range(271), EVIL]}
    )
    root = show(make(table))
    if make is kw.review:
        press(root, EVIL)
    root.get_by_role("img", name="arrow keys").hover()
    expect(root.locator(".kw-header")).to_contain_text(EVIL)
    assert root.page.locator("img").count() == 0
    assert root.page.evaluate("window.hacked") is None


@pytest.mark.parametrize(
    "values",
    [
        [3],
        [0, 1] * 99,
        [1e308, -1e308, 0],
        [5e-324, 0],
        1 + np.arange(9) * 2.0**-52,
        np.arange(500).astype("M8[h]"),
        np.arange(500).astype("m8[s]"),
    ],
)
def test_awkward_data_draws(show, values):
    root = show(kw.KnuthWidget(values))
    press(root, "More")
    for name in ("Log height", "Counts"):
        switch(root, name).click()
        slider(root).press("End")
        root.get_by_role("img", name="Histogram").hover()
        assert not any(word in root.inner_html() for word in ("NaN", "undefined", "Infinity"))
