"""Packs one layout of a column: its curves, and its histograms for many numbers of bins."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.options import DEFAULT_LIMIT, MAX_BINS
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.peaks import hills_of
from knuth_widget._scenes.budget import held_bins
from knuth_widget._scenes.explorer.exploration import ALIGNED, Exploration, noise_of, peaks_line
from knuth_widget._scenes.explorer.model_density import POINTS, model_density
from knuth_widget._scenes.histograms import Batch, axis_of, pack_histograms, pack_marked
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._scenes.payload.parts import pack_counts, pack_floats
from knuth_widget._stats import counting
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.alignment import fine_bins
from knuth_widget._stats.choices.layout import grid_shows
from knuth_widget._stats.choices.rhythm import calendar_bins
from knuth_widget._stats.choices.round_bins import offered_widths
from knuth_widget._stats.curves.averaging import averaged_density
from knuth_widget._stats.curves.search import PLAIN, Layout, Search
from knuth_widget._stats.grids.span import Span
from knuth_widget._stats.picture import bins_to_draw
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._wording import percent

# On a grid the slider runs to this many bins for each step, where the empty bins are plain to see.
PAST_THE_STEP = 3
# For that it goes to at most this many bins, or the useful choices would crowd into a few pixels.
LONGEST_EXTENSION = 1000
# On any grid it runs this many times as far as the search, to show how the curve goes on.
PAST_THE_SEARCH = 1.5
SHORTEST_SLIDER = 12  # Bins, so that there is something to drag even for a few values.
FINER_BY = 6  # The faint histogram has this many times the best bins. Tuned by eye.
FINE_BINS = (48, 300)  # Its fewest and most bins. A plot is about 400 pixels wide.
TRACE_POINTS = 400  # For the averaged density: about one to a pixel.
# An M less probable than this moves the drawn average by far less than a pixel.
UNSEEN = 1e-5
PRESET_BYTES = 12  # About what each aligned or round bin takes in the payload.
MOST_PRESET_BINS = 3000  # A round width with more is not offered: that is several to a pixel.
RULE_NAMES = {"freedman_diaconis": "Freedman-Diaconis"}


def switches(layout: Layout) -> payload.Switches:
    return {"log": layout.log, "variable": layout.variable}


def density_label(axis: Axis, span: Span) -> str:
    return axis.density_label if span.transform.is_linear else "Share per factor of ten"


def reach_of(analysis: Analysis, layout: Layout = PLAIN) -> int:
    """Where the slider and the curve end."""
    if layout != PLAIN or analysis.period is not None:
        search = analysis.search(None, layout)
        return max(search.max_bins, min(SHORTEST_SLIDER, search.curve.most_bins))
    steps, reach = analysis.grid_bins, analysis.dithered_max_bins
    if steps is not None:
        further = min(round(PAST_THE_SEARCH * reach), DEFAULT_LIMIT)
        if steps <= LONGEST_EXTENSION or grid_shows(analysis.unweighted):
            further = max(further, LONGEST_EXTENSION)
        reach = max(reach, min(PAST_THE_STEP * steps, further))
    return min(max(reach, SHORTEST_SLIDER), MAX_BINS)


def pack_layout(
    exploration: Exploration,
    layout: Layout,
    *,
    seed: int,
    also: Sequence[int],
    budget: float,
    has_widths: bool,
) -> tuple[payload.PackedLayout, int]:
    """`also` are M to carry besides the usual ones. Gives the bytes that it took too."""
    analysis = exploration.analysis
    searches, reach = exploration.searches(seed, layout), reach_of(analysis, layout)
    span, axis = searches[0].curve.span, axis_of(analysis)
    # The rules are for equal bins on a linear axis.
    rules = [analysis.rules(each) if layout == PLAIN else {} for each in searches]
    count_bytes = len(pack_counts(np.array([analysis.sample.size]))["data"])
    # Bytes: 4 for a share and its error, a count, and then 1 for the steps that an even bin holds,
    # or else 4 for an edge and, unless widths vary, 2 for the size of its artefact.
    is_even = layout == PLAIN and analysis.period is None
    per_bin = 4 + count_bytes + (1 if is_even else 4 if layout.variable else 6)
    per_bin += 3 * analysis.is_heaped  # Heaps make artefacts of counts and of densities.
    per_bin += 0 if analysis.unweighted is analysis else 2  # The weight of a value.
    fine = _fine_bins(analysis, searches[-1])
    fixed = len(searches) * 4 * (reach + 2 * TRACE_POINTS) + len(fine) * per_bin
    presets = _presets(exploration, layout, seed, has_widths=has_widths and layout == PLAIN)
    fixed += PRESET_BYTES * sum(each["table"]["bins"][0] for each in presets)
    fixed += 0 if exploration.pdf is None else 4 * POINTS
    ms, spent = held_bins(
        needed=[1, *(each.best for each in searches), *also],
        best=searches[0].best,
        rules=[m for each in rules for m in each.values()],
        reach=reach,
        per_bin=per_bin * len(searches),
        budget=budget - fixed,
    )
    variants: list[payload.Variant] = []
    for search, named in zip(searches, rules, strict=True):
        own, code = search.curve.span, exploration.call(layout, **noise_of(search, seed))
        places = _places(own, TRACE_POINTS)
        variants.append(
            {
                **pack_search(search, reach, pack_tables(analysis, search, ms), code),
                "needles": analysis.needles(reach) if search is analysis.search() else [],
                "rules": [
                    {"name": RULE_NAMES.get(k, k.title()), "bins": m} for k, m in named.items()
                ],
                "averaged": _trace(axis, own, places, *averaged_density(search, places, UNSEEN)),
            }
        )
    pdf = None
    if exploration.pdf is not None:
        places = _places(span, POINTS)
        pdf = _trace(axis, span, places, model_density(exploration.pdf, analysis, span, places))
    series = [("", analysis.sample.count(fine), analysis.sample)]
    fine_table = pack_histograms(Batch.of(fine), series, analysis.ruler, axis)
    fine_table["is_heaped"] = analysis.is_heaped
    packed: payload.PackedLayout = {
        **switches(layout),
        "density_label": density_label(axis, span),
        "raw": variants[0],
        "dithered": variants[1] if len(variants) > 1 else None,
        "fine": fine_table,
        "presets": presets,
        "pdf": pdf,
        "peaks": pack_peaks(analysis, layout, axis),
    }
    return packed, fixed + spent


def pack_tables(analysis: Analysis, search: Search, held: Sequence[int]) -> payload.Histograms:
    """The histograms of a search for these M, which ascend."""
    curve, ms = search.curve, np.array(held)
    lefts, counts = curve.end_to_end(ms)
    # For variable widths the curve sums over all edges, and so is not the score of those drawn.
    is_summed = search.layout.variable and ms[-1] <= curve.most_bins
    scores = curve.up_to(held[-1])[ms - 1] if is_summed else None
    batch = Batch(curve.span, ms, lefts, search.layout.variable)
    return pack_marked(analysis, batch, [("", counts, search.sample)], search.is_dithered, scores)


def pack_search(search: Any, reach: int, tables: payload.Histograms, code: str) -> payload.Search:
    """For the search of one column or of groups."""
    peak = float(search.log_posterior[search.best - 1])
    curve = pack_floats(search.curve.up_to(reach) - peak)
    return payload.Search(
        best=search.best, max_bins=search.max_bins, peak=peak, curve=curve, tables=tables, code=code
    )


def preset_bins(analysis: Analysis, layout: Layout, seed: int, key: str) -> Bins:
    """The bins of a preset that a scene of this analysis has."""
    if key == ALIGNED and (aligned := bins_to_draw(analysis, seed, layout)):
        return aligned
    return next(each.bins for each in offered_widths(analysis) if repr(each.width) == key)


def _presets(
    exploration: Exploration, layout: Layout, seed: int, *, has_widths: bool
) -> list[payload.Preset]:
    analysis, ruler = exploration.analysis, exploration.analysis.ruler
    presets: list[payload.Preset] = []

    def add(key: str, bins: Bins, code: str, width: str | None, nats: float | None = None) -> None:
        series = [("", analysis.sample.count(bins), analysis.sample)]
        table = pack_marked(analysis, Batch.of(bins), series)
        table["width"] = [width] if width else table["width"]
        presets.append(
            {"key": key, "is_dithered": False, "nats": nats, "table": table, "code": code}
        )

    if aligned := bins_to_draw(analysis, seed, layout):
        call = exploration.call(layout, **({"seed": seed} if seed else {}))
        calendar = calendar_bins(analysis) if layout == PLAIN else None
        add(ALIGNED, aligned, f"{call}.histogram({ALIGNED!r})", calendar and calendar[0])
    for width, bins, nats in offered_widths(analysis) if has_widths else []:
        if len(bins) <= MOST_PRESET_BINS:
            text = width if isinstance(width, str) else ruler.describe_length(ruler.length(width))
            add(
                repr(width),
                bins,
                f"{exploration.call(PLAIN)}.histogram(width={width!r})",
                text,
                nats,
            )
    return presets


def _fine_bins(analysis: Analysis, search: Search) -> Bins:
    m, span = int(np.clip(FINER_BY * search.best, *FINE_BINS)), search.curve.span
    if span.transform.is_linear:
        return fine_bins(analysis, m)
    lefts = span.left_edges(np.array([min(m, span.points)]))
    return Bins(np.append(lefts, span.hi), transform=span.transform)


def _places(span: Span, count: int) -> Floats:
    transform = span.transform
    drawn = np.linspace(transform.forward(span.lo), transform.forward(span.hi), count)
    return np.asarray(np.clip(transform.inverse(drawn), span.lo, span.hi))


def _trace(
    axis: Axis, span: Span, places: Floats, density: Floats, std: Floats | None = None
) -> payload.Trace:
    per_drawn_unit = axis.density(1) if span.transform.is_linear else span.transform.stretch(places)
    return {
        "lo": axis.place(span.lo),
        "hi": axis.place(span.hi),
        "density": pack_floats(density * per_drawn_unit),
        "std": None if std is None else pack_floats(std * per_drawn_unit),
    }


@contextmanager
def counted_ahead(sample: Sample) -> Iterator[None]:
    """Counts equal bins once for a scene, whose curves, rival rules and tables all need them.

    It goes as far as Stone's rule looks in any case. Chunks keep such counts by themselves.
    """
    if sample.tally is not None:
        ms = np.arange(1, min(math.isqrt(int(sample.size)) + 1, DEFAULT_LIMIT) + 1)
        below = sample.below(counting.left_edges(sample.lo, sample.hi, ms))
        counts = counting.bin_counts(below, ms, sample.size)
        sample.counted = [counts[a:b] for a, b in pairwise([0, *np.cumsum(ms).tolist()])]
    try:
        yield
    finally:
        sample.counted = ()


def pack_peaks(analysis: Analysis, layout: Layout, axis: Axis) -> payload.Peaks | None:
    if (line := peaks_line(analysis, layout)) is None:
        return None
    hills = hills_of(analysis, layout)
    marks: list[payload.Peak] = []
    for each in () if hills.is_flat else hills.real:
        share = percent(each.share)
        texts = {1: ["peak"], 2: [f"peak: {share}", share]}.get(len(hills.real), [share])
        marks.append({"place": float(axis.place(each.position)), "texts": texts, "is_real": True})
    for each in () if hills.is_flat else hills.doubtful:
        place = float(axis.place(each.position))
        marks.append({"place": place, "texts": ["chance?", "?"], "is_real": False})
    return {"sentence": line, "marks": marks}
