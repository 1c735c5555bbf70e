"""The notebooks and pages that releases saved still open, and share a page's styles in peace.

9ab1a5b's notebook was saved by JupyterLab, and the later ones by nbclient, each with its state.
"""

import json
import lzma
from pathlib import Path

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from playwright.sync_api import expect

from scripts.hosts import command
from tests.browser.gestures import press, slider, switch
from tests.browser.reopening import reopened_widgets

SAVED = Path(__file__).parents[2] / "released"
LIVE = """import knuth_widget as kw
df = kw.datasets.old_faithful()
faulty = df.assign(padded=df.waiting.where(df.index > 9, -999), flag=df.index % 2, site="a")
review = kw.review(faulty)
review._selected = 0
box.children = [kw.KnuthWidget(faulty, "padded"), review, kw.KnuthWidget2D(df, max_bins=12)]"""

# Lists what the style sheets with (or without) the old text change in the widgets under `roots`.
CLASHES = """(roots, [oldText, ofOld]) => {
  const sheets = [...document.querySelectorAll("style")];
  const ours = sheets.filter(s => s.textContent.includes("--kw-ink"));
  const others = ours.filter(s => (s.textContent === oldText) === ofOld);
  if (!others.length || others.length === ours.length) return ["one sheet replaced the other"];
  // A clash shows in a property that one of the sheets sets.
  const declared = rule => [...rule.style ?? [], ...[...rule.cssRules ?? []].flatMap(declared)];
  const names = [...new Set(ours.flatMap(s => declared(s.sheet)))].filter(n => !n.startsWith("--"));
  const elements = roots.flatMap(root => [root, ...root.querySelectorAll("*")]);
  const looks = () => elements.map(element => Object.fromEntries(
    [null, "::before", "::after"].flatMap(part => {
      const style = getComputedStyle(element, part);
      if (part && style.content === "none") return [];
      return names.map(name => [(part ?? "") + name, style.getPropertyValue(name)]);
    })));
  const shared = looks();
  for (const each of others) each.disabled = true;
  const alone = looks();
  for (const each of others) each.disabled = false;
  return elements.flatMap((element, i) => Object.keys({ ...alone[i], ...shared[i] })
    .filter(name => alone[i][name] !== shared[i][name])
    .map(name => `${element.localName}.${element.getAttribute("class")} ${name}: ` +
                 `${alone[i][name]} became ${shared[i][name]}`)).slice(0, 40);
}"""


def old_style_sheet(notebook):
    (saved,) = json.loads(notebook)["metadata"]["widgets"].values()
    (text,) = {model["state"].get("_css") for model in saved["state"].values()} - {None}
    return text


def open_saved(jupyter, page, name, notebook):
    """Gives its widgets. JupyterLab draws those of a trusted notebook only."""
    (jupyter.folder / name).write_text(notebook, encoding="utf-8")
    notary = NotebookNotary(data_dir=str(jupyter.folder / ".settings" / "JUPYTER_DATA_DIR"))
    notary.sign(nbformat.reads(notebook, as_version=4))
    notary.store.close()
    command(page, "docmanager:open", path=name, options={"mode": "split-right"})
    return reopened_widgets(page, "df.head(40)", 3)


def open_live(kernel, page):
    kernel.run(LIVE)
    roots = page.locator(".jp-NotebookPanel", has_text="ipywidgets.VBox()").locator(".kw")
    expect(roots).to_have_count(3)
    return roots


@pytest.mark.parametrize(
    ("release", "first"), [("9ab1a5b", "saved"), ("47fd558", "live"), ("a2e594e", "saved")]
)
def test_saved_widgets_work_beside_live_ones_and_neither_restyles_the_other(
    jupyter, lab, release, first
):
    notebook = lzma.decompress((SAVED / f"notebook-{release}.ipynb.xz").read_bytes()).decode()
    name = f"{first}-first.ipynb"
    with lab.notebook(["import ipywidgets\nbox = ipywidgets.VBox(); box"]) as (page, kernel):
        page.set_viewport_size({"width": 1900, "height": 2600})
        if first == "saved":
            saved, live = open_saved(jupyter, page, name, notebook), open_live(kernel, page)
        else:
            live, saved = open_live(kernel, page), open_saved(jupyter, page, name, notebook)

        explorer, review, plane = saved.all()
        text_columns = ["site"] if release == "a2e594e" else []
        expect(review.locator("tbody th")).to_have_text(["eruptions", "waiting", *text_columns])
        for root in (explorer, review):
            slider(root).fill("7")
            switch(root).click()
            expect(root.get_by_role("img", name="dithered, with 7 bins")).to_be_visible()
        slider(plane, "Bins up").fill("7")
        expect(plane.get_by_role("img", name="in 9 × 7 bins")).to_be_visible()
        slider(live.first).fill("7")
        kernel.wait_for("box.children[0].bins", 7)

        old = old_style_sheet(notebook)
        assert saved.evaluate_all(CLASHES, [old, False]) == []
        assert live.evaluate_all(CLASHES, [old, True]) == []


@pytest.mark.parametrize("release", ["9ab1a5b", "47fd558", "a2e594e"])
def test_an_exported_page_still_opens(new_page, tmp_path, release):
    path = tmp_path / "review.html"
    path.write_bytes(lzma.decompress((SAVED / f"page-{release}.html.xz").read_bytes()))
    page = new_page(offline=True)
    page.goto(path.as_uri())
    press(page, "waiting")
    slider(page).fill("7")
    expect(page.get_by_role("img", name="waiting with 7 bins")).to_be_visible()
    assert page.errors == []
