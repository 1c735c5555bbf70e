"""Which files a user may review: those that the contents API would give them."""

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


async def may_read(handler: JupyterHandler, path: str = "") -> bool:
    """An authorizer with rules for each file takes the path from the request, so it is shown the
    request that would fetch this one."""
    asking = copy.copy(handler)
    asking.request = copy.copy(handler.request)
    address = url_path_join(handler.base_url, "api/contents", url_escape(path))
    asking.request.path = asking.request.uri = address
    asking.path_kwargs = {"path": f"/{path}"}
    answer = handler.authorizer.is_authorized(asking, handler.current_user, "read", "contents")
    return bool(await ensure_async(answer))


async def readable_file(handler: JupyterHandler, path: str) -> Path:
    """Where the file at a path of the contents API is. Raises ValueError if it is not to be read.

    A file that is hidden, outside the root or forbidden is refused just as one that is not there.
    """
    contents: Any = handler.contents_manager
    path = path.strip("/")
    if not isinstance(handler.contents_manager, FileManagerMixin):
        raise ValueError("This server does not keep its files on its own disk. Use a notebook.")
    refusal = ValueError(f"There is no file {path!r}, or you may not read it.")
    # A browser resolves these before it asks, so an authorizer does not expect them.
    if {"", ".", ".."} & set(path.replace(os.sep, "/").split("/")):
        raise refusal
    try:
        if not await may_read(handler, path):
            raise refusal
        if not contents.allow_hidden and await ensure_async(contents.is_hidden(path)):
            raise refusal
        await ensure_async(contents.get(path, content=False, type="file"))
        file = Path(path_on_disk(contents, path))
    except (HTTPError, OSError, ValueError):
        raise refusal from None
    if not file.is_file():
        raise refusal
    return file
