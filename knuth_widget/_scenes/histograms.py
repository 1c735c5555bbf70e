"""Packs many histograms at once, for any edges and any number of series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import xlogy

from knuth_widget._arrays import Array, Floats, Ints
from knuth_widget._input.rulers.ruler import Axis, Ruler
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._scenes.payload.parts import (
    LAST_STEP,
    Counts,
    Positives,
    pack_counts,
    pack_floats,
    pack_positives,
)
from knuth_widget._stats import counting, errors, posterior
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.artefacts import bar_dues, uneven_dues
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.grids.comb import false_bars
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._stats.samples.weighted import WeightedSample

# Edges this close to even ones, as a share of the axis, are those to float32 and need not be sent.
EVEN = 1e-8
# Between counts this closely spaced, a straight line gives a Poisson error to 0.2% of itself.
COUNTS_PER_DOUBLING = 4


@dataclass(frozen=True)
class Batch:
    """Several sets of bins over one span. `lefts` has all but each one's last edge, end to end."""

    span: Span
    ms: Ints
    lefts: Floats
    # Variable widths are scored on the axis that they are drawn on.
    is_variable: bool = False
    # Where it is one set that no search gave.
    bins: Bins | None = None

    @classmethod
    def of(cls, bins: Bins) -> "Batch":
        span = Span(bins.lo, bins.hi, bins.transform)
        return cls(span, np.array([len(bins)]), bins.edges[:-1], bins.is_variable, bins)


def axis_of(analysis: Analysis) -> Axis:
    return analysis.ruler.axis(analysis.sample.lo, analysis.sample.hi)


def pack_marked(
    analysis: Analysis,
    batch: Batch,
    series: Sequence[tuple[str, Array, Sample]],
    is_dithered: bool = False,
    scores: Floats | None = None,
) -> payload.Histograms:
    """With the artefacts of all the series together."""
    packed = pack_histograms(batch, series, analysis.ruler, axis_of(analysis), scores)
    span, bins, grid = batch.span, batch.bins, analysis.found_grid
    counts = np.sum([each for _, each, _ in series], axis=0)
    packed["is_heaped"] = analysis.is_heaped and not is_dithered
    is_even = span.transform.is_linear and analysis.period is None and not packed["is_heaped"]
    if bins is not None and not has_levels(analysis):
        dues = bar_dues(analysis, bins, counts, is_dithered=is_dithered)
    elif bins is not None or batch.is_variable:
        return packed
    elif not is_even:
        dues = uneven_dues(analysis, span, batch.ms, batch.lefts, counts, is_dithered=is_dithered)
    else:
        if not is_dithered and grid is not None:
            steps, usual, is_false = false_bars(analysis.sample, grid, batch.ms)
            if is_false.any():
                packed["comb"] = {"steps": pack_counts(steps * is_false), "usual": usual.tolist()}
        return packed
    packed["count_dues"], packed["density_dues"] = map(_percents, dues)
    return packed


def _percents(due: Floats) -> Counts | None:
    if (due == 1).all():
        return None
    return pack_counts(np.where(due == 1, 0, np.rint(100 * due).clip(1, LAST_STEP)))


def pack_histograms(
    batch: Batch,
    series: Sequence[tuple[str, Array, Sample]],
    ruler: Ruler,
    axis: Axis,
    scores: Floats | None = None,
) -> payload.Histograms:
    """A series is a name, its counts end to end, and the sample that was counted.

    `scores` are the log posteriors, by default those of these very edges summed over the series.
    """
    span, ms, transform = batch.span, batch.ms, batch.span.transform
    starts, each_m = counting.starts(ms), np.repeat(ms, ms)
    first, last = transform.forward(np.array([span.lo, span.hi])).tolist()
    lefts = (transform.forward(batch.lefts) - first) / (last - first)
    is_even = bool(np.abs(lefts - counting.left_edges(0, 1, ms)).max() < EVEN)
    is_equal = is_even and transform.is_linear
    log_widths = -np.log(each_m)
    if not is_equal:
        with np.errstate(divide="ignore"):
            shares = span.log_shares(batch.lefts, ms, as_drawn=batch.is_variable)
        log_widths = shares.clip(math.log(math.ulp(0)))
    gains, own = np.zeros(len(ms)), np.zeros(len(ms))
    packed: list[payload.Series] = []
    for name, counts, sample in series:
        n = counts[: ms[0]].sum().item()
        narrowness = -np.add.reduceat(counts * log_widths, starts)
        gains += np.add.reduceat(xlogy(counts, counts / (n or 1)), starts) + narrowness
        if scores is None:
            terms = np.add.reduceat(posterior.count_terms(counts, n), starts)
            own += posterior.log_posterior(n, ms, terms, narrowness)
        mean, spread = posterior.mass_moments(counts, n, each_m)
        spread *= sample.std_factors(batch.lefts, ms, counts)
        packed.append(
            {
                "name": name,
                "total": n,
                "counts": pack_counts(counts),
                "share": pack_positives(mean),
                "std": pack_positives(spread),
                "weight": _weights(batch, counts, sample),
                "standing": None,
            }
        )
    lengths = ((span.hi - span.lo) / ms).tolist() if is_equal else []
    return {
        "scale": {
            "type": transform.name,
            "zero": 0 if transform.is_linear else _zero(axis, transform.zero),
            "constant": transform.knee * axis.factor if transform.name == "symlog" else 0,
        },
        "lo": axis.place(span.lo),
        "hi": axis.place(span.hi),
        "length": (last - first) / (axis.density(1) if transform.is_linear else 1),
        "bins": ms.tolist(),
        "edges": None if is_even else pack_floats(lefts),
        "width": [ruler.describe_length(each, 3) for each in lengths],
        "log_posterior": (own if scores is None else scores).round(4).tolist(),
        "gain": gains.round(2).tolist(),
        "series": packed,
        "count_errors": _count_errors(max(sample.n for *_, sample in series).bit_length()),
        "comb": None,
        "is_heaped": False,
        "count_dues": None,
        "density_dues": None,
    }


def _weights(batch: Batch, counts: Array, sample: Sample) -> Positives | None:
    if not isinstance(sample, WeightedSample):
        return None
    below = sample.variance_below(np.append(batch.lefts, np.inf))
    below[counting.starts(batch.ms)] = 0
    variances = counting.bin_counts(below[:-1], batch.ms, below[-1]).astype(np.float64)
    return pack_positives(errors.mean_weights(counts, variances))


@cache
def _count_errors(bits: int) -> payload.CountErrors:
    """For counts up to 2 ** bits."""
    steps = np.arange(bits * COUNTS_PER_DOUBLING + 1) / COUNTS_PER_DOUBLING
    counts = np.unique(np.append(0, np.rint(2**steps)))
    low, high = errors.count_interval(counts)
    below, above = pack_floats(counts - low), pack_floats(high - counts)
    return {"counts": pack_floats(counts), "below": below, "above": above}


def _zero(axis: Axis, zero: float) -> float:
    """Exactly 0 where the axis shows the data's own values, and its offset only cancels."""
    place: float = axis.place(zero)
    return 0 if abs(place) < 1e-12 * abs(axis.offset) else place
