"""What the exporter has a notebook's kernel do.

The kernel is sent this source. It imports nothing of ours, since the kernel may lack the package.
"""

from typing import Any

from IPython.core.getipython import get_ipython
from ipywidgets import Widget, widget_serialization

# Each widget by its id, with its attributes as they were before an answer ran.
_before: dict[str, tuple[Any, dict[str, Any]]] = {}
# The ids of ours among those. They are put back only when they are next changed, or collected.
_waiting: set[str] = set()


def send_page(name: str) -> None:
    """As a payload, which the notebook's display formatters cannot rewrite."""
    for each in list(_waiting):
        _put_back(each)
    widget = _before[name][0] if name in _before else _widget(name)
    if _is_ours(widget):
        shell: Any = get_ipython()
        shell.payload_manager.write_payload({"source": "knuth", "page": widget.to_html()})


def before_answer(names: list[str]) -> None:
    unchanged = set(names) - _waiting
    _waiting.clear()
    for name in unchanged:
        if isinstance(widget := _widget(name), Widget):
            _before[name] = widget, _copied(vars(widget))


def after_answer() -> None:
    """Later cells may read what it found in one of ours, such as the `rows` that it selected."""
    for name, (widget, _) in _before.items():
        if _is_ours(widget) and not hasattr(widget, "children"):
            _waiting.add(name)
        else:
            _put_back(name)


def watch_changes() -> None:
    """A later cell's change is made to the widget as it was before the answers."""

    def watching(change: Any) -> Any:
        def watched(widget: Any, attribute: str, value: Any) -> None:
            if name := next((each for each in _waiting if _before[each][0] is widget), None):
                _put_back(name)
            change(widget, attribute, value)

        return watched

    Widget.__setattr__, Widget.set_trait = watching(Widget.__setattr__), watching(Widget.set_trait)


def _put_back(name: str) -> None:
    """No observer hears of it, since all that they changed is put back too."""
    widget, kept = _before[name]
    _waiting.discard(name)
    vars(widget).clear()
    vars(widget).update(_copied(kept))


def _copied(attributes: dict[str, Any]) -> dict[str, Any]:
    """The values of a widget's traits are in a dict, which changes in place."""
    return {name: each.copy() if type(each) is dict else each for name, each in attributes.items()}


def _widget(name: str) -> Any:
    return widget_serialization["from_json"](f"IPY_MODEL_{name}", None)


def _is_ours(widget: Any) -> bool:
    kinds = [each for each in type(widget).__mro__ if each.__module__.startswith("knuth_widget.")]
    return any("to_html" in vars(each) for each in kinds)
