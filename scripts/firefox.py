"""Starts the system's Firefox, which Playwright cannot drive, and drives it through Marionette."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from marionette_driver.marionette import Marionette

SETTING = "KNUTH_WIDGET_FIREFOX"
NAMES = ("firefox-esr", "firefox")
PATIENCE_SECONDS = 90
PREFERENCES = {
    # Any free port, which it then writes into the profile.
    "marionette.port": 0,
    # Nothing here needs any network but the loopback, which is reached by number.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Window:
    """The few methods of Playwright's page that `hosts` needs, and a mouse."""

    def __init__(self, driver: Marionette) -> None:
        self._driver = driver
        self.version: str = driver.session_capabilities["browserVersion"]

    def goto(self, address: str) -> None:
        self._driver.navigate(address)

    def evaluate(self, expression: str, argument: Any = None) -> Any:
        """The value of a JavaScript expression, or of calling it if it is a function."""
        script = f"const it = ({expression}); return it instanceof Function ? it(arguments[0]) : it"
        return self._driver.execute_script(script, [argument], sandbox=None)

    def wait_for_function(self, expression: str, timeout: float = PATIENCE_SECONDS * 1000) -> None:
        _wait(lambda: self.evaluate(f"Boolean({expression})"), expression, timeout / 1000)

    def drag(self, element: Any, *shares: float) -> None:
        """Press at the first share of the element's width, move through the others, and let go."""
        self.evaluate("each => each.scrollIntoView({ block: 'center' })", element)
        mouse = self._driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        for index, share in enumerate(shares):
            across = round((share - 0.5) * element.rect["width"])
            mouse.pointer_move(across, 0, duration=100, origin=element)
            if index == 0:
                mouse.pointer_down()
        mouse.pointer_up().perform()


def find() -> str | None:
    return next(filter(None, (os.environ.get(SETTING), *map(shutil.which, NAMES))), None)


@contextmanager
def launch() -> Iterator[Window]:
    path = find()
    if path is None:
        raise RuntimeError(
            f"No Firefox was found. Run `make browser`, install one or set {SETTING}."
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        lines = (f'user_pref("{name}", {json.dumps(to)});\n' for name, to in PREFERENCES.items())
        Path(profile, "user.js").write_text("".join(lines))
        process = subprocess.Popen(
            [path, "--headless", "--marionette", "--no-remote", "--profile", profile],
            env=os.environ | {"HOME": profile},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            port = Path(profile, "MarionetteActivePort")
            _wait(lambda: port.exists() and port.read_text(), f"{path} to start", PATIENCE_SECONDS)
            driver = Marionette("127.0.0.1", port=int(port.read_text()))
            driver.start_session({"unhandledPromptBehavior": "accept"})
            driver.set_window_rect(width=1200, height=1000)
            yield Window(driver)
            driver.delete_session()
        finally:
            process.terminate()
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()


def _wait(condition: Callable[[], Any], what: str, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:g} s for {what}")
        time.sleep(0.05)
