"""Real notebook hosts on the loopback, for browser tests, screenshots and benchmarks."""

import ast
import json
import os
import secrets
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import nbformat
from jupyter_client.blocking.client import BlockingKernelClient
from playwright.sync_api import Page

if TYPE_CHECKING:
    from scripts.firefox import Window

START_SECONDS = 90
_LOOPBACK = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def serve(
    command: Sequence[str], folder: Path, python: str = sys.executable, prefix: Sequence[str] = ()
) -> Iterator[str]:
    """Run `python -m command` with settings of its own, and give its address once it listens.

    `{port}` in the command stands for a free port. `prefix` is a command that runs Python.
    """
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    settings = {name: str(folder / ".settings" / name) for name in (*homes, "XDG_CONFIG_HOME")}
    settings["PATH"] = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
    settings["MARIMO_SKIP_UPDATE_CHECK"] = "1"
    log = folder / f"server-{port}.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [*prefix, python, "-m", *(each.format(port=port) for each in command)],
            cwd=folder,
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _listens(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(15)
        except subprocess.TimeoutExpired:
            server.kill()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def write_notebook(path: Path, cells: Sequence[str]) -> None:
    make: Any = nbformat.v4
    notebook = make.new_notebook(cells=[make.new_code_cell(each) for each in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    path.write_text(json.dumps(notebook))


class Kernel:
    """A second client of a notebook's kernel, to see and set things from Python."""

    def __init__(self, connection_file: Path) -> None:
        self._client = BlockingKernelClient(connection_file=str(connection_file))
        self._client.load_connection_file()
        self._client.start_channels(hb=False)

    def start(self, code: str) -> None:
        """Begin running `code`, and do not wait for it."""
        self._client.execute(code)

    def run(self, code: str = "", expression: str = "None") -> Any:
        """Run `code`, then give the value of `expression`, which must have a literal `repr`."""
        wanted = {"value": expression}
        reply: Any = self._client.execute(code, user_expressions=wanted, reply=True, timeout=120)
        result = reply["content"].get("user_expressions", {}).get("value", reply["content"])
        if result["status"] != "ok":
            raise RuntimeError(f"{result.get('ename')}: {result.get('evalue')}")
        return ast.literal_eval(result["data"]["text/plain"])

    def wait_for(self, expression: str, expected: Any, seconds: float = 30) -> None:
        deadline = time.monotonic() + seconds
        while (value := self.run(expression=expression)) != expected:
            if time.monotonic() > deadline:
                raise AssertionError(f"{expression} is {value!r}, not {expected!r}")
            time.sleep(0.05)

    def close(self) -> None:
        self._client.stop_channels()


@dataclass(frozen=True)
class Jupyter:
    """A server that offers JupyterLab, and Notebook 7 where that is installed."""

    address: str
    token: str
    folder: Path

    @contextmanager
    def notebook(
        self, page: "Page | Window", cells: Sequence[str], app: str = "lab"
    ) -> Iterator[Kernel]:
        """Open a new notebook in `page` and run its cells. `app` is "lab" or "notebook"."""
        name = f"{secrets.token_hex(4)}.ipynb"
        write_notebook(self.folder / name, cells)
        route = f"lab/workspaces/{name[:8]}/tree" if app == "lab" else "notebooks"
        page.goto(f"{self.address}/{route}/{name}?token={self.token}")
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(
            f"{session}?.kernel?.status === 'idle'", timeout=START_SECONDS * 1000
        )
        session_id, kernel_id = page.evaluate(f"[{session}.id, {session}.kernel.id]")
        runtime = self.folder / ".settings" / "JUPYTER_RUNTIME_DIR"
        kernel = Kernel(runtime / f"kernel-{kernel_id}.json")
        try:
            if app == "lab":
                page.evaluate("jupyterapp.shell.collapseLeft()")
            command(page, "notebook:run-all-cells")
            yield kernel
        finally:
            kernel.close()
            page.goto("about:blank")
            self._end_session(session_id)

    def _end_session(self, session_id: str) -> None:
        request = urllib.request.Request(
            f"{self.address}/api/sessions/{session_id}",
            headers={"Authorization": f"token {self.token}"},
            method="DELETE",
        )
        _LOOPBACK.open(request, timeout=START_SECONDS).close()


def command(page: "Page | Window", name: str, **arguments: Any) -> None:
    """Run one of Jupyter's own commands."""
    script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }"
    page.evaluate(script, [name, arguments])


@contextmanager
def jupyter(
    folder: Path, python: str = sys.executable, prefix: Sequence[str] = ()
) -> Iterator[Jupyter]:
    token = secrets.token_hex(16)
    preferences = folder / ".settings" / "JUPYTER_CONFIG_DIR" / "lab" / "user-settings"
    for plugin, values in {
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        path = preferences / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port={port}",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
    ]
    with serve(["jupyterlab", *options], folder, python, prefix) as address:
        yield Jupyter(address, token, folder)
