"""A column's values in a few dozen bins: small enough to store, and enough to compare with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.samples.streamed import StreamedSample

# The shares of the values below which bins end. They are finer in the tails, where faults are.
_TAIL = np.array([0.001, 0.004, 0.012])
CUTS = np.concatenate([_TAIL, np.linspace(0, 1, 33)[1:-1], 1 - _TAIL[::-1]])
# A value gets a bin of its own if it holds this share of the rows, and this many of them.
COMMON_SHARE = 0.01
COMMON_ROWS = 3
# With up to this many distinct values, as a flag or a code has, any that recurs gets its own.
FEW_VALUES = 40
# The ends of other bins are rounded outward, to about this share of the bin's width.
ROUNDING_SHARE = 0.1
# Chunked data makes do with the edges already counted, unless a bin would then hold more than this.
COARSEST_SHARE = 0.15
# Each end is set against each bin, so without this bound the time would grow as their square.
MOST_ENDS = 400


@dataclass(frozen=True)
class Distribution:
    """Ascending bins that leave out empty stretches. A common value's has both ends equal."""

    low: Floats
    high: Floats
    counts: Ints

    @classmethod
    def of(cls, sample: Sample, to_numbers: Callable[[Floats], Floats]) -> "Distribution":
        ranks = np.unique((CUTS * sample.n).astype(np.int64))
        if isinstance(sample, StreamedSample):
            edges, below = sample.counted_near(np.r_[0, ranks])
            counts = np.diff(np.r_[below, sample.n])
            if counts.max() <= COARSEST_SHARE * sample.n:
                edges = to_numbers(np.r_[sample.lo, edges[1:], sample.hi])
                return cls(*_coarsened(edges[:-1], edges[1:]), counts)
        if sample.tally is None:
            ranks = np.unique(np.r_[0, ranks, sample.n - 1])
            edges = to_numbers(sample.at_ranks(ranks))
            return cls(edges[:-1], edges[1:], np.diff(np.r_[ranks[:-1], sample.n]))
        values, counts = sample.tally
        before = np.cumsum(counts) - counts
        share = 0 if len(values) <= FEW_VALUES else COMMON_SHARE
        is_common = counts >= max(share * sample.n, COMMON_ROWS)
        # Codes and ceilings lie at the ends.
        is_common[[0, -1]] = counts[[0, -1]] >= COMMON_ROWS
        common = np.flatnonzero(is_common)
        starts = np.unique(np.r_[0, before.searchsorted(ranks), common, common + 1])
        starts = starts[starts < len(values)]
        low, high = (to_numbers(values[at]) for at in (starts, np.r_[starts[1:], len(values)] - 1))
        return cls(*_coarsened(low, high), np.add.reduceat(counts, starts).astype(np.int64))

    @classmethod
    def pooled(cls, parts: Sequence["Distribution"]) -> "Distribution":
        """Its bins may overlap."""
        low, high, counts = (
            np.concatenate([getattr(each, name) for each in parts])
            for name in ("low", "high", "counts")
        )
        order = np.lexsort((high, low))
        return cls(low[order], high[order], counts[order])

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def is_few(self) -> bool:
        """Whether it is nearly all a few values that recur, as a flag, a code or a month is."""
        return sum(self.common.values()) >= 0.99 * self.n and len(self.common) <= FEW_VALUES

    def spread(self, step: float | None) -> "Distribution":
        """With each value spread over its rounding step, so that no bins show a comb."""
        half = (step or 0) / 2
        return Distribution(self.low - half, self.high + half, self.counts)

    def below(self, places: Floats, *, inclusive: bool = False) -> Floats:
        """The share of the values below each place, were they spread evenly in their bins."""
        # Halves, since the width of a bin beside a fill value of 1e308 may overflow.
        along, width = np.asarray(places)[:, None] / 2 - self.low / 2, self.high / 2 - self.low / 2
        with np.errstate(all="ignore"):
            inside = np.clip(along / width, 0, 1)
        inside = np.where(width > 0, inside, along >= 0 if inclusive else along > 0)
        return np.asarray(inside @ self.counts / self.n)

    def share_within(self, low: float, high: float) -> float:
        return float(
            self.below(np.array([high]), inclusive=True)[0] - self.below(np.array([low]))[0]
        )

    def quantile(self, share: float) -> float:
        return float(np.interp(share, *self._steps))

    @cached_property
    def ends(self) -> Floats:
        """The distinct ends of its bins, or an even choice among those of a large pool."""
        ends = np.sort(np.r_[self.low, self.high])
        return np.unique(np.r_[ends[:: len(ends) // MOST_ENDS + 1], ends[-1]])

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        shares = np.column_stack([self.below(self.ends), self.below(self.ends, inclusive=True)])
        return shares.ravel(), self.ends.repeat(2)

    @property
    def common(self) -> dict[float, int]:
        """The common values, and how many rows have each."""
        found: dict[float, int] = {}
        is_common = (self.low == self.high) & (self.counts >= COMMON_ROWS)
        for value, count in zip(self.low[is_common], self.counts[is_common], strict=True):
            found[float(value)] = found.get(float(value), 0) + int(count)
        return found


def _coarsened(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Ends that are short to write, and are no longer any row's own values."""
    with np.errstate(all="ignore"):
        unit = 10 ** np.floor(np.log10((high - low) * ROUNDING_SHARE))
        ends = np.array([np.floor(low / unit), np.ceil(high / unit)]) * unit
    ends = np.where(np.isfinite(ends), ends, [low, high])
    short = np.array([[float(f"{each:.15g}") for each in row] for row in ends])
    low, high = np.where(np.isfinite(short), short, ends)
    return low, high
