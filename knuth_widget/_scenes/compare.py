"""Packs a comparison for the browser, inside a byte budget."""

from collections.abc import Iterator, Sequence

import numpy as np

from knuth_widget._results.verdict import cautions, verdict
from knuth_widget._scenes.budget import held_bins
from knuth_widget._scenes.explorer.exploration import ALIGNED, GIVEN_EDGES, noise_of
from knuth_widget._scenes.explorer.layouts import (
    PRESET_BYTES,
    SHORTEST_SLIDER,
    density_label,
    pack_search,
    switches,
)
from knuth_widget._scenes.explorer.scene import layouts_of, pack_subject
from knuth_widget._scenes.grouping import Grouping
from knuth_widget._scenes.histograms import Batch, axis_of, pack_marked
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._scenes.payload.compare import GroupLayout, GroupScene
from knuth_widget._scenes.payload.parts import pack_counts, pack_finding
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.choices.layout import log_offer
from knuth_widget._stats.groups.analysis import GroupAnalysis, JointSearch

# With the bundle and the largest extra histogram, this keeps a widget's state under 1 MB, even
# once it is saved as base64.
BUDGET = 400_000
# The layout that is asked for gets this many times the bytes of each other one.
FAVOUR = 3


def pack_scene(
    grouping: Grouping, seed: int, bins: int | None = None, budget: int = BUDGET
) -> GroupScene:
    """`bins` is an M to include besides the usual ones."""
    analysis, pooled = grouping.joint, grouping.analysis
    found = {layout: grouping.searches(seed, layout) for layout in layouts_of(pooled)}
    presets = {layout: list(_presets(grouping, each, seed)) for layout, each in found.items()}
    held_bars = sum(it["table"]["bins"][0] for each in presets.values() for it in each)
    budget -= held_bars * PRESET_BYTES * len(analysis.keys)
    claims = {
        search: FAVOUR if layout == grouping.layout else 1
        for layout, searches in found.items()
        for search in searches
    }
    packed: dict[JointSearch, payload.Search] = {}
    # Those with few bins go first, and leave what they do not need to the others.
    for search in sorted(claims, key=lambda each: each.max_bins):
        allowed = budget * claims[search] / sum(claims[s] for s in claims if s not in packed)
        also = [bins] if bins and search.layout == grouping.layout else []
        held, spent = _held(analysis, search, also, allowed)
        code = grouping.call(search.layout, "compare", **noise_of(search, seed)).removesuffix(")")
        tables = pack_tables(analysis, search, held)
        packed[search] = pack_search(search, _reach(search), tables, code)
        budget -= spent
    layouts: list[GroupLayout] = [
        {
            **switches(layout),
            "density_label": density_label(axis_of(pooled), raw.curve.span),
            "presets": presets[layout],
            "raw": packed[raw],
            "dithered": packed[noisy[0]] if noisy else None,
        }
        for layout, (raw, *noisy) in found.items()
    ]
    said, far = verdict(analysis), grouping.far_values()
    return {
        **layouts[0],
        # A log axis would make room for far values too, but would bend the shape of all the others.
        **pack_subject(grouping, analysis.samples.each, None if far else log_offer(pooled)),
        "others": layouts[1:],
        "verdict": {"headline": said.headline, "detail": said.detail, "is_strong": said.is_strong},
        "sizes": [each.n for each in analysis.samples.each],
        "most_bins": analysis.most_bins,
        "far": None if far is None else pack_finding(far, []),
        "notes": cautions(analysis),
    }


def pack_tables(
    analysis: GroupAnalysis, search: JointSearch, held: Sequence[int] | Bins
) -> payload.Histograms:
    """The search's histograms for these M, or one on bins that are not its own."""
    if isinstance(held, Bins):
        batch, (_, counts, samples) = Batch.of(held), analysis.counted(search, held)
    else:
        ms, samples = np.array(held), search.curve.samples
        lefts, counts = search.curve.end_to_end(ms)
        batch = Batch(search.curve.span, ms, lefts, search.layout.variable)
    series = list(zip(analysis.names, counts, samples.each, strict=True))
    packed = pack_marked(analysis.pooled, batch, series, search.is_dithered)
    standing = analysis.standing(None if batch.bins else search, counts, batch.ms)
    for each, own in zip(packed["series"], standing, strict=True):
        each["standing"] = own.tobytes()
    return packed


def _presets(
    grouping: Grouping, searches: list[JointSearch], seed: int
) -> Iterator[payload.Preset]:
    for key, search in [(ALIGNED, searches[0]), *((GIVEN_EDGES, each) for each in searches)]:
        if bins := grouping.preset_bins(key, search.layout, seed):
            more = noise_of(search, seed) | ({"seed": seed} if seed else {})
            more |= {"bins": key} if key == ALIGNED else {"edges": grouping.edges}
            yield {
                "key": key,
                "is_dithered": search.is_dithered,
                "nats": None,
                "table": pack_tables(grouping.joint, search, bins),
                "code": grouping.call(search.layout, "compare", **more),
            }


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
