"""Gives the plot to the shape: a few far values are set aside, to be named at its edge."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Array, Floats
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.alignment import fine_bins
from knuth_widget._stats.choices.layout import choose_layout
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.picture import Picture, picture
from knuth_widget._stats.samples.sample import HeldSample, Sample
from knuth_widget._stats.samples.streamed import StreamedSample
from knuth_widget._stats.transform import LINEAR, Transform

# The constants were chosen by eye, on real tables.

# The *bulk* is the values without this share at each end,
TAIL_SHARE = 0.02
# and without this many distinct values there, as a code may have any number of rows. That is done
# only if those are at most a quarter of the distinct values.
MOST_CODES = 3
# A value is *far* if it lies this many of the bulk's widths outside it, on the drawn axis.
FAR_WIDTHS = 0.75
# It must lie this many steps of the grid outside too, or a house with one room would be far.
FAR_STEPS = 12
# Far values are set aside only if they would add this share to the axis at their end,
LEAST_SAVED = 0.3
# and from a linear axis only if that gives the others this many times the room.
LEAST_GAIN = 1.7
# Several values that hold more than this share of the rows are a part of the shape, and one that
# does is worth naming.
MOST_FAR_SHARE = 0.1
# One value dwarfs the others if it is this many times as common as any, and there are so many.
DWARF_RATIO = 10
FEWEST_TO_DWARF = 4
# Values within this many steps of a grid can have a bar each, and need no log axis.
FEW_STEPS = 40
# Groups get about this many bins, if each has the values for them.
GROUP_BINS = 18
# A bulk that takes this share of the axis leaves nothing to gain.
ROOMY = 1 / 3
# Chunks cannot be taken apart, so the values that stay are counted into this many cells.
CHUNKED_CELLS = 2**16


class Far(NamedTuple):
    """The values beyond one end of the bins."""

    rows: int
    nearest: float
    farthest: float


class Counted(NamedTuple):
    """A sample in a frame. Each value is in one bin, in one tower, or far."""

    bins: Array
    towers: Array
    # Each bin's sum of squared weights, as `Sample.variances` has it.
    variances: Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """A picture of the values from `least` to `most`."""

    picture: Picture
    least: float
    most: float
    below: Far | None
    above: Far | None
    # The values that are drawn apart from the bars.
    towers: Floats

    def count(self, sample: Sample) -> Counted:
        """For the column's own sample, or that of one of its groups."""
        bins, towers, past = self.picture.bins, self.towers, np.nextafter(self.most, np.inf)
        if not (len(towers) or self.below or self.above):
            counts, squares = sample.count(bins), sample.variances(bins)
            return Counted(counts, towers, np.asarray(counts if squares is None else squares))
        edges = np.r_[self.least, bins.edges[1:-1].clip(self.least, past), past]
        places = np.r_[edges, towers, np.nextafter(towers, np.inf)]

        def parted(below: Array) -> tuple[Array, Array]:
            rows = np.diff(below[len(edges) :].reshape(2, -1), axis=0)[0]
            counts = np.diff(below[: len(edges)])
            np.subtract.at(counts, bins.index(towers), rows)
            return counts.clip(0), rows

        counts, rows = parted(sample.below_any(places))
        is_weighted = counts.dtype.kind == "f"
        variances = parted(sample.variance_below(places))[0] if is_weighted else counts
        return Counted(counts, rows, variances.astype(np.float64))


def framed(
    analysis: Analysis, scale: str = "auto", widths: str = "equal", seed: int = 0, groups: int = 1
) -> Frame:
    """The axis is chosen without the far values, or one slip would make any column logarithmic."""
    sample, frame_of = analysis.sample, partial(_frame, analysis, widths, seed, groups)
    if isinstance(sample, StreamedSample) and scale == "auto":
        # Judging an axis takes more passes over the chunks, so it is done only for a poor picture.
        ranks = np.array([TAIL_SHARE, 1 - TAIL_SHARE]) * sample.n
        if np.ptp(sample.counted_near(ranks.astype(np.int64))[0]) > ROOMY * (sample.hi - sample.lo):
            return frame_of((sample.lo, sample.hi), "linear")
    frame = frame_of(_near(analysis, LINEAR), scale)
    if not frame.picture.layout.log or analysis.log_span is None:
        return frame
    # What is far on a linear axis is mostly near on this one.
    ends = _near(analysis, analysis.log_span.transform)
    return frame if ends == (frame.least, frame.most) else frame_of(ends, "log")


