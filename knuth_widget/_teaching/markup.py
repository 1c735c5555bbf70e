"""Markdown, formulas and code as HTML that needs no script and no network."""

import html
import re
from typing import Any
from urllib.parse import urlsplit, urlunsplit

import nh3
from bs4 import BeautifulSoup
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

_MATH_TAGS = (
    "math menclose merror mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot "
    "mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover"
)
_MATH_ATTRIBUTES = (
    "accent accentunder columnalign columnspan depth display displaystyle fence form height "
    "largeop linethickness lspace mathcolor mathsize mathvariant maxsize minsize movablelimits "
    "notation rowspan rspace scriptlevel separator stretchy symmetric voffset width"
)
# Style sheets stay, for the tables of pandas. The page's policy keeps them off the network.
_TAGS = nh3.ALLOWED_TAGS | {"style", "tfoot", *_MATH_TAGS.split()}
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    **{tag: set(_MATH_ATTRIBUTES.split()) for tag in _MATH_TAGS.split()},
    "details": {"open"},
    "*": {"class", "id", "lang", "style", "tabindex", "title"},
}
# latex2mathml lines up the starred environment, and leaves it without numbers.
_ALIGNED = re.compile(r"\\(begin|end)\{(?:aligned|align|eqnarray\*?)\}")
_PLAIN_EQUATION = re.compile(r"\\(?:begin|end)\{equation\*?\}")


def from_markdown(source: str, attachments: dict[str, Any] | None = None, folder: str = "") -> str:
    """Pictures that are attached, or in the notebook's `folder`, are taken into the page."""
    renderer = _Renderer(
        escape=False,
        embed_images=True,
        exclude_anchor_links=True,
        attachments=attachments,
        path=folder,
    )
    soup = BeautifulSoup(MarkdownWithMath(renderer).render(source), "html.parser")
    for picture in soup.select("img[src]:not([src=''], [src^='data:'])"):
        embedded = BeautifulSoup(renderer.image("", str(picture["src"])), "html.parser")
        picture["src"] = embedded.select("img")[0]["src"]
    return from_html(str(soup))


def from_html(markup: str) -> str:
    """Only what is inert, fitted to a narrow page that stands alone."""
    soup = BeautifulSoup(markup, "html.parser")
    for link in soup.select("a[href]"):
        link["href"] = _to_page(str(link["href"]))
    for picture in soup.select("img:not([src^='data:'])"):
        link = soup.new_tag("a", href=str(picture.get("src", "")))
        link.string = f"Picture: {picture.get('alt') or link['href']}"
        picture.replace_with(link)
    # Whatever may be too wide scrolls by itself, and so must be within the keyboard's reach.
    for wide in soup.select("table, math[display='block']"):
        frame = "div" if wide.name == "table" else "span"
        wide.wrap(soup.new_tag(frame, attrs={"class": "kw-scroll", "tabindex": "0"}))
    for block in soup.select("pre"):
        block["tabindex"] = "0"
    return nh3.clean(
        str(soup),
        tags=_TAGS,
        clean_content_tags={"script"},
        attributes=_ATTRIBUTES,
        attribute_filter=_without_data_links,
        url_schemes=nh3.ALLOWED_URL_SCHEMES | {"data"},
    )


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
    return f'<div class="kw-text">{markup}</div>'


def _formula(latex: str, display: str) -> str:
    """MathML, or the source where it cannot be read."""
    source = _ALIGNED.sub(r"\\\1{align*}", _PLAIN_EQUATION.sub("", latex))
    try:
        mathml = convert(source, display=display)
    except Exception:  # Its errors have no common base.
        return f"<code>{html.escape(latex)}</code>"
    # As TeX does, set capital Greek upright and leave room around a name such as log.
    mathml = re.sub(r"<mi>(?=&#x003(9|A)[0-9A-F];<)", '<mi mathvariant="normal">', mathml)
    return re.sub(r"<mi>(?=[a-z]{2,}<)", '<mi class="kw-function">', mathml)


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


class _Renderer(IPythonRenderer):
    # While it embeds pictures, the base class closes each tag where it opens, and so empties folds.
    def block_html(self, html: str) -> str:
        return html + "\n"

    def inline_html(self, html: str) -> str:
        return html

    def block_code(self, code: str, info: str | None = None) -> str:
        return listing(code, (info or "text").split()[0])

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        # The name that Jupyter gives a heading, so that a notebook's own links work.
        name = BeautifulSoup(f"<p>{text}</p>", "html.parser").get_text().replace(" ", "-")
        return f'<h{level} id="{html.escape(name)}">{text}</h{level}>\n'

    def block_math(self, body: str) -> str:
        return _formula(body, "block")

    def inline_math(self, body: str) -> str:
        return _formula(body, "inline")

    def latex_environment(self, name: str, body: str) -> str:
        return _formula(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")
