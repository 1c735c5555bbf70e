"""Finds and starts Chromium. Run as a script, it makes sure that there is a Firefox too."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

SETTING = "KNUTH_WIDGET_BROWSER"
# The headless shell has no toolbars to build, so it opens a page several times as fast.
PACKAGES = ("chromium-headless-shell", "chromium")
NAMES = (*PACKAGES, "chromium-browser", "google-chrome")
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


def install(*packages: str) -> bool:
    """The system's packages, where we may install them."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], check=False)
    fonts = ("fonts-liberation", "fonts-dejavu-core", "fonts-dejavu-extra")
    command = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages, *fonts]
    return subprocess.run(command, env=quiet, stdout=subprocess.DEVNULL).returncode == 0


if __name__ == "__main__":
    from scripts import firefox

    with sync_playwright() as session:
        missing = find(session) is None
    if missing and not any(map(install, PACKAGES)):
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
    if firefox.find() is None:
        install("firefox-esr")
    with launch() as started:
        print(f"Chromium {started.version}")
    with firefox.launch() as window:
        print(f"Firefox {window.version}")
