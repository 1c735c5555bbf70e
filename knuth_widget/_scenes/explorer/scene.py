"""Packs an exploration for the browser, inside a byte budget, and says where it opens."""

import math
from contextlib import ExitStack
from itertools import count, product

import numpy as np

from knuth_widget._diagnosis.diagnose import diagnose
from knuth_widget._input.options import DEFAULT_LIMIT
from knuth_widget._input.rulers.ruler import Axis
from knuth_widget._results.figures.notes import about_tower
from knuth_widget._scenes.budget import BUDGET
from knuth_widget._scenes.explorer.exploration import Exploration
from knuth_widget._scenes.explorer.layouts import (
    ALIGNED,
    axis_of,
    counted_ahead,
    pack_layout,
    pack_tables,
    searches_of,
)
from knuth_widget._scenes.explorer.notes import pack_notes
from knuth_widget._scenes.explorer.selection import close_up
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.choices.layout import SEED, Choice, better_layout, grid_shows
from knuth_widget._stats.choices.levels import has_levels
from knuth_widget._stats.curves.search import PLAIN, Layout
from knuth_widget._wording import percent, plural

OPEN_SHARE = 0.4  # Of the byte budget, for the log axis or variable widths that a scene opens on.
OTHER_SHARE = 0.15  # For each such layout that is not open. Equal, linear bins take the rest.
# More rings than this could not be told apart, so only the commonest excluded values are marked.
MOST_SET_ASIDE = 12

revisions = count(1)
# A guess starts at the first of these numbers of bins that is far from the best, to give no hint.
GUESS_STARTS = (2, 12)
FAR_RATIO = 2.5  # Far is at least this factor either way. Tuned by eye.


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
        is_lazy = views and has_kernel and is_costly and not has_levels(analysis)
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
    levels = level_places(analysis)
    views = views and not levels
    left, widths = budget, widths and not levels

    def pack(layout: Layout, allowed: float) -> payload.PackedLayout:
        nonlocal left
        also = [bins] if bins and layout == exploration.layout else []
        packed, spent = pack_layout(
            exploration, layout, seed=seed, also=also, budget=allowed, has_widths=widths
        )
        left -= spent
        return packed

    wanted = [Layout(*each) for each in product((False, True), repeat=2)] if views else []
    layouts = dict.fromkeys(analysis.possible(it) for it in [*wanted, exploration.layout])
    others = [
        pack(each, budget * (OPEN_SHARE if each == exploration.layout else OTHER_SHARE))
        for each in layouts
        if each != PLAIN
    ]
    near = close_up(analysis)
    return {
        **pack(PLAIN, left),
        "revision": next(revisions),
        "name": analysis.name,
        "summary": exploration.summary(),
        "copy_note": exploration.copy_note,
        "axis": {"label": axis.label(analysis.name), "is_date": axis.is_date},
        "is_weighted": analysis.unweighted is not analysis,
        "grid_bins": analysis.grid_bins,
        "limit": diagnosis.asymptote if diagnosis.rounded else None,
        "round_steps": _round_steps(exploration),
        "others": others,
        "on_request": [],
        "chosen": pack_advice(exploration.choice) if exploration.is_auto else None,
        "offer": pack_advice(_offer(analysis)) if views else None,
        "levels": levels,
        "opens_aligned": bool(
            levels or analysis.period or (exploration.is_auto and analysis.shape)
        ),
        "set_aside": _set_aside(analysis, axis),
        "towers": _towers(analysis, axis),
        "findings": pack_notes(exploration),
        "close_up": None if near is None else {"bins": near.bins, "scene": None},
        "pdf_name": "true density" if exploration.is_simulated else "model",
        "pdf_code": exploration.origin.pdf,
        "undo": exploration.undoable,
        "way_back": exploration.way_back,
        "imports": "",
    }


def pack_extra(exploration: Exploration, seed: int, bins: int, revision: int) -> payload.Extra:
    analysis, layout = exploration.analysis, exploration.layout
    tables = [pack_tables(analysis, each, [bins]) for each in searches_of(analysis, seed, layout)]
    return {
        "revision": revision,
        "log": layout.log,
        "variable": layout.variable,
        "raw": tables[0],
        "dithered": tables[1] if len(tables) > 1 else None,
    }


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


def pack_advice(choice: Choice | None) -> payload.Advice | None:
    if choice is None:
        return None
    return {"log": choice.layout.log, "variable": choice.layout.variable, "message": choice.reason}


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


def _towers(analysis: Analysis, axis: Axis) -> list[payload.Tower]:
    half = 0 if analysis.grid is None else analysis.grid.step / 2
    return [
        {
            "place": float(axis.place(value)),
            "reach": float(axis.place(value + half) - axis.place(value)),
            "rows": rows,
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


def layout_in(scene: payload.Scene, layout: Layout) -> payload.PackedLayout | None:
    layouts: list[payload.PackedLayout] = [scene, *scene["others"]]
    return next((each for each in layouts if (each["log"], each["variable"]) == layout), None)


def opening(
    scene: payload.Scene, layout: Layout, *, dither: bool, guess: bool, aligned: bool = False
) -> tuple[int, str | None]:
    """The number of bins and the key of a preset: the best, unless the scene opens aligned.

    `aligned` asks for the aligned bins, even while Dither is on.
    """
    packed = layout_in(scene, layout) or scene
    best = ((dither and packed["dithered"]) or packed["raw"])["best"]
    if guess:
        apart = (m for m in GUESS_STARTS if max(m / best, best / m) >= FAR_RATIO)
        return next(apart, GUESS_STARTS[-1]), None
    is_unasked = scene["opens_aligned"] and not (dither and scene["dithered"])
    for preset in packed["presets"] if aligned or is_unasked else []:
        if preset["key"] == ALIGNED:
            return preset["table"]["bins"][0], ALIGNED
    return best, None
