"""Show how far a long read has come, even while a library is busy with it."""

import threading
from contextlib import suppress
from typing import Any

from knuth_widget._progress import REDRAW_SECONDS, Progress

# The shares of a read that are done once the file is unpacked, and once it is split into cells.
UNPACKED, SPLIT = 0.1, 0.7


class Meter:
    """Use as a context manager, and call `reach`. A thread keeps the progress line drawn."""

    def __init__(self, label: str) -> None:
        self._progress = Progress(label, 1.0)
        self._share = 0.0
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> "Meter":
        self._progress.__enter__()
        with suppress(RuntimeError):  # Pyodide has no threads.
            self._thread.start()
        return self

    def __exit__(self, *details: Any) -> None:
        self._finished.set()
        if self._thread.is_alive():
            self._thread.join()
        self._progress.__exit__(*details)

    def reach(self, share: float, start: float, end: float) -> None:
        """Say that this share of the stage from `start` to `end` is done."""
        self._share = max(self._share, start + share * (end - start))
        if not self._thread.is_alive() and not self._finished.is_set():
            self._progress.update(self._share)

    def _draw(self) -> None:
        while not self._finished.wait(REDRAW_SECONDS):
            self._progress.update(self._share)
