"""An empty stretch with dense values right up to both of its edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.value_counts import (
    MOST_FAULTS,
    NEXT_STEPS,
    SHORT_SCALE,
    ValueCounts,
)
from knuth_widget._diagnosis.value_names import roughly
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import listing, number

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
CHANCE = 1e-3  # The odds that sound values leave such a gap anywhere.
EDGE_COUNT = 30  # The density at an edge is that of so many values, which gives it to a fifth.
BEHIND_RATIO = 3  # It is compared with the density of this many times as many values behind it.
# Values thin out toward a valley between two groups. At a gap's edge, and at the very last values
# before it, they keep at least this share of the density behind. Tuned.
ABRUPT_SHARE = 0.38
LEAST_SHARE = 0.005  # The share of the values that must be missing, for it to matter. Tuned.
MOST_SHARE = 0.5  # A gap that would hold more is the space between two groups, and no hole in one.
OVER_OTHERS_RATIO = 3  # Among many gaps, such as nights, a fault is this many times their size.
GLANCE_VALUES = 1024  # Gaps are first looked for among so many of the distinct values,
GLANCE_REACH = 8  # each against the spacing of so many on either side,
MOST_JUDGED = 8  # and so many of the likeliest are judged, to bound the cost.


@dataclass(frozen=True)
class Gap:
    low: float
    high: float
    # How many values the sparser edge suggests for it.
    due: float
    # Whether it is beyond chance, and has abrupt edges.
    is_clear: bool


@dataclass(frozen=True)
class Run:
    count: int
    length: float

    @property
    def density(self) -> float:
        return self.count / self.length if self.length else 0.0


def check_gaps(repeats: ValueCounts, ruler: Ruler, left_out: Sequence[float]) -> Observation | None:
    """`left_out` are values that the column has and `repeats` lacks."""
    gaps = [gap for i in _likeliest(repeats) if (gap := _judge(repeats, i, left_out))]
    gaps = sorted(gaps, key=lambda gap: -gap.due)
    least = OVER_OTHERS_RATIO * gaps[MOST_FAULTS].due if len(gaps) > MOST_FAULTS else 0
    least = max(least, LEAST_SHARE * repeats.n)
    gaps = [gap for gap in gaps if gap.is_clear and least <= gap.due <= MOST_SHARE * repeats.n]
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


def _likeliest(repeats: ValueCounts) -> list[int]:
    """The distinct values that come just before the widest gaps for their surroundings."""
    if len(repeats) < SHORT_SCALE or repeats.n < 4 * EDGE_COUNT:
        return []
    stride = len(repeats) // GLANCE_VALUES + 1
    at = np.arange(0, len(repeats), stride)
    values, before = repeats.values[at], repeats.before(at)
    reach = min(GLANCE_REACH, len(at) // 4)
    spacing = (values[reach:] - values[:-reach]) / (before[reach:] - before[:-reach])
    widths = np.diff(values)[reach:-reach] - repeats.step
    due = widths / np.maximum(spacing[: -reach - 1], spacing[reach + 1 :])
    likeliest = np.argsort(-due)[:MOST_JUDGED]
    starts = at[
        reach + likeliest[due[likeliest] > max(EDGE_COUNT / 4, LEAST_SHARE * repeats.n / 2)]
    ]
    return [i + int(np.diff(repeats.values[i : i + stride + 1]).argmax()) for i in starts.tolist()]


def _judge(repeats: ValueCounts, i: int, left_out: Sequence[float]) -> Gap | None:
    low, high = repeats.values[i : i + 2].tolist()
    stops = sorted([low, high, *(z for z in left_out if low < z < high)])
    low, high = max(pairwise(stops), key=lambda ends: ends[1] - ends[0])
    width, clump = high - low - repeats.step, max(1.0, repeats.clump)
    under = int(repeats.before(i + 1))
    fewest = min(under, repeats.n - under)
    # A score that was rescaled and rounded skips single steps.
    if width < NEXT_STEPS * repeats.step or fewest < EDGE_COUNT:
        return None
    rows = max(EDGE_COUNT * clump, LEAST_SHARE * repeats.n)
    densities, is_abrupt = [], True
    for side in ((i, -1), (i + 1, 1)):
        brink, edge, wide = (
            _run(repeats, *side, k * rows) for k in (1 / BEHIND_RATIO, 1, BEHIND_RATIO)
        )
        densities.append(edge.density)
        behind = Run(wide.count - edge.count, wide.length - edge.length).density
        is_abrupt &= min(edge.density, brink.density) >= ABRUPT_SHARE * behind
    due = width * min(densities)
    # A Poisson process leaves this gap, given its rate from so many events, with these odds.
    chance = (1 + due / rows) ** -(rows / clump)
    return Gap(low, high, due, is_abrupt and chance * min(len(repeats), repeats.n / clump) < CHANCE)


def _run(repeats: ValueCounts, edge: int, way: int, rows: float) -> Run:
    """The values that lead up to an edge, this many if there are so many."""
    start = repeats.before(edge + (way < 0))
    end = repeats.position(max(0.0, (start + way * rows) / repeats.n))
    # Two grid points might both be heaps.
    end = int(np.clip(edge + way * max(abs(end - edge), 2), 0, len(repeats) - 1))
    first, last = sorted((edge, end))
    length = repeats.values[last] - repeats.values[first] + repeats.step
    return Run(int(repeats.before(last + 1) - repeats.before(first)), float(length))
