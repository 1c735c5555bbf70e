"""The log posterior of shapes, and what a search over them returns."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats import posterior
from knuth_widget._stats.nd.cloud import Shape

Method = Literal["exhaustive", "nested"]

# From this many cells lnΓ(M/2) is so large that subtracting lnΓ(N + M/2) leaves too few digits,
# while Stirling's series is already exact to the last one.
STIRLING_CELLS = 20_000
# Shapes this close, relative to N, differ only by the order in which their terms were added.
TIE_PER_POINT = 1e-13


@dataclass(frozen=True)
class ShapeSearch:
    """The posterior over a grid of shapes, in brief. `FitND` describes the fields."""

    method: Method
    best: Shape
    log_mode: float
    mean_bins: tuple[float, ...]
    mean_bins_error: tuple[float, ...]
    log_evidence: float
    log_evidence_error: float
    evaluations: int
    log_posterior: Floats | None = None


def terms_by_count(n: int) -> Floats:
    """What a cell adds to the log posterior, for each count from 0 to `n`."""
    return posterior.count_terms(np.arange(n + 1), n)


def log_posterior(n: int, cells: Floats, summed_terms: Floats) -> Floats:
    """`posterior.log_posterior`, for any number of cells.

    With a = M/2, Stirling's series turns N log M + lnΓ(a) − lnΓ(N + a) into
    N log 2 + N − (N + a − ½) log(1 + N/a) + N / (12 a (N + a)).
    """
    a = cells / 2
    series = n * math.log(2) + n - (n + a - 0.5) * np.log1p(n / a) + n / (12 * a) / (n + a)
    direct = posterior.log_posterior(n, cells, summed_terms)
    return np.where(cells < STIRLING_CELLS, direct, series + summed_terms)


def tied_for_best(values: Floats, n: int) -> Ints:
    """The flat positions of the highest values."""
    return np.flatnonzero(values >= values.max() - TIE_PER_POINT * n)


def simplest(shapes: Ints) -> Shape:
    """Of equally probable shapes, the one with the fewest cells, and then the first."""
    return min(map(tuple, shapes.tolist()), key=lambda shape: (math.prod(shape), shape))
