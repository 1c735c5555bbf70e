"""Too many or too few rows, more empty cells, and a column that no longer varies."""

import math
from collections.abc import Iterator

from knuth_widget._diagnosis.checks import ABSENT, DECLARED, FILLED_IN, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import (
    ENOUGH_TO_LEARN,
    Lineage,
    lineages,
    namesakes,
)
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.text.placeholder import is_placeholder
from knuth_widget._wording import percent, plural, quote

# A delivery that has lost or gained a large part differs from the others by this factor.
ROWS_FACTOR = 1.6
# Where enough references agree, by this factor, or by as much again as they differ.
LEARNT_ROWS_FACTOR = 1.25
# The share of empty cells may rise this much, as it does when a sensor is off for some days.
MISSING_RISE = 0.2
# Where enough references agree, this much, or twice as much as they differ.
LEARNT_MISSING_RISE = 0.1
# A change in a count must also be this many of its standard errors.
STANDARD_ERRORS = 4
# A column used to vary if its present value had less than this share in every reference.
VARIED_SHARE = 0.7
# Or if this many other values were due. Those of a series come in bursts, so they may stay away.
FEWEST_EXPECTED_OTHERS = 30
FEWEST_CONSTANT_ROWS = 20


@table_check(Check("row_count", "reference", FILLED_IN, is_of_table=True), needs_rows=False)
def check_row_count(table: TableData) -> Iterator[Observation | NotChecked]:
    counts = [each.rows for each in table.references if each.rows]
    if not counts:
        yield NotChecked("the reference does not say how many rows it had", is_expected=True)
        return
    least, most = min(counts), max(counts)
    factor = ROWS_FACTOR if len(counts) < ENOUGH_TO_LEARN else max(LEARNT_ROWS_FACTOR, most / least)
    nearest = min(max(table.rows, least), most)
    is_chance = abs(table.rows - nearest) < STANDARD_ERRORS * math.sqrt(nearest)
    if least / factor < table.rows < most * factor or (is_chance and table.rows):
        return
    then = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    yield Observation(
        "row_count",
        "warning",
        f"It has {plural(table.rows, 'row')}, where the reference had {then}.",
        picture=measures.then_and_now([float(each) for each in counts], table.rows),
        is_news=True,
    )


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
        allowed = MISSING_RISE
        if len(then) >= ENOUGH_TO_LEARN:
            allowed = min(max(LEARNT_MISSING_RISE, 2 * spread), MISSING_RISE)
        noise = STANDARD_ERRORS * math.sqrt(max(then) * (1 - max(then)) / rows + 1 / rows**2)
        if now - max(then) < max(allowed, noise):
            continue
        had = "none" if not max(then) else f"{'at most ' * (spread > 0)}{percent(max(then))}"
        what = "empty or hold a placeholder" if filled_in else "empty"
        yield Observation(
            "more_missing",
            "warning",
            f"{percent(now).capitalize()} of its cells are {what}, where the reference had {had}.",
            extent=now - max(then),
            columns=(column.position,),
            rows=None if column.cells is None else column.empty_rows(),
            picture=measures.then_and_now(then, now, is_share=True),
            is_news=True,
        )


def _placeholders(labels: dict[str, int]) -> int:
    return sum(count for label, count in labels.items() if is_placeholder(label))


@table_check(DECLARED["constant"], needs_rows=False, needs_reference=True)
def check_still_varies(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        now = each.now
        is_one = (
            len(now.labels.texts) == 1 if now.labels else now.is_binned and len({*now.ends}) == 1
        )
        if not is_one or now.n < FEWEST_CONSTANT_ROWS or not _used_to_vary(each):
            continue
        value = quote(now.labels.texts[0]) if now.labels else now.describe(now.ends[0])
        # This says more than the column's own finding, and takes its place.
        table.found[:] = [o for o in table.found if (o.code, o.columns) != ("constant", each.here)]
        yield Observation(
            "constant",
            "warning",
            f"Every value is {value}, where those of the reference varied.",
            extent=2,
            columns=each.here,
            picture=measures.outlined(now, each.pooled),
            is_news=True,
        )


def _used_to_vary(lineage: Lineage) -> bool:
    """A column that the rows are sorted by, such as the year, may well stand still for a while."""
    now = lineage.now
    for past in lineage.past:
        if now.labels is not None:
            if past.labels is None or not past.n or past.distinct == 1:
                return False
            share = past.labels.get(now.labels.texts[0], 0) / past.n
        elif past.ends is None or past.ends[0] == past.ends[1]:
            return False
        else:
            share = past.distribution.share_within(*now.ends) if past.distribution else 0
        has_many = past.distribution is not None and not past.distribution.is_few
        is_missed = past.course is None and (1 - share) * now.n >= FEWEST_EXPECTED_OTHERS
        if (share >= VARIED_SHARE and not is_missed) or (past.is_running and not has_many):
            return False
    return True
