"""A rule that every earlier delivery kept, and that many rows of this one break."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from knuth_widget._diagnosis.rules.formulas import Formula
from knuth_widget._diagnosis.rules.lines import Line
from knuth_widget._diagnosis.rules.orders import Order
from knuth_widget._diagnosis.rules.rule import Rule, subject_of
from knuth_widget._diagnosis.rules.shares import Shares
from knuth_widget._diagnosis.table_data import ColumnData, TableData

MOST_REMEMBERED = 200  # At about 100 bytes each, the report stays small.
LASTING_ROWS = 100  # A rule that fewer rows kept is not expected of the next delivery.
# A rule has lapsed if this share of the rows break it, and this many times the share that ever did.
LAPSED_SHARE = 0.02
LAPSED_BY = 4
# A line is only ever approximate, and may shift with the season. Tuned on the raw tables.
LINE_LAPSED_SHARE = 0.1
# A later release may write other kinds.
KINDS: dict[str, type[Rule]] = {
    "order": Order,
    "sum": Formula,
    "product": Formula,
    "line": Line,
    "shares": Shares,
}


def to_remember(table: TableData, rules: Sequence[Rule]) -> list[dict[str, Any]]:
    """Those of the table's own rules that the next delivery should keep, for its report."""
    columns = _by_name(table).values()
    lasting = [o for o in rules if all(c in columns for c in o.columns) and _is_lasting(o, table)]
    return [
        {
            **json.loads(json.dumps({o.name: getattr(rule, o.name) for o in fields(rule)[1:]})),
            "columns": [str(each.name) for each in rule.columns],
            "rows": len(rule.outcome[0]) + rule.outcome[1],
            "broken": len(rule.outcome[0]),
        }
        for rule in lasting[:MOST_REMEMBERED]
    ]


def lapsed_rules(table: TableData, own: Sequence[Rule]) -> Iterator[tuple[Rule, float]]:
    """Each with the greatest share of a reference's rows that broke it."""
    stored = (o.remembered["relations"] for o in table.references if "relations" in o.remembered)
    pasts = [{subject_of(o["kind"], o["columns"]): o for o in entries} for entries in stored]
    columns, lines = _by_name(table), {each.subject: each for each in own if isinstance(each, Line)}
    for subject, entry in pasts[-1].items() if pasts else ():
        # A column that has gone, or no longer holds numbers, is for `schema` to report.
        is_testable = entry["kind"] in KINDS and {*entry["columns"]} <= {*columns}
        if not is_testable or any(subject not in each for each in pasts):
            continue
        now = lines.get(subject)
        if now and ([*now.log] != entry["log"] or now.reach < 2 * entry["reach"]):
            continue  # The line lies elsewhere, but is about as tight as it was.
        rule = _rebuilt(entry, tuple(columns[name] for name in entry["columns"]))
        before = max(each[subject]["broken"] / each[subject]["rows"] for each in pasts)
        least = LINE_LAPSED_SHARE if isinstance(rule, Line) else LAPSED_SHARE
        if len(rule.outcome[0]) > 1 and rule.broken_share > max(least, LAPSED_BY * before):
            yield rule, before


def _by_name(table: TableData) -> dict[str, ColumnData]:
    names = Counter(str(each.name) for each in table.columns)
    return {str(o.name): o for o in table.usable if o.is_binned and names[str(o.name)] == 1}


def _is_lasting(rule: Rule, table: TableData) -> bool:
    """Two series may keep an order or a line for a while by luck, which a formula never is."""
    is_law = rule.kind not in ("order", "line") or (isinstance(rule, Order) and rule.is_named)
    are_series = all(table.columns[each.position].course for each in rule.columns)
    return rule.outcome[1] >= LASTING_ROWS and (is_law or not are_series)


def _rebuilt(entry: Mapping[str, Any], columns: tuple[ColumnData, ...]) -> Rule:
    kind: Any = KINDS[entry["kind"]]
    terms = (entry[each.name] for each in fields(kind)[1:])
    rule: Rule = kind(columns, *(tuple(o) if isinstance(o, list) else o for o in terms))
    return rule
