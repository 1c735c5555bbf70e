"""Every notebook runs cleanly, and so does the code in its folded answers.

An answer states what a line prints with a comment, as in `print(f.best)  # → 11`, and that is
checked, so the lessons cannot drift from the package.
"""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]
ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>(.+?)</details>", re.DOTALL)
CODE = re.compile(r"```python\n(.+?)```", re.DOTALL)
PRINTS = re.compile(r"# → (.+)")
# Matplotlib logs this when its first import on a machine is slow.
FONT_CACHE = "Matplotlib is building the font cache; this may take a moment.\n"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def stream(cell, name):
    return "".join(out.text for out in cell.get("outputs", []) if out.get("name") == name)


def test_the_tour_links_to_every_other_notebook():
    assert len(LESSONS) == 5
    tour = FOLDER / "tour.ipynb"
    text = prose(read(tour))
    assert [path.name for path in NOTEBOOKS if f"]({path.name})" not in text] == [tour.name]


@each(NOTEBOOKS)
def test_runs_cleanly_and_the_answers_are_right(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    folder = tmp_path / "work"
    folder.mkdir()
    notebook = read(path)
    blocks = [code for answer in ANSWER.findall(prose(notebook)) for code in CODE.findall(answer)]
    answers = [nbformat.v4.new_code_cell(code) for code in blocks]
    notebook.cells += answers

    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()

    for cell in notebook.cells:
        assert stream(cell, "stderr").replace(FONT_CACHE, "") == "", cell.source
        # A fault in displaying a result is an output, and does not fail the cell.
        assert all(out.output_type != "error" for out in cell.get("outputs", [])), cell.source
    for cell in answers:
        assert stream(cell, "stdout").splitlines() == PRINTS.findall(cell.source), cell.source
    assert list(folder.iterdir()) == []


@each(NOTEBOOKS)
def test_is_saved_without_outputs(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert not cell.get("outputs") and cell.get("execution_count") is None, cell.id


@each(NOTEBOOKS)
def test_local_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose(read(path)))
    assert [target for target in targets if not (FOLDER / target).exists()] == []


@each(LESSONS)
def test_every_exercise_has_a_folded_answer(path):
    notebook = read(path)
    assert "## Exercises" in prose(notebook)
    exercises = [cell for cell in notebook.cells if re.match(r"\*\*\d+\.\*\*", cell.source)]
    assert len(exercises) >= 3
    for cell in exercises:
        assert len(ANSWER.findall(cell.source)) == 1, cell.id
