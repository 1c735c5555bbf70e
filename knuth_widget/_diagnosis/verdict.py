"""Why a finding is or is not suspect. No check reads or changes what another has found.

What breaks `limits=` or `key=` is always suspect. Any other finding is suspect unless one of these
holds, and the first that does is its reason. `decide` applies 4 to 7.

1. Its code says nothing against the values (`Check.can_be_suspect`): heaped, placeholder, and the
   advice on bins, which is ties, rounded, at_limit, too_few, long_tail and unchecked.
2. Its check measured it as no fault, and gave it an `excuse` or the severity "info".
   - Values: empty cells, unless they are all there is; a constant; dates stored as numbers.
   - Text: numbers stored as text; detection limits; so much text among numbers that both are meant;
     escapes or variants in prose; among many names, a variant that is not rare beside its label;
     a label that disagrees with its group too often for a slip.
   - Rows: copies that chance would give.
   - References: a change without the mark of an accident (docs/deliveries.md has each code's);
     a new column; histograms like an earlier delivery's, where no history shows the same rows.
3. The cause of a pile, a far value, a gap or a step is harmless (`values/harmless.py`).
   - In any column: a pile that means none or full, a popular value, a batch of one time; the end
     of a long tail, a far group that recurs; closed hours; a step between uneven groups of rows.
   - By the column's role: any shape in a key, a code, an identifier, a coordinate or a part of a
     date, and a popular sum of money. A code such as −999 is a fault in every role.
4. The rest of the table gives it an innocent cause: a series leaves such marks by chance, or its
   rows are just those of a few labels, such as "no garage".
5. The references had it too, about as often (`reference/known.py`): the same value, label, rule or
   place, or else its code on the last two deliveries or an accepted last one. A change from the
   references is never excused so.
6. It is the echo of another finding: the same fault, seen a second time (`ECHOES`).
7. Its rows are all swapped or shifted, and the finding that says so fails the run itself.

Accepting a finding changes only whether it fails a run, and never takes the suspicion from another.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.written import looks_like_a_limit
from knuth_widget._diagnosis.reference.known import was_had_before
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import timeline_of
from knuth_widget._wording import listing, quote

# The tests of one column take its values to be independent. A series that passes a place fewer
# times than this is no evidence of that sort, however many rows it has. Tuned on the raw tables.
FEWEST_CROSSINGS = 20
GROUP_ROWS = 5  # A label with fewer rows than this names a row, and no group.
GROUP_PURITY = 0.95  # A finding takes in a whole group if it has this share of the group's rows.
MOST_GROUPS = 3  # So many labels can be named as the reason for a finding.

# Each finding on the left leaves those on the right behind it, in the same column. An echo has at
# least this share of its rows among those of its cause, unless that is about the whole column.
ECHOES: dict[str, tuple[tuple[str, ...], float]] = {
    "stuck": (("point_mass",), 0.7),  # The value at which it stuck also comes by itself.
    "duplicates": (("repeated_key",), 1),
    "outage": (("gap",), 1),
    "row_count": (("dropped",), 1),
    "schema": (("relation", "rescaled", "shifted"), 1),
    "rescaled": (("relation", "shifted"), 0.5),  # Rows that were near the limit break it by chance.
    "constant": (("relation", "shifted", "constant"), 1),
    "more_missing": (("shifted",), 1),
    "new_labels": (("shifted",), 1),
    "lost_labels": (("shifted",), 1),
}


def decide(
    found: Sequence[Observation], table: TableData, is_ignored: Callable[[Observation], bool]
) -> list[Observation]:
    """The same observations, with an excuse for each that is overruled.

    `is_ignored` tells those that `ignore=` takes in unseen, by their code.
    """

    def is_open(seen: Observation) -> bool:
        return seen.suspect and not seen.is_stated

    def alone(seen: Observation) -> Observation:
        if reason := _innocent_cause(seen, table):
            return replace(seen, excuse=reason)
        if not seen.is_news and was_had_before(seen, table):
            return replace(seen, excuse="The reference had this too.", is_known=True)
        return seen

    judged = [alone(each) if is_open(each) else each for each in found]
    faults = [each for each in judged if each.suspect or each.is_known]
    causes = [each for each in faults if each.code in ECHOES or each.is_news]
    # A broken row could hide any value at all, so it does so only while it fails the run itself.
    broken = [o for o in faults if o.explains_rows and o.suspect and not is_ignored(o)]

    decided = []
    for seen in judged:
        cause = next((each for each in causes if _is_echo(seen, each, table)), None)
        if cause is not None and not (seen.suspect or seen.is_known):
            continue  # It was a mere remark, and its cause says more.
        if cause is not None and is_open(seen):
            seen = replace(seen, excuse=f"This is what the {cause.code} finding leaves behind.")
        elif is_open(seen) and not seen.explains_rows and _share_among(seen, broken, table) == 1:
            seen = replace(seen, excuse=f"The {broken[0].code} finding accounts for these rows.")
        decided.append(seen)
    return decided


def _innocent_cause(seen: Observation, table: TableData) -> str:
    """Of a finding on one column's values, as a sentence. Empty if the table shows none."""
    if table.is_chunked or seen.check.scope != "values" or not seen.places:
        return ""
    column = table.columns[seen.columns[0]]
    if _is_mark_of_a_series(seen, column, table):
        return "The values move gradually down the rows, and a series leaves such marks by chance."
    if seen.cause in ("zero", "filled", "lone", "far", "leap"):
        rows = table.faulty_rows(seen)
        for other in table.columns:
            if labels := _groups_of(rows, column, other):
                return f"These are the rows where {quote(other.name)} is {listing(labels)}."
    return ""


