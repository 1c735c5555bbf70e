"""TeX formulas as MathML Core, the part of MathML that every browser draws."""

import html
import re
import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import Converter

_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_TAG = re.compile(r"\\tag\*?\s*\{([^{}]*)\}")
_REFERENCE = re.compile(r"\\(eq)?ref\s*\{([^{}]*)\}")
_ROW_END = r"\\"
# What MathJax reads and latex2mathml does not, each with the nearest thing that it does read.
_REWRITES = {
    r"\\(begin|end)\{(?:aligned|(?:fl)?align\*?)\}": r"\\\1{align*}",
    r"\\(begin|end)\{align(?:ed)?at\*?\}(?:\{\d+\})?": r"\\\1{align*}",
    r"\\begin\{eqnarray\*?\}": r"\\begin{array}{rcl}",
    r"\\end\{eqnarray\*?\}": r"\\end{array}",
    r"\\(?:begin|end)\{equation\*?\}|\\require\{\w*\}|\\no(?:number|tag)\b": "",
    r"\\(?:new|renew|provide)command\*?": r"\\newcommand",
    r"\\DeclareMathOperator\*": r"\\DeclareMathOperator",
    r"\\(?:text|mbox)(?=\{[^{}]*\$)": r"\\hbox",
    r"(?=\\tag\b)": r"\\qquad",
}
# Unicode's names for the alphabets, where they are not MathML's in capitals.
_ALPHABETS = {"bold-sans-serif": "SANS-SERIF BOLD", "double-struck": "DOUBLE-STRUCK"}
# Letters that Unicode had before it gained the mathematical alphabets, and left out of those.
_OLDER_ALPHABETS = {"fraktur": "BLACK-LETTER", "script": "SCRIPT", "double-struck": "DOUBLE-STRUCK"}
_TEXT_STYLES = {
    "bold": "font-weight:bold",
    "italic": "font-style:italic",
    "monospace": "font-family:monospace",
    "sans": "font-family:sans-serif",
}


class Formulas:
    """The formulas of one page, which share their macros and labels."""

    def __init__(self, sources: Iterable[str] = ()) -> None:
        """Labels are read from the `sources` ahead, since a reference may come before its label."""
        self._converter = Converter()
        self._numbers: dict[str, str] = {}
        counted = 0
        for source in sources:
            for row in re.split(r"\\\\|\$\$|\\begin\{equation", source):
                for label in _LABEL.findall(row):
                    tag = _TAG.search(row)
                    counted += tag is None
                    self._numbers[label] = tag[1] if tag else str(counted)

    def mathml(self, latex: str, is_block: bool) -> str | None:
        """None if it cannot be read, or has a command that is not known."""
        source = self._numbered(latex)
        for pattern, replacement in _REWRITES.items():
            source = re.sub(pattern, replacement, source)
        self._converter.display = "block" if is_block else "inline"
        try:
            math = self._converter.convert_to_element(source)
        except Exception:  # Its errors have no common base.
            return None
        if any(re.match(r"\\.|&$", each.text or "") for each in math.iter("mi")):
            return None
        for element in list(math.iter()):
            _to_core(element)
        return tostring(math, encoding="unicode", short_empty_elements=False)

    def _numbered(self, latex: str) -> str:
        """Only an equation that has a label gets a number, so that references to it can be read."""

        def row(text: str) -> str:
            label = _LABEL.search(text)
            number = self._numbers.get(label[1]) if label and not _TAG.search(text) else None
            text = _LABEL.sub("", text)
            end = re.search(r"(\s*\\end\{(?:equation|align|gather|eqnarray)\*?\})?\s*$", text)
            assert end is not None
            return f"{text[: end.start()]}\\tag{{{number}}}{end[0]}" if number else text

        def reference(found: re.Match[str]) -> str:
            number = self._numbers.get(found[2], "?")
            return f"\\text{{({number})}}" if found[1] else f"\\text{{{number}}}"

        return _REFERENCE.sub(reference, _ROW_END.join(map(row, latex.split(_ROW_END))))


def _to_core(element: Element) -> None:
    """Rewrites, in place, what latex2mathml has written that MathML Core lacks."""
    # latex2mathml writes most characters as references, even in its tree.
    text = element.text = re.sub(r"&#x\w+;", lambda m: html.unescape(m[0]), element.text or "")
    variant = element.get("mathvariant", "normal")
    if variant != "normal":
        del element.attrib["mathvariant"]
        if element.tag == "mtext":
            styles = (style for word, style in _TEXT_STYLES.items() if word in variant)
            element.set("style", ";".join(styles))
        else:
            element.text = "".join(_letter(each, variant) for each in text)
    elif element.tag == "mi" and re.fullmatch("[Α-Ω]", text):
        element.set("mathvariant", "normal")  # As TeX sets capital Greek.
    elif element.tag == "mi" and re.fullmatch("[a-z]{2,}", text):
        element.set("class", "kw-function")
    if element.tag == "menclose":
        notations = element.attrib.pop("notation", "box").split()
        element.tag = "mrow"
        element.set("class", " ".join(f"kw-{each}-notation" for each in notations))
    elif element.tag == "mtable":
        _rule(element)
    elif any(each.get("linebreak") == "newline" for each in element):
        _stack(element)


def _letter(character: str, variant: str) -> str:
    """Core has no variants, but Unicode has an alphabet for each."""
    name = re.sub(r"(LATIN|GREEK|LETTER) ", "", unicodedata.name(character, ""))
    name = name.replace("LUNATE ", "")
    alphabet = _ALPHABETS.get(variant, variant.upper().replace("-", " "))
    alphabet = alphabet.replace("SANS SERIF", "SANS-SERIF")
    for each in (
        f"MATHEMATICAL {alphabet}",
        f"MATHEMATICAL {alphabet.removesuffix(' ITALIC')}",  # Digits are never italic.
        _OLDER_ALPHABETS.get(variant),
    ):
        try:
            return unicodedata.lookup(f"{each} {name}")
        except KeyError:
            continue
    return character


def _stack(element: Element) -> None:
    """Its lines become the rows of a table, since Core breaks no line."""
    lines: list[list[Element]] = [[]]
    for child in list(element):
        element.remove(child)
        if child.get("linebreak") == "newline":
            lines.append([])
        else:
            lines[-1].append(child)
    table = SubElement(element, "mtable", displaystyle="true")
    for line in filter(None, lines):
        SubElement(SubElement(table, "mtr"), "mtd").extend(line)


def _rule(table: Element) -> None:
    """The lines between an array's rows and columns become borders of its cells."""
    below, right = (table.attrib.pop(name, "").split() for name in ("rowlines", "columnlines"))
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            sides = {"bottom": below[i : i + 1], "right": right[j : j + 1]}
            if borders := [f"border-{side}:1px {kind[0]}" for side, kind in sides.items() if kind]:
                cell.set("style", ";".join(borders))
