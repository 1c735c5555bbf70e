"""Phrases that errors and notes are built from."""

from collections.abc import Sequence

# Enough of a cell to recognise it, while the message still fits a line or two of a terminal.
QUOTED_LENGTH = 40
# A longer list stops being read.
LISTED_ITEMS = 5


def quote(value: object) -> str:
    """Show file content on one line, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "...")


def listing(values: Sequence[object]) -> str:
    """Quote the first few values and count the rest."""
    shown = ", ".join(quote(value) for value in values[:LISTED_ITEMS])
    rest = len(values) - LISTED_ITEMS
    return f"{shown} and {rest} more" if rest > 0 else shown


def flag(option: str, value: str | int) -> str:
    """Spell an option for both the command line and Python."""
    literal = f'"{value}"' if isinstance(value, str) and value != "N" else value
    return f"--{option} {value} ({option}={literal} in Python)"


def first_line(error: BaseException) -> str:
    """Reduce a library's error to one printable line."""
    line = str(error).strip().partition("\n")[0] or type(error).__name__
    return "".join(char if char.isprintable() else "?" for char in line)
