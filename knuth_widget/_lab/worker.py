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
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any

from comm.base_comm import BaseComm
from jupyter_client.jsonutil import json_default
from traitlets import TraitError
from traitlets.log import get_logger

from knuth_widget import _progress
from knuth_widget._files import Note, sheet_names
from knuth_widget._files.notes import CodeAdvice
from knuth_widget._lab.call import ReviewCall
from knuth_widget._scenes.review.overview import pack_words

ACCEPTED = "_accepted"  # The review's trait that lists what `ignore=` would have to hold.


class Tab:
    """The pipes to the server, and so to the tab. It also serves as the progress line."""

    def __init__(self) -> None:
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


class WidgetErrors(logging.Handler):
    """With no kernel, ipywidgets only logs what a widget raises, and to a log that nobody reads."""

    def __init__(self, tab: Tab) -> None:
        super().__init__(logging.WARNING)
        self._tab = tab

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr, flush=True)
        if record.exc_info:
            self._tab.tell("refused", reason=f"That did not work. {record.exc_info[1]}")


@contextmanager
def working_in(folder: Path) -> Iterator[None]:
    """Only for a while, since Windows cannot rename or delete a folder that a process is in."""
    before = Path.cwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


def refuse(tab: Tab, error: Exception) -> None:
    reason: str = Note(*(it for it in Note.of(error).parts if not isinstance(it, CodeAdvice)))
    if not isinstance(error, ValueError | OSError | ImportError):
        traceback.print_exception(error)
        reason = (
            f"The review failed with {type(error).__name__}: {error}. The server's log has more."
        )
    words = pack_words(reason)
    tab.tell("refused", reason=words["message"], parts=words["parts"])


def faults_text(widget: Any) -> str:
    """The browser saves it, with the user's own rights. It is empty if no cell is at fault."""
    with TemporaryDirectory() as folder:
        widget.faults(path := Path(folder, "faults.csv"))
        text = path.read_bytes().decode()
    return text if text.count("\n") > 1 else ""


def accept_again(widget: Any, accepted: list[str]) -> None:
    """Not by `ignore=`, which would refuse the file if a column has since gone."""
    for each in accepted:
        with suppress(TraitError):
            setattr(widget, ACCEPTED, [*getattr(widget, ACCEPTED), each])


def serve(tab: Tab) -> None:
    messages = tab.messages()
    job = next(messages)
    try:
        file, against = Path(job["file"]), [*map(Path, job["against"])]
        of_reference = [name for each in against for name in sheet_names(each)]
        tab.tell("sheets", names=sheet_names(file), of_reference=of_reference)
        history = Path(job["history"]) if job.get("history") else None
        call = ReviewCall.of(file, against, job["options"], history)
        with working_in(file.parent):
            widget = call.run()
        accept_again(widget, job["accepted"])
        widget.comm = TabComm(tab)
        widget.send_state()
    except Exception as error:
        refuse(tab, error)
        return
    tab.tell("answer", text="")
    for message in messages:
        tab.answering = message["id"]
        try:
            if message["kind"] == "widget":
                widget.comm.handle_msg({"content": {"data": message["data"]}, "buffers": []})
            elif message["kind"] == "page":
                tab.tell("answer", text=widget.to_html())
            elif message["kind"] == "faults":
                tab.tell("answer", text=faults_text(widget))
            elif message["kind"] == "record":
                record = widget.record(message["reason"])
                tab.tell("answer", text=f"Recorded in {record.parent.name}, as {record.name}.")
            else:
                tab.tell("answer", text=call.code(getattr(widget, ACCEPTED)))
        except Exception as error:
            refuse(tab, error)


def main() -> None:
    tab = Tab()
    get_logger().addHandler(WidgetErrors(tab))
    _progress.Progress.own_line = tab
    try:
        serve(tab)
    except Exception:
        traceback.print_exc()
    sys.stderr.flush()
    # A normal exit would wait for the thread that reads.
    os._exit(0)
