"""Builds the tour and the lessons as pages with an index: `python -m scripts.lessons FOLDER`."""

import argparse
import re
from pathlib import Path
from typing import Any

import nbformat
from traitlets.config import Config

from knuth_widget._teaching.exporter import KnuthExporter
from knuth_widget._teaching.lessons import notebooks

INTRODUCTION = """# Histograms: how many bins, and why

Each page needs only a browser, fits a phone, and works with no network once it is saved.
Take the lessons in order. The tour is for those who have data of their own.
"""


def taught() -> list[Path]:
    """The dashboard is not among them: it is an application, and needs a kernel."""
    return [each for each in notebooks() if each.stem != "dashboard"]


def exporter(execute: bool = False, answers: bool = True) -> KnuthExporter:
    settings = Config({"ExecutePreprocessor": {"enabled": execute}})
    return KnuthExporter(settings, answers=answers)  # type: ignore[no-untyped-call]


def index(paths: list[Path]) -> str:
    """Each notebook's title, as a link, and its first paragraph."""
    parts = [INTRODUCTION]
    for path in paths:
        opening = nbformat.read(path, as_version=4).cells[0].source
        title, summary, *_ = re.split(r"\n{2,}", opening)
        parts.append(f"## [{title.removeprefix('# ')}]({path.name})\n\n{summary}\n")
    make: Any = nbformat.v4
    notebook = make.new_notebook(cells=[make.new_markdown_cell("\n".join(parts))])
    return exporter().from_notebook_node(notebook)[0]


def build(folder: Path, answers: bool = True) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in taught():
        text, _ = exporter(execute=True, answers=answers).from_filename(str(path))
        target = folder / f"{path.stem}.html"
        target.write_text(text, encoding="utf-8")
        print(f"{target}: {target.stat().st_size / 1e6:.1f} MB")
    (folder / "index.html").write_text(index(taught()), encoding="utf-8")
    print(f"Open {folder / 'index.html'}, or put the folder on any static host.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-answers", action="store_true")
    arguments = parser.parse_args()
    build(arguments.folder, not arguments.no_answers)
