"""`gap` and `cliff`: places where the rate of values changes at once.

At a gap it falls to nothing and resumes, and at a cliff it steps and stays. Both must be abrupt,
since a valley or the flank of a peak changes the rate too. And both must be far beyond the noise of
the rate elsewhere: a series that wanders, or rows that come in groups, leave such marks everywhere.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from knuth_widget._arrays import Floats, Ints, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.frequencies import (
    MIN_COUNT,
    MOST_FAULTS,
    NEXT_STEPS,
    SHORT_SCALE,
    Frequencies,
)
from knuth_widget._diagnosis.profile.written import last_digit
from knuth_widget._diagnosis.value_names import roughly
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import listing, number, plural

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
RATE_COUNT = 30  # A rate is measured on so many values, which gives it to a fifth.
MOST_JUDGED = 8  # Only the likeliest places are judged, to bound the cost.
GAP_CHANCE = 1e-3  # The odds that sound values leave such a gap anywhere.
GAP_SHARE = 0.005  # The share of the values that must be missing, for it to matter. Tuned.
ABRUPT_SHARE = 0.38  # At a gap's very edge, the rate keeps this share of that behind it. Tuned.
STEP_SIGMAS = 4  # How far a step is from any smooth curve, as about a thousand places are tried.
STEP_RATIO = 2.15  # The rate on one side is this many times that on the other. Tuned.
STEP_SHARE = 0.015  # The difference, as a share of all values, from which a step matters. Tuned.
THRESHOLD_RATIO = 3  # Lesser steps are common in sound columns, as at the age of retirement. Tuned.
SHEER_RATIO = 10  # No slope changes this much from one point of a grid to the next.
# The log likelihood by which a jump must beat any gentle curve. A steep ramp is nearly a jump, and
# a fifth of that will do. Tuned.
JUMP_NATS = 10
CELLS = 256  # Steps are looked for at the edges of so many cells.
_THIRD = np.array([1.0, -3, 3, -1])
# Each column has the five edges of four equal windows, which are from 1 to 48 cells wide.
_WINDOWS = np.concatenate(
    [
        np.arange(0, CELLS + 1 - 4 * width, max(1, width // 4)) + width * np.arange(5)[:, None]
        for width in (1, 2, 4, 8, 12, 16, 24, 32, 48)
    ],
    axis=1,
)


class Gap(NamedTuple):
    # How many values the sparser edge suggests for it.
    expected: float
    low: float
    high: float


class Step(NamedTuple):
    """The distinct values from `first` to just before `stop` step at the one numbered `at`."""

    first: int
    at: int
    stop: int


def _noise(table: Frequencies, low: float, high: float, width: float) -> float:
    """How many times more than by chance the counts vary outside a stretch, in cells this wide.

    The largest few wiggles are left out, since a fault may have company.
    """
    width = table.step * max(1, round(width / table.step)) if table.step else width
    wiggles = []
    for edges in (
        low - width * np.arange(2 * RATE_COUNT),
        high + width * np.arange(2 * RATE_COUNT),
    ):
        edges = edges[(edges > table.values[0]) & (edges < table.values[-1])]
        counts = np.abs(np.diff(table.below(edges)))
        is_full = counts[1:-2] + counts[2:-1] >= RATE_COUNT / 3
        # The third difference of four counts' roots has a variance of 5.
        wiggles += (np.diff(np.sqrt(counts + 3 / 8), 3)[is_full] ** 2 / 5).tolist()
    return max(1.0, float(np.mean(sorted(wiggles)[:-MOST_FAULTS] or [1])))


def check_gaps(table: Frequencies, ruler: Ruler, left_out: Sequence[float]) -> list[Observation]:
    """`left_out` are values that the column has and `table` lacks."""
    gaps = filter(None, (_judge_gap(table, i, left_out) for i in _widest_gaps(table)))
    by_cause: dict[str, list[Gap]] = {}
    for gap in sorted(gaps, reverse=True):
        cause = "closed" if _is_closing_time(table, ruler, gap) else "gap"
        by_cause.setdefault(cause, []).append(gap)

    def describe(cause: str, same: list[Gap]) -> Observation:
        first, *others = same
        also = f" There is also none {listing(list(map(between, others)))}." if others else ""
        return Observation(
            "gap",
            "warning",
            f"No value lies {between(first)}, where the values on either side suggest about "
            f"{float(number(first.expected, 2)):,.0f}.{also}",
            tuple((gap.low, gap.high) for gap in same),
            advice="Check why there are none.",
            extent=first.expected / table.n,
            cause=cause,
        )

    def between(gap: Gap) -> str:
        low, high = (roughly(ruler, z, gap.high - gap.low) for z in (gap.low, gap.high))
        return f"between {'about ' * (not table.is_exact)}{low} and {high}"

    return [describe(*each) for each in by_cause.items()]


def _widest_gaps(table: Frequencies) -> list[int]:
    """The distinct values that come just before the widest gaps for their surroundings."""
    if len(table) < SHORT_SCALE or table.n < 4 * RATE_COUNT:
        return []
    stride = len(table) // (2 * CELLS) + 1
    values, before = table.values[::stride], table.before(np.arange(0, len(table), stride))
    reach = min(RATE_COUNT // 2, len(values) // 4)
    spacing = (values[reach:] - values[:-reach]) / (before[reach:] - before[:-reach])
    widths = values[reach + 1 : -reach] - values[reach : -reach - 1] - table.step
    expected = widths / np.maximum(spacing[: -reach - 1], spacing[reach + 1 :])
    # Each of those widths is expected to hold the values that the stride skipped.
    least = (stride - 1) * table.n / len(table) + max(RATE_COUNT / 3, GAP_SHARE * table.n / 2)
    (wide,) = (expected > least).nonzero()
    starts = stride * (reach + wide[np.argsort(-expected[wide])[:MOST_JUDGED]])
    return [i + int(np.diff(table.values[i : i + stride + 1]).argmax()) for i in starts.tolist()]


def _judge_gap(table: Frequencies, i: int, left_out: Sequence[float]) -> Gap | None:
    """The gap after a distinct value, if it is abrupt and beyond chance."""
    low, high = table.values[i : i + 2].tolist()
    stops = sorted([low, high, *(z for z in left_out if low < z < high)])
    low, high = max(pairwise(stops), key=lambda ends: ends[1] - ends[0])
    width, under = high - low - table.step, int(table.before(i + 1))
    # A score that was rescaled and rounded skips single steps.
    if width < NEXT_STEPS * table.step or min(under, table.n - under) < RATE_COUNT:
        return None
    group = max(1.0, table.dispersion)
    rows, rates, is_abrupt = max(RATE_COUNT * group, GAP_SHARE * table.n), [], True
    for edge, way in ((i, -1), (i + 1, 1)):
        brink, near, wide = (_run(table, edge, way, each) for each in (rows / 3, rows, 3 * rows))
        rates.append(near[0] / near[1])
        behind = (wide[0] - near[0]) / (wide[1] - near[1]) if wide[1] > near[1] else 0
        is_abrupt &= min(rates[-1], brink[0] / brink[1]) >= ABRUPT_SHARE * behind
    expected = width * min(rates)
    cell = min(width, table.iqr / 8) or width
    noise = max(group, _noise(table, low + table.step / 2, high - table.step / 2, cell))
    # A Poisson process leaves this gap, given its rate from so many events, with these odds.
    chance = (1 + expected / rows) ** -(rows / noise) * min(len(table), table.n / noise)
    # One that would hold most of the values is the space between two groups, and no hole in one.
    is_gap = is_abrupt and chance < GAP_CHANCE and GAP_SHARE <= expected / table.n <= 0.5
    return Gap(expected, low, high) if is_gap else None


def _run(table: Frequencies, edge: int, way: int, rows: float) -> tuple[int, float]:
    """About so many values that lead up to an edge: their number, and the length that they take."""
    end = table.position((table.before(edge + (way < 0)) + way * rows) / table.n)
    # Two grid points might both be heaps.
    end = min(max(edge + way * max(abs(end - edge), 2), 0), len(table) - 1)
    run = table.part(min(edge, end), max(edge, end) + 1)
    return run.n, run.span + table.step or math.inf


def _is_closing_time(table: Frequencies, ruler: Ruler, gap: Gap) -> bool:
    """Whether a gap in dates is a night, a weekend or Christmas, with any holiday beside it."""
    if ruler.domain.time != "date":
        return False
    day = ruler.length(DAY_SECONDS * ruler.domain.ticks_per_second)
    first, last = (ruler.numbers(np.array(gap[1:])) // DAY_SECONDS).astype(np.int64).tolist()
    days = np.arange(first, min(last, first + 21) + 1).astype("M8[D]")
    if last - first <= 21 and any(str(each).endswith("12-25") for each in days):
        return True
    if last - first > 5:
        return False
    # It is if the same hours of other days or weeks are mostly empty too, or there are none.
    shifts = day * np.array([-7, 7] if gap.high - gap.low > day else [-1, 1])
    shifts = shifts[(gap.low + shifts >= table.values[0]) & (gap.high + shifts <= table.values[-1])]
    counts = table.below(gap.high + shifts - table.step / 2) - table.below(
        gap.low + shifts + table.step / 2
    )
    if not len(shifts):
        return not np.is_busday(days).all()
    return bool(counts.mean() < 0.7 * gap.expected)


def check_cliffs(table: Frequencies, ruler: Ruler, gaps: list[Observation]) -> list[Observation]:
    """A step whose windows reach into one of the `gaps` is only that gap's edge."""
    holes = [int(table.values.searchsorted(high)) for each in gaps for _, high in each.places]
    steps = [s for s in _find_steps(table) if not any(s.first <= i <= s.stop for i in holes)]
    if not steps:
        return []
    sides = {s: (table.part(s.first, s.at), table.part(s.at, s.stop)) for s in steps}

    def words(step: Step) -> str:
        distance, texts = table.part(step.first, step.stop).span / 10, []
        for side in sides[step]:
            low, high = (roughly(ruler, z, distance) for z in side.values[[0, -1]].tolist())
            texts.append(
                f"{side.n:,} " + (f"at {low}" if low == high else f"between {low} and {high}")
            )
        return "from {} to {}".format(*texts)

    thresholds = [each for each in steps if ruler.is_identity and _is_threshold(table, each)]
    main, *others = sorted(steps, key=lambda each: each not in thresholds)
    texts = [words(each) for each in sorted(others[:MOST_FAULTS])]
    if more := len(others[MOST_FAULTS:]):
        texts.append(f"in {plural(more, 'more place')}")
    seen = Observation(
        "cliff",
        "warning",
        f"The number of values {'jumps' if sides[main][1].n > sides[main][0].n else 'drops'} "
        f"{words(main)}.{f' It also steps {listing(texts)}.' if texts else ''}",
        tuple(max(each, key=lambda side: side.n).stretch(0, -1) for each in sides.values()),
        advice="Check whether a threshold decides what is recorded.",
        extent=min(sum(abs(a.n - b.n) for a, b in sides.values()) / table.n, 0.99),
        cause="threshold" if thresholds else "uneven",
    )
    return [seen]


