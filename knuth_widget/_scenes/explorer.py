"""Packs an exploration for the browser, inside a byte budget."""

import math
from collections.abc import Iterable
from itertools import count

import numpy as np

from knuth_widget._input.options import MAX_BINS
from knuth_widget._input.scale import Axis
from knuth_widget._results.edges import aligned_bins, fine_bins
from knuth_widget._results.fit import Fit
from knuth_widget._scenes import payload
from knuth_widget._scenes.exploration import Exploration
from knuth_widget._scenes.true_density import true_density
from knuth_widget._stats import posterior
from knuth_widget._stats.analysis import Analysis
from knuth_widget._stats.averaging import averaged_density
from knuth_widget._stats.bins import Bins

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
    report, axis = analysis.report, axis_of(analysis)
    fits = _fits(exploration, seed)
    reach = reach_of(analysis)
    aligned = aligned_bins(analysis, seed) if report.grid_shows else None
    fixed = len(fits) * 4 * (reach + 2 * TRACE_POINTS) + (
        12 * len(aligned.counts) if aligned else 0
    )
    ms = _held_bins(fits, bins, reach, budget - fixed)
    codes = [exploration.call("fit"), exploration.call("fit", dither=True, seed=seed)]
    variants = [
        _variant(fit, axis, reach, ms, code) for fit, code in zip(fits, codes, strict=False)
    ]
    fine = fine_bins(analysis, int(np.clip(FINER_BY * fits[-1].best, *FINE_BINS)))
    fine_density = fine.counts / (analysis.sample.n * fine.width)
    lo, hi = analysis.sample.lo, analysis.sample.hi
    return {
        "revision": next(revisions),
        "name": analysis.name,
        "summary": exploration.summary(),
        "copy_note": exploration.copy_note,
        "axis": {"label": axis.label(analysis.name), "is_date": axis.is_date},
        "density_label": axis.density_label,
        "grid_bins": analysis.grid_bins,
        "limit": report.diagnosis.asymptote if report.diagnosis.rounded else None,
        "round_steps": _round_steps(exploration),
        "raw": variants[0],
        "dithered": variants[1] if len(variants) > 1 else None,
        "aligned": None if aligned is None else _tables([aligned], analysis, axis),
        "aligned_code": exploration.call("knuth_bins", **({"seed": seed} if seed else {})),
        "fine": _trace(axis, fine.lo, fine.hi, fine_density),
        "pdf": None
        if exploration.pdf is None
        else _trace(axis, lo, hi, true_density(exploration.pdf, analysis.scale, lo, hi)),
        "findings": [
            payload.note(each, [[axis.place(a), axis.place(b)] for a, b in each.places])
            for each in report.observations
        ],
        "undo": exploration.remedies[-1].label if exploration.remedies else None,
    }


def pack_extra(exploration: Exploration, seed: int, bins: int, revision: int) -> payload.Extra:
    analysis = exploration.analysis
    tables = [
        _tables([fit._bins(bins)], analysis, axis_of(analysis)) for fit in _fits(exploration, seed)
    ]
    dithered = tables[1] if len(tables) > 1 else None
    return {"revision": revision, "raw": tables[0], "dithered": dithered}


def axis_of(analysis: Analysis) -> Axis:
    return analysis.scale.axis(analysis.sample.lo, analysis.sample.hi)


def _fits(exploration: Exploration, seed: int) -> list[Fit]:
    """The raw fit, and the dithered one if there is a grid."""
    return list(dict.fromkeys([exploration.fit(None), exploration.fit(seed)]))


def reach_of(analysis: Analysis) -> int:
    """Where the slider and the curve end."""
    steps, max_bins = analysis.grid_bins, analysis.dithered_max_bins
    if steps is not None and 2 * steps <= LONGEST_EXTENSION:
        max_bins = max(max_bins, min(PAST_THE_STEP * steps, LONGEST_EXTENSION))
    return min(max(max_bins, SHORTEST_SLIDER), MAX_BINS)


