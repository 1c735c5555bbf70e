"""The explorer in the other hosts."""

from playwright.sync_api import expect

from scripts.hosts import serve, write_notebook
from tests.browser.gestures import FAITHFUL, drag_and_dither, expect_drawn
from tests.teaching.pages import FOLDER, read

ECHO = """import ipywidgets
echo = ipywidgets.Label()
w.observe(lambda _: setattr(echo, "value", f"Python has {w.bins} {w.dither}"), ["bins", "dither"])
echo"""

MARIMO = """import marimo
app = marimo.App()

@app.cell
def _():
    import marimo as mo
    import knuth_widget as kw
    w = mo.ui.anywidget(kw.KnuthWidget(kw.datasets.old_faithful(), "waiting"))
    w
    return mo, w

@app.cell
def _(mo, w):
    mo.md(f"Python has {w.bins} {w.dither}")
    return
"""


def use(page):
    root = page.locator(".kw")
    expect_drawn(root, 9)
    bins = drag_and_dither(root)
    expect(page.get_by_text(f"Python has {bins} True")).to_be_visible()
    root.get_by_role("spinbutton").fill("300")
    page.keyboard.press("Enter")
    expect_drawn(root, 300, dithered=True)
    # The style sheet must reach the widget, inside a shadow root too.
    expect(root.locator(".kw-bars")).to_have_css("fill", "rgb(194, 80, 10)")


def test_notebook_7(jupyter, page):
    with jupyter.notebook(page, [FAITHFUL, ECHO], app="notebook"):
        use(page)


def test_voila_and_the_dashboard(page, tmp_path):
    dashboard = [c.source for c in read(FOLDER / "dashboard.ipynb").cells if c.cell_type == "code"]
    write_notebook(tmp_path / "app.ipynb", [*dashboard, FAITHFUL, ECHO])
    with serve(
        ["voila", "--no-browser", "--Voila.ip=127.0.0.1", "--port={port}"], tmp_path
    ) as address:
        page.goto(f"{address}/voila/render/app.ipynb")
        use(page)
        bars = page.locator(".bqplot").first.locator("rect.bar")
        expect(bars).not_to_have_count(0)
        count = bars.count()
        page.locator(".widget-slider").get_by_role("slider").press("ArrowRight")
        expect(bars).to_have_count(count + 1)


def test_marimo(page, tmp_path):
    (tmp_path / "app.py").write_text(MARIMO)
    options = ["--headless", "--host=127.0.0.1", "--port={port}"]
    with serve(["marimo", "run", "app.py", *options], tmp_path) as address:
        page.goto(address)
        use(page)
