"""An empty stretch with dense values right up to both of its edges."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.naming import roughly
from knuth_widget._diagnosis.repeats import MOST_FAULTS, Repeats
from knuth_widget._input.ruler import Ruler
from knuth_widget._wording import listing, number

# The odds that sound values leave such a gap anywhere must be below this.
CHANCE = 1e-3
# The density at an edge is that of this many values, or groups of copies.
EDGE = 30
# Values thin out toward a valley between two groups. At an edge they are at least this share as
# dense as over the stretch behind it, which holds this many times more of them.
ABRUPT, BEHIND = 0.55, 3
# The share of the values that must be missing, for it to matter.
LEAST_SHARE = 0.005
# A gap that would hold more than this share is the space between two groups, and no hole in one.
MOST_SHARE = 0.5
# Nights, weekends and blocks of numbers make many gaps. A fault is this many times their size.
LARGER_BY = 3
# Gaps are first looked for among this many of the distinct values, and the likeliest are judged.
GLANCE, MOST_JUDGED = 1024, 8


@dataclass(frozen=True)
class Gap:
    low: float
    high: float
    # How many values the sparser edge suggests for it.
    due: float
    is_beyond_chance: bool
    is_abrupt: bool


def check_gaps(repeats: Repeats, ruler: Ruler) -> Observation | None:
    gaps = [gap for i in _likeliest(repeats) if (gap := _judge(repeats, i))]
    gaps = sorted((gap for gap in gaps if gap.is_beyond_chance), key=lambda gap: -gap.due)
    least = LARGER_BY * gaps[MOST_FAULTS].due if len(gaps) > MOST_FAULTS else 0
    least = max(least, LEAST_SHARE * repeats.n)
    gaps = [gap for gap in gaps if gap.is_abrupt and least <= gap.due <= MOST_SHARE * repeats.n]
    if not gaps:
        return None
    about = "" if repeats.is_exact else "about "
    stretches = [
        f"between {about}"
        + " and ".join(roughly(ruler, z, gap.high - gap.low) for z in (gap.low, gap.high))
        for gap in gaps
    ]
    others = f" There is also none {listing(stretches[1:])}." if stretches[1:] else ""
    return Observation(
        "gap",
        "warning",
        f"No value lies {stretches[0]}, where the values on either side suggest about "
        f"{float(number(gaps[0].due, 2)):,.0f}.{others} "
        "Check whether rows were lost or filtered out.",
        tuple((gap.low, gap.high) for gap in gaps),
        extent=gaps[0].due / repeats.n,
    )


def _likeliest(repeats: Repeats) -> list[int]:
    """The distinct values that come just before the widest gaps for their surroundings."""
    if len(repeats) < 2 * BEHIND + 2 or repeats.n < 4 * EDGE:
        return []
    stride = len(repeats) // GLANCE + 1
    at = np.arange(0, len(repeats), stride)
    values, before = repeats.values[at], repeats.before(at)
    reach = min(8, len(at) // 4)
    density = (before[reach:] - before[:-reach]) / (values[reach:] - values[:-reach])
    widths = np.diff(values)[reach:-reach] - repeats.step
    due = widths * np.minimum(density[: -reach - 1], density[reach + 1 :])
    likeliest = np.argsort(-due)[:MOST_JUDGED]
    starts = at[reach + likeliest[due[likeliest] > max(EDGE / 4, LEAST_SHARE * repeats.n / 2)]]
    return [i + int(np.diff(repeats.values[i : i + stride + 1]).argmax()) for i in starts.tolist()]


def _judge(repeats: Repeats, i: int) -> Gap | None:
    low, high = repeats.values[i : i + 2].tolist()
    width, clump = high - low - repeats.step, max(1.0, repeats.clump)
    if width < repeats.step / 2:
        return None
    rows = max(EDGE * clump, LEAST_SHARE * repeats.n)
    edges = [_density(repeats, *side, rows) for side in ((i, -1), (i + 1, 1))]
    behind = [_density(repeats, *side, BEHIND * rows) for side in ((i, -1), (i + 1, 1))]
    if not min(edges):
        return None
    due = width * min(edges)
    # A Poisson process leaves this gap, given its rate from so many events, with these odds.
    chance = (1 + due / rows) ** -(rows / clump)
    is_abrupt = all(edge >= ABRUPT * wide for edge, wide in zip(edges, behind, strict=True))
    return Gap(low, high, due, chance * min(len(repeats), repeats.n / clump) < CHANCE, is_abrupt)


def _density(repeats: Repeats, edge: int, way: int, rows: float) -> float:
    """Of the values that lead up to an edge, this many if there are so many. Zero if too few."""
    start = repeats.before(edge + (way < 0))
    if min(rows, start if way < 0 else repeats.n - start) < EDGE:
        return 0.0
    end = repeats.position(max(0.0, (start + way * rows) / repeats.n))
    # Two grid points might both be heaps.
    end = int(np.clip(edge + way * max(abs(end - edge), 2), 0, len(repeats) - 1))
    first, last = sorted((edge, end))
    length = repeats.values[last] - repeats.values[first] + repeats.step
    return float((repeats.before(last + 1) - repeats.before(first)) / length) if length else 0.0
