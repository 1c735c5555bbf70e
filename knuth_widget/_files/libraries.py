"""Use the optional libraries that read binary formats."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from knuth_widget._files.limits import TooLargeError
from knuth_widget._files.notes import first_line


def library(module: str, form: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise ImportError(
            f'reading {form} needs {package}: install the "{extra}" extra, '
            f"or: pip install {package}"
        ) from error


def is_installed(module: str) -> bool:
    try:
        importlib.import_module(module)
    except ImportError:
        return False
    return True


@contextmanager
def blaming_the_file(form: str) -> Iterator[None]:
    """A damaged file makes a library raise anything, even a Rust panic, which is no Exception."""
    try:
        yield
    except (ImportError, MemoryError, TooLargeError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise ValueError(
            f"the file is not readable as {form} ({first_line(error)}); "
            "it may be damaged or cut short, so get or save it again"
        ) from error
