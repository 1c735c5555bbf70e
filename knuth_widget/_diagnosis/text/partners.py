"""A label that disagrees with the column that determines it.

A postcode determines a town if the rows of each postcode agree on theirs. The column that
determines is called the key here, and the rows that share one of its values are a group.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from knuth_widget._arrays import Array
from knuth_widget._diagnosis.findings import Cells, Observation, warning_if
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.role import QUANTITIES
from knuth_widget._diagnosis.rules.relation import RELATION
from knuth_widget._diagnosis.sampling import sample_of
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import FEW_SHARE, RARER_BY, text_columns
from knuth_widget._diagnosis.text.typos import resembles
from knuth_widget._input.cells import as_series
from knuth_widget._wording import plural, quote

# A group settles its label if that has this many times the rows of all its other labels.
MAJORITY = 4
# The doubt is the rows that a guess of the commonest label gets wrong. A key leaves this share.
DOUBT_LEFT = 0.02
# A postcode may straddle two towns, but hardly with this many rows in one for each in the other.
LARGE_GROUP_ROWS = 30


class Dissent(NamedTuple):
    """A cell whose label is not that of its group."""

    column: ColumnData
    row: int
    key: ColumnData
    text: str
    expected: str
    agreeing: int
    # No group agrees on this label, and it looks like the expected one. That is for `spelling`.
    is_typo: bool


@table_check(RELATION)
def check_partners(table: TableData) -> Iterator[Observation]:
    for column, every in table.once(dissents).items():
        if not (found := [each for each in every if not each.is_typo]):
            continue
        first, meant = found[0], {each.row: each.expected for each in found}
        key, rows = first.key, np.array(sorted(meant))
        kinds = Counter((each.key.codes[each.row], each.text, each.agreeing) for each in found)
        # Slips are rare in their groups, or else many and hardly ever the same twice.
        is_rare = sum(agreeing for *_, agreeing in kinds) >= LARGE_GROUP_ROWS * len(rows)
        are_slips = is_rare or len(kinds) > max(2, 0.8 * len(rows))
        value = quote(as_series(key.cells).astype(object)[first.row])
        alike = next(iter(kinds.values()))
        yield Observation(
            "relation",
            warning_if(are_slips),
            f"{key.name} determines {column.name}, except in {plural(len(rows), 'row')}. Where "
            f"{key.name} is {value}, {column.name} is {quote(first.expected)} in "
            f"{first.agreeing:,} rows and {quote(first.text)} in {alike:,}.",
            subject=f"{key.name} determines {column.name}",
            excuse="" if are_slips else "Both may be right.",
            extent=len(rows) / column.n,
            columns=(column.position, key.position),
            rows=rows,
            cells=(Cells(column.position, rows, [meant[row] for row in rows.tolist()]),),
            picture=Bars([first.expected, first.text], [first.agreeing, alike], [False, True]),
        )


def dissents(table: TableData) -> dict[ColumnData, list[Dissent]]:
    """For each column of labels, the surest first. No cell has two."""
    targets = [each for each, labels in text_columns(table) if labels.counts[0] >= MAJORITY]
    if table.is_chunked or not targets:
        return {}
    held = np.stack([each.codes for each in targets], axis=1, dtype=np.int32)
    # A measurement names nothing, even where it happens to repeat.
    keys = [each for each in table.columns if each.role == "count" or each.role not in QUANTITIES]
    pairs = ((key, targets[at]) for key in keys for at in _candidates(key, held))
    found = [each for pair in pairs for each in _dissents(*pair)]
    # If a key's own cell is wrong, all that it determines seems wrong too. More keys blame it.
    blame = Counter((each.column, each.row) for each in found)
    kept = defaultdict(list)
    taken: set[tuple[ColumnData, int]] = set()
    # Where that is a tie, the key with more groups is trusted.
    fineness = {key: key.codes.max() for key in {each.key for each in found}}
    found.sort(key=lambda d: (d.is_typo, blame[d.column, d.row], fineness[d.key], d.agreeing))
    for each in reversed(found):
        if taken.isdisjoint([(each.column, each.row), (each.key, each.row)]):
            taken.add((each.column, each.row))
            kept[each.column].append(each)
    return kept


def _candidates(key: ColumnData, held: Array) -> list[int]:
    """A quick test of each column of codes: two rows of one group seldom differ in it."""
    codes, some = key.codes, sample_of(len(held))
    if not 0 < codes.max() < key.n / 2:
        return []
    some = some[np.argsort(codes[some], kind="stable")][(codes[some] < 0).sum() :]
    last = np.zeros(codes.max() + 2, dtype=np.intp)
    last[codes] = np.arange(len(held))
    # Each is paired with the one before it, and the first of a group with the group's last row.
    others = np.where(np.diff(codes[some], prepend=-1), last[codes[some]], np.roll(some, 1))
    own, other = held[some], held[others]
    is_held = (own >= 0) & (other >= 0)
    # By chance, at least as many would differ as lack the commonest label, whose code is 0.
    differing, by_chance = ((is_held & each).sum(axis=0) for each in (own != other, own > 0))
    return list(np.flatnonzero(differing < 2 / 3 * by_chance))


def _dissents(key: ColumnData, column: ColumnData) -> Iterator[Dissent]:
    assert column.labels is not None
    texts, rows = column.labels.texts, np.flatnonzero((key.codes >= 0) & (column.codes >= 0))
    groups, labels = key.codes[rows], column.codes[rows]
    best = np.zeros(key.codes.max() + 1, dtype=np.int64)
    best[groups] = labels
    if (best[groups] == labels).all():
        return
    pairs = pd.factorize(groups.astype(np.int64) * len(texts) + labels)[0]
    alike = np.bincount(pairs)[pairs]
    # One whole number holds a count and its label, so that a group's greatest gives both.
    np.maximum.at(best, groups, alike * len(texts) + labels)
    agreeing, expected = np.divmod(best[groups], len(texts))
    is_settled = agreeing >= MAJORITY * (np.bincount(groups)[groups] - agreeing)
    agreed = np.bincount(labels, (labels == expected) & (alike > 1), minlength=1)
    doubt, odd = agreed.sum() - agreed.max(), np.flatnonzero(labels != expected)
    if doubt < RARER_BY or len(odd) > min(doubt / MAJORITY, 2 * FEW_SHARE * len(rows)):
        return
    pair_of = {at: (texts[labels[at]], texts[expected[at]]) for at in odd.tolist()}
    typos = {at for at, pair in pair_of.items() if not agreed[labels[at]] and resembles(*pair)}
    others = sorted(pair_of.keys() - typos)
    # Where groups are split, there is no rule to break.
    is_rule = len(others) <= min(1 + DOUBT_LEFT * doubt, 2 * is_settled[others].sum())
    for at, pair in pair_of.items():
        if is_settled[at] and (is_rule or at in typos):
            yield Dissent(column, int(rows[at]), key, *pair, int(agreeing[at]), at in typos)
