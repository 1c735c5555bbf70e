"""Values that lie far outside all that the reference had: a new code, or rows in another unit."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.checks import DECLARED
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.order.usable_columns import sample_of
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.conversions import CONVERSIONS, Conversion
from knuth_widget._diagnosis.reference.lineage import Lineage, is_settled, lineages
from knuth_widget._diagnosis.reference.rescaled import FEWEST_VALUES, RESCALED, describe
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._wording import percent, plural, quote

# A code lies beyond the old values, and apart from the other new ones, by this share of their
# range.
CODE_APART = 0.5
# Rows in another unit are apart from the rest by this share of the range of the reference's middle,
PART_APART = 0.5
# which leaves out this share at each end.
TAIL_SHARE = 0.01
# They are at least this share of the rows, and this many. Fewer are the business of `outliers`.
PART_SHARE = 0.02
PART_ROWS = 20
# Undoing the conversion brings them at least this near to the other rows, from 0 to 1.
PART_NEAR = 0.35
# Rows that share no label may be a mere burst, which one of many conversions would roughly fit.
LOOSE_PART_NEAR = 0.2
GLANCE_VALUES = 2000
# The rows of one label are tried once the column is this far from the reference, from 0 to 1,
GROUP_FAR = 0.1
# and they are this far from the other rows.
GROUP_APART = 0.5
# Undoing their conversion must bring the column this many times nearer to the reference.
GROUP_NEARER_BY = 3
# These bound the time: the labels of a category that is tried, and those tried in all.
MOST_GROUPS = 12
MOST_TRIED_GROUPS = 40


@table_check(DECLARED["point_mass"], needs_rows=False, needs_reference=True)
def check_new_codes(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        if now.distribution is None or each.ends is None or is_settled(table, now.position):
            continue
        named = [table.places_of(seen) for seen in now.observations if seen.suspect and seen.places]
        for value, count in now.distribution.common.items():
            is_named = any(((at[:, 0] <= value) & (value <= at[:, 1])).any() for at in named)
            if is_named or not _is_new_code(each, value, count):
                continue
            low, high = map(now.describe, each.ends)
            yield Observation(
                "point_mass",
                "warning",
                f"The value {now.describe(value)} is in {plural(count, 'row')}, far outside the "
                f"reference's {low} to {high}. Check what it stands for.",
                extent=2,
                columns=each.here,
                rows=None if now.values is None else np.flatnonzero(now.numbers == value),
                values=((value, value),),
                is_news=True,
            )


def _is_new_code(lineage: Lineage, value: float, count: int) -> bool:
    now = lineage.now
    assert now.distribution is not None and lineage.ends is not None
    low, high = lineage.ends
    others = (now.distribution.low != value) | (now.distribution.high != value)
    if low <= value <= high or low == high or not others.any():
        return False
    low = min(low, float(now.distribution.low[others].min()))
    high = max(high, float(now.distribution.high[others].max()))
    if value <= -1 and low >= 0 and not now.time:
        return True
    has_few = now.distribution.is_few and (lineage.moves_on or count > now.n / 2)
    beyond = max(low - value, value - high)
    return not has_few and beyond > max(CODE_APART * (high - low), 2 * (now.step or 0))


@table_check(RESCALED)
def check_parts(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        if each.pooled is None or each.moves_on or now.time or is_settled(table, now.position):
            continue
        found = next(_converted_parts(each, table), None)
        if found is None:
            continue
        is_part, best = found
        part = now.numbers[is_part]
        yield Observation(
            "rescaled",
            "warning",
            f"{plural(len(part), 'value')} ({percent(len(part) / now.n)})"
            f"{_whose(table, is_part, now.position)} are {describe(best)}.",
            columns=each.here,
            rows=np.flatnonzero(is_part),
            picture=measures.outlined(now, each.pooled),
            is_news=True,
        )


def _converted_parts(lineage: Lineage, table: TableData) -> Iterator[tuple[Mask, Conversion]]:
    """Rows that lie apart from the others, and then those that share a label."""
    now, then = lineage.now, lineage.pooled
    assert then is not None and now.distribution is not None
    is_part = _apart(lineage)
    if is_part is not None and (
        best := _conversion_of(now.numbers, is_part, _whose(table, is_part, now.position))
    ):
        yield is_part, best
    far = measures.gap(now.distribution, then)
    if far < max(GROUP_FAR, measures.chance_gap(now.n, then.n)):
        return
    rows = sample_of(table.rows, GLANCE_VALUES)
    rows = rows[~np.isnan(now.numbers[rows])]
    values = now.numbers[rows]
    for column, code in table.once(_old_groups):
        is_in = column.codes[rows] == code
        if min(is_in.sum(), (~is_in).sum()) < PART_ROWS:
            continue
        if _gap(values[is_in], values[~is_in]) < GROUP_APART:
            continue
        if best := _conversion_of(values, is_in, True):
            # Groups may always have differed, but then the reference fits them as they are.
            undone = np.sort(np.where(is_in, (values - best.offset) / best.factor, values))
            places = np.quantile(undone, np.linspace(0, 1, 50))
            below = then.spread(now.step).below(places)
            if GROUP_NEARER_BY * np.abs(below - np.linspace(0, 1, 50)).max() <= far:
                yield (column.codes == code) & ~np.isnan(now.numbers), best


def _old_groups(table: TableData) -> list[tuple[ColumnData, int]]:
    """Labels that the reference had too, in the categories that have few."""
    return [
        (each.now, code)
        for each in table.once(lineages)
        if each.now.labels and len(each.now.labels.texts) <= MOST_GROUPS
        for code, text in enumerate(each.now.labels.texts)
        if text in each.labels
    ][:MOST_TRIED_GROUPS]


def _conversion_of(values: Floats, is_part: Mask, has_label: object) -> Conversion | None:
    part, rest = values[is_part], values[~is_part & ~np.isnan(values)]
    fits = {each: _gap((part - each.offset) / each.factor, rest) for each in CONVERSIONS}
    best = min(fits, key=fits.__getitem__)
    return (
        best
        if fits[best] <= (PART_NEAR if has_label else LOOSE_PART_NEAR)
        and len(np.unique(part)) >= FEWEST_VALUES
        else None
    )


def _apart(lineage: Lineage) -> Mask | None:
    """The rows beyond the widest gap, if the reference had next to none there and the rest stay."""
    now, then = lineage.now, lineage.pooled
    assert then is not None and now.distribution is not None
    low, high = then.quantile(TAIL_SHARE), then.quantile(1 - TAIL_SHARE)
    fewest = max(PART_ROWS, int(PART_SHARE * now.n))
    if (1 - now.distribution.share_within(low, high)) * now.n < fewest or now.n <= 2 * fewest:
        return None
    inner = np.sort(now.numbers[~np.isnan(now.numbers)])[fewest - 1 : now.n - fewest + 1] / 2
    widest = int(np.diff(inner).argmax())
    if inner[widest + 1] - inner[widest] < PART_APART * (high / 2 - low / 2):
        return None
    cut = float(inner[widest] + inner[widest + 1])
    share_below = float(then.below(np.array([cut]))[0])
    if TAIL_SHARE < share_below < 1 - TAIL_SHARE:
        return None
    return now.numbers < cut if share_below <= TAIL_SHARE else now.numbers > cut


def _gap(one: Floats, other: Floats) -> float:
    """Kolmogorov's distance, from a sample of each."""
    samples = [np.sort(each[:: len(each) // GLANCE_VALUES + 1]) for each in (one, other)]
    below = [each.searchsorted(np.concatenate(samples), "right") / len(each) for each in samples]
    return float(np.abs(below[0] - below[1]).max())


def _whose(table: TableData, is_part: Mask, position: int) -> str:
    """The label that these rows have and no others do, such as one station's."""
    is_filled = ~np.isnan(table.columns[position].numbers)
    for column in table.columns:
        if column.labels is not None and column.kind == "category":
            code = column.codes[is_part.argmax()]
            if code >= 0 and (((column.codes == code) & is_filled) == is_part).mean() > 0.99:
                return f", those where {column.name} is {quote(column.labels.texts[code])},"
    return ""
