"""Packs a comparison for the browser, inside a byte budget."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from knuth_widget._results.verdict import cautions, verdict
from knuth_widget._scenes.budget import held_bins
from knuth_widget._scenes.explorer.layouts import (
    ALIGNED,
    PRESET_BYTES,
    SHORTEST_SLIDER,
    axis_of,
    density_label,
    with_artefacts,
    with_dues,
)
from knuth_widget._scenes.explorer.scene import level_places, pack_advice, revisions
from knuth_widget._scenes.grouping import GIVEN_EDGES, Grouping
from knuth_widget._scenes.histograms import Batch, pack_histograms
from knuth_widget._scenes.payload import compare as payload
from knuth_widget._scenes.payload.parts import pack_counts, pack_finding, pack_floats
from knuth_widget._stats.artefacts import bar_dues
from knuth_widget._stats.choices.layout import log_offer
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import Layout
from knuth_widget._stats.groups.analysis import GroupAnalysis, JointSearch

# With the bundle and the largest extra histogram, this keeps a widget's state under 1 MB, even
# once it is saved as base64.
BUDGET = 400_000
# The layout that is asked for gets this many times the bytes of each other one.
FAVOUR = 3


def pack_scene(
    grouping: Grouping, seed: int, bins: int | None = None, budget: int = BUDGET
) -> payload.GroupScene:
    """`bins` is an M to include besides the usual ones."""
    comparison, analysis, pooled = grouping.comparison, grouping.joint, grouping.analysis
    possible = (Layout(*each) for each in product((False, True), repeat=2))
    wanted = dict.fromkeys(pooled.possible(each) for each in possible)
    found = {
        layout: list(dict.fromkeys([analysis.search(None, layout), analysis.search(seed, layout)]))
        for layout in wanted
    }
    presets = {layout: _presets(grouping, each, seed) for layout, each in found.items()}
    held_bars = sum(it["table"]["bins"][0] for each in presets.values() for it in each)
    budget -= held_bars * PRESET_BYTES * len(analysis.keys)
    claims = {
        search: FAVOUR if layout == comparison.layout else 1
        for layout, searches in found.items()
        for search in searches
    }
    variants: dict[JointSearch, payload.GroupVariant] = {}
    # Those with few bins go first, and leave what they do not need to the others.
    for search in sorted(claims, key=lambda each: each.max_bins):
        allowed = budget * claims[search] / sum(claims[s] for s in claims if s not in variants)
        also = [bins] if bins and search.layout == comparison.layout else []
        held, spent = _held(analysis, search, also, allowed)
        noise = {"dither": True, "seed": seed} if search.is_dithered else {}
        code = grouping.call(search.layout, "compare", **noise).removesuffix(")")
        variants[search] = _variant(analysis, search, held, code)
        budget -= spent
    axis, said, far = axis_of(pooled), verdict(analysis), grouping.far_values()
    return {
        "revision": next(revisions),
        "name": comparison.name,
        "summary": comparison.summary(),
        "verdict": {"headline": said.headline, "detail": said.detail, "is_strong": said.is_strong},
        "axis": {"label": axis.label(pooled.name), "is_date": axis.is_date},
        "is_weighted": analysis.is_weighted,
        "sizes": [each.n for each in analysis.samples.each],
        "grid_bins": pooled.grid_bins,
        "levels": level_places(pooled),
        "most_bins": analysis.most_bins,
        "layouts": [
            {
                "log": layout.log,
                "variable": layout.variable,
                "density_label": density_label(axis, raw.curve.span),
                "presets": presets[layout],
                "raw": variants[raw],
                "dithered": variants[noisy[0]] if noisy else None,
            }
            for layout, (raw, *noisy) in found.items()
        ],
        "chosen": pack_advice(grouping.choice if grouping.is_auto else None),
        # A log axis would make room for far values too, but would bend the shape of all the others.
        "offer": pack_advice(None if far else log_offer(pooled)),
        "far": far and pack_finding(far, []),
        "undo": grouping.undoable,
        "notes": cautions(analysis),
        "imports": "",
    }


def layout_in(scene: payload.GroupScene, layout: Layout) -> payload.GroupLayout:
    return next(it for it in scene["layouts"] if (it["log"], it["variable"]) == layout)


def pack_extra(
    analysis: GroupAnalysis, search: JointSearch, bins: int, revision: int
) -> payload.GroupExtra:
    return {
        "revision": revision,
        "log": search.layout.log,
        "variable": search.layout.variable,
        "is_dithered": search.is_dithered,
        "tables": _tables(analysis, search, [bins]),
    }


def _presets(
    grouping: Grouping, searches: list[JointSearch], seed: int
) -> list[payload.GroupPreset]:
    analysis, pooled, layout = grouping.joint, grouping.analysis, searches[0].layout
    presets: list[payload.GroupPreset] = []
    for key in (ALIGNED, GIVEN_EDGES):
        if (bins := grouping.preset_bins(key, layout, seed)) is None:
            continue
        # Only given edges count the dithered copy.
        for search in searches if key == GIVEN_EDGES else searches[:1]:
            _, counts, samples = analysis.counted(search, bins)
            series = list(zip(analysis.names, counts, samples.each, strict=True))
            table = pack_histograms(Batch.of(bins), series, pooled.ruler, axis_of(pooled))
            table["is_heaped"] = pooled.is_heaped and not bins.is_fair
            if not has_levels(pooled):
                with_dues(
                    table,
                    bar_dues(pooled, bins, counts.sum(axis=0), is_dithered=search.is_dithered),
                )
            more = {"dither": True} if search.is_dithered else {}
            more |= {"seed": seed} if seed else {}
            more |= (
                {"bins": key}
                if key == ALIGNED
                else {"edges": grouping.literal_ends(grouping.edges)}
            )
            standing = analysis.standing(None, counts, np.array([len(bins)]))
            presets.append(
                {
                    "key": key,
                    "is_dithered": search.is_dithered,
                    "table": table,
                    "standing": [each.tobytes() for each in standing],
                    "code": grouping.call(layout, "compare", **more),
                }
            )
    return presets


def _reach(search: JointSearch) -> int:
    """Where the slider and the curve end."""
    return max(search.max_bins, min(SHORTEST_SLIDER, search.curve.span.points))


def _held(
    analysis: GroupAnalysis, search: JointSearch, also: list[int], budget: float
) -> tuple[list[int], int]:
    # A bin's bytes: each group's count, share, error and standing, and its edge and artefact.
    sizes = analysis.samples.sizes
    per_bin = sum(len(pack_counts(np.array([size]))["data"]) + 5 for size in sizes)
    per_bin += 4 if search.curve.is_equal or search.layout.variable else 6
    per_bin += 3 * analysis.pooled.is_heaped
    reach = _reach(search)
    # A best that is too large to hold is fetched like any other M.
    best = [m for m in {search.best, analysis.opening(search)} if m * per_bin <= budget]
    ms, spent = held_bins(
        needed=[1, *best, *also],
        best=search.best,
        rules=[],
        reach=reach,
        per_bin=per_bin,
        budget=budget - 4 * reach,
    )
    return ms, spent + 4 * reach


def _variant(
    analysis: GroupAnalysis, search: JointSearch, held: list[int], code: str
) -> payload.GroupVariant:
    peak = float(search.log_posterior.max())
    return {
        "best": search.best,
        "opening": analysis.opening(search),
        "max_bins": search.max_bins,
        "peak": peak,
        "curve": pack_floats(search.curve.up_to(_reach(search)) - peak),
        "tables": _tables(analysis, search, held),
        "code": code,
    }


def _tables(
    analysis: GroupAnalysis, search: JointSearch, held: Sequence[int]
) -> payload.GroupTables:
    pooled, ms = analysis.pooled, np.array(held)
    lefts, counts = search.curve.end_to_end(ms)
    series = list(zip(analysis.names, counts, search.curve.samples.each, strict=True))
    batch = Batch(search.curve.span, ms, lefts, search.layout.variable)
    packed = pack_histograms(batch, series, pooled.ruler, axis_of(pooled))
    with_artefacts(packed, pooled, batch, counts.sum(axis=0), is_dithered=search.is_dithered)
    standing = analysis.standing(search, counts, ms)
    return {"histograms": packed, "standing": [each.tobytes() for each in standing]}
