"""The pictures that a notebook refers to, as addresses that hold them."""

import base64
import mimetypes
import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

# Of an output's several forms, the first of these is used.
KINDS = ("image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp")


def data_address(kind: str, content: str | bytes) -> str:
    """A notebook keeps an SVG as its text or in base64, and any other picture in base64."""
    if isinstance(content, str) and "<" in content:
        content = content.encode()
    encoded = base64.b64encode(content).decode() if isinstance(content, bytes) else content
    return f"data:{kind};base64,{''.join(encoded.split())}"


def embedded(address: str, attachments: Mapping[str, Mapping[str, str]], folder: str) -> str | None:
    """None unless it is attached, or a picture in or under the notebook's `folder`.

    Files further up stay out, so that someone else's notebook cannot put yours in a page.
    """
    if address.startswith("data:"):
        return address
    for name in dict.fromkeys([unquote(address), address, unquote(address.split("?")[0])]):
        if forms := attachments.get(name.removeprefix("attachment:")):
            kind = next((each for each in KINDS if each in forms), next(iter(forms)))
            return data_address(kind, forms[kind])
        kind = mimetypes.guess_type(name)[0] or f"image/{name.rpartition('.')[2].lower()}"
        path = Path(folder, name)
        try:
            is_inside = Path(os.path.abspath(path)).is_relative_to(os.path.abspath(folder))
            if is_inside and (kind in KINDS or kind in ("image/avif", "image/bmp")):
                return data_address(kind, path.read_bytes())
        except (OSError, ValueError):
            continue
    return None
