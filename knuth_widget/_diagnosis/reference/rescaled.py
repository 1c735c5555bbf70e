"""A column in another unit than before.

A level that moves proves little, since prices rise and seasons turn. What tells is that the grid
of the values has changed by the same factor, or that the old shape fits again once it is undone.
"""

import math
from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.distribution import Distribution
from knuth_widget._diagnosis.reference import measures, seam
from knuth_widget._diagnosis.reference.conversions import CONVERSIONS, SAME, Conversion
from knuth_widget._diagnosis.reference.lineage import Lineage, is_settled, lineages, too_old
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import number

RESCALED = Check("rescaled", "reference", WRONG, rows_at_fault=True)

# Values lie on the converted grid beyond doubt if chance would put them there this seldom.
GRID_CHANCE = 1e-6
# So many distinct values are tried on a grid, and this share of them may miss it.
GRID_VALUES = 300
GRID_MISSES = 0.02
# Floats put a value this many steps off its grid point, and a step this share off its size.
FLOAT_SLACK = 1e-6
STEP_TOLERANCE = 0.002
# A change of unit is at least this factor. Steps that differ by less are the same step.
SMALLEST_FACTOR = 1.1
# By its shape alone, a column must be at least this far from the reference, from 0 to 1,
SHAPE_FAR = 0.2
# and this many times nearer once the conversion is undone.
SHAPE_NEARER_BY = 4
# A smaller factor than this is within ordinary change, so the shape alone does not prove it.
SHAPE_FACTOR = 1.5
# So many columns may change their unit together, as a length, a width and a height would.
MOST_CONVERTED = 3
# An hour of the day leaps at every seam, so the histograms must also be this far apart.
SEAM_FAR = 0.5
# The shape of a series drifts, so it counts only if the two are at least this far apart.
SERIES_FAR = 0.95
# No price or season moves a column by this factor, so then its size needs only roughly agree,
HUGE_FACTOR = 50
# which is to within this factor.
ROUGHLY = 2.5
# Codes and flags have too few values to show a unit.
FEWEST_VALUES = 8
# Fewer values than this may all have the other sign by chance.
FEWEST_SIGNED = 20


@table_check(RESCALED, needs_rows=False)
def check_units(table: TableData) -> Iterator[Observation | NotChecked]:
    unknown = []
    for each in table.once(lineages):
        now = each.now
        if now.distribution is None or now.time == "date" or is_settled(table, now.position):
            continue
        if each.pooled is None:
            unknown.append(now.position)
        found = _conversion(each, table)
        if found or _has_changed_sign(each):
            yield Observation(
                "rescaled",
                "warning",
                f"The values are {describe(found)}." if found else "The signs are reversed.",
                extent=1,
                columns=each.here,
                picture=measures.outlined(now, each.pooled),
                is_news=True,
            )
    yield from too_old("histograms", unknown)


def describe(conversion: Conversion) -> str:
    factor, offset, example = conversion
    size = f"{factor:,.0f}" if factor >= 1000 else number(factor, 4)
    how = "on another scale than the reference" if offset else f"{size} times the reference"
    return f"{how}, as {example}" if example else how


