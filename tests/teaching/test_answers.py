"""With `answers=False`, no answer is anywhere in the file. SECRET stands for one."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell
from traitlets.config.loader import KVArgParseConfigLoader

from knuth_widget._scenes import page
from knuth_widget._teaching.exporter import KnuthExporter
from tests.teaching.cells import export, model, showing, view

FOLD = "<details><summary>Answer</summary>SECRET</details>"
OPENS, CLOSES = "<details><summary>Answer</summary>", "</details>"
GRADED = {"nbgrader": {"solution": True}}


def printed(text):
    return new_output("stream", text=text)


WAYS = {
    "on its own lines": [
        "Why?\n\n<details>\n<summary>Answer</summary>\n\nSECRET\n\n</details>\n\nNext"
    ],
    "on the question's line": [f"Why? {OPENS}\n\nSECRET\n\n{CLOSES}\n\nNext"],
    "in a list": [f"1. Why? {OPENS}\n\nSECRET\n\n{CLOSES}\n\n2. Next"],
    "between dollars": [f"Why? $5 {OPENS}SECRET$ {CLOSES} Next"],
    "in capitals": [
        "Why? <DETAILS open><SUMMARY><b>Show solution 2</b></SUMMARY>SECRET</DETAILS> Next"
    ],
    "around a hint": [f"Why? {OPENS}<details><summary>Hint</summary>a{CLOSES}SECRET{CLOSES} Next"],
    "around its own tag": [f"Why? {OPENS}\n\n`{CLOSES}` SECRET\n\n{CLOSES} Next"],
    "never closed": [f"Why? {OPENS}\n\n# SECRET", "Next"],
    "over several cells": [f"Why? {OPENS}", showing(printed("SECRET")), f"SECRET{CLOSES} Next"],
    "by class": ['Why? <div class="alert solution">SECRET</div> Next'],
    "a MyST directive": ["Why?\n\n````{solution} one\n```py\nx\n```\nSECRET\n````\n\nNext"],
    "in a MyST exercise": ["::::{exercise}\nWhy?\n:::{dropdown} Answer\nSECRET\n:::\n::::\nNext"],
    "a Quarto block": ["Why?\n\n::: {.solution}\nSECRET\n:::\n\nNext"],
    "in a raw cell": [new_raw_cell(f"Why? {FOLD} Next")],
    "displayed by code": [
        "Why?",
        showing({"text/html": f"<p>Next {FOLD}"}, source="tell('SECRET')"),
    ],
    "displayed unclosed": ["Why? Next", showing({"text/html": f"<p>{OPENS}</p><p>SECRET</p>"})],
    "displayed as Markdown": ["Why?", showing({"text/markdown": f"Next {OPENS}\n\nSECRET"})],
    "printed by code": ["Why? Next", showing(printed(FOLD))],
    "in code that has not run": ["Why? Next", new_code_cell(f"%%html\n{FOLD}")],
    **{
        f"tagged {tag}": ["Why? Next", showing(printed("SECRET"), source="SECRET", tags=[tag])]
        for tag in ("AnswerKey", "modelanswer", "moreSolutions", "ex1_SOLUTION", "soln")
    },
    "graded code": ["Why? Next", showing(printed("SECRET"), source="SECRET", **GRADED)],
    "graded text": ["Why? Next", new_markdown_cell("SECRET", metadata=GRADED)],
    "graded in part": [
        showing(
            printed("SECRET"),
            source="# Why?\ndef f():\n  ### BEGIN SOLUTION\n  SECRET\n  ### END SOLUTION\nNext",
            **GRADED,
        )
    ],
    "a numbered stretch": [
        new_code_cell("# Why?\n# BEGIN SOLUTION 4a\nSECRET\n# END SOLUTION 4a\nNext")
    ],
    "by title": ['Why? <div title="Answer">SECRET</div> Next'],
    "a mark scheme": ["Why?\n=== BEGIN MARK SCHEME ===\nSECRET\n=== END MARK SCHEME ===\nNext"],
    "between marker cells": [
        "Why?",
        new_raw_cell("# BEGIN SOLUTION"),
        showing(printed("SECRET")),
        new_raw_cell("# END SOLUTION"),
        "Next",
    ],
    "the Exercise extension": [
        new_markdown_cell("Why? Next", metadata={"solution2": "hidden", "solution2_first": True}),
        new_markdown_cell("SECRET", metadata={"solution2": "hidden"}),
    ],
}


@pytest.mark.parametrize("way", WAYS)
def test_an_answer_is_removed_and_counted_and_its_question_stays(way):
    main = export(*WAYS[way], answers=False)
    assert "SECRET" not in main.file
    assert "Why?" in main.text and "Next" in main.text
    assert main.said == ["Removed 1 answer."]
    assert "SECRET" in export(*WAYS[way]).text


def test_what_is_no_answer_stays_with_no_warning():
    main = export(
        "<details><summary>Hint</summary>Think.</details> Answer in one line. <!-- SECRET -->",
        "<details><summary>Resolution</summary>Fine.</details>",
        showing(
            printed("Kept."), tags=["HighResolution", "unanswered"], nbgrader={"solution": False}
        ),
        answers=False,
    )
    assert all(each in main.text for each in ("Think.", "Fine.", "Kept.", "one line"))
    assert "SECRET" not in main.file and main.said == ["Removed 0 answers."]


def test_marked_code_leaves_a_gap_to_fill():
    source = "def f():\n    ### BEGIN SOLUTION\n    return 1\n    ### END SOLUTION"
    assert export(new_code_cell(source), answers=False).pre.text == "def f():\n    ..."


@pytest.mark.parametrize(
    "cell",
    [
        "Why?\n\n**Answer:** four",
        "### Solution to 2\nfour",
        "<details><summary>Click to reveal</summary>four</details>",
        "<details>four</details>",
        "```{solution-start} one\n```",
        '<span style="display: none">four</span>',
        new_code_cell("x = 4  # SOLUTION"),
        new_code_cell("answer_1 = 4"),
        new_code_cell("text = 'It has four bins.'"),
        showing(printed("The answer is 4")),
        new_code_cell("#@title Solution\nx = 4"),
        new_code_cell("#| tags: [solution]\nx = 4"),
        new_code_cell("#| label: ex2-answer\nx = 4"),
        new_code_cell("# %% [markdown] a model solution follows.\nx = 4"),
        new_code_cell("x = 4", metadata={"colab": {"title": "Solution"}}),
        "```{admonition} Look\n:class: solution\nfour\n```",
        '!!! note "Solution"\n    four',
        '<div id="answer-2">It is four, as any reader of the table above can see at once.</div>',
        "<!-- #solution -->\nIt is four.",
        "\\begin{solution}\nfour\n\\end{solution}",
        "We saw: **It** has four bins.",
    ],
)
def test_what_still_looks_like_an_answer_is_warned_of(cell):
    warning = export(f"{OPENS}It has four bins.{CLOSES}", cell, answers=False).said[-1]
    assert warning.startswith("Cell 2 keeps what looks like an answer")
    assert not any("answer:" in each for each in export(cell).said)


def test_a_mark_that_is_not_drawn_is_warned_of_if_what_it_marks_is():
    cells = [
        new_code_cell("#@title Solution\nx = 4"),
        showing(printed("4"), source="#@title Answer"),
    ]
    _, warning = export(*cells, answers=False, exclude_input=True).said
    assert warning == "Cell 2 keeps what looks like an answer: '#@title Answer'."


def test_a_traceback_quotes_no_answer_and_other_code_that_does_is_warned_of():
    def failing(*lines):
        return new_output("error", ename="TypeError", evalue="no", traceback=list(lines))

    main = export(
        new_code_cell("def mean(x):\n    # BEGIN SOLUTION\n    return SECRET\n    # END SOLUTION"),
        showing(failing("      1 def mean(x):", "\x1b[32m----> 3\x1b[39m     return SECRET")),
        showing(failing("      1 def mean(x):", "----> 9 other()")),
        new_code_cell("total = sum(values) / len(values)", metadata={"tags": ["solution"]}),
        showing(printed("UserWarning: slow\n  total = sum(values) / len(values)")),
        answers=False,
    )
    assert "SECRET" not in main.file and "TypeError: no" in main.text and "other()" in main.text
    assert [each[:6] for each in main.said[1:]] == ["Cell 2", "Cell 5"]


def test_the_command_line_takes_plain_words():
    def keeps(word):
        loader = KVArgParseConfigLoader(
            [f"--KnuthExporter.answers={word}"], classes=[KnuthExporter]
        )
        return KnuthExporter(loader.load_config()).answers

    assert list(map(keeps, ["no", "False", "off", "0", "Yes", "true"])) == [False] * 4 + [True] * 2
    with pytest.raises(SystemExit, match="takes yes or no, not 'none'"):
        keeps("none")


def test_saved_widgets_keep_no_answer():
    models = {
        "folds": model(
            "Accordion", children=["IPY_MODEL_a", "IPY_MODEL_b"], titles=["Hint", "Answer"]
        ),
        "a": model("HTML", value="Think."),
        "b": model("HTML", value="SECRET"),
        "out": model("Output", outputs=[printed("SECRET")]),
    }
    main = export(
        showing(view("folds"), source="Accordion([hint, HTML('SECRET')])"),
        showing(view("out"), source="out = Output()\nout"),
        showing(source="with out:\n    print('SECRET')", tags=["answer"]),
        models=models,
        answers=False,
    )
    assert "SECRET" not in main.file and "Think." in main.text
    assert main.said[:2] == [
        "Removed 2 answers.",
        "Cell 2: An answer changed this output, so it is left out.",
    ]


@pytest.mark.kernel
def test_what_an_answer_did_to_earlier_outputs_is_undone(tmp_path):
    answer = """value = 6 * 7
