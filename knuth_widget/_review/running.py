"""Runs a review: each column alone, then the checks of the table, then the verdict."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from knuth_widget._diagnosis.findings import Observation, in_order
from knuth_widget._diagnosis.profile.reference import Reference
from knuth_widget._diagnosis.registry import run_checks
from knuth_widget._diagnosis.table_checks import NotChecked, crash
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.course import trace_series
from knuth_widget._diagnosis.verdict import decide
from knuth_widget._progress import Progress
from knuth_widget._review import stated_options
from knuth_widget._review.accepting import parted
from knuth_widget._review.column_review import ColumnReview, examine
from knuth_widget._review.dask_passes import in_shared_passes
from knuth_widget._review.index_levels import index_levels
from knuth_widget._review.open_table import OpenTable
from knuth_widget._review.result import TableReview
from knuth_widget._wording import quote

# Dask columns share their passes in groups of this many, each with 16 MB of counts in flight.
COLUMNS_PER_PASS = 16


def review_table(
    opened: OpenTable,
    *,
    references: Sequence[Reference] = (),
    ignore: Any = None,
    limits: Any = None,
    key: Any = None,
    order: Any = None,
    only: Sequence[Any] = (),
) -> TableReview:
    """`only` names the columns to report on. Every check still sees the whole table."""
    gone = _gone(opened, references)
    # A column that has gone can still be named, so that the review can say that it has.
    named = replace(opened.table, names=[*opened.table.names, *gone])
    ignore, alone = parted(ignore)
    accepted = stated_options.read_ignore(ignore, named)
    pairs = stated_options.name_limits(limits, named)
    levels = index_levels(opened.frame)
    keys = [
        stated_options.read_columns(*each, named, levels)
        for each in (("key", key), ("order", order))
    ]
    chosen = {at for name in only for at in stated_options.positions_of(opened.table, name)}
    # Giving a column limits asks for it too.
    chosen |= set(pairs) if chosen else set()

    columns = _examine_all(opened)
    table = _table_data(opened, columns, tuple(references), gone)
    table.levels = levels
    table.key, table.order = (
        None if each is None or max(each) >= len(columns) else each for each in keys
    )
    table.limits = {
        at: stated_options.settle_limits(table.columns[at], pair) if at < len(columns) else (0, 0)
        for at, pair in pairs.items()
    }
    _refuse_limits_on_text(table)
    omitted = [each for column in columns for each in column.omitted]
    review = TableReview(opened, table, (), (), (), accepted, alone)
    try:
        if not table.is_chunked:
            trace_series(table)
    except Exception as error:
        omitted.append(crash(error, ("rescaled",)))
    of_table, not_run = run_checks(table)
    found = [*(each for column in table.columns for each in column.observations), *of_table]
    omitted += not_run
    try:
        found = decide(found, table, lambda seen: review.is_accepted(seen.code, seen.columns))
    except Exception as error:
        omitted.append(crash(error, tuple(dict.fromkeys(each.code for each in found))))
    for column in table.columns:
        for cached in ("numbers", "codes"):
            vars(column).pop(cached, None)

    def is_chosen(about: Observation | NotChecked) -> bool:
        return not (chosen and about.columns) or not chosen.isdisjoint(about.columns)

    return replace(
        review,
        table=replace(table, _memo={}),
        columns=tuple(each for each in columns if not chosen or each.position in chosen),
        observations=in_order(each for each in found if is_chosen(each)),
        omitted=tuple(filter(is_chosen, omitted)),
    )


def accepting(review: TableReview, ignore: Any) -> TableReview:
    """The same review, with these findings accepted in place of those that were."""
    ignore, alone = parted(ignore)
    named = replace(review.opened.table, names=review.table.names)
    return replace(review, accepted=stated_options.read_ignore(ignore, named), accepted_alone=alone)


def _gone(opened: OpenTable, references: Sequence[Reference]) -> tuple[str, ...]:
    names = set(map(str, opened.table.names))
    last = references[-1].columns if references else ()
    return tuple(dict.fromkeys(each.name for each in last if each.name not in names))


def _examine_all(opened: OpenTable) -> list[ColumnReview]:
    positions, columns = list(range(len(opened.table.names))), []
    with Progress("Reviewing columns", len(positions)) as progress:
        for start in range(0, len(positions), COLUMNS_PER_PASS):
            group = positions[start : start + COLUMNS_PER_PASS]
            ready = in_shared_passes(opened, group) if opened.is_dask else {}
            for position in group:
                columns.append(examine(opened, position, ready.pop(position, None)))
                progress.advance()
    return columns


def _table_data(
    opened: OpenTable,
    columns: list[ColumnReview],
    references: tuple[Reference, ...],
    gone: tuple[str, ...],
) -> TableData:
    data = [each.data for each in columns]
    lengths = set(map(_length, data))
    is_held = all(each.cells is not None for each in data)
    is_ragged = is_held and (len(lengths) > 1 or any(np.isscalar(each.cells) for each in data))
    return TableData(
        data,
        max(lengths, default=0),
        is_chunked=is_ragged or not is_held,
        is_ragged=is_ragged,
        references=references,
        gone=gone,
        is_file=opened.reading is not None,
        uneven_rows={} if opened.reading is None else opened.reading.uneven_rows,
    )


def _length(column: ColumnData) -> int:
    try:
        return len(column.cells)
    except TypeError:
        return column.n + column.missing


def _refuse_limits_on_text(table: TableData) -> None:
    """Against a reference, a column that has turned into text is the delivery's fault."""
    for column in table.columns:
        if column.position in table.limits and column.labels and not table.references:
            raise ValueError(f"Column {quote(column.name)} can have no limits. {column.reason}")
