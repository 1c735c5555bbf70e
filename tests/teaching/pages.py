"""Each notebook is run once, and its page and outputs serve every test."""

import atexit
import fcntl
import os
import pickle
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode

from knuth_widget._teaching.execution import PAGES, PageCollector
from knuth_widget._teaching.exporter import KnuthExporter
from knuth_widget._teaching.saved_widgets import STATE

FOLDER = Path(__file__).parents[2] / "notebooks"
ANSWER = re.compile(r"<details>\s*<summary>Answer</summary>(.+?)</details>", re.DOTALL)
CODE = re.compile(r"```python\n(.+?)```", re.DOTALL)
FORGET = """import os, ipywidgets
os.chdir({folder!r})
ipywidgets.Widget.close_all()
%reset -f"""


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


class SharedKernel:
    """Starting a kernel and importing the libraries takes longer than most notebooks do.

    So one serves them all, and between two it forgets every name, widget and figure.
    """

    def __init__(self):
        self._manager = None

    def run(self, notebook, folder, name=""):
        """Gives the notebook with its outputs, and the resources that the exporter needs."""
        if self._manager is None:
            self._manager = AsyncKernelManager()
            environment = {k: v for k, v in os.environ.items() if k != "MPLBACKEND"}
            self._home = tempfile.TemporaryDirectory()
            run_sync(self._manager.start_kernel)(env=environment | {"IPYTHONDIR": self._home.name})
        notebook.cells.insert(0, nbformat.v4.new_code_cell(FORGET.format(folder=str(folder))))
        collector = PageCollector(timeout=300)
        try:
            resources = {"metadata": {"path": str(folder), "name": name}}
            return collector.preprocess(notebook, resources, self._manager)
        finally:
            del notebook.cells[0]
            collector.kc.stop_channels()

    def stop(self):
        if self._manager is not None:
            run_sync(self._manager.shutdown_kernel)(now=True)
            self._home.cleanup()


KERNEL = SharedKernel()
atexit.register(KERNEL.stop)


def execute(name):
    notebook = read(FOLDER / f"{name}.ipynb")
    count = len(notebook.cells)
    blocks = [code for answer in ANSWER.findall(prose(notebook)) for code in CODE.findall(answer)]
    notebook.cells += [nbformat.v4.new_code_cell(code) for code in blocks]
    with tempfile.TemporaryDirectory() as folder:
        notebook, resources = KERNEL.run(notebook, folder, name)
        files_left = os.listdir(folder)
    notebook.cells, answers = notebook.cells[:count], notebook.cells[count:]
    for widget in resources[
        PAGES
    ]:  # nbconvert would copy their large, unused states several times.
        del notebook.metadata.widgets[STATE]["state"][widget]
    page, _ = KnuthExporter().from_notebook_node(notebook, resources)
    return Run(notebook.cells, answers, page, files_left)


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Gives the `Run` of a notebook, by its name. Parallel workers share them through files."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def once(name):
        kept = shared / f"{name}.pickle"
        with (shared / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not kept.exists():
                kept.write_bytes(pickle.dumps(execute(name)))
        return pickle.loads(kept.read_bytes())

    return once
