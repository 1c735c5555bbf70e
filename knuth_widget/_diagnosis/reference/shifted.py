"""Ordinary change, with its size and direction. It is suspect only far beyond the usual."""

import math
from collections.abc import Iterator
from itertools import combinations

from knuth_widget._diagnosis.checks import COARSE, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.pictures import Bars, Picture
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import ENOUGH_TO_LEARN, Lineage, lineages, too_old
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import percent, quote

# A smaller share of the rows that would have to move is not worth a line.
NOTABLE = 0.1
# A change is suspect if the nearest reference is this far away, from 0 to 1,
UNUSUAL = 0.25
# and this many times as far as any two references are from each other.
UNUSUAL_TIMES = 4


@table_check(Check("shifted", "reference", COARSE), needs_rows=False)
def check_shifts(table: TableData) -> Iterator[Observation | NotChecked]:
    named = {at for seen in table.found if seen.is_news for at in seen.columns}
    unknown = []
    for each in table.once(lineages):
        if each.moves_on or each.now.position in named:
            continue
        if each.now.is_binned and each.pooled is not None:
            yield from _of_values(each)
        elif each.now.kind in ("category", "flag") and each.labels:
            yield from _of_labels(each)
        elif each.past[-1].distinct is None and (each.now.is_binned or each.now.labels):
            unknown.append(each.now.position)
    yield from too_old("histograms", unknown)


def _of_values(lineage: Lineage) -> Iterator[Observation]:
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
    past = lineage.distributions
    yield _shift(
        lineage,
        "Its shape has changed" if old == new else how,
        moved,
        [measures.gap(now, each) for each in past],
        [measures.gap(*pair) for pair in combinations(past, 2)],
        measures.outlined(column, then),
    )


def _of_labels(lineage: Lineage) -> Iterator[Observation]:
    labels = lineage.now.labels
    assert labels is not None
    past = [measures.shares(p.labels, p.n) for p in lineage.past if p.labels is not None and p.n]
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
        [measures.labels_moved(now, each) for each in past],
        [measures.labels_moved(*pair) for pair in combinations(past, 2)],
        Bars(["reference", "now"], [old, new], [False, True], [percent(old), percent(new)]),
    )


def _shift(
    lineage: Lineage,
    how: str,
    moved: float,
    from_each: list[float],
    among_them: list[float],
    picture: Picture | None,
) -> Observation:
    message = f"{how}. To match the reference, {percent(moved)} of the values would have to move."
    is_unusual = len(from_each) >= ENOUGH_TO_LEARN and min(from_each) > max(
        UNUSUAL, UNUSUAL_TIMES * max(among_them)
    )
    if is_unusual:
        message += f" The {len(from_each)} references are far nearer to each other."
    return Observation(
        "shifted",
        warning_if(is_unusual),
        message,
        extent=moved,
        columns=lineage.here,
        picture=picture,
        is_news=is_unusual,
    )
