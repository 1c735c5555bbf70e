"""The reader's notes and errors. Each holds its remedy as a value, which a host words its way."""

import json
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from knuth_widget._wording import printable


@dataclass(frozen=True)
class Remedy:
    """An option of the reader, and what to give it. The value is None if the user has to choose."""

    option: str
    #: A list is added to what the option already has.
    value: str | int | list[str] | None = None

    @property
    def _blank(self) -> str:
        """What stands for a value that only the user knows."""
        return {"header": "N", "delimiter": "CHAR", "missing": "MARK"}.get(self.option, "NAME")

    def as_argument(self) -> str:
        """As in `dates="dmy"`."""
        literal = json.dumps(self.value, ensure_ascii=False)
        return printable(f"{self.option}={self._blank if self.value is None else literal}")

    def as_flag(self) -> str:
        """As in `--dates dmy`."""
        flag = "--" + self.option.replace("_", "-")
        value = self._blank if self.value is None else self.value
        words = map(shlex.quote, value if isinstance(value, list) else [str(value)])
        # After a space, a value that starts with a hyphen would be taken for another flag.
        return printable(" ".join(f"{flag}{'=' if x[0] == '-' else ' '}{x}" for x in words))


class CodeAdvice(str):
    """A part of a note that is of use only to someone who writes Python."""


Spelling = Callable[[Remedy], str]


class Note(str):
    """Text with remedies among its words. An error has one as its argument: `ValueError(note)`.

    Formatting it into other text keeps only the words, so join it with `Note(before, note, after)`.
    """

    parts: tuple[str | Remedy, ...]

    def __new__(cls, *parts: str | Remedy, spell: Spelling = Remedy.as_argument) -> "Note":
        flat = [x for part in parts for x in (part.parts if isinstance(part, Note) else [part])]
        note = super().__new__(cls, "".join(x if isinstance(x, str) else spell(x) for x in flat))
        note.parts = tuple(flat)
        return note

    @classmethod
    def of(cls, error: BaseException) -> "Note":
        """What any error says, with its remedies if it has some."""
        return next((each for each in error.args if isinstance(each, cls)), cls(str(error)))

    @property
    def remedies(self) -> list[Remedy]:
        return [part for part in self.parts if isinstance(part, Remedy)]


def either(option: str, values: Iterable[str]) -> Note:
    """As in `dates="dmy" or dates="mdy"`."""
    parts: list[str | Remedy] = []
    for value in values:
        parts += [" or ", Remedy(option, value)]
    return Note(*parts[1:])


def first_line(error: BaseException) -> str:
    """Reduce a library's error to one printable line."""
    return printable(str(error).strip().partition("\n")[0] or type(error).__name__)