def _held_bins(fits: list[Fit], bins: int | None, reach: int, budget: int) -> list[int]:
    """The optima first, then every small M, then the rules and a ladder up to the slider's end."""
    per_bin = 8 + (2 if fits[0].n < 2**16 else 4 if fits[0].n < 2**32 else 8)
    held = {fit.best for fit in fits} | ({bins} if bins else set())
    spent = sum(m * per_bin + TABLE_OVERHEAD for m in held) * len(fits)

    def take(ms: Iterable[int], allowance: float) -> None:
        nonlocal spent
        for m in ms:
            cost = 0 if m in held else (m * per_bin + TABLE_OVERHEAD) * len(fits)
            if spent + cost > allowance:
                return
            held.add(m)
            spent += cost

    take(range(1, reach + 1), budget * (1 - LADDER_SHARE))
    take(sorted(m for fit in fits for m in fit.rules.values()), budget)
    rungs = math.ceil(math.log(reach, LADDER_RATIO))
    take((round(reach / LADDER_RATIO**k) for k in range(rungs - 1, -1, -1)), budget)
    take(range(1, reach + 1), budget)
    return sorted(held)


def _variant(fit: Fit, axis: Axis, reach: int, ms: list[int], code: str) -> payload.Variant:
    sample, peak = fit._curve.sample, float(fit.log_posterior[fit.best - 1])
    counts = np.split(sample.counts(np.array(ms)), np.cumsum(ms)[:-1])
    places = np.linspace(sample.lo, sample.hi, TRACE_POINTS)
    return {
        "best": fit.best,
        "max_bins": fit.max_bins,
        "peak": peak,
        "curve": payload.floats(fit._curve.up_to(reach) - peak),
        "rules": [
            {"name": RULE_NAMES.get(name, name.title()), "bins": m} for name, m in fit.rules.items()
        ],
        "averaged": _trace(
            axis, sample.lo, sample.hi, *averaged_density(sample, fit.probability, places)
        ),
        "tables": _tables(
            [Bins(sample.lo, sample.hi, each) for each in counts], fit._analysis, axis
        ),
        "code": code,
    }


def _tables(each_m: list[Bins], analysis: Analysis, axis: Axis) -> payload.Tables:
    heights = [bins.heights() for bins in each_m]
    parts = [posterior.fit_and_penalty(bins.counts) for bins in each_m]
    return {
        "lo": axis.place(each_m[0].lo),
        "hi": axis.place(each_m[0].hi),
        "bins": [len(bins.counts) for bins in each_m],
        "width": [analysis.scale.describe_length(bins.width, 3) for bins in each_m],
        "log_posterior": [round(gain - penalty, 4) for gain, penalty in parts],
        "gain": [round(gain, 2) for gain, _ in parts],
        "penalty": [round(penalty, 2) for _, penalty in parts],
        "to_count": [
            float(f"{analysis.sample.n * bins.width / axis.density(1):.7g}") for bins in each_m
        ],
        "counts": payload.counts(np.concatenate([bins.counts for bins in each_m])),
        "density": payload.floats(axis.density(np.concatenate([mean for mean, _ in heights]))),
        "std": payload.floats(axis.density(np.concatenate([std for _, std in heights]))),
    }


def _trace(
    axis: Axis, lo: float, hi: float, density: np.ndarray, std: np.ndarray | None = None
) -> payload.Trace:
    return {
        "lo": axis.place(lo),
        "hi": axis.place(hi),
        "density": payload.floats(axis.density(density)),
        "std": None if std is None else payload.floats(axis.density(std)),
    }


def _round_steps(exploration: Exploration) -> list[float]:
    """Round steps that cut the range into about 12 to 150, for data whose own grid is finer."""
    analysis, current = exploration.analysis, exploration.round_to
    can_round = exploration.offers_rounding and analysis.scale.is_identity
    if not can_round or (analysis.report.grid_shows and current is None):
        return []
    span = analysis.sample.hi - analysis.sample.lo
    power = math.floor(math.log10(span))
    steps = {float(f"{lead}e{each}") for each in range(power - 3, power + 1) for lead in (1, 2, 5)}
    finest = 0.0 if analysis.grid is None or current else analysis.grid.step
    offered = {step for step in steps if 12 <= span / step <= 150 and step > finest}
    return sorted((set() if analysis.is_constant else offered) | ({current} if current else set()))