def _find_steps(table: Frequencies) -> Iterator[Step]:
    """The clearest first. All places are screened at once, on the counts of one fine histogram."""
    if len(table) < SHORT_SCALE or table.n < 6 * RATE_COUNT or not table.iqr:
        return
    low = max(table.quantile(0.002), table.median - 4 * table.iqr)
    cell = (min(table.quantile(0.998), table.median + 4 * table.iqr) - low) / CELLS
    if table.grid is not None:
        cell = table.step * math.ceil(cell / table.step)
        low = table.grid.anchor + (float(table.grid.index(np.array(low))) - 0.5) * table.step
    edges = low + cell * np.arange(CELLS + 1)
    below = table.below(edges)[_WINDOWS]
    counts = below[1:] - below[:-1]
    # A slope or a rounded peak has next to no third difference, in the counts' roots or their logs.
    roots = np.abs(_THIRD @ np.sqrt(counts + 3 / 8))
    if roots.max() < STEP_SIGMAS * math.sqrt(5):
        return
    rises = np.abs(_THIRD @ np.log(counts + 0.5)) / 2
    likely = np.flatnonzero(
        (roots >= STEP_SIGMAS * math.sqrt(5)) & (rises > math.log(STEP_RATIO) * 3 / 4)
    )
    if not len(likely):
        return
    likely = likely[_lasts(counts[:, likely], table.n)]
    likely = likely[np.argsort(-roots[likely] * rises[likely] ** 2)]
    places, widths = edges[_WINDOWS[2, likely]], cell * (_WINDOWS[1, likely] - _WINDOWS[0, likely])
    is_open = np.ones(len(likely), dtype=bool)
    for _ in range(2 * MOST_JUDGED):
        if not is_open.any():
            return
        place, width = places[is_open][0], widths[is_open][0]
        step = _judge_step(table, float(place), float(width))
        is_near = np.abs(places - place) <= 2 * np.maximum(widths, width)
        is_open &= ~(is_near if step else is_near & (widths == width))
        if step:
            yield step


