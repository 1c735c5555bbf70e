"""Each notebook is run once, and its page and outputs serve every test."""

import functools
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import nbformat
from nbformat import NotebookNode

from knuth_widget._teaching.execution import PageCollector
from knuth_widget._teaching.exporter import KnuthExporter

FOLDER = Path(__file__).parents[2] / "notebooks"
ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>(.+?)</details>", re.DOTALL)
CODE = re.compile(r"```python\n(.+?)```", re.DOTALL)


@dataclass(frozen=True)
class Run:
    cells: list[NotebookNode]
    # The code in the folded answers, which is run after the cells and is not in the page.
    answers: list[NotebookNode]
    page: str
    files_left: list[str]


def read(path):
    return nbformat.read(path, as_version=4)


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


@functools.cache
def run(name):
    notebook = read(FOLDER / f"{name}.ipynb")
    count = len(notebook.cells)
    blocks = [code for answer in ANSWER.findall(prose(notebook)) for code in CODE.findall(answer)]
    notebook.cells += [nbformat.v4.new_code_cell(code) for code in blocks]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as folder:
        with mock.patch.dict(os.environ, IPYTHONDIR=home):
            os.environ.pop("MPLBACKEND", None)
            resources = {"metadata": {"path": folder, "name": name}}
            notebook, resources = PageCollector(timeout=300).preprocess(notebook, resources)
        files_left = os.listdir(folder)
    notebook.cells, answers = notebook.cells[:count], notebook.cells[count:]
    page, _ = KnuthExporter().from_notebook_node(notebook, resources)
    return Run(notebook.cells, answers, page, files_left)
