"""A server for the JupyterLab extension's tests, and the processes behind its tabs."""

import time
from contextlib import contextmanager, suppress

import psutil

from scripts import hosts

# It goes by the request, as real ones do: a guest may read nothing, and nobody the payroll.
AUTHORIZER = """
from jupyter_server.auth import Authorizer

class Rules(Authorizer):
    def is_authorized(self, handler, user, action, resource):
        is_closed = "Guest" in handler.request.headers or "payroll" in handler.request.path
        return not (is_closed and (action, resource) == ("read", "contents"))

c.ServerApp.authorizer_class = Rules
c.ServerApp.base_url = "/user/ada/"
"""


@contextmanager
def server(folder, python):
    settings = folder / ".settings" / "JUPYTER_CONFIG_DIR"
    settings.mkdir(parents=True)
    (settings / "jupyter_server_config.py").write_text(AUTHORIZER)
    with hosts.jupyter(folder, str(python)) as started:
        yield hosts.Jupyter(f"{started.address}/user/ada", started.token, folder)


def workers():
    """Those of the servers that this process started, with any that died and were not collected."""
    found = []
    for each in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            is_dead = each.status() == psutil.STATUS_ZOMBIE and "python" in each.name()
            if is_dead or "knuth_widget._lab.worker" in " ".join(each.cmdline()):
                found.append(each)
    return found


def wait_for_workers(count, seconds=30):
    deadline = time.monotonic() + seconds
    while len(found := workers()) != count:
        assert time.monotonic() < deadline, f"{found} are not {count} workers"
        time.sleep(0.02)
    return found
