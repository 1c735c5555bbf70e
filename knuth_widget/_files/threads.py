"""Share out work on a large file. pandas' parser, NumPy and Arrow all release the GIL."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

# A thread has to have this much text to repay its start, and the joining of its result.
THREAD_BYTES = 1 << 22
# Beyond this many, the steps that hold the GIL take most of the time.
MOST_THREADS = 4


def thread_count(size: int) -> int:
    """For a text of this many bytes."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return max(min(size // THREAD_BYTES, cores, MOST_THREADS), 1)


def in_threads(work: Callable[[T], U], items: Sequence[T], threads: int) -> list[U]:
    if threads == 1:
        return list(map(work, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))
