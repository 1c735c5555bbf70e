"""What follows `%knuth`, split into an expression and its options."""

import re
from dataclasses import dataclass, field

from IPython.core.error import UsageError

USAGE = "Usage: %knuth EXPR [--column NAME] [--by NAME] [--bins M] [--dither] …; see %knuth?"
_SWITCHES = ("dither", "guess")
_SINGLE = ("bins", "scale", "widths", "weights", "sampling_weights", "period")
_LISTS = ("column", "by", "exclude")
_PIECE = re.compile(r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\s+|.)""", re.DOTALL)


@dataclass
class Request:
    expression: str = ""
    # The words given to each option, by its name in Python. A switch has none.
    options: dict[str, list[str]] = field(default_factory=dict)


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def parse(line: str) -> Request:
    """Options may come before or after the expression, which is passed on as it was typed."""
    request = Request()
    expression: list[str] = []
    words = _words(line)
    while words:
        word = words.pop(0)
        option, equals, value = word.partition("=")
        name = option[2:].replace("-", "_") if option.startswith("--") else ""
        if name in _SWITCHES and not equals:
            request.options[name] = []
        elif name in _SINGLE + _LISTS:
            if not equals and (not words or words[0].startswith("--")):
                raise UsageError(f"{option} needs a value. {USAGE}")
            earlier = request.options.get(name, []) if name in _LISTS else []
            given = request.options[name] = [*earlier, value if equals else words.pop(0)]
            # After the expression, any further words can only be more of a list.
            while name in _LISTS and expression and words and not words[0].startswith("--"):
                given.append(words.pop(0))
        else:
            expression.append(word)
    if not expression:
        raise UsageError(f"Give a column or a table. {USAGE}")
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
