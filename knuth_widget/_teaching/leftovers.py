"""What may still give an answer away, in a page that has had its answers taken out.

Other tools mark an answer in many ways, but nearly all with the word. So the word is a sign
wherever it is not part of an ordinary sentence.
"""

import json
import re
from collections.abc import Iterator

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from knuth_widget._teaching.answers import Answers, names_answer, take_answers, words_of

# A line such as "Answer: 4", "Solution to 2" or "The answer is 4", though it may be a sentence.
_TELLING_LINE = re.compile(
    r"^[\W\d_]*(?:(?:the|model|sample|correct|final|worked|my) )*(?:answers?|solutions?|soln|ans)"
    r"(?: key| to .{1,30}?|[ _]?\d\w*)?(?:\s*[:=.—–]| is\b|\W*$)",
    re.IGNORECASE,
)
# These ask for an answer, as "YOUR ANSWER HERE" does.
_ASKING = re.compile(
    r"\byour (?:answer|solution)|(?:answer|solution) here|\banswer (?:the|in|each)\b", re.I
)
_TAG = re.compile(r"<[a-zA-Z!][^<>]*>")
_SENTENCE_END = re.compile(r"[.?!][\W_]*$")
# A line of this many words is running text, even if its sentence ends on another.
RUNNING_WORDS = 10
_TELLING_SUMMARY = re.compile(
    r"reveal|spoiler|click|expand|\b(?:show|key|check|result|ans|sol)\b"
    r"|antwort|lösung|réponse|corrigé|respuesta|soluci|soluz|solução|resposta|^\s*$",
    re.IGNORECASE,
)
_LINE_ELEMENTS = ["p", "li", "td", "div", "pre", "summary", "h1", "h2", "h3", "h4", "h5", "h6"]
# Removed text of fewer characters than this may well be repeated by chance.
SHORTEST_ECHO_CHARACTERS = 12
QUOTED_CHARACTERS = 60  # Of a line, in a warning.


def leftover(cell: NotebookNode, source: str, block: str, answers: Answers) -> str | None:
    """The first sign of an answer, as a phrase. `source` is what was kept, and `block` its HTML.

    The source is searched too, since a mark may not be drawn where what it marks is.
    """
    if not block:
        return None
    soup = BeautifulSoup(block, "html.parser")
    for unread in soup.select("style, [data-exhibit], .dataframe"):
        unread.extract()
    for element in soup.find_all([*_LINE_ELEMENTS, "br"]):
        element.insert_before("\n")
    text, is_prose = soup.get_text(), cell.cell_type != "code"
    if is_prose and take_answers(written := BeautifulSoup(source, "html.parser")):
        source = str(written)
    said = f" {words_of(text)} "
    signs = [
        *_hidden(soup),
        *map(_quoted, _marks(source, is_prose)),
        *map(_quoted, _marks(text, is_prose=True)),
        *(f"{_quoted(each)} in its metadata" for each in _labels(cell)),
        *(
            f"{_quoted(each)}, which was in one"
            for each in answers.removed_lines
            if len(words := words_of(each)) >= SHORTEST_ECHO_CHARACTERS and f" {words} " in said
        ),
    ]
    return signs[0] if signs else None


def _hidden(soup: BeautifulSoup) -> Iterator[str]:
    for fold in soup.select("details"):
        title = fold.summary.get_text().strip() if fold.summary else ""
        if _TELLING_SUMMARY.search(title) and "hint" not in title.lower():
            yield f"the fold {_quoted(title)}"
    for hidden in soup.select("[hidden], [style]"):
        style = str(hidden.get("style", "")).replace(" ", "")
        is_hidden = hidden.has_attr("hidden") or re.search(r"display:none|y:hidden", style)
        if is_hidden and (text := hidden.get_text().strip()):
            yield f"the hidden text {_quoted(text)}"


def _marks(text: str, is_prose: bool) -> Iterator[str]:
    for line in text.splitlines():
        yield from filter(_names_one, _TAG.findall(line))
        is_sentence = _SENTENCE_END.search(line) or len(line.split()) >= RUNNING_WORDS
        if _TELLING_LINE.search(line) or (_names_one(line) and not (is_prose and is_sentence)):
            yield line


def _labels(cell: NotebookNode) -> Iterator[str]:
    """A key counts only where it is at the top, since nbgrader's is on every question."""
    for key, value in cell.metadata.items():
        values = re.sub(r'"[^"]*":', "", json.dumps(value))
        if key != "alt" and not key.startswith("solution") and _names_one(values):
            yield key


def _names_one(text: str) -> bool:
    return names_answer(_ASKING.sub("", text))


def _quoted(text: str) -> str:
    return repr(text.strip()[:QUOTED_CHARACTERS])
