"""The cells of one column, held as distinct values so that each is parsed once."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd


@dataclass(frozen=True)
class Entries:
    """A column as its distinct texts, then its distinct stored values, and an index into them."""

    texts: list[str]
    #: The cells that a workbook or JSON stores as numbers, dates or durations.
    stored: list[Any]
    #: For each row, a position in `texts + stored`, or -1 if the cell is missing.
    codes: npt.NDArray[np.intp]

    @classmethod
    def of(cls, column: pd.Series, missing: frozenset[str]) -> "Entries":
        """Trim the texts and set the missing ones aside."""
        codes, uniques = pd.factorize(column.to_numpy() if column.dtype == object else column)
        values = [cell.strip() if type(cell) is str else cell for cell in uniques.tolist()]
        is_text = np.array([type(cell) is str for cell in values], dtype=bool)
        is_present = np.array([cell not in missing for cell in values], dtype=bool)
        texts, stored = np.flatnonzero(is_text & is_present), np.flatnonzero(~is_text)
        renumbered = np.full(len(values) + 1, -1, dtype=np.intp)
        renumbered[np.concatenate([texts, stored])] = np.arange(len(texts) + len(stored))
        held = np.array(values, dtype=object)
        return cls(held[texts].tolist(), held[stored].tolist(), renumbered[codes])

    def counts(self) -> list[int]:
        """Count the rows that have each distinct value."""
        return list(np.bincount(self.codes[self.codes >= 0]).tolist())

    def by_text(self) -> Counter[str]:
        """How many rows have each cell, as text."""
        found = Counter[str]()
        for cell, count in zip(self.texts + self.stored, self.counts(), strict=True):
            found[str(cell)] += count
        return found

    def share(self, chosen: list[bool]) -> float:
        """Give the share of the cells present whose distinct value is chosen."""
        return float(np.average(chosen, weights=self.counts()))

    def spread(self, values: list[Any], missing: Any, dtype: Any) -> pd.Series:
        """Make the full column from one value for each distinct cell."""
        return pd.Series(pd.array([*values, missing], dtype=dtype).take(self.codes), dtype=dtype)
