"""Rows that break a rule between columns which the others keep, or which the references kept.

Rules are screened on a sample of the rows, and then confirmed on all of them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import WRONG, Check
from knuth_widget._diagnosis.findings import Cells, Observation
from knuth_widget._diagnosis.pictures import Plot
from knuth_widget._diagnosis.rules.formulas import kept_formulas
from knuth_widget._diagnosis.rules.lapsed import lapsed_rules, to_remember
from knuth_widget._diagnosis.rules.lines import Line, far_rows, kept_lines
from knuth_widget._diagnosis.rules.orders import kept_orders
from knuth_widget._diagnosis.rules.rule import Rule
from knuth_widget._diagnosis.rules.shares import kept_shares
from knuth_widget._diagnosis.sampling import FEWEST_ROWS, sample_of
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._diagnosis.timeline.timeline import sample_rows
from knuth_widget._wording import percent, plural, quote

RELATION = Check("relation", "pair", WRONG, rows_at_fault=True)
# Of each kind, so many rules for each column are confirmed, which keeps the time linear.
RULES_PER_COLUMN = 3
# A value is itself wrong if it lies beyond those that keep the rule by this share of their range.
BEYOND_RANGE = 0.5


@table_check(RELATION)
def check_relations(table: TableData) -> Iterator[Observation | NotChecked]:
    """It also leaves this table's own rules for the next delivery."""
    for each in table.references:
        if "relations" not in each.remembered:
            reason = f"the reference {quote(each.title)} does not list its relations"
            yield NotChecked(reason, is_expected=True)
    rules = []
    if table.rows < FEWEST_ROWS or len(table.binned) < 2:
        lack = "rows" if table.rows < FEWEST_ROWS else "columns of numbers or dates"
        yield NotChecked(f"the table has too few {lack}", is_expected=True, is_routine=True)
    else:
        rules = _kept_rules(table)
    table.remembered["relations"] = to_remember(table, rules)
    yield from _findings(table, rules)


def _kept_rules(table: TableData) -> list[Rule]:
    """The surest kinds come first."""
    most = RULES_PER_COLUMN * len(table.columns)
    shares, orders = kept_shares(table), kept_orders(table, most)
    wholes = [set(each.columns) for each in shares]
    formulas = [each for each in kept_formulas(table, most) if set(each.columns) not in wholes]
    return [*shares, *formulas, *orders, *kept_lines(table, orders)]


def _findings(table: TableData, rules: Sequence[Rule]) -> Iterator[Observation]:
    """A wrong cell breaks every rule that its column is in. The surest of them speaks for it."""
    lapsed = dict(lapsed_rules(table, rules))
    broken = {each: each.outcome[0] for each in lapsed}
    for rule in rules:
        rows = far_rows(rule, sample_rows(table)) if isinstance(rule, Line) else rule.outcome[0]
        broken |= {rule: rows} if len(rows) else {}
    # For each column, the rows that a finding on it has named.
    named = {each.position: np.zeros(0, np.int64) for each in table.usable}
    for rule in sorted(broken, key=lambda each: (isinstance(each, Line), -len(broken[each]))):
        rows = broken[rule]
        is_named = np.isin(rows, np.hstack([named[each.position] for each in rule.columns]))
        is_rough = isinstance(rule, Line) or rule in lapsed
        if is_named.all() or (is_rough and is_named.mean() >= 0.5):
            continue
        alike = [each for each, own in broken.items() if np.isin(rows, own).mean() >= 0.5]
        seen = _finding(table, rule, rows, alike, lapsed.get(rule))
        for at in {*seen.columns, *positions_of(rule.columns)}:
            named[at] = np.union1d(named[at], rows)
        yield replace(seen, cells=seen.cells or _wrong_cells(rule, rows, broken))


