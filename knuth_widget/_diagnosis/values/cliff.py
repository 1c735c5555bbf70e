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
from knuth_widget._diagnosis.profile.value_counts import SHORT_SCALE, ValueCounts
from knuth_widget._diagnosis.value_names import roughly
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._wording import listing, plural

# With fewer values, the side of a narrow peak cannot be told from a step.
FEWEST_VALUES = 200
# So many quantiles are screened. Windows are these shares of the middle half's width.
PLACES, WIDTHS = 200, 2.0 ** -np.arange(0, 6.5, 0.5)
# Standard deviations. Some thousands of places and widths are tried, and they overlap.
MIN_SIGMAS = 5.5
# One side must be this many times as dense as the other, and within noise so among this many of
# the nearest values.
MIN_RATIO, INNER_COUNT = 2.15, 300
# One tall value is a spike or a heap, so without it the ratio must still be this.
WITHOUT_TALLEST = 1.8
# In windows a third as wide, a slope keeps a third of its log ratio and a step keeps all of it.
KEPT_IN_THIRDS = 0.55
# With fewer values than this on the sparse side, it is the edge of a gap or of a group.
FEWEST_BEYOND = 3
# The difference, as a share of all values, from which a step matters.
LEAST_SHARE = 0.015
# A jump must explain the values better than a gentle curve does, by a log likelihood that allows
# for the many places tried. A steep ramp is nearly a jump, so it need lose by less.
OVER_GENTLE, OVER_STEEP = 10.0, 4.0
# Where the dense side is no peak, but keeps this share of its level, a steep ramp may draw.
OVER_STEEP_ON_PLATEAU, PLATEAU = -1.0, 0.7
# No slope changes this much from one cell to the next, on a count of at least so many.
SHEER_RATIO, SHEER_COUNT = 15, 100
# Unlike a heap, a step lasts: this many cells stay at least as many times fuller.
SHEER_RUN = 3
# A place is judged in this many windows on each side, each cut into this many cells.
REACH, CELLS = 2, 8
# Wiggles are looked for in so many cells to a window, up to so many away, that hold so many values.
ROUGH_CELLS, ROUGH_REACH, ROUGH_COUNT = 2, 60, 5
# The largest few are set aside, since bunching has a second step at its far end.
ROUGH_SPARED = 3
# Wiggles have longer tails than chance has, so a jump needs this much for each unit of them.
OVER_ROUGH = 40
MOST_JUDGED, MOST_NAMED = 16, 6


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

    main, *others = cliffs
    texts = [step(each) for each in sorted(others[: MOST_NAMED - 1], key=lambda each: each.at)]
    if len(cliffs) > MOST_NAMED:
        texts.append(f"in {plural(len(cliffs) - MOST_NAMED, 'more place')}")
    dense = [(c.at, c.stop - 1) if c.over > c.under else (c.first, c.at - 1) for c in cliffs]
    return Observation(
        "cliff",
        "warning",
        f"The number of values {'jumps' if main.over > main.under else 'drops'} {step(main)}. "
        + (f"It also steps {listing(texts)}. " if texts else "")
        + "Check whether a threshold decides what is recorded.",
        tuple(repeats.stretch(float(values[a]), float(values[b])) for a, b in dense),
        extent=min(sum(abs(each.over - each.under) for each in cliffs) / repeats.n, 0.99),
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
            is_open &= (distances > width) | (np.abs(np.log2(widths / width)) > 0.75)
        else:
            is_open &= distances > np.maximum(widths, width) + width
            yield cliff


def _screen(repeats: ValueCounts) -> tuple[Floats, Floats]:
    """The places where two windows differ plainly, with the windows' widths, plainest first."""
    values, step = repeats.values, repeats.step
    middle = repeats.quantile(0.75) - repeats.quantile(0.25)
    if len(repeats) < SHORT_SCALE or repeats.n < FEWEST_VALUES or not middle:
        return np.zeros(0), np.zeros(0)
    places, widths = values[np.unique(repeats.positions(np.arange(1, PLACES) / PLACES))], WIDTHS
    widths = widths * middle
    if step:
        places = np.concatenate([places - step / 2, places + step / 2])
        widths = step * np.unique(np.rint(widths / step).clip(2))
    under, over = _windows(repeats, places, widths[:, None])
    many, few = np.maximum(under, over), np.minimum(under, over)
    sigmas = np.sqrt(2 * many) - np.sqrt(2 * few)
    passes = (sigmas >= MIN_SIGMAS) & (many >= MIN_RATIO * few) & (few >= FEWEST_BEYOND)
    passes &= many - few >= LEAST_SHARE * repeats.n
    passes &= np.minimum(places - values[0], values[-1] - places) > widths[:, None]
    which, where = np.nonzero(passes)
    places, widths, rises = places[where], widths[which], np.log(over[passes] / under[passes])
    thirds = step * np.maximum(1, np.rint(widths / step / 3)) if step else widths / 3
    under, over = _windows(repeats, places, thirds)
    kept = np.flatnonzero(np.log((over + 0.5) / (under + 0.5)) / rises >= KEPT_IN_THIRDS)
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
    cell = step * max(1, round(width / CELLS / step)) if step else width / CELLS
    cells = round(width / cell)
    place = _steepest(repeats, place, width)
    offsets = np.arange(-REACH * cells, REACH * cells + 1)
    edges = place + cell * offsets
    is_inside = (edges > values[0] - step) & (edges < values[-1] + step)
    offsets, at = offsets[is_inside], values.searchsorted(edges[is_inside])
    counts, cut = np.diff(repeats.before(at)), int(offsets.searchsorted(0))
    if not cells <= cut <= len(counts) - cells:
        return None

    def around(reach: int) -> Cliff:
        first, middle, stop = at[[cut - reach, cut, cut + reach]].tolist()
        under, over = counts[cut - reach : cut].sum(), counts[cut : cut + reach].sum()
        return Cliff(first, middle, stop, int(under), int(over))

    inners = [around(reach) for reach in range(1, max(1, cells // 3) + 1)]
    inner = next((each for each in inners if each.under + each.over >= INNER_COUNT), inners[-1])
    whole, finest = around(cells), inners[0]
    way = 1 if whole.over > whole.under else -1
    few, many = (whole.under, whole.over)[::way]
    dense = slice(whole.at, whole.stop) if way > 0 else slice(whole.first, whole.at)
    tallest = int(repeats.counts[dense].max(initial=0))
    share = 1 - max(step, width / max(dense.stop - dense.start, 1)) / width
    if few < FEWEST_BEYOND or many - tallest <= WITHOUT_TALLEST * few * share:
        return None
    inner_few, inner_many = (inner.under, inner.over)[::way]
    if inner_many < MIN_RATIO * (inner_few - 2 * math.sqrt(inner_few)):
        return None
    if _is_sheer(counts[:cut][::-1], counts[cut:], way) and finest.stop - finest.first == 2:
        return finest
    gentle, steep, noise = jump_evidence(counts, (offsets[:-1] + 0.5) / cells)
    noise = max(noise, repeats.clump)
    if gentle < OVER_GENTLE * noise:
        return None
    rough = _roughness(repeats, place, cell * max(1, cells // ROUGH_CELLS))
    sigmas = (math.sqrt(2 * many) - math.sqrt(2 * few)) / math.sqrt(noise)
    is_plateau = counts[::way][-max(1, cells // 2) :].mean() >= PLATEAU * many / cells
    least = OVER_STEEP_ON_PLATEAU if is_plateau else OVER_STEEP
    is_jump = gentle >= OVER_ROUGH * (rough - 1) and steep >= least * noise
    return whole if is_jump and sigmas >= MIN_SIGMAS else None


def _roughness(repeats: ValueCounts, place: float, width: float) -> float:
    """How many times more than by chance the counts wiggle elsewhere, in cells of this width.

    A price that wanders over the years leaves steps everywhere, and none of them is a threshold.
    """
    values, wiggles = repeats.values, []
    for way in (-1, 1):
        edges = place + way * width * np.arange(ROUGH_REACH)
        edges = edges[(edges > values[0]) & (edges < values[-1])]
        side = np.abs(np.diff(repeats.before(values.searchsorted(edges))))
        is_full = side[1:-2] + side[2:-1] >= 2 * ROUGH_COUNT
        # The third difference of four counts' roots has a variance of 5.
        wiggles += (np.diff(np.sqrt(side + 3 / 8), 3)[is_full] ** 2 / 5).tolist()
    return float(np.mean(sorted(wiggles)[:-ROUGH_SPARED] or [1]))


def _is_sheer(under: Ints, over: Ints, way: int) -> bool:
    """Whether a run of cells are all far fuller than those across the step. Nearest come first."""
    sparse, dense = (under[:SHEER_RUN], over[:SHEER_RUN])[::way]
    is_high = dense[0] >= max(SHEER_COUNT, SHEER_RATIO * sparse[0])
    return bool(is_high and sparse.all() and dense.min() >= SHEER_RUN * sparse.max())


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
