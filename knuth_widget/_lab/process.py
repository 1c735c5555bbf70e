"""The server's handle on a worker. Messages are lines on its standard input and output.

Threads do the waiting, since Jupyter's event loop cannot run subprocesses on Windows.
"""

import asyncio
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO

_BESIDE_PACKAGE = Path(__file__).resolve().parents[2]
# `python -m` would put the folder that it starts in ahead of the standard library.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import main; main()"


def _import_path() -> list[str]:
    """The server's, in its order, less the folder that it runs in: that may hold users' files."""
    unsafe = {Path.cwd().resolve()} - {_BESIDE_PACKAGE}
    return [os.path.abspath(each) for each in sys.path if Path(each).resolve() not in unsafe]


class WorkerProcess:
    def __init__(
        self,
        loop: asyncio.AbstractEventLoop,
        on_line: Callable[[bytes], None],
        on_exit: Callable[[], None],
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *_import_path()],
            cwd=_BESIDE_PACKAGE,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C in the server's terminal only asks whether to stop.
            start_new_session=True,
        )
        self._unsent: SimpleQueue[bytes | None] = SimpleQueue()

        def read(pipe: IO[bytes]) -> None:
            # The loop is closed if the server stops first.
            with suppress(RuntimeError), pipe:
                for line in pipe:
                    if line.endswith(b"\n"):
                        loop.call_soon_threadsafe(on_line, line)
                self._process.wait()
                loop.call_soon_threadsafe(on_exit)

        threading.Thread(target=read, args=[self._process.stdout], daemon=True).start()
        threading.Thread(target=self._write, args=[self._process.stdin], daemon=True).start()

    def send(self, line: str) -> None:
        self._unsent.put(f"{line}\n".encode())

    def stop(self) -> None:
        self._unsent.put(None)
        self._process.kill()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for line in iter(self._unsent.get, None):
                pipe.write(line)
                pipe.flush()
