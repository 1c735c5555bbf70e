"""Packs an exploration for the browser, inside a byte budget."""

import math
from collections.abc import Iterable
from itertools import count

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.diagnose import diagnose, grid_shows, observe
from knuth_widget._input.options import MAX_BINS
from knuth_widget._input.ruler import Axis
from knuth_widget._scenes.exploration import Exploration
from knuth_widget._scenes.histograms import pack_histograms
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._scenes.payload.parts import pack_finding, pack_floats
from knuth_widget._scenes.true_density import true_density
from knuth_widget._stats.alignment import aligned_bins, fine_bins
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.averaging import averaged_density
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.search import Search

# With the bundle and the largest extra table, this keeps a widget's state under 1 MB.
BUDGET = 500_000
# A page has no kernel to ask, so it carries more bin tables than a widget does.
PAGE_BUDGET = 2_000_000
# A table's numbers in JSON, beside its buffers.
TABLE_OVERHEAD = 70
# Past the bins that are all sent, one in every few percent goes too, for pages with no kernel.
LADDER_SHARE, LADDER_RATIO = 0.15, 1.25
# The slider runs to this many times V/Δx, where the picket fence is plain to see ...
PAST_THE_STEP = 3
# ... unless that would crowd the useful choices into its first few pixels.
LONGEST_EXTENSION = 1000
SHORTEST_SLIDER = 12
# The faint histogram has this many times the best bins, within what a plot can show.
FINER_BY, FINE_BINS = 6, (48, 300)
TRACE_POINTS = 400
RULE_NAMES = {"freedman_diaconis": "Freedman-Diaconis"}

revisions = count(1)


def pack_scene(
    exploration: Exploration, seed: int, bins: int | None = None, budget: int = BUDGET
) -> payload.Scene:
    """`bins` is an M to include besides the usual ones."""
    analysis = exploration.analysis
    diagnosis, axis = diagnose(analysis), axis_of(analysis)
    searches = _searches(analysis, seed)
    reach = reach_of(analysis)
    aligned = aligned_bins(analysis, seed) if grid_shows(analysis) else None
    fixed = len(searches) * 4 * (reach + 2 * TRACE_POINTS) + (12 * len(aligned) if aligned else 0)
    ms = _held_bins(analysis, searches, bins, reach, budget - fixed)
    codes = [exploration.call("fit"), exploration.call("fit", dither=True, seed=seed)]
    variants = [
        _variant(analysis, search, axis, reach, ms, code)
        for search, code in zip(searches, codes, strict=False)
    ]
    fine = fine_bins(analysis, int(np.clip(FINER_BY * searches[-1].best, *FINE_BINS)))
    lo, hi = analysis.sample.lo, analysis.sample.hi
    return {
        "revision": next(revisions),
        "name": analysis.name,
        "summary": exploration.summary(),
        "copy_note": exploration.copy_note,
        "axis": {"label": axis.label(analysis.name), "is_date": axis.is_date},
        "density_label": axis.density_label,
        "grid_bins": analysis.grid_bins,
        "limit": diagnosis.asymptote if diagnosis.rounded else None,
        "round_steps": _round_steps(exploration),
        "raw": variants[0],
        "dithered": variants[1] if len(variants) > 1 else None,
        "aligned": None
        if aligned is None
        else _tables([(aligned, analysis.sample.count(aligned))], analysis, axis),
        "aligned_code": exploration.call("knuth_bins", **({"seed": seed} if seed else {})),
        "fine": _tables([(fine, analysis.sample.count(fine))], analysis, axis),
        "pdf": None
        if exploration.pdf is None
        else _trace(axis, lo, hi, true_density(exploration.pdf, analysis.ruler, lo, hi)),
        "findings": [
            pack_finding(each, [[axis.place(a), axis.place(b)] for a, b in each.places])
            for each in observe(analysis)
        ],
        "undo": exploration.remedies[-1].label if exploration.remedies else None,
    }


def pack_extra(exploration: Exploration, seed: int, bins: int, revision: int) -> payload.Extra:
    analysis = exploration.analysis
    tables = [
        _tables([search.curve.histogram(bins)], analysis, axis_of(analysis))
        for search in _searches(analysis, seed)
    ]
    dithered = tables[1] if len(tables) > 1 else None
    return {"revision": revision, "raw": tables[0], "dithered": dithered}


