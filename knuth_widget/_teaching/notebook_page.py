"""A notebook's cells, laid out as one page."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from knuth_widget._scenes import page
from knuth_widget._teaching import markup
from knuth_widget._teaching.outputs import Outputs
from knuth_widget._teaching.saved_widgets import saved_states

# A cell with one of these words in a tag, or a fold with one in its summary, is an answer. The rule
# is wide, as for "Show solution 2", since a lost hint does less harm than an answer left in.
_ANSWER = re.compile(r"(?<![a-z])(answer|solution)s?(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Parts:
    """What the page keeps."""

    prose: bool = True
    code: bool = True
    outputs: bool = True
    answers: bool = True


def notebook_page(
    notebook: NotebookNode, pages: Mapping[str, str], parts: Parts, *, name: str, folder: str
) -> str:
    """`pages` are those that the kernel wrote for our widgets, by their ids."""
    exhibits = {key: page.read(text) for key, text in pages.items()}
    outputs = Outputs(saved_states(notebook.metadata), exhibits)
    language = notebook.metadata.get("language_info", {}).get("name", "python")
    blocks, heading = [], None
    for cell in notebook.cells:
        if not parts.answers and _ANSWER.search(" ".join(cell.metadata.get("tags", []))):
            continue
        if cell.cell_type == "markdown" and parts.prose:
            prose = markup.from_markdown(cell.source, cell.get("attachments"), folder)
            heading = heading or BeautifulSoup(prose, "html.parser").h1
            blocks.append(markup.framed(prose))
        elif cell.cell_type == "code":
            blocks.append(_code(cell, language) if parts.code else "")
            alt = str(cell.metadata.get("alt", ""))
            blocks.append(outputs.render(cell.outputs, alt) if parts.outputs else "")
    if not parts.answers:
        blocks = [_without_answers(each) for each in blocks]
    title = str(notebook.metadata.get("title") or (heading and heading.text) or name or "Notebook")
    if heading is None:
        blocks.insert(0, markup.framed(f"<h1>{html.escape(title)}</h1>"))
    body = "\n".join(['<main class="kw-notebook">', *filter(None, blocks), "</main>"])
    return page.document(title, body, list(outputs.exhibits.values()))


def _code(cell: NotebookNode, language: str) -> str:
    if not cell.source.strip() or cell.metadata.get("transient", {}).get("remove_source"):
        return ""
    code = markup.listing(cell.source, "ipython3" if language == "python" else language)
    is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    return markup.framed(f"<details><summary>Code</summary>{code}</details>" if is_folded else code)


def _without_answers(block: str) -> str:
    soup = BeautifulSoup(block, "html.parser")
    for summary in soup.select("details > summary"):
        if summary.parent and _ANSWER.search(summary.text):
            summary.parent.extract()
    return str(soup)
