"""A rule that every earlier delivery kept, and that many rows of this one break."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.rules.relation import RELATION, Breach, finding
from knuth_widget._diagnosis.rules.rule import Line, Order, Rule, rebuilt
from knuth_widget._diagnosis.rules.screening import kept_rules
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.overlap import already_named, sharing_rows
from knuth_widget._wording import percent, quote

MOST_REMEMBERED = 200  # At about 100 bytes each, the report stays small.
FEWEST_ROWS = 100  # A rule that fewer rows kept is not expected of the next delivery.
# A rule has lapsed if this share of the rows break it, and this many times the share that ever did.
LAPSED_SHARE = 0.02
LAPSED_BY = 4
# A line is only ever approximate, and may shift with the season. Tuned on the raw tables.
LINE_LAPSED_SHARE = 0.1
# Two series that wander may keep a rule for a while by luck. A law shows in their steps from row
# to row too, which must go the same way (or opposite ways) this often.
SAME_WAY_SHARE = 0.7
# Findings that account for every rule that their column is in.
CAUSES = ("schema", "rescaled", "constant")


@table_check(RELATION)
@np.errstate(all="ignore")
def check_lapsed(table: TableData) -> list[Observation | NotChecked]:
    """It also leaves this table's own rules for the next."""
    names = Counter(str(each.name) for each in table.columns)
    columns = {str(each.name): each for each in table.binned if names[str(each.name)] == 1}
    lasting = [
        each
        for each in table.once(kept_rules)
        if all(str(column.name) in columns for column in each.columns) and _is_lasting(each)
    ]
    table.remembered["relations"] = [_entry(each) for each in lasting[:MOST_REMEMBERED]]

    pasts, omitted = [], []
    for reference in table.references:
        if "relations" in reference.remembered:
            pasts.append({_identity(each): each for each in reference.remembered["relations"]})
        else:
            reason = f"the reference {quote(reference.title)} does not list its relations"
            omitted.append(NotChecked(reason, is_expected=True))
    breaches, shares = [], {}
    own = {_identity(each): each for each in map(_entry, table.once(kept_rules))}
    for identity, entry in pasts[-1].items() if pasts else ():
        rule = _rule(entry, columns) if all(identity in each for each in pasts) else None
        if rule is None or _has_moved(entry, own.get(identity)) or _has_cause(table, rule):
            continue
        before = max(each[identity]["broken"] / each[identity]["rows"] for each in pasts)
        least = LINE_LAPSED_SHARE if isinstance(rule, Line) else LAPSED_SHARE
        if len(rule.outcome[0]) > 1 and rule.broken_share > max(least, LAPSED_BY * before):
            breaches.append(Breach(rule, rule.outcome[0]))
            shares[rule] = before
    found = []
    for group in sharing_rows(breaches, lambda each: each.rows):
        rule = group[0].rule
        was = f"at most {percent(shares[rule])}" if shares[rule] else "none"
        seen = finding(group, f"that is {percent(rule.broken_share)}, and {was} did before")
        found.append(replace(seen, is_news=True))
    return [*found, *omitted]


def _is_lasting(rule: Rule) -> bool:
    if rule.outcome[1] < FEWEST_ROWS:
        return False
    if not isinstance(rule, Order | Line) or rule.columns[0].kind == "time":
        return True
    rows = sample_of(len(rule.columns[0].numbers) - 1)
    first, second = (each.numbers[rows + 1] - each.numbers[rows] for each in rule.columns)
    ways = np.sign(first) * np.sign(second)
    same, opposite = np.sum(ways > 0), np.sum(ways < 0)
    return bool(max(same, opposite) > SAME_WAY_SHARE * (same + opposite))


def _entry(rule: Rule) -> dict[str, Any]:
    broken, kept = rule.outcome
    names = [str(each.name) for each in rule.columns]
    return {"columns": names, **rule.terms, "rows": len(broken) + kept, "broken": len(broken)}


def _identity(entry: Mapping[str, Any]) -> tuple[str, ...]:
    """A formula may be solved for any of its columns, and a line is fitted afresh each time."""
    names = entry["columns"]
    return (entry["kind"], *(names if entry["kind"] == "order" else sorted(names)))


def _rule(entry: Mapping[str, Any], columns: Mapping[str, ColumnData]) -> Rule | None:
    """None where a column has gone, or no longer holds numbers, which `schema` reports."""
    if not all(name in columns for name in entry["columns"]):
        return None
    return rebuilt(entry, tuple(columns[name] for name in entry["columns"]))


def _has_moved(past: Mapping[str, Any], now: Mapping[str, Any] | None) -> bool:
    """A line that is about as tight as it was, but lies elsewhere, has not lapsed."""
    if now is None or now["kind"] != "line":
        return False
    return bool(now["log"] != past["log"] or now["reach"] < 2 * past["reach"])


def _has_cause(table: TableData, rule: Rule) -> bool:
    """Whether a finding so far accounts for its lapse: a change of unit, or the cells it blames."""
    positions = {each.position for each in rule.columns}
    if any(
        each.suspect and each.code in CAUSES and not positions.isdisjoint(each.columns)
        for each in table.found
    ):
        return True
    return bool(len(rule.outcome[0])) and bool(
        already_named(table, rule.columns, rule.outcome[0]).mean() > 0.5
    )
