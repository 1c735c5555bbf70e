"""Phrases that the reader's errors and notes are built from."""

from knuth_widget._wording import printable


def as_option(option: str, value: str | int) -> str:
    """Spell an option for both the command line and Python."""
    literal = f'"{value}"' if isinstance(value, str) and value != "N" else value
    return f"--{option} {value} ({option}={literal} in Python)"


def first_line(error: BaseException) -> str:
    """Reduce a library's error to one printable line."""
    return printable(str(error).strip().partition("\n")[0] or type(error).__name__)
