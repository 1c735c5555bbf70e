"""A cell's outputs as HTML: our widgets live, and all else as its text or picture."""

import html
import re
from collections.abc import Mapping
from typing import Any

import ipywidgets
from nbconvert.filters import strip_ansi

from knuth_widget._scenes import page
from knuth_widget._teaching import images, markup
from knuth_widget._teaching.answers import Answers, has_fold, names_answer
from knuth_widget._teaching.saved_widgets import VIEW, children, outputs_of, titles

# Elements that a page drops. An HTML output that has one is shown as its picture or text instead.
_DROPPED = re.compile(r"<(script|iframe|svg|canvas|input|video|audio|object|embed)\b", re.I)
# The first line of our bundles in every release, by which a saved widget is known to be ours.
_OUR_CODE = "/* Generated from js/src by `make bundle`."


class Outputs:
    """Renders outputs, and keeps the `exhibits` that it has made places for."""

    def __init__(
        self,
        states: Mapping[str, dict[str, Any]],
        exhibits: Mapping[str, page.Exhibit],
        writer: markup.Markup,
        answers: Answers | None,
    ) -> None:
        """`answers` counts those that are left out, and is None if they stay."""
        self._states, self._given, self._writer, self._answers = states, exhibits, writer, answers
        self.exhibits: dict[str, page.Exhibit] = {}
        # The widgets that are being rendered, since one can be displayed inside itself.
        self._open: set[str] = set()

    def render(self, outputs: list[dict[str, Any]], alt: str = "") -> str:
        """`alt` describes the pictures, for those who cannot see them."""
        merged: list[dict[str, Any]] = []
        for output in outputs:
            if merged and merged[-1]["output_type"] == output["output_type"] == "stream":
                merged[-1] = merged[-1] | {"text": merged[-1]["text"] + output["text"]}
            else:
                merged.append(output)
        return "\n".join(filter(None, (self._output(each, alt) for each in merged)))

    def _output(self, output: dict[str, Any], alt: str) -> str:
        if output["output_type"] == "stream":
            return self._console(output["text"])
        if output["output_type"] == "error":
            text = strip_ansi("\n".join(output["traceback"]))
            if self._answers and self._answers.is_quoted_in(text):
                self._writer.losses.append("A traceback quotes an answer, so only its end is kept.")
                text = f"{output['ename']}: {output['evalue']}"
            return self._console(text)
        data = output.get("data", {})
        if VIEW in data and (shown := self._widget(data[VIEW]["model_id"], data)) is not None:
            return shown
        return self._still(data, output.get("metadata", {}), alt)

    def _widget(self, name: str, data: dict[str, Any]) -> str | None:
        """None if its state cannot be shown, and the output's picture or text must stand in."""
        state, text = self._states.get(name, {}), data.get("text/plain", "")
        if exhibit := self._given.get(name) or _from_state(state, text):
            self.exhibits.setdefault(name, exhibit)
            return exhibit.place(list(self.exhibits).index(name))
        if name in self._open:
            return ""
        self._open.add(name)
        try:
            if state.get("_model_name") == "OutputModel":
                return self.render(outputs_of(state))
            return self._box(state) if children(state) else self._control(state)
        finally:
            self._open.remove(name)

    def _box(self, state: dict[str, Any]) -> str:
        """Tabs and accordions become a list, each part under its title."""
        parts = []
        for index, name in enumerate(children(state)):
            title = titles(state).get(index) or ""
            if self._answers and names_answer(title):
                self._answers.count += 1
                continue
            if title:
                parts.append(f'<div class="kw-box-title">{html.escape(title)}</div>')
            shown = self._widget(name, {})
            if shown is None:
                kind = self._states.get(name, {}).get("_model_name", "Widget").removesuffix("Model")
                shown = markup.aside(f"{kind}: run the notebook to see this.")
            parts.append(f'<div class="kw-box">{shown}</div>' if shown else "")
        is_row = state.get("_model_name") in ("HBoxModel", "BoxModel", "GridBoxModel")
        return f'<div class="kw-box{" kw-box-row" if is_row else ""}">{"".join(parts)}</div>'

    def _control(self, state: dict[str, Any]) -> str | None:
        """One of ipywidgets' own, as its label and its value."""
        if state.get("_model_module") != "@jupyter-widgets/controls":
            return None
        kind = state["_model_name"]
        value = state.get("value", _default_value(kind))
        if kind in ("HTMLModel", "HTMLMathModel"):
            return markup.framed(self._writer.html(value or ""))
        if kind == "ImageModel" and isinstance(value, bytes):
            return _picture(f"image/{state.get('format', 'png')}", value, {}, "")
        if "_options_labels" in state:
            index = state.get("index")
            chosen = index if isinstance(index, list) else [index] if isinstance(index, int) else []
            value = ", ".join(state["_options_labels"][each] for each in chosen)
        if kind == "PasswordModel" or isinstance(value, bytes | dict):
            value = None
        words = [str(each) for each in (state.get("description"), value) if each not in (None, "")]
        return markup.aside(": ".join(each.removesuffix(":") for each in words)) if words else ""

    def _still(self, data: dict[str, Any], metadata: dict[str, Any], alt: str) -> str:
        """The richest form of an output that can stand without a script."""
        text = data.get("text/html", "")
        # A fold is rendered in any case, so that it is found if it is an answer.
        if text and (not _DROPPED.search(text) or has_fold(text)):
            return markup.framed(self._writer.html(text))
        for kind in ("text/markdown", "text/latex"):
            if kind in data:
                return markup.framed(self._writer.markdown(data[kind]))
        for kind in images.KINDS:
            if kind in data:
                return _picture(kind, data[kind], metadata.get(kind, {}), alt)
        if "text/plain" in data:
            return self._console(data["text/plain"])
        return markup.aside("Run the notebook to see this output.") if data else ""

    def _console(self, text: str) -> str:
        """As a terminal leaves it: a line that was written over shows its last state."""
        if self._answers and has_fold(text):
            self._answers.count += 1
            return ""
        text = re.sub(r"(?m)^.*\r(?=[^\r\n])", "", strip_ansi(text))
        return markup.framed(markup.plain(text)) if text.strip() else ""


def _from_state(state: dict[str, Any], text: str) -> page.Exhibit | None:
    """One of our widgets as it was saved, with the code of the release that saved it."""
    code = state.get("_esm")
    if not (isinstance(code, str) and code.startswith(_OUR_CODE) and "_scene" in state):
        return None
    return page.exhibit(code, text, {k: v for k, v in state.items() if k not in ("_esm", "_css")})


def _picture(kind: str, content: str | bytes, metadata: dict[str, Any], alt: str) -> str:
    attributes: dict[str, Any] = {
        "src": images.data_address(kind, content),
        "alt": metadata.get("alt") or alt or "Figure",
    }
    attributes |= {key: metadata[key] for key in ("width", "height") if key in metadata}
    listed = " ".join(f'{key}="{html.escape(str(value))}"' for key, value in attributes.items())
    return markup.framed(f"<img {listed}>")


def _default_value(model: str) -> Any:
    """JupyterLab saves no value for a control that is at its default."""
    control = getattr(ipywidgets, model.removesuffix("Model"), None)
    default = getattr(getattr(control, "value", None), "default_value", None)
    return default if isinstance(default, int | float) else None
