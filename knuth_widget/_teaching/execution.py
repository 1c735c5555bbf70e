"""Runs a notebook, and asks its kernel for the page of each of our widgets."""

import copy
from collections.abc import Collection, Iterable
from typing import Any

from nbconvert.preprocessors import ExecutePreprocessor
from nbformat import NotebookNode

from knuth_widget._teaching.saved_widgets import children, outputs_of, shown_in

# Keys in nbconvert's resources.
PAGES = "knuth_pages"  # The page of each widget, by its id.
HIDDEN_CELLS = "knuth_hidden_cells"  # A function that finds the cells whose effects must not show.

# Run in the kernel for one widget. It imports nothing of ours, since the kernel may lack the
# package. The page comes back as a payload, which the notebook's display formatters cannot rewrite.
_SEND_PAGE = """
from IPython import get_ipython
from ipywidgets import widget_serialization

widget = widget_serialization["from_json"](reference, None)
kinds = [each for each in type(widget).__mro__ if each.__module__.startswith("knuth_widget.")]
if any("to_html" in vars(each) for each in kinds):
    get_ipython().payload_manager.write_payload({"source": "knuth", "page": widget.to_html()})
"""


class PageCollector(ExecutePreprocessor):
    """Takes the place of nbconvert's executor, and so follows `--execute` and its options."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        find_hidden = (resources or {}).pop(HIDDEN_CELLS, None)
        self._hidden: Collection[int] = find_hidden(nb.cells) if find_hidden else ()
        # The pages that are up to date, and those that stay as they were before a hidden cell.
        self._pages: dict[str, str] = {}
        self._frozen: dict[str, str] = {}
        self._changed: set[str] = set()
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

    def handle_comm_msg(self, outs: Any, msg: dict[str, Any], cell_index: int) -> None:
        self._changed.add(msg["content"]["comm_id"])
        super().handle_comm_msg(outs, msg, cell_index)

    def _run_unseen(self, cell: NotebookNode, index: int) -> None:
        """Runs it, since later cells may need it, and puts back all that it changed on screen."""
        earlier = self.nb.cells[:index]
        states, buffers, outputs = copy.deepcopy(
            (self.widget_state, self.widget_buffers, [each.get("outputs") for each in earlier])
        )
        pages = self._collect(n for n, state in states.items() if {"_esm", "children"} & {*state})
        self.execute_cell(cell, index, store_history=True)
        self._frozen |= {name: text for name, text in pages.items() if self._has_changed(name)}
        for name in self._changed & states.keys():
            self.widget_state[name], self.widget_buffers[name] = states[name], buffers.get(name, {})
            if (output := self.comm_objects.get(name)) is not None:
                # The kernel is told too, or else it would send the answer again with the next line.
                output.outputs, output.parent_header = states[name]["outputs"], {}
                output.sync_state()
        for each, shown in zip(earlier, outputs, strict=True):
            if shown is not None:
                each.outputs = shown

    def _has_changed(self, name: str) -> bool:
        inner = children(self.widget_state.get(name, {}))
        return name in self._changed or any(map(self._has_changed, inner))

    def _collect(self, names: Iterable[str]) -> dict[str, str]:
        """The pages of our widgets among these, and inside them."""
        if self.nb.metadata.language_info.name != "python":
            return {}
        self._pages = {k: text for k, text in self._pages.items() if not self._has_changed(k)}
        self._changed.clear()
        pages, seen, waiting = {}, set(), list(names)
        while waiting:
            name = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            if text := self._frozen.get(name) or self._page_of(name):
                pages[name] = text
            else:
                state = self.widget_state.get(name, {})
                waiting += [*children(state), *shown_in(outputs_of(state))]
        return pages

    def _page_of(self, name: str) -> str:
        """Empty if the widget is another library's, or was closed."""
        if name not in self._pages:
            assert self.kc is not None
            # With globals of its own, it neither reads nor overwrites the notebook's names.
            code = f"exec({_SEND_PAGE!r}, {{'reference': {f'IPY_MODEL_{name}'!r}}})"
            reply = self.wait_for_reply(self.kc.execute(code, silent=True, stop_on_error=False))
            assert reply is not None
            result = reply["content"]
            if result["status"] != "ok":
                raise RuntimeError(
                    f"A widget could not be put in the page. {result['ename']}: {result['evalue']}"
                )
            self._pages[name] = "".join(each.get("page", "") for each in result["payload"])
        return self._pages[name]
