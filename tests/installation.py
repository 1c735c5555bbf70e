"""The wheel, built from a copy of the checkout and installed outside it, once for all the tests."""

import fcntl
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parents[1]
UV = shutil.which("uv", path=Path(sys.executable).parent)
LATER = ("jupyterlab", "notebook", "python-calamine")
USE = """
import importlib.resources, importlib.util, json, knuth_widget as kw
w = kw.KnuthWidget(kw.datasets.old_faithful(), "waiting")
w.to_bqplot()
kw.datasets.flights(), kw.datasets.weather(), kw.datasets.penguins()
print(json.dumps({
    "file": kw.__file__,
    "bins": w.bins,
    "bundle": w._esm,
    "is_typed": (importlib.resources.files(kw) / "py.typed").is_file(),
    "has_page": "knuth-data" in kw.review("t.csv").to_html(),
    "has_jupyter": importlib.util.find_spec("jupyter_server") is not None,
}))
"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@dataclass(frozen=True)
class Installation:
    folder: Path

    @property
    def clone(self):
        return self.folder / "clone"

    @property
    def python(self):
        return self.folder / "env" / "bin" / "python"

    @property
    def wheel(self):
        (wheel,) = (self.folder / "dist").glob("*-py3-none-any.whl")
        return wheel

    @property
    def first_use(self):
        """What `USE` printed while the wheel had only its required dependencies."""
        return json.loads((self.folder / "first-use.json").read_text())

    def run(self, *command, cwd):
        """With nothing on the path but the environment, and so no Node."""
        return run(*command, cwd=cwd, env={"PATH": str(self.python.parent)})


def installation(tmp_path_factory):
    """The first of pytest's workers to ask makes it, and the others wait."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    made = Installation(shared / "installation")
    with (shared / "installation.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (made.folder / "first-use.json").exists():
            shutil.rmtree(made.folder, ignore_errors=True)
            _install(made)
    return made


def _install(made):
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (made.clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, made.clone / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run("git", *author, *step, cwd=made.clone)
    run(UV, "venv", "-q", "--python", sys.executable, made.folder / "env")
    run(UV, "build", "-q", "--python", sys.executable, "-o", made.folder / "dist", made.clone)
    install = [UV, "pip", "install", "-q", "-p", made.python]
    run(*install, made.wheel)
    (made.folder / "t.csv").write_text("a\n1\n2\n")
    first_use = made.run(made.python, "-c", USE, cwd=made.folder)
    # These versions are in uv's cache.
    run(*install, *(f"{name}=={version(name)}" for name in LATER))
    (made.folder / "first-use.json").write_text(first_use)
