"""Output files are written whole or not at all, and never over the data."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

PathName = str | os.PathLike[str]


def refuse_to_overwrite(path: PathName | None, data: Iterable[PathName]) -> None:
    """Raise ValueError if `path` is one of the `data` files, under any name or link."""
    if path is not None and any(is_same_file(path, each) for each in data):
        raise ValueError(f"{os.fspath(path)!r} would overwrite the data. Choose another name.")


def is_same_file(one: PathName, other: PathName) -> bool:
    first, second = real_path(one), real_path(other)
    return first.samefile(second) if first.exists() and second.exists() else first == second


def real_path(path: PathName) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path)))


def write_whole(path: PathName, content: str | bytes) -> None:
    """Write beside the target and rename, so that a failure leaves the old file as it was."""
    write_together({path: [content] if isinstance(content, bytes) else content})


def write_together(contents: dict[PathName, str | Iterable[bytes]]) -> None:
    """Write every file or none, from its text or its pieces. A failure changes nothing."""
    with ExitStack() as cleanup:

        def beside(path: PathName) -> Path:
            spare = real_path(path).with_name(f".{uuid.uuid4().hex}.tmp")
            cleanup.callback(_remove, spare)
            return spare

        drafts = {path: beside(path) for path in contents}
        for path, pieces in contents.items():
            with _naming(path) as target:
                if target.exists() and not target.is_file():
                    raise OSError(0, "It is not a regular file")
                if isinstance(pieces, str):
                    drafts[path].write_text(pieces, encoding="utf-8", errors="replace")
                else:
                    with drafts[path].open("wb") as file:
                        file.writelines(pieces)
                if target.exists():
                    shutil.copymode(target, drafts[path])
        # A rename can fail too, as on Windows when a spreadsheet has the file open.
        with ExitStack() as undo:
            for left, (path, draft) in enumerate(drafts.items(), start=1 - len(drafts)):
                with _naming(path) as target:
                    if left and target.exists():
                        undo.callback(target.replace(beside(path)).replace, target)
                    undo.callback(draft.replace(target).unlink)
            undo.pop_all()


def _remove(path: Path) -> None:
    if path.exists():
        path.unlink()


@contextmanager
def _naming(path: PathName) -> Iterator[Path]:
    try:
        yield real_path(path)
    except OSError as error:
        raise type(error)(f"Cannot write {os.fspath(path)!r}: {error.strerror}.") from None
