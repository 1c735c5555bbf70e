"""The `%knuth` magic."""

import ast
import os
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from IPython.core.error import UsageError
from IPython.core.getipython import get_ipython
from IPython.core.magic import needs_local_scope, no_var_expand

from knuth_widget._input.containers import name_of
from knuth_widget._input.tables import Table, as_table
from knuth_widget._widgets.explorer import KnuthWidget
from knuth_widget._widgets.explorer_2d import KnuthWidget2D
from knuth_widget._widgets.review import review
from knuth_widget._wording import quote

_USAGE = "Usage: %knuth EXPR [--column NAME] [--bins M] [--dither]"
_PIECE = re.compile(r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\s+|.)""", re.DOTALL)


@dataclass
class _Request:
    expression: str = ""
    columns: list[str] = field(default_factory=list)
    bins: str | None = None
    dither: bool = False


@no_var_expand
@needs_local_scope
def knuth(line: str, local_ns: dict[str, Any] | None = None) -> Any:
    """Explore a column's histogram, or review a table.

    Usage::

        %knuth EXPR [--column NAME] [--bins M] [--dither]

    EXPR is any Python expression. A column gives the explorer, a table or a file's path gives
    the review, and an (N, 2) array gives the 2-D explorer.

    --column NAME  Explore this column of a table. Name two for the 2-D explorer.
    --bins M       Start at M bins; in two dimensions, MX,MY.
    --dither       Start with Dither on.

    Examples::

        %knuth df["waiting"] - 60
        %knuth df --column waiting --dither
        %knuth df --column eruptions --column waiting
    """
    request = _parse(line)
    shell = get_ipython()
    try:
        data = eval(request.expression, {} if shell is None else shell.user_global_ns, local_ns)
    except (SyntaxError, NameError) as error:
        unknown = re.search(r"(?:^|\s)(--[a-z][\w-]*)", request.expression)
        cause = f"Unknown option {unknown[1]}" if unknown else f"{type(error).__name__}: {error}"
        raise UsageError(f"{cause}. {_USAGE}") from None
    try:
        return _widget(data, request)
    except (TypeError, ValueError, OSError) as error:
        raise UsageError(str(error)) from None


def _widget(data: Any, request: _Request) -> Any:
    if isinstance(data, str | os.PathLike) and request.columns:
        from knuth_widget._files import read_table

        data = read_table(data).frame
    if isinstance(data, tuple) and len(data) == 2 and all(np.ndim(each) == 1 for each in data):
        data = _side_by_side(*data)
        request.columns = list(data)
    table = as_table(data)
    columns = request.columns if table is None else _resolve(table, request.columns)
    bins = None if request.bins is None else _whole_numbers(request.bins)
    if len(columns) > 2:
        raise ValueError(f"Name one column or two, not {len(columns)}. For more, use fit_nd.")
    if not columns and (table is not None or isinstance(data, str | os.PathLike)):
        if bins is not None:
            raise ValueError("--bins needs one column: add --column NAME.")
        widget = review(data)
        widget.dither = request.dither
        return widget
    if len(columns) == 2 or (table is None and _shape(data)[1:] == (2,)):
        pair = bins * 2 if bins is not None and len(bins) == 1 else bins
        return KnuthWidget2D(data, *columns, bins=pair, dither=request.dither)
    if bins is not None and len(bins) != 1:
        raise ValueError(f"--bins takes one number for one column, not {quote(request.bins)}.")
    return KnuthWidget(data, *columns, bins=bins[0] if bins else None, dither=request.dither)


def _side_by_side(first: Any, second: Any) -> dict[str, Any]:
    """`%knuth df.a, df.b` as a table."""
    names = [name_of(first), name_of(second)]
    return dict(
        zip(names if all(names) and len(set(names)) == 2 else "xy", (first, second), strict=True)
    )


def _shape(data: Any) -> tuple[int, ...]:
    if isinstance(data, list | tuple) and data and isinstance(data[0], list | tuple):
        return len(data), len(data[0])
    return tuple(getattr(data, "shape", ()))


def _parse(line: str) -> _Request:
    """Options may come before or after the expression, which is passed on as it was typed."""
    request = _Request()
    expression: list[str] = []
    words = _words(line)
    while words:
        word = words.pop(0)
        option, equals, value = word.partition("=")
        if word == "--dither":
            request.dither = True
        elif option in ("--bins", "--column"):
            if not equals and (not words or words[0].startswith("--")):
                raise UsageError(f"{option} needs a value. {_USAGE}")
            value = value if equals else words.pop(0)
            if option == "--bins":
                request.bins = value
                continue
            request.columns.append(value)
            # After the expression, any further words can only be more columns.
            while expression and words and not words[0].startswith("--"):
                request.columns.append(words.pop(0))
        else:
            expression.append(word)
    if not expression:
        raise UsageError(f"Give a column or a table. {_USAGE}")
    request.expression = " ".join(expression)
    return request


def _words(line: str) -> list[str]:
    """Split at spaces that are outside quotes and brackets, and stop at a comment."""
    words, depth = [""], 0
    for piece in _PIECE.findall(line):
        if piece == "#":
            break
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        if piece.isspace() and depth <= 0:
            words.append("")
        else:
            words[-1] += piece
    return [word for word in words if word]


def _resolve(table: Table, words: list[str]) -> list[Any]:
    """A word is a name as typed, or else a literal such as "a b" or 0, or else a list of names."""
    names: list[Any] = []
    for word in words:
        try:
            literal = ast.literal_eval(word)
        except (ValueError, SyntaxError):
            literal = tuple(filter(None, word.split(",")))
        if word in table.names:
            names.append(word)
        elif isinstance(literal, tuple | list) and literal not in table.names:
            names.extend(literal)
        else:
            names.append(literal)
    return names


def _whole_numbers(text: str) -> tuple[int, ...]:
    try:
        return tuple(int(part) for part in re.split("[,x×]", text.strip("()[]")))
    except ValueError:
        raise ValueError(f"--bins needs a whole number, not {quote(text)}.") from None