def _is_mark_of_a_series(seen: Observation, column: ColumnData, table: TableData) -> bool:
    """A series leaves a gap where it once moved fast, and a pile where it once turned round."""
    line, is_end = table.once(timeline_of), seen.cause in ("ceiling", "floor")
    if column.time or not (is_end or seen.code in ("gap", "cliff")):
        return False
    values, places = line.along(column), table.places_of(seen)
    values = values[~np.isnan(values)]
    if column.is_running and (is_end or 2 * np.count_nonzero(np.diff(values)) < len(values)):
        return False  # The table is merely sorted by it: a running total would not stand still.
    is_rare = all(
        np.count_nonzero(np.diff(side)) < FEWEST_CROSSINGS
        for low, high in places
        for side in [(low <= values) & (values <= high) if is_end else values > (low + high) / 2]
    )
    if not is_end:
        # Many series together are many independent values again. And with no time, a column may be
        # smooth only because the rows are sorted by another, as carats are by price.
        is_few = len(line.rows) < FEWEST_CROSSINGS * line.rows_per_series
        return is_rare or (is_few and column.course is not None and line.clock.unit != "row")
    # It must linger at some other value for longer, and not at a number that looks like a limit.
    counts = np.unique(values, return_counts=True)[1]
    is_commonest = counts.max() == counts[-1 if seen.cause == "ceiling" else 0]
    is_turn = is_rare and column.course is not None and not is_commonest
    return is_turn and not looks_like_a_limit(float(places[0, 0]))


def _groups_of(rows: Ints, column: ColumnData, other: ColumnData) -> list[str]:
    """The labels of `other` whose rows are just these, if there are any."""
    if other.labels is None or len(rows) < GROUP_ROWS:
        return []
    codes, counts = np.unique(other.codes[rows], return_counts=True)
    if codes[0] < 0 or len(codes) > MOST_GROUPS or counts.min() < GROUP_ROWS:
        return []
    members = np.isin(other.codes, codes) & ~np.isnan(column.numbers)
    is_whole = len(rows) >= GROUP_PURITY * np.count_nonzero(members)
    return [quote(other.labels.texts[each]) for each in codes] if is_whole else []


def _is_echo(seen: Observation, cause: Observation, table: TableData) -> bool:
    codes, share = ECHOES.get(cause.code, ((), 1))
    # Of two findings with one code, the one that compares with the references says more.
    is_retold = seen.code == cause.code and cause.is_news and not seen.is_news
    if seen is cause or not (is_retold or seen.code in codes):
        return False
    if seen.code == "gap":
        # The times at which trips ended have the same hole as those at which they began.
        column, holes = table.columns[seen.columns[0]], table.places_of(cause)
        middles = table.places_of(seen).mean(axis=1, keepdims=True)
        is_inside = ((holes[:, 0] < middles) & (middles < holes[:, 1])).any(axis=1).all()
        return bool(is_inside) and (column.time == "date" or seen.columns == cause.columns)
    if cause.code == "row_count":
        return not table.rows
    # A value such as 850° is a fault in itself, however it came about.
    if seen.cause == "code" or (cause.columns and set(cause.columns).isdisjoint(seen.columns)):
        return False
    if not (cause.has_rows and seen.has_rows):
        return seen.code in codes
    return _share_among(seen, [cause], table) >= (1 if is_retold else share)


def _share_among(seen: Observation, others: Sequence[Observation], table: TableData) -> float:
    """The share of its rows that are at fault in the `others` too."""
    rows = table.rows_of(seen) if others else None
    if rows is None or not len(rows):
        return 0
    return float(np.isin(rows, np.hstack([table.faulty_rows(each) for each in others])).mean())
