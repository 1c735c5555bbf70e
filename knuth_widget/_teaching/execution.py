"""Runs a notebook, and asks its kernel for the page of each of our widgets."""

import ast
from typing import Any

from nbconvert.preprocessors import ExecutePreprocessor
from nbformat import NotebookNode

from knuth_widget._teaching.saved_widgets import children, outputs_of, shown_in

# The key in nbconvert's resources of those pages, by the id of their widget.
PAGES = "knuth_pages"

# It imports nothing of ours, since the kernel may be in an environment that lacks the package.
_PAGE_OF = """(lambda widget: widget.to_html() if any(
    each.__module__.startswith("knuth_widget.") and "to_html" in vars(each)
    for each in type(widget).__mro__
) else "")(__import__("ipywidgets").widget_serialization["from_json"]({reference!r}, None))"""


class PageCollector(ExecutePreprocessor):
    """Takes the place of nbconvert's executor, and so follows `--execute` and its options."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        result = super().preprocess_cell(cell, resources, index)  # type: ignore[no-untyped-call]
        # A widget is shown as the last cell left it, as it is in Jupyter.
        if index == len(self.nb.cells) - 1 and self.nb.metadata.language_info.name == "python":
            self.resources[PAGES] = self._collect()
        return result

    def _collect(self) -> dict[str, str]:
        pages, seen = {}, set()
        waiting = [name for cell in self.nb.cells for name in shown_in(cell.get("outputs", []))]
        while waiting:
            name = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            if text := self._page_of(name):
                pages[name] = text
            else:
                state = self.widget_state.get(name, {})
                waiting += [*children(state), *shown_in(outputs_of(state))]
        return pages

    def _page_of(self, name: str) -> str:
        """Empty if the widget is another library's, or was closed."""
        assert self.kc is not None
        wanted = {"page": _PAGE_OF.format(reference=f"IPY_MODEL_{name}")}
        reply = self.wait_for_reply(self.kc.execute("", silent=True, user_expressions=wanted))
        assert reply is not None
        result = reply["content"]["user_expressions"]["page"]
        if result["status"] != "ok":
            raise RuntimeError(
                f"A widget could not be put in the page. {result['ename']}: {result['evalue']}"
            )
        return str(ast.literal_eval(result["data"]["text/plain"]))
