"""What a user may review and record: what the contents API would let them read and write."""

import copy
import os
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.contents.fileio import FileManagerMixin
from jupyter_server.utils import url_escape, url_path_join
from tornado.web import HTTPError

from knuth_widget._internals import path_on_disk


async def may(handler: JupyterHandler, action: str, path: str = "") -> bool:
    """An authorizer with rules for each file takes the path from the request, so it is shown the
    request that would fetch or save this one."""
    asking = copy.copy(handler)
    asking.request = copy.copy(handler.request)
    address = url_path_join(handler.base_url, "api/contents", url_escape(path))
    asking.request.path = asking.request.uri = address
    asking.request.method = "GET" if action == "read" else "PUT"
    asking.path_kwargs = {"path": f"/{path}"}
    answer = handler.authorizer.is_authorized(asking, handler.current_user, action, "contents")
    return bool(await ensure_async(answer))


async def readable(handler: JupyterHandler, path: str, kind: str = "file") -> Path:
    """Where the file or "directory" at a path of the contents API is.

    One that is hidden, outside the root or forbidden raises ValueError, just as one that is absent.
    """
    contents: Any = handler.contents_manager
    path = path.strip("/")
    if not isinstance(handler.contents_manager, FileManagerMixin):
        raise ValueError("This server does not keep its files on its own disk. Use a notebook.")
    refusal = ValueError(f"There is no {kind} {path!r}, or you may not read it.")
    # A browser resolves these before it asks, so an authorizer does not expect them.
    if {"", ".", ".."} & set(path.replace(os.sep, "/").split("/")):
        raise refusal
    try:
        if not await may(handler, "read", path):
            raise refusal
        if not contents.allow_hidden and await ensure_async(contents.is_hidden(path)):
            raise refusal
        await ensure_async(contents.get(path, content=False, type=kind))
        file = Path(path_on_disk(contents, path))
    except (HTTPError, OSError, ValueError):
        raise refusal from None
    if not (file.is_file() if kind == "file" else file.is_dir()):
        raise refusal
    return file


async def readable_history(handler: JupyterHandler, path: str) -> Path:
    """A review tells what the records and the settings hold, so each has to be readable too."""
    folder = await readable(handler, path, "directory")
    for each in [*folder.glob("[!.]*.json"), *folder.glob("settings.toml")]:
        if not await may(handler, "read", url_path_join(path.strip("/"), each.name)):
            raise ValueError(f"You may not read every file of the history {path!r}.")
    return folder


async def may_record(handler: JupyterHandler, history: str) -> bool:
    """A record's name is not known until it is written, so one like it is asked about."""
    paths = (history.strip("/"), url_path_join(history.strip("/"), "record.json"))
    return all([await may(handler, "write", each) for each in paths])
