"""Packs an exploration for the browser, inside a byte budget, and says where it opens."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import count, product
from typing import Any

import numpy as np

from knuth_widget._diagnosis.diagnose import diagnose
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.figures.notes import about_tower
from knuth_widget._scenes.budget import BUDGET
from knuth_widget._scenes.explorer.exploration import GIVEN_EDGES, Exploration
from knuth_widget._scenes.explorer.layouts import counted_ahead, pack_layout, switches
from knuth_widget._scenes.explorer.notes import pack_notes
from knuth_widget._scenes.explorer.selection import close_up
from knuth_widget._scenes.histograms import axis_of
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import SEED, Choice, better_layout, grid_shows
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._stats.samples.sample import Sample
from knuth_widget._wording import percent, plural

OPEN_SHARE = 0.4  # Of the byte budget, for the log axis or variable widths that a scene opens on.
OTHER_SHARE = 0.15  # For each such layout that is not open. Equal, linear bins take the rest.
# More rings than this could not be told apart, so only the commonest excluded values are marked.
MOST_SET_ASIDE = 12

# A guess starts at the first of these numbers of bins that is far from the best, to give no hint.
GUESS_STARTS = (2, 12)
FAR_RATIO = 2.5  # Far is at least this factor either way. Tuned by eye.

revisions = count(1)


def pack_scene(
    exploration: Exploration,
    seed: int,
    bins: int | None = None,
    budget: int = BUDGET,
    *,
    views: bool = True,
    has_kernel: bool = False,
) -> payload.Scene:
    """`bins` is an M to include besides the usual ones.

    Without `views` it has no layout but the paper's and the exploration's, and no round widths.
    Layouts would cost chunked data many passes, and a long search several times its own time. So
    with a kernel those get them on request.
    """
    analysis = exploration.analysis
    with ExitStack() as stack:
        stack.enter_context(counted_ahead(analysis.sample))
        if seed != SEED:
            # The diagnosis dithers with SEED. Only one dithered copy is kept, so it goes first.
            diagnose(analysis.unweighted)
        if analysis.dither_step(PLAIN) is not None:
            stack.enter_context(counted_ahead(analysis.search(seed).sample))
        is_chunked = analysis.sample.tally is None
        is_costly = is_chunked or (analysis.given_max_bins or 0) > DEFAULT_LIMIT
        views = views and not has_levels(analysis)
        is_lazy = views and has_kernel and is_costly
        widths = views and not (is_lazy and is_chunked)
        scene = _scene(exploration, seed, bins, budget, views=views and not is_lazy, widths=widths)
    if is_lazy:
        has_log = exploration.domain.time != "date" and not analysis.is_wrapped
        scene["on_request"] = ["variable", *["log"] * has_log]
    return scene


def _scene(
    exploration: Exploration, seed: int, bins: int | None, budget: int, *, views: bool, widths: bool
) -> payload.Scene:
    analysis = exploration.analysis
    diagnosis, axis = diagnose(analysis.unweighted), axis_of(analysis)
    left = budget

    def pack(layout: Layout, allowed: float) -> payload.PackedLayout:
        nonlocal left
        also = [bins] if bins and layout == exploration.layout else []
        packed, spent = pack_layout(
            exploration, layout, seed=seed, also=also, budget=allowed, has_widths=widths
        )
        left -= spent
        return packed

    others = [
        pack(each, budget * (OPEN_SHARE if each == exploration.layout else OTHER_SHARE))
        for each in (layouts_of(analysis) if views else [exploration.layout])
        if each != PLAIN
    ]
    near = close_up(analysis)
    return {
        **pack(PLAIN, left),
        **pack_subject(exploration, [analysis.sample], _offer(analysis) if views else None),
        "copy_note": exploration.copy_note,
        "limit": diagnosis.asymptote if diagnosis.rounded else None,
        "round_steps": _round_steps(exploration),
        "others": others,
        "on_request": [],
        "set_aside": _set_aside(analysis, axis),
        "findings": pack_notes(exploration),
        "close_up": None if near is None else {"bins": near.bins, "scene": None},
        "pdf_name": "true density" if exploration.is_simulated else "model",
        "pdf_code": exploration.origin.pdf,
        "way_back": exploration.way_back,
    }


def pack_subject(
    exploration: Exploration, samples: Sequence[Sample], offer: Choice | None
) -> payload.Subject:
    def advice(choice: Choice | None) -> payload.Advice | None:
        return None if choice is None else {**switches(choice.layout), "message": choice.reason}

    analysis, axis = exploration.analysis, axis_of(exploration.analysis)
    return {
        "revision": next(revisions),
        "name": exploration.name,
        "summary": exploration.summary(),
        "axis": {"label": axis.label(analysis.name), "is_date": axis.is_date},
        "is_weighted": analysis.unweighted is not analysis,
        "grid_bins": analysis.grid_bins,
        "levels": level_places(analysis),
        "towers": _towers(analysis, axis, samples),
        "chosen": advice(exploration.choice if exploration.is_auto else None),
        "offer": advice(offer),
        "undo": exploration.undoable,
        "imports": "",
    }


def layouts_of(analysis: Analysis) -> list[Layout]:
    """All that can be had, from the paper's on."""
    each = product((False, True), repeat=2)
    return list(dict.fromkeys(analysis.possible(Layout(*it)) for it in each))


