"""The WebSocket of a review tab. It checks the first message, and relays the rest unread."""

import asyncio
import json
from contextlib import suppress
from typing import Any, ClassVar

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.base.websocket import WebSocketMixin
from tornado.web import HTTPError, authenticated
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from knuth_widget._lab.access import may_read, readable_file
from knuth_widget._lab.process import WorkerProcess

# Each takes over 100 MB before it has read anything. More than anyone keeps open on purpose.
MOST_WORKERS = 24


class ReviewSocket(WebSocketMixin, WebSocketHandler, JupyterHandler):
    _working: ClassVar[set["ReviewSocket"]] = set()
    _worker: WorkerProcess | None = None

    @authenticated
    async def get(self, *args: Any, **kwargs: Any) -> None:
        if not await may_read(self):
            raise HTTPError(403)
        await super().get(*args, **kwargs)

    def get_login_url(self) -> str:
        """A socket cannot be sent to the login page."""
        raise HTTPError(403)

    async def on_message(self, message: str | bytes) -> None:
        if self._worker is not None:
            self._worker.send(message)
            return
        try:
            job = await self._job(message)
        except ValueError as error:
            self._relay(json.dumps({"kind": "refused", "reason": str(error)}))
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
                files = [str(await readable_file(self, str(each))) for each in [path, *against]]
            case _:
                raise ValueError("The first message must give path, against and options.")
        if len(self._working) >= MOST_WORKERS:
            raise ValueError(f"{MOST_WORKERS} reviews are open on this server. Close one first.")
        return {"accepted": [], **asked, "file": files[0], "against": files[1:]}

    def _relay(self, line: str | bytes) -> None:
        with suppress(WebSocketClosedError):
            # A send that the closing socket cuts short is no fault, so its error is taken here.
            self.write_message(line).add_done_callback(lambda sent: sent.exception())
