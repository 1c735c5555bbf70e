"""A notebook's cells, laid out as one page."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from knuth_widget._scenes import page
from knuth_widget._teaching import markup
from knuth_widget._teaching.answers import Answers, Kept, has_fold
from knuth_widget._teaching.formulas import Formulas
from knuth_widget._teaching.leftovers import leftover
from knuth_widget._teaching.outputs import Outputs
from knuth_widget._teaching.saved_widgets import saved_states, shown_in

# The names of the things that code changes on screen: `w.bins = 9`, `with out:`, `shown.update(`.
_ACTED_ON = re.compile(
    r"(?<![\w.])(\w+)(?:\.\w+|\[\w+\])*\."
    r"(?:\w+\s*\+?=(?!=)|(?:append_\w+|capture|clear_output|set_trait|update)\()"
    r"|\bwith\s+(\w+)\s*[:,]"
)


@dataclass(frozen=True)
class Parts:
    """What the page keeps."""

    prose: bool = True
    code: bool = True
    outputs: bool = True
    raw: bool = True
    answers: bool = True


@dataclass(frozen=True)
class NotebookPage:
    text: str
    answers_removed: int
    # For its author: what could not be taken along, and what may still give an answer away.
    warnings: list[str]


def answer_cells(cells: Sequence[NotebookNode]) -> set[int]:
    return {index for index, kept in enumerate(Answers(cells).kept) if kept.is_answer}


def notebook_page(
    notebook: NotebookNode, pages: Mapping[str, str] | None, parts: Parts, *, name: str, folder: str
) -> NotebookPage:
    """`pages` are those that the kernel wrote for our widgets, by their ids, if it was run."""
    writer = _Writer(notebook, pages, parts, folder)
    blocks, warnings = [], []
    for index in range(len(notebook.cells)):
        blocks.append(writer.cell(index))
        warnings += [f"Cell {index + 1}: {each}" for each in dict.fromkeys(writer.markup.losses)]
        writer.markup.losses.clear()
    if writer.answers is not None:
        for index, (cell, kept) in enumerate(zip(notebook.cells, writer.answers.kept, strict=True)):
            if sign := leftover(cell, kept.source, blocks[index], writer.answers):
                warnings.append(f"Cell {index + 1} keeps what looks like an answer: {sign}.")
    if writer.may_show_what_answers_did():
        warnings.append("Saved widgets may show what an answer did to them. Add --execute.")
    prose = (b for b, c in zip(blocks, notebook.cells, strict=True) if c.cell_type != "code")
    heading = next(filter(None, (BeautifulSoup(each, "html.parser").h1 for each in prose)), None)
    title = str(notebook.metadata.get("title") or (heading and heading.text) or name or "Notebook")
    if heading is None:
        blocks.insert(0, markup.framed(f"<h1>{html.escape(title)}</h1>"))
    body = "\n".join(['<main class="kw-notebook">', *filter(None, blocks), "</main>"])
    text = page.document(title, body, list(writer.outputs.exhibits.values()))
    return NotebookPage(text, writer.removed, warnings)


class _Writer:
    def __init__(
        self, notebook: NotebookNode, pages: Mapping[str, str] | None, parts: Parts, folder: str
    ) -> None:
        self._cells, self._parts, self._was_run = notebook.cells, parts, pages is not None
        self._language = notebook.metadata.get("language_info", {}).get("name", "python")
        self.answers = None if parts.answers else Answers(notebook.cells)
        self._kept = self.answers.kept if self.answers else [Kept(c.source) for c in self._cells]
        self.markup = markup.Markup(folder, Formulas(each.source for each in self._kept))
        exhibits = {key: page.read(text) for key, text in (pages or {}).items()}
        self.outputs = Outputs(saved_states(notebook.metadata), exhibits, self.markup, self.answers)

    @property
    def removed(self) -> int:
        return self.answers.count if self.answers else 0

    def cell(self, index: int) -> str:
        cell, source = self._cells[index], self._kept[index].source
        if cell.cell_type == "code":
            return self._code_cell(index)
        if cell.metadata.get("transient", {}).get("remove_source"):
            return ""
        if cell.cell_type == "markdown":
            shown = (
                self.markup.markdown(source, cell.get("attachments")) if self._parts.prose else ""
            )
        else:
            shown = self._raw(cell, source) if self._parts.raw and source.strip() else ""
        return markup.framed(self._without_answers(shown))

    def may_show_what_answers_did(self) -> bool:
        """Whether saved widgets stand beside answers that ran. Only a new run can undo those."""
        pairs = zip(self._cells, self._kept, strict=True)
        shown = (c.get("outputs", []) for c, kept in pairs if not kept.is_answer)
        return bool(self._saved_answers()) and any(any(shown_in(each)) for each in shown)

    def _raw(self, cell: NotebookNode, source: str) -> str:
        """As in nbconvert, one that is marked for another format, such as LaTeX, stays out."""
        kind = (cell.metadata.get("raw_mimetype") or cell.metadata.get("format") or "").lower()
        if kind in ("text/html", "html") or (
            not kind and re.search(r"</\w+>|<(img|[bh]r)\b", source)
        ):
            return self.markup.html(source)
        if kind in ("text/markdown", "markdown"):
            return self.markup.markdown(source, cell.get("attachments"))
        if kind in ("", "text/plain"):
            return markup.plain(source)
        self.markup.losses.append(f"This raw cell is marked as {kind}, so the page leaves it out.")
        return ""

    def _code_cell(self, index: int) -> str:
        cell, kept, removed = self._cells[index], self._kept[index], self.removed
        shown = ""
        if self._parts.outputs and not kept.is_answer:
            if self._was_changed_by_answer(index):
                shown = markup.aside("Run the notebook to see this output.")
                self.markup.losses.append("An answer changed this output, so it is left out.")
            else:
                shown = self.outputs.render(cell.outputs, str(cell.metadata.get("alt", "")))
                shown = self._without_answers(shown)
        # The code that writes an answer has the answer in it.
        if self.answers and (self.removed > removed or has_fold(kept.source)):
            self.answers.count += self.removed == removed
            return shown
        return "\n".join(filter(None, [self._listing(cell, kept.source), shown]))

    def _listing(self, cell: NotebookNode, source: str) -> str:
        is_removed = cell.metadata.get("transient", {}).get("remove_source")
        if not self._parts.code or not source.strip() or is_removed:
            return ""
        code = markup.listing(source, "ipython3" if self._language == "python" else self._language)
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
        return markup.framed(
            f"<details><summary>Code</summary>{code}</details>" if is_folded else code
        )

    def _without_answers(self, block: str) -> str:
        return self.answers.without(block) if self.answers else block

    def _saved_answers(self) -> list[str]:
        """The code of the answers that ran before the notebook was saved."""
        pairs = () if self._was_run else zip(self._cells, self._kept, strict=True)
        return [cell.source for cell, kept in pairs if kept.is_answer and cell.cell_type == "code"]

    def _was_changed_by_answer(self, index: int) -> bool:
        """Whether it displays something under a name that a saved answer acts on."""
        cell = self._cells[index]
        is_live = any(shown_in(cell.outputs)) or (cell.outputs and "display_id" in cell.source)
        names = {
            "".join(each) for code in self._saved_answers() for each in _ACTED_ON.findall(code)
        }
        return bool(is_live and names & set(re.findall(r"\w+", cell.source)))
