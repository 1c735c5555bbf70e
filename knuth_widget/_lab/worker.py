"""The process behind one tab. It holds the review's widget, and stands in for a kernel.

Each message is a line of JSON, and `js/lab/src/session.ts` has their types. The widget's own
messages pass through in ipywidgets' protocol, and only one of its traits is known here.
"""

import base64
import json
import logging
import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any

from comm.base_comm import BaseComm
from jupyter_client.jsonutil import json_default

from knuth_widget import _progress
from knuth_widget._files import Note, sheet_names
from knuth_widget._files.notes import CodeAdvice
from knuth_widget._lab.call import ReviewCall
from knuth_widget._scenes.review.overview import pack_words

ACCEPTED = "_accepted"  # The review's trait that lists what `ignore=` would have to hold.


class Tab(logging.Handler):
    """The pipes to the server, and so to the tab. It also serves as progress line and as log."""

    def __init__(self) -> None:
        super().__init__()
        # Whatever a library prints goes to the server's log, and not among the messages.
        self._in, self._out = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._writing = threading.Lock()
        #: The id of the message that is being answered.
        self.answering: int | None = None

    def messages(self) -> Iterator[Any]:
        """A thread reads them, so that the process ends with the server even while it is busy."""
        lines: SimpleQueue[bytes] = SimpleQueue()

        def read() -> None:
            with suppress(OSError):
                for line in self._in:
                    lines.put(line)
            os._exit(0)

        threading.Thread(target=read, daemon=True).start()
        while True:
            yield json.loads(lines.get())

    def tell(self, kind: str, **fields: Any) -> None:
        message = {"kind": kind, "id": self.answering, **fields}
        line = json.dumps(message, default=json_default, allow_nan=False)
        try:
            with self._writing:
                self._out.write(f"{line}\n".encode())
                self._out.flush()
        except OSError:  # The server has gone. Windows says EINVAL, where others say EPIPE.
            os._exit(0)

    def refuse(self, error: BaseException, *, is_fault: bool = False) -> None:
        """A fault of ours, unlike bad input, goes to the server's log too."""
        cause = type(error).__name__
        reason = Note(*(each for each in Note.of(error).parts if not isinstance(each, CodeAdvice)))
        if is_fault or not isinstance(error, ValueError | OSError | ImportError):
            traceback.print_exception(error)
            reason = Note(f"The review failed with {cause}: {error}. The server's log has more.")
        self.tell("refused", cause=cause, reason=reason, parts=pack_words(reason)["parts"])

    def emit(self, record: logging.LogRecord) -> None:
        """With no kernel, ipywidgets only logs what a widget raises."""
        if record.exc_info and record.exc_info[1]:
            self.refuse(record.exc_info[1], is_fault=True)

    def draw(self, label: str, share: float) -> None:
        self.tell("progress", label=label, share=share)

    def erase(self) -> None:
        """The tab takes its line away when the answer comes."""


class TabComm(BaseComm):
    def __init__(self, tab: Tab) -> None:
        super().__init__(primary=False)
        self._tab = tab

    def publish_msg(
        self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **_: Any
    ) -> None:
        if msg_type == "comm_msg":
            encoded = [base64.b64encode(each).decode() for each in buffers or []]
            self._tab.tell("widget", data=data, buffers=encoded)


def answer(message: Any, widget: Any, call: ReviewCall) -> str:
    """The browser saves what it is given, with the user's own rights. A record is written here."""
    if message["kind"] == "page":
        return str(widget.to_html())
    if message["kind"] == "record":
        return str(widget.record(message["reason"]).name)
    if message["kind"] == "code":
        return call.code(getattr(widget, ACCEPTED))
    with TemporaryDirectory() as folder:
        widget.faults(path := Path(folder, "faults.csv"))
        return path.read_bytes().decode()


def serve(tab: Tab) -> None:
    messages = tab.messages()
    job, home = next(messages), Path.cwd()
    file, against = Path(job["file"]), [*map(Path, job["against"])]
    of_reference = [name for each in against for name in sheet_names(each)]
    tab.tell("sheets", names=sheet_names(file), of_reference=of_reference)
    call = ReviewCall.of(file, against, job["options"], job.get("history"))
    os.chdir(file.parent)
    widget = call.run(job["accepted"])
    os.chdir(home)  # Windows cannot rename or delete a folder that a process is in.
    widget.comm = TabComm(tab)
    widget.send_state()
    tab.tell("answer", text="")
    for message in messages:
        tab.answering = message["id"]
        try:
            if message["kind"] == "widget":
                widget.comm.handle_msg({"content": {"data": message["data"]}, "buffers": []})
            else:
                tab.tell("answer", text=answer(message, widget, call))
        except Exception as error:
            tab.refuse(error)


def main() -> None:
    tab = _progress.Progress.own_line = Tab()
    logging.getLogger("traitlets").addHandler(tab)
    try:
        serve(tab)
    except Exception as error:
        tab.refuse(error)
    sys.stderr.flush()
    # A normal exit would wait for the thread that reads.
    os._exit(0)
