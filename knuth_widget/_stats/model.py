"""A model's mass in each bin. The model is a SciPy distribution, or a density function."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._input.column import Column
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.bins import Bins
from knuth_widget._stats.transform import Transform
from knuth_widget._wording import number, quote

# A function is integrated over at least this many pieces, so that a narrow line is not missed.
FEWEST_PIECES = 512
# Gauss-Legendre points in a piece, which is exact for polynomials of degree 9.
NODES = 5
# A piece is halved, at most so often, while that changes its mass by this share of the whole.
MOST_HALVINGS = 40
HALVING_TOLERANCE = 1e-9
# With more unsettled pieces than this, the function is noise, and halving would never end.
MOST_PIECES = 2**16
# A density's mass may miss 1 by this much, as with constants of three digits.
MASS_SLACK = 0.02
# Tails are integrated roughly, so a function is refused only if its whole mass is below this.
LEAST_MASS = 0.8
# A model is wrapped over at most this many turns on each side.
MOST_TURNS = 20


@dataclass(frozen=True)
class Window:
    """The stretch of the ruler that values were taken from: `range=`, or else all of it."""

    ruler: Ruler
    lo: float
    hi: float
    period: float | None
    is_whole_turn: bool

    @classmethod
    def of(cls, column: Column, bins: Bins) -> "Window":
        """Bins of rounded values may reach past the range, for the step of the last one in it."""
        chosen, ruler = column.rows.value_filter, column.ruler
        low, high = chosen.bounds
        period = None if chosen.period is None else ruler.length(chosen.period)
        lo, hi = -math.inf if low is None else column.lo, math.inf if high is None else column.hi
        if not (bins.is_given or chosen.is_whole_turn):
            lo, hi = min(lo, bins.lo), max(hi, bins.hi)
        return cls(ruler, lo, hi, period, chosen.is_whole_turn)


def model_shares(model: Any, window: Window, edges: Floats, transform: Transform) -> Floats:
    """The model's probability for each bin, given that a value lies in the window."""
    if hasattr(model, "cdf"):
        masses = partial(_distribution_masses, model, window)
    elif callable(density := getattr(model, "pdf", model)):
        masses = partial(_function_masses, density, window.ruler, transform)
    else:
        raise TypeError(
            "model must be a frozen SciPy distribution, such as scipy.stats.norm(0, 1), or a "
            f"density function, not {quote(model)}."
        )
    if not window.is_whole_turn:
        # The end of the range is in it, and so in the bin that holds it.
        edges = edges.clip(window.lo, np.nextafter(window.hi, np.inf))
    ends = np.array([window.lo, window.hi])
    if window.period is not None:
        shifts = _turns(masses, window.lo, window.period)
        wrapped = [np.sum([masses(each + by) for by in shifts], axis=0) for each in (edges, ends)]
        return _given(wrapped[0], float(wrapped[1].sum()))
    inside = masses(edges)
    _check_mass(float(inside.sum()), "over these bins", least=0)
    if hasattr(model, "cdf"):
        return inside if np.isinf(ends).all() else _given(inside, float(masses(ends)[0]))
    tails = np.array([[ends[0], edges[0]], [edges[-1], max(edges[-1], ends[1])]])
    whole = float(inside.sum()) + sum(float(masses(each).sum()) for each in tails)
    if np.isinf(ends).all():
        # A formula may go on past its support, so too much in the tails is no fault.
        _check_mass(min(whole, 1), "in all", least=LEAST_MASS)
        return inside
    return _given(inside, min(whole, max(inside.sum(), 1)))


def _given(inside: Any, whole: float) -> Floats:
    if not whole > 0:
        raise ValueError("The model has no mass in the range of the data. Check its units.")
    return np.asarray(inside / whole)


def _check_mass(mass: float, where: str, least: float) -> None:
    if not least <= mass <= 1 + MASS_SLACK:
        raise ValueError(
            f"model is no density: it integrates to {number(mass, 3)} {where}, and a density has "
            "a mass of 1. Divide it by its integral, and check its units."
        )


def _turns(masses: Any, start: float, period: float) -> list[float]:
    """The shifts by whole turns that gather all of a model's mass. A periodic one needs none."""
    turn = np.array([start, start + period])
    shifts, total = [0.0], float(masses(turn)[0])
    for k in range(1, MOST_TURNS + 1):
        if total > 1 - HALVING_TOLERANCE:
            break
        before, after = (float(masses(turn + each * period)[0]) for each in (-k, k))
        if k == 1 and total > 0 and np.allclose([before, after], total, atol=0):
            break
        shifts += [-k * period, k * period]
        total += before + after
    _check_mass(total, "over a turn", least=1 - MASS_SLACK)
    return shifts


