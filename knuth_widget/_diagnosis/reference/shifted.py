"""Ordinary change, with its size and direction. It is suspect only far beyond the usual."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.pictures import Bars, Picture
from knuth_widget._diagnosis.profile.reference import PastColumn
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.dates import SHIFTED, like_days
from knuth_widget._diagnosis.reference.lineage import (
    ENOUGH_TO_LEARN,
    FEWEST_ROWS,
    Lineage,
    lineages,
)
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import percent, quote

# A smaller share of the rows that would have to move is not worth a line.
NOTABLE = 0.1
# A change is suspect if the nearest reference is this far away, from 0 to 1,
UNUSUAL = 0.25
# and this many times as far as the references are from each other.
UNUSUAL_TIMES = 4

T = TypeVar("T")


@table_check(SHIFTED, needs_rows=False)
def check_shifts(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        # The first Saturday of a daily feed is unlike any day before it.
        has_precedent = bool(table.once(like_days)) and each.now.n >= FEWEST_ROWS
        if each.moves_on:
            continue
        if each.now.is_binned and each.pooled is not None:
            yield from _of_values(each, has_precedent)
        elif each.now.kind in ("category", "flag") and each.labels:
            yield from _of_labels(each, has_precedent)


def _of_values(lineage: Lineage, has_precedent: bool) -> Iterator[Observation]:
    column, now, then = lineage.now, lineage.now.distribution, lineage.pooled
    assert now is not None and then is not None
    if measures.gap(now, then) < max(NOTABLE / 2, measures.chance_gap(now.n, then.n)):
        return
    moved = measures.share_moved(now, then)
    if moved < NOTABLE:
        return
    # The median, unless a quartile has moved much further.
    marks = {"median": 0.5, "lower quartile": 0.25, "upper quartile": 0.75, "95th percentile": 0.95}
    steps = {name: now.quantile(at) / 2 - then.quantile(at) / 2 for name, at in marks.items()}
    name = next((n for n in marks if abs(steps[n]) > max(map(abs, steps.values())) / 5), "median")
    values = [each.quantile(marks[name]) for each in (then, now)]
    # Enough digits to give the change two of its own.
    sizes = max(map(abs, values)) / 2 / abs(steps[name]) if steps[name] else 1
    digits = min(max(math.ceil(math.log10(sizes or 1)) + 1, 3), 10)
    old, new = (column.describe(each, digits) for each in values)
    how = f"Its {name} {'rose' if steps[name] > 0 else 'fell'} from {old} to {new}"
    past = [(each.distribution, each) for each in lineage.past if each.distribution]
    is_unusual = has_precedent and _is_unusual(now, past, measures.gap)
    how = "Its shape has changed" if old == new else how
    yield _shift(lineage, how, moved, is_unusual, measures.outlined(column, then))


def _of_labels(lineage: Lineage, has_precedent: bool) -> Iterator[Observation]:
    labels = lineage.now.labels
    assert labels is not None
    past = [(measures.shares(p.labels, p.n), p) for p in lineage.past if p.labels and p.n]
    rows = lineage.n
    now, then = labels.shares(), measures.shares(lineage.labels, rows)
    moved = measures.labels_moved(now, then)
    # Chance alone moves each label's share by about its standard error.
    chance = sum(math.sqrt(each * (1 / labels.n + 1 / rows)) for each in then.values())
    if moved < NOTABLE + chance / 2:
        return
    label = max(sorted({*now, *then}), key=lambda each: abs(now.get(each, 0) - then.get(each, 0)))
    old, new = then.get(label, 0), now.get(label, 0)
    yield _shift(
        lineage,
        f"{quote(label)} {'rose' if new > old else 'fell'} from {percent(old)} to {percent(new)}",
        moved,
        has_precedent and _is_unusual(now, past, measures.labels_moved),
        Bars(["reference", "now"], [old, new], [False, True], [percent(old), percent(new)]),
    )


def _is_unusual(now: T, past: list[tuple[T, PastColumn]], apart: Callable[[T, T], float]) -> bool:
    """Each reference is set against the one before it, and against the first of its run.

    A shift that was accepted starts a new run, and so is not taken for ordinary change.
    """
    nearest = min((apart(now, each) for each, _ in past), default=0)
    if len(past) < ENOUGH_TO_LEARN or nearest <= UNUSUAL:
        return False
    first, usual = past[0][0], 0.0
    for (before, _), (each, column) in pairwise(past):
        if "shifted" in column.faults:
            first = each
        else:
            usual = max(usual, apart(each, before), apart(each, first))
    return nearest > UNUSUAL_TIMES * usual


def _shift(
    lineage: Lineage, how: str, moved: float, is_unusual: bool, picture: Picture | None
) -> Observation:
    message = f"{how}. To match the reference, {percent(moved)} of the values would have to move."
    if is_unusual:
        message += f" The {len(lineage.past)} references are far nearer to each other."
    return Observation(
        "shifted",
        warning_if(is_unusual),
        message,
        extent=moved,
        columns=lineage.here,
        picture=picture,
        is_news=is_unusual,
    )
