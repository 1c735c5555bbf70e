"""The distinct values and their counts, as the checks on repeated values see them."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.scanning import Tally
from knuth_widget._stats.grid import Grid

# Values closer than this share of a step differ by storage noise alone.
SAME_POINT = 0.1


@dataclass(frozen=True)
class Repeats:
    values: Floats
    counts: Ints
    n: int
    grid: Grid | None

    @classmethod
    def of(cls, tally: Tally, grid: Grid | None) -> "Repeats":
        """On a grid, 7.4 and 7.399999999999999 are one value."""
        values, counts = tally
        if grid is not None:
            is_new = np.append(True, np.diff(values) > SAME_POINT * grid.step)
            if not is_new.all():
                firsts = np.flatnonzero(is_new)
                values, counts = values[firsts], np.add.reduceat(counts, firsts)
        return cls(values, counts, int(counts.sum()), grid)

    def count_at(self, places: Floats, tolerance: float) -> Ints:
        """The count of the value at each place, or zero where there is none."""
        nearest = np.minimum(self.values.searchsorted(places - tolerance), len(self.values) - 1)
        return np.where(np.abs(self.values[nearest] - places) <= tolerance, self.counts[nearest], 0)
