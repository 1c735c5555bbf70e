"""What the exporter makes of a notebook's cells. `tests/browser/` runs the pages."""

import base64
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from knuth_widget._teaching.exporter import KnuthExporter
from knuth_widget._teaching.saved_widgets import VIEW

DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
MARKUP = '<img src=x onerror="alert(1)">'


def export(*cells, **options):
    cells = [new_markdown_cell(each) if isinstance(each, str) else each for each in cells]
    text, _ = KnuthExporter(**options).from_notebook_node(new_notebook(cells=cells))
    return BeautifulSoup(text, "html.parser").main


def showing(*outputs):
    made = [each if "output_type" in each else new_output("display_data", each) for each in outputs]
    return new_code_cell("pass", outputs=made)


def test_formulas_become_mathml_and_a_bad_one_keeps_its_source():
    main = export(
        r"Is $a < \frac{1}{2}$? Not `$x$`, nor \$5.",
        r"$$\begin{aligned} a &= 1 \\ b &= 2 \end{aligned}$$",
        r"$\left( x^$",
    )
    assert [each.text for each in main.select("math[display=inline] mfrac mn")] == ["1", "2"]
    assert main.select_one("math mo").text == "<"
    assert [row.text for row in main.select("math[display=block] mtr")] == ["a=1", "b=2"]
    assert [each.text for each in main.select("p code")] == ["$x$", r"\left( x^"]
    assert "nor $5." in main.text


def test_text_from_the_data_stays_text():
    words = f"{MARKUP} costs $1 or $2"
    main = export(
        showing(new_output("stream", text=words), {"text/plain": words}),
        showing(new_output("error", ename="E", evalue="", traceback=[f"\x1b[31m{words}"])),
        new_code_cell(f"'{words}'"),
        showing({"text/html": "<table><tr><td>$1 or $2</td></tr></table>"}),
    )
    assert main.text.count(words) == 4
    assert main.td.text == "$1 or $2" and not main.select("img, math")


def test_markup_keeps_nothing_that_runs_or_fetches():
    main = export(
        '<script>alert(1)</script><b onclick="alert(1)" data-exhibit="0">b</b>',
        rf"[a](javascript:alert(1)) $\text{{{MARKUP}}}$ ![A map](https://example.org/map.png)",
        showing({"text/html": f"</div></main>{MARKUP}<i>still inside</i>"}),
    )
    assert not main.select("script, img, [onclick], [onerror], [data-exhibit], [href^=javascript]")
    assert main.select_one("a[href='https://example.org/map.png']").text == "Picture: A map"
    assert main.i.text == "still inside"


def test_what_needs_another_library_falls_back_to_its_picture_or_text():
    chart, view = "<div></div><script>draw()</script>", {"model_id": "gone"}
    main = export(
        showing(
            {"text/html": chart, "image/png": DOT}, {"text/html": chart, "text/plain": "Chart"}
        ),
        showing({VIEW: view, "image/png": DOT}, {VIEW: view, "text/plain": "Map(zoom=3)"}),
        showing({"image/svg+xml": "<svg/>"}, {"application/javascript": "draw()"}),
        exclude_input=True,
    )
    kinds = [each["src"].split(";")[0] for each in main.select("img")]
    assert kinds == ["data:image/png", "data:image/png", "data:image/svg+xml"]
    assert [each.text for each in main.select("pre")] == ["Chart", "Map(zoom=3)"]
    assert "Run the notebook to see this output." in main.text


def test_attached_pictures_come_along_and_links_lead_to_pages():
    text = "# Week 1\n![Dot](attachment:a) [n](2.ipynb#Top) [w](https://example.org/2.ipynb)"
    main = export(new_markdown_cell(text, attachments={"a": {"image/png": DOT}}))
    assert (main.img["alt"], main.img["src"]) == ("Dot", f"data:image/png;base64,{DOT}")
    assert [a["href"] for a in main.select("a")] == ["2.html#Top", "https://example.org/2.ipynb"]
    assert main.h1["id"] == "Week-1" and main.find_previous("title").text == "Week 1"


def test_a_picture_beside_the_notebook_comes_along(tmp_path):
    (tmp_path / "dot.png").write_bytes(base64.b64decode(DOT))
    notebook = new_notebook(cells=[new_markdown_cell('<b>A <img src="dot.png" width="9"></b>')])
    text, _ = KnuthExporter().from_notebook_node(notebook, {"metadata": {"path": str(tmp_path)}})
    assert f'<b>A <img src="data:image/png;base64,{DOT}" width="9"></b>' in text


def test_a_line_that_was_written_over_shows_its_last_state():
    main = export(showing(*(new_output("stream", text=t) for t in ("a\n10%\r", "100%\r\nb"))))
    assert main.select("pre")[-1].text.split() == ["a", "100%", "b"]


@pytest.mark.parametrize("answers", [True, False])
def test_answers_can_be_left_out(answers):
    fold = "<details>\n<summary>{}</summary>\n\n{}\n\n</details>"
    worked = showing({"text/plain": "forty-two"})
    worked.metadata.tags = ["Solution"]
    question = f"Why?\n\n{fold.format('Hint', 'Think.')}\n\n{fold.format('Answer', 'Because.')}"
    shown = showing({"text/markdown": fold.format("<b>Show solution 2</b>", "Seven.")})
    others = (shown, fold.format("Resolution", "Fine."), "<!-- Secret -->")
    text = str(export(question, worked, *others, answers=answers).parent)
    assert "Why?" in text and "Think." in text and "Fine." in text and "Secret" not in text
    assert ["Because." in text, "forty-two" in text, "Seven." in text] == [answers] * 3


def test_without_the_extra_jupyter_still_lists_its_exporters():
    code = """import sys; sys.modules["nh3"] = None
import nbconvert, nbformat
assert {"html", "knuth"} <= set(nbconvert.get_export_names()) and "scipy" not in sys.modules
nbconvert.get_exporter("knuth")().from_notebook_node(nbformat.v4.new_notebook())"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert 'needs nh3: install the "pages" extra' in said.splitlines()[-1]