def _conversion(lineage: Lineage, table: TableData) -> Conversion | None:
    """From the best evidence to the weakest: the grid, a huge factor, the seam, and the shape."""
    now, last, values = lineage.now, lineage.past[-1], _some_values(lineage)
    assert now.distribution is not None
    if max(len(values), len(now.distribution.counts)) < FEWEST_VALUES:
        return None
    candidates = list(CONVERSIONS)
    if now.step and last.step and _size_of(now.step / last.step) > SMALLEST_FACTOR:
        candidates.append(Conversion(now.step / last.step))
    # Each candidate, by how far the column's size is from the reference's once it is undone.
    misfit = {each: _misfit(lineage, each) for each in candidates}
    unchanged = _misfit(lineage, SAME)
    on_grid = [
        each
        for each in candidates
        if _lies_on_grid(lineage, each, values)
        or (misfit[each] < unchanged / 2 and _has_step(lineage, each))
    ]
    if on_grid:
        return min(on_grid, key=lambda each: (round(misfit[each], 1), not each.example))
    if lineage.pooled is None or lineage.moves_on:
        return None
    nearer = sorted((c for c in CONVERSIONS if misfit[c] < unchanged), key=misfit.__getitem__)
    for each in nearer[:1]:
        is_huge = _size_of(each.factor) >= HUGE_FACTOR
        if is_huge and misfit[each] < math.log(ROUGHLY) and _is_steady(lineage):
            return each
    far = measures.gap(now.distribution, last.distribution or lineage.pooled)
    if far >= SEAM_FAR and seam.leaps(lineage) and table.once(seam.goes_on):
        best = min(nearer, key=lambda each: seam.strides_apart(lineage, each) or 0, default=SAME)
        if seam.joins(lineage, best):
            return best
    large = [each for each in nearer if each.offset or _size_of(each.factor) >= SHAPE_FACTOR]
    if seam.joins(lineage, SAME) or (far < SERIES_FAR and table.once(_is_of_other_things)):
        return None
    return _by_shape(lineage, large[:3])


def _has_changed_sign(lineage: Lineage) -> bool:
    """A series may cross zero, but then it does not join up with its own mirror image."""
    now, then = lineage.now, lineage.ends
    if then is None or lineage.moves_on or now.n < FEWEST_SIGNED or seam.joins(lineage, SAME):
        return False
    mirrored = -now.ends[1], -now.ends[0]
    is_one_signed = min(*then, *mirrored) >= 0 or max(*then, *mirrored) <= 0
    return is_one_signed and max(then[0], mirrored[0]) < min(then[1], mirrored[1])


def _is_of_other_things(table: TableData) -> bool:
    """Where most columns have moved, the rows are of other things, and some factor always fits."""
    gaps = [
        measures.gap(each.now.distribution, each.pooled)
        for each in table.once(lineages)
        if each.now.distribution and each.pooled and not each.moves_on
    ]
    return sum(each >= SHAPE_FAR for each in gaps) > max(len(gaps) / 2, MOST_CONVERTED)


def _size_of(factor: float) -> float:
    return max(factor, 1 / factor) if factor else math.inf


