"""`jupyter nbconvert --to knuth`: a notebook as one page in which our widgets are live.

Jupyter loads this module whenever it lists its exporters, so it imports little, and nothing that
may be missing.
"""

from typing import Any

from nbconvert.exporters import Exporter, TemplateExporter
from nbformat import NotebookNode
from traitlets import Bool, default

from knuth_widget._teaching.execution import HIDDEN_CELLS, PAGES, PageCollector
from knuth_widget._teaching.saved_widgets import shown_in

# About the largest attachment that mail servers and course sites accept.
LARGE_PAGE_BYTES = 10_000_000
# The key in nbconvert's resources of how many answers were taken out.
ANSWERS_REMOVED = "knuth_answers_removed"


class _YesOrNo(Bool):  # type: ignore[type-arg]
    """traitlets takes only "true" and "false", and answers any other word with a traceback."""

    def from_string(self, s: str) -> bool:
        for words, value in (("true yes on 1", True), ("false no off 0", False)):
            if s.lower() in words.split():
                return value
        raise SystemExit(f"--KnuthExporter.{self.name} takes yes or no, not {s!r}.")


class KnuthExporter(TemplateExporter):
    """One HTML file that needs no kernel and no network."""

    export_from_notebook = "HTML with live knuth-widget"
    output_mimetype = "text/html"

    answers = _YesOrNo(True, help="Whether to keep the folds and cells that are answers.").tag(
        config=True
    )

    @default("file_extension")
    def _default_extension(self) -> str:
        return ".html"

    @default("default_preprocessors")
    def _default_preprocessors(self) -> list[Any]:
        usual: Any = Exporter.class_traits()["default_preprocessors"].default()
        return [PageCollector if each.endswith(".ExecutePreprocessor") else each for each in usual]

    def from_notebook_node(  # type: ignore[override]
        self, nb: NotebookNode, resources: dict[str, Any] | None = None, **options: Any
    ) -> tuple[str, dict[str, Any]]:
        try:
            from knuth_widget._teaching.notebook_page import Parts, answer_cells, notebook_page
        except ModuleNotFoundError as error:
            raise ImportError(
                f'A page of a notebook needs {error.name}: install the "pages" extra of '
                "knuth-widget, or pip install latex2mathml nh3."
            ) from None
        if not self.answers:
            resources = {**(resources or {}), HIDDEN_CELLS: answer_cells}
        # No template is used. The base class is here for its options, such as --no-input.
        nb, resources = Exporter.from_notebook_node(self, nb, resources, **options)
        pages = resources.pop(PAGES, None)
        resources.pop(HIDDEN_CELLS, None)
        parts = Parts(
            prose=not self.exclude_markdown,
            code=not (self.exclude_input or self.exclude_code_cell),
            outputs=not (self.exclude_output or self.exclude_code_cell),
            raw=not self.exclude_raw,
            answers=self.answers,
        )
        name, folder = (resources["metadata"].get(key, "") for key in ("name", "path"))
        made = notebook_page(nb, pages, parts, name=name, folder=folder)
        text = made.text
        if not self.answers:
            count = resources[ANSWERS_REMOVED] = made.answers_removed
            say = self.log.info if count else self.log.warning
            say("Removed %d answer%s.", count, "" if count == 1 else "s")
        for each in made.warnings:
            self.log.warning("%s", each)
        if pages is None and any(any(shown_in(each.get("outputs", []))) for each in nb.cells):
            self.log.warning("Widgets show only what was saved. Add --execute to make them whole.")
        if len(text) > LARGE_PAGE_BYTES:
            self.log.warning("The page takes %.0f MB. Consider splitting it.", len(text) / 1e6)
        resources["output_mimetype"] = self.output_mimetype
        return text, resources
