"""A widget as one HTML file that needs no kernel and no network."""

import base64
import html
import json
import os
from typing import Any

from knuth_widget._scenes.bundles import bundle
from knuth_widget._writing import write_whole

# The version of the JSON inside a page. Each page also carries the code that reads it.
FORMAT = 1

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src blob: data:">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="kw-page">
<main>
<h1>{title}</h1>
<div id="knuth-widget"></div>
<noscript><pre>{text}</pre></noscript>
</main>
<script type="application/json" id="knuth-data">{data}</script>
<script type="application/json" id="knuth-code">{code}</script>
<script type="module">{host}</script>
</body>
</html>
"""


def render(widget: str, title: str, text: str, state: dict[str, Any], **more: Any) -> str:
    """`widget` names the bundle; `text` is for readers who have scripts turned off."""
    data = {"format": FORMAT, "state": state | {"_offline": True}, **more}
    return _PAGE.format(
        title=html.escape(title),
        text=html.escape(text),
        style=bundle("style.css"),
        data=_embedded(data),
        code=_embedded(bundle(f"{widget}.js")),
        host=bundle("page.js"),
    )


def deliver(page: str, path: str | os.PathLike[str] | None) -> str | None:
    if path is None:
        return page
    write_whole(path, page)
    return None


def _embedded(value: Any) -> str:
    """JSON with no `<`, so that nothing in it can end the script element."""
    text = json.dumps(value, default=_buffer, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _buffer(value: bytes) -> dict[str, str]:
    return {"$base64": base64.b64encode(value).decode("ascii")}
