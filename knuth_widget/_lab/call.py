"""The call to `review` that a tab stands for: the one that is made, and the one in its notebook."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import knuth_widget
from knuth_widget._files import ReadOptions

LINE_CHARACTERS = 88  # A longer call is written with an argument a line. Black's default.


@dataclass(frozen=True)
class ReviewCall:
    """Its paths are relative to the file's folder, where a notebook beside the file would run."""

    path: str
    arguments: dict[str, Any]

    @classmethod
    def of(cls, file: Path, against: list[Path], options: dict[str, Any]) -> "ReviewCall":
        if unknown := options.keys() - {each.name for each in fields(ReadOptions)}:
            raise ValueError(f"{min(unknown)!r} is not an option of the reader.")
        references = [_seen_from(file.parent, each) for each in against]
        arguments = ({"against": references} if references else {}) | options
        return cls(_seen_from(file.parent, file), arguments)

    def run(self) -> Any:
        return knuth_widget.review(self.path, **self.arguments)

    def code(self, accepted: Sequence[str] = ()) -> str:
        arguments = self.arguments | ({"ignore": [*accepted]} if accepted else {})
        parts = [repr(self.path), *(f"{name}={value!r}" for name, value in arguments.items())]
        call = f"review = kw.review({', '.join(parts)})"
        if len(call) > LINE_CHARACTERS:
            call = "\n".join(["review = kw.review(", *(f"    {each}," for each in parts), ")"])
        return f"import knuth_widget as kw\n\n{call}\nreview"


def _seen_from(folder: Path, file: Path) -> str:
    path = os.path.relpath(file.parent.resolve() / file.name, folder.resolve())
    # The reader would take a leading tilde for a home folder.
    return os.path.join(os.curdir, path) if path.startswith("~") else path
