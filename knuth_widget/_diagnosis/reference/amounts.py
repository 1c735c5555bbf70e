"""Too many or too few: rows, empty cells, rows with one value, and rows with one key."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from knuth_widget._diagnosis.checks import ABSENT, DECLARED, FILLED_IN, MISREAD, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.reference import PastColumn, Reference
from knuth_widget._diagnosis.profile.role import DATE_PARTS
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.dates import like_days
from knuth_widget._diagnosis.reference.lineage import (
    ENOUGH_TO_LEARN,
    FEWEST_ROWS,
    Lineage,
    lineages,
    namesakes,
)
from knuth_widget._diagnosis.rules.keys import repeats
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.placeholder import is_placeholder
from knuth_widget._wording import percent, plural, quote

# A delivery that has lost or gained a large part differs from the others by this factor.
ROWS_FACTOR = 1.6
# Where there are enough references, this factor from the nearest is too much.
LEARNT_ROWS_FACTOR = 1.25
# The share of empty cells may rise this much, as it does when a sensor is off for some days.
MISSING_RISE = 0.2
# Where the references agree, this much, or twice as much as they differ.
LEARNT_MISSING_RISE = 0.1
# A change in a count must also be this many of its standard errors.
STANDARD_ERRORS = 4
# A column that is now constant used to vary if no value had this share in any reference.
VARIED_SHARE = 0.7
# Or if this many other values were expected, and none came. Those of a series may stay away.
FEWEST_EXPECTED_OTHERS = 30
# A column is nearly all one value from this share, which counts if none had half as much before.
NEARLY_ALL = 0.8
# Up to this share of a key's rows may repeat another. Five times that is a change.
KEY_REPEATS = 0.01


@table_check(Check("row_count", "reference", FILLED_IN, is_of_table=True), needs_rows=False)
def check_row_count(table: TableData) -> Iterator[Observation | NotChecked]:
    sized = _since_last_change([each for each in table.references if each.rows])
    if not sized:
        yield NotChecked("the reference does not say how many rows it had", is_expected=True)
        return
    # The size that was last accepted holds for any kind of day.
    same_days = {id(each) for each in table.once(like_days)}
    alike = [r for r in sized if id(r) in same_days or (r is sized[-1] and r.had("row_count"))]
    counts, usual = ([each.rows or 0 for each in some] for some in (sized, alike))
    if len(usual) < ENOUGH_TO_LEARN:
        is_usual = _is_near(table.rows, counts, ROWS_FACTOR)
    else:
        # Twice the usual change from one to the next.
        change = math.exp(2 * np.median(np.abs(np.diff(np.log(usual)))))
        is_usual = _is_near(table.rows, counts, max(LEARNT_ROWS_FACTOR, change))
        is_usual &= _is_near(table.rows, usual, max(ROWS_FACTOR, change))
        counts = usual
    if not is_usual:
        then = " to ".join(f"{each:,}" for each in sorted({min(counts), max(counts)}))
        message = f"It has {plural(table.rows, 'row')}, where the reference had {then}."
        picture = measures.then_and_now([*map(float, counts)], table.rows)
        yield Observation("row_count", "warning", message, picture=picture, is_news=True)


def _is_near(rows: int, counts: Iterable[int], factor: float) -> bool:
    return rows > 0 and any(
        each / factor < rows < each * factor or abs(rows - each) < STANDARD_ERRORS * math.sqrt(each)
        for each in counts
    )


def _since_last_change(references: list[Reference]) -> list[Reference]:
    """An accepted size replaces the old once it has lasted. Until then it may be one odd day."""
    at = max((i for i, each in enumerate(references) if each.had("row_count")), default=0)
    old, new = ([each.rows or 0 for each in part] for part in (references[:at], references[at:]))
    is_back = any(_is_near(each, old, LEARNT_ROWS_FACTOR) for each in new)
    return references if is_back or len(new) < ENOUGH_TO_LEARN else references[at:]


@table_check(Check("more_missing", "reference", ABSENT), needs_rows=False)
def check_missing(table: TableData) -> Iterator[Observation]:
    """Labels such as "unknown" count too, since a source that fails often fills them in."""
    for column, past in table.once(namesakes):
        then = [
            (each.missing + _placeholders(each.labels or {})) / (each.n + each.missing)
            for each in past
            if each.n is not None and each.missing is not None and each.n + each.missing
        ]
        rows = column.n + column.missing
        if not then or not rows:
            continue
        filled_in = _placeholders(column.labels.by_text()) if column.labels else 0
        now, spread = (column.missing + filled_in) / rows, max(then) - min(then)
        rise = now - max(then)
        noise = STANDARD_ERRORS * math.sqrt(max(then) * (1 - max(then)) / rows + 1 / rows**2)
        if rise < max(min(max(LEARNT_MISSING_RISE, 2 * spread), MISSING_RISE), noise):
            continue
        had = "none" if not max(then) else f"{'at most ' * (spread > 0)}{percent(max(then))}"
        what = "empty or hold a placeholder" if filled_in else "empty"
        yield Lineage(column, ()).change(
            "more_missing",
            f"{percent(now).capitalize()} of its cells are {what}, where the reference had {had}.",
            rise >= MISSING_RISE or len(then) >= ENOUGH_TO_LEARN or not max(then),
            extent=rise,
            rows=None if column.cells is None else column.empty_rows(),
            picture=measures.then_and_now(then, now, is_share=True),
        )


def _placeholders(labels: dict[str, int]) -> int:
    return sum(count for label, count in labels.items() if is_placeholder(label))


@table_check(DECLARED["constant"], needs_rows=False)
def check_still_varies(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        counts: Mapping[Any, int] = now.labels.by_text() if now.labels else {}
        counts = now.distribution.common if now.distribution else counts
        value = max(counts, key=counts.__getitem__, default=0)
        share = counts.get(value, 0) / max(now.n, FEWEST_ROWS)
        if share >= NEARLY_ALL and all(_varied(past, share, now) for past in each.past):
            text = quote(value) if now.labels else now.describe(value)
            which = "Every value is" if share == 1 else f"{percent(share)} of the values are"
            message = f"{which.capitalize()} {text}, where those of the reference varied."
            yield each.change("constant", message, extent=2, subject=text)


def _varied(past: PastColumn, share: float, now: ColumnData) -> bool:
    """A column that the rows are sorted by, such as the year, may well stand still for a while."""
    has_few = past.distribution is None or past.distribution.is_few
    if has_few and (past.is_running or now.role in DATE_PARTS):
        return False
    commonest = max(past.shares.values(), default=0)
    is_missed = past.course is None and (1 - commonest) * now.n >= FEWEST_EXPECTED_OTHERS
    had_several = past.ends[0] < past.ends[1] if past.ends else (past.distinct or 0) > 1
    return had_several and (
        commonest < share / 2 or (share == 1 and (commonest < VARIED_SHARE or is_missed))
    )


@table_check(Check("repeated_key", "table", MISREAD, rows_at_fault=True))
def check_still_unique(table: TableData) -> Iterator[Observation]:
    for column, pasts in table.once(namesakes):
        sizes = [(p.n, max(p.n - p.distinct, 0)) for p in pasts if p.n and p.distinct]
        if not sizes or any(n < FEWEST_ROWS or again > KEY_REPEATS * n for n, again in sizes):
            continue
        rows, earlier = repeats(column.codes)
        # Values that meet by chance do so in proportion to the pairs of rows.
        chance = (sum(again for _, again in sizes) + 1) / sum(n**2 for n, _ in sizes) * column.n**2
        share, then = len(rows) / (column.n or 1), [again / n for n, again in sizes]
        if share > 5 * KEY_REPEATS and len(rows) > chance + 2 * STANDARD_ERRORS * math.sqrt(chance):
            yield Lineage(column, ()).change(
                "repeated_key",
                f"{plural(len(rows), 'row')} ({percent(share)}) repeat the value of an earlier "
                f"row, where {'next to ' * any(then)}none did in the reference.",
                extent=share,
                rows=rows,
                beside=earlier,
                picture=measures.then_and_now(then, share, is_share=True),
            )
