"""How far along a curve to look, and what is found there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from knuth_widget._arrays import Floats, frozen
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._stats import posterior
from knuth_widget._stats.curves.curve import Curve
from knuth_widget._stats.curves.rules import rival_rules
from knuth_widget._stats.samples.sample import Sample


class Layout(NamedTuple):
    """How edges are laid out: the options `scale` and `widths`, once "auto" is settled."""

    log: bool = False
    variable: bool = False


PLAIN = Layout()


@dataclass(frozen=True, eq=False)
class Search:
    """A curve under a uniform prior on M from 1 to `max_bins` (equation 13)."""

    curve: Curve
    max_bins: int
    is_dithered: bool = False
    layout: Layout = PLAIN

    @property
    def sample(self) -> Sample:
        return self.curve.sample

    @property
    def log_posterior(self) -> Floats:
        return self.curve.up_to(self.max_bins)

    @cached_property
    def best(self) -> int:
        return self.curve.best(self.max_bins)

    @property
    def evidence(self) -> float:
        """The mode's log posterior with the span's own term, to compare with other searches."""
        span = self.curve.span
        return float(self.log_posterior.max()) - self.sample.size * math.log(span.hi - span.lo)

    @cached_property
    def probability(self) -> Floats:
        return frozen(posterior.normalise(self.log_posterior))

    @cached_property
    def rules(self) -> dict[str, int]:
        return rival_rules(self.sample, self.max_bins)


def first_bound(n: float) -> int:
    """⌈5 N^(1/3)⌉, the paper's bound, free of rounding error at perfect cubes."""
    bound: int = math.ceil(5 * n ** (1 / 3)) - 1
    return bound if bound**3 >= 125 * n else bound + 1


def default_bound(
    curve: Curve, cap: Callable[[int], int], is_real: Callable[[int, int], bool]
) -> int:
    """Start at the paper's bound, and double it while the peak lies in its upper half.

    Repeated values make a curve climb for ever, so `is_real` must confirm each step from one
    bound to the next. `cap` lowers a bound to where bins become as narrow as the grid's step.
    """
    bound = cap(min(first_bound(curve.sample.size), DEFAULT_LIMIT))
    while 2 * curve.best(bound) > bound:
        wider = cap(min(2 * bound, DEFAULT_LIMIT))
        if wider == bound or not is_real(bound, wider):
            break
        bound = wider
    return bound
