"""An identifier or a time that tells the rows apart, but for a few."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.checks import MISREAD, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.profile.role import words_in
from knuth_widget._diagnosis.sampling import FEWEST_ROWS
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData, positions_of
from knuth_widget._diagnosis.timeline.series import is_unique_by_design, joined
from knuth_widget._diagnosis.timeline.timeline import timeline_of
from knuth_widget._wording import plural

REPEATED_SHARE = 0.1  # With more of its rows repeating another, a column was never a key. Tuned.
# The second part of a compound key numbers the rows within the first, under such a name.
LINE_WORDS = {"line", "item", "seq", "sequence", "visit", "wave", "trial", "round", "version"}
MOST_COMPOUNDS = 4  # How many pairs of columns are tried as a key.
PARTED_CHANCE = 0.01  # That a category differs in every pair of rows by luck.

Key = tuple[ColumnData, ...]


@table_check(Check("repeated_key", "table", MISREAD, rows_at_fault=True))
def check_keys(table: TableData) -> Sequence[Observation | NotChecked]:
    found, named = [], np.zeros(table.rows, dtype=bool)
    if table.key:
        key = tuple(map(table.at, table.key))
        is_blank = np.all([each.codes < 0 for each in key], axis=0)
        codes = np.where(is_blank, -1, joined([each.codes for each in key]))
        found += [_without_key(key, np.flatnonzero(is_blank))] if is_blank.any() else []
        candidates = [(key, *repeats(codes))] if table.rows else []
        candidates += _repeated_times(table) if table.order else ()
    else:
        candidates = [*_repeated_identifiers(table), *_repeated_times(table)]
    if not candidates:
        reason = "no column looks like a key, or gives each row a time of its own"
        return [NotChecked(reason, is_expected=True, is_routine=True)]
    for i, (key, rows, earlier) in enumerate(candidates):
        if not named[rows].all():
            is_stated = bool(table.key) and i == 0
            found.append(replace(_finding(table, key, rows, earlier), is_stated=is_stated))
            named[rows] = True
    return found


def _without_key(key: Key, rows: Ints) -> Observation:
    return Observation(
        "repeated_key",
        "warning",
        f"{plural(len(rows), 'row')} {'has' if len(rows) == 1 else 'have'} no key.",
        subject="no key",
        columns=positions_of(key),
        rows=rows,
        is_stated=True,
    )


def repeats(codes: Ints) -> tuple[Ints, Ints]:
    """The rows whose code an earlier row has, and for each the first that has it. −1 is no code."""
    shared = np.flatnonzero((np.bincount(codes + 1)[codes + 1] > 1) & (codes >= 0))
    _, first, group = np.unique(codes[shared], return_index=True, return_inverse=True)
    earlier = shared[first][group]
    return shared[shared != earlier], earlier[shared != earlier]


def _repeated_times(table: TableData) -> Iterator[tuple[Key, Ints, Ints]]:
    line = table.once(timeline_of)
    if not line.is_regular:
        return
    if not line.is_given and np.mean(line.steps == 0) > REPEATED_SHARE:
        return
    codes = np.full(table.rows, -1)
    codes[line.rows] = np.cumsum(np.append(False, line.steps != 0))[: len(line.rows)]
    yield line.columns, *repeats(codes)


def _repeated_identifiers(table: TableData) -> Iterator[tuple[Key, Ints, Ints]]:
    if table.rows < FEWEST_ROWS:
        return
    named = [each for each in table.usable if _may_identify(each)]
    keys = [each for each in named if _distinct_share(each) >= 1 - REPEATED_SHARE]
    # Beside a true key, another identifier names something else, such as a customer who returns.
    whole = [each for each in keys if _distinct_share(each) == 1 and not _counts_rows(each)]
    for column in keys:
        rows, earlier = repeats(column.codes)
        if len(rows) and _are_parted(table, rows, earlier):
            continue
        if not whole or not len(rows):
            yield (column,), rows, earlier
    if keys:
        return
    lines = [each for each in table.usable if LINE_WORDS & set(words_in(each.name))]
    pairs = [(a, b) for a in named for b in lines if a is not b and b.kind != "text"]
    for first, second in pairs[:MOST_COMPOUNDS]:
        if is_unique_by_design(first.codes, second.codes):
            is_filled = (first.codes >= 0) & (second.codes >= 0)
            codes = np.where(is_filled, joined([first.codes, second.codes]), -1)
            yield (first, second), *repeats(codes)
            return


def _may_identify(column: ColumnData) -> bool:
    # Where nothing but its values says so, it may be an amount that is nearly unique too.
    is_unnamed = (
        column.role == "identifier" and column.is_binned and _distinct_share(column) >= 0.99
    )
    return column.n >= column.missing and (column.role == "key" or is_unnamed)


def _distinct_share(column: ColumnData) -> float:
    return (int(column.codes.max()) + 1) / int(np.count_nonzero(column.codes >= 0))


def _counts_rows(column: ColumnData) -> bool:
    """A row number is added on the way out, and is unique whatever the rows are."""
    return column.is_binned and bool(np.ptp(column.ends) == column.n - 1 and column.ends[0] <= 1)


def _are_parted(table: TableData, rows: Ints, earlier: Ints) -> bool:
    """Whether a category tells every pair of rows apart, and so is the rest of the key."""
    for each in table.usable:
        if each.kind == "category" and (each.codes[rows] != each.codes[earlier]).all():
            agreeing = np.square(np.bincount(each.codes + 1) / table.rows).sum()
            if (1 - agreeing) ** len(rows) < PARTED_CHANCE:
                return True
    return False


def _finding(table: TableData, key: Sequence[ColumnData], rows: Ints, earlier: Ints) -> Observation:
    line, noun, example = table.once(timeline_of), "key" if len(key) > 1 else "value", ""
    if positions_of(key) == positions_of(line.columns) and rows[0] in line.rows:
        first = line.at(int(np.argmax(line.rows == rows[0])))
        noun, example = "time", f" ({first})" if len(rows) == 1 else f" (first {first})"
    # How many keys come once, twice, three times and more often.
    copies = np.unique(earlier, return_counts=True)[1]
    sizes = np.bincount(np.minimum(copies, 3), minlength=4).tolist()
    alone = sizes[0] = table.rows - len(rows) - len(copies)
    message = (
        f"{plural(len(rows), 'row')} {'repeats' if len(rows) == 1 else 'repeat'} the {noun} of an "
        f"earlier row{example}; {alone:,} {'has its' if alone == 1 else 'have their'} own."
    )
    bars = [
        each for each in zip(("once", "twice", "3 times", "more"), sizes, strict=True) if each[1]
    ]
    return Observation(
        "repeated_key",
        "warning",
        message,
        subject="repeats",
        extent=len(rows) / table.rows,
        columns=positions_of(key),
        rows=rows,
        beside=earlier,
        picture=Bars([a for a, _ in bars], [b for _, b in bars], [a != "once" for a, _ in bars]),
    )