def _wrong_cells(rule: Rule, rows: Ints, broken: Mapping[Rule, Ints]) -> tuple[Cells, ...]:
    """In each row, the cells that the evidence points to, or else every cell of the rule."""
    values = np.array([each.numbers for each in rule.columns])
    kept, own = values[:, rule.test()[1]], values[:, rows]
    low, high = kept.min(axis=1, initial=np.inf), kept.max(axis=1, initial=-np.inf)
    is_far = np.maximum(low - own.T, own.T - high) > BEYOND_RANGE * (high - low)
    # One wrong cell is in every rule that it breaks. Lines are no witnesses: a wrong weight in kg,
    # and that in lb which was worked out from it, are both out of line with a sound height.
    is_in_all = np.ones_like(is_far)
    for other, its_rows in broken.items():
        is_shared = [each in other.columns for each in rule.columns]
        if any(is_shared) and not isinstance(other, Line):
            is_in_all[np.isin(rows, its_rows)] &= is_shared
    is_wrong = np.where(is_far.any(axis=1, keepdims=True), is_far, is_in_all)
    is_wrong[~is_wrong.any(axis=1)] = True
    return tuple(Cells(o.position, rows[is_wrong[:, at]]) for at, o in enumerate(rule.columns))


def _finding(
    table: TableData, rule: Rule, rows: Ints, alike: Sequence[Rule], before: float | None
) -> Observation:
    """`alike` are all the rules that these rows break. `before` is for one that has lapsed."""
    # The column that is in most of them is the likeliest to be wrong, and comes first.
    times = Counter(column for each in alike for column in each.columns)
    columns = sorted(rule.columns, key=lambda each: -times[each])
    tested = len(rule.outcome[0]) + rule.outcome[1]
    rest = f"the other {tested - len(rows):,} do not"
    if before is not None:
        was = f"at most {percent(before)}" if before else "none"
        rest = f"that is {percent(rule.broken_share)}, and {was} did before"
    seen = Observation(
        "relation",
        "warning",
        f"{plural(len(rows), 'row')} {'has' if len(rows) == 1 else 'have'} {rule.breach}; {rest}.",
        subject=rule.subject,
        extent=len(rows) / tested,
        columns=positions_of(columns),
        rows=rows,
        picture=_picture(table, rule, rows),
        is_news=before is not None,
    )
    for pair in combinations([each for each, _ in times.most_common(4)], 2):
        if _are_swapped(pair, rows, alike):
            return _as_swap(table, seen, pair, rows)
    return seen


def _are_swapped(pair: tuple[ColumnData, ColumnData], rows: Ints, rules: Sequence[Rule]) -> bool:
    """Whether each value is out of place where it is, and swapping them back mends every rule."""

    def is_usual(values: ColumnData, column: ColumnData) -> np.ndarray:
        assert column.distribution is not None
        low, high = map(column.distribution.quantile, (0.01, 0.99))
        return np.asarray((low <= values.numbers[rows]) & (values.numbers[rows] <= high))

    twins = {}
    for own, other in (pair, pair[::-1]):
        if np.mean(~is_usual(own, own) & is_usual(own, other)) < 0.5:
            return False
        twins[own] = own.holding(other.numbers)
    mended = (replace(o, columns=tuple(twins.get(c, c) for c in o.columns)) for o in rules)
    return not any(each.test(rows)[0].any() for each in mended)


def _as_swap(
    table: TableData, seen: Observation, pair: tuple[ColumnData, ColumnData], rows: Ints
) -> Observation:
    first, second = sorted(pair, key=lambda each: each.position)
    pair = first, second
    texts = [[each.describe(value, 15) for value in each.numbers[rows]] for each in pair]
    return replace(
        seen,
        message=f"{plural(len(rows), 'row')} {'seems' if len(rows) == 1 else 'seem'} to have "
        f"{first.name} and {second.name} swapped ({texts[0][0]} and {texts[1][0]}): "
        "the other way round, they fit the rest of the row.",
        subject="swapped",
        columns=positions_of(pair),
        cells=(Cells(first.position, rows, texts[1]), Cells(second.position, rows, texts[0])),
        picture=_picture(table, Rule(pair, "swap"), rows),
        explains_rows=True,
    )


def _picture(table: TableData, rule: Rule, broken: Ints) -> Plot:
    rows = np.union1d(sample_rows(table), broken[sample_of(len(broken), 200)])
    (x_name, x), (y_name, y) = rule.sides(rows)
    is_drawn = np.isfinite(x) & np.isfinite(y)
    return Plot(x[is_drawn], y[is_drawn], np.isin(rows, broken)[is_drawn], x_name, y_name)
