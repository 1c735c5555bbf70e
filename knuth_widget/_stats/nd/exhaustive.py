"""The exact posterior of every shape on the grid."""

import math
from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np
from scipy.special import logsumexp

from knuth_widget._arrays import Floats, Mask, frozen
from knuth_widget._progress import Progress
from knuth_widget._stats import counting, posterior
from knuth_widget._stats.curves.curve import Curve
from knuth_widget._stats.curves.rules import stone_risk
from knuth_widget._stats.nd import scores
from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.lines import Line
from knuth_widget._stats.samples.sample import BATCH_EDGES


def exhaustive_search(cloud: Cloud) -> scores.ShapeSearch:
    n, bounds = cloud.n, cloud.max_bins
    if len(bounds) == 1:
        curve = Curve(cloud.axes[0].sample)
        surface, best = curve.up_to(bounds[0]), curve.best(bounds[0])
        return _summary(surface, (best,))
    surface = _sweep(
        cloud, scores.terms_by_count(n), lambda m, sums: scores.log_posterior(n, m, sums)
    )
    for stretch, is_searched in _alignments(cloud):
        surface += np.where(is_searched, -n * np.log(stretch), -np.inf)
    return _summary(surface, _peak(surface, n))


def stone_shape(cloud: Cloud) -> Shape:
    """The shape on the same grid that has the least risk by Stone's rule."""
    n = cloud.n
    squared_shares = (np.arange(n + 1) / n) ** 2
    gain = _sweep(cloud, squared_shares, lambda m, sums: -stone_risk(n, m.astype(np.int64), sums))
    for stretch, is_searched in _alignments(cloud):
        gain = np.where(is_searched, gain / stretch, -np.inf)
    return _peak(gain, n)


def _alignments(cloud: Cloud) -> Iterator[tuple[Floats, Mask]]:
    """For each aligned axis, to broadcast: how much wider its cells are, and which M count."""
    for index, axis in cloud.aligned.items():
        ms = np.arange(1, axis.max_bins + 1).reshape(-1, *[1] * (len(cloud.axes) - index - 1))
        yield axis.stretch(ms), axis.is_searched(ms)


def _sweep(cloud: Cloud, terms: Floats, score: Callable[[Floats, Floats], Floats]) -> Floats:
    """`score(M, Σ terms[n_k])` for every shape, in lines along the axis with the most choices."""
    bounds = cloud.max_bins
    along = int(np.argmax(bounds))
    surface = np.empty(bounds)
    across = [1 if i == along else bound for i, bound in enumerate(bounds)]
    with Progress("Searching every shape", surface.size) as progress:
        for ms in counting.batches(1, bounds[along], BATCH_EDGES):
            line = Line(cloud, along, ms[0], ms[-1])
            for index in np.ndindex(*across):
                place = (*index[:along], slice(ms[0] - 1, ms[-1]), *index[along + 1 :])
                surface[place] = line.sums([i + 1 for i in index], terms)
                progress.advance(len(ms))
    cells = reduce(np.multiply.outer, [np.arange(1.0, bound + 1) for bound in bounds]).ravel()
    flat = surface.reshape(-1)
    for start in range(0, len(flat), counting.BLOCK):
        block = slice(start, start + counting.BLOCK)
        flat[block] = score(cells[block], flat[block])
    return surface


def _peak(surface: Floats, n: int) -> Shape:
    tied = np.unravel_index(scores.tied_for_best(surface, n), surface.shape)
    return scores.simplest(np.column_stack(tied) + 1)


def _summary(surface: Floats, best: Shape) -> scores.ShapeSearch:
    probability, axes = posterior.normalise(surface), range(surface.ndim)
    marginals = (probability.sum(axis=tuple(j for j in axes if j != i)) for i in axes)
    return scores.ShapeSearch(
        method="exhaustive",
        best=best,
        log_mode=float(surface.max()),
        mean_bins=tuple(float(each @ np.arange(1, len(each) + 1)) for each in marginals),
        mean_bins_error=(0.0,) * surface.ndim,
        log_evidence=float(logsumexp(surface)) - math.log(np.count_nonzero(surface > -np.inf)),
        log_evidence_error=0.0,
        evaluations=surface.size,
        log_posterior=frozen(surface),
    )
