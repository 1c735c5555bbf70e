"""A sudden step in how common values are, as where they bunch on one side of a threshold.

Places are first screened by the counts in a window on each side, for windows of many widths. The
flank of any peak passes that, so a place must then be fitted better by a jump than by any slope.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.jumps import jump_evidence
from knuth_widget._diagnosis.profile.value_counts import MOST_FAULTS, SHORT_SCALE, ValueCounts
from knuth_widget._diagnosis.value_names import roughly
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import listing, plural

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
FEWEST_VALUES = 200  # With fewer, the side of a narrow peak cannot be told from a step.
PLACES = 200  # So many quantiles are screened.
WIDTHS_IQRS = 2.0 ** -np.arange(0, 6.5, 0.5)  # The windows' widths.
LEAST_SIGMAS = 5.5  # By how much two windows must differ, as some thousands of pairs are tried.
LEAST_RATIO = 2.15  # One must hold this many times as many values as the other. Tuned.
LEAST_SHARE = 0.015  # The difference, as a share of all values, from which a step matters. Tuned.
FEWEST_BEYOND = 3  # With fewer values on the sparse side, it is the edge of a gap or of a group.
# In windows a third as wide, a slope keeps a third of its log ratio and a step keeps all of it.
KEPT_IN_THIRDS_SHARE = 0.55
REACH_WINDOWS = 2  # A place is judged on this many windows on each side,
WINDOW_CELLS = 8  # each cut into this many cells.
OVER_GENTLE_NATS = 10.0  # The log likelihood by which a jump must beat any gentle curve. Tuned.
OVER_STEEP_NATS = 2.0  # The same for a steep ramp, which is nearly a jump. Tuned.
# Where counts wiggle elsewhere too, it needs this for each unit of that. Tuned.
OVER_ROUGH_NATS = 40
ROUGH_REACH_CELLS = 60  # Wiggles are measured this far on each side, in cells of half a window,
ROUGH_PAIR_COUNT = 10  # where two cells hold at least so many values.
SHEER_RATIO = 15  # No slope changes this much from one step of a grid to the next,
SHEER_COUNT = 100  # and nor does chance, on a count of at least so many.
MOST_JUDGED = 16  # Only the plainest places are judged, to bound the cost.
SAME_WIDTH_OCTAVES = 0.75  # A place that fails is not judged again in windows so alike.
MOST_NAMED = 6  # So many steps are spelt out in the message.
# A step is suspect only if it is this sheer, at a round number, with this share of the values on
# each side. Lesser ones are common in sound columns, as at the age of retirement. Tuned.
SUSPECT_RATIO = 3
SUSPECT_SIDE_SHARE = 0.05

UNEVEN = "Groups of rows that differ often leave such a step."


@dataclass(frozen=True)
class Cliff:
    """The distinct values from `first` to just before `stop` step at the one numbered `at`."""

    first: int
    at: int
    stop: int
    under: int
    over: int


def check_cliffs(
    repeats: ValueCounts, ruler: Ruler, holes: Sequence[tuple[float, float]]
) -> Observation | None:
    """`holes` are gaps, heaps and values that were left out, whose edges are no news."""
    cliffs = list(_find(repeats, holes))
    if not cliffs:
        return None
    values = repeats.values

    def side(count: int, first: int, stop: int, cliff: Cliff) -> str:
        distance = float(values[cliff.stop - 1] - values[cliff.first]) / 10
        low, high = (roughly(ruler, float(z), distance) for z in values[[first, stop - 1]])
        return f"{count:,} at {low}" if low == high else f"{count:,} between {low} and {high}"

    def step(c: Cliff) -> str:
        return f"from {side(c.under, c.first, c.at, c)} to {side(c.over, c.at, c.stop, c)}"

    thresholds = [each for each in cliffs if ruler.is_identity and _is_threshold(repeats, each)]
    main, *others = sorted(cliffs, key=lambda each: each not in thresholds)
    texts = [step(each) for each in sorted(others[: MOST_NAMED - 1], key=lambda each: each.at)]
    if len(cliffs) > MOST_NAMED:
        texts.append(f"in {plural(len(cliffs) - MOST_NAMED, 'more place')}")
    dense = [(c.at, c.stop - 1) if c.over > c.under else (c.first, c.at - 1) for c in cliffs]
    return Observation(
        "cliff",
        "warning",
        f"The number of values {'jumps' if main.over > main.under else 'drops'} {step(main)}. "
        + (f"It also steps {listing(texts)}. " if texts else "")
        + ("Check whether a threshold decides what is recorded." if thresholds else UNEVEN),
        tuple(repeats.stretch(float(values[a]), float(values[b])) for a, b in dense),
        extent=min(sum(abs(each.over - each.under) for each in cliffs) / repeats.n, 0.99),
        is_benign=not thresholds,
    )


def _find(repeats: ValueCounts, holes: Sequence[tuple[float, float]]) -> Iterator[Cliff]:
    """The clearest first."""
    places, widths = _screen(repeats)
    is_open = np.ones(len(places), dtype=bool)
    for low, high in holes:
        is_open &= (places + widths < low) | (places - widths > high)
    for _ in range(MOST_JUDGED):
        if not is_open.any():
            return
        best = int(is_open.argmax())
        place, width = float(places[best]), float(widths[best])
        cliff = _judge(repeats, place, width)
        distances = np.abs(places - place)
        if cliff is None:
            is_open &= (distances > width) | (np.abs(np.log2(widths / width)) > SAME_WIDTH_OCTAVES)
        else:
            is_open &= distances > np.maximum(widths, width) + width
            yield cliff


def _screen(repeats: ValueCounts) -> tuple[Floats, Floats]:
    """The places where two windows differ plainly, with the windows' widths, plainest first."""
    values, step = repeats.values, repeats.step
    middle = repeats.middle
    if len(repeats) < SHORT_SCALE or repeats.n < FEWEST_VALUES or not middle:
        return np.zeros(0), np.zeros(0)
    places, widths = (
        values[np.unique(repeats.positions(np.arange(1, PLACES) / PLACES))],
        WIDTHS_IQRS,
    )
    widths = widths * middle
    if step:
        places = np.concatenate([places - step / 2, places + step / 2])
        widths = step * np.unique(np.rint(widths / step).clip(2))
    under, over = _windows(repeats, places, widths[:, None])
    many, few = np.maximum(under, over), np.minimum(under, over)
    sigmas = np.sqrt(2 * many) - np.sqrt(2 * few)
    passes = (sigmas >= LEAST_SIGMAS) & (many >= LEAST_RATIO * few) & (few >= FEWEST_BEYOND)
    passes &= many - few >= LEAST_SHARE * repeats.n
    passes &= np.minimum(places - values[0], values[-1] - places) > widths[:, None]
    which, where = np.nonzero(passes)
    places, widths, rises = places[where], widths[which], np.log(over[passes] / under[passes])
    thirds = step * np.maximum(1, np.rint(widths / step / 3)) if step else widths / 3
    under, over = _windows(repeats, places, thirds)
    kept = np.flatnonzero(np.log((over + 0.5) / (under + 0.5)) / rises >= KEPT_IN_THIRDS_SHARE)
    kept = kept[np.argsort(-(sigmas[passes] * np.abs(rises))[kept])]
    return places[kept], widths[kept]


