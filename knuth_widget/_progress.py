"""A progress line on standard error that appears only when work turns out to be long."""

import sys
import time

# Work that ends sooner than this needs no reassurance.
QUIET_SECONDS = 1.5
REDRAW_SECONDS = 0.25
BAR_WIDTH = 20


class Progress:
    """Use as a context manager and call `advance` or `update`; the line is erased at the end.

    Logs and pipes get nothing: the line is drawn only in a terminal or a notebook.
    """

    def __init__(self, label: str, total: float) -> None:
        self._label = label
        self._total = total
        self._done = 0.0
        self._drawn = 0
        self._next_draw = time.monotonic() + QUIET_SECONDS

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            self._write(" " * self._drawn + "\r")

    def advance(self, amount: float = 1) -> None:
        self.update(self._done + amount)

    def update(self, done: float) -> None:
        self._done = done
        now = time.monotonic()
        if now < self._next_draw or not _is_watched():
            return
        self._next_draw = now + REDRAW_SECONDS
        share = min(done / self._total, 1.0) if self._total else 1.0
        line = f"{self._label} [{'#' * int(share * BAR_WIDTH):<{BAR_WIDTH}}] {share:4.0%}"
        self._drawn = len(line)
        self._write(line)

    @staticmethod
    def _write(text: str) -> None:
        sys.stderr.write("\r" + text)
        sys.stderr.flush()


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "marimo"))
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())
