"""Where the edges of a histogram are, and all that follows from their widths."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._stats import posterior
from knuth_widget._stats.errors import design_effects, std_factors
from knuth_widget._stats.transform import LINEAR, Transform


@dataclass(frozen=True, eq=False)
class Bins:
    """Ascending edges on the ruler. Bins are closed on the left, and the last on both sides.

    They hold no counts, so one set of bins serves any number of samples.
    """

    edges: Floats
    # Whether the edges are those of `np.linspace`, which lets its two ends stand for them all.
    is_even: bool = False
    # The axis that they are drawn on.
    transform: Transform = LINEAR
    # Round or given edges in the user's own kind, since converting `edges` back may not be exact.
    round_edges: Any = None
    # Whether they are meant to differ in width on that axis.
    is_variable: bool = False
    # The user's own edges need not cover every value. Around a circle, they may start anywhere,
    # and `turn` is the stretch that the values were wrapped into.
    is_given: bool = False
    turn: tuple[float, float] | None = None
    # Whether they were chosen so that repeats leave no teeth in them.
    is_fair: bool = False

    @classmethod
    def equal(cls, lo: float, hi: float, m: int) -> "Bins":
        return cls(np.linspace(lo, hi, m + 1), is_even=True)

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def lo(self) -> float:
        return float(self.edges[0])

    @property
    def hi(self) -> float:
        return float(self.edges[-1])

    @property
    def mean_width(self) -> float:
        return (self.hi - self.lo) / len(self)

    @cached_property
    def widths(self) -> Floats:
        return np.full(len(self), self.mean_width) if self.is_even else np.diff(self.edges)

    @cached_property
    def drawn_widths(self) -> Floats:
        linear = self.transform.is_linear
        return self.widths if linear else np.diff(self.transform.forward(self.edges))

    @property
    def centres(self) -> Floats:
        """Where the middle of each drawn bar is."""
        drawn = self.transform.forward(self.edges[:-1]) + self.drawn_widths / 2
        return np.asarray(self.transform.inverse(drawn))

    def index(self, z: Floats) -> Array:
        """The bin that each place is in. Those outside get the nearest."""
        return self.edges[1:-1].searchsorted(z, side="right")

    def heights(self, counts: Array, variances: Floats | None = None) -> tuple[Floats, Floats]:
        """The posterior mean and standard deviation of each bin's density (equations 44, 46).

        With sampling weights, `variances` are the sums of their squares.
        """
        mean, std = self._masses(counts, variances)
        return mean / self.widths, std / self.widths

    def drawn_heights(
        self, counts: Array, variances: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Like `heights`, per unit of the drawn axis, so that areas on a screen are shares."""
        mean, std = self._masses(counts, variances)
        return mean / self.drawn_widths, std / self.drawn_widths

    def interval(
        self, counts: Array, level: float, variances: Floats | None = None
    ) -> tuple[Floats, Floats]:
        if variances is None:
            low, high = posterior.mass_interval(counts, level)
        else:
            low, high = posterior.mass_interval(counts, level, design_effects(counts, variances))
            # The mean adds half a value of the usual weight, which may be more than a bin holds.
            mean, _ = self._masses(counts, None)
            low, high = np.minimum(low, mean), np.maximum(high, mean)
        return low / self.widths, high / self.widths

    def _masses(self, counts: Array, variances: Floats | None) -> tuple[Floats, Floats]:
        mean, std = posterior.mass_moments(counts, counts.sum(), len(self))
        return mean, std if variances is None else std * std_factors(counts, variances)

    def entropy(self, counts: Array) -> tuple[float, float]:
        """The posterior mean and standard deviation of −Σ π_k log(π_k / w_k)."""
        return posterior.entropy(counts, np.log(self.widths))

    def score(self, counts: Array) -> float:
        """The log posterior of these bins, relative to one bin over the same span."""
        n = counts.sum()
        terms = posterior.count_terms(counts, n).sum()
        return float(posterior.log_posterior(n, len(self), terms, self._narrowness(counts)))

    def evidence(self, counts: Array) -> float:
        """The score with the span's own term, which lets it compare bins over other spans."""
        return self.score(counts) - float(counts.sum()) * math.log(self.hi - self.lo)

    def gain(self, counts: Array) -> float:
        """How much better these bins fit than one. The score is this less the Occam penalty."""
        return posterior.gain_in_fit(counts, self._narrowness(counts))

    def _narrowness(self, counts: Array) -> float:
        """−Σ n_k log(w_k / V)."""
        if self.is_even:
            return float(counts.sum() * math.log(len(self)))
        return -float(counts @ (np.log(self.widths) - math.log(self.hi - self.lo)))
