"""What counts as an answer, and taking answers out.

The rules are wide, since a lost hint does less harm than an answer left in.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from knuth_widget._teaching import markup

_WORD = re.compile(r"(?<!un)answer|(?<!re)(?<!dis)(?<!ab)solution|\bsoln\b", re.IGNORECASE)
_FOLD_TAG = re.compile(
    rf"{markup.LITERAL} | (?P<tag></?details\b[^>]*>)", re.IGNORECASE | re.MULTILINE | re.VERBOSE
)
_SUMMARY = re.compile(r"<summary\b[^>]*>(.*?)(?:</summary|</?details|\Z)", re.I | re.DOTALL)
# The lines with which nbgrader and Otter mark a stretch, such as "### BEGIN SOLUTION 4a".
_MARKER = re.compile(
    r"^(?P<indent>[ \t]*)[^\w\n]*(?P<end>BEGIN|END) (?:SOLUTION|ANSWER|HIDDEN TESTS|MARK SCHEME)"
    r"(?: NO PROMPT|[^\w\n]+\w*\d[\w.]*)?[^\w\n]*$",
    re.IGNORECASE | re.MULTILINE,
)
# A block of MyST or Quarto, such as "```{solution}" or "::: {.answer}", up to its closing fence.
# One that only starts or ends a stretch of cells is left, to be warned of.
_DIRECTIVE = re.compile(
    r"^[ \t]*(?P<fence>`{3,}|:{3,}) *(?P<title>\{(?![\w-]*-(?:start|end)\}).*)\n"
    r"(?=(?P<body>(?s:.*?)(?:^[ \t]*(?P=fence)[ \t]*$|\Z)))",
    re.MULTILINE,
)

# A cell's index, and an offset in its source.
Place = tuple[int, int]


def names_answer(words: str) -> bool:
    """True of "Show solution 2" and "AnswerKey", and not of "Resolution"."""
    return bool(_WORD.search(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", words)))


def words_of(text: str) -> str:
    """Without the marks and spaces that Markdown, a listing or a traceback would change."""
    return " ".join(re.findall(r"[^\W_]+", text))


def has_fold(text: str) -> bool:
    """Whether an answer's fold is written in it, as in the string that a code cell displays."""
    return any(names_answer(each) for each in _SUMMARY.findall(text))


def take_answers(soup: BeautifulSoup) -> list[Tag]:
    """Takes out each fold or element that is called an answer, and gives the outermost."""
    found = [each for each in soup.find_all() if _is_answer(each)]
    outermost = [it for it in found if not any(up is each for up in it.parents for each in found)]
    return [each.extract() for each in outermost]


@dataclass
class Kept:
    """What is left of a cell."""

    source: str
    # Whether an answer ran in it, so that what it printed or changed gives the answer away.
    is_answer: bool = False


