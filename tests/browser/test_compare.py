"""Groups on shared bins: in JupyterLab, in a page, and in an exported notebook."""

import re
from itertools import combinations

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import knuth_widget as kw
from knuth_widget._teaching.exporter import KnuthExporter
from tests.browser.gestures import drag, press, slider, switch
from tests.browser.test_accessibility import serious_violations
from tests.browser.test_exported_notebook import LABEL
from tests.browser.test_plane import type_bins
from tests.browser.test_true_pictures import NOT_UNDONE
from tests.teaching.pages import KERNEL

PENGUINS = """import knuth_widget as kw
df = kw.datasets.penguins()
c = kw.compare(df, "mass", by="species")
c"""
PLANE = 'w = kw.KnuthWidget2D(df, "mass", "flipper_length", max_bins=8); w'
# Holds up the handler, since newer kernels answer widgets even while a cell runs.
NAP = """import os, time
def nap(_):
    while not os.path.exists({flag!r}): time.sleep(0.02)
w.observe(nap, "bins")"""


def plot(root):
    return root.get_by_role("img", name="Histograms")


def expect_drawn(root, bins, groups=3):
    """Both the words and the outlines."""
    expect(plot(root)).to_have_accessible_name(re.compile(f" with {bins} bins"))
    outlines = root.locator("g > .kw-series:first-child")
    assert [each.get_attribute("d").count("H") for each in outlines.all()] == [bins] * groups


def shifted(rng, names, shift=0.5):
    return {name: np.round(rng.lognormal(i * shift, 1, 400), 1) for i, name in enumerate(names)}


def test_groups_and_two_columns_follow_a_kernel_that_is_free_busy_and_gone(lab, tmp_path):
    with lab.notebook([PENGUINS, PLANE]) as (page, kernel):
        root, plane = page.locator(".kw").nth(0), page.locator(".kw").nth(1)
        expect_drawn(root, 8)
        expect(root).to_contain_text("Very strong evidence that the groups differ")
        drag(slider(root), 0.2, 0.9, 0.5)
        bins = int(slider(root).input_value())
        expect_drawn(root, bins)
        switch(root).click()
        kernel.wait_for("c.bins, c.dither", (bins, True))

        kernel.run("c.bins = 300")
        expect_drawn(root, 300)
        switch(root).click()
        expect(plot(root)).not_to_have_accessible_name(re.compile("dithered"))
        expect_drawn(root, 300)

        switch(root, "Variable widths").click()
        kernel.wait_for("c.widths, c.bins == c._search.best", ("variable", True))
        kernel.run("c.data = df[df.species != 'Gentoo']\nc.range = (3000, 4500); c.bins = 4")
        expect(root).to_contain_text("4 shared bins of variable width")
        expect_drawn(root, 4, groups=2)
        expect(root).to_contain_text("does not show that they are the same")
        expect(root.locator(".kw-differing")).to_have_count(0)

        press(root, "More")
        expect(root.locator("code")).to_contain_text(re.compile(r"range=\(3000, 4500\).*bins=4"))
        kernel.run(f"ax = {root.locator('code').text_content()}")
        drawn = "ax.patches[0].get_data().edges.tolist() == c.histograms['Adelie'].edges.tolist()"
        assert kernel.run(expression=drawn) is True

        kernel.run("df = df[:100]")
        expect(root.locator("code")).to_contain_text("compare(c.data, 'mass', by='species'")
        assert page.errors == []

        kernel.run("c.range = None; c.data = c.data.replace({'mass': {3750: -99999}}); c.bins = 3")
        press(root, "Leave out")
        expect(root).to_contain_text("Applied: Leave out")
        press(root, "Undo")
        expect(root).to_contain_text("-99999")
        expect_drawn(root, 3, groups=2)

        flag = tmp_path / "wake"
        kernel.run(NAP.format(flag=str(flag)))
        for bins in (100, 150):
            type_bins(plane, "across", bins)
        expect(plane.get_by_text("waiting for the kernel")).to_be_visible()
        flag.touch()
        expect(plane).to_contain_text("150 × ")
        expect(plane.get_by_role("img", name="in 150 × ")).to_be_visible()

        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        expect(page.get_by_text("Run the cell again")).to_have_count(2)
        for each, name in ((root, "bins"), (plane, "up")):
            type_bins(each, name, 190)
            expect(each.locator(".kw-instead")).to_contain_text("190: without Python")
            expect(each.get_by_text("waiting for the kernel")).to_be_hidden()
        expect_drawn(root, int(slider(root).input_value()), groups=2)


