"""A few rows that break a rule between columns which the others keep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.rules.rule import Line, Rule
from knuth_widget._diagnosis.rules.screening import FEWEST_ROWS, kept_rules
from knuth_widget._diagnosis.sampling import percentile, sample_of
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.overlap import already_named, sharing_rows
from knuth_widget._wording import plural

RELATION = Check("relation", "pair", WRONG, rows_at_fault=True)
MOST_SWAPPED_COLUMNS = 8  # Swaps are tried among so many of a finding's columns.


@dataclass(frozen=True)
class Breach:
    rule: Rule
    rows: Ints


@table_check(RELATION)
@np.errstate(all="ignore")
def check_relations(table: TableData) -> list[Observation | NotChecked]:
    if table.rows < FEWEST_ROWS or len(table.binned) < 2:
        lack = "rows" if table.rows < FEWEST_ROWS else "columns of numbers or dates"
        return [NotChecked(f"the table has too few {lack}", is_expected=True, is_routine=True)]
    rules = [each for each in table.once(kept_rules) if not isinstance(each, Line)]
    return [*findings(table, [Breach(each, each.outcome[0]) for each in rules])]


def findings(table: TableData, breaches: Sequence[Breach]) -> list[Observation]:
    """One for each set of rows, however many rules they break."""
    found = []
    for group in sharing_rows([each for each in breaches if len(each.rows)], lambda b: b.rows):
        if swap := _swap(group):
            found.append(swap)
            continue
        # A −999 breaks every rule that its column is in, and has a finding of its own.
        fresh = [_unexplained(table, each) for each in group]
        if fresh := [each for each in fresh if len(each.rows)]:
            found.append(finding(fresh))
    return found


def _unexplained(table: TableData, breach: Breach) -> Breach:
    rule, rows = breach.rule, breach.rows
    is_named = already_named(table, rule.columns, rows, is_proof=not isinstance(rule, Line))
    return Breach(rule, rows[~is_named])


def _swap(group: list[Breach]) -> Observation | None:
    """Whether two of the columns hold each other's values, each of which is absurd where it is."""
    rows = _rows_of(group)
    columns = _columns_of(group)[:MOST_SWAPPED_COLUMNS]
    for pair in combinations(columns, 2):
        if not (_belongs_in(*pair, rows) and _belongs_in(*pair[::-1], rows)):
            continue
        first, second = pair
        twins = {first: _holding(first, second), second: _holding(second, first)}
        mended = (
            replace(each.rule, columns=tuple(twins.get(c, c) for c in each.rule.columns))
            for each in group
        )
        if not any(each.test(rows)[0].any() for each in mended):
            count = plural(len(rows), "row")
            verb = "seems" if len(rows) == 1 else "seem"
            a, b = (each.describe(each.numbers[rows[0]]) for each in pair)
            message = (
                f"{count} {verb} to have {first.name} and {second.name} swapped ({a} and {b}): "
                "the other way round, they fit the rest of the row."
            )
            positions = (first.position, second.position)
            picture = _picture(Rule(pair), rows)
            return replace(
                finding(group),
                message=message,
                columns=positions,
                picture=picture,
                explains_rows=True,
            )
    return None


def _belongs_in(column: ColumnData, other: ColumnData, rows: Ints) -> bool:
    """Whether its values in these rows would be ordinary in `other`, and are not in itself."""
    values, some = column.numbers[rows], sample_of(len(column.numbers))
    inside = [
        (values >= percentile(each.numbers[some], 0.01))
        & (values <= percentile(each.numbers[some], 0.99))
        for each in (column, other)
    ]
    return bool(np.mean(~inside[0] & inside[1]) >= 0.5)


def _holding(column: ColumnData, other: ColumnData) -> ColumnData:
    twin = replace(column)
    vars(twin)["numbers"] = other.numbers
    return twin


def _rows_of(group: Sequence[Breach]) -> Ints:
    return np.unique(np.concatenate([each.rows for each in group]))


def _columns_of(group: Sequence[Breach]) -> list[ColumnData]:
    """The one that is in most of the broken rules is the likeliest to be wrong, and comes first."""
    every = [column for each in group for column in each.rule.columns]
    return sorted(dict.fromkeys(every), key=lambda each: -every.count(each))


def finding(group: Sequence[Breach], rest: str = "") -> Observation:
    """The sentence and the picture are those of the first rule. `rest` ends the sentence."""
    rule, own, rows = group[0].rule, group[0].rows, _rows_of(group)
    tested = len(rule.outcome[0]) + rule.outcome[1]
    if not rest and (more := len(rows) - len(own)):
        rest = f"{more:,} more {'breaks' if more == 1 else 'break'} a similar rule"
    rest = rest or f"the other {tested - len(own):,} do not"
    verb = "has" if len(own) == 1 else "have"
    # A further rule adds its columns only if it adds rows.
    named = {c for each in group if not np.isin(each.rows, own).all() for c in each.rule.columns}
    columns = [each for each in _columns_of(group) if each in named or each in rule.columns]
    return Observation(
        "relation",
        "warning",
        f"{plural(len(own), 'row')} {verb} {rule.breach}; {rest}.",
        extent=min(len(rows) / tested, 1),
        columns=tuple(each.position for each in columns),
        rows=rows,
        picture=_picture(rule, own),
    )


def _picture(rule: Rule, broken: Ints) -> Plot:
    rows = np.union1d(sample_of(len(rule.columns[0].numbers)), broken[sample_of(len(broken), 200)])
    (x_name, x), (y_name, y) = rule.sides(rows)
    is_drawn = np.isfinite(x) & np.isfinite(y)
    return Plot(x[is_drawn], y[is_drawn], np.isin(rows, broken)[is_drawn], x_name, y_name)