def _windows(repeats: ValueCounts, places: Floats, widths: Floats) -> tuple[Ints, Ints]:
    """The counts just under and just over each place."""
    first, middle, last = (
        repeats.before(repeats.values.searchsorted(each))
        for each in (places - widths, places, places + widths)
    )
    return middle - first, last - middle


def _judge(repeats: ValueCounts, place: float, width: float) -> Cliff | None:
    values, step = repeats.values, repeats.step
    cell = step * max(1, round(width / WINDOW_CELLS / step)) if step else width / WINDOW_CELLS
    cells = round(width / cell)
    place = _steepest(repeats, place, width)
    offsets = np.arange(-REACH_WINDOWS * cells, REACH_WINDOWS * cells + 1)
    edges = place + cell * offsets
    is_inside = (edges > values[0] - step) & (edges < values[-1] + step)
    offsets, at = offsets[is_inside], values.searchsorted(edges[is_inside])
    counts, cut = np.diff(repeats.before(at)), int(offsets.searchsorted(0))
    if not cells <= cut <= len(counts) - cells:
        return None

    first, middle, stop = at[[cut - cells, cut, cut + cells]].tolist()
    under, over = int(counts[cut - cells : cut].sum()), int(counts[cut : cut + cells].sum())
    few, many = sorted((under, over))
    if few < FEWEST_BEYOND:
        return None
    # The two cells on each side, from the sparse side to the dense. Unlike a heap, a step lasts.
    near = counts[cut - 2 : cut + 2][:: 1 if over > under else -1]
    is_sheer = cell == step and near[2] >= max(SHEER_COUNT, SHEER_RATIO * near[1])
    if is_sheer and near[:2].all() and near[3] >= SUSPECT_RATIO * near[:2].max():
        return Cliff(middle - 1, middle, middle + 1, int(counts[cut - 1]), int(counts[cut]))
    gentle, steep, noise = jump_evidence(counts, (offsets[:-1] + 0.5) / cells)
    noise = max(noise, repeats.clump)
    least = max(
        OVER_GENTLE_NATS * noise,
        OVER_ROUGH_NATS * (_roughness(repeats, place, cell * max(1, cells // 2)) - 1),
    )
    is_jump = gentle >= least and steep >= OVER_STEEP_NATS * noise
    is_plain = math.sqrt(2 * many) - math.sqrt(2 * few) >= LEAST_SIGMAS * math.sqrt(noise)
    return Cliff(first, middle, stop, under, over) if is_jump and is_plain else None


def _is_threshold(repeats: ValueCounts, cliff: Cliff) -> bool:
    """Whether it is a sheer step at a round number, well inside the values."""
    values, below = repeats.values, repeats.before(cliff.at) / repeats.n
    few, many = sorted((cliff.under, cliff.over))
    if many < SUSPECT_RATIO * few or min(below, 1 - below) < SUSPECT_SIDE_SHARE:
        return False
    # Off a grid, the step's place is known only to within a few values.
    blur = 0 if repeats.step else FEWEST_BEYOND
    low, high = values[[max(cliff.at - 1 - blur, 0), min(cliff.at + blur, len(values) - 1)]]
    return repeats.has_round_number(float(low), float(high))


def _steepest(repeats: ValueCounts, place: float, width: float) -> float:
    """Where the running count strays furthest from a line at the two windows' mean rate."""
    values, step = repeats.values, repeats.step
    ends = values.searchsorted(place + width * np.array([-1, 0, 1]))
    under, over = np.diff(repeats.before(ends)).tolist()
    near = values[slice(*values.searchsorted([place - width / 2, place + width / 2]))]
    near = near[:: len(near) // PLACES + 1]
    nudge = step / 2 or width * 1e-6
    cuts = np.concatenate([[place], near - nudge, near + nudge])
    rate = (over - under) / math.log(over / under)
    surplus = repeats.before(values.searchsorted(cuts)) - rate * ((cuts - place) / width)
    return float(cuts[surplus.argmin() if over > under else surplus.argmax()])


def _roughness(repeats: ValueCounts, place: float, width: float) -> float:
    """How many times more than by chance the counts wiggle elsewhere, in cells of this width.

    A price that wanders over the years leaves steps everywhere, and none of them is a threshold.
    The largest few wiggles are left out, since bunching has a second step at its far end.
    """
    values, wiggles = repeats.values, []
    for way in (-1, 1):
        edges = place + way * width * np.arange(ROUGH_REACH_CELLS)
        edges = edges[(edges > values[0]) & (edges < values[-1])]
        side = np.abs(np.diff(repeats.before(values.searchsorted(edges))))
        is_full = side[1:-2] + side[2:-1] >= ROUGH_PAIR_COUNT
        # The third difference of four counts' roots has a variance of 5.
        wiggles += (np.diff(np.sqrt(side + 3 / 8), 3)[is_full] ** 2 / 5).tolist()
    return float(np.mean(sorted(wiggles)[:-MOST_FAULTS] or [1]))