def _frame(
    analysis: Analysis, widths: str, seed: int, groups: int, ends: tuple[float, float], scale: str
) -> Frame:
    sample, (least, most) = analysis.unweighted.sample, ends
    below = above = None
    if ends != (sample.lo, sample.hi):
        first, stop = sample.below_any(np.array([least, np.nextafter(most, np.inf)])).tolist()
        ranks = np.array([0, first - 1, stop, sample.n - 1]).clip(0, sample.n - 1)
        lowest, under, over, highest = sample.at_ranks(ranks).tolist()
        below = Far(first, under, lowest) if first else None
        above = Far(sample.n - stop, over, highest) if stop < sample.n else None
        analysis = _between(analysis, least, most)
    if scale == "auto" and (has_levels(analysis) or analysis.span.points <= FEW_STEPS):
        scale = "linear"
    drawn = picture(analysis, choose_layout(analysis, scale, widths).layout, seed)
    if groups > 1 and drawn.rule != "levels":
        drawn = _for_groups(analysis, drawn, groups, seed)
    return Frame(drawn, least, most, below, above, _towers(analysis, drawn))


def _for_groups(analysis: Analysis, drawn: Picture, groups: int, seed: int) -> Picture:
    """A group fills fewer bins than all do, but groups that differ may add up to a flat bar."""
    # The best number of bins grows as N^(1/3).
    most = max(math.ceil(len(drawn.bins) / groups ** (1 / 3)), GROUP_BINS)
    fewest = min(round(2 * (analysis.sample.size / groups) ** (1 / 3)), GROUP_BINS)
    if len(drawn.bins) > most:
        return picture(analysis.of(analysis.sample, most), drawn.layout, seed)
    if (
        len(drawn.bins) >= fewest
        or any(drawn.layout)
        or analysis.given_max_bins
        or analysis.is_constant
    ):
        return drawn
    return replace(drawn, bins=fine_bins(analysis, fewest))


def _towers(analysis: Analysis, drawn: Picture) -> Floats:
    """A small tower that tops no bar goes back into its bin. Of a few values, one may be cut."""
    tally, least = analysis.sample.tally, MOST_FAR_SHARE * analysis.sample.size
    if drawn.towers or tally is None or len(tally[0]) < FEWEST_TO_DWARF:
        return np.array([at for at, rows in drawn.towers if rows > min(drawn.counts.max(), least)])
    values, counts = tally
    return values[counts > max(DWARF_RATIO * np.partition(counts, -2)[-2], least)]


def _near(analysis: Analysis, transform: Transform) -> tuple[float, float]:
    """The least and the greatest value that is not far. A turn, or a given range, is kept whole."""
    sample = analysis.unweighted.sample
    whole = np.array([sample.lo, sample.hi])
    if analysis.is_constant or analysis.column.rows.value_filter.bounds != (None, None):
        return sample.lo, sample.hi
    bulk, length = _bulk(sample), np.ptp(transform.forward(whole))
    low, high = transform.forward(bulk)
    gain = LEAST_GAIN if transform.is_linear else 1
    if not 0 < gain * (high - low) < length:
        return sample.lo, sample.hi
    steps = 0 if analysis.grid is None else FAR_STEPS * analysis.grid.step
    with np.errstate(over="ignore"):
        lo, hi = transform.inverse(
            np.array([low, high]) + FAR_WIDTHS * np.array([low - high, high - low])
        )
    fences = np.array([min(lo, bulk[0] - steps), max(hi, bulk[1] + steps)])
    if transform.name == "symlog" and bulk[0] >= transform.zero:
        # A few negative values would take as much of a log axis as all the others.
        fences[0] = transform.zero
    first, stop = sample.below_any(fences).tolist()
    ranks = np.array([first, stop - 1, 0, first - 1, stop, sample.n - 1]).clip(0, sample.n - 1)
    ends, *beyond = sample.at_ranks(ranks).reshape(3, 2)
    drawn = transform.forward(ends)
    is_slight = np.abs(drawn - transform.forward(whole)) < LEAST_SAVED * np.ptp(drawn)
    are_many = np.array([first, sample.n - stop]) > MOST_FAR_SHARE * sample.n
    ends = np.where(is_slight | (are_many & (np.ptp(beyond, axis=1) > 0)), whole, ends)
    is_worth_it = gain * np.ptp(transform.forward(ends)) < length
    least, most = (ends if is_worth_it else whole).tolist()
    return least, most


def _bulk(sample: Sample) -> Floats:
    first, stop = 0, sample.n
    if sample.tally is not None:
        counts = sample.tally[1]
        codes = min(MOST_CODES, len(counts) // 4)
        first, stop = counts[:codes].sum(), stop - counts[::-1][:codes].sum()
    tail = int(TAIL_SHARE * (stop - first))
    return sample.at_ranks(np.array([first + tail, stop - 1 - tail]))


def _between(analysis: Analysis, least: float, most: float) -> Analysis:
    sample = analysis.sample
    if sample.tally is not None:
        return analysis.between(least, most)
    edges = np.linspace(least, np.nextafter(most, np.inf), CHUNKED_CELLS + 1)
    counts, places = np.diff(sample.below_any(edges)), np.linspace(least, most, CHUNKED_CELLS)
    return analysis.of(HeldSample(places[counts > 0], counts[counts > 0], least, most))