w.guess = False; w.bins = 13
reused.guess = False; reused.scale = "log"; reused.selection = (2, 8)
with out: print("SECRET")
label.value = "SECRET"; box.children += (iw.Label("SECRET"),); shown.update("SECRET")"""
    cells = [
        # A notebook may redefine how values are printed, and any builtin.
        """import ipywidgets as iw, knuth_widget as kw
plain = get_ipython().display_formatter.formatters["text/plain"]
plain.for_type(str, lambda text, printer, _: printer.text(text[:9]))
any = type = None
w, other, reused = (kw.KnuthWidget([1, 2, 4, 8], bins=3, guess=True) for _ in "abc")
out, label = iw.Output(), iw.Label("Before")
with out: print("First")
box = iw.VBox([w, out, label])
shown = display("Shown", display_id=True)
display(box, other, reused)""",
        answer,
        """out.append_stdout(f"Then {value}")
other.round_to = 2; other.round_to = None; other.bins = 5
print("Selected", len(reused.rows))
reused.data = [1, 2, 4, 8, 9, 15]; reused.bins = 4; box.children += (iw.Label("Last"),)""",
    ]
    cells = [
        new_code_cell(each, metadata={"tags": ["answer"] * (each is answer)}) for each in cells
    ]
    main = export(*cells, folder=tmp_path, execute=True, answers=False, exclude_input=True)
    assert "SECRET" not in main.file
    kept = ("First\nThen 42", "Before", "Shown", "Last", "Selected 3")
    assert [each for each in kept if each not in main.text] == []
    rest = main.file.replace('"knuth-data"', '"x"')
    files = [main.file, *(rest.replace(f'"knuth-data-{i}"', '"knuth-data"') for i in (1, 2))]
    *_, reused = states = [page.read(each).data["state"] for each in files]
    assert [(each["bins"], each["guess"]) for each in states] == [(3, True), (5, True), (4, True)]
    assert reused["_scene"]["summary"].startswith("6 values")
    assert (reused["scale"], reused["_stretch"]) == ("linear", None)


@pytest.mark.kernel
def test_a_widget_inside_another_or_closed_by_an_answer_is_put_back_too(tmp_path):
    start = """import knuth_widget as kw
played, w = kw.playground(), kw.KnuthWidget([1, 2, 4, 8], bins=3)
type(played).to_html = lambda self: self.explorer.to_html()  # Its own page takes seconds.
display(played, w)"""
    answers = [
        "played.explorer.data = [1.5, 2.5, 9]; w.bins = 2",
        "played.explorer.bins = 77; w.close()",
    ]
    cells = [new_code_cell(each, metadata={"tags": ["answer"]}) for each in answers]
    main = export(new_code_cell(start), *cells, folder=tmp_path, execute=True, answers=False)
    played, closed = (each.text for each in main.select("[data-exhibit]"))
    assert "1,000 values" in played and "Showing 11." in played and "Showing 3." in closed
