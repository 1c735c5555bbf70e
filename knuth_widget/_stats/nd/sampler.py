"""One run of nested sampling over a grid of whole numbers.

Each round retires the live points at or below a threshold and multiplies the remaining prior
volume by the share that lies strictly above it. Counting that share, where the classic scheme
assumes it, keeps the volume right on a plateau, and on a grid every shape is one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints

# Enough that a region with 2% of the volume at some threshold is seldom lost.
LIVE_POINTS = 200
# A copy of a live point tries this many moves for each axis, to become independent of it.
MOVES_PER_AXIS = 2
# A run ends when the volume that is left is less than this share of one shape's.
LAST_VOLUME = 0.1

# The log posterior of each row of shapes.
LookUp = Callable[[Ints], Floats]


@dataclass(frozen=True)
class Run:
    """The retired points. Their weights add up to an estimate of the posterior's sum on the grid.

    `founders` are the first live points that they descend from.
    """

    shapes: Ints
    log_weights: Floats
    founders: Ints


class Start:
    """Where points are drawn from: half uniform in each M, and half uniform in each log M.

    In many dimensions almost every shape of the uniform prior leaves each point alone in a cell,
    and gives no hint of where the peak is. The weights undo the tilt.
    """

    def __init__(self, bounds: Ints) -> None:
        self.bounds = bounds
        self.log_size = float(np.log(bounds).sum())

    def draw(self, count: int, rng: np.random.Generator) -> Ints:
        unit = rng.random((count, len(self.bounds)))
        is_flat = rng.random((count, 1)) < 0.5
        shapes = np.where(is_flat, 1 + unit * self.bounds, (self.bounds + 1.0) ** unit)
        return np.minimum(shapes.astype(np.int64), self.bounds)

    def log_mass(self, shapes: Ints) -> Floats:
        tilted = np.log(np.log1p(1 / shapes) / np.log1p(self.bounds)).sum(axis=1)
        mass: Floats = np.logaddexp(tilted, -self.log_size) - math.log(2)
        return mass


def run_nested(
    look_up: LookUp, bounds: Ints, rng: np.random.Generator, report: Callable[[float], None]
) -> Run:
    """`report` is told after each round what share of the run is done."""
    start = Start(bounds)
    shapes, founders = start.draw(LIVE_POINTS, rng), np.arange(LIVE_POINTS)
    values = look_up(shapes)
    log_volume, log_last = 0.0, math.log(LAST_VOLUME) - start.log_size
    retired = []
    while True:
        threshold = _threshold(values) if log_volume > log_last else math.inf
        (dead,), (alive,) = (values <= threshold).nonzero(), (values > threshold).nonzero()
        log_share = log_volume - math.log(LIVE_POINTS) - start.log_mass(shapes[dead])
        retired.append((shapes[dead], values[dead] + log_share, founders[dead]))
        if not len(alive):
            return Run(*map(np.concatenate, zip(*retired, strict=True)))
        log_volume += math.log(len(alive) / LIVE_POINTS)
        parents = np.resize(rng.permutation(alive), len(dead))
        founders[dead] = founders[parents]
        shapes[dead] = _wander(shapes[parents], shapes[alive], threshold, start, look_up, rng)
        values[dead] = look_up(shapes[dead])
        report(min(log_volume / log_last, 1.0))


def _threshold(values: Floats) -> float:
    """The median, unless that is the top plateau and some points are still below it."""
    below_top = values[values < values.max()]
    return float(min(np.median(values), below_top.max())) if len(below_top) else math.inf


def _wander(
    shapes: Ints,
    guides: Ints,
    threshold: float,
    start: Start,
    look_up: LookUp,
    rng: np.random.Generator,
) -> Ints:
    """Metropolis moves that keep the points distributed as `start` is above the threshold.

    A step is the difference between two guides, give or take one, on a few axes. So it is
    symmetric, shrinks with the region, and can cross the gaps of a jagged surface.
    """
    count, (free,) = len(shapes), (start.bounds > 1).nonzero()
    for _ in range(MOVES_PER_AXIS * len(free)):
        one, other = guides[rng.integers(len(guides), size=(2, count))]
        moving = rng.random(shapes.shape) < (start.bounds > 1) / len(free)
        moving[np.arange(count), rng.choice(free, count)] = True
        tried = shapes + moving * (one - other + rng.integers(-1, 2, shapes.shape))
        (rows,) = ((tried >= 1) & (tried <= start.bounds)).all(axis=1).nonzero()
        odds = start.log_mass(tried[rows]) - start.log_mass(shapes[rows])
        rows = rows[odds > -rng.exponential(size=len(rows))]
        rows = rows[look_up(tried[rows]) > threshold]
        shapes[rows] = tried[rows]
    return shapes