class Answers:
    """Takes the answers out of one notebook: from its sources at once, then from what they show."""

    def __init__(self, cells: Sequence[NotebookNode]) -> None:
        self.count = 0
        self.kept = [Kept(cell.source) for cell in cells]
        self._cells = cells
        # The lines and sentences that were taken out, to tell if the page repeats one elsewhere.
        self.removed_lines: list[str] = []
        self._cut(list(self._marked_stretches()), is_marked=True)
        self._cut([*self._folds(), *self._directives()], is_marked=False)
        for cell, kept in zip(cells, self.kept, strict=True):
            # As in nbgrader, a solution cell that marks its solution keeps the rest of its text.
            is_graded = cell.metadata.get("nbgrader", {}).get("solution") and not kept.is_answer
            if is_graded or _is_labelled(cell):
                self.count += not kept.is_answer and bool(kept.source.strip())
                kept.source, kept.is_answer = "", True
        self._remember_cells()

    def without(self, block: str) -> str:
        """Rendered HTML, less each fold or element that is called an answer."""
        soup = BeautifulSoup(block, "html.parser")
        found = take_answers(soup)
        self.count += len(found)
        self.removed_lines += [line for each in found for line in _sentences(str(each))]
        return str(soup) if found else block

    def is_quoted_in(self, traceback: str) -> bool:
        """Whether one of its lines, less its number, is a line of an answer."""
        lines = {re.sub(r"^[-> ]*\d+ ", "", each).strip() for each in traceback.splitlines()}
        return not lines.isdisjoint(self.removed_lines)

    def _remember_cells(self) -> None:
        """What an answer shares with its question or an earlier cell is no secret."""
        given: set[str] = set()
        for cell, kept in zip(self._cells, self.kept, strict=True):
            read = _lines if cell.cell_type == "code" else _sentences
            given.update(read(kept.source))
            if kept.source != cell.source:
                self.removed_lines += [each for each in read(cell.source) if each not in given]

    def _marked_stretches(self) -> Iterator[tuple[Place, Place]]:
        """From each BEGIN line to its END. With no END, it runs to the end of its cell."""
        start: Place | None = None
        for index, kept in enumerate(self.kept):
            for marker in _MARKER.finditer(kept.source):
                if marker["end"].upper() == "END":
                    yield start or (index, 0), (index, marker.end())
                    start = None
                elif start is None or start[0] < index:
                    if start is not None:
                        yield start, self._end_of(start[0])
                    start = index, marker.end("indent")
        if start is not None:
            yield start, self._end_of(start[0])

    def _folds(self) -> Iterator[tuple[Place, Place]]:
        """From where each answer's fold opens to where its author closed it.

        A browser closes it sooner if it opens in a list or a table, or is closed in a later cell,
        and the rest of the answer would then stand in the open.
        """
        opened: list[tuple[Place, bool]] = []
        for index, (cell, kept) in enumerate(zip(self._cells, self.kept, strict=True)):
            tags = _FOLD_TAG.finditer(kept.source if cell.cell_type != "code" else "")
            for tag in (each for each in tags if each["tag"]):
                if not tag[0].startswith("</"):
                    inside = re.split(r"(?i)</?details\b", kept.source[tag.end() :])[0]
                    opened.append(((index, tag.start()), has_fold(inside)))
                elif opened:
                    start, is_answer = opened.pop()
                    if is_answer:
                        yield start, (index, tag.end())
        yield from ((start, self._end_of(start[0])) for start, is_answer in opened if is_answer)

    def _directives(self) -> Iterator[tuple[Place, Place]]:
        for index, (cell, kept) in enumerate(zip(self._cells, self.kept, strict=True)):
            for found in _DIRECTIVE.finditer(kept.source if cell.cell_type != "code" else ""):
                if names_answer(found["title"]):
                    yield (index, found.start()), (index, found.end("body"))

    def _end_of(self, index: int) -> Place:
        return index, len(self.kept[index].source)

    def _cut(self, stretches: list[tuple[Place, Place]], is_marked: bool) -> None:
        """Takes the stretches out of the sources. In code, "..." shows where one was."""
        merged: list[tuple[Place, Place]] = []
        for opens, closes in sorted(stretches):
            if merged and opens < merged[-1][1]:
                merged[-1] = merged[-1][0], max(closes, merged[-1][1])
            else:
                merged.append((opens, closes))
        self.count += len(merged)
        for (first, start), (last, end) in reversed(merged):
            for index in range(first, last + 1):
                kept, is_code = self.kept[index], self._cells[index].cell_type == "code"
                before = kept.source[:start] if index == first else ""
                after = kept.source[end:] if index == last else ""
                gap = "..." if is_code and (before + after).strip() else ""
                kept.source = before + gap + after
                kept.is_answer |= is_code or is_marked


def _lines(code: str) -> list[str]:
    lines = (each.strip() for each in code.splitlines())
    return [each for each in lines if not re.match(r"import |from |$", each)]


def _sentences(prose: str) -> list[str]:
    soup = markup.parse(prose)
    for title in soup.select("summary"):
        title.replace_with("\n")
    return _lines(re.sub(r"(?<=[.?!])\s", "\n", soup.get_text()))


def _is_labelled(cell: NotebookNode) -> bool:
    """Whether a tag or a key of its metadata calls it an answer.

    Jupyter's Exercise extension puts such a key on the question too, beside a "…_first".
    """
    keys = [key for key, value in cell.metadata.items() if value and names_answer(key)]
    is_folded = bool(keys) and not any(key.endswith("_first") for key in keys)
    return is_folded or any(map(names_answer, cell.metadata.get("tags", [])))


def _is_answer(element: Tag) -> bool:
    if element.name == "details":
        own = (each for each in element.select("summary") if each.find_parent("details") is element)
        if any(names_answer(each.get_text()) for each in own):
            return True
    return names_answer(f"{element.get('class', '')} {element.get('title', '')}")
