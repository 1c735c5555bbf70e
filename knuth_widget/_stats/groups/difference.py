"""Whether groups differ, and by how much. Only the order of the values enters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._input.column import Column
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.groups.circle import first_cell
from knuth_widget._stats.groups.distance import distance, fine_distance
from knuth_widget._stats.groups.evidence import STRONG, log_bayes_factors
from knuth_widget._stats.groups.ranks import cell_edges, each_against_rest, even_cuts, midranks
from knuth_widget._stats.groups.samples import Samples

# The unevenness of sampling weights is measured in this many stretches of the ranks: enough to
# follow weights that grow with the values. Tuned on the weighted cases of benchmarks/groups.py.
WEIGHT_STRETCHES = 8
# A turn is also cut in this many equal parts, so that no cell spans its empty side and holds both
# tails. Each is then 10°.
TURN_CUTS = 36


@dataclass(frozen=True)
class Difference:
    """The arrays have an entry for each group. Its factor and distance are against all the rest."""

    log_bayes_factor: float
    log_factors: Floats
    distances: Floats
    medians: Floats

    @property
    def is_strong(self) -> bool:
        return self.log_bayes_factor > STRONG

    @property
    def distance(self) -> float:
        return float(self.distances.max())


def measure(samples: Samples, pooled: Analysis, weighted: Sequence[Column]) -> Difference:
    """`weighted` has each group's column if there are sampling weights, and else none."""
    cuts = 0 if pooled.period is None else TURN_CUTS
    around = np.linspace(samples.lo, samples.hi, cuts, endpoint=False)
    edges = cell_edges(pooled.sample, pooled.grid, around)
    table = samples.table(edges)
    independent = table / _design_effects(table, edges, weighted) if weighted else table
    ends = np.concatenate([[samples.lo], edges, [samples.hi]])
    ends[[0, -1]] = ends.min(), ends.max()
    if pooled.period is None:
        first, medians = 0, samples.medians(ends, table)
    else:
        # The pooled values choose the cut, so that it cannot favour a difference.
        first = first_cell(table.sum(axis=0), ends, pooled.period)
        before_cuts = [row[: first_cell(row, ends, pooled.period)].sum() for row in table]
        medians = samples.medians(ends, table, np.array(before_cuts))
    table, independent = (np.roll(each, -first, axis=1) for each in (table, independent))
    pairs = zip(each_against_rest(table), each_against_rest(independent), strict=True)
    distances = np.array([max(distance(*pair), fine_distance(own)) for pair, own in pairs])
    return Difference(*log_bayes_factors(independent), distances, medians)


def _design_effects(table: Array, edges: Floats, columns: Sequence[Column]) -> Floats:
    """For each cell, how many times noisier its effective counts are than true counts, or 1.

    That is Σw² / Σw over a stretch of ranks, for weights that add up to each group's effective
    size. A smaller group counts for more, since its noise is most of a difference's.
    """
    stretch = even_cuts(WEIGHT_STRETCHES).searchsorted(midranks(table.sum(axis=0)))
    sums = np.zeros((2, WEIGHT_STRETCHES))
    for column, size in zip(columns, table.sum(axis=1), strict=True):
        assert column.sampling_weights is not None and isinstance(column.values, np.ndarray)
        weights = column.sampling_weights * (size / column.sampling_weights.sum())
        place = stretch[edges.searchsorted(column.values, side="right")]
        say = table.sum() / size - 1
        sums += [say * np.bincount(place, w, WEIGHT_STRETCHES) for w in (weights**2, weights)]
    return np.asarray(np.maximum(sums[0] / sums[1].clip(np.finfo(float).tiny), 1)[stretch])
