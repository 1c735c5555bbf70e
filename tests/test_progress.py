"""The progress line in a real kernel. The tests of long work have the terminal's."""

import nbformat
import pytest
from nbclient import NotebookClient

CELL = """
from knuth_widget import _progress
_progress.QUIET_SECONDS = _progress.REDRAW_SECONDS = 0
print("mine")
for _ in range(2):
    with _progress.Progress("Reading <b>.csv", 2) as progress:
        progress.advance()
with _progress.Progress("Failing", 2) as progress:
    progress.advance()
    1 / 0
"""


class Recording(NotebookClient):
    shown = ""

    def process_message(self, msg, *rest):
        self.shown += msg["content"].get("data", {}).get("text/html", "")
        return super().process_message(msg, *rest)


@pytest.mark.kernel
def test_a_notebook_shows_progress_and_keeps_none_of_it():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    client = Recording(notebook, allow_errors=True)
    printed, emptied, error = client.execute().cells[0].outputs
    assert client.shown.count('Reading &lt;b&gt;.csv <progress value="0.500"') == 2
    assert (printed.text, emptied.data, error.ename) == ("mine\n", {}, "ZeroDivisionError")
