"""A progress line that appears only when work turns out to be long, and removes itself."""

import html
import sys
import time
from contextlib import ExitStack
from typing import Any, ClassVar, Protocol

# Work that ends sooner than this needs no reassurance.
QUIET_SECONDS = 1.5
REDRAW_SECONDS = 0.25
BAR_WIDTH = 20


class Progress:
    """Use as a context manager and call `advance` or `update`.

    Logs and pipes get nothing: the line is drawn only in a terminal or a notebook.
    """

    #: A host that shows progress in its own way puts its line here.
    own_line: ClassVar["_Line | None"] = None

    def __init__(self, label: str, total: float) -> None:
        self._label = label
        self._total = total
        self._done = 0.0
        self._line: _Line | None = None
        self._next_draw = time.monotonic() + QUIET_SECONDS

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._line is not None:
            self._line.erase()

    def advance(self, amount: float = 1) -> None:
        self.update(self._done + amount)

    def update(self, done: float) -> None:
        self._done = done
        now = time.monotonic()
        if now < self._next_draw:
            return
        self._next_draw = now + REDRAW_SECONDS
        self._line = self._line or self.own_line or _open_line()
        if self._line is not None:
            self._line.draw(self._label, min(done / self._total, 1.0) if self._total else 1.0)


class _Line(Protocol):
    def draw(self, label: str, share: float) -> None: ...

    def erase(self) -> None: ...


class _TerminalLine:
    _length = 0

    def draw(self, label: str, share: float) -> None:
        text = _as_text(label, share)
        self._length = len(text)
        self._write(text)

    def erase(self) -> None:
        self._write(" " * self._length + "\r")

    @staticmethod
    def _write(text: str) -> None:
        sys.stderr.write("\r" + text)
        sys.stderr.flush()


class _JupyterLine:
    """An output that is emptied at the end. Clearing the cell would take the user's output too."""

    # The request that the kernel was serving, and its one output, which all its work shares.
    _latest: ClassVar[tuple[Any, Any]] = (None, None)

    def __init__(self, shell: Any) -> None:
        self._request = getattr(shell, "parent_header", {}).get("msg_id", object())
        request, handle = _JupyterLine._latest
        self._handle = handle if request == self._request else None

    def draw(self, label: str, share: float) -> None:
        from IPython.display import display

        bar = f'<progress value="{share:.3f}" style="vertical-align: middle"></progress>'
        shown = {
            "text/plain": _as_text(label, share),
            "text/html": f"<label>{html.escape(label)} {bar} {share:.0%}</label>",
        }
        if self._handle is None:
            self._handle = display(shown, raw=True, display_id=True)
            _JupyterLine._latest = self._request, self._handle
        else:
            self._handle.update(shown, raw=True)

    def erase(self) -> None:
        if self._handle is not None:
            self._handle.update({}, raw=True)


class _MarimoLine:
    def __init__(self, marimo: Any) -> None:
        self._stack = ExitStack()
        self._spinner = self._stack.enter_context(marimo.status.spinner(remove_on_exit=True))

    def draw(self, label: str, share: float) -> None:
        self._spinner.update(title=f"{html.escape(label)} {share:.0%}")

    def erase(self) -> None:
        self._stack.close()


def _open_line() -> _Line | None:
    """Jupyter is known by its standard error, so that captured output gets no line."""
    host = type(sys.stderr).__module__.partition(".")[0]
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if host in ("ipykernel", "pyodide_kernel") and shell is not None:
        return _JupyterLine(shell)
    if "marimo" in sys.modules and sys.modules["marimo"].running_in_notebook():
        return _MarimoLine(sys.modules["marimo"])
    # A thread in marimo can reach only the cell's console.
    is_watched = host == "marimo" or (sys.stderr is not None and sys.stderr.isatty())
    return _TerminalLine() if is_watched else None


def _as_text(label: str, share: float) -> str:
    return f"{label} [{'#' * int(share * BAR_WIDTH):<{BAR_WIDTH}}] {share:4.0%}"
