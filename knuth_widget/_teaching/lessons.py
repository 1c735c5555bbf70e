"""The notebooks that ship with the package, and copies of them to work in."""

import os
from pathlib import Path

from knuth_widget._writing import write_whole


def notebooks() -> list[Path]:
    """The lessons in order, then the others."""
    here = Path(__file__).parent
    # A wheel has them beside this file, and a checkout at its top.
    folder = here / "notebooks" if (here / "notebooks").is_dir() else here.parents[1] / "notebooks"
    found = sorted(folder.glob("*.ipynb"))
    if not found:
        raise FileNotFoundError("This copy of knuth-widget has no lessons. Install it again.")
    return found


def copy_lessons(folder: str | os.PathLike[str]) -> str:
    """Copy the notebooks into `folder`, and say what was done. No file is ever overwritten."""
    target = Path(folder).expanduser()
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "It is not a folder" if target.exists() else error.strerror
        raise type(error)(f"Cannot copy the lessons to {os.fspath(folder)!r}: {cause}.") from None
    lines = []
    for source in notebooks():
        copy, text = target / source.name, source.read_text(encoding="utf-8")
        if not os.path.lexists(copy):
            write_whole(copy, text)
            outcome = "copied"
        elif copy.is_file() and copy.read_text(encoding="utf-8", errors="replace") == text:
            outcome = "already there"
        else:
            outcome = "kept, since yours differs; move it away to get a new copy"
        lines.append(f"{source.name}: {outcome}")
    return "\n".join([*lines, f"To begin, open {target / 'tour.ipynb'} in Jupyter."])
