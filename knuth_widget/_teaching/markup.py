"""Markdown, formulas and code as HTML that needs no script and no network."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote, urlsplit, urlunsplit

import mistune
import nh3
from bs4 import BeautifulSoup, Tag
from nbconvert.filters.markdown_mistune import MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from knuth_widget._teaching import images
from knuth_widget._teaching.formulas import Formulas

_MATH_TAGS = (
    "math merror mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot "
    "mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover"
)
_MATH_ATTRIBUTES = (
    "accent accentunder columnalign columnspan depth display displaystyle fence form height "
    "largeop linethickness lspace mathbackground mathcolor mathsize mathvariant maxsize minsize "
    "movablelimits rowspan rspace scriptlevel separator stretchy symmetric voffset width"
)
# Style sheets stay, for the tables of pandas. The page's policy keeps them off the network.
_TAGS = nh3.ALLOWED_TAGS | {"font", "section", "style", "tfoot", *_MATH_TAGS.split()}
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    **{tag: set(_MATH_ATTRIBUTES.split()) for tag in _MATH_TAGS.split()},
    "a": {"href", "name"},
    "details": {"open"},
    "font": {"color"},
    "*": {"align", "class", "hidden", "id", "lang", "style", "tabindex", "title"},
}

# A pattern for the stretches of Markdown in which a dollar or a tag is only text.
LITERAL = r"""
    ^[ \t>]*(?P<fence>`{3,}|~{3,})[^`\n]*\n (?s:.*?) (?:^[ \t>]*(?P=fence)|\Z)
  | (?<!`)(?P<ticks>`+)(?!`) (?:(?!\n\s*\n)(?s:.))+? (?<!`)(?P=ticks)(?!`)
  | <(?P<verbatim>code|pre|script|style)\b (?s:.*?) </(?P=verbatim)>
  | <!-- (?s:.*?) -->
"""
# One character of a formula. None reaches past the start of a fold or the end of an element.
_INSIDE = r"(?:(?!</[a-z]+>|<details\b)(?:\\(?s:.)|[^\\]))"
# The dollar of a price. It follows its number, or else the next dollar does not end a formula: that
# one opens a word, or it follows a space and nothing between the two is TeX.
_PRICE = r"""
    (?<=\d)\$(?=[\s.,;:)])
  | \$(?=\d[^$]*[\s(\[*"“—]\$[^\s.,;:!?)])
  | \$(?=\d[^$\\^_={}+]*\s\$)
"""
# As in Jupyter, formulas are taken out before Markdown can read their marks as its own. As in
# Pandoc, a dollar before a digit ends none, which leaves "$5 or $10" alone.
_FORMULA = re.compile(
    rf"""{LITERAL}
  | \$\$(?P<block>{_INSIDE}+?)\$\$
  | \\\\\[(?P<bracketed>(?s:.+?))\\\\\]
  | (?P<environment>\\begin\{{(?P<name>[A-Za-z]+\*?)\}}{_INSIDE}*?\\end\{{(?P=name)\}})
  | (?P<price>{_PRICE})
  | \$(?P<inline>(?:(?!\n\s*\n|[$`]){_INSIDE})+)\$(?!\d)
  | \\\\\((?P<parenthesised>(?s:.+?))\\\\\)
  | (?P<as_typed>\\\\\$|\\\$|@@\d+@@)
    """,
    re.MULTILINE | re.VERBOSE,
)
_BLOCKS, _INLINES = ("block", "bracketed", "environment"), ("inline", "parenthesised")
_STAND_IN = re.compile(r"@@(\d+)@@")


@dataclass
class Markup:
    """Renders the parts of one notebook, and keeps a list of what it could not take along."""

    folder: str = ""
    formulas: Formulas = field(default_factory=Formulas)
    losses: list[str] = field(default_factory=list)

    def markdown(self, source: str, attachments: dict[str, Any] | None = None) -> str:
        taken: list[re.Match[str]] = []

        def take(found: re.Match[str]) -> str:
            if not any(found[each] for each in (*_BLOCKS, *_INLINES, "as_typed")):
                return found[0]
            taken.append(found)
            return f"@@{len(taken) - 1}@@"

        renderer = _Renderer(escape=False, allow_harmful_protocols=True)
        reader = MarkdownWithMath(renderer, inline=mistune.InlineParser())
        soup = parse(reader.render(_FORMULA.sub(take, source)))
        for heading in soup.select(":is(h1, h2, h3, h4, h5, h6):not([id])"):
            # The name that Jupyter gives a heading, so that a notebook's own links work.
            heading["id"] = heading.get_text().replace(" ", "-")
        self._put_back(soup, taken)
        return self._fitted(soup, attachments or {})

    def html(self, markup: str) -> str:
        """Less whatever could run, with its pictures embedded and its wide parts scrolling."""
        return self._fitted(parse(markup), {})

    def _put_back(self, soup: BeautifulSoup, taken: Sequence[re.Match[str]]) -> None:
        def typed(text: str) -> str:
            return _STAND_IN.sub(
                lambda each: taken[i][0] if (i := int(each[1])) < len(taken) else each[0], text
            )

        for tag in soup.find_all():
            tag.attrs = {k: typed(v) if isinstance(v, str) else v for k, v in tag.attrs.items()}
        for text in soup.find_all(string=_STAND_IN):
            if text.find_parent(["code", "pre", "style"]):
                text.replace_with(typed(str(text)))
            else:
                shown = _STAND_IN.sub(
                    lambda each: (
                        self._formula(taken[i]) if (i := int(each[1])) < len(taken) else each[0]
                    ),
                    html.escape(str(text)),
                )
                text.replace_with(BeautifulSoup(shown, "html.parser"))

    def _formula(self, found: re.Match[str]) -> str:
        """MathML, or the source where it cannot be read."""
        if found["as_typed"]:
            return found[0].lstrip("\\")
        kind = next(each for each in (*_BLOCKS, *_INLINES) if found[each])
        latex = found[kind]
        if found.string[found.string.rfind("\n", 0, found.start()) + 1 :].lstrip().startswith(">"):
            latex = re.sub(r"\n[ \t>]*", "\n", latex)  # The marks of the quotation that it is in.
        signs = latex.replace("&lt;", "<").replace("&gt;", ">")
        mathml = self.formulas.mathml(signs, kind in _BLOCKS)
        if mathml is None:
            self.losses.append(f"A formula could not be read, and is shown as typed: {found[0]}")
        return mathml or f"<code>{html.escape(latex)}</code>"

    def _fitted(self, soup: BeautifulSoup, attachments: dict[str, Any]) -> str:
        for link in soup.select("a[href]"):
            link["href"] = _to_page(str(link["href"]))
        for picture in soup.select("img"):
            self._embed(soup, picture, attachments)
        # Whatever may be too wide scrolls by itself, and so must be within the keyboard's reach.
        for wide in soup.select("table, math[display='block']"):
            frame = "div" if wide.name == "table" else "span"
            wide.wrap(soup.new_tag(frame, attrs={"class": "kw-scroll", "tabindex": "0"}))
        for block in soup.select("pre"):
            block["tabindex"] = "0"
        return _inert(str(soup))

    def _embed(self, soup: BeautifulSoup, picture: Tag, attachments: dict[str, Any]) -> None:
        address = str(picture.get("src", ""))
        if data := images.embedded(address, attachments, self.folder):
            picture["src"] = data
            return
        self.losses.append(
            f"The picture {unquote(address)!r} is neither attached nor in the notebook's folder, "
            "so the page only links to it."
        )
        link = soup.new_tag("a", href=address)
        link.string = f"Picture: {picture.get('alt') or unquote(address)}"
        picture.replace_with(link)


def parse(markup: str) -> BeautifulSoup:
    """The tree that a browser would build, less whatever could run.

    nh3 follows the HTML standard's rules for tags that are left open or cross, and Python's own
    parser does not. It is given only what nh3 has closed.
    """
    return BeautifulSoup(_inert(markup), "html.parser")


def listing(source: str, language: str) -> str:
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = get_lexer_by_name("text")
    coloured = highlight(source, lexer, HtmlFormatter(nowrap=True))
    return f'<pre tabindex="0"><code>{coloured.rstrip()}</code></pre>'


def plain(text: str) -> str:
    return f'<pre tabindex="0">{html.escape(text.rstrip())}</pre>'


def framed(markup: str) -> str:
    """In the element that the page's styles for text apply to."""
    return f'<div class="kw-text">{markup}</div>' if markup.strip() else ""


def aside(words: str) -> str:
    return f'<div class="kw-aside">{html.escape(words)}</div>'


def _inert(markup: str) -> str:
    return nh3.clean(
        markup,
        tags=_TAGS,
        clean_content_tags={"script"},
        attributes=_ATTRIBUTES,
        attribute_filter=_without_data_links,
        url_schemes=nh3.ALLOWED_URL_SCHEMES | {"attachment", "data"},
    )


def _to_page(address: str) -> str:
    """A link to a neighbouring notebook leads to that notebook's page."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return address
    if parts.scheme or parts.netloc or not parts.path.endswith(".ipynb"):
        return address
    return urlunsplit(parts._replace(path=parts.path.removesuffix("ipynb") + "html"))


def _without_data_links(tag: str, name: str, value: str) -> str | None:
    return None if tag != "img" and value.strip().lower().startswith("data:") else value


class _Renderer(mistune.HTMLRenderer):
    def block_code(self, code: str, info: str | None = None) -> str:
        if info and info.startswith("{"):  # A MyST directive, whose title is part of the text.
            code = f"{info}\n{code}"
        return listing(code, (info or "text").split()[0])