def _by_density(counts: Ints) -> tuple[Ints, Ints]:
    """Of four windows: the two on the sparser side and the other two, each nearest first."""
    under, over = counts[1::-1], counts[2:]
    return np.where(under[0] < over[0], under, over), np.where(under[0] < over[0], over, under)


def _lasts(counts: Ints, n: int) -> Mask:
    """Whether both windows on one side hold far more than both on the other, as no heap does."""
    sparse, dense = _by_density(counts)
    is_large = (dense[0] >= STEP_RATIO * sparse[0]) & ((dense - sparse).sum(0) >= STEP_SHARE * n)
    # With nothing on the sparse side, it is the edge of a gap or of a group.
    return np.asarray(is_large & (sparse.min(0) > 0) & (dense.min(0) >= 1.6 * sparse.max(0)))


def _judge_step(table: Frequencies, place: float, width: float) -> Step | None:
    step, place = table.step, _steepest(table, place, width)
    counts = np.diff(table.below(place + width * np.arange(-2, 3)))
    if not _lasts(counts, table.n):
        return None
    found = Step(*table.values.searchsorted(place + width * np.arange(-1, 2)).tolist())
    sparse, dense = _by_density(counts)
    if width < NEXT_STEPS * step and dense.min() >= SHEER_RATIO * max(sparse.max(), MIN_COUNT):
        return found
    # It is judged on four windows each side, cut into quarters.
    cell = step * max(1, round(width / 4 / step)) if step else width / 4
    reach = round(4 * width / cell)
    edges = place + cell * np.arange(-reach, reach + 1)
    edges = edges[(edges > table.values[0] - step) & (edges < table.values[-1] + step)]
    x = (edges[1:] - cell / 2 - place) / (2 * width)
    gentle, steep, misfit = _jump_evidence(np.diff(table.below(edges)), x)
    noise = max(misfit, table.dispersion, 4 * (_noise(table, place, place, width) - 1))
    return found if gentle >= JUMP_NATS * noise and steep >= JUMP_NATS / 5 * noise else None


