"""A sample that is never in memory: each question is a pass over its chunks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._input.chunks import Job, run
from knuth_widget._input.stream import Stream, Tally, merge_tallies, tally
from knuth_widget._stats import counting
from knuth_widget._stats.dither import dither_chunk
from knuth_widget._stats.sample import Sample

# A bracket too full to tally is cut into this many, which resolves any float64 in a few passes.
BRACKET_CUTS = 2**16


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

    def __init__(self, stream: Stream, lo: float, hi: float, reach: int) -> None:
        self.n, self.lo, self.hi = sum(stream.sizes), lo, hi
        self._stream, self._reach = stream, reach
        self._census: _Census | None = None

    @staticmethod
    def count_together(samples: "Sequence[StreamedSample]") -> None:
        """Take the census of several columns of one table in a single pass."""
        jobs = [
            each._stream.job(partial(_take_census, each.lo, each.hi, each._reach), _Census.__add__)
            for each in samples
        ]
        for each, census in zip(samples, run(jobs, "Counting"), strict=True):
            each._census = census

    def counts(self, ms: Ints) -> Ints:
        if ms.max() > self._reach:
            return super().counts(ms)
        below = self._counted().below
        held = [below[m * (m - 1) // 2 : m * (m + 1) // 2] for m in ms.tolist()]
        return counting.bin_counts(np.concatenate(held), ms, self.n)

    def below(self, edges: Floats) -> Ints:
        work = partial(counting.count_below, edges=edges, lo=self.lo, hi=self.hi)
        job: Job[Ints] = self._stream.job(work, np.add)
        return run([job], "Counting")[0]

    def at_ranks(self, ranks: Ints) -> Floats:
        """Bracket each rank between counted edges, then tally the few values inside."""
        edges = counting.left_edges(self.lo, self.hi, np.arange(1, self._reach + 1))
        below = self._counted().below
        brackets = [self._bracket(edges, below, rank) for rank in ranks.tolist()]
        while True:
            job = self._stream.job(partial(_tally_between, brackets), _merge_each)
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

    def dithered(self, step: float, seed: int) -> "StreamedSample":
        stream = self._stream.changed(partial(dither_chunk, step=step, seed=seed))
        return StreamedSample(stream, self.lo - step / 2, self.hi + step / 2, self._reach)

    @property
    def tally(self) -> None:
        return None

    @property
    def std(self) -> float:
        return math.sqrt(self._counted().squares / self.n)

    def _counted(self) -> _Census:
        if self._census is None:
            self.count_together([self])
        assert self._census is not None
        return self._census

    @staticmethod
    def _bracket(edges: Floats, below: Ints, rank: int) -> tuple[float, float, int]:
        """The closest edges around the value of this rank, and the count below the lower one."""
        under = below <= rank
        return edges[under].max(), edges[~under].min(initial=math.inf), int(below[under].max())


def _take_census(lo: float, hi: float, reach: int, values: Floats) -> _Census:
    edges = counting.left_edges(lo, hi, np.arange(1, reach + 1))
    mean, variance = float(values.mean()), float(values.var())
    below = counting.count_below(values, edges, lo, hi)
    return _Census(below, len(values), mean, variance * len(values))


def _tally_between(brackets: list[tuple[float, float, int]], values: Floats) -> list[Tally | None]:
    return [tally(values[(values >= low) & (values < high)]) for low, high, _ in brackets]


def _merge_each(ones: list[Tally | None], others: list[Tally | None]) -> list[Tally | None]:
    return [merge_tallies(one, other) for one, other in zip(ones, others, strict=True)]
