"""Builds the tour and the lessons as pages with an index: `python -m scripts.lessons FOLDER`."""

import argparse
import logging
from pathlib import Path

from traitlets.config import Config

from knuth_widget._teaching.exporter import ANSWERS_REMOVED, KnuthExporter
from knuth_widget._teaching.lessons import notebooks


def taught() -> list[Path]:
    """The dashboard is not among them: it is an application, and needs a kernel."""
    return [each for each in notebooks() if each.stem != "dashboard"]


def build(folder: Path, answers: bool = True) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in taught():
        settings = Config({"ExecutePreprocessor": {"enabled": path.stem != "index"}})
        exporter = KnuthExporter(settings, answers=answers)  # type: ignore[no-untyped-call]
        exporter.log = logging.getLogger(path.name)
        text, resources = exporter.from_filename(str(path))
        target = folder / f"{path.stem}.html"
        target.write_text(text, encoding="utf-8")
        removed = resources.get(ANSWERS_REMOVED)
        said = "" if removed is None else f", {removed} answers removed"
        print(f"{target}: {target.stat().st_size / 1e6:.1f} MB{said}")
    print(f"Open {folder / 'index.html'}, or put the folder on any static host.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-answers", dest="answers", action="store_false")
    arguments = parser.parse_args()
    logging.basicConfig(format="%(name)s: %(message)s")
    build(arguments.folder, arguments.answers)
