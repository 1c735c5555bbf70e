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
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.columns import Lineage, is_settled, lineages, too_old
from knuth_widget._diagnosis.reference.units import CONVERSIONS, Conversion
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import number

RESCALED = Check("rescaled", "reference", WRONG, rows_at_fault=True)

# Values lie on the converted grid beyond doubt if chance would put them there this seldom.
GRID_CHANCE = 1e-6
# So many distinct values are tried on a grid, and this share of them may miss it.
GRID_VALUES = 300
GRID_MISSES = 0.02
# A change of unit is at least this factor. Steps that differ by less are the same step.
SMALLEST_FACTOR = 1.1
# By its shape alone, a column must be at least this far from the reference, from 0 to 1,
SHAPE_FAR = 0.2
# and this many times nearer once the conversion is undone.
SHAPE_NEARER_BY = 4
# No price or season moves a column by this factor, so then its size needs only roughly agree,
HUGE_FACTOR = 50
# which is to within this factor.
ROUGHLY = 2.5
# Codes and flags have too few values to show a unit.
FEWEST_VALUES = 8


@table_check(RESCALED, needs_rows=False)
def check_units(table: TableData) -> Iterator[Observation | NotChecked]:
    unknown = []
    for each in table.once(lineages):
        now = each.now
        if now.distribution is None or now.time == "date" or is_settled(table, now.position):
            continue
        if each.pooled is None:
            unknown.append(now.position)
        if len(now.distribution.counts) >= FEWEST_VALUES and (found := _conversion(each)):
            yield Observation(
                "rescaled",
                "warning",
                f"The values are {describe(found)}.",
                extent=1,
                columns=each.here,
                picture=measures.outlined(now, each.pooled),
                is_news=True,
            )
    yield from too_old("histograms", unknown)


def describe(conversion: Conversion) -> str:
    factor, offset, example = conversion
    size = f"{factor:,.0f}" if factor >= 1000 else number(factor, 4)
    how = "shifted from the reference" if offset else f"{size} times the reference"
    return f"{how}, as {example}" if example else how


def _conversion(lineage: Lineage) -> Conversion | None:
    now, last = lineage.now, lineage.past[-1]
    assert now.distribution is not None
    candidates = list(CONVERSIONS)
    if (
        now.step
        and last.step
        and abs(math.log(now.step) - math.log(last.step)) > math.log(SMALLEST_FACTOR)
    ):
        candidates.append(Conversion(now.step / last.step))
    values = _some_values(lineage)
    # Each candidate, by how far the column's size is from the reference's once it is undone.
    misfit = {each: _misfit(lineage, each) for each in candidates}
    unchanged = _misfit(lineage, Conversion(1))
    nearer = sorted(
        (each for each in candidates if misfit[each] < unchanged), key=misfit.__getitem__
    )
    on_grid = [
        each
        for each in candidates
        if _keeps_grid(lineage, each, values, is_nearer=misfit[each] < unchanged / 2)
    ]
    if on_grid:
        return min(on_grid, key=lambda each: (round(misfit[each], 1), not each.example))
    if lineage.pooled is None or lineage.moves_on:
        return None
    named = [each for each in nearer if each.example]
    for each in named[:1]:
        is_huge = abs(math.log(each.factor)) >= math.log(HUGE_FACTOR)
        if is_huge and misfit[each] < math.log(ROUGHLY) and _is_steady(lineage):
            return each
    return _by_shape(now.distribution, lineage.distributions, named[:3])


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
    now, same = lineage.now, Conversion(1)
    assert now.distribution is not None
    if lineage.distributions:
        then = [_size(each, same) for each in lineage.distributions]
        size = _size(now.distribution, conversion)
    elif lineage.ends is not None and any(lineage.ends):
        then = [math.log(max(map(abs, lineage.ends)))]
        size = math.log(max(abs(conversion.undo(each)) for each in now.ends) or 1e-300)
    else:
        return math.inf
    apart = [abs(size - each) for each in then if not math.isnan(size - each)]
    return min(apart, default=math.inf)


def _is_steady(lineage: Lineage) -> bool:
    sizes = [_size(each, Conversion(1)) for each in lineage.distributions]
    return max(sizes) - min(sizes) < math.log(HUGE_FACTOR) / 2


def _keeps_grid(lineage: Lineage, conversion: Conversion, values: Floats, is_nearer: bool) -> bool:
    """Whether the values are those of the old grid, converted and perhaps rounded again."""
    step, new_step, ends = lineage.past[-1].step, lineage.now.step, lineage.past[-1].ends
    if not step or ends is None or len(values) < FEWEST_VALUES:
        return False
    factor, converted = conversion.factor, step * conversion.factor
    # Rounding more or less finely changes the step by a round factor too, but not the size.
    is_round = not conversion.example or (
        not conversion.offset and max(factor, 1 / factor) % 10 == 0
    )
    if is_round:
        return (
            is_nearer and bool(new_step) and math.isclose(new_step or 0, converted, rel_tol=0.002)
        )
    rounding = _decimal_step(values)
    slack = rounding / 2 + 1e-6 * converted
    with np.errstate(all="ignore"):
        places = ((values - conversion.offset) / factor - _anchor(lineage, step)) / step
        is_on = np.abs(places - np.rint(places)) * converted <= slack
    chance = 2 * slack / converted
    misses = len(values) - int(is_on.sum())
    if chance >= 1 or misses > GRID_MISSES * len(values):
        return False
    # Values that are still on the old grid may lie on the new one as a matter of arithmetic.
    if new_step and not is_nearer and abs(new_step / step - round(new_step / step)) < 1e-6:
        return False
    ways = math.log(math.comb(len(values), misses))
    return ways + (len(values) - misses) * math.log(chance) < math.log(GRID_CHANCE)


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


def _by_shape(
    now: Distribution, then: list[Distribution], candidates: list[Conversion]
) -> Conversion | None:
    far = min(measures.gap(now, each) for each in then)
    if far < max(SHAPE_FAR, 2 * measures.chance_gap(now.n, then[-1].n)):
        return None
    fits = {
        each: min(measures.gap(now, past.converted(each.factor, each.offset)) for past in then)
        for each in candidates
    }
    best = min(fits, key=fits.__getitem__, default=None)
    return best if best is not None and SHAPE_NEARER_BY * fits[best] <= far else None