def _some_values(lineage: Lineage) -> Floats:
    now = lineage.now
    assert now.distribution is not None
    if now.values is None:
        return np.array(list(now.distribution.common))
    some = now.numbers[:: len(now.numbers) // (20 * GRID_VALUES) + 1]
    distinct = np.unique(some[~np.isnan(some)])
    return distinct[:: len(distinct) // GRID_VALUES + 1]


def _size(distribution: Distribution, conversion: Conversion) -> float:
    """The logarithm of the median magnitude of the values that are not zero."""
    middles = distribution.low / 2 + distribution.high / 2
    with np.errstate(over="ignore"):
        sizes = np.abs((middles - conversion.offset) / conversion.factor)
    order = np.argsort(sizes)
    order = order[(sizes[order] > 0) & np.isfinite(sizes[order])]
    if not len(order):
        return math.nan
    reached = np.cumsum(distribution.counts[order]) - distribution.counts[order] / 2
    return float(np.interp(distribution.counts[order].sum() / 2, reached, np.log(sizes[order])))


def _misfit(lineage: Lineage, conversion: Conversion) -> float:
    now = lineage.now
    assert now.distribution is not None
    if lineage.distributions:
        then = [_size(each, SAME) for each in lineage.distributions]
        size = _size(now.distribution, conversion)
    elif lineage.ends is not None and any(lineage.ends):
        then = [math.log(max(map(abs, lineage.ends)))]
        size = math.log(max(abs(conversion.undo(each)) for each in now.ends) or 1e-300)
    else:
        return math.inf
    apart = [abs(size - each) for each in then if not math.isnan(size - each)]
    return min(apart, default=math.inf)


def _is_steady(lineage: Lineage) -> bool:
    sizes = [_size(each, SAME) for each in lineage.distributions]
    return max(sizes) - min(sizes) < math.log(HUGE_FACTOR) / 2


def _has_step(lineage: Lineage, conversion: Conversion) -> bool:
    """Whether the step has changed by the factor, as it also does with other rounding."""
    step, new_step = lineage.past[-1].step, lineage.now.step
    if not step or not new_step or _size_of(conversion.factor) < SMALLEST_FACTOR:
        return False
    if not math.isclose(new_step, step * conversion.factor, rel_tol=STEP_TOLERANCE):
        return False
    now, then = lineage.now.distribution, lineage.past[-1].distribution
    if conversion.example or now is None or then is None:
        return True
    # Any two steps have some ratio, so one that is no known unit must explain the shape too.
    fit = measures.gap(now, then.converted(conversion.factor, 0))
    return 2 * fit < measures.gap(now, then) and not seam.joins(lineage, SAME)


def _lies_on_grid(lineage: Lineage, conversion: Conversion, values: Floats) -> bool:
    """Whether the values are those of the old grid, converted and perhaps rounded again."""
    step = lineage.past[-1].step
    if not (step and lineage.past[-1].ends and conversion.example) or len(values) < FEWEST_VALUES:
        return False
    # Finer or coarser rounding alone puts the values on the grid of a whole factor.
    if not conversion.offset and abs(math.remainder(_size_of(conversion.factor), 1)) < FLOAT_SLACK:
        return False
    rounding, anchor = _decimal_step(values), _anchor(lineage, step)

    def misses(each: Conversion, slack: float) -> int:
        with np.errstate(all="ignore"):
            places = ((values - each.offset) / each.factor - anchor) / step
            return int((~(np.abs(places - np.rint(places)) <= slack)).sum())

    # In steps of the old grid.
    slack = rounding / 2 / (step * conversion.factor) + FLOAT_SLACK
    missed, most = misses(conversion, slack), GRID_MISSES * len(values)
    # Values that are still on the old grid may lie on the new one as a matter of arithmetic.
    if (
        2 * slack >= 1
        or missed > most
        or (conversion.factor <= 1 and misses(SAME, FLOAT_SLACK) <= most)
    ):
        return False
    ways = math.log(math.comb(len(values), missed))
    return ways + (len(values) - missed) * math.log(2 * slack) < math.log(GRID_CHANCE)


def _anchor(lineage: Lineage, step: float) -> float:
    """A point of the old grid. Zero, if it is one, since a far end would magnify any error."""
    past = lineage.past[-1]
    assert past.ends is not None
    common = past.distribution.common if past.distribution else {}
    point = max(common, key=common.__getitem__, default=min(past.ends, key=abs))
    return 0.0 if abs(math.remainder(point, step)) < 1e-3 * step else point


def _decimal_step(values: Floats) -> float:
    """The last decimal place that the values use, or zero if they use all."""
    for decimals in range(9):
        with np.errstate(all="ignore"):
            if np.allclose(values, values.round(decimals), rtol=1e-13, atol=0):
                return 10.0**-decimals
    return 0.0


def _by_shape(lineage: Lineage, candidates: list[Conversion]) -> Conversion | None:
    assert lineage.now.distribution is not None
    now = lineage.now.distribution.spread(lineage.now.step)
    then = [each.distribution.spread(each.step) for each in lineage.past if each.distribution]
    far = min(measures.gap(now, each) for each in then)
    least = SHAPE_FAR if lineage.now.course is None else SERIES_FAR
    if far < max(least, 2 * measures.chance_gap(now.n, then[-1].n)):
        return None
    fits = {
        each: min(measures.gap(now, past.converted(each.factor, each.offset)) for past in then)
        for each in candidates
    }
    best = min(fits, key=fits.__getitem__, default=None)
    return best if best is not None and SHAPE_NEARER_BY * fits[best] <= far else None