def test_a_page_is_live_and_reads_out_pythons_counts(show, rng):
    c = kw.compare(shifted(rng, [LABEL, "b", None]))
    root = show(c)
    expect(root.locator(".kw-series-name")).to_have_text(
        [re.compile("^</script>"), "b", "(missing)"]
    )
    assert root.page.evaluate("window.hacked") is None and root.locator("img").count() == 0
    for name, trait, value in [
        ("Log axis", "scale", "log"),
        ("Variable widths", "widths", "variable"),
    ]:
        switch(root, name).click()
        setattr(c, trait, value)
        expect_drawn(root, c.bins)
    slider(root).press("ArrowRight")
    c.bins += 1
    expect_drawn(root, c.bins)
    for k in range(2):
        plot(root).press("ArrowRight")
        lines = root.locator(".kw-tip > div").all_text_contents()[1:]
        counts = [int(re.search(r"% \((\d+)\)", line)[1]) for line in lines]
        assert counts == [h.counts[k] for h in c.histograms.values()]
    press(root, "Best")
    expect_drawn(root, c.bins - 1)


@pytest.mark.parametrize("levels", [[0, 1], [1, 2, 3, 4, 5], [2007, 2008]])
def test_the_axis_names_each_level_and_nothing_between(show, rng, levels):
    root = show(kw.compare({name: rng.choice(levels, 300) for name in "ab"}))
    axis = plot(root).locator("g:has(> .kw-axis)")
    assert axis.locator("text").all_text_contents()[:-1] == list(map(str, levels))
    slider(root).fill("1")
    press(root, "Best")
    expect_drawn(root, len(levels), groups=2)


def test_only_the_stretch_that_differs_is_marked(show):
    even = np.linspace(0, 10, 2000)
    groups = {"a": even, "b": np.where((even > 2) & (even < 3), even + 1, even)}
    root = show(kw.compare(groups, bins=10))
    expect(plot(root)).to_have_accessible_name(re.compile(r"They differ in 2 to 4\."))
    strip, whole = (
        root.locator(each).first.bounding_box() for each in (".kw-differing", ".kw-series")
    )
    assert strip["width"] / whole["width"] == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(("groups", "theme"), [(4, "light"), (4, "dark"), (9, "dark")])
def test_every_name_shows_at_300_pixels_and_axe_finds_nothing(show, rng, groups, theme):
    names = [f"Satisfaction with the price in region {i}" for i in range(groups)]
    c = kw.compare(shifted(rng, names, shift=0.1))
    root = show(c, color_scheme=theme, viewport={"width": 300, "height": 1500})
    press(root, "More")
    expect(plot(root)).to_have_attribute("width", re.compile(r"^2\d\d$"))
    expect(root.locator(".kw-group-row")).to_have_count(groups if groups > 4 else 0)
    assert sorted(each[-1] for each in plot(root).locator(".kw-strong").all_text_contents()) == [
        name[-1] for name in names
    ]
    boxes = (
        plot(root).locator("text").evaluate_all("all => all.map(e => e.getBoundingClientRect())")
    )
    assert all(box["left"] >= 0 and box["right"] <= 300 for box in boxes)
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) <= 2
    assert root.page.evaluate("document.documentElement.scrollWidth") <= 300
    assert serious_violations(root) == []


def test_every_switch_undoes_and_false_peaks_are_marked(show, rng):
    groups = {name: np.round(rng.lognormal(1.5, 0.7, 20_000)).clip(1, 30) for name in "ab"}
    root = show(kw.compare(groups, bins=20))
    marked = plot(root).locator("svg .kw-artefact:not([d=''])")
    expect(marked).to_have_count(2)
    expect(plot(root)).to_contain_text("holds 2 steps, its neighbours 1")
    undone = root.evaluate(NOT_UNDONE, ["Dither", "Log axis", "Variable widths"])
    assert undone["tried"] > 20 and undone["faults"] == []

    switch(root, "Log axis").click()
    slider(root).fill("12")
    expect(marked).to_have_count(0)
    press(root, "More")
    switch(root, "Counts").click()
    expect(marked).to_have_count(4)
    press(root, "Show density")
    expect(marked).to_have_count(0)

    type_bins(root, "bins", 700)
    expect(root.locator(".kw-instead")).to_contain_text("bins, not 700: without Python")


def test_rows_keep_the_focus_on_their_switch_and_are_saved_whole(show):
    root = show(kw.compare(kw.datasets.penguins(), "mass", by="species"))
    press(root, "More")
    switch(root, "Rows").click()
    expect(root.locator(".kw-group-row")).to_have_count(3)
    expect(switch(root, "Rows")).to_be_focused()
    with root.page.expect_download() as saved:
        press(root, "Save SVG")
    text = saved.value.path().read_text(encoding="utf-8")
    assert all(word in text for word in ("mass by species", "Adelie", "Gentoo", "groups differ"))


def test_it_is_live_in_an_exported_notebook(open_offline, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(PENGUINS)])
    text, _ = KnuthExporter().from_notebook_node(*KERNEL.run(notebook, tmp_path))
    root = open_offline(text).locator(".kw")
    expect_drawn(root, 8)
    slider(root).press("End")
    switch(root).click()
    expect(root).to_contain_text("35 shared bins, each 103 wide, dithered")
    expect_drawn(root, 35)
