"""An identifier or a time that tells the rows apart, but for a few."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from knuth_widget._arrays import Ints, Mask
from knuth_widget._diagnosis.checks import MISREAD, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.pictures import Bars
from knuth_widget._diagnosis.sampling import (
    percentile,
    positions_of,
    sample_of,
    usable,
    words_of,
)
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.timeline.series import is_unique_by_design, joined
from knuth_widget._diagnosis.timeline.timeline import timeline_of
from knuth_widget._wording import plural

FEWEST_ROWS = 20  # With fewer, any column may be unique by chance.
REPEATED_SHARE = 0.1  # With more of its rows repeating another, a column was never a key. Tuned.
# A key's name ends in one of these, or starts with "id".
KEY_WORDS = {"id", "key", "uid", "uuid", "guid", "no", "nr", "num", "number", "#", "code", "ref"}
KEY_WORDS |= {"identifier", "serial", "sku", "vin", "isbn", "lot"}
AMOUNT_WORDS = {"no", "nr", "num", "number", "#", "lot", "ref"}  # These may name an amount too.
# People and places share these, however much they look like keys.
SHARED_WORDS = {"zip", "zipcode", "postal", "post", "postcode", "phone", "tel", "fax", "parent"}
# The second part of a compound key numbers the rows within the first, under such a name.
LINE_WORDS = {"line", "item", "seq", "sequence", "visit", "wave", "trial", "round", "version"}
MOST_COMPOUNDS = 4  # How many pairs of columns are tried as a key.
PARTED_CHANCE = 0.01  # That a category differs in every pair of rows by luck.
MOST_BARS = 4  # For keys that come once, twice, three times and more often.

_RUN_TOGETHER = re.compile(r".{2,}(?<!a|c|u|m|l|p)id")  # As in userid, but not paid or fluid.
_CODE = re.compile(r"(?=.*[A-Za-z])(?=.*\d)[\w-]+")

Key = tuple[ColumnData, ...]


@table_check(Check("repeated_key", "table", MISREAD, rows_at_fault=True))
@np.errstate(all="ignore")
def check_keys(table: TableData) -> list[Observation | NotChecked]:
    found: list[Observation | NotChecked] = []
    if table.key:
        key = tuple(map(table.at, table.key))
        is_blank = np.all([each.codes < 0 for each in key], axis=0)
        found += [_without_key(key, is_blank)] if is_blank.any() else []
        codes = np.where(is_blank, -1, joined([each.codes for each in key]))
        stated = [(key, *_repeats(codes))] if table.rows else []
        candidates = [*stated, *(_repeated_times(table) if table.order else ())]
    else:
        candidates = [*_repeated_identifiers(table), *_repeated_times(table)]
    if not candidates:
        reason = "no column looks like a key, or gives each row a time of its own"
        return [NotChecked(reason, is_expected=True, is_routine=True)]
    said = np.zeros(table.rows, dtype=bool)
    for each in table.found:
        if each.code == "duplicates" and each.suspect and each.rows is not None and not table.key:
            said[each.rows] = True
    for key, rows, earlier in candidates:
        if not said[rows].all():
            found.append(_finding(table, key, rows, earlier))
            said[rows] = True
    return found


def _without_key(key: Key, is_blank: Mask) -> Observation:
    rows = np.flatnonzero(is_blank)
    message = f"{plural(len(rows), 'row')} {'has' if len(rows) == 1 else 'have'} no key."
    return Observation(
        "repeated_key", "warning", message, columns=positions_of(key), rows=rows, is_news=True
    )


def _repeats(codes: Ints) -> tuple[Ints, Ints]:
    """The rows whose code an earlier row has, and for each the first that has it. −1 is no code."""
    shared = np.flatnonzero((np.bincount(codes + 1)[codes + 1] > 1) & (codes >= 0))
    _, first, group = np.unique(codes[shared], return_index=True, return_inverse=True)
    earlier = shared[first][group]
    return shared[shared != earlier], earlier[shared != earlier]


def _repeated_times(table: TableData) -> Iterator[tuple[Key, Ints, Ints]]:
    line = table.once(timeline_of)
    if line is None or not line.is_series or not line.is_regular:
        return
    codes = np.full(table.rows, -1)
    codes[line.rows] = np.cumsum(np.append(False, line.steps != 0))[: len(line.rows)]
    yield line.columns, *_repeats(codes)


def _repeated_identifiers(table: TableData) -> Iterator[tuple[Key, Ints, Ints]]:
    if table.rows < FEWEST_ROWS:
        return
    named = [each for each in table.once(usable) if _may_identify(each, table)]
    keys = [each for each in named if _distinct(each) >= (1 - REPEATED_SHARE) * each.n]
    # Beside a true key, another identifier names something else, such as a customer who returns.
    whole = [each for each in keys if _distinct(each) == each.n and not _counts_rows(each)]
    for column in keys:
        rows, earlier = _repeats(column.codes)
        if len(rows) and _are_parted(table, rows, earlier):
            continue
        if not whole or not len(rows) or _are_alike(table, rows, earlier):
            yield (column,), rows, earlier
    if keys:
        return
    lines = [each for each in table.once(usable) if LINE_WORDS & set(words_of(each))]
    pairs = [(a, b) for a in named for b in lines if a is not b and b.kind != "text"]
    for first, second in pairs[:MOST_COMPOUNDS]:
        if is_unique_by_design(first.codes, second.codes):
            is_filled = (first.codes >= 0) & (second.codes >= 0)
            codes = np.where(is_filled, joined([first.codes, second.codes]), -1)
            yield (first, second), *_repeats(codes)
            return


def _may_identify(column: ColumnData, table: TableData) -> bool:
    words = words_of(column)
    if 2 * column.n < table.rows or column.time or SHARED_WORDS & set(words):
        return False
    is_named = bool(words) and (words[-1] in KEY_WORDS or words[0] == "id")
    is_named |= bool(words and _RUN_TOGETHER.fullmatch(words[-1]))
    if not column.is_binned:
        texts = [] if column.labels is None else column.labels.texts
        some = [texts[each] for each in sample_of(len(texts), 100)]
        # Codes that a machine hands out have letters and digits, and one length or one prefix.
        is_alike = min(len({len(each) for each in some}), len({each[:1] for each in some})) == 1
        return is_named or (is_alike and all(map(_CODE.fullmatch, some)))
    some_numbers = column.numbers[sample_of(table.rows)]
    if np.any(some_numbers % 1 > 0):
        return False
    if not is_named:
        return column.kind == "identifier" and _distinct(column) >= 0.99 * column.n
    # A "number" may be an amount. Those that are handed out mostly have the same length.
    lengths = np.floor(np.log10(some_numbers[some_numbers > 0]))
    is_issued = column.kind == "identifier" or percentile(lengths, 0.1) == percentile(lengths, 0.8)
    return is_issued or words[-1] not in AMOUNT_WORDS


def _distinct(column: ColumnData) -> int:
    return int(column.codes.max()) + 1


def _counts_rows(column: ColumnData) -> bool:
    """A row number is added on the way out, and is unique whatever the rows are."""
    return column.is_binned and bool((np.diff(column.numbers) == 1).all())


def _are_parted(table: TableData, rows: Ints, earlier: Ints) -> bool:
    """Whether a category tells every pair of rows apart, and so is the rest of the key."""
    for each in table.once(usable):
        if each.kind == "category" and (each.codes[rows] != each.codes[earlier]).all():
            agreeing = np.square(np.bincount(each.codes + 1) / table.rows).sum()
            if (1 - agreeing) ** len(rows) < PARTED_CHANCE:
                return True
    return False


def _are_alike(table: TableData, rows: Ints, earlier: Ints) -> bool:
    """Whether the rows that share a key agree in nearly all else, as one entered twice would."""
    agree = [np.mean(_cells(each)[rows] == _cells(each)[earlier]) for each in table.once(usable)]
    return bool(np.mean(agree) >= 0.75)


def _cells(column: ColumnData) -> np.ndarray:
    return np.nan_to_num(column.numbers) if column.is_binned else column.codes


def _finding(table: TableData, key: Sequence[ColumnData], rows: Ints, earlier: Ints) -> Observation:
    is_time = key[0].kind == "time"
    noun = "key" if len(key) > 1 and not is_time else "time" if is_time else "value"
    line = table.once(timeline_of)
    example = ""
    if line is not None and tuple(key) == line.columns:
        place = int(np.flatnonzero(line.rows == rows[0])[0])
        noun, example = "time", f" ({line.clock.when(line.times[place])}{line.within(place)})"
        example = example if len(rows) == 1 else f" (first {example[2:]}"
    times = np.bincount(np.unique(earlier, return_counts=True)[1] + 1, minlength=2)
    alone = times[1] = table.rows - len(rows) - times.sum()
    message = (
        f"{plural(len(rows), 'row')} {'repeats' if len(rows) == 1 else 'repeat'} the {noun} of an "
        f"earlier row{example}; {alone:,} {'has its' if alone == 1 else 'have their'} own."
    )
    sizes = [*times[1:MOST_BARS].tolist(), int(times[MOST_BARS:].sum())]
    labels = ["once", "twice", "3 times", "more"][: len(sizes)]
    bars = [each for each in zip(labels, sizes, strict=True) if each[1]]
    return Observation(
        "repeated_key",
        "warning",
        message,
        extent=len(rows) / table.rows,
        columns=positions_of(key),
        rows=rows,
        beside=earlier,
        picture=Bars([a for a, _ in bars], [b for _, b in bars], [a != "once" for a, _ in bars]),
    )
