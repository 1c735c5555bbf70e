"""The WebSocket of a review tab. It checks what reads or writes a file, and relays the rest."""

import asyncio
import json
from contextlib import suppress
from typing import Any, ClassVar

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.base.websocket import WebSocketMixin
from tornado.web import HTTPError, authenticated
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from knuth_widget._lab.access import may, may_record, readable, readable_history
from knuth_widget._lab.process import WorkerProcess

# Each takes over 100 MB before it has read anything. More than anyone keeps open on purpose.
MOST_WORKERS = 24


class ReviewSocket(WebSocketMixin, WebSocketHandler, JupyterHandler):
    _working: ClassVar[set["ReviewSocket"]] = set()
    _worker: WorkerProcess | None = None
    _history = ""

    @authenticated
    async def get(self, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        if not await may(self, "read"):
            raise HTTPError(403)
        await super().get(*args, **kwargs)

    def get_login_url(self) -> str:
        """A socket cannot be sent to the login page."""
        raise HTTPError(403)

    async def on_message(self, message: str | bytes) -> None:
        if self._worker is not None:
            asked = json.loads(message)
            if asked["kind"] == "record" and not await may_record(self, self._history):
                self._refuse("You may not write in the history's folder.", asked["id"])
            else:
                self._worker.send(json.dumps(asked))
            return
        try:
            job = await self._job(message)
        except ValueError as error:
            self._refuse(str(error))
            self.close()
            return
        # The tab may have been closed during the checks.
        if self.ws_connection is not None:
            self._worker = WorkerProcess(asyncio.get_running_loop(), self._relay, self.close)
            self._working.add(self)
            self._worker.send(json.dumps(job))

    def on_close(self) -> None:
        self._working.discard(self)
        if self.ping_callback is not None:
            self.ping_callback.stop()
        if self._worker is not None:
            self._worker.stop()

    async def _job(self, message: str | bytes) -> dict[str, Any]:
        """What the tab asks for, with the files on disk in place of its paths."""
        match json.loads(message):
            case {"path": str(path), "against": list(against), "options": dict()} as asked:
                files = [str(await readable(self, str(each))) for each in [path, *against]]
            case _:
                raise ValueError("The first message must give path, against and options.")
        self._history = str(asked.get("history", ""))
        history = str(await readable_history(self, self._history)) if "history" in asked else None
        if len(self._working) >= MOST_WORKERS:
            raise ValueError(f"{MOST_WORKERS} reviews are open on this server. Close one first.")
        return {"accepted": [], **asked, "file": files[0], "against": files[1:], "history": history}

    def _refuse(self, reason: str, answering: int | None = None) -> None:
        self._relay(json.dumps({"kind": "refused", "id": answering, "reason": reason}))

    def _relay(self, line: str | bytes) -> None:
        with suppress(WebSocketClosedError):
            # A send that the closing socket cuts short is no fault, so its error is taken here.
            self.write_message(line).add_done_callback(lambda sent: sent.exception())