def _offer(analysis: Analysis) -> Choice | None:
    """The diagnosis decides whether the values have a long tail, or only a few that stray."""
    offer = better_layout(analysis)
    has_tail = any(each.code == "long_tail" for each in diagnose(analysis.unweighted).findings)
    return offer if offer is None or has_tail or not offer.layout.log else None


def level_places(analysis: Analysis) -> list[float]:
    """Where the values lie on the axis, if the column is drawn with one bar a level."""
    tally, axis = analysis.sample.tally, axis_of(analysis)
    levels = tally[0].tolist() if tally and has_levels(analysis) else []
    return [float(axis.place(each)) for each in levels]


def _set_aside(analysis: Analysis, axis: Axis) -> list[payload.SetAside]:
    """The commonest first. A share is of the values that are binned or excluded."""
    column, largest = analysis.column, np.finfo(np.float64).max
    total = analysis.sample.n + analysis.dropped.excluded
    found = sorted(
        zip(column.set_aside, column.set_aside_labels, strict=True), key=lambda e: -e[0][1]
    )
    return [
        {
            "place": float(np.clip(axis.place(place), -largest, largest)),
            "label": f"{label} set aside: {plural(times, 'value')} ({percent(times / total)})",
            "brief": f"{label}: {percent(times / total)}",
        }
        for (place, times), label in found[:MOST_SET_ASIDE]
    ]


def _towers(analysis: Analysis, axis: Axis, samples: Sequence[Sample]) -> list[payload.Tower]:
    half = 0 if analysis.grid is None else analysis.grid.step / 2
    return [
        {
            "place": float(axis.place(value)),
            "reach": float(axis.place(value + half) - axis.place(value)),
            "rows": [float(each.at_values(np.array([value]))[0]) for each in samples],
            "label": about_tower(analysis.ruler, value, rows / analysis.sample.size),
        }
        for value, rows in ([] if has_levels(analysis) else analysis.towers)
    ]


def _round_steps(exploration: Exploration) -> list[float]:
    """Round steps that cut the range into about 12 to 150, for data whose own grid is finer."""
    analysis, current = exploration.analysis, exploration.round_to
    can_round = exploration.offers_rounding and analysis.ruler.is_identity
    can_round = can_round and not analysis.is_wrapped
    if not can_round or (grid_shows(analysis.unweighted) and current is None):
        return []
    span = analysis.sample.hi - analysis.sample.lo
    power = math.floor(math.log10(span))
    steps = {float(f"{lead}e{each}") for each in range(power - 3, power + 1) for lead in (1, 2, 5)}
    finest = 0.0 if analysis.grid is None or current else analysis.grid.step
    offered = {step for step in steps if 12 <= span / step <= 150 and step > finest}
    return sorted((set() if analysis.is_constant else offered) | ({current} if current else set()))


def layout_in(scene: Any, layout: Layout) -> Any:
    """The part of a scene, of one column or of groups, that has this layout. It may be None."""
    layouts = [scene, *scene["others"]]
    return next((each for each in layouts if (each["log"], each["variable"]) == layout), None)


def opening(
    exploration: Exploration, scene: Any, seed: int | None, *, guess: bool, asked: str | None = None
) -> tuple[int, dict[str, Any]]:
    """The number of bins to start at, and the preset's part of `_view`. Dither has a `seed`.

    It puts aligned bins aside, unless they are `asked` for.
    """
    best, is_dithered = exploration.opening_bins(seed), seed is not None and bool(scene["dithered"])
    if guess:
        apart = (m for m in GUESS_STARTS if max(m / best, best / m) >= FAR_RATIO)
        return next(apart, GUESS_STARTS[-1]), {"preset": None}
    key = asked or exploration.opening_preset
    for preset in layout_in(scene, exploration.layout)["presets"]:
        if preset["key"] == key and (asked or key == GIVEN_EDGES or not is_dithered):
            over_dither = is_dithered or key == GIVEN_EDGES
            return preset["table"]["bins"][0], {"preset": key, "over_dither": over_dither}
    return best, {"preset": None}
