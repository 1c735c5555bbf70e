"""The built front end, which ships inside the package."""

from functools import cache
from importlib.resources import files


@cache
def bundle(name: str) -> str:
    """As text: given a path, anywidget keeps a watcher alive for every widget ever made."""
    return (files("knuth_widget._scenes") / "static" / name).read_text(encoding="utf-8")
