"""Phrases that the reader's errors and notes are built from."""

import json
import shlex

from knuth_widget._wording import printable


def as_option(option: str, value: str | int) -> str:
    """Spell an option for both the command line and Python."""
    literal = (
        json.dumps(value, ensure_ascii=False) if isinstance(value, str) and value != "N" else value
    )
    word = shlex.quote(str(value))
    # After a space, a value that starts with a hyphen would be taken for another option.
    return f"--{option}{'=' if word[0] == '-' else ' '}{word} ({option}={literal} in Python)"


def first_line(error: BaseException) -> str:
    """Reduce a library's error to one printable line."""
    return printable(str(error).strip().partition("\n")[0] or type(error).__name__)
