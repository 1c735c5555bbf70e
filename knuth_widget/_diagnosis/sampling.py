"""The columns that checks across rows can use, and how they are sampled."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.table_data import ColumnData, TableData

SAMPLE_ROWS = 2000  # Enough to place a 99th percentile, and quick to sort.

NO_POSITION = -1  # That of the row number, where it stands in for a time.

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|#")


def usable(table: TableData) -> list[ColumnData]:
    """Those that hold something, and could be read."""
    return [each for each in table.columns if each.n and each.kind != "other"]


def quantities(table: TableData) -> list[ColumnData]:
    """Those that measure or count something."""
    return [
        each
        for each in table.once(usable)
        if each.is_binned and (each.kind in ("measurement", "count") or each.time == "duration")
    ]


def positions_of(columns: Iterable[ColumnData]) -> tuple[int, ...]:
    return tuple(each.position for each in columns if each.position >= 0)


def words_of(column: ColumnData) -> list[str]:
    """Those of its name, in lower case: `PULocationID` has pu, location and id."""
    return [each.lower() for each in _WORD.findall(str(column.name))]


@lru_cache(maxsize=32)
def sample_of(size: int, most: int = SAMPLE_ROWS) -> Ints:
    """Ascending positions, the same in every run, that keep step with no cycle in the rows.

    They are shared, and must not be written to.
    """
    if size <= most:
        return np.arange(size)
    return np.sort(np.random.default_rng(0).choice(size, most, replace=False))


def percentile(values: Floats, share: float) -> float:
    """The finite value that `share` of them are at or below, rounding down. NaN if none is."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return np.nan
    place = int(share * (len(finite) - 1))
    return float(np.partition(finite, place)[place])
