"""What the exporter makes of a notebook's cells. `tests/browser/` runs the pages."""

import base64
import subprocess
import sys
from urllib.parse import quote

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from knuth_widget._teaching.saved_widgets import STATE, VIEW, saved_states
from tests.teaching.cells import DOT, export, model, showing, view

MARKUP = '<img src=x onerror="alert(1)">'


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
    chart, gone = "<div></div><script>draw()</script>", {"model_id": "gone"}
    main = export(
        showing(
            {"text/html": chart, "image/png": DOT}, {"text/html": chart, "text/plain": "Chart"}
        ),
        showing({VIEW: gone, "image/png": DOT}, {VIEW: gone, "text/plain": "Map(zoom=3)"}),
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


@pytest.mark.parametrize("name", ["dot.png", "a dot.png", "größe.png", "100%25.png", "in/dot.PNG"])
def test_a_picture_comes_along_however_it_is_named(tmp_path, name):
    (tmp_path / "in").mkdir()
    (tmp_path / name).write_bytes(base64.b64decode(DOT))
    attached = f"![]({quote(f'attachment:{name}', safe=':/')})"
    main = export(
        f'![]({quote(name)}) ![](<{name}>) <b>A <img src="{name}" width="9"></b>',
        new_markdown_cell(attached, attachments={name: {"image/png": DOT}}),
        showing({"text/html": f'<img src="{name}?raw=1">'.replace("%", "%25")}),
        showing({"text/markdown": f"![]({quote(name)})"}),
        folder=tmp_path,
    )
    assert [each["src"] for each in main.select("img")] == [f"data:image/png;base64,{DOT}"] * 6
    assert main.b.img["width"] == "9" and main.said == []


def test_a_picture_that_cannot_come_is_named_and_no_other_file_is_taken(tmp_path):
    (tmp_path / "course").mkdir()
    (tmp_path / "above.png").write_bytes(base64.b64decode(DOT))
    (tmp_path / "course" / "marks.csv").write_text("1")
    names = ["../above.png", "marks.csv", "lost.png", "attachment:lost.png"]
    main = export(" ".join(f"![]({each})" for each in names), folder=tmp_path / "course")
    assert not main.select("img")
    assert [name in said for name, said in zip(names, main.said, strict=True)] == [True] * 4


def test_anchors_can_be_linked_to():
    main = export('<a name="one"></a><span id="two"></span>\n\n## Both $x$ & *y*')
    assert (main.a["name"], main.span["id"], main.h2["id"]) == ("one", "two", "Both-$x$-&-y")


def test_raw_cells_are_shown_unless_they_are_for_another_format():
    cells = [
        new_raw_cell("if a<b:\n  *c*"),
        new_raw_cell("<b>bold</b><script>run()</script>"),
        new_raw_cell("<i>slanted", metadata={"raw_mimetype": "text/html"}),
        new_raw_cell(r"\newpage", metadata={"format": "text/latex"}),
    ]
    main = export(*cells)
    assert (main.pre.text, main.b.text, main.i.text) == ("if a<b:\n  *c*", "bold", "slanted")
    assert "newpage" not in main.text and not main.script
    assert main.said == [
        "Cell 4: This raw cell is marked as text/latex, so the page leaves it out."
    ]
    assert export(*cells, exclude_raw=True).text.strip() == "Notebook"


def test_widgets_as_jupyterlab_saves_them():
    picture = {"path": ["value"], "encoding": "base64", "data": DOT}
    models = {
        "box": model(
            "VBox", children=[f"IPY_MODEL_{each}" for each in ("out", "n", "menu", "dot")]
        ),
        "out": model("Output", outputs=[{"output_type": "stream", "text": ["a\n", "b"]}]),
        "n": model("IntSlider", description="Bins"),
        "menu": model("Dropdown", _options_labels=["left", "right"], index=1),
        "dot": model("Image", [picture]),
    }
    main = export(showing(view("box")), models=models, exclude_input=True)
    assert [each.text for each in main.select("pre, .kw-aside")] == ["a\nb", "Bins: 0", "right"]
    assert main.img["src"] == f"data:image/png;base64,{DOT}"


def test_the_buffers_of_a_traits_earlier_value_are_passed_over():
    paths = [["a", "gone", "x"], ["a", "none", "x"], ["a", "none"], ["b", 5], ["a", "x"], ["b", 0]]
    buffers = [{"path": each, "encoding": "hex", "data": "07"} for each in paths]
    saved = {
        "widgets": {STATE: {"state": {"w": model("Any", buffers, a={"none": None}, b=[None])}}}
    }
    state = saved_states(saved)["w"]
    assert (state["a"], state["b"]) == ({"none": None, "x": b"\x07"}, [b"\x07"])


def test_a_line_that_was_written_over_shows_its_last_state():
    main = export(showing(*(new_output("stream", text=t) for t in ("a\n10%\r", "100%\r\nb"))))
    assert main.select("pre")[-1].text.split() == ["a", "100%", "b"]


@pytest.mark.slow
def test_without_the_extra_jupyter_still_lists_its_exporters():
    code = """import sys; sys.modules["nh3"] = None
import nbconvert, nbformat
assert {"html", "knuth"} <= set(nbconvert.get_export_names()) and "scipy" not in sys.modules
nbconvert.get_exporter("knuth")().from_notebook_node(nbformat.v4.new_notebook())"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert 'needs nh3: install the "pages" extra' in said.splitlines()[-1]
