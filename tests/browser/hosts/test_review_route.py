"""The extension's one route gives no more than the contents API does."""

import json
import os
from contextlib import closing

import pytest
import websocket

from tests.browser.review_tabs import wait_for_workers, workers

pytestmark = pytest.mark.install
TABLE = "kg\n1.5\n2.5\n4\n"


def connect(server, **options):
    options = {"header": {"Authorization": f"token {server.token}"}} | options
    address = f"{server.address.replace('http', 'ws')}/knuth-widget/review"
    return closing(websocket.create_connection(address, 60, http_no_proxy=["*"], **options))


def answer(socket, **message):
    socket.send(json.dumps(message))
    while (said := json.loads(socket.recv()))["kind"] in ("widget", "progress", "sheets"):
        pass
    return said


def test_it_needs_a_user_who_may_read(installed_jupyter):
    guest = {"Authorization": f"token {installed_jupyter.token}", "Guest": "yes"}
    for header in ({}, {"Authorization": "token wrong"}, guest):
        with pytest.raises(websocket.WebSocketBadStatusException) as refused:
            connect(installed_jupyter, header=header)
        assert refused.value.status_code == 403


def test_another_site_cannot_use_the_login(installed_jupyter):
    with connect(installed_jupyter) as socket:
        cookie = socket.getheaders()["set-cookie"].partition(";")[0]
    with connect(installed_jupyter, header={}, cookie=cookie) as socket:
        assert socket.connected
    with pytest.raises(websocket.WebSocketBadStatusException) as refused:
        connect(installed_jupyter, header={}, cookie=cookie, origin="http://127.0.0.1:1")
    assert refused.value.status_code == 403


def test_it_reads_nothing_that_the_contents_api_refuses(installed_jupyter):
    root = installed_jupyter.folder
    for name in ("a/open.csv", "a/.hidden.csv", "a/.in/t.csv", "a/payroll.csv", "../outside.csv"):
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(TABLE)
    os.mkfifo(root / "a/pipe.csv")
    paths = ["a/.hidden.csv", "a/.in/t.csv", "a/payroll.csv", "a/absent.csv", "a/pipe.csv", "a", ""]
    paths += ["../outside.csv", "a/../../outside.csv", str(root.parent / "outside.csv"), "a/\0"]
    wait_for_workers(0)
    for path in paths:
        for files in ({"path": path, "against": []}, {"path": "a/open.csv", "against": [path]}):
            with connect(installed_jupyter) as socket:
                said = answer(socket, **files, options={})
                assert said["reason"].startswith("There is no file"), files
                assert workers() == []
    with connect(installed_jupyter) as socket:
        assert "must give path" in answer(socket, path="a/open.csv")["reason"]


def test_a_name_stays_a_name_and_nothing_beside_the_file_is_run(installed_jupyter):
    folder, name = installed_jupyter.folder / "b", "~'); print(\"é\\\n#.csv"
    folder.mkdir()
    (folder / name).write_text(TABLE)
    for module in ("pandas", "json", "charset_normalizer"):
        (folder / f"{module}.py").write_text("raise SystemExit")
    with connect(installed_jupyter) as socket:
        assert answer(socket, path=f"b/{name}", against=[], options={})["kind"] == "answer"
        assert repr(f"./{name}") in answer(socket, kind="code", id=1)["text"]
        assert len(workers()) == 1
    wait_for_workers(0)
