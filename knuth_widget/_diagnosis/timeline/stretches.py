"""Stretches of a series that are at fault: which of them are one fault, and how they are drawn."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Ints, Mask
from knuth_widget._diagnosis.checks import DECLARED
from knuth_widget._diagnosis.findings import Cells, Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.table_data import ColumnData, positions_of
from knuth_widget._diagnosis.timeline.timeline import Timeline

CONTEXT_PLACES = 24  # A picture shows at least so many sound readings on each side of a fault.


@dataclass(frozen=True)
class Stretch:
    """The places from `start` up to, but not including, `end`."""

    column: ColumnData
    start: int
    end: int

    def __len__(self) -> int:
        return self.end - self.start

    def lasting(self, line: Timeline) -> str:
        span = line.times[self.end - 1] - line.times[self.start]
        return line.clock.lasting(span + (line.cadence or 0))


@dataclass(frozen=True)
class Fault:
    """The stretches of one column, or of several that mostly go wrong at the same times."""

    worst: Stretch
    # The places of each column's stretches. The column of the worst comes first.
    places: dict[ColumnData, Ints]

    def in_all(self, most: str, noun: str) -> str:
        return in_all(1 + int(np.sum(np.diff(self._every_place) > 1)), noun, most)

    @property
    def _every_place(self) -> Ints:
        return np.unique(np.concatenate([*self.places.values()]))

    def finding(self, code: str, message: str, line: Timeline, picture: Plot | None) -> Observation:
        """It names the values that its main column has in these stretches."""
        cells = [Cells(o.position, np.sort(line.rows[at])) for o, at in self.places.items()]
        rows, is_blamed = np.sort(line.rows[self._every_place]), DECLARED[code].rows_at_fault
        values = np.unique(self.worst.column.numbers[cells[0].rows]).tolist() if is_blamed else []
        return Observation(
            code,
            "warning",
            message,
            extent=len(rows) / len(line.rows),
            columns=positions_of(self.places),
            rows=rows,
            cells=tuple(cells) if is_blamed else (),
            values=tuple((each, each) for each in values),
            picture=picture,
        )


def runs_of(mask: Mask) -> tuple[Ints, Ints]:
    """Where each run of true entries starts, and the place after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def faults_of(stretches: Iterable[Stretch], by: Callable[[Stretch], float] = len) -> list[Fault]:
    """Columns that share half of their places are one fault. `by` tells the worst stretch."""
    columns: dict[ColumnData, list[Stretch]] = {}
    for each in sorted(stretches, key=by, reverse=True):
        columns.setdefault(each.column, []).append(each)
    places = {
        column: np.unique(np.concatenate([np.arange(each.start, each.end) for each in own]))
        for column, own in columns.items()
    }
    groups: list[list[ColumnData]] = []
    for column in sorted(columns, key=lambda each: -len(places[each])):
        alike = (o for o in groups if np.isin(places[o[0]], places[column]).mean() >= 0.5)
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(column)
    ordered = ([each for each in columns if each in group] for group in groups)
    return [Fault(columns[group[0]][0], {o: places[o] for o in group}) for group in ordered]


def in_all(count: int, noun: str, most: str) -> str:
    """A clause to follow the worst of several, such as ", the longest of 3 such stretches"."""
    return f", the {most} of {count:,} such {noun}" if count > 1 else ""


def plot_around(
    line: Timeline, stretch: Stretch, marked: Ints, shaded: tuple[float, float] | None = None
) -> Plot:
    """Its column along time, with as much again on each side. `marked` are places."""
    start, stop = line.extent(stretch.start)
    context = max(len(stretch), CONTEXT_PLACES)
    first, end = max(start, stretch.start - context), min(stop, stretch.end + context)
    if shaded is not None:
        reach = np.array([2 * shaded[0] - shaded[1], 2 * shaded[1] - shaded[0]])
        low, high = start + np.searchsorted(line.times[start:stop], reach)
        first, end = min(first, int(low)), max(end, int(high))
    x, y = line.times[first:end], stretch.column.numbers[line.rows[first:end]]
    is_marked = np.isin(np.arange(first, end), marked)
    if shaded is not None:
        # The line must not bridge the hole.
        middle = sum(shaded) / 2
        at = int(np.searchsorted(x, middle))
        x, y = np.insert(x, at, middle), np.insert(y, at, np.nan)
        is_marked = np.insert(is_marked, at, False)
    span = line.clock.between(x[0], x[-1])
    name = str(stretch.column.name)
    return Plot(x, y, is_marked, span, name, is_line=True, shaded=[shaded] if shaded else [])
