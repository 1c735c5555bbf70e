"""A teacher's own notebook, run or as it was saved, through the exporter and into a browser."""

import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from knuth_widget._teaching.exporter import KnuthExporter
from tests.browser.gestures import drag_and_dither, expect_drawn, press, slider
from tests.teaching.pages import KERNEL

LABEL = '</script><img src=x onerror="window.hacked=1"> $1 or $2'
CELLS = [
    f"""import ipywidgets as iw, knuth_widget as kw
df, label = kw.datasets.old_faithful(), {LABEL!r}
w = kw.KnuthWidget(df, "waiting", bins=4)
w""",
    """class Mine(kw.KnuthWidget): pass
odd = Mine(df.rename(columns={"eruptions": label}), label)
out = iw.Output()
with out: display(kw.review(df))
tabs = iw.Tab([iw.HBox([w, odd]), out], titles=[label, "Review"])
iw.VBox([iw.Dropdown(options=[label], description="Pick"), w.to_bqplot().histogram, tabs])""",
    'w.bins = 9; df.head(1).rename(columns={"waiting": label})',
]


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    return KERNEL.run(notebook, tmp_path_factory.mktemp("own"))


@pytest.mark.parametrize("executed", [True, False], ids=["executed", "as saved"])
def test_our_widgets_are_live_wherever_they_are(ran, open_offline, tmp_path, executed):
    if executed:
        text, _ = KnuthExporter(exclude_input=True).from_notebook_node(*ran)
    else:
        nbformat.write(ran[0], tmp_path / "own.ipynb")
        command = [sys.executable, "-m", "nbconvert", "--to", "knuth", "--no-input", "own.ipynb"]
        done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
        assert "Add --execute" in done.stderr
        text = (tmp_path / "own.html").read_text(encoding="utf-8")
    assert text.count('"/* Generated from js/src') == 2, "the explorer's code, and the review's"

    page = open_offline(text)
    expect(page.locator(".kw")).to_have_count(4)
    first, twin, odd, review = page.locator(".kw").all()
    expect_drawn(first, 9)
    bins = drag_and_dither(first)
    expect(slider(twin)).to_have_value(str(bins))
    if executed:
        press(review, "waiting")
        expect_drawn(review, 9)
    for part in (odd, *map(page.locator, (".dataframe", ".kw-box-title >> nth=0"))):
        expect(part).to_contain_text(LABEL)
    expect(page.locator(".kw-aside")).to_have_text(
        [f"Pick: {LABEL}", "Figure: run the notebook to see this."]
    )
    assert page.locator("img, math, pre code").count() == 0
    assert page.evaluate("window.hacked") is None
