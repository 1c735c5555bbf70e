"""The `%knuth` magic."""

import ast
import os
import re
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

import numpy as np
from IPython.core.error import UsageError
from IPython.core.getipython import get_ipython
from IPython.core.magic import needs_local_scope, no_var_expand

from knuth_widget._input.containers.chunk import name_of
from knuth_widget._input.tables import Table, as_table
from knuth_widget._results.table_reading import read_table
from knuth_widget._widgets.compare import compare
from knuth_widget._widgets.explorer import KnuthWidget
from knuth_widget._widgets.explorer_2d import KnuthWidget2D
from knuth_widget._widgets.magic_line import USAGE, flag, parse
from knuth_widget._widgets.review import review
from knuth_widget._widgets.variable_names import written_as
from knuth_widget._wording import quote

_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d")


@no_var_expand
@needs_local_scope
def knuth(line: str, local_ns: dict[str, Any] | None = None) -> Any:
    """Explore a column's histogram, compare groups, or review a table.

    Usage::

        %knuth EXPR [--column NAME] [--by NAME] [--bins M] [--dither] [more options]

    EXPR is any Python expression. A column gives the explorer, a table or a file's path gives
    the review, and an (N, 2) array gives the 2-D explorer.

    --column NAME            Explore this column of a table. Name two for the 2-D explorer.
    --by NAME                Compare the groups that this column labels.
    --bins M                 Start at M bins; in two dimensions, MX,MY.
    --dither                 Start with Dither on.
    --scale SCALE            linear, log or auto.
    --widths WIDTHS          equal, variable or auto.
    --exclude VALUES         Set these aside, as in -999,0.
    --weights NAME           How many times each value was seen.
    --sampling-weights NAME  Survey or Monte Carlo weights.
    --period LENGTH          Wrap angles or times: 360, or 1D for the time of day.
    --guess                  Hide the best number of bins until Reveal is pressed.

    --by and the weights take a Python expression too.

    Examples::

        %knuth df["waiting"] - 60
        %knuth df --column waiting --dither
        %knuth df --column eruptions --column waiting
        %knuth df --column mass --by species
    """
    request, shell = parse(line), get_ipython()
    # One namespace, because a comprehension does not see the locals that `eval` is given.
    scope = {**({} if shell is None else shell.user_global_ns), **(local_ns or {})}
    with ExitStack() as named:
        call = _Call(request.options, scope, named)
        data = call.evaluate(request.expression)
        try:
            return call.widget(data)
        except (TypeError, ValueError, OSError) as error:
            raise UsageError(str(error)) from None


class _Call:
    """Turns the words of a line into arguments, and tells Copy Python how each was written."""

    def __init__(
        self, words: dict[str, list[str]], scope: dict[str, Any], named: ExitStack
    ) -> None:
        self._words, self._scope, self._named = words, scope, named

    def evaluate(self, expression: str) -> Any:
        try:
            value = eval(expression, self._scope)
        except (SyntaxError, NameError) as error:
            unknown = re.search(r"(?:^|\s)(--[a-z][\w-]*)", expression)
            cause = (
                f"Unknown option {unknown[1]}" if unknown else f"{type(error).__name__}: {error}"
            )
            raise UsageError(f"{cause}. {USAGE}") from None
        self._named.enter_context(written_as(value, expression, self._scope))
        return value

    def widget(self, data: Any) -> Any:
        words, is_path = self._words, isinstance(data, str | os.PathLike)
        if is_path and ("column" in words or "by" in words):
            expression = f"kw.read_table({os.fspath(data)!r})"
            data, is_path = read_table(data), False
            self._named.enter_context(written_as(data, expression))
        columns: list[Any] = words.get("column", [])
        if isinstance(data, tuple) and len(data) == 2 and all(np.ndim(each) == 1 for each in data):
            data = _side_by_side(*data)
            columns = list(data)
        table = as_table(data)
        columns = columns if table is None else _resolve(table, columns)
        bins = _whole_numbers(words["bins"][0]) if "bins" in words else None
        if len(columns) > 2:
            raise ValueError(f"Name one column or two, not {len(columns)}. For more, use fit_nd.")
        if not columns and (table is not None or is_path):
            self._refuse_all_but("dither", because="needs one column: add --column NAME")
            widget = review(data)
            widget.dither = "dither" in words
            return widget
        if len(columns) == 2 or (table is None and _shape(data)[1:] == (2,)):
            allowed = ("column", "bins", "dither", "exclude")
            self._refuse_all_but(*allowed, because="is for one column, not two")
            pair = bins * 2 if bins is not None and len(bins) == 1 else bins
            return KnuthWidget2D(data, *columns, bins=pair, **self._options(table))
        if bins is not None and len(bins) != 1:
            given = quote(words["bins"][0])
            raise ValueError(f"--bins takes one number for one column, not {given}.")
        if "by" in words and "guess" in words:
            raise ValueError("--guess is for one histogram. Leave out --by.")
        make = compare if "by" in words else KnuthWidget
        return make(data, *columns, bins=bins[0] if bins else None, **self._options(table))

    def _options(self, table: Table | None) -> dict[str, Any]:
        options: dict[str, Any] = {}
        for name, words in self._words.items():
            if name in ("dither", "guess"):
                options[name] = True
            elif name in ("scale", "widths"):
                options[name] = words[0].strip("'\"")
            elif name == "period":
                is_time = re.fullmatch(r"\d+ ?[A-Za-z]+", words[0])
                options[name] = words[0] if is_time else self.evaluate(words[0])
            elif name == "exclude":
                options[name] = [value for word in words for value in self._values(word)]
            elif name in ("by", "weights", "sampling_weights"):
                options[name] = self._column(table, words)
        return options

    def _values(self, word: str) -> Iterable[Any]:
        if _TIME.match(word):  # To Python, 1999-12-31 is a subtraction.
            return filter(None, word.split(","))
        value = self.evaluate(word)
        is_single = isinstance(value, str) or getattr(value, "ndim", 1) == 0
        return value if isinstance(value, Iterable) and not is_single else [value]

    def _column(self, table: Table | None, words: list[str]) -> Any:
        """Names in the table, or else an expression. A mistyped name gets the table's message."""
        names = [] if table is None else _resolve(table, words)
        is_known = table is not None and all(each in table.names for each in names)
        is_python = not all(str(each).isidentifier() and each not in self._scope for each in names)
        if table is None or (is_python and not is_known):
            return self.evaluate(" ".join(words))
        return names[0] if len(names) == 1 else names

    def _refuse_all_but(self, *allowed: str, because: str) -> None:
        for name in self._words:
            if name not in allowed:
                raise ValueError(f"{flag(name)} {because}.")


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
