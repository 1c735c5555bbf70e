"""Ordinary change, with its size and direction. It is suspect only far beyond the usual."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Picture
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
# What has moved, the share of the values, whether that is far beyond the usual, and its picture.
Shift = tuple[str, float, bool, Picture | None]


@table_check(SHIFTED, needs_rows=False)
def check_shifts(table: TableData) -> Iterator[Observation]:
    for each in table.once(lineages):
        measure = _of_values if each.pooled else _of_labels if each.labels else None
        if each.moves_on or measure is None or (shift := measure(each)) is None:
            continue
        how, moved, is_unusual, picture = shift
        message = (
            f"{how}. To match the reference, {percent(moved)} of the values would have to move."
        )
        # The first Saturday of a daily feed is unlike any day before it.
        is_unusual &= bool(table.once(like_days)) and each.now.n >= FEWEST_ROWS
        message += f" The {len(each.past)} references are far nearer to each other." * is_unusual
        yield each.change("shifted", message, is_unusual, extent=moved, picture=picture)


def _of_values(lineage: Lineage) -> Shift | None:
    column, now, then = lineage.now, lineage.now.distribution, lineage.pooled
    assert now is not None and then is not None
    is_chance = measures.gap(now, then) < max(NOTABLE / 2, measures.chance_gap(now.n, then.n))
    if is_chance or (moved := measures.share_moved(now, then)) < NOTABLE:
        return None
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
    how = "Its shape has changed" if old == new else how
    return how, moved, _is_unusual(now, past, measures.gap), measures.outlined(column, then)


def _of_labels(lineage: Lineage) -> Shift | None:
    labels, rows = lineage.now.labels, lineage.n
    if labels is None or lineage.now.kind not in ("category", "flag"):
        return None
    now, then = labels.shares(), measures.shares(lineage.labels, rows)
    moved = measures.labels_moved(now, then)
    # Chance alone moves each label's share by about its standard error.
    chance = sum(math.sqrt(each * (1 / labels.n + 1 / rows)) for each in then.values())
    if moved < NOTABLE + chance / 2:
        return None
    label = max(sorted({*now, *then}), key=lambda each: abs(now.get(each, 0) - then.get(each, 0)))
    old, new = then.get(label, 0), now.get(label, 0)
    how = f"{quote(label)} {'rose' if new > old else 'fell'} from {percent(old)} to {percent(new)}"
    past = [(each.shares, each) for each in lineage.past if each.labels]
    picture = measures.then_and_now([old], new, is_share=True)
    return how, moved, _is_unusual(now, past, measures.labels_moved), picture


def _is_unusual(now: T, past: list[tuple[T, PastColumn]], apart: Callable[[T, T], float]) -> bool:
    """Each reference is set against the one before it, and against the first of its run.

    A shift that was accepted starts a new run, and so is not taken for ordinary change.
    """
    nearest = min((apart(now, each) for each, _ in past), default=0)
    if len(past) < ENOUGH_TO_LEARN or nearest <= UNUSUAL:
        return False
    first, usual = past[0][0], 0.0
    for (before, _), (each, column) in pairwise(past):
        if column.faults & {"shifted", "constant"}:
            first = each
        else:
            usual = max(usual, apart(each, before), apart(each, first))
    return nearest > UNUSUAL_TIMES * usual
