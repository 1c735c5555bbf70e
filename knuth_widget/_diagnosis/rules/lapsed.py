"""A rule that every earlier delivery kept, and that many rows of this one break."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from knuth_widget._diagnosis.rules.formulas import Formula
from knuth_widget._diagnosis.rules.lines import Line
from knuth_widget._diagnosis.rules.orders import Order
from knuth_widget._diagnosis.rules.rule import Rule, subject_of
from knuth_widget._diagnosis.rules.shares import Shares
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.timeline import timeline_of

MOST_REMEMBERED = 200  # At about 100 bytes each, the report stays small.
LASTING_ROWS = 100  # A rule that fewer rows kept is not expected of the next delivery.
# A rule has lapsed if this share of the rows break it, and this many times the share that ever did.
LAPSED_SHARE = 0.02
LAPSED_BY = 4
# A line is only ever approximate, and may shift with the season. Tuned on the raw tables.
LINE_LAPSED_SHARE = 0.1
# Two series that wander may keep a rule for a while by luck. A law shows in their steps from row
# to row too, which must go the same way (or opposite ways) this often.
SAME_WAY_SHARE = 0.7


def to_remember(table: TableData, rules: Sequence[Rule]) -> list[dict[str, Any]]:
    """Those of the table's own rules that the next delivery should keep, for its report."""
    columns = _by_name(table).values()
    lasting = [o for o in rules if all(c in columns for c in o.columns) and _is_lasting(o, table)]
    return [
        {
            "columns": [str(each.name) for each in rule.columns],
            **rule.terms,
            "rows": len(rule.outcome[0]) + rule.outcome[1],
            "broken": len(rule.outcome[0]),
        }
        for rule in lasting[:MOST_REMEMBERED]
    ]


def lapsed_rules(table: TableData, own: Sequence[Rule]) -> Iterator[tuple[Rule, float]]:
    """Each with the greatest share of a reference's rows that broke it."""
    pasts = [
        {
            subject_of(entry["kind"], entry["columns"]): entry
            for entry in each.remembered["relations"]
        }
        for each in table.references
        if "relations" in each.remembered
    ]
    columns, lines = _by_name(table), {each.subject: each for each in own if isinstance(each, Line)}
    for subject, entry in pasts[-1].items() if pasts else ():
        # A column that has gone, or no longer holds numbers, is for `schema` to report.
        if any(subject not in each for each in pasts) or not {*entry["columns"]} <= {*columns}:
            continue
        rule, now = _rebuilt(entry, tuple(map(columns.get, entry["columns"]))), lines.get(subject)
        if (
            isinstance(rule, Line)
            and now
            and (now.is_log != rule.is_log or now.reach < 2 * rule.reach)
        ):
            continue  # It lies elsewhere, but is about as tight as it was.
        before = max(each[subject]["broken"] / each[subject]["rows"] for each in pasts)
        least = max(
            LINE_LAPSED_SHARE if isinstance(rule, Line) else LAPSED_SHARE, LAPSED_BY * before
        )
        if rule is not None and len(rule.outcome[0]) > 1 and rule.broken_share > least:
            yield rule, before


def _by_name(table: TableData) -> dict[str, ColumnData]:
    names = Counter(str(each.name) for each in table.columns)
    return {str(o.name): o for o in table.usable if o.is_binned and names[str(o.name)] == 1}


def _is_lasting(rule: Rule, table: TableData) -> bool:
    line = table.once(timeline_of)
    if rule.outcome[1] < LASTING_ROWS:
        return False
    if line is None or not isinstance(rule, Order | Line) or rule.columns[0].kind == "time":
        return True
    places = sample_of(len(line.steps))
    rows, following = line.rows[places], line.rows[places + 1]
    ways = np.prod([np.sign(o.numbers[following] - o.numbers[rows]) for o in rule.columns], axis=0)
    same, opposite = np.sum(ways > 0), np.sum(ways < 0)
    return bool(max(same, opposite) > SAME_WAY_SHARE * (same + opposite))


def _rebuilt(terms: Mapping[str, Any], columns: tuple[Any, ...]) -> Rule | None:
    """The rule that gave these `terms`. None for a kind that a later release wrote."""
    kind = terms["kind"]
    if kind in ("sum", "product"):
        signs, constant = tuple(terms["signs"]), float(terms["constant"])
        return Formula(columns, signs, constant, kind == "product", bool(terms["exact"]))
    if kind == "line":
        sizes = (float(terms[each]) for each in ("slope", "intercept", "reach"))
        return Line(columns, (bool(terms["log"][0]), bool(terms["log"][1])), *sizes)
    if kind == "shares":
        return Shares(columns, float(terms["whole"]))
    return Order(columns) if kind == "order" else None
