"""Finds or installs Chromium, and starts it. Run as a script, it makes sure that there is one."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

SETTING = "KNUTH_WIDGET_BROWSER"
NAMES = ("chromium", "chromium-browser", "google-chrome")
# Nothing here needs a graphics card, or any network but the loopback.
FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def find(playwright: Playwright) -> str | None:
    own = playwright.chromium.executable_path
    places = (
        os.environ.get(SETTING),
        *map(shutil.which, NAMES),
        own if Path(own).exists() else None,
    )
    return next(filter(None, places), None)


@contextmanager
def launch() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        path = find(playwright)
        if path is None:
            raise RuntimeError(f"No Chromium was found. Run `make browser`, or set {SETTING}.")
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def install() -> None:
    """The system's package where we may install one, and otherwise Playwright's own build."""
    if shutil.which("apt-get") and os.geteuid() == 0:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        packages = ["--no-install-recommends", "chromium", "fonts-liberation", "fonts-dejavu-core"]
        command = ["apt-get", "install", "-y", "-qq", *packages]
        if subprocess.run(command, env=quiet, stdout=subprocess.DEVNULL).returncode == 0:
            return
    subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    with sync_playwright() as session:
        missing = find(session) is None
    if missing:
        install()
    with launch() as started:
        print(f"Chromium {started.version}")
