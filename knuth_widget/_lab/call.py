"""The call to `review` that a tab stands for: the one that is made, and the one in its notebook."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import knuth_widget
from knuth_widget._files import Note, ReadOptions, Remedy, sheet_names
from knuth_widget._wording import quote

LINE_CHARACTERS = 88  # A longer call is written with an argument a line. Black's default.
REFERENCE_SHEET = "reference_sheet"  # The one option of the tab that is not the reader's.


@dataclass(frozen=True)
class ReviewCall:
    """Its paths are relative to the file's folder, where a notebook beside the file would run."""

    path: str
    arguments: dict[str, Any]

    @classmethod
    def of(
        cls, file: Path, against: list[Path], options: dict[str, Any], history: str | None = None
    ) -> "ReviewCall":
        own = {name: value for name, value in options.items() if name != REFERENCE_SHEET}
        if unknown := own.keys() - {each.name for each in fields(ReadOptions)}:
            raise ValueError(f"{min(unknown)!r} is not an option of the reader.")
        references: list[str | ReviewCall] = []
        for each in against:
            path, sheet = _seen_from(file.parent, each), _sheet_of(each, options)
            its_own = _given(own | {"sheet": sheet})
            # JSON has no sheets, and may be a report, which is no table to review.
            is_read_alike = its_own == own or each.suffix.lower() == ".json"
            references.append(path if is_read_alike else cls(path, its_own))
        past = history and _seen_from(file.parent, Path(history))
        earlier = _given({"against": references or None, "history": past})
        return cls(_seen_from(file.parent, file), earlier | own)

    def run(self, accepted: Sequence[str] = ()) -> Any:
        against = self.arguments.get("against", [])
        reviewed = [each.run() if isinstance(each, ReviewCall) else each for each in against]
        earlier: dict[str, Any] = {"against": reviewed or None}
        return knuth_widget.review(self.path, ignore=accepted, **self.arguments | earlier)

    def code(self, accepted: Sequence[str] = ()) -> str:
        parts = self._parts() + [f"ignore={[*accepted]!r}"] * bool(accepted)
        call = f"review = kw.review({', '.join(parts)})"
        if len(call) > LINE_CHARACTERS:
            call = "\n".join(["review = kw.review(", *(f"    {each}," for each in parts), ")"])
        return f"import knuth_widget as kw\n\n{call}\nreview"

    def __repr__(self) -> str:
        return f"kw.review({', '.join(self._parts())})"

    def _parts(self) -> list[str]:
        return [repr(self.path), *(f"{name}={value!r}" for name, value in self.arguments.items())]


def _given(arguments: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def _sheet_of(reference: Path, options: dict[str, Any]) -> str | None:
    """The one that was chosen for it, or else that of the file's name, or else its only one."""
    own: str | None = options.get("sheet")
    names = sheet_names(reference) if own or reference.suffix.lower() == ".zip" else []
    if REFERENCE_SHEET in options or own in names:
        return str(options.get(REFERENCE_SHEET, own))
    if len(names) > 1:
        cause = f"The reference {quote(reference.name)} holds several tables; pass "
        raise ValueError(Note(cause, Remedy(REFERENCE_SHEET), "."))
    return None


def _seen_from(folder: Path, file: Path) -> str:
    path = os.path.relpath(file.parent.resolve() / file.name, folder.resolve())
    # The reader would take a leading tilde for a home folder.
    return os.path.join(os.curdir, path) if path.startswith("~") else path
