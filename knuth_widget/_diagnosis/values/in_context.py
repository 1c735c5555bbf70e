"""What a column's name tells of its findings."""

import numpy as np

from knuth_widget._diagnosis.findings import Observation, in_order
from knuth_widget._diagnosis.profile.role import words_in
from knuth_widget._diagnosis.profile.stray_codes import MIN_COUNT
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.values import name_hints
from knuth_widget._diagnosis.values.mass_causes import ADVICE
from knuth_widget._wording import plural

ZERO_GAP_STEPS = 5  # If the next value is this far up, under 1 in 10 such zeros is from rounding.


def judge(column: ColumnData, table: TableData) -> tuple[Observation, ...]:
    hint = name_hints.hint_of(words_in(column.name), column.ends)
    judged = []
    for seen in column.observations:
        if hint.is_never_zero and seen.if_never_zero is not None:
            seen = seen.if_never_zero
        if seen.suspect:
            reason = hint.excuse(seen)
            if seen.cause in ("ceiling", "floor") and _is_a_moment(seen, column):
                reason = "Rows that were entered together share their time."
            seen = seen.excused(reason) if reason else seen
        judged.append(seen)
    if hint.is_never_zero and not table.is_chunked:
        judged += _stray_zeros(column, judged)
    return in_order(judged)


def _stray_zeros(column: ColumnData, judged: list[Observation]) -> list[Observation]:
    """Zeros that lie apart from the least values, but are too few for the values alone to tell."""
    if column.ends[0] != 0 or column.kind not in ("measurement", "count"):
        return []
    taken = {each.code for each in judged}
    free = [code for code in ("outliers", "point_mass") if code not in taken]
    is_named = any(a <= 0 <= b for o in judged if o.check.rows_at_fault for a, b in o.places)
    zeros, others = np.count_nonzero(column.numbers == 0), column.numbers[column.numbers > 0]
    if is_named or not free or not zeros < MIN_COUNT < len(others):
        return []
    if others.min() < ZERO_GAP_STEPS * (column.step or 0):
        return []
    message = (
        f"{plural(int(zeros), 'value')} {'is' if zeros == 1 else 'are'} exactly 0, though the "
        f"others start at {column.describe(others.min())}. {ADVICE['zero']}"
    )
    return [Observation(free[0], "warning", message, ((0, 0),), cause="zero")]


def _is_a_moment(seen: Observation, column: ColumnData) -> bool:
    """A date that stands in for others has no time of day."""
    assert column.to_numbers is not None
    return column.time == "date" and " " in column.describe(
        float(column.to_numbers(np.array(seen.places[0]))[0])
    )
