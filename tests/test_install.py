"""A wheel and a git URL each give a working widget, outside the checkout and with no Node."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
TOOLS = Path(sys.executable).parent
USE = """
import importlib.resources, json, knuth_widget as kw
w = kw.KnuthWidget(kw.datasets.old_faithful(), "waiting")
w.to_bqplot()
kw.datasets.flights(), kw.datasets.weather(), kw.datasets.penguins()
typed = (importlib.resources.files(kw) / "py.typed").is_file()
page = kw.review("t.csv").to_html()
print(json.dumps([kw.__file__, w.bins, typed, w._esm, "knuth-data" in page]))
"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.glob("*.ipynb")}


def test_a_wheel_and_a_git_url_both_work(tmp_path):
    clone, python = tmp_path / "clone", tmp_path / "env" / "bin" / "python"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, clone / name)
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *step, cwd=clone)
    (tmp_path / "t.csv").write_text("a\n1\n2\n")
    run(TOOLS / "uv", "venv", "-q", "--python", sys.executable, tmp_path / "env")
    run(TOOLS / "uv", "build", "-q", "--python", sys.executable, "-o", tmp_path / "dist", clone)
    (wheel,) = (tmp_path / "dist").glob("*-py3-none-any.whl")
    bundle = (ROOT / "knuth_widget" / "_scenes" / "static" / "explorer.js").read_text("utf-8")
    for source in (wheel, f"git+{clone.as_uri()}"):
        run(
            TOOLS / "uv",
            "pip",
            "install",
            "-q",
            "-p",
            python,
            "--reinstall-package",
            "knuth-widget",
            source,
        )
        bare = {"cwd": tmp_path, "env": {"PATH": str(python.parent)}}
        where, *rest = json.loads(run(python, "-c", USE, **bare))
        assert Path(where).is_relative_to(tmp_path / "env")
        assert rest == [9, True, bundle, True]
        assert "1 column" in run("knuth-widget", "t.csv", **bare)
        shutil.rmtree(tmp_path / "course", ignore_errors=True)
        run("knuth-widget", "--lessons", "course", **bare)
        assert contents(tmp_path / "course") == contents(ROOT / "notebooks")