def _jump_evidence(counts: Ints, x: Floats) -> tuple[float, float, float]:
    """The log likelihoods by which a jump at x = 0 beats the best gentle and the best steep curve.

    Third is the variance that the jump leaves, as a multiple of what chance would. Every curve is
    a line plus two terms, fitted to the counts' roots, so none wins by being freer.
    """
    roots, is_over = np.sqrt(counts + 3 / 8), x > 0

    def misfits(firsts: Floats, seconds: Floats) -> Floats:
        bases = np.stack(np.broadcast_arrays(1.0, x, firsts, seconds), axis=1)
        # The small addition keeps a pair of terms that coincide from being an error.
        normal = bases @ bases.transpose(0, 2, 1) + 1e-9 * np.eye(4)
        fitted = np.linalg.solve(normal, (bases @ roots)[..., None]).transpose(0, 2, 1) @ bases
        return np.asarray(4 * np.square(fitted[:, 0] - roots).sum(axis=1))

    # A jump may last, or fade on both sides as bunching does.
    away = np.abs(x) / np.array([0.5, 0.75, 1, 1.25, 1.5, 2])[:, None]
    fading = np.concatenate([np.exp(-away), away < 1])
    firsts = np.concatenate([fading * is_over, [is_over] * 3])
    jump = misfits(firsts, np.concatenate([fading * ~is_over, [is_over * x, x**2, x**3]])).min()
    gains = []
    for widths in ([1, 1.5], [0.25, 0.35, 0.5, 0.7]):
        scaled = np.concatenate([x / each - np.linspace(-2, 2, 11)[:, None] for each in widths])
        shapes = np.concatenate([np.tanh(scaled), np.exp(-(scaled**2) / 2)])
        # A steep shape times x would be a dip beside a pile, which is bunching and no slope.
        gains.append((misfits(shapes, shapes * x if widths[0] == 1 else x**2).min() - jump) / 2)
    free = max(len(x) - 4, 1)
    return gains[0], min(gains), max(1.0, jump / (free + math.sqrt(2 * free)))


def _steepest(table: Frequencies, place: float, width: float) -> float:
    """Where the running count strays furthest from a line at the two windows' mean rate."""
    under, over = np.diff(table.below(place + width * np.arange(-1, 2))).tolist()
    near = table.between(place - width / 2, place + width / 2).values
    near, nudge = near[:: len(near) // CELLS + 1], table.step / 2 or width * 1e-6
    cuts = np.concatenate([[place], near - nudge, near + nudge])
    rate = (over - under) / math.log(over / under)
    surplus = table.below(cuts) - rate * ((cuts - place) / width)
    return float(cuts[surplus.argmin() if over > under else surplus.argmax()])


def _is_threshold(table: Frequencies, step: Step) -> bool:
    """Whether it is a sheer step at a round number, with a twentieth of the values on each side."""
    few, many = sorted(np.diff(table.before(np.array(step))).tolist())
    if many < THRESHOLD_RATIO * few or not 0.05 <= table.before(step.at) / table.n <= 0.95:
        return False
    # Off a grid, the step's place is known only to within a few values.
    blur, digit = 0 if table.step else 3, last_digit(table.step)
    around = [max(step.at - 1 - blur, 0), min(step.at + blur, len(table) - 1)]
    low, high = (table.values[around] / digit).tolist()
    # A round number is a multiple of 1 or 5 times a power of ten. That unit is five times the
    # stretch in question, so a hit is seldom luck, and fits at most four times into the IQR.
    least = max(5 * (high - low), table.iqr / digit / 4) * (1 - 1e-6)
    unit = 10.0 ** math.ceil(math.log10(least))
    unit = unit / 2 if unit / 2 >= least else unit
    multiple = math.floor(high / unit + 1e-6)
    return bool(multiple != 0 and multiple >= low / unit - 1e-6)
