"""Several samples that are counted at the same edges."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.chunked.chunks import run
from knuth_widget._input.column import Column
from knuth_widget._stats import counting
from knuth_widget._stats.analysis import sample_of
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.samples.spread import Spread
from knuth_widget._stats.samples.streamed import StreamedSample

# A pass over chunks cuts the interval that holds each median into this many parts.
MEDIAN_CUTS = 4096
# Medians are only printed, so this share of the pooled interquartile range is close enough.
MEDIAN_PRECISION = 1e-4
# One pass nearly always reaches that.
MOST_MEDIAN_PASSES = 3


class Samples:
    """Counts have a row for each group. A value up to `slack` under an edge is on it."""

    def __init__(self, each: Sequence[Sample], slack: float = 0.0) -> None:
        self.each, self._slack = list(each), slack
        self.lo, self.hi = min(s.lo for s in each), max(s.hi for s in each)
        self.sizes = np.array([s.size for s in each])

    @classmethod
    def of(cls, columns: Iterable[Column]) -> "Samples":
        # Chunks are asked only about the edges of all the groups, so need no census of their own.
        return cls([sample_of(each, reach=0) for each in columns])

    @property
    def is_streamed(self) -> bool:
        return any(isinstance(each, StreamedSample) for each in self.each)

    def counts(self, lefts: Floats, ms: Ints) -> Array:
        """For the left edges of each M, end to end. The end bins take whatever lies past them."""
        below = self._below(lefts - self._slack)
        below[:, counting.starts(ms)] = 0
        rows = zip(below, self.sizes, strict=True)
        return np.array([counting.bin_counts(row, ms, size) for row, size in rows])

    def table(self, edges: Floats) -> Array:
        """The counts between these inner edges, and beyond them at both ends."""
        return np.diff(self._below(edges), axis=1, prepend=0, append=self.sizes[:, None])

    def medians(self, ends: Floats, table: Array, before_cuts: Array | None = None) -> Floats:
        """Exact in memory. A chunked group's is narrowed down from its cell in `table`.

        `ends` bound the cells. On a circle, `before_cuts` has how many of each group's values lie
        before the place where it is cut open.
        """
        halves = self.sizes / 2
        ranks = halves if before_cuts is None else (before_cuts + halves) % self.sizes
        ends, wanted = ends.clip(self.lo, self.hi), dict(zip(self.each, ranks, strict=True))
        cells = (table.cumsum(axis=1) <= ranks[:, None]).sum(axis=1)
        brackets: dict[Any, tuple[float, float]] = {
            each: (ends[cell], ends[cell + 1])
            for each, cell in zip(self.each, cells, strict=True)
            if isinstance(each, StreamedSample)
        }
        enough = MEDIAN_PRECISION * (ends[-len(ends) // 4] - ends[len(ends) // 4])
        for _ in range(MOST_MEDIAN_PASSES):
            wide = {s: (lo, hi) for s, (lo, hi) in brackets.items() if hi - lo > enough}
            cuts = {each: np.linspace(*bracket, MEDIAN_CUTS) for each, bracket in wide.items()}
            counted = run([s.below_job(own) for s, own in cuts.items()], "Finding the medians")
            for (each, own), below in zip(cuts.items(), counted, strict=True):
                under = int((below[1:-1] <= wanted[each]).sum())
                brackets[each] = own[under], own[under + 1]

        def middle_values(sample: Sample) -> Floats:
            size = round(sample.size)
            # The mean of two values would be wrong if the turn started between them.
            own = [(size - 1) // 2, size // 2] if before_cuts is None else [int(wanted[sample])]
            return sample.at_ranks(np.array(own))

        return np.array([np.mean(brackets.get(s) or middle_values(s)) for s in self.each])

    def dithered(self, step: float, seed: int, spread: Spread | None) -> "Samples":
        """Each group has its own stream of noise. One stream would make them look more alike."""
        seeds = np.random.SeedSequence(seed).generate_state(len(self.each), np.uint64).tolist()
        return Samples(
            [s.dithered(step, own, spread) for s, own in zip(self.each, seeds, strict=True)]
        )

    def _below(self, edges: Floats) -> Array:
        streamed = [each for each in self.each if isinstance(each, StreamedSample)]
        jobs = [each.below_job(edges.clip(each.lo, each.hi)) for each in streamed]
        counted: dict[Sample, Ints] = dict(zip(streamed, run(jobs, "Counting"), strict=True))
        return np.array(
            [
                np.where(edges > each.hi, each.n, counted[each])
                if each in counted
                else each.below_any(edges)
                for each in self.each
            ]
        )
