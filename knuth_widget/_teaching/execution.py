"""Runs a notebook, and asks its kernel for the page of each of our widgets."""

import copy
from collections.abc import Collection, Iterable
from importlib.resources import files
from typing import Any

from nbconvert.preprocessors import ExecutePreprocessor
from nbformat import NotebookNode

from knuth_widget._teaching.saved_widgets import children, outputs_of, shown_in

# Keys in nbconvert's resources.
PAGES = "knuth_pages"  # The page of each widget, by its id.
HIDDEN_CELLS = "knuth_hidden_cells"  # A function that finds the cells whose effects must not show.

# Runs a line in `in_kernel.py`, which is kept as a module, apart from the notebook's names.
_CALL = """
import sys
if "knuth_in_kernel" not in sys.modules:
    module = sys.modules["knuth_in_kernel"] = type(sys)("knuth_in_kernel")
    exec(source + "watch_changes()", vars(module))
exec(line, vars(sys.modules["knuth_in_kernel"]))
"""


class PageCollector(ExecutePreprocessor):
    """Takes the place of nbconvert's executor, and so follows `--execute` and its options."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        find_hidden = (resources or {}).pop(HIDDEN_CELLS, None)
        self._hidden: Collection[int] = find_hidden(nb.cells) if find_hidden else ()
        return super().preprocess(nb, resources, km)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        if index in self._hidden and cell.cell_type == "code":
            self._run_unseen(cell, index)
        else:
            self.execute_cell(cell, index, store_history=True)
        # A widget is shown as the last cell left it, as it is in Jupyter.
        if index == len(self.nb.cells) - 1:
            seen = [each for i, each in enumerate(self.nb.cells) if i not in self._hidden]
            shown = [name for each in seen for name in shown_in(each.get("outputs", []))]
            self.resources[PAGES] = self._collect(shown)
        return cell, self.resources

    def _run_unseen(self, cell: NotebookNode, index: int) -> None:
        """Runs it, since later cells may need it, and puts back all that it changed on screen."""
        earlier = self.nb.cells[:index]
        states, buffers, outputs = copy.deepcopy(
            (self.widget_state, self.widget_buffers, [each.get("outputs") for each in earlier])
        )
        self._call(f"before_answer({list(states)!r})")
        self.execute_cell(cell, index, store_history=True)
        self._call("after_answer()")
        for name, state in states.items():
            self.widget_state[name], self.widget_buffers[name] = state, buffers.get(name, {})
            if (output := self.comm_objects.get(name)) is not None:
                output.outputs, output.parent_header = state["outputs"], {}
        for each, shown in zip(earlier, outputs, strict=True):
            if shown is not None:
                each.outputs = shown

    def _collect(self, names: Iterable[str]) -> dict[str, str]:
        """The pages of our widgets among these, and inside them."""
        pages, seen, waiting = {}, set(), list(names)
        while waiting:
            name = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            if text := self._call(f"send_page({name!r})"):
                pages[name] = text
            else:
                state = self.widget_state.get(name, {})
                waiting += [*children(state), *shown_in(outputs_of(state))]
        return pages

    def _call(self, line: str) -> str:
        """Gives the page that it sent, if any. A kernel with no widget may lack ipywidgets."""
        if not self.widget_state or self.nb.metadata.language_info.name != "python":
            return ""
        assert self.kc is not None
        source = (files("knuth_widget._teaching") / "in_kernel.py").read_text(encoding="utf-8")
        names = {"source": source, "line": line}
        code = f"exec({_CALL!r}, {names!r})"
        reply = self.wait_for_reply(self.kc.execute(code, silent=True, stop_on_error=False))
        assert reply is not None
        result = reply["content"]
        if result["status"] != "ok":
            raise RuntimeError(
                f"A widget could not be put in the page. {result['ename']}: {result['evalue']}"
            )
        return "".join(each.get("page", "") for each in result["payload"])
