"""Widgets in one HTML file that needs no kernel and no network."""

import base64
import hashlib
import html
import json
import os
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from knuth_widget._scenes.bundles import bundle
from knuth_widget._scenes.replies import Menu, Reply
from knuth_widget._writing import write_whole

# The version of the JSON inside a page. Each page also carries the code that reads it.
FORMAT = 2

# Only the host may run, with the bundles that it loads, and nothing may reach the network.
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; \
form-action 'none'; script-src 'sha256-{digest}' blob:; style-src 'unsafe-inline'; \
img-src blob: data:">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="kw-page">
{body}
{data}
<script type="application/json" id="knuth-code">{code}</script>
<script type="module">{host}</script>
</body>
</html>
"""


@dataclass(frozen=True)
class Exhibit:
    """One widget as a page holds it."""

    code: str
    # Plain values and bytes: `state`, `replies`, `menus`, and `text` for readers with no scripts.
    data: dict[str, Any]

    def place(self, index: int) -> str:
        """The element that shows this, as the page's exhibit of that number."""
        text = html.escape(self.data["text"])
        return f'<div data-exhibit="{index}"><noscript><pre>{text}</pre></noscript></div>'


def exhibit(
    code: str,
    text: str,
    state: dict[str, Any],
    replies: Sequence[Reply] = (),
    menus: Sequence[Menu] = (),
) -> Exhibit:
    state = state | {"_offline": True}
    return Exhibit(code, {"text": text, "state": state, "replies": replies, "menus": menus})


def render(
    widget: str,
    title: str,
    text: str,
    state: dict[str, Any],
    *,
    replies: Sequence[Reply] = (),
    menus: Sequence[Menu] = (),
) -> str:
    """The page of one widget, whose bundle `widget` names."""
    only = exhibit(bundle(f"{widget}.js"), text, state, replies, menus)
    body = f"<main>\n<h1>{html.escape(title)}</h1>\n{only.place(0)}\n</main>"
    return document(title, body, [only])


def document(title: str, body: str, exhibits: Sequence[Exhibit] = ()) -> str:
    """A page around the markup `body`, which has the places of the `exhibits`."""
    codes = list(dict.fromkeys(each.code for each in exhibits))
    data = [
        f'<script type="application/json" id="knuth-data{f"-{index}" if index else ""}">'
        f"{_pack(each.data, codes.index(each.code))}</script>"
        for index, each in enumerate(exhibits)
    ]
    host = bundle("page.js")
    return _PAGE.format(
        digest=_base64(hashlib.sha256(host.encode()).digest()),
        title=html.escape(title),
        style=bundle("style.css") + bundle("page.css"),
        body=body,
        data="\n".join(data),
        code=_embedded(codes),
        host=host,
    )


def read(page: str) -> Exhibit:
    """The exhibit in what `render` wrote."""
    parts = dict(re.findall(r'<script type="application/json" id="knuth-(\w+)">([^<]*)<', page))
    outline = json.loads(parts["data"])
    if outline["format"] != FORMAT:
        raise ValueError(
            f"The page has format {outline['format']}, and this knuth-widget reads {FORMAT}."
        )
    buffers = zlib.decompress(base64.b64decode(outline["buffers"]))

    def restore(value: dict[str, Any]) -> Any:
        return buffers[slice(*value["$bytes"])] if "$bytes" in value else value

    data = json.loads(parts["data"], object_hook=restore)["exhibit"]
    return Exhibit(json.loads(parts["code"])[outline["code"]], data)


def deliver(page: str, path: str | os.PathLike[str] | None) -> str | None:
    if path is None:
        return page
    write_whole(path, page)
    return None


def _pack(data: dict[str, Any], code: int) -> str:
    """JSON in which each buffer is a stretch of one deflated string. Equal ones are kept once."""
    joined, stretches = bytearray(), dict[bytes, tuple[int, int]]()

    def refer(value: bytes | memoryview) -> dict[str, tuple[int, int]]:
        key = bytes(memoryview(value))
        if key not in stretches:
            stretches[key] = (len(joined), len(joined) + len(key))
            joined.extend(key)
        return {"$bytes": stretches[key]}

    outline = _embedded(data, default=refer)
    buffers = _base64(zlib.compress(joined))
    return f'{{"format":{FORMAT},"code":{code},"exhibit":{outline},"buffers":"{buffers}"}}'


def _embedded(value: Any, **options: Any) -> str:
    """JSON with no `<`, so that nothing in it can end the script element."""
    text = json.dumps(value, allow_nan=False, separators=(",", ":"), **options)
    return text.replace("<", "\\u003c")


def _base64(value: bytes) -> str:
    return base64.b64encode(value).decode("ascii")
