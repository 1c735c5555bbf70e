"""Several samples that are counted at the same edges."""

from collections.abc import Iterable, Sequence

import numpy as np

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.chunked.chunks import Chunks, run
from knuth_widget._input.column import Column
from knuth_widget._stats import counting
from knuth_widget._stats.samples.sample import HeldSample, Sample
from knuth_widget._stats.samples.streamed import StreamedSample
from knuth_widget._stats.samples.weighted import WeightedSample


class Samples:
    """Counts have a row for each group. A value up to `slack` under an edge is on it."""

    def __init__(self, each: Sequence[Sample], slack: float = 0.0) -> None:
        self.each, self._slack = list(each), slack
        self.lo, self.hi = min(s.lo for s in each), max(s.hi for s in each)
        self.sizes = np.array([s.size for s in each])

    @classmethod
    def of(cls, columns: Iterable[Column]) -> "Samples":
        return cls([_sample(each) for each in columns])

    @property
    def is_streamed(self) -> bool:
        return any(isinstance(each, StreamedSample) for each in self.each)

    def counts(self, lefts: Floats, ms: Ints) -> Array:
        """For the left edges of each M, end to end. The end bins take whatever lies past them."""
        below = self._below(lefts - self._slack)
        below[:, counting.starts(ms)] = 0
        rows = zip(below, self.sizes, strict=True)
        return np.array([counting.bin_counts(row, ms, size) for row, size in rows])

    def dithered(self, step: float, seed: int) -> "Samples":
        """Each group has its own stream of noise. One stream would make them look more alike."""
        seeds = np.random.SeedSequence(seed).generate_state(len(self.each), np.uint64).tolist()
        return Samples([s.dithered(step, own) for s, own in zip(self.each, seeds, strict=True)])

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


def _sample(column: Column) -> Sample:
    if isinstance(column.values, Chunks):
        # It is asked only about the edges of all the groups, so it needs no census of its own.
        return StreamedSample(column, reach=0)
    if column.sampling_weights is None:
        return HeldSample(column.values, column.weights, column.lo, column.hi)
    plain = HeldSample(column.values.copy(), None, column.lo, column.hi)
    return WeightedSample(column.values, column.sampling_weights, plain)
