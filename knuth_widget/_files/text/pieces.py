"""Parse a large text in pieces, on several threads, and put each column together.

pandas' parser, NumPy and Arrow all release the GIL.
"""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array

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


class Pieces:
    """Numbers are copied to their place at once, so the parser can use their memory again."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._arrays: dict[Any, Array] = {}
        self._by_start: dict[int, Array | pd.Series] = {}

    def add(self, start: int, piece: pd.Series) -> None:
        if piece.dtype.kind not in "bifS":
            self._by_start[start] = piece
            return
        whole = self._arrays.get(piece.dtype)
        if whole is None:  # Of two threads that get here together, both use the first's.
            whole = self._arrays.setdefault(piece.dtype, np.empty(self._rows, piece.dtype))
        self._by_start[start] = place = whole[start : start + len(piece)]
        place[:] = piece.to_numpy()

    def joined(self) -> pd.Series:
        """Pieces of different types give objects, unless they are all integers or floats."""
        pieces = [self._by_start.pop(start) for start in sorted(self._by_start)]
        arrays, self._arrays = self._arrays, {}
        kinds = {piece.dtype.kind for piece in pieces}
        if len(kinds) == len(arrays) == 1:
            # A Series would make objects of bytes.
            return pd.DataFrame(arrays.popitem()[1][:, None], copy=False)[0]
        is_mixed = len(kinds) > 1 and not kinds <= set("if")
        series = [
            pd.Series(each, dtype=object if is_mixed else None, copy=False) for each in pieces
        ]
        return pd.concat(series, ignore_index=True)
