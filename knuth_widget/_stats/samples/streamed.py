"""A sample that is never in memory: each question is a pass over its chunks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunked.chunks import Chunks, Job, T, run
from knuth_widget._input.chunked.scanning import Tally, merge_tallies, tally
from knuth_widget._input.column import Column
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._stats import counting
from knuth_widget._stats.samples.dither import dither_chunk
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.samples.spread import Spread

# A bracket too full to tally is cut into this many, which resolves any float64 in a few passes.
BRACKET_CUTS = 2**16
# Counting has a fixed cost for each task, so small chunks are pooled up to this many values.
POOLED_VALUES = 2**22

# Changes the values of the chunk with the given number.
Change = Callable[[Floats, int], Floats]


@dataclass(frozen=True)
class _Census:
    """Counts below the edges of every M up to some limit, with the values' mean and spread."""

    below: Ints
    n: int
    mean: float
    squares: float

    def __add__(self, other: "_Census") -> "_Census":
        n, shift = self.n + other.n, other.mean - self.mean
        squares = self.squares + other.squares + shift**2 * self.n * other.n / n
        return _Census(self.below + other.below, n, self.mean + shift * other.n / n, squares)


class StreamedSample(Sample):
    """One pass counts every M up to `reach`, and later questions about those cost nothing."""

    def __init__(self, column: Column, reach: int, changes: tuple[Change, ...] = ()) -> None:
        self.n, self.lo, self.hi = sum(column.sizes), column.lo, column.hi
        self._column, self._reach, self._changes = column, reach, changes
        self.census: _Census | None = None

    def census_job(self) -> Job[_Census]:
        return self._job(partial(_take_census, self.lo, self.hi, self._reach), _Census.__add__)

    def counts(self, ms: Ints) -> Ints:
        if ms.max() > self._reach:
            return super().counts(ms)
        below = self._counted().below
        held = [below[m * (m - 1) // 2 : m * (m + 1) // 2] for m in ms.tolist()]
        return counting.bin_counts(np.concatenate(held), ms, self.n)

    def below(self, edges: Floats) -> Ints:
        return run([self.below_job(edges)], "Counting")[0]

    def below_job(self, edges: Floats) -> Job[Ints]:
        work = partial(counting.count_below, edges=edges, lo=self.lo, hi=self.hi)
        return self._job(work, np.add)

    def at_ranks(self, ranks: Ints) -> Floats:
        """Bracket each rank between counted edges, then tally the few values inside."""
        edges = counting.left_edges(self.lo, self.hi, np.arange(1, self._reach + 1))
        below = self._counted().below
        brackets = [self._bracket(edges, below, rank) for rank in ranks.tolist()]
        while True:
            job = self._job(partial(_tally_between, brackets), _merge_each)
            tallies = run([job], "Finding the quartiles")[0]
            values = [
                found[0][np.cumsum(found[1]).searchsorted(rank - before, side="right")]
                for found, (_, _, before), rank in zip(tallies, brackets, ranks, strict=True)
                if found is not None
            ]
            if len(values) == len(ranks):
                return np.array(values)
            cuts = [np.linspace(low, min(high, self.hi), BRACKET_CUTS) for low, high, _ in brackets]
            edges = np.concatenate(cuts)
            below = self.below(edges)
            brackets = [self._bracket(edges, below, rank) for rank in ranks.tolist()]

    def counted_near(self, ranks: Ints) -> tuple[Floats, Ints]:
        """The counted edge just below each rank, and the count below it. That takes no pass."""
        edges = counting.left_edges(self.lo, self.hi, np.arange(1, self._reach + 1))
        order = np.argsort(edges)
        below = np.maximum.accumulate(self._counted().below[order])
        nearest = np.unique(below.searchsorted(ranks, side="right") - 1)
        return edges[order][nearest], below[nearest]

    def dithered(self, step: float, seed: int, spread: Spread | None = None) -> "StreamedSample":
        """Heaps are found in a tally, which it has not, so it is given no `spread`."""
        column = replace(self._column, lo=self.lo - step / 2, hi=self.hi + step / 2)
        noise = partial(dither_chunk, step=step, seed=seed)
        return StreamedSample(column, self._reach, (*self._changes, noise))

    @property
    def tally(self) -> None:
        return None

    @property
    def std(self) -> float:
        return math.sqrt(self._counted().squares / self.n)

    def _counted(self) -> _Census:
        if self.census is None:
            count_together([self])
        assert self.census is not None
        return self.census

    def _job(self, work: Callable[[Floats], T], merge: Callable[[T, T], T]) -> Job[T]:
        """A pass that gives `work` private arrays of values."""
        chunks, clean = self._column.values, self._column.clean
        assert isinstance(chunks, Chunks) and clean is not None
        groups: list[list[int]] = []
        pooled = POOLED_VALUES
        for index, size in enumerate(self._column.sizes):
            if size:
                if pooled + size > POOLED_VALUES:
                    groups.append([])
                    pooled = 0
                groups[-1].append(index)
                pooled += size
        return Job(chunks, groups, partial(_on_values, clean, self._changes, work), merge)

    @staticmethod
    def _bracket(edges: Floats, below: Ints, rank: int) -> tuple[float, float, int]:
        """The closest edges around the value of this rank, and the count below the lower one."""
        under = below <= rank
        return edges[under].max(), edges[~under].min(initial=math.inf), int(below[under].max())


def count_together(samples: Sequence[StreamedSample]) -> None:
    """Take the census of several columns of one table in a single pass."""
    counted = run([each.census_job() for each in samples], "Counting")
    for each, census in zip(samples, counted, strict=True):
        each.census = census


def _on_values(
    clean: Callable[[Chunk], Floats],
    changes: tuple[Change, ...],
    work: Callable[[Floats], T],
    group: dict[int, Chunk],
) -> T:
    pieces = []
    for index, chunk in group.items():
        values = clean(chunk)
        for change in changes:
            values = change(values, index)
        pieces.append(values)
    return work(np.concatenate(pieces))


def _take_census(lo: float, hi: float, reach: int, values: Floats) -> _Census:
    edges = counting.left_edges(lo, hi, np.arange(1, reach + 1))
    mean, variance = float(values.mean()), float(values.var())
    below = counting.count_below(values, edges, lo, hi)
    return _Census(below, len(values), mean, variance * len(values))


def _tally_between(brackets: list[tuple[float, float, int]], values: Floats) -> list[Tally | None]:
    return [tally(values[(values >= low) & (values < high)]) for low, high, _ in brackets]


def _merge_each(ones: list[Tally | None], others: list[Tally | None]) -> list[Tally | None]:
    return [merge_tallies(one, other) for one, other in zip(ones, others, strict=True)]
