"""What the widgets print beside a picture is true of that picture."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from knuth_widget._stats import densities
from tests.browser.gestures import press, switch


def test_a_round_width_never_claims_to_beat_the_best(show):
    root = show(kw.KnuthWidget(kw.datasets.flights(), "delay"))
    press(root, "More")
    choices = root.get_by_role("group", name="Round widths").get_by_role("button").all()
    assert len(choices) > 1
    for choice in choices:
        choice.click()
        expect(root.locator(".kw-verdict")).to_contain_text("than the best")
        assert "more probable" not in root.inner_text()


def test_the_playgrounds_copied_line_draws_its_true_density_too(show):
    root = show(kw.playground())
    press(root, "More")
    for source in ("Four steps", "Three peaks"):
        root.page.get_by_role("combobox", name="Source").select_option(source)
        expect(root).to_contain_text(source)
        code = root.locator("code").inner_text()
        true = getattr(densities, source.upper().replace(" ", "_"))
        model = eval(code.partition("model=")[2][:-1], {"np": np})
        x = np.linspace(0.01, 9.9, 99)
        np.testing.assert_allclose(model(x), true.pdf(x), rtol=1e-5)
        plt.close(eval(code, {"kw": kw, "np": np}).figure)


def test_the_posterior_has_few_words_and_one_kind_of_tick(show, faithful):
    plot = show(kw.KnuthWidget(faithful, "waiting")).get_by_role("img", name="Log posterior")
    words = [each for each in plot.locator("text").all_text_contents() if not each.isdigit()]
    said = [each for each in words if not re.fullmatch("10⁻¹⁰+", each)]
    assert said == [
        "best 9",
        "number of bins, grey past the search",
        "9 is the most probable of 1 to 33",
    ]


@pytest.mark.parametrize("first", [0, 5])
def test_hours_and_months_open_with_no_stripes(show, rng, first):
    hours = np.arange(first, 24)
    busy = 2 + np.sin(hours / 2)
    table = {
        "month": rng.integers(1, 13, 5000),
        "hour": rng.choice(hours, 5000, p=busy / busy.sum()),
    }
    root = show(kw.KnuthWidget2D(pd.DataFrame(table)))
    expect(root).to_contain_text(re.compile(r"bins, each 1 by \d(?![\d.])"))
    expect(root.locator(".kw-stripes")).to_have_count(0)


def test_a_note_on_two_columns_names_its_own_with_dither_on_too(show, rng):
    table = pd.DataFrame({"depth": rng.normal(size=3000).round(1), "flow": rng.normal(size=3000)})
    root = show(kw.KnuthWidget2D(table, max_bins=30))
    switch(root).click()
    expect(root.locator(".kw-message", has_text="Dither is on")).to_contain_text("depth: ")


def test_clicks_that_need_the_kernel(lab):
    cells = [
        "import knuth_widget as kw, scipy.stats\nflights = kw.datasets.flights()",
        "w = kw.KnuthWidget(flights.delay, dither=True, bins=900, pdf=scipy.stats.norm(0, 30)); w",
        "p = kw.KnuthWidget2D(kw.datasets.weather(), 'wind_speed', 'pressure', max_bins=20); p",
    ]
    with lab.notebook(cells) as (page, kernel):
        one, plane = page.locator(".kw").first, page.locator(".kw").nth(1)
        bars = one.get_by_role("img", name="Histogram")
        bars.press("ArrowRight")
        held = int(re.search(r"(\d+) value", one.locator(".kw-tip").first.inner_text())[1])
        bars.press("Enter")
        kernel.wait_for("len(w.rows)", held)
        expect(bars).to_contain_text(re.compile(f": {held} values? .* as recorded"))
        press(one, "More")
        expect(one.locator("code")).to_contain_text(".plot(model=scipy.stats.norm(0, 30))")
        kernel.run(one.locator("code").inner_text())

        kernel.run("w.dither = False; w.scale = 'log'")
        expect(one).to_contain_text("no longer shows")
        expect(one.get_by_role("button", name="Dither the values")).to_have_count(0)
        kernel.run("w.scale = 'linear'; w.selection = (2000, 3000)")
        expect(bars).to_contain_text("2000 to 3000: 0 values")
        for tail in ((60, 1126), (120, 1126), (200, 1126)):
            kernel.run(f"w.range = None; w.selection = {tail}")
            expect(bars).to_contain_text(f"{tail[0]} to 1126")
            one.get_by_role("button", name="Zoom", exact=True).click()
            kernel.wait_for("w.range", tail)
            expect(one.get_by_role("button", name="Back")).to_be_visible()
            assert "would fit" not in one.inner_text()
            expect(one.locator(".kw-badge.kw-warning")).to_have_count(0)

        before = kernel.run(expression="p.bins, int(p.histogram.counts.sum())")
        press(plane, "Leave out 1 far value")
        kernel.wait_for("int(p.histogram.counts.sum())", before[1] - 1)
        press(plane, "Undo")
        kernel.wait_for("p.bins, int(p.histogram.counts.sum())", before)
        assert page.errors == []
