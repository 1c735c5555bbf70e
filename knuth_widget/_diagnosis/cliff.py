"""A sudden step in how common values are, as where they bunch on one side of a threshold."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.naming import roughly
from knuth_widget._diagnosis.repeats import MOST_FAULTS, Repeats
from knuth_widget._input.ruler import Ruler
from knuth_widget._wording import listing

# All but this share of the values at each end are counted into about this many cells.
TRIM, CELLS = 0.002, 512
# A place is judged by this many windows on each side, which are 1, 2, 4 ... cells wide.
WINDOWS = 4
# Standard deviations. Some thousands of places and widths are tried, and they overlap.
MIN_SIGMAS = 5.0
# One side must be this many times as dense as the other, and its sparsest window this many times
# the other's densest.
MIN_RATIO, MIN_APART = 2.4, 1.25
# The difference, as a share of all values, from which a step matters.
LEAST_SHARE = 0.02
# A step must explain the values better than a steep slope does, by this log likelihood.
SHARPER_BY = 3.0
# The median size of a standard Gaussian.
MEDIAN_SIGMAS = 0.6745
MOST_JUDGED = 12

_PLACES = np.arange(2 * WINDOWS) - (WINDOWS - 0.5)
# The step in the windows' square roots, less the part that a steady slope would make. The root of
# a count has a standard deviation of ½, so with this length the result is in standard deviations.
_STEP = np.sign(_PLACES) - _PLACES * np.abs(_PLACES).sum() / np.square(_PLACES).sum()
_STEP *= 2 / np.linalg.norm(_STEP)


@dataclass(frozen=True)
class Cliff:
    # The distinct value just above it.
    position: int
    # Of a window.
    width: float
    is_rise: bool


def check_cliffs(repeats: Repeats, ruler: Ruler) -> Observation | None:
    cliffs = _find(repeats)
    if not cliffs:
        return None
    values = repeats.values
    texts, places, moved = [], [], 0
    for cliff in cliffs:
        i, width = cliff.position, cliff.width
        middle = (values[i - 1] + values[i]) / 2
        first, last = values.searchsorted([middle - width, middle + width]).tolist()
        first, last = min(first, i - 1), max(last, i + 1)
        under, over = np.diff(repeats.before(np.array([first, i, last]))).tolist()
        below, at = (roughly(ruler, float(z), width / 10) for z in values[i - 1 : i + 1])
        if repeats.is_exact and width < 1.5 * repeats.step and last - first == 2:
            texts.append(f"from {under:,} at {below} to {over:,} at {at}")
        else:
            length = ruler.describe_length(width, 2 if repeats.grid is None else 4)
            texts.append(
                f"from {under:,} in the {length} before {at} to {over:,} in the {length} from there"
            )
        dense = (i, last - 1) if cliff.is_rise else (first, i - 1)
        places.append(repeats.stretch(float(values[dense[0]]), float(values[dense[1]])))
        moved += abs(over - under)
    more = len(texts) - MOST_FAULTS
    others = listing(
        texts[1:MOST_FAULTS] + [f"in {more} more place{'s' * (more > 1)}"] * (more > 0)
    )
    return Observation(
        "cliff",
        "warning",
        f"The number of values {'jumps' if cliffs[0].is_rise else 'drops'} {texts[0]}. "
        + (f"It also steps {others}. " if others else "")
        + "Check whether a threshold decides what is recorded.",
        tuple(places),
        extent=min(moved / repeats.n, 0.99),
    )


def _find(repeats: Repeats) -> list[Cliff]:
    """The clearest first."""
    low, high = repeats.quantile(TRIM), repeats.quantile(1 - TRIM)
    cell, start = (high - low) / CELLS, low
    if repeats.grid is not None:
        cell = repeats.step * max(1, math.ceil(cell / repeats.step))
        start = (
            repeats.grid.anchor
            + (round((low - repeats.grid.anchor) / repeats.step) - 0.5) * repeats.step
        )
    if not cell:
        return []
    edges = start + cell * np.arange(int((high - start) / cell + 0.6) + 1)
    before = repeats.before(repeats.values.searchsorted(edges)).astype(np.float64)
    found = []
    for width in (2**power for power in range(CELLS.bit_length())):
        if 2 * WINDOWS * width < len(edges):
            found += _steps(before, width, repeats.n)
    cliffs: dict[int, Cliff] = {}
    judged = 0
    for _, at, width, is_rise in sorted(found, reverse=True):
        if any(
            abs(at - other) <= WINDOWS * max(width, each.width / cell) / 2
            for other, each in cliffs.items()
        ):
            continue
        if (judged := judged + 1) > MOST_JUDGED:
            break
        position = _sharp_step(repeats, float(edges[at]), width * cell)
        if position is not None:
            finest = min(w for _, place, w, _ in found if abs(place - at) <= w <= width)
            cliffs[at] = Cliff(position, finest * cell, is_rise)
    return list(cliffs.values())


def _steps(before: Floats, width: int, n: int) -> list[tuple[float, int, int, bool]]:
    """The standard deviations, edge, width and way of each step seen in windows so many cells wide.

    `before` is the count below each edge.
    """
    counts = before[width:] - before[:-width]
    size = len(counts) - (2 * WINDOWS - 1) * width
    roots = np.sqrt(counts + 3 / 8)
    sigmas = sum(weight * roots[k * width :][:size] for k, weight in enumerate(_STEP.tolist()))
    assert isinstance(sigmas, np.ndarray)
    if np.abs(sigmas).max() < MIN_SIGMAS:
        return []
    windows = np.stack([counts[k * width :][:size] for k in range(2 * WINDOWS)])
    is_rise = sigmas > 0
    dense = np.where(is_rise, windows[WINDOWS:], windows[:WINDOWS])
    sparse = np.where(is_rise, windows[:WINDOWS], windows[WINDOWS:])
    many, few, sigmas = dense.sum(axis=0), sparse.sum(axis=0), np.abs(sigmas)
    # Where counts are lumpy, steps of some size are everywhere, and a cliff must stand out.
    usual = (
        float(np.median(sigmas[many + few >= LEAST_SHARE * n])) / MEDIAN_SIGMAS
        if width * 8 * WINDOWS < len(before) and (many + few).max() >= LEAST_SHARE * n
        else 1
    )
    passes = (
        (sigmas >= MIN_SIGMAS * max(1, usual))
        & (many >= MIN_RATIO * few)
        & (dense.min(axis=0) >= MIN_APART * sparse.max(axis=0))
        & (many - few >= LEAST_SHARE * n)
        # With nothing on one side it is the edge of a gap, or of a group.
        & (sparse.min(axis=0) > 0)
    )
    found = []
    for _ in range(MOST_JUDGED):
        if not passes.any():
            break
        at = int((sigmas * passes).argmax())
        passes[max(0, at - 2 * width) : at + 2 * width + 1] = False
        found.append((float(sigmas[at]), at + WINDOWS * width, width, bool(is_rise[at])))
    return found


def _sharp_step(repeats: Repeats, place: float, width: float) -> int | None:
    """The distinct value just above a step near `place`, unless a slope or lumps explain it."""
    values, step = repeats.values, repeats.step
    # The windows beside the step, and those beside them, are counted again in finer cells.
    cell = max(step * round(width / 16 / step), step) if step else width / 16
    half = round(WINDOWS * width / cell)
    edges = place + cell * np.arange(-half, half + 1)
    counts = np.diff(repeats.before(values.searchsorted(edges))).astype(np.float64)
    reach = max(1, half // WINDOWS)
    cuts = np.arange(half - reach + 1, half + reach)
    totals = np.cumsum(counts)[cuts - 1]
    left, right = totals / cuts, (counts.sum() - totals) / (len(counts) - cuts)
    cut = int(cuts[(xlogy(totals, left) + xlogy(counts.sum() - totals, right)).argmax()])
    # Lumps make every count less sure, which shows in how neighbouring cells differ.
    sides = [np.diff(np.sqrt(side + 3 / 8), 2) for side in (counts[:cut], counts[cut:])]
    dense = sides[int(counts[cut:].mean() > counts[:cut].mean())]
    noise = max(1.0, float(np.square(dense).mean()) / 1.5, repeats.clump if half > WINDOWS else 1)
    middles = np.arange(len(counts)) + 0.5
    sharp = _fit(counts, np.sign(middles - cut))
    slopes = (
        _fit(counts, np.tanh((middles - cut - shift * reach) / (spread * reach)))
        for spread in (0.5, 1, 2)
        for shift in (-0.5, -0.25, 0, 0.25, 0.5)
    )
    if sharp - max(slopes) < SHARPER_BY * noise:
        return None
    first, last = values.searchsorted(edges[[cut - 1, cut + 1]]).tolist()
    if last - first < 2:
        return min(max(int(values.searchsorted(edges[cut])), 1), len(values) - 1)
    # Within those two cells, the step is where the count strays furthest from a line between the
    # rates of the two sides.
    rate = (counts[:cut].mean() + counts[cut:].mean()) / 2 / cell
    inside = np.arange(max(first, 1), min(last + 1, len(values)))
    surplus = repeats.before(inside) - rate * (values[inside] - place)
    return int(
        inside[surplus.argmin() if counts[cut:].mean() > counts[:cut].mean() else surplus.argmax()]
    )


def _fit(counts: Floats, shape: Floats) -> float:
    """The log likelihood of a step of this shape, with a slope of its own on each side."""
    places = np.linspace(-1, 1, len(counts))
    basis = np.column_stack([np.ones(len(counts)), shape, places, shape * places])
    roots = np.sqrt(counts + 3 / 8)
    residuals = roots - basis @ np.linalg.lstsq(basis, roots, rcond=None)[0]
    return -2 * float(residuals @ residuals)
