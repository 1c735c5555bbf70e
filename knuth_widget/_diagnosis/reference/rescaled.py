"""A column, or some of its rows, in another unit than before.

A level that moves proves little, since prices rise and seasons turn, and some conversion is near
any ratio. So the ratio needs a witness: the old rounding grid, the end of the series before, a
size that no season gives, a change of the rounding, or the old shape at an exact factor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.reference import measures, seam
from knuth_widget._diagnosis.reference.conversions import (
    CONVERSIONS,
    FLOAT_SLACK,
    SAME,
    Conversion,
    Grid,
    misfit,
    quantiles,
    spread,
)
from knuth_widget._diagnosis.reference.lineage import FEWEST_ROWS, Lineage, lineages
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import number, percent, plural, quote

# So many distinct values are tried on a grid. Codes and flags have too few to show a unit.
GRID_VALUES = 300
FEWEST_VALUES = 8
# A smaller share of the rows is the business of `outliers`.
FEWEST_SHARE = 0.02
# A ratio is exact if it is measured to within this share.
EXACT = 0.01
# A smaller factor than this is within ordinary change, so a shape does not show it.
SHAPE_FACTOR = 1.5
# A conversion restores a shape if it brings the values this many times nearer,
NEARER_BY = 4
# and to within this share of their spread, or of SHAPE_FACTOR if that is less.
SHAPE_FIT = 0.5
# No price or season moves a column by this factor, so then it need agree only to within `ROUGHLY`.
HUGE_FACTOR = 50
ROUGHLY = 2.5
# In Kolmogorov's distance: a column has moved, lies mostly elsewhere, or lies wholly elsewhere.
MOVED, FAR, DISJOINT = 0.1, 0.5, 0.95
# So many columns may change their unit together, as a length, a width and a height would.
MOST_CONVERTED = 3
# These bound the time: the labels of a category that is tried, and those tried in all.
MOST_GROUPS = 12
MOST_TRIED_GROUPS = 40


@dataclass(frozen=True)
class Trial:
    """Some values of a column, and what they would look like in the old unit."""

    lineage: Lineage
    values: Floats
    # Their quantiles, and those of each sample that they should match.
    now: Floats
    targets: list[Floats]

    @cached_property
    def distinct(self) -> Floats:
        distinct = np.unique(self.values)
        return distinct[:: len(distinct) // GRID_VALUES + 1]

    @cached_property
    def misfits(self) -> dict[Conversion, float]:
        """The best comes first."""
        scores = {each: misfit(self.now, self.targets, each) for each in (SAME, *CONVERSIONS)}
        return dict(sorted(scores.items(), key=lambda pair: pair[1]))

    @cached_property
    def grid(self) -> Grid | None:
        past = self.lineage.past[-1]
        if not past.step or past.ends is None:
            return None
        common = past.distribution.common if past.distribution else {}
        point = max(common, key=common.__getitem__, default=min(past.ends, key=abs))
        # Zero, if it is on the grid, since a far point would magnify any error in the step.
        return Grid(past.step, point * (abs(math.remainder(point, past.step)) > past.step / 1000))

    def by_grid(self) -> str | None:
        grid, rounding = self.grid, _decimal_step(self.distinct)
        # A sensor in Celsius leaves that grid in Fahrenheit for ever, so the size must agree too.
        fair = [
            c for c, apart in self.misfits.items() if apart < max(self.misfits[SAME], math.log(2))
        ]
        return next(
            (_named(c) for c in fair if grid and grid.shows(self.distinct, c, rounding)), None
        )

    def by_size(self) -> str | None:
        best, apart = next(iter(self.misfits.items()))
        is_huge = best.size >= HUGE_FACTOR and self.misfits[SAME] > apart + math.log(ROUGHLY) / 2
        return self._worded(best) if is_huge and apart < math.log(ROUGHLY) else None

    def by_shape(self, *, has_witness: bool = False) -> str | None:
        best, apart = next(iter(self.misfits.items()))
        width = min(spread(self.targets[-1]), math.log(SHAPE_FACTOR))
        if apart > min(self.misfits[SAME] / NEARER_BY, SHAPE_FIT * width):
            return None
        # Zero moves with the scale of temperatures, so their place and their width both agree.
        if best.offset:
            is_beyond = (self.now < self.targets[-1][0]) | (self.now > self.targets[-1][-1])
            return _named(best) if is_beyond.mean() > FAR else None
        has_witness |= best.size >= HUGE_FACTOR
        if self.grid and self.grid.holds(self.distinct):
            # Values that were multiplied would leave steps of their grid unused.
            has_witness |= best.factor < 1 and self._is_exact(best)
        else:
            is_rounded_anew = self.grid is not None or self.lineage.now.step is not None
            has_witness |= is_rounded_anew or self._is_exact(best)
        return self._worded(best) if has_witness and best.size >= SHAPE_FACTOR else None

    def by_rounding(self) -> str | None:
        """A level may drift, but not on the very day that the values lose decimal places."""
        rounding, ends = _decimal_step(self.distinct), [p.ends for p in self.lineage.past if p.ends]
        was_finer = all(_decimal_step(np.array(each)) < rounding for each in ends)
        best = next(each for each in self.misfits if not each.offset)
        has_moved = best.size >= SHAPE_FACTOR and 2 * self.misfits[best] < self.misfits[SAME]
        return f"rounded anew, and {self._worded(best)}" if was_finer and has_moved else None

    @property
    def _ratio(self) -> float:
        return float(np.abs(self.now).mean() / np.abs(self.targets[-1]).mean())

    def _is_exact(self, conversion: Conversion) -> bool:
        error = 2 * spread(self.now) / math.sqrt(min(len(self.values), self.lineage.n))
        return max(error, abs(self._ratio / conversion.factor - 1)) < EXACT

    def _worded(self, conversion: Conversion) -> str:
        """Units are named only where the ratio leaves no doubt of them."""
        if self._is_exact(conversion):
            return _named(conversion)
        ratio = f"about {_factor(self._ratio, 2)} times the reference on average"
        return f"{ratio}. That is the ratio seen, which need not be the factor of the conversion"


@table_check(Check("rescaled", "reference", WRONG, rows_at_fault=True), needs_rows=False)
@np.errstate(all="ignore")
def check_units(table: TableData) -> list[Observation]:
    found = []
    for each in table.once(lineages):
        now, rows = each.now, None
        if now.distribution is None or each.ends is None or now.time == "date":
            continue
        if how := _of_all_rows(each, table):
            message = f"The values are {how}."
        elif _has_changed_sign(each):
            message = "The signs are reversed."
        elif part := next(_of_some_rows(each, table), None):
            rows, whose, how = np.flatnonzero(part[0]), part[1], part[2]
            message = (
                f"{plural(len(rows), 'value')} ({percent(len(rows) / now.n)}){whose} are {how}."
            )
        else:
            continue
        found.append(each.change("rescaled", message, extent=float(rows is None), rows=rows))
    return found


def _of_all_rows(lineage: Lineage, table: TableData) -> str | None:
    """From the best evidence to the weakest."""
    column, bins = lineage.now, lineage.now.distribution
    assert bins is not None
    values = np.array(list(bins.common))
    if column.values is not None:
        values = column.numbers[sample_of(len(column.numbers), 20 * GRID_VALUES)]
        values = values[~np.isnan(values)]
    if lineage.distributions:
        trial = Trial(lineage, values, quantiles(bins), [*map(quantiles, lineage.distributions)])
    else:
        trial = Trial(lineage, values, np.array(column.ends), [np.array(lineage.ends)])
    if max(len(trial.distinct), len(bins.counts)) < FEWEST_VALUES or not trial.targets[-1].any():
        return None
    if (how := trial.by_grid() or _by_step(trial)) or lineage.moves_on or not lineage.pooled:
        return how
    if how := trial.by_size() or trial.by_rounding():
        return how
    far = min(measures.gap(bins, each) for each in lineage.distributions)
    # An hour of the day leaps at every seam, so the histograms must be far apart too.
    if far >= FAR and seam.leaps(lineage) and table.once(seam.goes_on):
        nearer = [each for each, apart in trial.misfits.items() if apart < trial.misfits[SAME]]
        best = min(nearer, key=lambda each: seam.strides_apart(lineage, each) or 0, default=SAME)
        if seam.joins(lineage, best):
            return _named(best)
    # The shape of a series drifts. Where most columns have moved, the rows are of other things.
    may_drift = column.course is not None or table.once(_have_most_moved)
    least = DISJOINT if may_drift else 2 * max(MOVED, measures.chance_gap(bins.n, lineage.n))
    return None if far < least or seam.joins(lineage, SAME) else trial.by_shape()


def _by_step(trial: Trial) -> str | None:
    """The step changes with the rounding too, so the values must have moved with it."""
    old, new = trial.lineage.past[-1].step, trial.lineage.now.step
    if not old or not new or not 0 < new / old < math.inf or math.isclose(old, new, rel_tol=0.1):
        return None
    known = (c for c in trial.misfits if math.isclose(c.factor, new / old, rel_tol=EXACT / 5))
    best = next(known, Conversion(new / old))
    # Ordinary change can hide a small factor. Then it is enough that they have left the old grid.
    is_small = best.example and best.size < SHAPE_FACTOR
    if is_small and trial.grid and trial.grid.misses(trial.distinct, new / old / 2 + FLOAT_SLACK):
        return _named(best)
    if 2 * misfit(trial.now, trial.targets, best) >= trial.misfits[SAME]:
        return None
    return _named(best) if best.example or not seam.joins(trial.lineage, SAME) else None


def _has_changed_sign(lineage: Lineage) -> bool:
    """A series may cross zero, but then it does not join up with its own mirror image."""
    now, then = lineage.now, lineage.ends
    if then is None or lineage.moves_on or now.n < FEWEST_ROWS or seam.joins(lineage, SAME):
        return False
    mirrored = -now.ends[1], -now.ends[0]
    is_one_signed = min(*then, *mirrored) >= 0 or max(*then, *mirrored) <= 0
    return is_one_signed and max(then[0], mirrored[0]) < min(then[1], mirrored[1])


def _have_most_moved(table: TableData) -> bool:
    gaps = [
        measures.gap(each.now.distribution, each.pooled)
        for each in table.once(lineages)
        if each.now.distribution and each.pooled and not each.moves_on
    ]
    return sum(each >= 2 * MOVED for each in gaps) > max(len(gaps) / 2, MOST_CONVERTED)


def _of_some_rows(lineage: Lineage, table: TableData) -> Iterator[tuple[Mask, str, str]]:
    """The rows, whose they are, and how they differ. The others show what they should be."""
    column, then = lineage.now, lineage.pooled
    if table.is_chunked or then is None or lineage.moves_on or column.time:
        return
    assert column.distribution is not None
    has_moved = measures.gap(column.distribution, then) > max(
        MOVED, measures.chance_gap(column.n, then.n)
    )
    apart, is_filled = _apart(lineage), ~np.isnan(column.numbers)
    parts = table.once(_groups) if has_moved or apart is not None else []
    for is_in, whose in parts if apart is None else [*parts, (apart, "")]:
        values, rest = (column.numbers[each & is_filled] for each in (is_in, ~is_in))
        if min(len(values), len(rest)) < FEWEST_ROWS:
            continue
        values, rest = (each[sample_of(len(each))] for each in (values, rest))
        trial = Trial(lineage, values, quantiles(values), [quantiles(rest)])
        if len(trial.distinct) < FEWEST_VALUES:
            continue
        how = trial.by_grid() or trial.by_shape(has_witness=bool(whose))
        if how and (is_in is apart or _mends(lineage, is_in, next(iter(trial.misfits)))):
            yield is_in & is_filled, whose, how


def _mends(lineage: Lineage, is_in: Mask, conversion: Conversion) -> bool:
    """Groups may always have differed, but then the reference fits them as they are."""
    numbers, targets = lineage.now.numbers, [*map(quantiles, lineage.distributions)]
    mended = np.where(is_in, conversion.undo(numbers), numbers)
    after, before = (misfit(quantiles(x[~np.isnan(x)]), targets) for x in (mended, numbers))
    return 2 * after < before


def _groups(table: TableData) -> list[tuple[Mask, str]]:
    """The rows of each label that the reference had too, in the categories that have few."""
    groups = (
        (each.now.codes == code, f", those where {each.now.name} is {quote(text)},")
        for each in table.once(lineages)
        if each.now.labels and len(each.now.labels.texts) <= MOST_GROUPS
        for code, text in enumerate(each.now.labels.texts)
        if text in each.labels
    )
    return list(islice(groups, MOST_TRIED_GROUPS))


def _apart(lineage: Lineage) -> Mask | None:
    """The rows beyond the widest gap, if that is wide and the reference had next to none there."""
    now, then = lineage.now, lineage.pooled
    assert then is not None and now.distribution is not None
    low, high = then.quantile(FEWEST_SHARE / 2), then.quantile(1 - FEWEST_SHARE / 2)
    fewest = max(FEWEST_ROWS, int(FEWEST_SHARE * now.n))
    if (1 - now.distribution.share_within(low, high)) * now.n < fewest or now.n <= 2 * fewest:
        return None
    inner = np.sort(now.numbers[~np.isnan(now.numbers)])[fewest - 1 : now.n - fewest + 1]
    widest = int(np.diff(inner).argmax())
    below, above = inner[widest : widest + 2]
    if above - below < (high - low) / 2 or (low < below and above < high):
        return None
    return np.asarray(now.numbers <= below if above < high else now.numbers >= above)


def _decimal_step(values: Floats) -> float:
    """The last decimal place that the values use, or zero if they use all."""
    places = (n for n in range(9) if np.allclose(values, values.round(n), rtol=1e-13, atol=0))
    return 10.0 ** -next(places, math.inf)


def _named(conversion: Conversion) -> str:
    factor, offset, example = conversion
    how = "on another scale than" if offset else f"{_factor(factor, 4)} times"
    return f"{how} the reference" + f", as if converted from {example}" * bool(example)


def _factor(factor: float, digits: int) -> str:
    return f"{float(number(factor, digits)):,.0f}" if factor >= 1000 else number(factor, digits)
