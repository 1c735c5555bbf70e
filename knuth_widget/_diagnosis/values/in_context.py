"""What the table tells of a column's findings, that the column alone cannot.

A column's name, the order of its rows and the other columns each settle close calls. None of them
makes a finding alone: the values must show something too.
"""

from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Floats, Ints
from knuth_widget._diagnosis.findings import Observation, in_order
from knuth_widget._diagnosis.profile.stray_codes import MIN_COUNT
from knuth_widget._diagnosis.sampling import sample_of, words_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import timeline_of
from knuth_widget._diagnosis.values import name_hints
from knuth_widget._diagnosis.values.mass_causes import ADVICE
from knuth_widget._diagnosis.values.neighbours import looks_like_a_limit
from knuth_widget._stats.grids.grid import FLOAT32_NOISE
from knuth_widget._wording import listing, plural, quote

# "Tuned" means chosen on the labelled tables and the simulations in benchmarks/.
# The tests for gaps and cliffs take the values to be independent. A series that passes a place
# fewer times than this is no evidence of that sort, however many rows it has. Tuned.
FEWEST_CROSSINGS = 20
ONE_WAY_SHARE = 0.9  # Rows are sorted by a column if this share of its changes go the same way.
ZERO_GAP_STEPS = 5  # If the next value is this far up, under 1 in 10 such zeros is from rounding.
GROUP_ROWS = 5  # A label with fewer rows than this names a row, and no group.
GROUP_PURITY = 0.95  # A finding takes in a whole group if it has this share of the group's rows.
MOST_GROUPS = 3  # So many labels can be named as the reason for a finding.

WANDERS = "The values move gradually down the rows, and a series leaves such marks by chance."


def judge(column: ColumnData, table: TableData) -> tuple[Observation, ...]:
    hint = name_hints.hint_of(words_of(column), column.ends)
    judged = []
    for seen in column.observations:
        if hint.is_never_zero and seen.if_never_zero is not None:
            seen = seen.if_never_zero
        if seen.suspect:
            reason = hint.excuse(seen) or _excuse_by_rows(seen, column, table)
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


def _excuse_by_rows(seen: Observation, column: ColumnData, table: TableData) -> str:
    if table.is_chunked:
        return ""
    if seen.code in ("gap", "cliff") and not column.time:
        return WANDERS if _wanders(seen, column, table) else ""
    is_at_end = seen.cause in ("ceiling", "floor")
    if is_at_end and column.time == "date" and _is_a_moment(seen, column):
        return "Rows that were entered together share their time, and these came first or last."
    if is_at_end and column.course is not None:
        return WANDERS if _is_turning_point(seen, column) else ""
    if seen.cause in ("zero", "filled", "lone", "far") and column.rows_of is not None:
        rows = column.rows_of(replace(seen, pick=seen.pick_faulty or seen.pick))
        for other in table.columns:
            if labels := _groups_of(rows, column, other):
                return f"These are the rows where {quote(other.name)} is {listing(labels)}."
    return ""


def _is_a_moment(seen: Observation, column: ColumnData) -> bool:
    """A date that stands in for others has no time of day."""
    assert column.to_numbers is not None
    return " " in column.describe(float(column.to_numbers(np.array(seen.places[0]))[0]))


def _wanders(seen: Observation, column: ColumnData, table: TableData) -> bool:
    """Whether it stays near its last value in time, or seldom crosses the places that were found.

    A table that is merely sorted by the column does both, but repeats each value as it goes.
    """
    assert column.to_numbers is not None
    values = column.numbers[~np.isnan(column.numbers)]
    if _goes_one_way(values) and 2 * np.count_nonzero(values[1:] != values[:-1]) < len(values):
        return False
    line = table.once(timeline_of)
    if line is not None and line.clock.unit != "row":
        # Many series together are many independent values again.
        is_few = len(line.rows) < FEWEST_CROSSINGS * line.rows_per_series
        if is_few and line.wanders(column, within_series=True):
            return True
    places = column.to_numbers(np.mean(seen.places, axis=1))
    return all(np.count_nonzero(np.diff(values > each)) < FEWEST_CROSSINGS for each in places)


def _goes_one_way(values: Floats) -> bool:
    rises, falls = (np.count_nonzero(f(values[1:], values[:-1])) for f in (np.greater, np.less))
    return bool(max(rises, falls) >= ONE_WAY_SHARE * (rises + falls))


def _is_turning_point(seen: Observation, column: ColumnData) -> bool:
    """Whether a series only lingered at its extreme, as it does at other values for longer."""
    assert column.to_numbers is not None
    values = column.numbers[~np.isnan(column.numbers)]
    value = float(column.to_numbers(np.array(seen.places[0]))[0])
    is_there = np.isclose(values, value, rtol=FLOAT32_NOISE, atol=0)
    if looks_like_a_limit(value) or np.count_nonzero(np.diff(is_there)) >= FEWEST_CROSSINGS:
        return False
    others = np.unique(values[~is_there], return_counts=True)[1]
    return bool(others.max(initial=0) > is_there.sum()) and not _goes_one_way(values)


def _groups_of(rows: Ints, column: ColumnData, other: ColumnData) -> list[str]:
    """The labels of `other` whose rows are just these, if there are any."""
    labels = other.labels
    if labels is None or labels.codes is None or len(rows) < GROUP_ROWS:
        return []
    if len(np.unique(labels.codes[rows[sample_of(len(rows), 10 * MOST_GROUPS)]])) > MOST_GROUPS:
        return []
    codes, counts = np.unique(labels.codes[rows], return_counts=True)
    if codes[0] < 0 or len(codes) > MOST_GROUPS or counts.min() < GROUP_ROWS:
        return []
    members = np.isin(labels.codes, codes) & ~np.isnan(column.numbers)
    is_whole = len(rows) >= GROUP_PURITY * np.count_nonzero(members)
    return [quote(labels.texts[each]) for each in codes] if is_whole else []
