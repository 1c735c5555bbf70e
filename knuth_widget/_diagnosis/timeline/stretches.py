"""Stretches of a series that are at fault: which of them are one fault, and how they are drawn."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Ints, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.table_data import ColumnData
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


@dataclass(frozen=True)
class Fault:
    """Each episode is the stretches, in one column or several, of one time that it went wrong."""

    episodes: list[list[Stretch]]

    @property
    def longest(self) -> Stretch:
        return max((each for episode in self.episodes for each in episode), key=len)

    @property
    def columns(self) -> tuple[int, ...]:
        rest = sorted({each.column.position for episode in self.episodes for each in episode})
        return tuple(dict.fromkeys([self.longest.column.position, *rest]))

    @property
    def places(self) -> Ints:
        spans = {(each.start, each.end) for episode in self.episodes for each in episode}
        return np.unique(np.concatenate([np.arange(*each) for each in spans]))


def runs_of(mask: Mask) -> tuple[Ints, Ints]:
    """Where each run of true entries starts, and the place after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def faults_of(stretches: Iterable[Stretch]) -> list[Fault]:
    """Stretches that coincide are an episode, and episodes in much the same columns a fault."""
    episodes: list[list[Stretch]] = []
    current: list[list[Stretch]] = []
    for each in sorted(stretches, key=lambda each: each.start):
        current = [episode for episode in current if episode[0].end > each.start]
        same = next((episode for episode in current if _coincide(episode[0], each)), None)
        if same is None:
            episodes.append(same := [])
            current.append(same)
        same.append(each)
    faults: list[tuple[set[ColumnData], Fault]] = []
    for episode in sorted(episodes, key=len, reverse=True):
        columns = {each.column for each in episode}
        like = (fault for known, fault in faults if 2 * len(known & columns) > len(known))
        if (fault := next(like, None)) is None:
            faults.append((columns, fault := Fault([])))
        fault.episodes.append(episode)
    return [fault for _, fault in faults]


def _coincide(earlier: Stretch, later: Stretch) -> bool:
    return 2 * (min(earlier.end, later.end) - later.start) >= max(len(earlier), len(later))


def in_all(count: int, noun: str, most: str) -> str:
    """A clause to follow the worst of several, such as ", the longest of 3 such stretches"."""
    return f", the {most} of {count:,} such {noun}" if count > 1 else ""


def finding_at(
    code: str, message: str, line: Timeline, columns: tuple[int, ...], places: Ints, picture: Plot
) -> Observation:
    extent, rows = len(places) / len(line.rows), np.sort(line.rows[places])
    return Observation(
        code, "warning", message, extent=extent, columns=columns, rows=rows, picture=picture
    )


def plot_around(
    line: Timeline, stretch: Stretch, marked: Ints, shaded: tuple[float, float] | None = None
) -> Plot:
    """Its column along time, with as much again on each side. `marked` are places."""
    first, end = line.extent(stretch.start)
    context = max(len(stretch), CONTEXT_PLACES)
    first, end = max(first, stretch.start - context), min(end, stretch.end + context)
    if shaded is not None:
        reach = np.array([2 * shaded[0] - shaded[1], 2 * shaded[1] - shaded[0]])
        start, stop = line.extent(stretch.start)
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
