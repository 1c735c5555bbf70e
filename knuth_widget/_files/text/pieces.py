"""Put together a column that is parsed a chunk of rows at a time, by one thread or several."""

from typing import Any

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array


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
