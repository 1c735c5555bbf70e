import secrets

import pytest
from playwright.sync_api import expect

from scripts.hosts import command
from tests.browser.conftest import PATIENCE_MS
from tests.browser.review_tabs import wait_for_workers


@pytest.fixture
def folder(installed_jupyter):
    made = installed_jupyter.folder / secrets.token_hex(4)
    made.mkdir()
    return made


@pytest.fixture(scope="session")
def window(installed_jupyter, browser):
    """One JupyterLab for all the tests of the review's tab, since opening it takes longest."""
    page = browser.new_page(viewport={"width": 1200, "height": 1000})
    page.set_default_timeout(PATIENCE_MS)
    workspace = f"lab/workspaces/{secrets.token_hex(4)}"
    page.goto(f"{installed_jupyter.address}/{workspace}?token={installed_jupyter.token}")
    page.locator(".jp-Launcher").wait_for()
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    yield page
    page.context.close()


@pytest.fixture
def browse(window, folder):
    """Shows `folder` in the file browser. Closing the tabs afterwards must end their processes."""
    thrown = []

    def note(error):
        thrown.append(error.stack or "")

    def show_folder():
        command(window, "filebrowser:go-to-path", path=folder.name)
        return window

    window.on("pageerror", note)
    yield show_folder
    window.remove_listener("pageerror", note)
    window.keyboard.press("Escape")  # A test that fails may leave a dialog or a menu open.
    window.evaluate("[...jupyterapp.shell.widgets('main')].forEach(each => each.dispose())")
    wait_for_workers(0)
    assert [each for each in thrown if "blob:" in each or "/knuth-widget/" in each] == []
