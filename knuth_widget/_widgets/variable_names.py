"""What the user calls an object, for code that they can copy."""

import ast
import builtins
import inspect
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

import executing
import numpy as np

from knuth_widget._widgets.stale_names import Name, names_of, namespace, stand_in

# An expression that reaches one of these would give other values if it were run again.
_UNREPEATABLE = {"random", "default_rng", "rvs", "sample", "permutation", "now", "pop", "next"}
# A longer expression, such as a list of the values themselves, is no way to name the data.
LONGEST_EXPRESSION = 200
_IMPORTS = {"kw": "knuth_widget", "np": "numpy"}
# A list of more numbers than this may be the values themselves, which no page may hold.
LONGEST_LIST = 2
# The packages whose frames lie between the user's line and us.
_BETWEEN = (__name__.partition(".")[0], "traitlets")
_MAKERS = ("KnuthWidget", "KnuthWidget2D", "compare", "review")

_written: ContextVar[Mapping[int, tuple[str, Any]] | None] = ContextVar("written", default=None)


@contextmanager
def written_as(value: object, expression: str, scope: Any = None) -> Iterator[None]:
    """Tells the widgets made inside of an expression that no Python call shows, as in a magic."""
    token = _written.set({**(_written.get() or {}), id(value): (expression, scope)})
    try:
        yield
    finally:
        _written.reset(token)


def variable_name(
    value: object, otherwise: str, keyword: str | None = None, columns: Any = None
) -> Name:
    """Python that gives `value` in the notebook's next cell.

    That is its name, or else the expression that the user passed (first, or as `keyword`), or else
    the `data` of the widget being made. `columns` are those of a table that the widget reads.
    """
    text, guess = next(iter(names_of(value)), None), None
    frame, written = _users_frame(), (_written.get() or {}).get(id(value))
    if text is None and written is not None:
        text, scope = written  # One with no scope names nothing of the user's.
        if scope is not None:
            text = _repeatable(ast.parse(written[0], mode="eval").body, scope)
    elif text is None and frame is not None and frame.f_globals is namespace():
        node = _running(frame)
        passed = _passed(node, keyword)
        text = None if passed is None else _repeatable(passed, {**namespace(), **frame.f_locals})
        guess = None if text or keyword else _through_widget(node, frame)
    name = Name(text or guess or stand_in(otherwise))
    return name.of(value, otherwise, columns, is_guess=text is None)


def missing_imports(code: str) -> str:
    """What must come before `code` in a notebook that has not imported us under the usual names."""
    scope = namespace()
    wanted = [alias for alias in _IMPORTS if f"{alias}." in code and "get_ipython" in scope]
    return "".join(
        f"import {_IMPORTS[alias]} as {alias}; "
        for alias in wanted
        if scope.get(alias) is not sys.modules[_IMPORTS[alias]]
    )


def _users_frame() -> FrameType | None:
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _BETWEEN:
        frame = frame.f_back
    return frame


def _running(frame: FrameType) -> Any:
    """The node that a frame is at. `executing` cannot tell on a line like `w = …; w`."""
    source = executing.Source.for_frame(frame)
    calls = [
        node
        for statement in source.statements_at_line(frame.f_lineno)
        for node in ast.walk(statement)
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in _MAKERS
    ]
    return source.executing(frame).node or (calls[0] if len(calls) == 1 else None)


def _passed(node: Any, keyword: str | None) -> ast.expr | None:
    """The argument of a call, or the right side of `widget.data = …`."""
    if isinstance(node, ast.Attribute) and isinstance(node.parent, ast.Assign):  # type: ignore[attr-defined]
        return None if keyword else node.parent.value  # type: ignore[attr-defined]
    if not isinstance(node, ast.Call):
        return None
    if keyword is None and node.args:
        return None if isinstance(node.args[0], ast.Starred) else node.args[0]
    named = [keyword] if keyword else ["data", "table_or_path"]
    return next((each.value for each in node.keywords if each.arg in named), None)


def _repeatable(expression: ast.expr, scope: Mapping[str, Any]) -> str | None:
    """Its text, if it will give the same values later. Loops move on, so scalars are spelt out."""
    tree = ast.parse(ast.unparse(expression), mode="eval")
    nodes = list(ast.walk(tree))
    own = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own |= {n.arg for n in nodes if isinstance(n, ast.arg)}
    for node in nodes:
        if getattr(node, "attr", getattr(node, "id", None)) in _UNREPEATABLE:
            return None
        entries = getattr(node, "elts", [])
        if sum(not isinstance(getattr(each, "value", 0), str) for each in entries) > LONGEST_LIST:
            return None
        if isinstance(node, ast.Name) and node.id not in own and not hasattr(builtins, node.id):
            value = scope.get(node.id)
            if isinstance(value, np.integer | np.float64 | np.str_ | np.bool_):
                value = value.item() if value.dtype.kind != "m" else value
            if type(value) in (str, int, bool) or (type(value) is float and math.isfinite(value)):
                node.id = repr(value) if not repr(value).startswith("-") else f"({value!r})"
            elif (
                value is None
                or namespace().get(node.id) is not value
                or isinstance(value, np.random.Generator | np.random.RandomState | Iterator)
            ):
                return None
    text = ast.unparse(tree)
    return text if len(text) <= LONGEST_EXPRESSION else None


def _through_widget(node: Any, frame: FrameType) -> str | None:
    """`w.data` for `w = KnuthWidget(…)`, and `Out[3].data` for a widget that ends a cell."""
    while isinstance(getattr(node, "parent", None), ast.Return) and frame.f_back is not None:
        frame = frame.f_back
        node = _running(frame)
    if frame.f_locals is not frame.f_globals or frame.f_globals is not namespace():
        return None
    if isinstance(node, ast.Attribute):
        return ast.unparse(node)
    statement = getattr(node, "parent", None)
    if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
        return f"{statement.targets[0].id}.data"
    is_shown = isinstance(statement, ast.Expr) and "In" in frame.f_globals
    return f"Out[{len(frame.f_globals['In']) - 1}].data" if is_shown else None
