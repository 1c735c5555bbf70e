"""What a reference already had, at about the same rate and size, is not news."""

import math
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.reference import PastFinding, Reference
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import Lineage, lineages, namesakes
from knuth_widget._diagnosis.table_data import TableData

# "About the same rate": at most this many times as many rows, and a few standard errors.
SAME_RATE = 2.5
STANDARD_ERRORS = 3
# "About the same size": within this factor, in distance from the median.
SAME_SIZE = 1.5
# Deliveries this near, from 0 to 1, have one shape, so a step in one is in the other.
SAME_SHAPE = 0.1
# A column that was this empty may as well be wholly so.
NEARLY_EMPTY = 0.95

SHORT_STRETCH = "One delivery is a short stretch of a series, which leaves such marks by chance."

Precedents = list[tuple[Reference, PastFinding]]


def excuse_known(found: list[Observation], table: TableData) -> list[Observation]:
    if not table.references:
        return found
    by_position = {each.now.position: each for each in table.once(lineages)}

    def judged(seen: Observation) -> Observation:
        if not seen.suspect or seen.is_news:
            return seen
        if _is_known(seen, table, by_position):
            return replace(seen.excused("The reference had this too."), is_known=True)
        column = table.columns[seen.columns[0]] if seen.code in ("gap", "cliff") else None
        return seen.excused(SHORT_STRETCH) if column and column.course else seen

    return list(map(judged, found))


def _is_known(seen: Observation, table: TableData, by_position: dict[int, Lineage]) -> bool:
    names = {str(table.columns[at].name) for at in seen.columns}
    precedents = [
        (reference, each)
        for reference in table.references
        for each in reference.findings
        if each.code == seen.code and (names & set(each.columns) or not (names or each.columns))
    ]
    if seen.columns and table.columns[seen.columns[0]].kind == "empty":
        past = table.once(namesakes)[seen.columns[0]][1]
        return any(
            not p.n or (p.missing or 0) >= NEARLY_EMPTY * (p.n + (p.missing or 0)) for p in past
        )
    lineage = by_position.get(seen.columns[0]) if seen.check.scope == "values" else None
    if lineage is not None and lineage.now.is_binned and seen.places:
        if seen.check.rows_at_fault:
            return _had_the_values(seen, table, lineage, precedents)
        return _had_the_shape(seen, table, lineage, precedents)
    rows = table.rows_of(seen)
    return any(
        each.was_fault
        if rows is None or each.rows is None or not reference.rows
        else _is_same_rate(len(rows), each.rows / reference.rows * table.rows)
        for reference, each in precedents
    )


def _is_same_rate(count: float, expected: float) -> bool:
    return count <= SAME_RATE * expected + STANDARD_ERRORS * math.sqrt(max(expected, 1))


def _had_the_values(
    seen: Observation, table: TableData, lineage: Lineage, precedents: Precedents
) -> bool:
    """For far values and point masses: each of them, and about as often."""
    now, then, ends = lineage.now, lineage.pooled, lineage.ends
    assert now.distribution is not None
    places = table.places_of(seen)
    if ends is None:
        return any(each.was_fault for _, each in precedents)
    middle = (then or now.distribution).quantile(0.5)
    named = [place for _, each in precedents for place in each.places or ()]
    if then is None:
        # A report of an earlier release tells only that it had such a finding, and its two ends.
        with np.errstate(all="ignore"):
            sizes = (places.reshape(-1, 1) - middle) / (np.array(ends) - middle)
        is_alike = (sizes >= 1 / SAME_SIZE) & (sizes <= SAME_SIZE)
        return bool(precedents) and bool(is_alike.any(axis=1).all())
    rows = table.rows_of(seen)
    values = places.ravel() if rows is None else np.unique(now.numbers[rows])
    count = sum(now.distribution.share_within(*each) for each in places) * now.n
    slack = SAME_SIZE if seen.code == "outliers" else 1.0
    had = [*named, *zip(then.low.tolist(), then.high.tolist(), strict=True)]
    # The bins of the far tail span its gaps, so where a finding names those values, it decides.
    had = [each for each in had if each in named or not any(_spans(each, n) for n in named)]
    with np.errstate(over="ignore"):
        away = np.array(had) - middle
        near, far = np.sort([away / slack, away * slack], axis=0)
        low, high = near[:, 0] + middle, far[:, 1] + middle
    tolerance = 1e-9 * np.abs(values)[:, None]
    if (
        not ((values[:, None] >= low - tolerance) & (values[:, None] <= high + tolerance))
        .any(axis=1)
        .all()
    ):
        return False
    if seen.code == "outliers":
        # Anything as far out counts, on the same side.
        places = np.array(
            [
                (middle + (a - middle) / slack, math.inf)
                if a > middle
                else (-math.inf, middle + (b - middle) / slack)
                for a, b in places
            ]
        )
    rates = [sum(past.share_within(*each) for each in places) for past in lineage.distributions]
    rates += [
        each.rows / ref.rows
        for ref, each in precedents
        if each.rows and ref.rows and (seen.code == "outliers" or _are_named(places, each))
    ]
    return _is_same_rate(count if rows is None else len(rows), max(rates) * now.n)


def _are_named(places: Floats, past: PastFinding) -> bool:
    return all(any(np.allclose(each, old, 1e-9, 0) for old in past.places or ()) for each in places)


def stored_places(seen: Observation, table: TableData) -> Floats:
    """For a report. Far values are kept in groups of one size, so that a new size is news."""
    places = table.places_of(seen)
    column = table.columns[seen.columns[0]] if seen.code == "outliers" else None
    rows = None if column is None else table.rows_of(seen)
    if column is None or column.distribution is None or rows is None or not len(rows):
        return places
    values = np.unique(column.numbers[rows])
    with np.errstate(all="ignore"):
        away = values / 2 - column.distribution.quantile(0.5) / 2
        steps = away[1:] / away[:-1]
    starts = np.flatnonzero(np.r_[True, ~((steps >= 1 / SAME_SIZE) & (steps <= SAME_SIZE))])
    return np.column_stack([values[starts], values[np.r_[starts[1:], len(values)] - 1]])


def _spans(bin_: tuple[float, float], named: tuple[float, float]) -> bool:
    return bin_[0] < bin_[1] and bin_[0] <= named[1] and named[0] <= bin_[1]


def _had_the_shape(
    seen: Observation, table: TableData, lineage: Lineage, precedents: Precedents
) -> bool:
    """For heaps, steps and gaps, whose rows are innocent."""
    now, places = lineage.now.distribution, table.places_of(seen)
    assert now is not None
    for _, each in precedents:
        is_elsewhere = seen.code != "heaped" and each.places is not None and not lineage.moves_on
        if not is_elsewhere or any(
            low <= b and a <= high for low, high in places for a, b in each.places or ()
        ):
            return True
    is_coarse = seen.code == "cliff"
    return is_coarse and any(measures.gap(now, each) < SAME_SHAPE for each in lineage.distributions)
