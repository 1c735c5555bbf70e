"""Values that lie far outside all that the reference had: a new code, or rows in another unit."""

from collections.abc import Iterator

import numpy as np

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.checks import DECLARED
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.columns import Lineage, is_settled, lineages, places_of
from knuth_widget._diagnosis.reference.rescaled import RESCALED, describe
from knuth_widget._diagnosis.reference.units import CONVERSIONS
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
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
GLANCE_VALUES = 2000


@table_check(DECLARED["point_mass"], needs_rows=False, needs_reference=True)
def check_new_codes(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        if now.distribution is None or each.ends is None or is_settled(table, now.position):
            continue
        named = [
            places_of(seen, table) for seen in now.observations if seen.suspect and seen.places
        ]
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
        is_part = _apart(each)
        if is_part is None:
            continue
        part, rest = now.numbers[is_part], now.numbers[~is_part & ~np.isnan(now.numbers)]
        fits = {c: _gap((part - c.offset) / c.factor, rest) for c in CONVERSIONS}
        best = min(fits, key=fits.__getitem__)
        if fits[best] > PART_NEAR or len(np.unique(part)) < 5:
            continue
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
