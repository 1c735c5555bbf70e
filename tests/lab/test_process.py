"""A tab's worker as the server runs it."""

import asyncio
import json
import sys
from pathlib import Path

import psutil
import pytest

from knuth_widget._lab.process import WorkerProcess

pytestmark = pytest.mark.slow


def widget_message(number, **data):
    return {"kind": "widget", "id": number, "data": data}


async def talk(file, messages):
    """The last kind of message that each one drew, and the worker's folder after them."""
    heard, last = asyncio.Queue(), {}
    others = set(psutil.Process().children())
    worker = WorkerProcess(
        asyncio.get_running_loop(), heard.put_nowait, lambda: heard.put_nowait(b"0")
    )
    (process,) = set(psutil.Process().children()) - others
    job = {"file": str(file), "against": [], "options": {}, "accepted": []}
    for each in [job, *messages, {"kind": "code", "id": "end"}]:
        worker.send(json.dumps(each))
    try:
        while "end" not in last:
            said = json.loads(await asyncio.wait_for(heard.get(), 120))
            assert said, "The worker has died."
            last[said["id"]] = said
        return last, Path(process.cwd())
    finally:
        worker.stop()


def test_it_imports_as_the_server_does_tells_of_errors_and_holds_no_folder(
    tmp_path, monkeypatch, capfd
):
    data, site = tmp_path / "data", tmp_path / "site"
    for folder, module in ((data, "pandas"), (site, "pathlib")):
        folder.mkdir()
        (folder / f"{module}.py").write_text("raise SystemExit")
    (data / "t.csv").write_text("kg\n1.5\n2.5\n4\n")
    # As for `python -m jupyterlab` in the data's folder, with a stale backport beside the package.
    monkeypatch.chdir(data)
    monkeypatch.setattr(sys, "path", [str(data), *sys.path, str(site)])
    monkeypatch.setattr("knuth_widget._lab.process._BESIDE_PACKAGE", site)
    messages = [
        widget_message(1, method="update", state={"_accepted": ["gone:outliers"]}),
        widget_message(2, method="custom", content={"rows": "selection"}),
    ]
    last, folder = asyncio.run(talk(data / "t.csv", messages))
    assert [last[each]["kind"] for each in (None, 1, 2)] == ["answer", "refused", "refused"]
    assert "no column 'gone'" in last[1]["reason"]
    assert capfd.readouterr().err.count("Traceback") >= 2
    assert folder != data
