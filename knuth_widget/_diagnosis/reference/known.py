"""Whether earlier deliveries had a finding too: one of the same identity, and about as large."""

import math

import numpy as np

from knuth_widget._arrays import Floats, Mask
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.reference import PastFinding, Reference
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import Lineage, lineages, namesakes
from knuth_widget._diagnosis.table_data import TableData

# "About the same rate": at most this many times as many rows, and three standard errors.
SAME_RATE = 2.5
# "About the same size": within this factor, in distance from the median.
SAME_SIZE = 1.5
# Deliveries within this Kolmogorov distance have one shape, so a step in one is in the other.
SAME_SHAPE = 0.1
# A reference with no more of its values in a gap was thin there too. It is one of its stored bins.
THIN_SHARE = 1 / 32
# A column that was this empty may as well be wholly so.
NEARLY_EMPTY = 0.95

Precedents = list[tuple[Reference, PastFinding]]


def was_had_before(seen: Observation, table: TableData) -> bool:
    if not table.references:
        return False
    if seen.columns and table.columns[seen.columns[0]].kind == "empty":
        past = table.once(namesakes)[seen.columns[0]][1]
        return any((p.missing or 0) >= NEARLY_EMPTY * ((p.n or 0) + (p.missing or 0)) for p in past)
    precedents = _on_its_columns(seen, table)
    is_habit = _is_habit(seen, table, precedents)
    lineage = next((o for o in table.once(lineages) if o.here == seen.columns[:1]), None)
    has_values = lineage is not None and lineage.now.is_binned and len(table.places_of(seen)) > 0
    if not (is_habit or has_values):
        precedents = [each for each in precedents if _has_subject(each[1], seen)]
    if lineage is not None and has_values and not (is_habit and lineage.moves_on):
        if seen.check.rows_at_fault:
            return _had_the_values(seen, table, lineage, precedents, is_habit)
        if not (is_habit or lineage.moves_on):
            return _had_the_shape(seen, table, lineage, precedents)
    rows, rates = table.rows_of(seen), _rates([each for each in precedents if each[1].was_fault])
    return any(rows is None or _is_same_rate(len(rows), each * table.rows) for each in rates)


def _on_its_columns(seen: Observation, table: TableData) -> Precedents:
    """Past findings of its code. Those in time may be grouped otherwise in each delivery."""
    names = {str(table.columns[at].name) for at in seen.columns}
    found = [
        (reference, each)
        for reference in table.references
        for each in reference.findings
        if each.code == seen.code
        and (
            names == set(each.columns) or (seen.check.scope != "pair" and names & set(each.columns))
        )
    ]
    return found if names <= {name for _, each in found for name in each.columns} else []


def _has_subject(past: PastFinding, seen: Observation) -> bool:
    """A subject may be several labels, one to a line, and fewer of them are no news."""
    return past.subject is None or {*seen.subject.split("\n")} <= {*past.subject.split("\n")}


def _is_habit(seen: Observation, table: TableData, precedents: Precedents) -> bool:
    """Whether the last two deliveries drew its code, or the last did and was accepted.

    Its subject may then move on, as the greatest of some growing totals does. But another rule is
    still news, and so is another value that cannot be real.
    """
    if seen.check.scope == "pair" or seen.cause in ("code", "epoch", "future", "impossible"):
        return False
    drawn = {id(reference) for reference, each in precedents if each.was_fault}
    last = table.references[-1 if table.references[-1].reason else -2 :]
    is_enough = len(last) > 1 or bool(last[0].reason)
    return is_enough and all(id(each) in drawn for each in last)


def _rates(precedents: Precedents) -> list[float]:
    """The share of its table's rows that each was about. An earlier release's report has none."""
    return [o.rows / table.rows if o.rows and table.rows else math.inf for table, o in precedents]


def _is_same_rate(count: float, expected: float) -> bool:
    return count <= SAME_RATE * expected + 3 * math.sqrt(max(expected, 1))


def _had_the_values(
    seen: Observation, table: TableData, lineage: Lineage, precedents: Precedents, is_habit: bool
) -> bool:
    """Whether the references held each of the values that it names, and about as often."""
    now, then, places = lineage.now, lineage.pooled, stored_places(seen, table)
    assert now.distribution is not None
    if lineage.ends is None:
        return any(each.was_fault for _, each in precedents)
    middle = (then or now.distribution).quantile(0.5)
    # A pile is at one exact value, and anything else only at about the same distance.
    is_exact = seen.code == "point_mass" and not is_habit
    factor = 1 + 1e-9 if is_exact else SAME_SIZE
    named = np.reshape([place for _, each in precedents for place in each.places or ()], (-1, 2))
    # A report of an earlier release tells only the two ends.
    bins = np.c_[lineage.ends, lineage.ends] if then is None else np.c_[then.low, then.high]
    # The bins of the far tail span its gaps, so where a finding names those values, it decides.
    if seen.code == "outliers":
        bins = bins[~_overlap(bins, named).any(axis=1)]
    held = _widened(np.vstack([named, bins]), middle, factor)
    if not _overlap(places.reshape(-1, 1).repeat(2, axis=1), held).any(axis=1).all():
        return False
    if is_exact:
        precedents = [each for each in precedents if _is_at(places, each[1])]
    rates = _rates([each for each in precedents if each[1].rows or then is None])
    if seen.check.scope == "values":
        # The reference may have held them too, and yet too few of them for a finding of its own.
        like = _widened(places, middle, factor)
        rates += [sum(past.share_within(*each) for each in like) for past in lineage.distributions]
    rows = table.rows_of(seen)
    share = sum(now.distribution.share_within(*each) for each in places)
    count = share * now.n if rows is None else len(rows)
    return any(_is_same_rate(count, each * now.n) for each in rates)


def _had_the_shape(
    seen: Observation, table: TableData, lineage: Lineage, precedents: Precedents
) -> bool:
    """For steps and gaps, whose rows are innocent: they were in the same place."""
    now, places = lineage.now.distribution, table.places_of(seen)
    assert now is not None
    if any(_is_at(places, each) for _, each in precedents):
        return True
    if seen.code == "cliff":
        return any(measures.gap(now, each) < SAME_SHAPE for each in lineage.distributions)
    return any(
        max(map(past.share_within, *places.T)) < THIN_SHARE for past in lineage.distributions
    )


def _is_at(places: Floats, past: PastFinding) -> bool:
    return past.places is None or bool(_overlap(places, np.array(past.places)).any())


def _overlap(stretches: Floats, others: Floats) -> Mask:
    """A row for each of the `stretches`, which tells those of the `others` that it meets."""
    low, high = others.reshape(-1, 2).T
    return np.asarray((stretches[:, :1] <= high) & (low <= stretches[:, 1:]))


def _widened(stretches: Floats, middle: float, factor: float) -> Floats:
    """Each with all that is within `factor` of its distance from `middle`."""
    with np.errstate(over="ignore"):
        ends = middle + np.hstack([(stretches - middle) * factor, (stretches - middle) / factor])
    return np.column_stack([ends.min(axis=1), ends.max(axis=1)])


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
