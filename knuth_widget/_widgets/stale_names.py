"""Keeps copied code true while a notebook goes on: loops move, and variables get other values."""

import ast
import re
import sys
import zlib
from collections.abc import Iterator
from typing import Any
from weakref import WeakSet

import numpy as np

from knuth_widget._input.containers.chunk import is_pandas

# After every cell, this many values of each variable are compared with what they were, evenly
# spread if there are more. That takes about a millisecond.
MOST_NUMBERS_COMPARED = 500_000
MOST_OBJECTS_COMPARED = 1000
# A widget is looked for in the notebook's lists and dictionaries of up to this length.
LONGEST_SEARCHED = 1000

_followers: "WeakSet[Any]" = WeakSet()


def namespace() -> dict[str, Any]:
    """The variables of the notebook, or else of the script."""
    if (shell := _shell()) is not None:
        return shell.user_ns  # type: ignore[no-any-return]
    return vars(sys.modules["__main__"]) if "__main__" in sys.modules else {}


def names_of(value: object) -> list[str]:
    return [name for name, each in list(namespace().items()) if each is value and name[:1] != "_"]


def stand_in(name: str) -> str:
    """A name for the user to replace. One that exists would run without complaint."""
    while name in namespace() and _shell() is not None:
        name = f"your_{name}"
    return name


class Name(str):
    """Python that gave a value when a widget was made. `now` is what gives it at present."""

    def of(self, value: object, otherwise: str, columns: Any, *, is_guess: bool) -> "Name":
        """`columns` are those of a table that matter, or None for all.

        With `is_guess` the text is only what the variable will be called once the line has run.
        """
        self._value, self._otherwise, self._columns = value, otherwise, columns
        self._contents = _contents(value, columns)
        self._relied_on = None if is_guess else self._variables()
        return self

    def now(self, widget: Any) -> str:
        if not _is_unchanged(self._value, self._contents):
            return stand_in(f"original_{self._otherwise}")
        scope = namespace()
        if self._relied_on is not None and all(
            scope.get(name) is value and _is_unchanged(value, contents)
            for name, (value, contents) in self._relied_on.items()
        ):
            return str(self)
        self._relied_on = None  # It must not keep alive what the user has dropped.
        is_data = getattr(widget, "data", None) is self._value
        ways = [*names_of(self._value), *(f"{way}.data" for way in _ways_to(widget) if is_data)]
        return str(self) if self in ways else next(iter(ways), stand_in(self._otherwise))

    def _variables(self) -> dict[str, tuple[Any, dict[Any, Any]]]:
        nodes, scope = list(ast.walk(ast.parse(self, mode="eval"))), namespace()
        words = [getattr(each, "attr", getattr(each, "value", None)) for each in nodes]
        columns = [each for each in words if isinstance(each, str | int)]
        names = {each.id for each in nodes if isinstance(each, ast.Name)} & scope.keys()
        return {name: (scope[name], _contents(scope[name], columns)) for name in names}


def follow_cells(widget: Any) -> None:
    """Have `widget._check_names` called after each cell, for as long as the widget lives."""
    if (shell := _shell()) is not None:
        _followers.add(widget)
        if _after_cell not in shell.events.callbacks["post_run_cell"]:
            shell.events.register("post_run_cell", _after_cell)


def renamed(scene: Any, old: str, new: str) -> Any:
    """A scene with the argument `old` replaced in all its code. Its buffers are not copied."""
    argument = re.compile(rf"(?:(?<=[(=])|(?<=, )){re.escape(old)}(?=[,\[)]|$)")

    def changed(part: Any, key: str = "") -> Any:
        if isinstance(part, dict):
            return {name: changed(each, name) for name, each in part.items()}
        if isinstance(part, list) and part and isinstance(part[0], dict):
            return [changed(each) for each in part]
        if key == "pdf_code" and part == old:
            return new
        return argument.sub(lambda _: new, part) if key == "code" and "(" in part else part

    return changed(scene)


def _after_cell(_: Any = None) -> None:
    for widget in list(_followers):
        if widget.comm is not None:
            widget._check_names()  # noqa: SLF001


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _ways_to(widget: Any) -> Iterator[str]:
    """Its variables, and then its places in lists and dictionaries, such as `Out`."""
    yield from names_of(widget)
    for name, held in list(namespace().items()):
        if name[:1] != "_" and type(held) in (list, tuple, dict) and len(held) <= LONGEST_SEARCHED:
            for key, each in held.items() if isinstance(held, dict) else enumerate(held):
                if each is widget and type(key) in (int, str):
                    yield f"{name}[{key!r}]"


def _contents(value: Any, columns: Any) -> dict[Any, Any]:
    """Checksums of a table by column, or of anything else under the key None."""
    if not (isinstance(value, dict) or is_pandas(value, "DataFrame")):
        return {None: _checksum(value)}
    names = list(value) if columns is None else [each for each in columns if each in value]
    return {name: _checksum(value[name], len(names)) for name in names}


def _is_unchanged(value: Any, contents: dict[Any, Any]) -> bool:
    return _contents(value, list(contents)) == contents


def _checksum(column: Any, sharing: int = 1) -> Any:
    """`sharing` columns share the work. What cannot be changed in place needs none."""
    if not (isinstance(column, np.ndarray | list) or is_pandas(column, "Series")):
        return None
    if not np.ndim(column[:0] if isinstance(column, list) else column):
        return repr(column)
    dtype = getattr(column, "dtype", None)
    is_plain = isinstance(dtype, np.dtype) and not dtype.hasobject
    most = (MOST_NUMBERS_COMPARED if is_plain else MOST_OBJECTS_COMPARED) // sharing + 1
    some = getattr(column, "iloc", column)[:: len(column) // most + 1]
    data = np.asarray(some).tobytes() if is_plain else repr(list(some)).encode(errors="replace")
    return len(column), zlib.crc32(data)
