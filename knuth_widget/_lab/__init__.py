"""The server's side of the JupyterLab extension. Jupyter Server loads it, as `enable.json` asks.

Each review tab has one WebSocket (`route.py`) and one process (`worker.py`), which lives as long as
the socket. So a long read never holds up the server, and cancelling or closing frees everything.
"""

from typing import Any


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    from jupyter_server.utils import url_path_join

    from knuth_widget._lab.route import ReviewSocket

    route = url_path_join(server.base_url, "knuth-widget", "review")
    server.web_app.add_handlers(".*$", [(route, ReviewSocket)])