def _distribution_masses(model: Any, window: Window, edges: Floats) -> Floats:
    finite = window.ruler.numbers(np.nan_to_num(edges, posinf=0, neginf=0))
    x = np.where(np.isinf(edges), edges, finite)
    # A discrete value on an edge belongs to the bin on its right, except where there is none.
    is_left = np.arange(len(x)) < len(x) - (not window.is_whole_turn)
    try:
        if (anchor := _whole_step_anchor(model)) is None:
            x = np.where(is_left, np.nextafter(x, -np.inf), x)
        else:
            x = anchor + np.where(is_left, np.ceil(x - anchor) - 1, np.floor(x - anchor))
        below = np.asarray(model.cdf(x), dtype=np.float64)
        masses = np.diff(below)
        if survival := getattr(model, "sf", None) or getattr(model, "ccdf", None):
            # The upper tail keeps its digits when it is counted from above.
            is_upper = (below[:-1] > 0.5) & (below[1:] <= 1)
            masses = np.where(is_upper, -np.diff(survival(x)), masses)
    except (TypeError, ValueError) as error:
        raise TypeError(
            "model must be a distribution of one variable, frozen with its parameters, as "
            f"scipy.stats.gamma(2) is. Its cdf failed: {error}"
        ) from None
    if masses.shape != (len(x) - 1,) or not (masses > -HALVING_TOLERANCE).all():
        raise ValueError("model is no distribution: its cdf does not rise. Check its parameters.")
    return np.asarray(masses.clip(0))


def _whole_step_anchor(model: Any) -> float | None:
    """One value of a model whose values are whole steps apart. Between them its cdf may err."""
    if not hasattr(model, "pmf") or hasattr(getattr(model, "dist", model), "xk"):
        return None
    median = float(model.median())
    return median if model.pmf(median) > 0 else None


def _function_masses(density: Any, ruler: Ruler, transform: Transform, edges: Floats) -> Floats:
    if np.isinf(edges).any():
        return np.array([_tail_mass(density, ruler, *edges.tolist())])
    if transform.name == "log" and edges[0] <= transform.zero:
        transform = Transform()
    # Pieces are even on the drawn axis, where a model's features have about the same width.
    drawn, parts = transform.forward(edges), math.ceil(FEWEST_PIECES / (len(edges) - 1))
    cuts = np.linspace(drawn[:-1], drawn[1:], parts + 1, axis=1)
    lefts, rights = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    owners, masses = np.arange(len(lefts)) // parts, np.zeros(len(edges) - 1)
    nodes, weights = np.polynomial.legendre.leggauss(NODES)

    def integral(lefts: Floats, rights: Floats) -> Floats:
        half = (rights - lefts) / 2
        z = transform.inverse((lefts + half)[:, None] + half[:, None] * nodes)
        heights = _heights(density, ruler, z.ravel()).reshape(z.shape) * transform.stretch(z)
        return np.asarray(heights @ weights * half)

    coarse = integral(lefts, rights)
    tolerance = HALVING_TOLERANCE * coarse.sum()
    for _ in range(MOST_HALVINGS):
        middles = (lefts + rights) / 2
        lefts, rights = np.append(lefts, middles), np.append(middles, rights)
        fine, owners = integral(lefts, rights), np.tile(owners, 2)
        is_open = np.tile(np.abs(fine.reshape(2, -1).sum(axis=0) - coarse) > tolerance, 2)
        masses += np.bincount(owners[~is_open], fine[~is_open], len(masses))
        lefts, rights, owners, coarse = (each[is_open] for each in (lefts, rights, owners, fine))
        if not 0 < len(lefts) <= MOST_PIECES:
            break
    return masses + np.bincount(owners, coarse, len(masses))


def _tail_mass(density: Any, ruler: Ruler, lo: float, hi: float) -> float:
    """From a place to infinity, or infinite if the function is no density out there."""
    start, sign = (lo, 1) if math.isinf(hi) else (hi, -1)
    size = abs(start) or 1.0
    # Doubling distances cover every scale that a tail may have.
    edges = np.sort(start + sign * np.append(0, size * 2.0 ** np.arange(-40, 60)))
    try:
        with np.errstate(all="ignore"):
            return float(_function_masses(density, ruler, Transform(), edges).sum())
    except (ArithmeticError, ValueError):
        return math.inf


def _heights(density: Any, ruler: Ruler, z: Floats) -> Floats:
    """The density at places on the ruler, per unit of z."""
    x = ruler.outward(z)
    try:
        given = density(x)
    except (TypeError, ValueError):  # It may take one number at a time.
        try:
            given = [density(each) for each in x]
        except TypeError as error:
            raise TypeError(f"model must be a function of x alone. It failed: {error}") from None
    try:
        heights = np.broadcast_to(np.asarray(given, dtype=np.float64), len(z))
    except (TypeError, ValueError):
        raise ValueError(f"model must give one density for each x, not {quote(given)}.") from None
    if (is_bad := ~np.isfinite(heights) | (heights < 0)).any():
        at = int(is_bad.argmax())
        raise ValueError(
            f"model is no density: it gives {heights[at]:g} at {ruler.describe(z[at], 6)}, and a "
            "density is finite and never negative."
        )
    return np.asarray(heights / ruler.outward_density(np.ones(1)))
