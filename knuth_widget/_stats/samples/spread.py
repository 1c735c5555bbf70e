"""Each tie spread over the stretch that it stands for. This is the one model of heaps.

If the density f were smooth, a value with m of the N rows would fill a width m / (N f): its *tie
width*. On a plain grid that is the step. Where people round, it is more at round values, so the
ties are cut into *layers* by their width. Of ages that heap, the lowest layer has every year, a
higher one the multiples of 5, and the highest those of 10. In each layer a tie is spread halfway to
the next ones there, which gives back the years that were rounded to it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from knuth_widget._arrays import Array, Floats, Ints, Mask
from knuth_widget._input.chunked.scanning import Tally
from knuth_widget._stats.counting import SMALLEST_SPAN

# The constants were chosen by hand, and benchmarks/repeats.py measures their effect.

# The pilot density is the slope of the quantiles over this far each way in logit(share below).
# That is an eighth of the rows at the median, and ever fewer towards the tails.
PILOT_LOGITS = 0.5
# Ties whose widths are within this ratio end in the same layer, whose top is their mean.
LAYER_RATIO = 1.25
# A tie is spread over at most this many of its widths, as heaps of a tenth of the rows need.
MOST_WIDTHS = 10
# It goes at most this many times as far one way as the other, and so not into a wide gap.
MOST_LOPSIDED = 4
# Ties within this share of a width are one place.
SAME_PLACE_SHARE = 1e-3
# A tie with less than this share of the rows shows in no bar. That bounds the work, too.
LEAST_SHARE = 1 / 20_000


class Layer(NamedTuple):
    # Places among the ties, and the stretch that each is spread over.
    members: Ints
    left: Floats
    right: Floats
    # Of each member's rows, the share that is in this layer, and the share in it or above.
    share: Floats
    remaining: Floats


class Parts(NamedTuple):
    """Rows that are to lie evenly over a width. `source` is the value that each part came from."""

    source: Ints
    centres: Floats
    counts: Ints
    widths: Floats


@dataclass(frozen=True, eq=False)
class Spread:
    ties: Floats
    # Their counts, or their sums of sampling weights.
    masses: Array
    layers: list[Layer]
    # 1 / f at each tie: the width that all the rows would fill at that density.
    slopes: Floats
    # No row is moved past these. Around a circle they are one place.
    ends: tuple[float, float]
    is_turn: bool
    # Dither moves each row once more, over the stretch that holds this share of the rows.
    blur: float = 0.0

    @classmethod
    def of(cls, tally: Tally, masses: Array, turn: tuple[float, float] | None) -> "Spread":
        values, counts = tally
        n = counts.sum()
        tied = np.flatnonzero(counts > max(1, LEAST_SHARE * n))
        period = math.inf if turn is None else turn[1] - turn[0]
        slopes = _pilot_slopes(tally, tied, period)
        # Beside a fill value near the largest float, the others lie too close to have a density.
        tied, slopes = tied[slopes > SMALLEST_SPAN], slopes[slopes > SMALLEST_SPAN]
        ties = values[tied]
        # Like plain dither, an end goes no further than half of its gap to the next value.
        ends = turn or tuple(values[[0, -1]] + (values[[0, -1]] - values[[1, -2]]) / 2)
        widths = np.maximum(
            slopes * (counts[tied] / n), 4 * np.spacing(np.abs(ties)) / SAME_PLACE_SHARE
        )
        layers = list(
            _layers(ties, counts[tied], widths, (-np.inf, np.inf) if turn else ends, period)
        )
        return cls(ties, masses[tied], layers, slopes, ends, turn is not None)

    def moved_below(self, edges: Floats) -> Floats:
        """How many more rows lie below each edge once the ties are spread. It may be negative."""
        if not self.is_turn:
            return self._moved_below(edges)
        period = self.ends[1] - self.ends[0]
        return np.asarray(sum(self._moved_below(edges + k * period) for k in (-1, 0, 1)))

    @cached_property
    def fair_edges(self) -> Floats:
        """The places between ties that as many rows cross one way as the other.

        A bin between two of them holds as many true values as spread ones, and so is no tooth.
        """
        knots, below = self._cumulative
        places = np.interp(self._before[1:-1], below, knots)
        return np.asarray(places[(places > self.ties[:-1]) & (places < self.ties[1:])])

    def parts(self, values: Floats, counts: Ints, step: float, rng: np.random.Generator) -> Parts:
        """Share out the rows of any of the values among the layers. Others keep to one `step`."""
        tie = self.ties.searchsorted(values)
        is_tie: Mask = np.append(self.ties, np.nan)[tie] == values
        plain, source = np.flatnonzero(~is_tie), np.flatnonzero(is_tie)
        found = [Parts(plain, values[plain], counts[plain], np.full(len(plain), step))]
        left_over = counts[source]
        for layer in self.layers:
            at = layer.members.searchsorted(tie[source])
            taken = rng.binomial(left_over, layer.share[at] / layer.remaining[at])
            low, high, is_some = layer.left[at], layer.right[at], taken > 0
            part: tuple[Array, ...] = (source, (low + high) / 2, taken, high - low)
            found.append(Parts(*(each[is_some] for each in part)))
            source, left_over = source[taken < left_over], (left_over - taken)[taken < left_over]
        return Parts(*map(np.concatenate, zip(*found, strict=True)))

    def blurred(self, values: Floats, sources: Floats, rng: np.random.Generator) -> Floats:
        """Moves the rows that came from ties. What passes an end is mirrored, or wrapped."""
        lo, hi = self.ends
        moved, is_tie = values, np.isin(sources, self.ties)
        if self.blur and is_tie.any():
            slopes = self.slopes.take(self.ties.searchsorted(sources), mode="clip") * is_tie
            moved = values + self.blur * slopes * rng.triangular(-0.75, 0, 0.75, len(values))
        if self.is_turn:
            return (moved - lo) % (hi - lo) + lo
        return np.where(is_tie, (2 * moved.clip(lo, hi) - moved).clip(lo, hi), values)

    def _moved_below(self, edges: Floats) -> Floats:
        spread = np.interp(edges, *self._cumulative)
        return np.asarray(spread - self._before[self.ties.searchsorted(edges)])

    @cached_property
    def _before(self) -> Floats:
        return np.append(0.0, np.cumsum(self.masses))

    @cached_property
    def _cumulative(self) -> tuple[Floats, Floats]:
        """The spread rows below each place at which their density changes."""
        if not self.layers:
            return np.zeros(1), np.zeros(1)
        members, left, right, share, _ = map(np.concatenate, zip(*self.layers, strict=True))
        knots, density = np.append(left, right), self.masses[members] * share / (right - left)
        order = knots.argsort()
        level = np.append(density, -density)[order].cumsum()
        # Where nothing is spread, float error must not add up along a wide gap.
        level *= np.where(order < len(left), 1, -1).cumsum() > 0
        below = np.append(0, np.cumsum(level[:-1].clip(min=0) * np.diff(knots[order])))
        return knots[order], below * (self._before[-1] / below[-1])


def tie_dispersion(counts: Ints) -> float:
    """Σm² / N: the rows in the average row's tie.

    If each tie were one draw, the variance of a count would be this many times its mean.
    """
    ties = counts[counts > 1].astype(np.float64)
    return 1 + float(ties @ (ties - 1) / counts.sum())


def mid_ranks(counts: Ints) -> Floats:
    """The share of the rows below each distinct value, counting half of its own."""
    total = np.cumsum(counts, dtype=np.float64)
    return np.asarray((total - counts / 2) / total[-1])


def _pilot_slopes(tally: Tally, at: Ints, period: float) -> Floats:
    """1 / f for the values `at` these places, from the quantiles, and so for any unit or axis."""
    values, counts = tally
    if period < math.inf:  # A circle has no tails. Among copies of itself, it has none either.
        turns = np.arange(-1, 2)[:, None]
        values, counts = (values + period * turns).ravel(), np.tile(counts, len(turns))
        return _pilot_slopes((values, counts), at + len(tally[0]), math.inf) / len(turns)
    ranks = mid_ranks(counts)
    own, per_logit, shares = logit(ranks[at]), ranks[at] * (1 - ranks[at]), counts / counts.sum()
    # It takes in several ties however large they are. At the median, 4 logits are all the rows.
    reach = np.maximum(shares[at] / per_logit, max(PILOT_LOGITS, 4 * shares.max()))
    low, high = (np.clip(own + each, *logit(ranks[[0, -1]])) for each in (-reach, reach))
    first, last = np.interp(expit([low, high]), ranks, values)
    return np.asarray((last - first) / (high - low) / per_logit)


def _layers(
    ties: Floats, counts: Ints, widths: Floats, ends: tuple[float, float], period: float
) -> Iterator[Layer]:
    members, bottom = np.arange(len(ties)), 0.0
    while len(members):
        x, width = ties[members], widths[members]
        is_last = width <= LAYER_RATIO * width.min()
        top = float(np.average(width[is_last], weights=counts[members[is_last]]))
        # Ties that lie closer than half of the layer's height, or differ by float error, do so by
        # chance. They share a stretch.
        close = np.maximum(top / 2, SAME_PLACE_SHARE * width)
        beside = np.concatenate([x[-1:] - period, x, x[:1] + period])
        before, after = beside[x.searchsorted(x - close)], beside[x.searchsorted(x + close) + 1]
        sides = np.array([x - before, after - x])
        nearer = sides.min(axis=0)
        sides = np.where(np.isinf(sides), nearer, np.minimum(sides, MOST_LOPSIDED * nearer))
        sides = sides.clip(close, MOST_WIDTHS * width)
        left, right = np.clip([x - sides[0] / 2, x + sides[1] / 2], *ends)
        remaining = (width - bottom) / width
        share = np.where(is_last, remaining, (top - bottom) / width)
        yield Layer(members, left, right, share, remaining)
        members, bottom = members[~is_last], top