def axis_of(analysis: Analysis) -> Axis:
    return analysis.ruler.axis(analysis.sample.lo, analysis.sample.hi)


def _searches(analysis: Analysis, seed: int) -> list[Search]:
    """The raw search, and the dithered one if there is a grid."""
    return list(dict.fromkeys([analysis.search(), analysis.search(seed)]))


def reach_of(analysis: Analysis) -> int:
    """Where the slider and the curve end."""
    steps, max_bins = analysis.grid_bins, analysis.dithered_max_bins
    if steps is not None and 2 * steps <= LONGEST_EXTENSION:
        max_bins = max(max_bins, min(PAST_THE_STEP * steps, LONGEST_EXTENSION))
    return min(max(max_bins, SHORTEST_SLIDER), MAX_BINS)


def _held_bins(
    analysis: Analysis, searches: list[Search], bins: int | None, reach: int, budget: int
) -> list[int]:
    """The optima first, then every small M, then the rules and a ladder up to the slider's end."""
    per_bin = 8 + (2 if searches[0].sample.n < 2**16 else 4 if searches[0].sample.n < 2**32 else 8)
    held = {search.best for search in searches} | ({bins} if bins else set())
    spent = sum(m * per_bin + TABLE_OVERHEAD for m in held) * len(searches)

    def take(ms: Iterable[int], allowance: float) -> None:
        nonlocal spent
        for m in ms:
            cost = 0 if m in held else (m * per_bin + TABLE_OVERHEAD) * len(searches)
            if spent + cost > allowance:
                return
            held.add(m)
            spent += cost

    take(range(1, reach + 1), budget * (1 - LADDER_SHARE))
    take(sorted(m for search in searches for m in analysis.rules(search).values()), budget)
    rungs = math.ceil(math.log(reach, LADDER_RATIO))
    take((round(reach / LADDER_RATIO**k) for k in range(rungs - 1, -1, -1)), budget)
    take(range(1, reach + 1), budget)
    return sorted(held)


def _variant(
    analysis: Analysis, search: Search, axis: Axis, reach: int, ms: list[int], code: str
) -> payload.Variant:
    sample, peak = search.sample, float(search.log_posterior[search.best - 1])
    places = np.linspace(sample.lo, sample.hi, TRACE_POINTS)
    return {
        "best": search.best,
        "max_bins": search.max_bins,
        "peak": peak,
        "curve": pack_floats(search.curve.up_to(reach) - peak),
        "rules": [
            {"name": RULE_NAMES.get(name, name.title()), "bins": m}
            for name, m in analysis.rules(search).items()
        ],
        "averaged": _trace(axis, sample.lo, sample.hi, *averaged_density(search, places)),
        "tables": _tables(search.curve.histograms(ms), analysis, axis),
        "code": code,
    }


def _tables(
    histograms: list[tuple[Bins, Ints]], analysis: Analysis, axis: Axis
) -> payload.Histograms:
    counts = np.concatenate([counts for _, counts in histograms])
    return pack_histograms([bins for bins, _ in histograms], [("", counts)], analysis.ruler, axis)


def _trace(
    axis: Axis, lo: float, hi: float, density: np.ndarray, std: np.ndarray | None = None
) -> payload.Trace:
    return {
        "lo": axis.place(lo),
        "hi": axis.place(hi),
        "density": pack_floats(axis.density(density)),
        "std": None if std is None else pack_floats(axis.density(std)),
    }


def _round_steps(exploration: Exploration) -> list[float]:
    """Round steps that cut the range into about 12 to 150, for data whose own grid is finer."""
    analysis, current = exploration.analysis, exploration.round_to
    can_round = exploration.offers_rounding and analysis.ruler.is_identity
    if not can_round or (grid_shows(analysis) and current is None):
        return []
    span = analysis.sample.hi - analysis.sample.lo
    power = math.floor(math.log10(span))
    steps = {float(f"{lead}e{each}") for each in range(power - 3, power + 1) for lead in (1, 2, 5)}
    finest = 0.0 if analysis.grid is None or current else analysis.grid.step
    offered = {step for step in steps if 12 <= span / step <= 150 and step > finest}
    return sorted((set() if analysis.is_constant else offered) | ({current} if current else set()))
