"""A server for the JupyterLab extension's tests, its tabs, and the processes behind them."""

import os
import re
import time
from contextlib import contextmanager, suppress

import psutil
from playwright.sync_api import expect

from scripts import hosts

# It goes by the request, as real ones do: a guest may read nothing, and nobody the payroll.
# A viewer may write nothing, and nobody in the archive.
AUTHORIZER = """
from jupyter_server.auth import Authorizer

class Rules(Authorizer):
    def is_authorized(self, handler, user, action, resource):
        if (action, resource) == ("write", "contents"):
            return handler.get_cookie("role") != "viewer" and "archive" not in handler.request.path
        is_closed = "Guest" in handler.request.headers or "payroll" in handler.request.path
        return not (is_closed and (action, resource) == ("read", "contents"))

c.ServerApp.authorizer_class = Rules
c.ServerApp.base_url = "/user/ada/"
"""
# Root may write in any folder, unless it gives up the right to.
AS_ANY_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
CODE = re.compile(r"--\w|\b\w+=|\bpass\b|python|kernel|the cell again|kw\.", re.IGNORECASE)


@contextmanager
def server(folder, python):
    settings = folder / ".settings" / "JUPYTER_CONFIG_DIR"
    settings.mkdir(parents=True)
    (settings / "jupyter_server_config.py").write_text(AUTHORIZER)
    with hosts.jupyter(folder, str(python), AS_ANY_USER) as started:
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


def listed(page, name):
    return page.locator(".jp-DirListing-itemText").get_by_text(name, exact=True)


def choose(page, *labels):
    for label in labels:
        page.locator(".lm-Menu-itemLabel").get_by_text(label, exact=True).click()


def open_with_review(page, name):
    listed(page, name).click(button="right")
    choose(page, "Open With", "Review")


def tab_of(page):
    return page.locator(".kw-lab:visible")


def open_column(tab, name):
    tab.get_by_role("table", name="Columns").get_by_role("button", name=name, exact=True).click()


def names_in(folder):
    return sorted(each.name for each in folder.iterdir())


def review_against(page, older, newer, first_keys=()):
    listed(page, newer).click(modifiers=first_keys)
    listed(page, older).click(modifiers=["Control"])
    listed(page, older).click(button="right")
    choose(page, f"Review against {older}")


def expect_no_code(tab):
    """Whatever is folded away, and each tooltip, is for people who write no code too."""
    expect(tab.locator(".kw, [role=alert]:visible").first).to_be_visible()
    said = tab.evaluate("""tab => [...tab.querySelectorAll(":not(style)")].flatMap(each => [
      each.getAttribute("title"), each.getAttribute("aria-label"),
      ...[...each.childNodes].map(node => node.nodeValue),
    ])""")
    code = [each for each in said if each and CODE.search(each)]
    assert not code, code


def press_and_wait(tab, name):
    """Until the reading that the button starts has ended."""
    tab.get_by_role("button", name=name, exact=True).first.click()
    expect(tab.get_by_role("button", name="Cancel")).to_be_hidden()
